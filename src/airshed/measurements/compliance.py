"""The daily standard: exceedances, and breaches by rolling 12 months.

`daily` is a Series of µg/m³ on a sorted index of valid days, for one monitor or for an airshed.
The rounding is that of the Ministry for the Environment's Good Practice Guide for Air Quality
Monitoring and Data Management (2009), and the 75% is from LAWA's draft guidance on trends (2023).
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

LEAST_CAPTURE = 0.75
WINTER = (5, 6, 7, 8)
TWELVE_MONTHS = pd.DateOffset(years=1)


@dataclass(frozen=True)
class Rule:
    """A limit on the 24-hour mean, and how many days may pass it in any 12 months."""

    limit_ug_m3: float
    allowed: int


def rounded(ug_m3: ArrayLike) -> np.ndarray:
    """To whole µg/m³, halves up. The mean of hours that is 50.5 on paper may be 50.49999999."""
    return np.floor(np.asarray(ug_m3, dtype=float) + 0.5 + 1e-9)


def exceeds(ug_m3: ArrayLike, limit_ug_m3: float) -> np.ndarray:
    """Whether each day is over the limit once rounded, so that 50.5 is the first over 50.

    A limit that is no whole number is compared with the unrounded day.
    """
    whole = float(limit_ug_m3).is_integer()
    return (rounded(ug_m3) if whole else np.asarray(ug_m3, dtype=float)) > limit_ug_m3


def breaches(daily: pd.Series, rule: Rule) -> pd.Series:
    """For each exceedance, whether the 12 months that end with it hold more than are allowed."""
    days = daily.index[exceeds(daily, rule.limit_ug_m3)]
    earlier = np.arange(len(days)) - _window_starts(days)
    return pd.Series(earlier >= rule.allowed, index=days)


def deciding_ug_m3(daily: pd.Series, allowed: int) -> pd.Series:
    """For the 12 months that end on each day, the highest day that the standard does not excuse.

    The record holds a breach exactly when one of these exceeds the limit. NaN with too few days.
    """
    values, rank = daily.to_numpy(), allowed + 1
    windows = (values[start : end + 1] for end, start in enumerate(_window_starts(daily.index)))
    levels = [np.partition(days, -rank)[-rank] if len(days) >= rank else np.nan for days in windows]
    return pd.Series(levels, index=daily.index, dtype=float)


def last_12_months(daily: pd.Series, end: pd.Timestamp) -> pd.Series:
    """The days after this date last year, up to and including `end`."""
    return daily[(daily.index > end - TWELVE_MONTHS) & (daily.index <= end)]


def is_complete(daily: pd.Series, end: pd.Timestamp, winter: Collection[int] = WINTER) -> bool:
    """Whether the 12 months to `end` have 75% of their days, and of their winter's.

    A year can reach 75% and still lack most of the winter, which is when the standard is at risk.
    """
    every = np.arange(end - TWELVE_MONTHS, end, dtype="datetime64[D]") + np.timedelta64(1, "D")
    held = np.isin(every.astype(int), daily.index.to_numpy("datetime64[D]").astype(int))
    in_winter = np.isin(every.astype("datetime64[M]").astype(int) % 12 + 1, list(winter))
    return all(days.sum() >= LEAST_CAPTURE * len(days) for days in (held, held[in_winter]))


def complete_years(daily: pd.Series, winter: Collection[int] = WINTER) -> list[int]:
    """The calendar years that are complete."""
    years = map(int, daily.index.year.unique())
    return [year for year in years if is_complete(daily, pd.Timestamp(year, 12, 31), winter)]


def _window_starts(days: pd.DatetimeIndex) -> np.ndarray:
    """For each day, the position of the first in the 12 months that end with it."""
    return days.searchsorted(days - TWELVE_MONTHS, side="right")
