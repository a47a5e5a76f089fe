"""airshed.gpkg: the vector layers in the working CRS, with the styles that QGIS opens them in."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio

from airshed.outputs.figures.scene import Scene
from airshed.outputs.gis.qgis import layer_styles, write_project
from airshed.outputs.gis.qgis.layers import GEOPACKAGE
from airshed.outputs.gis.vectors import vector_layers
from airshed.outputs.tables.dictionary import meaning_of
from airshed.outputs.wording.choice import CHOICE_WORDS
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Results
from airshed.siting.result import Siting
from airshed.spatial.allocation import Allocation

_INDEXED_FROM = 200  # features. For fewer, making the index costs more than it can ever save.


def write_geopackage(results: Results, scene: Scene, folder: Path, tags: Mapping[str, str]) -> None:
    """Write the map's layers, with emissions by sector, and the project that shows them."""
    stages, path = results.stages, folder / GEOPACKAGE
    if stages.maps is None:
        return
    allocation = stages.maps.gridded.allocation
    terrain = stages.terrain
    layers = vector_layers(
        stages,
        stacks=_stacks(allocation),
        hollows=terrain.hollows if terrain else None,
        decision=_decision(stages.siting) if stages.siting else None,
        **_backdrop(scene),
    )
    if terrain:  # even if the elevation is too coarse to show any, since scripts ask for the layer
        layers["drainage_lines"] = terrain.drainage_lines
    layers["areas"] = _with_sectors(layers["areas"], allocation)
    # Version 1.4, the default, makes older QGIS and ArcGIS releases warn.
    options = {"driver": "GPKG", "VERSION": "1.3"}
    about = ". ".join(tags.values())
    with _not_waiting_for_the_disk():
        for name, layer in layers.items():
            indexed = len(layer) >= _INDEXED_FROM
            options["DESCRIPTION"] = f"{meaning_of(f'{GEOPACKAGE}:{name}')} {about}"
            pyogrio.write_dataframe(layer, path, layer=name, SPATIAL_INDEX=indexed, **options)
        pyogrio.write_dataframe(layer_styles(results, layers), path, layer="layer_styles")
    write_project(results, stages.maps, scene, layers, folder)


@contextmanager
def _not_waiting_for_the_disk() -> Iterator[None]:
    """SQLite would wait at every step, to protect a file that nobody sees until it is whole."""
    option = "OGR_SQLITE_SYNCHRONOUS"
    before = pyogrio.get_gdal_config_option(option)
    pyogrio.set_gdal_config_options({option: "OFF"})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({option: before})


def _decision(siting: Siting) -> gpd.GeoDataFrame | None:
    decision = siting.decision
    if (choice := decision.choice) is None:
        return None
    advice = CHOICE_WORDS[decision.action].call.replace("\n", " ")
    row = {"action": decision.action, "advice": advice, "name": choice.name, "place": choice.place}
    row["recommendation"] = recommendation(siting).answer
    return gpd.GeoDataFrame([row], geometry=[choice.point], crs=siting.places.crs)


def _backdrop(scene: Scene) -> dict[str, gpd.GeoDataFrame]:
    """The water, roads and suburbs that the printed maps have, with none of their other columns."""
    suburbs, streets, crs = scene.gazetteer.suburbs, scene.gazetteer.streets, scene.grid.crs
    middles = suburbs.centroid.get_coordinates().groupby(suburbs["name"]).median()
    points = gpd.points_from_xy(middles["x"], middles["y"], crs=crs)
    return {
        "water": gpd.GeoDataFrame(geometry=scene.water, crs=crs),
        "roads": gpd.GeoDataFrame(geometry=scene.roads, crs=crs).join(streets["name"]),
        "suburbs": gpd.GeoDataFrame({"name": middles.index}, geometry=points),
    }


def _with_sectors(areas: gpd.GeoDataFrame, allocation: Allocation) -> gpd.GeoDataFrame:
    winter = _winter_kg_per_day(allocation)
    sectors, columns = allocation.layers["sector"].to_numpy(), {}
    for pollutant, kg in zip(winter.columns, winter.to_numpy().T, strict=True):
        for sector in dict.fromkeys(sectors[~np.isnan(kg)]):
            own = (sectors == sector) & ~np.isnan(kg)
            columns[f"{pollutant}_kg_day_{sector}"] = kg[own] @ allocation.shares[own]
    return areas.join(pd.DataFrame(columns, areas.index))


def _stacks(allocation: Allocation) -> gpd.GeoDataFrame | None:
    stacks = allocation.inventory.stacks
    if stacks is None:
        return None
    placed = allocation.layers[allocation.layers["stack"] != ""]
    amounts = _winter_kg_per_day(allocation).loc[placed.index].dropna(axis=1, how="all")
    amounts = amounts.add_suffix("_kg_day").assign(area=placed["area"], source=placed["stack"])
    stacks = stacks.to_crs(allocation.areas.crs).dropna(axis=1, how="all")
    return stacks.merge(amounts, how="left", on=["area", "source"]).rename(
        columns={"source": "name"}
    )


def _winter_kg_per_day(allocation: Allocation) -> pd.DataFrame:
    """Layers by pollutants. There are no columns if the inventory has no winter day."""
    amounts = allocation.kg_per_day
    return amounts.loc[:, amounts.columns.get_level_values(1) == "winter"].droplevel(1, axis=1)
