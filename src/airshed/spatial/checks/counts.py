"""Whether census columns can be counts of homes."""

import pandas as pd

from airshed import notes
from airshed.inventory.names import CENSUS_FUELS

_ROUNDING_HOMES = 6  # two counts, each rounded to base 3, can differ by nearly this much


def check_counts(census: pd.DataFrame) -> None:
    """Warn of shares, percentages and swapped columns."""
    for name in census.columns.intersection([*CENSUS_FUELS, "households"]):
        counts, households = census[name].dropna(), census.get("households")
        if sign := _not_whole(counts) or _not_rounded(counts, households):
            notes.warn(
                "census",
                f"The '{name}' counts {sign}, but were used as numbers of homes. If they are "
                f"shares or percentages, set {name} under [census] to a column of counts.",
            )
        if households is not None and (over := census[name] > households + _ROUNDING_HOMES).any():
            notes.warn(
                "census",
                f"More homes burn {name} than there are households in {over.sum():,} of the areas. "
                "Check that these are the right columns, and that neither is a percentage.",
            )


def _not_whole(counts: pd.Series) -> str:
    """A few fractions come from adding up the parts of an area, of which one was suppressed."""
    fractions = counts[counts % 1 > 0]
    if len(fractions) <= 0.15 * len(counts):
        return ""
    return f"are not whole numbers (one is {fractions.max():.4g})"


def _not_rounded(counts: pd.Series, households: pd.Series | None) -> str:
    """Whole percentages betray themselves beside households that Stats NZ has rounded."""
    if households is None or households.nunique() < 4 or (households.dropna() % 3).any():
        return ""
    some = counts[counts > 0]
    if len(some) < 5 or some.max() > 100 or (some % 3 > 0).mean() < 0.4:
        return ""
    return "never pass 100 and, unlike the households, are not multiples of 3"
