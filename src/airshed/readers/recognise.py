"""What each of a user's files is, judged by its content. Its name settles only close calls."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, gathering
from airshed.glossary import fold, pollutant_key
from airshed.inventory.drafting import draft_questions
from airshed.inventory.names import CENSUS_FUELS, sector_key
from airshed.readers import files
from airshed.readers.census.columns import columns_of
from airshed.readers.census.headings import meaning_of
from airshed.readers.layers.files import GIS_SUFFIXES, opening
from airshed.readers.layers.from_table import table_points, written_shapes
from airshed.readers.layers.sources import Layers, dimensions_in, find_layers
from airshed.readers.rasters import holds_heights
from airshed.readers.series import quantities_in
from airshed.readers.tables import Table, fitting, read_table, sheet_names
from airshed.readers.weather import weather_headings
from airshed.weather.hourly import PM10, PM25

_DECLARED = files.declared("roles.toml")
ROLES: dict[str, str] = _DECLARED["roles"]

_MOST_FILES = 200
_FOLDERS_DEEP = 2
_RASTER_SUFFIXES = (".tif", ".tiff")
_DATA_SUFFIXES = {
    *(*files.TABLE_SUFFIXES, *files.WEATHER_SUFFIXES, *GIS_SUFFIXES, *_RASTER_SUFFIXES),
    *(".zip", ".gz", ".kmz", ".gdb"),
}
_SIDECARS = (".shp.xml", ".aux.xml", ".dat")  # kept beside a layer by ArcGIS, GDAL and MapInfo
_AREA_CODE = re.compile(r"(sa[12]|mb|meshblock|statisticalarea[12]|c?au|areaunit)(\d|code|id|$)")
_SITE_WORDS = "school|college|hospital|facilit|candidate|site"


@dataclass(frozen=True, eq=False)
class Found:
    """One file, or one layer of a file, and which of `ROLES` it has."""

    path: Path
    role: str
    layer: str | None = None
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)  # of polygons
    holds: Mapping[str, str] = field(default_factory=dict)  # quantities or sectors, as written


def files_in(paths: Sequence[Path]) -> list[Path]:
    """The files named, and the data files in any folder named, apart from airshed's results."""
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            files.check_file(path)
        inside = filter(_is_data, files.files_under(path, _FOLDERS_DEEP))
        for file in inside if files.is_folder(path) else [path]:
            found.setdefault(file.resolve(), file)
            if len(found) > _MOST_FILES:
                cause = f"There are over {_MOST_FILES} files."
                raise InputError(cause, "Name only this study's.", path)
    return list(found.values())


def recognise(path: Path) -> list[Found]:
    """What a file holds, which may be nothing known. It is an error if it cannot be opened."""
    if path.suffix.lower() in _RASTER_SUFFIXES:
        is_result = path.name.startswith(("density_", "exposure_"))
        return [Found(path, "terrain")] if not is_result and holds_heights(path) else []
    with notes.collecting():  # whatever is noted now will be noted again by a run
        if path.suffix.lower() not in files.WEATHER_SUFFIXES and (layers := find_layers(path)):
            return _layers(path, layers)
        headings = weather_headings(path)
        if "wind_from_deg" not in (headings or ()) and {PM10, PM25} & quantities_in(path):
            return [Found(path, "measurements", holds=headings or {})]
        if headings is None:
            return _tables(path)
        with gathering([]):  # a survey's years can pass for the times of a record that is not read
            if not headings and (found := _tables(path)) and found[0].role == "survey":
                return found
        return [Found(path, "weather", holds=headings)]


def _is_data(path: Path) -> bool:
    return path.suffix.lower() in _DATA_SUFFIXES and not path.name.lower().endswith(_SIDECARS)


def _layers(path: Path, layers: Layers) -> list[Found]:
    shaped = {}
    for name, open_layer in layers.items():
        with opening(path):
            source = open_layer()
            if 2 in (dimensions := dimensions_in(source)):
                shaped[name] = 2, source.attributes(source.columns)
            elif dimensions:
                shaped[name] = max(dimensions), pd.DataFrame(columns=source.columns)
    if not shaped:
        raise InputError("The layer has no shapes.", "Export it again with them.", path)
    return [_shapes(path, name if len(shaped) > 1 else None, *shaped[name]) for name in shaped]


def _shapes(path: Path, layer: str | None, dimensions: int, attributes: pd.DataFrame) -> Found:
    name, headings = fold(layer or path.stem), [fold(heading) for heading in attributes.columns]
    has_counts = any(meaning_of(str(heading)) for heading in attributes.columns)
    if dimensions == 1:
        role = "roads"
    elif dimensions == 2 and (has_counts or any(map(_AREA_CODE.match, headings))):
        role = "areas"
    elif re.search("address|building|dwelling|homes", name):
        role = "homes"
    elif dimensions == 0:
        is_monitor = re.search("monitor|station|lawa", name) or "sitetype" in headings
        role = "monitors" if is_monitor and "candidate" not in name else "sites"
    elif re.search(_SITE_WORDS, " ".join([name, *headings])) or _names_schools(attributes):
        role = "sites"
    else:
        is_boundary = len(attributes) == 1 or re.search("airshed|boundar|urban", name)
        role = "boundary" if is_boundary else "polygons"
    return Found(path, role, layer, attributes)


def _names_schools(attributes: pd.DataFrame) -> bool:
    text = attributes.iloc[:200].astype("str")
    return any(cells.str.contains("(?i)school|college").mean() > 0.5 for _, cells in text.items())


def _tables(path: Path) -> list[Found]:
    """The first sheet that is known decides, as a section takes one table from a file."""
    sheets: list[str | None] = [*sheet_names(path)] or [None]
    problems: list[InputError] = []
    for sheet in sheets:
        with gathering(problems):
            if found := _table(read_table(path, sheet=sheet), sheet if len(sheets) > 1 else None):
                return [found]
    if len(problems) == len(sheets):
        raise problems[0]
    return []


def _table(table: Table, sheet: str | None) -> Found | None:
    path, headings = table.path, [fold(heading) for heading in table.headings]
    for role, patterns in _DECLARED["inventory_headings"].items():
        if all(fitting(headings, pattern) for pattern in patterns):
            sectors = table.text(table.require("sector")).unique() if role == "totals" else []
            return Found(path, role, holds={sector_key(text) or "": text for text in sectors})
    if draft_questions(table.cells):  # before the census, whose headings also tell of burners
        return Found(path, "survey")
    first_words = (re.split(r"[\s_(\[]", heading)[0] for heading in table.headings)
    if table.find("source", "appliance", "process") and any(map(pollutant_key, first_words)):
        return Found(path, "factors")
    if (outlines := written_shapes(table)) is not None:
        dimensions = max(shapely.get_dimensions(outlines.geometry.to_numpy()))
        return _shapes(path, sheet, dimensions, outlines.drop(columns="geometry"))
    counts = {column.count for column in columns_of(table)[1] if column.count}
    if counts.intersection(CENSUS_FUELS):
        return Found(path, "census")
    with gathering([]):
        table_points(table, None, None)
        return _shapes(path, sheet, 0, table.cells)
    has_codes = any(_AREA_CODE.match(heading) or heading == "areacode" for heading in headings)
    is_coded = any(re.match(r"var\d", heading) for heading in headings)
    return Found(path, "census") if has_codes and (counts or is_coded) else None
