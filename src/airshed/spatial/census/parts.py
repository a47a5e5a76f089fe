"""Counts for smaller areas, such as the later meshblocks into which one was split."""

import pandas as pd

from airshed import notes
from airshed.errors import counted
from airshed.spatial.census.suppression import estimate_suppressed


def added_up(
    counts: pd.DataFrame, area: pd.Series, file_name: str, finer: str, capped: bool
) -> pd.DataFrame:
    """Each area's counts from those of its parts, whose column is headed `finer`."""
    split = area.duplicated(keep=False)
    how_many = counted(area[split].nunique(), "area")
    start = f"In {file_name}, {how_many} had a row for each '{finer}'"
    groups = counts.groupby(area)
    if (groups.nunique(dropna=False) == 1).all(axis=None):
        notes.warn(
            "census",
            f"{start}, with the same counts in each. These were taken to be the whole area's, and "
            "were not added.",
        )
        return groups.first()
    # An area whose parts are all suppressed stays so. In the others, a part must not count as zero.
    partly_known = counts.isna() & (groups.transform("count") > 0)
    with notes.collecting():
        counts = counts.mask(partly_known, estimate_suppressed(counts, capped=capped))
    text = f"{start}, and these were added."
    if cells := int(partly_known.to_numpy().sum()):
        text += f" First, {counted(cells, 'suppressed count')} among them had to be estimated."
    notes.assumed("census", text)
    return counts.groupby(area).sum(min_count=1)
