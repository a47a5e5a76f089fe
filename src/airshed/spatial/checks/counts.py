"""Whether census columns can be counts of homes."""

import pandas as pd

from airshed import notes
from airshed.inventory.names import CENSUS_FUELS

_ROUNDING_HOMES = 6  # two counts, each rounded to base 3, can differ by nearly this much
_STATS_NZ_CODE = r"\d{6,7}"  # of a meshblock, SA1, SA2 or area unit
_CODES = (888, 999, 8_888, 9_999, 99_999)


def check_counts(census: pd.DataFrame, ids: pd.Series | None = None) -> None:
    """Warn of shares, percentages, codes and swapped columns. `ids` are the areas' codes."""
    has_census_codes = ids is not None and ids.astype("str").str.fullmatch(_STATS_NZ_CODE).all()
    for name in census.columns.intersection([*CENSUS_FUELS, "households"]):
        counts, households = census[name].dropna(), census.get("households")
        if sign := _not_whole(counts) or _not_rounded(counts, households, has_census_codes):
            notes.warn(
                "census",
                f"The '{name}' counts {sign}, but were used as numbers of homes. If they are "
                f"shares or percentages, set {name} under [census] to a column of counts.",
                code="shares_as_counts",
            )
        if (code := counts.max()) in _CODES and code > 3 * counts[counts < code].max():
            notes.warn(
                "census",
                f"A '{name}' count of {code:.0f} is far above the rest, but was used as a number "
                "of homes. If it is a code for a missing count, leave the cell blank.",
                code="code_as_count",
            )
        if households is not None and (over := census[name] > households + _ROUNDING_HOMES).any():
            notes.warn(
                "census",
                f"More homes burn {name} than there are households in {over.sum():,} of the areas. "
                "Check that these are the right columns, and that neither is a percentage.",
                code="more_than_households",
            )


def _not_whole(counts: pd.Series) -> str:
    """A few fractions come from adding up the parts of an area, of which one was suppressed."""
    fractions = counts[counts % 1 > 0]
    if len(fractions) <= 0.15 * len(counts):
        return ""
    return f"are not whole numbers (one is {fractions.max():.4g})"


def _not_rounded(counts: pd.Series, households: pd.Series | None, has_census_codes: bool) -> str:
    """Whole percentages betray themselves where Stats NZ would have rounded a count to base 3."""
    homes = pd.Series([], dtype=float) if households is None else households.dropna()
    if (homes % 3).any() or not (has_census_codes or homes.nunique() >= 4):
        return ""
    some = counts[counts > 0]
    if len(some) < 5 or some.max() > 100 or (some % 3 > 0).mean() < 0.4:
        return ""
    return "never pass 100 and, unlike the census's, are not multiples of 3"
