"""project.qgz, and the styles that make each GIS file open in QGIS as the reports draw it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import geopandas as gpd
import pandas as pd
import shapely
from shapely import affinity

from airshed import __version__
from airshed.glossary import SCREENING_CAVEAT
from airshed.outputs.figures import style
from airshed.outputs.figures.colours import DENSITY_RAMP, classes_for
from airshed.outputs.figures.scene import Scene, including
from airshed.outputs.figures.surfaces import density_surfaces, map_credit
from airshed.outputs.gis.qgis.layers import Layer, raster_layer, table_layers
from airshed.outputs.templates import fill
from airshed.outputs.wording.choice import CHOICE_WORDS, NAMED_SITES
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Maps, Results

Tables = Mapping[str, gpd.GeoDataFrame]

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")  # even when escaped
_IN_VIEW = ("zone", "survey_plan")
_MARGIN = 1.1  # room for the labels


def credit_line(results: Results) -> str:
    """Whose data it is, and what made it."""
    return ". ".join(filter(None, [map_credit(results), f"Made by airshed {__version__}"]))


def layer_styles(results: Results, tables: Tables) -> pd.DataFrame:
    """The table in which QGIS looks for the default style of each layer of a GeoPackage."""
    layers = [each for each in table_layers(tables, _density(results)) if each.look == each.table]
    return pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": [layer.table for layer in layers],
            "f_geometry_column": "geom",
            "styleName": [layer.table for layer in layers],
            "styleQML": [_xml("style", results, layer=layer) for layer in layers],
            "styleSLD": "",
            "useAsDefault": True,
            "description": "",
            "owner": "",
            "ui": "",
            "update_time": pd.Timestamp.now("UTC").floor("ms"),
        }
    )


def write_project(results: Results, maps: Maps, scene: Scene, tables: Tables, folder: Path) -> None:
    """Write the project, and beside each GeoTIFF the style without which it would open as RGB."""
    study, siting, crs = results.study, results.stages.siting, maps.gridded.grid.crs
    rasters = [raster_layer(each, shown=each is scene.surfaces[0]) for each in scene.surfaces]
    for layer in rasters:
        _write_style(results, layer, folder)
    for pair in maps.rasters:  # one at a time, since a city's rasters are large
        if not (folder / "density_{}_{}.qml".format(*pair)).exists():
            (surface,) = density_surfaces(replace(maps, rasters=[pair]), study.pollutant)
            _write_style(results, raster_layer(surface), folder)
    first = classes_for(maps.gridded.total_density(*maps.rasters[0]), DENSITY_RAMP)
    _write_style(results, Layer("raster", "", "", "", "density.vrt", classes=first), folder)
    marked = [shape for name in _IN_VIEW if name in tables for shape in tables[name].envelope]
    town = shapely.box(*including(scene.built_up, [*scene.landmarks, *marked]))
    drawn = {name: table for name, table in tables.items() if len(table)}
    project = _xml(
        "project",
        results,
        title=study.name,
        credit=". ".join(filter(None, [study.report.notice, credit_line(results)])),
        author=study.report.author or "",
        abstract=f"{recommendation(siting).answer} {SCREENING_CAVEAT}" if siting else "",
        layers=[*table_layers(drawn, _density(results)), *rasters],
        wkt=crs.to_wkt(),
        code=":".join(crs.to_authority(min_confidence=100) or ()),
        view=affinity.scale(town, _MARGIN, _MARGIN).bounds,
    )
    with ZipFile(folder / "project.qgz", "w") as archive:
        archive.writestr(ZipInfo("project.qgs"), project, ZIP_DEFLATED)  # undated, so reruns match


def _write_style(results: Results, layer: Layer, folder: Path) -> None:
    path = (folder / layer.file).with_suffix(".qml")
    path.write_text(_xml("style", results, layer=layer), encoding="utf-8")


def _density(results: Results) -> str:
    return f"{results.study.pollutant}_kg_day_km2"


def _xml(template: str, results: Results, **values: Any) -> str:
    decision = results.decision
    text = fill(
        f"gis/qgis/{template}.xml",
        style=style,
        density=_density(results),
        words=CHOICE_WORDS.get(decision.action if decision else "", CHOICE_WORDS["establish"]),
        is_site_chosen=results.sites is not None and results.sites["chosen"].any(),
        named_sites=NAMED_SITES,
        **values,
    )
    return _NOT_XML.sub(" ", text).lstrip()
