"""What a projection takes from the record: where to start, and what has happened since."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import day_in_words
from airshed.measurements.compliance import (
    WINTER,
    Rule,
    complete_years,
    deciding_ug_m3,
    exceeds,
    last_12_months,
)
from airshed.measurements.result import Measurements, highest_each_day
from airshed.projection.rollback import Rollback

RECENT_YEARS = 5
_RANKS = {0: "highest", 1: "second-highest", 2: "third-highest", 3: "fourth-highest"}


def like_for_like(measured: Measurements, pollutant: str, base_year: int) -> pd.DataFrame:
    """The days of the monitors that ran by the base winter or, if none did, that ran first.

    A monitor that opens later, at a worse place, would make the air seem to have worsened.
    """
    days = measured.days[measured.days["pollutant"] == pollutant]
    first = days.groupby("name")["date"].min().dt
    opened = first.year + (first.month > max(measured.winter_months))  # its first winter
    if len(later := opened.index[opened > max(base_year, opened.min())]):
        notes.left_out(
            "inventory",
            f"The projection follows {listed(opened.index.difference(later))}, and not "
            f"{listed(later)}, whose record starts too late to compare.",
            code="later_monitor",
        )
    return days[~days["name"].isin(later)]


def comparable_years(
    days: pd.DataFrame, rule: Rule, winter: Collection[int], base_year: int
) -> pd.DataFrame:
    """As `measured_years` for several monitors, but a year is complete only if the worst ran.

    Without the monitor that was worst in the starting years, the air would seem to be cleaner.
    """
    record = measured_years(highest_each_day(days), rule, winter)
    if record.empty or days["name"].nunique() == 1:
        return record
    start = _starting_years(list(record.index), base_year)
    each = days.groupby("name")
    own = pd.concat({name: measured_years(highest_each_day(d), rule, winter) for name, d in each})
    levels = own.loc[own.index.isin(start, level="year"), "ug_m3"]
    if levels.empty:  # they make up a year only between them
        return record
    worst, _ = levels.idxmax()
    complete = own.loc[worst, "complete"].reindex(record.index, fill_value=False)
    if len(lost := record.index[record["complete"] & ~complete]):
        notes.left_out(
            "inventory",
            f"{worst} measured the worst days, but has no complete record for {listed(lost)}. "
            "The projection takes nothing from the other monitors then, except a breach.",
            code="closed_monitor",
        )
    return record.assign(complete=complete)[record["breach"] | complete]


def measured_years(daily: pd.Series, rule: Rule, winter: Collection[int] = WINTER) -> pd.DataFrame:
    """By year: the deciding day's `ug_m3`, whether it is a `breach`, and is `complete`.

    A year with gaps is left out unless it holds a breach, since its worst day may have been missed.
    """
    levels = _unexcused_ug_m3(daily, rule)
    ug_m3 = levels.groupby(levels.index.year).max().rename_axis("year")
    years = ug_m3.to_frame("ug_m3").assign(
        breach=exceeds(ug_m3, rule.limit_ug_m3),
        complete=ug_m3.index.isin(complete_years(daily, winter)),
    )
    return years[years["breach"] | years["complete"]]


def rollback_from(
    daily: pd.Series, record: pd.DataFrame, rule: Rule, base_year: int, background_ug_m3: float
) -> Rollback:
    """Start from the worst 12 months in the five years to the base year, or else in five others."""
    years = _starting_years(list(record.index), base_year)
    # To the end of March, so that 12 months which span the last New Year are not cut in two.
    levels = _unexcused_ug_m3(daily, rule)[f"{years[0]}" : f"{years[-1] + 1}-03"]
    ug_m3, months = levels.max(), last_12_months(daily, levels.idxmax())
    day = months.index[months == ug_m3][-1]
    rank = _RANKS.get(rule.allowed, f"number {rule.allowed + 1}")
    told = f"{day_in_words(day)}, the {rank} day in 12 months"
    if not record.loc[years[0] : years[-1], "complete"].any():
        notes.warn(
            "inventory",
            "The projection starts from a record with no complete year, so a worse day may have "
            "been missed, and the cut needed may be larger. Give measured_ug_m3 if you know it.",
            code="short_record",
            key="projection.measured_ug_m3",
        )
    if years[-1] <= base_year - RECENT_YEARS:
        notes.warn(
            "inventory",
            f"The measured day is from {day.year}, but the emissions are those of {base_year}. "
            "Give measured_ug_m3 for a year near that.",
            code="old_record",
            key="projection.measured_ug_m3",
        )
    if not exceeds(ug_m3, rule.limit_ug_m3):
        ug_m3 = min(ug_m3, rule.limit_ug_m3)  # 50.4 meets the standard, so it needs no cut
    year = max(base_year, min(day.year, years[-1]))
    return Rollback(float(ug_m3), background_ug_m3, rule.limit_ug_m3, told, year, years)


def _unexcused_ug_m3(daily: pd.Series, rule: Rule) -> pd.Series:
    """For each day, a level that exceeds the limit exactly when that day is a breach."""
    return np.minimum(daily, deciding_ug_m3(daily, rule.allowed)).dropna()


def _starting_years(measured: list[int], base_year: int) -> range:
    """Years after the base year are used only for want of others: they are the test."""
    last = base_year
    if not any(0 <= base_year - year < RECENT_YEARS for year in measured):
        later = [year for year in measured if year > base_year]
        last = later[0] + RECENT_YEARS - 1 if later else measured[-1]
    inside = [year for year in measured if 0 <= last - year < RECENT_YEARS]
    return range(last - RECENT_YEARS + 1, inside[-1] + 1)
