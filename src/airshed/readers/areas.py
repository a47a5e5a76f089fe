"""Census polygons: one valid shape and one code for each area."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.readers.layers import load
from airshed.readers.layers.columns import as_text, column_called
from airshed.readers.layers.placing import parse_crs
from airshed.readers.tables import fitting, spellings
from airshed.spatial.crs import crs_name, working_crs
from airshed.spatial.shapes import which
from airshed.study.places import AreasSection
from airshed.town import Areas

_HEADED = spellings("areas")
_MESHBLOCK_DIGITS = 7


def read_areas(section: AreasSection, crs: str | None = None) -> Areas:
    """One row for each area, with its code as text in `id`, in a CRS of metres."""
    path = section.file
    loaded = load(section, "polygons", "areas")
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
    areas = loaded.sound(areas.to_crs(working_crs(layer, asked)), "polygons", "areas")
    areas = _merge_rows(areas.reset_index(drop=True), path)
    loaded.understood(
        "areas", len(areas), id=column or "none", **{"worked in": crs_name(areas.crs)}
    )
    # Only a boundary may set `share_inside`, which scales the counts.
    others = areas.columns.drop(["id", "share_inside"], errors="ignore")
    return Areas(areas[["id", *others]], path, layer.crs, column or "")


def _id_column(layer: gpd.GeoDataFrame, section: AreasSection) -> str | None:
    """The named column, else the code of the smallest Stats NZ areas, else any likely code."""
    columns, path = layer.columns.drop("geometry"), section.file
    if section.id is not None:
        return column_called(section.id, columns, path, "[areas] id")
    kinds = ("meshblock", "small", "large", "code", "id", "name")
    likely = dict.fromkeys(column for kind in kinds for column in fitting(columns, _HEADED[kind]))
    counts = {column: as_text(layer[column]).replace("", None).nunique() for column in likely}
    distinct = {column: count for column, count in counts.items() if count >= min(2, len(layer))}
    if not distinct:
        notes.assumed(
            "areas",
            f"No column of {path.name} was recognised as the areas' codes, so they are numbered "
            "from 1.",
            advice="To use a column, set id under [areas].",
            code="areas_numbered",
        )
        return None
    small = fitting(distinct, _HEADED["small"])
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
            code="coarse_codes",
        )
    if rivals := [c for c in small if c != column and distinct[c] == distinct[column] > 1]:
        notes.assumed(
            "areas",
            f"The areas' codes were taken from {column}, not {listed(rivals)}.",
            advice="To choose, set id under [areas].",
            code="id_chosen",
        )
    return column


def _codes(layer: gpd.GeoDataFrame, column: str | None, path: Path) -> pd.Series:
    numbers = pd.Series(range(1, len(layer) + 1), layer.index).astype("str")
    if column is None:
        return numbers
    codes = as_text(layer[column]).str.replace(r"(?i)^(MB|SA[123] ) *(\d{5,7})$", r"\2", regex=True)
    if fitting([column], _HEADED["meshblock"]):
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
            code="blank_codes",
        )
    return codes.mask(blank, "no code " + numbers)


def _merge_rows(areas: gpd.GeoDataFrame, path: Path) -> gpd.GeoDataFrame:
    """One row for each `id`. A count that the rows repeat is kept once, and others are added."""
    shared = areas["id"].duplicated(keep=False)
    if not shared.any():
        return areas
    pieces = areas[shared].iloc[np.argsort(-areas[shared].area, kind="stable")]
    ids = pieces["id"]
    outlines = pieces.geometry.groupby(ids).agg(shapely.union_all)
    cells = pd.DataFrame(pieces.drop(columns=["id", "geometry"]))
    text = cells.apply(as_text).replace("", None)
    differs = text.groupby(ids).nunique() > 1
    differs = differs.drop(columns=fitting(cells, _HEADED["about_the_row"]))
    merged = cells.where(text.notna()).groupby(ids).first()  # the largest piece comes first

    varying = differs.columns[differs.any()]
    numbers = text[varying].apply(pd.to_numeric, errors="coerce")
    codes = fitting(varying, _HEADED["not_a_count"])
    added = [column for column in varying if numbers[column].notna().any() and column not in codes]
    stacked = pieces.area.groupby(ids).sum() > 1.5 * shapely.area(outlines.to_numpy())
    if (doubtful := stacked & differs[added].any(axis="columns")).any():
        raise InputError(
            f"Area {doubtful.idxmax()} is drawn more than once, with different values of "
            f"{listed(c for c in added if differs.loc[doubtful.idxmax(), c])}.",
            "Pick one set of rows with the key where, or delete the others.",
            path,
            "[areas]",
            code="drawn_twice",
        )
    for column in added:
        # One suppressed piece leaves the whole unknown, so its code stands for the whole.
        unknown = text[column].notna() & ~(numbers[column] >= 0)
        parts = numbers[column].groupby(ids)
        total = parts.sum(min_count=1).mask(stacked, parts.first())  # copies are not parts
        if not pd.api.types.is_numeric_dtype(cells[column]):
            total = as_text(total)
        merged[column] = cells[column][unknown].groupby(ids).first().combine_first(total)

    notes.repaired(
        "areas",
        f"Rows of {path.name} that share a code were merged, for {counted(len(merged), 'area')} "
        f"({listed(merged.index, most=5)}). Values that the rows repeat were counted once.",
    )
    if added:
        notes.warn(
            "areas",
            f"Rows of one area differ in {listed(added)}, so were taken as its parts and added. "
            "If they are separate areas, set id under [areas] to a column that tells them apart.",
            code="parts_added",
        )
    if others := [column for column in varying if column not in added]:
        notes.assumed("areas", f"A merged area has the {listed(others)} of its largest part.")
    whole = gpd.GeoDataFrame(merged, geometry=outlines.to_numpy(), crs=areas.crs).reset_index()
    whole = whole.astype(areas.dtypes.drop("geometry"))
    together = pd.concat([areas[~shared], whole]).set_index("id")
    return together.loc[areas["id"].unique()].reset_index()
