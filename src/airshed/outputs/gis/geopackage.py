"""airshed.gpkg: the vector layers in the working CRS, with the styles that QGIS opens them in."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio

from airshed.outputs.figures.scene import Scene
from airshed.outputs.gis.qgis import layer_styles, write_project, write_raster_styles
from airshed.outputs.gis.qgis.layers import GEOPACKAGE, Tables, table_layers
from airshed.outputs.gis.vectors import winter_kg_per_day
from airshed.outputs.tables.dictionary import meaning_of
from airshed.results import Results
from airshed.spatial.allocation import Allocation

_INDEXED_FROM = 200  # features. For fewer, making the index costs more than it can ever save.


def write_geopackage(
    results: Results, scene: Scene, tables: Tables, folder: Path, tags: Mapping[str, str]
) -> None:
    """Write the map's layers, with emissions by sector, and the project that shows them."""
    stages, path = results.stages, folder / GEOPACKAGE
    assert stages.maps is not None
    tables = {**tables, "areas": _with_sectors(tables["areas"], stages.maps.gridded.allocation)}
    if stages.terrain:  # even if the elevation is too coarse to show any, since scripts ask for it
        tables["drainage_lines"] = stages.terrain.drainage_lines
    layers = list(table_layers(tables, results.study.pollutant))
    # Version 1.4, the default, makes older QGIS and ArcGIS releases warn.
    options = {"driver": "GPKG", "VERSION": "1.3"}
    about = ". ".join(tags.values())
    with _not_waiting_for_the_disk():
        for name, table in tables.items():
            indexed = len(table) >= _INDEXED_FROM
            options["DESCRIPTION"] = f"{meaning_of(f'{GEOPACKAGE}:{name}')} {about}"
            pyogrio.write_dataframe(table, path, layer=name, SPATIAL_INDEX=indexed, **options)
        styles = layer_styles(results, layers)
        pyogrio.write_dataframe(styles, path, layer="layer_styles", driver="GPKG")
    drawn = [layer for layer in layers if len(tables[layer.table])]
    write_project(results, scene, drawn, tables, folder)
    write_raster_styles(stages.maps, scene, folder)


@contextmanager
def _not_waiting_for_the_disk() -> Iterator[None]:
    """SQLite would wait at every step, to protect a file that nobody sees until it is whole."""
    hasty = {"OGR_SQLITE_SYNCHRONOUS": "OFF", "OGR_SQLITE_JOURNAL": "MEMORY"}
    before = {option: pyogrio.get_gdal_config_option(option) for option in hasty}
    pyogrio.set_gdal_config_options(hasty)
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options(before)


def _with_sectors(areas: gpd.GeoDataFrame, allocation: Allocation) -> gpd.GeoDataFrame:
    winter = winter_kg_per_day(allocation)
    sectors, columns = allocation.layers["sector"].to_numpy(), {}
    for pollutant, kg in zip(winter.columns, winter.to_numpy().T, strict=True):
        for sector in dict.fromkeys(sectors[~np.isnan(kg)]):
            own = (sectors == sector) & ~np.isnan(kg)
            columns[f"{pollutant}_kg_day_{sector}"] = kg[own] @ allocation.shares[own]
    return pd.concat([areas, pd.DataFrame(columns, areas.index)], axis=1)
