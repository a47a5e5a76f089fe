"""Whether census columns can be counts of homes."""

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.inventory.names import CENSUS_FUELS

_ROUNDING_HOMES = 6  # two counts, each rounded to base 3, can differ by nearly this much
_STATS_NZ_CODE = r"\d{6,7}"  # of a meshblock, SA1, SA2 or area unit
_CODES = (888, 999, 8_888, 9_999, 99_999)


def refuse_negative(counts: pd.DataFrame) -> None:
    """A program may pass on Stats NZ's -999, which would give an area negative emissions."""
    for name, column in counts.items():
        if (least := np.nanmin(column.to_numpy(float), initial=0)) < 0:
            remedy = "If it is a code for a suppressed count, replace it with NaN."
            raise InputError(f"A '{name}' count is {least:g}.", remedy, code="too_low")


def check_counts(census: pd.DataFrame, ids: pd.Series | None = None) -> None:
    """Warn of shares, percentages, codes and swapped columns. `ids` are the areas' codes."""
    columns = {n: census[n].to_numpy(float) for n in (*CENSUS_FUELS, "households") if n in census}
    households = columns.get("households", np.full(len(census), np.nan))
    is_rounded = _is_rounded(households[~np.isnan(households)], ids)
    for name, column in columns.items():
        counts = column[~np.isnan(column)]
        if sign := _not_whole(counts) or (is_rounded and _not_rounded(counts)):
            notes.warn(
                "census",
                f"The '{name}' counts {sign}, but were used as numbers of homes. If they are "
                f"shares or percentages, set {name} under [census] to a column of counts.",
                code="shares_as_counts",
            )
        code = counts.max(initial=0)
        if code in _CODES and code > 3 * max(counts[counts < code], default=code):
            notes.warn(
                "census",
                f"A '{name}' count of {code:.0f} is far above the rest, but was used as a number "
                "of homes. If it is a code for a missing count, leave the cell blank.",
                code="code_as_count",
            )
        if (over := column > households + _ROUNDING_HOMES).any():
            notes.warn(
                "census",
                f"More homes burn {name} than there are households in {over.sum():,} of the areas. "
                "Check that these are the right columns, and that neither is a percentage.",
                code="more_than_households",
            )


def _not_whole(counts: np.ndarray) -> str:
    """A few fractions come from adding up the parts of an area, of which one was suppressed."""
    fractions = counts[counts % 1 > 0]
    if len(fractions) <= 0.15 * len(counts):
        return ""
    return f"are not whole numbers (one is {fractions.max():.4g})"


def _is_rounded(households: np.ndarray, ids: pd.Series | None) -> bool:
    """Whether the table is plainly one of Stats NZ's, whose counts are all rounded to base 3."""
    has_census_codes = ids is not None and ids.astype("str").str.fullmatch(_STATS_NZ_CODE).all()
    return not (households % 3).any() and (has_census_codes or len(set(households)) >= 4)


def _not_rounded(counts: np.ndarray) -> str:
    """Whole percentages betray themselves where a count would have been rounded."""
    some = counts[counts > 0]
    if len(some) < 5 or some.max() > 100 or (some % 3 > 0).mean() < 0.4:
        return ""
    return "never pass 100 and, unlike the census's, are not multiples of 3"
