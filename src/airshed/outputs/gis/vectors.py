"""The vector layers, and GeoJSON files of them."""

import json
from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.style import CHOICE_WORDS
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Stages
from airshed.siting.result import Siting
from airshed.spatial.allocation import Allocation

GEOJSON_LAYERS = ("areas", "hotspots", "sites", "options", "zone", "sensors", "survey_plan")


def vector_layers(stages: Stages, scene: Scene) -> dict[str, gpd.GeoDataFrame]:
    """The layers that have anything in them, for the GIS files and the web map."""
    maps, siting, terrain, crs = stages.maps, stages.siting, stages.terrain, scene.grid.crs
    assert maps is not None
    # Roads and suburbs are as the printed maps have them, with none of their other columns.
    street_names = scene.gazetteer.streets["name"].reindex(range(len(scene.roads)))
    layers = {
        "areas": maps.areas,
        "hotspots": maps.hotspots,
        "zone": siting and _zone(siting),
        "grounds": siting and siting.grounds,
        "survey_plan": stages.survey_plan,
        "sensors": stages.sensors and stages.sensors.sensors,
        "monitors": stages.monitors,
        "most_exposed_place": siting and _highest_place(siting),
        "sites": siting and siting.sites,
        "options": siting and siting.option_table,
        "stacks": _stacks(maps.gridded.allocation),
        "hollows": terrain and terrain.hollows,
        "decision": siting and _decision(siting),
        "water": gpd.GeoDataFrame(geometry=scene.water, crs=crs),
        "roads": gpd.GeoDataFrame({"name": street_names}, geometry=scene.roads, crs=crs),
        "suburbs": _middles(scene.gazetteer.suburbs),
        "drainage_lines": terrain and terrain.drainage_lines,
    }
    return {name: layer for name, layer in layers.items() if layer is not None and len(layer)}


def _highest_place(siting: Siting) -> gpd.GeoDataFrame:
    """The peak, as a layer of one point."""
    peak = siting.highest
    scores = {name: peak[name] for name in ("score_ug_m3", "corrected_ug_m3") if name in peak}
    return gpd.GeoDataFrame([scores], geometry=[siting.highest_place], crs=siting.places.crs)


def _decision(siting: Siting) -> gpd.GeoDataFrame | None:
    decision = siting.decision
    if (choice := decision.choice) is None:
        return None
    advice = CHOICE_WORDS[decision.action].call.replace("\n", " ")
    row = {"action": decision.action, "advice": advice, "name": choice.name, "place": choice.place}
    row["recommendation"] = recommendation(siting).answer
    return gpd.GeoDataFrame([row], geometry=[choice.point], crs=siting.places.crs)


def _middles(suburbs: gpd.GeoDataFrame) -> gpd.GeoDataFrame | None:
    if suburbs.empty:
        return None
    middles = suburbs.centroid.get_coordinates().groupby(suburbs["name"]).median()
    points = gpd.points_from_xy(middles["x"], middles["y"], crs=suburbs.crs)
    return gpd.GeoDataFrame({"name": middles.index}, geometry=points)


def _stacks(allocation: Allocation) -> gpd.GeoDataFrame | None:
    stacks = allocation.inventory.stacks
    if stacks is None:
        return None
    placed = allocation.layers[allocation.layers["stack"] != ""]
    amounts = winter_kg_per_day(allocation).loc[placed.index].dropna(axis=1, how="all")
    amounts = amounts.add_suffix("_kg_day").assign(area=placed["area"], source=placed["stack"])
    stacks = stacks.to_crs(allocation.areas.crs).dropna(axis=1, how="all")
    return stacks.merge(amounts, how="left", on=["area", "source"]).rename(
        columns={"source": "name"}
    )


def winter_kg_per_day(allocation: Allocation) -> pd.DataFrame:
    """Layers by pollutants. There are no columns if the inventory has no winter day."""
    amounts = allocation.kg_per_day
    return amounts.loc[:, amounts.columns.get_level_values(1) == "winter"].droplevel(1, axis=1)


def _zone(siting: Siting) -> gpd.GeoDataFrame:
    """Each patch of the good-enough zone."""
    patches = gpd.GeoSeries(shapely.get_parts(siting.decision.zone), crs=siting.places.crs)
    return gpd.GeoDataFrame({"area_km2": patches.area / 1e6}, geometry=patches)


def write_geojson(layer: gpd.GeoDataFrame, path: Path, tags: Mapping[str, str]) -> None:
    """RFC 7946: longitude and latitude to a millimetre, with outer rings anticlockwise."""
    # Joined here because GDAL's driver takes several times as long over a city.
    shapes = shapely.orient_polygons(layer.geometry.to_crs(4326).to_numpy())
    geometries = shapely.to_geojson(shapely.transform(shapes, lambda degrees: degrees.round(8)))
    table = pd.DataFrame(layer).drop(columns=layer.geometry.name)
    rows = table.to_json(orient="records", lines=True, double_precision=15).splitlines()
    features = ",\n".join(
        f'{{"type":"Feature","properties":{row},"geometry":{geometry or "null"}}}'
        for row, geometry in zip(rows if len(table) else [], geometries, strict=True)
    )
    about = json.dumps(". ".join(tags.values()))
    text = f'{{"type":"FeatureCollection","description":{about},"features":[\n{features}\n]}}\n'
    path.write_text(text, encoding="utf-8")
