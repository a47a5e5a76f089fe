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
    `capped`, at most 5 for a fuel. Where households are blank too, the area is taken to have three,
    or its burners if they are more. With no count of households at all, a blank is three or the
    mean of the others, if that is less.
    """
    columns = {name: column.to_numpy(float) for name, column in census.items()}
    return pd.DataFrame({name: _filled(name, columns, capped) for name in columns}, census.index)


def _filled(name: str, census: dict[str, np.ndarray], capped: bool) -> np.ndarray:
    counts = census[name]
    if not (blank := np.isnan(counts)).any():
        return counts
    estimate, rule = _estimate(name, census)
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


def _estimate(name: str, census: dict[str, np.ndarray]) -> tuple[np.ndarray | float, str]:
    """A ratio estimate from the households where there are any, and the rule in words."""
    counts, households = census[name], census.get("households")
    fewest_homes = np.full(len(counts), SMALL_AREA_HOMES)
    for fuel in census.keys() & CENSUS_FUELS:
        fewest_homes = np.fmax(fewest_homes, census[fuel])
    if name == "households":
        has_more = (fewest_homes[np.isnan(counts)] > SMALL_AREA_HOMES).any()
        unless = ", or as many as burn wood or coal there" if has_more else ""
        return fewest_homes, f"{SMALL_AREA_HOMES:g} homes{unless}"
    if households is not None and households[both := ~np.isnan(counts + households)].sum() > 0:
        rate = counts[both].sum() / households[both].sum()
        rule = f"{rate:.1%} of its households, the rate in the other areas"
        return np.where(np.isnan(households), fewest_homes, households) * rate, rule
    flat = 0.0 if np.isnan(counts).all() else min(SMALL_AREA_HOMES, np.nanmean(counts))
    return flat, f"{flat:.2g} homes"
