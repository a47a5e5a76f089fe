"""Each year's figures, and what the last five say of the standard."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from airshed.measurements.compliance import (
    LEAST_CAPTURE,
    Rule,
    breaches,
    complete_years,
    deciding_day,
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
    deciding = deciding_day(recent, rule.allowed)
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
        deciding_ug_m3=deciding[1] if deciding else None,
    )


def counts_by_year(
    daily: pd.Series, exempt: pd.Series, rule: Rule | None, winter: Collection[int]
) -> pd.DataFrame:
    """Capture, exceedances and breaches in each year from the first to the last.

    Counts are blank where there is no standard, and in a year with no data.
    """
    years = pd.RangeIndex(daily.index[0].year, daily.index[-1].year + 1, name="year")
    valid = daily.groupby(daily.index.year).size().reindex(years, fill_value=0)
    table = {
        "valid_days": valid,
        "capture_percent": 100 * valid / [pd.Timestamp(year, 12, 31).day_of_year for year in years],
        "complete": years.isin(complete_years(daily, winter)),
    }
    over = breaches(daily[~exempt], rule) if rule else daily[:0].astype(bool)
    for name, days in {
        "exceedances": over,
        "breaches": over[over],
        "exempted": daily[exempt],
    }.items():
        counts = days.index.year.value_counts().reindex(years, fill_value=0)
        table[name] = counts.astype("Int64").where((valid > 0) & (rule is not None))
    return pd.DataFrame(table)


def levels_by_year(daily: pd.Series, pollutant: str, winter: Collection[int]) -> pd.DataFrame:
    """Means, highest days and the WHO guidelines. A mean needs 75% of its days, or it is blank."""
    years = daily.index.year
    every = daily.reindex(pd.date_range(f"{years[0]}-01-01", f"{years[-1]}-12-31"))

    def means(days: pd.Series) -> pd.Series:
        by_year = days.groupby(days.index.year)
        return by_year.mean().where(by_year.count() >= LEAST_CAPTURE * by_year.size())

    mean = means(every)
    ranks = daily.groupby(years).rank(method="first", ascending=False)
    second = daily[ranks == 2]
    over_daily = (daily > WHO_DAILY_UG_M3[pollutant]).groupby(years).sum()
    over_annual = (mean > WHO_ANNUAL_UG_M3[pollutant]).astype("boolean")
    return pd.DataFrame(
        {
            "mean_ug_m3": mean,
            "winter_mean_ug_m3": means(every[every.index.month.isin(list(winter))]),
            "highest_ug_m3": daily.groupby(years).max(),
            "highest_date": daily.groupby(years).idxmax(),
            "second_highest_ug_m3": second.set_axis(second.index.year),
            "days_over_who_guideline": over_daily.astype("Int64"),
            "mean_over_who_guideline": over_annual.where(mean.notna()),
        }
    )
