"""Estimates for census counts that were suppressed."""

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import counted
from airshed.inventory.names import CENSUS_FUELS

SMALL_AREA_HOMES = 3.0  # counts are withheld where homes are few; 3 is the rounding base
MOST_SUPPRESSED = 5  # Stats NZ releases every count of 6 or more
_SURELY_MISSING = 20  # an area where this many are expected is too large to be suppressed


def estimate_suppressed(census: pd.DataFrame, *, capped: bool = True) -> pd.DataFrame:
    """Fill each blank count, and say how many there were.

    A blank is the area's households times the rate in the areas that have both counts, but if
    `capped`, at most 5 for a fuel. Where households are blank too, the area is taken to have three.
    With no count of households at all, a blank is three or the mean of the others, if that is less.
    """
    counts = {name: column.to_numpy(float) for name, column in census.items()}
    households = counts.get("households")
    filled = {name: _filled(name, counts[name], households, capped) for name in counts}
    return pd.DataFrame(filled, census.index)


def _filled(
    name: str, counts: np.ndarray, households: np.ndarray | None, capped: bool
) -> np.ndarray:
    if not (blank := np.isnan(counts)).any():
        return counts
    estimate, rule = _estimate(name, counts, households)
    filled = np.where(blank, estimate, counts)
    if capped and name in CENSUS_FUELS and (highest := filled[blank].max()) > MOST_SUPPRESSED:
        filled[blank] = filled[blank].clip(max=MOST_SUPPRESSED)
        rule += f", but at most {MOST_SUPPRESSED}, as larger counts are not suppressed"
        if highest > _SURELY_MISSING:
            notes.warn(
                "census",
                f"An area where about {highest:,.0f} homes would be expected to burn {name} "
                f"has no count. It was taken as suppressed, so as {MOST_SUPPRESSED}. If it is "
                "only missing, fill it in or set cap_suppressed = false under [census].",
                code="large_area_blank",
            )
    added, total = filled[blank].sum(), filled.sum()
    tell = notes.warn if added > 0.2 * total or blank.all() else notes.assumed
    tell(
        "census",
        f"The '{name}' count is suppressed or missing in {blank.sum():,} of "
        f"{counted(len(counts), 'area')}. Each was estimated as {rule}, which adds "
        f"{added:,.0f} to make {total:,.0f}.",
        code="suppressed",
    )
    return filled


def _estimate(
    name: str, counts: np.ndarray, households: np.ndarray | None
) -> tuple[np.ndarray | float, str]:
    """A ratio estimate from the households where there are any, and the rule in words."""
    if name == "households":
        return SMALL_AREA_HOMES, f"{SMALL_AREA_HOMES:g} homes"
    if households is not None and households[both := ~np.isnan(counts + households)].sum() > 0:
        rate = counts[both].sum() / households[both].sum()
        rule = f"{rate:.1%} of its households, the rate in the other areas"
        return np.nan_to_num(households, nan=SMALL_AREA_HOMES) * rate, rule
    flat = 0.0 if np.isnan(counts).all() else min(SMALL_AREA_HOMES, np.nanmean(counts))
    return flat, f"{flat:.2g} homes"
