"""Census polygons: one valid shape and one code for each area."""

import re
from pathlib import Path

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import fold
from airshed.readers.layers.columns import as_text, column_called
from airshed.readers.layers.loading import load
from airshed.readers.layers.merging import merge_rows
from airshed.readers.layers.shapes import sound_shapes, which
from airshed.readers.layers.systems import parse_crs
from airshed.settings import Limits
from airshed.spatial.crs import crs_name, working_crs
from airshed.study.places import AreasSection

_VINTAGE = r"(code|id|no|number)?(\d\d|\d{4})?(v\d*)?(code)?"
_MESHBLOCK = f"(mb|meshblock){_VINTAGE}"
_SMALL_AREAS = (_MESHBLOCK, f"(sa1|statisticalarea1){_VINTAGE}")
_OTHER_CODES = (
    f"(sa2|statisticalarea2|c?au|areaunit){_VINTAGE}",
    r"(area|zone|polygon|geo)?code|(area|zone|polygon|geo)id",
    "id",
    "(area|zone)?name",
)
_MESHBLOCK_DIGITS = 7


def read_areas(section: AreasSection, limits: Limits, crs: str | None = None) -> gpd.GeoDataFrame:
    """One row for each area, with its code as text in `id`, in a CRS of metres.

    `attrs` holds the `file`, its `source_crs`, and the `id_column` that the codes came from.
    """
    path = section.file
    loaded = load(section, "polygons", limits, "areas")
    layer = loaded.features
    column = _id_column(layer, section)
    codes = _codes(layer, column, path)
    if section.suburb:
        named = column_called(section.suburb, layer.columns, path, "[areas] suburb")
        layer["suburb"] = as_text(layer[named])
    if "id" in layer and column != "id":
        layer = layer.rename(columns={"id": "id_in_file"})
    areas = layer.assign(id=codes).set_axis(pd.Index(codes, name="area"))
    asked = None if crs is None else parse_crs(crs, None, "[grid] crs")
    areas = sound_shapes(areas.to_crs(working_crs(layer, asked)), "polygons", path, "areas")
    areas = merge_rows(areas.reset_index(drop=True), path)
    loaded.understood(
        "areas", len(areas), id=column or "none", **{"worked in": crs_name(areas.crs)}
    )
    areas = areas[["id", *areas.columns.drop("id")]]
    areas.attrs = {"source_crs": layer.crs, "file": path, "id_column": column}
    return areas


def _id_column(layer: gpd.GeoDataFrame, section: AreasSection) -> str | None:
    """The named column, else the code of the smallest Stats NZ areas, else any likely code."""
    columns, path = layer.columns.drop("geometry"), section.file
    if section.id is not None:
        return column_called(section.id, columns, path, "[areas] id")
    distinct = {
        column: count
        for heading in (*_SMALL_AREAS, *_OTHER_CODES)
        for column in columns
        if re.fullmatch(heading, fold(column))
        and (count := len(set(as_text(layer[column])) - {""})) >= min(2, len(layer))
    }
    if not distinct:
        notes.assumed(
            "areas",
            f"No column of {path.name} was recognised as the areas' codes, so they are numbered "
            "from 1. To use a column, set id under [areas].",
        )
        return None
    small = [c for c in distinct if any(re.fullmatch(h, fold(c)) for h in _SMALL_AREAS)]
    fine = [column for column, count in distinct.items() if count >= len(layer) / 2]
    # Not simply the most varied: a row number would hide that an area is in several rows.
    column = max(small, key=lambda column: distinct[column]) if small else [*fine, *distinct][0]
    if not small and not fine:
        raise InputError(
            f"The likeliest column of codes, {column}, has only {distinct[column]:,} values for "
            f"{len(layer):,} polygons.",
            f'Set id to the column that tells them apart. To merge them, set id = "{column}".',
            path,
            "[areas]",
        )
    if rivals := [c for c in small if c != column and distinct[c] == distinct[column] > 1]:
        notes.assumed(
            "areas",
            f"The areas' codes were taken from {column}, not {listed(rivals)}. To choose, set id "
            "under [areas].",
        )
    return column


def _codes(layer: gpd.GeoDataFrame, column: str | None, path: Path) -> pd.Series:
    numbers = pd.Series(range(1, len(layer) + 1), layer.index).astype("str")
    if column is None:
        return numbers
    codes = as_text(layer[column]).str.replace(r"(?i)^(MB|SA[123] ) *(\d{5,7})$", r"\2", regex=True)
    if re.fullmatch(_MESHBLOCK, fold(column)):
        short = codes.str.fullmatch(r"\d+") & (codes.str.len() < _MESHBLOCK_DIGITS)
        if short.any():
            codes = codes.mask(short, codes.str.zfill(_MESHBLOCK_DIGITS))
            notes.repaired(
                "areas",
                f"Leading zeros were put back on {counted(short.sum(), 'meshblock code')} in "
                f"{path.name}, as in {codes[short].iloc[0]}.",
            )
    if (blank := codes == "").all():
        raise InputError(f"The column {column} is blank.", "Name another.", path, "[areas] id")
    if blank.any():
        notes.warn(
            "areas",
            f"{path.name} has no code in {which(layer.index[blank])}. Each is an area of its own, "
            "which no census table can match.",
        )
    return codes.mask(blank, "no code " + numbers)
