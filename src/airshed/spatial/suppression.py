"""Estimates for census counts that were suppressed."""

import pandas as pd

from airshed import notes
from airshed.errors import counted

SMALL_AREA_HOMES = 3.0  # counts are withheld where homes are few; 3 is the rounding base


def estimate_suppressed(census: pd.DataFrame) -> pd.DataFrame:
    """Fill each blank count, and say how many there were.

    A blank is the area's households times the rate in the areas that have both counts. Where
    households are blank too, the area is taken to have three. With no count of households at all,
    a blank is three or the mean of the other areas, whichever is less.
    """
    filled = census.copy()
    for name in census.columns[census.isna().any()]:
        counts = census[name]
        estimate, rule = _estimate(counts, census.get("households"))
        filled[name] = counts.fillna(estimate)
        blank = counts.isna()
        added, total = filled.loc[blank, name].sum(), filled[name].sum()
        tell = notes.warn if added > 0.2 * total or blank.all() else notes.assumed
        tell(
            "census",
            f"The '{name}' count is suppressed or missing in {blank.sum():,} of "
            f"{counted(len(counts), 'area')}. Each was estimated as {rule}, which adds "
            f"{added:,.0f} to make {total:,.0f}.",
        )
    return filled


def _estimate(counts: pd.Series, households: pd.Series | None) -> tuple[pd.Series | float, str]:
    if counts.name == "households":
        return SMALL_AREA_HOMES, f"{SMALL_AREA_HOMES:g} homes"
    if households is not None and households[counts.notna()].sum() > 0:
        known = counts.notna() & households.notna()
        rate = counts[known].sum() / households[known].sum()
        rule = f"{rate:.1%} of its households, the rate in the other areas"
        return households.fillna(SMALL_AREA_HOMES) * rate, rule
    flat = min(SMALL_AREA_HOMES, counts.mean()) if counts.notna().any() else 0.0
    return flat, f"{flat:.2g} homes"
