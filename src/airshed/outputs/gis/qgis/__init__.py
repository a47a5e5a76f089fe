"""project.qgz, and the styles that make each GIS file open in QGIS as the reports draw it."""

import re
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import pandas as pd
import shapely
from shapely import affinity

from airshed import __version__
from airshed.glossary import SCREENING_CAVEAT
from airshed.outputs.figures import style
from airshed.outputs.figures.colours import DENSITY_RAMP, classes_for
from airshed.outputs.figures.scene import Scene, including
from airshed.outputs.figures.surfaces import density_surface, map_credit
from airshed.outputs.gis.qgis.layers import Layer, Tables, raster_layer
from airshed.outputs.templates import fill
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Maps, Results

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")  # even when escaped
_IN_VIEW = ("zone", "survey_plan")
_MARGIN = 1.1  # room for the labels


def credit_line(results: Results) -> str:
    """Whose data it is, and what made it."""
    return ". ".join(filter(None, [map_credit(results), f"Made by airshed {__version__}"]))


def layer_styles(results: Results, layers: list[Layer]) -> pd.DataFrame:
    """The table in which QGIS looks for the default style of each layer of a GeoPackage."""
    layers, marks = [each for each in layers if each.look == each.table], _marks(results)
    return pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": [layer.table for layer in layers],
            "f_geometry_column": "geom",
            "styleName": [layer.table for layer in layers],
            "styleQML": [_xml("style", layer=layer, **marks) for layer in layers],
            "styleSLD": "",
            "useAsDefault": True,
            "description": "",
            "owner": "",
            "ui": "",
            "update_time": pd.Timestamp.now("UTC").floor("ms"),
        }
    )


def write_project(
    results: Results, scene: Scene, layers: list[Layer], tables: Tables, folder: Path
) -> None:
    """Write the project, with these vector layers over the scene's surfaces."""
    study, siting, crs = results.study, results.stages.siting, scene.grid.crs
    rasters = [raster_layer(each, shown=each is scene.surfaces[0]) for each in scene.surfaces]
    marked = [shape for name in _IN_VIEW if name in tables for shape in tables[name].envelope]
    town = shapely.box(*including(scene.built_up, [*scene.landmarks, *marked]))
    project = _xml(
        "project",
        title=study.name,
        credit=". ".join(filter(None, [study.report.notice, credit_line(results)])),
        author=study.report.author or "",
        abstract=f"{recommendation(siting).answer} {SCREENING_CAVEAT}" if siting else "",
        layers=[*layers, *rasters],
        wkt=crs.to_wkt(),
        code=":".join(crs.to_authority(min_confidence=100) or ()),
        view=affinity.scale(town, _MARGIN, _MARGIN).bounds,
        **_marks(results),
    )
    with ZipFile(folder / "project.qgz", "w") as archive:
        archive.writestr(ZipInfo("project.qgs"), project, ZIP_DEFLATED)  # undated, so reruns match


def write_raster_styles(maps: Maps, scene: Scene, folder: Path) -> None:
    """Write beside each raster the style without which it would open as RGB."""
    layers, drawn = list(map(raster_layer, scene.surfaces)), {each.name for each in scene.surfaces}
    for pollutant, period in maps.rasters:  # one at a time, since a city's rasters are large
        if f"density_{pollutant}_{period}" not in drawn:
            layers.append(raster_layer(density_surface(maps.gridded, pollutant, period)))
    first = classes_for(maps.gridded.total_density(*maps.rasters[0]), DENSITY_RAMP)
    for layer in [*layers, Layer("raster", "", "", "", "density.vrt", classes=first)]:
        path = (folder / layer.file).with_suffix(".qml")
        path.write_text(_xml("style", layer=layer), encoding="utf-8")


def _marks(results: Results) -> dict[str, Any]:
    """What look.xml needs to know to draw the areas, the sites and the decision."""
    action = results.decision.action if results.decision else ""
    return {
        "density": f"{results.study.pollutant}_kg_day_km2",
        "words": style.CHOICE_WORDS.get(action, style.CHOICE_WORDS["establish"]),
        "is_site_chosen": results.sites is not None and results.sites["chosen"].any(),
    }


def _xml(template: str, **values: Any) -> str:
    return _NOT_XML.sub(" ", fill(f"gis/qgis/{template}.xml", style=style, **values)).lstrip()
