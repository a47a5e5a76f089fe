"""Each year's figures, and what the last five say of the standard."""

import calendar
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from airshed.measurements.compliance import (
    LEAST_CAPTURE,
    Rule,
    breaches,
    complete_years,
    deciding_ug_m3,
    is_complete,
    last_12_months,
)

YEARS_JUDGED = 5  # as long as an airshed must meet the standard to cease being a polluted one
WHO_DAILY_UG_M3 = {"pm10": 45, "pm25": 15}  # of 2021, with three or four days a year allowed
WHO_ANNUAL_UG_M3 = {"pm10": 15, "pm25": 5}
NATIONAL_ANNUAL_PM10_UG_M3 = 20  # a guideline too

Status = Literal["breached", "met", "not_enough_data", "no_standard"]


@dataclass(frozen=True)
class Verdict:
    """An airshed against the daily standard, in the last five years of its record.

    Attributes:
        complete_years: how many of the five periods of 12 months are complete.
        latest_is_complete: whether the last of them is. `latest_exceedances` are those in it.
        deciding_ug_m3: the highest day that the standard does not excuse, in the worst 12 months.
    """

    airshed: str
    pollutant: str
    status: Status
    first_day: pd.Timestamp
    last_day: pd.Timestamp
    valid_days: int
    complete_years: int
    latest_is_complete: bool
    exceedances: int
    latest_exceedances: int
    breaches: int
    last_breach: pd.Timestamp | None
    deciding_ug_m3: float | None


def judge(
    airshed: str, pollutant: str, daily: pd.Series, rule: Rule, winter: Collection[int]
) -> Verdict:
    """A gap cannot undo a breach, but it can hide one, so only a complete year can be a pass."""
    last = daily.index[-1]
    ends = [last - pd.DateOffset(years=back) for back in range(YEARS_JUDGED + 1)]
    complete = [is_complete(daily, end, winter) for end in ends[:-1]]
    recent, over = daily[daily.index > ends[-1]], breaches(daily, rule)
    over = over[over.index > ends[-1]]
    deciding = deciding_ug_m3(recent, rule.allowed).max()
    return Verdict(
        airshed,
        pollutant,
        "breached" if over.any() else "met" if complete[0] else "not_enough_data",
        first_day=recent.index[0],
        last_day=last,
        valid_days=len(recent),
        complete_years=sum(complete),
        latest_is_complete=complete[0],
        exceedances=len(over),
        latest_exceedances=len(last_12_months(over, last)),
        breaches=int(over.sum()),
        last_breach=over.index[over][-1] if over.any() else None,
        deciding_ug_m3=None if np.isnan(deciding) else float(deciding),
    )


def year_rows(
    daily: pd.Series, exempt: np.ndarray, pollutant: str, rule: Rule | None, winter: Collection[int]
) -> Iterator[dict[str, Any]]:
    """The figures of each year from the first to the last.

    A mean needs 75% of its days. Counts need a standard, and some data.
    """
    values, years = daily.to_numpy(), daily.index.year.to_numpy()
    in_winter, complete = daily.index.month.isin(list(winter)), complete_years(daily, winter)
    over = breaches(daily[~exempt], rule) if rule else daily[:0].astype(bool)
    over_years, is_breach = over.index.year.to_numpy(), over.to_numpy()
    for year in range(years[0], years[-1] + 1):
        own = years == year
        days, length = values[own], 365 + calendar.isleap(year)
        row: dict[str, Any] = {"year": year, "valid_days": len(days), "complete": year in complete}
        row["capture_percent"] = 100 * len(days) / length
        if len(days) and rule:
            row["exceedances"] = (over_years == year).sum()
            row["breaches"] = is_breach[over_years == year].sum()
            row["exempted"] = exempt[own].sum()
        if len(days):
            row["highest_ug_m3"] = days.max()
            row["highest_date"] = daily.index[own.argmax() + days.argmax()]
            row["second_highest_ug_m3"] = np.sort(days)[-2] if len(days) > 1 else None
            row["days_over_who_guideline"] = (days > WHO_DAILY_UG_M3[pollutant]).sum()
        if len(days) >= LEAST_CAPTURE * length:
            row["mean_ug_m3"] = days.mean()
            row["mean_over_who_guideline"] = days.mean() > WHO_ANNUAL_UG_M3[pollutant]
        winter_length = sum(calendar.monthrange(year, month)[1] for month in set(winter))
        if (own & in_winter).sum() >= LEAST_CAPTURE * winter_length:
            row["winter_mean_ug_m3"] = values[own & in_winter].mean()
        yield row
