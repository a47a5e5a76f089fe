"""The vector layers, and GeoJSON files of them."""

import json
from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from airshed.results import Stages
from airshed.siting.result import Siting

GEOJSON_LAYERS = ("areas", "hotspots", "sites", "options", "zone", "sensors", "survey_plan")


def vector_layers(stages: Stages, **others: gpd.GeoDataFrame | None) -> dict[str, gpd.GeoDataFrame]:
    """The layers that the study produced, from the bottom of a map to its top, then `others`."""
    maps, siting = stages.maps, stages.siting
    layers = {
        "areas": maps.areas if maps else None,
        "hotspots": maps.hotspots if maps else None,
        "zone": _zone(siting) if siting else None,
        "grounds": siting.grounds if siting else None,
        "survey_plan": stages.survey_plan,
        "sensors": stages.sensors.sensors if stages.sensors else None,
        "monitors": stages.monitors,
        "most_exposed_place": _highest_place(siting) if siting else None,
        "sites": siting.sites if siting else None,
        "options": siting.option_table if siting else None,
        **others,
    }
    return {name: layer for name, layer in layers.items() if layer is not None and len(layer)}


def _highest_place(siting: Siting) -> gpd.GeoDataFrame:
    """The peak, as a layer of one point."""
    scores = siting.highest.filter(["score_ug_m3", "corrected_ug_m3"]).astype(float)
    return gpd.GeoDataFrame(
        [scores.to_dict()], geometry=[siting.highest_place], crs=siting.places.crs
    )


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
