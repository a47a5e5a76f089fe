"""Styles that make the GIS files open in QGIS looking as they do in the reports."""

from collections.abc import Mapping

import geopandas as gpd
import pandas as pd

from airshed.outputs.figures.colours import DENSITY_RAMP, classes_for
from airshed.outputs.figures.surfaces import Surface
from airshed.outputs.templates import fill


def layer_styles(layers: Mapping[str, gpd.GeoDataFrame], pollutant: str) -> pd.DataFrame:
    """The table in which QGIS looks for the default style of each layer of a GeoPackage."""
    column = f"{pollutant}_kg_day_km2"
    densities = layers["areas"].get(column)
    classes = None if densities is None else classes_for(densities.to_numpy(), DENSITY_RAMP)
    styles = [
        fill("gis/qgis/vector.xml", layer=name, column=column, classes=classes) for name in layers
    ]
    return pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": list(layers),
            "f_geometry_column": "geom",
            "styleName": list(layers),
            "styleQML": styles,
            "styleSLD": "",
            "useAsDefault": True,
            "description": "",
            "owner": "",
            "ui": "",
            "update_time": pd.Timestamp.now("UTC").floor("ms"),
        }
    )


def raster_style(surface: Surface) -> str:
    """The .qml file to put beside a GeoTIFF, whose sectors QGIS would otherwise show as RGB."""
    return fill("gis/qgis/raster.xml", surface=surface, classes=surface.classes)
