"""Areas that are in several rows."""

import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import fold
from airshed.readers.layers.columns import as_text

_ABOUT_THE_ROW = re.compile(
    r"(ogc|orig)?fid\d*|objectid\d*|globalid|gmlid|(low|upp)ercorner|idinfile|part\w*|shape\w*|st(area|length)\w*"
    r"|(land)?area(sq)?(km|m|ha)?2?|landarea\w*|perimeter"
)
_CODE = re.compile(r".*(code|id|year)|(mb|sa[123]|c?au|i?ur|ua|ta|regc|ward)\d{2,4}(v\d*)?")


def merge_rows(areas: gpd.GeoDataFrame, path: Path) -> gpd.GeoDataFrame:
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
    differs = differs[[c for c in cells if not _ABOUT_THE_ROW.fullmatch(fold(c))]]
    merged = cells.where(text.notna()).groupby(ids).first()  # the largest piece comes first

    varying = differs.columns[differs.any()]
    numbers = text[varying].apply(pd.to_numeric, errors="coerce")
    added = [c for c in varying if numbers[c].notna().any() and not _CODE.fullmatch(fold(c))]
    stacked = pieces.area.groupby(ids).sum() > 1.5 * shapely.area(outlines.to_numpy())
    if (doubtful := stacked & differs[added].any(axis="columns")).any():
        raise InputError(
            f"Area {doubtful.idxmax()} is drawn more than once, with different values of "
            f"{listed(c for c in added if differs.loc[doubtful.idxmax(), c])}.",
            "Pick one set of rows with the key where, or delete the others.",
            path,
            "[areas]",
        )
    for column in added:
        # One suppressed piece leaves the whole unknown, so its code stands for the whole.
        unknown = text[column].notna() & ~(numbers[column] >= 0)
        total = numbers[column].groupby(ids).sum(min_count=1)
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
        )
    if others := [column for column in varying if column not in added]:
        notes.assumed("areas", f"A merged area has the {listed(others)} of its largest part.")
    whole = gpd.GeoDataFrame(merged, geometry=outlines.to_numpy(), crs=areas.crs).reset_index()
    whole = whole.astype(areas.dtypes.drop("geometry"))
    together = pd.concat([areas[~shared], whole]).set_index("id")
    return together.loc[areas["id"].unique()].reset_index()
