"""From monitors' days to every table of the stage."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from airshed.measurements import checks
from airshed.measurements.adjustment import adjusted_winters
from airshed.measurements.compliance import Rule, breaches, exceeds
from airshed.measurements.days import Records
from airshed.measurements.result import Measurements, highest_each_day
from airshed.measurements.settings import InstrumentChange, MeasurementOptions
from airshed.measurements.trend import SIGNIFICANT, comparable_stretches, suspected_step, trend
from airshed.measurements.years import Verdict, judge, year_rows

_MONITOR = {"name": "str", "pollutant": "str"}
_COUNTS = {
    "year": int,
    "valid_days": int,
    "capture_percent": float,
    "complete": bool,
    **dict.fromkeys(["exceedances", "breaches"], "Int64"),
}
_TREND = {
    **dict.fromkeys(["first_year", "last_year"], "Int64"),
    **dict.fromkeys(["ug_m3_per_year", "low_ug_m3_per_year", "high_ug_m3_per_year"], float),
    "p_value": float,
    "finding": "str",
}
_COLUMNS: dict[str, dict[str, Any]] = {  # with their types, since a table may have gaps or no rows
    "compliance": {
        **_MONITOR,
        **_COUNTS,
        "exempted": "Int64",
        **dict.fromkeys(["mean_ug_m3", "winter_mean_ug_m3", "highest_ug_m3"], float),
        "highest_date": "datetime64[s]",
        "second_highest_ug_m3": float,
        "days_over_who_guideline": "Int64",
        "mean_over_who_guideline": "boolean",
        "airshed": "str",
    },
    "airshed_years": {"airshed": "str", "pollutant": "str", **_COUNTS},
    "trends": {**_MONITOR, **_TREND, "significant": "boolean", "suspected_step": "boolean"},
    "trend_months": {**_MONITOR, "month": "datetime64[s]", "ug_m3": float, "line_ug_m3": float},
    "winters": {
        **_MONITOR,
        "year": int,
        "days": int,
        "measured_ug_m3": float,
        "adjusted_ug_m3": float,
    },
    "steps": {**_MONITOR, "date": "datetime64[s]", "marked": bool},
}
Rows = Iterable[dict[str, Any]]


def analyse(
    records: Records,
    airsheds: pd.Series,
    rules: Mapping[str, Rule],
    options: MeasurementOptions,
    weather: pd.DataFrame | None = None,
) -> Measurements:
    """`airsheds` gives each monitor's. Daily `weather` serves monitors with none of their own."""
    days = records.days.assign(airshed=records.days["name"].map(airsheds))
    days["exempt"] = _exempt(days, rules, options)
    winter = options.winter_months
    rows: dict[str, list[dict[str, Any]]] = {kind: [] for kind in _COLUMNS}
    for (name, pollutant), own in days.groupby(["name", "pollutant"]):
        daily, local = own.set_index("date")["ug_m3"], records.weather_at(name)
        years = year_rows(daily, own["exempt"].to_numpy(), pollutant, rules.get(pollutant), winter)
        changes = [change for change in options.instrument_changes if change.name in (None, name)]
        course = _course(daily, changes, weather if local is None else local, winter)
        labels = {"name": name, "pollutant": pollutant, "airshed": airsheds[name]}
        for kind, found in [("compliance", years), *course]:
            rows[kind] += [labels | row for row in found]

    # An exempted day still counts as a day measured.
    counted = days.assign(ug_m3=days["ug_m3"].mask(days["exempt"], 0), exempt=False)
    by_airshed = {
        key: highest_each_day(own) for key, own in counted.groupby(["airshed", "pollutant"])
    }
    for (airshed, pollutant), daily in by_airshed.items():
        none_exempt = np.zeros(len(daily), bool)
        years = year_rows(daily, none_exempt, pollutant, rules.get(pollutant), winter)
        labels = {"airshed": airshed, "pollutant": pollutant}
        rows["airshed_years"] += [labels | row for row in years]

    tables = {
        kind: pd.DataFrame(rows[kind], columns=list(types)).astype(types)
        for kind, types in _COLUMNS.items()
    }
    checks.warn_of_steps(tables["steps"])
    checks.warn_of_odd_levels(days)
    verdicts = _verdicts(by_airshed, rules, winter)
    return Measurements(
        days, rules, winter, exceedances=_exceedances(days, rules), verdicts=verdicts, **tables
    )


def _exempt(
    days: pd.DataFrame, rules: Mapping[str, Rule], options: MeasurementOptions
) -> pd.Series:
    """Only an exceedance can be exempted, so an event leaves a monitor's lower days as they are."""
    over, exempt = _over(days, {"pm25": rules["pm10"], **rules}), pd.Series(False, days.index)
    for event in options.exempt:
        if event.name is None or (days["name"] == event.name).any():
            its = over & (days["date"] == pd.Timestamp(event.date))
            its &= event.name is None or days["name"] == event.name
            checks.tell_of_exemption(event, days[its])
            exempt |= its
    return exempt


def _over(days: pd.DataFrame, rules: Mapping[str, Rule]) -> pd.Series:
    over = pd.Series(False, days.index)
    for pollutant, rule in rules.items():
        over |= (days["pollutant"] == pollutant) & exceeds(days["ug_m3"], rule.limit_ug_m3)
    return over


def _exceedances(days: pd.DataFrame, rules: Mapping[str, Rule]) -> pd.DataFrame:
    table = days[_over(days, rules)].sort_values(["name", "pollutant", "date"], ignore_index=True)
    for column, unit in {"breach": "name", "airshed_breach": "airshed"}.items():
        table[column] = False
        for (_, pollutant), own in table[~table["exempt"]].groupby([unit, "pollutant"]):
            breach = breaches(highest_each_day(own), rules[pollutant])
            table.loc[own.index, column] = breach[own["date"]].to_numpy()
    return table[
        ["name", "date", "ug_m3", "breach", "pollutant", "exempt", "airshed", "airshed_breach"]
    ]


def _verdicts(
    by_airshed: Mapping[Any, pd.Series], rules: Mapping[str, Rule], winter: Collection[int]
) -> list[Verdict]:
    """PM2.5 is a part of PM10, so it can show that standard to be breached but never met."""
    found: dict[tuple[str, str], Verdict] = {}
    for (airshed, pollutant), daily in by_airshed.items():  # PM10 comes first
        verdict = judge(airshed, pollutant, daily, rules.get(pollutant, rules["pm10"]), winter)
        pm10, breach = found.get((airshed, "pm10")), verdict.last_breach
        if pollutant in rules:
            found[airshed, pollutant] = verdict
        elif pm10 is None:
            found[airshed, "pm10"] = verdict if breach else replace(verdict, status="no_standard")
        elif breach and breach > pm10.last_day and not pm10.breaches:  # PM10 was given up
            found[airshed, "pm10"] = verdict
    return list(found.values())


def _course(
    daily: pd.Series,
    changes: list[InstrumentChange],
    weather: pd.DataFrame | None,
    winter: Collection[int],
) -> Iterator[tuple[str, Rows]]:
    """One monitor's steps, trend and winters, each from the latest stretch that is long enough."""
    stretches = comparable_stretches(daily, changes)[::-1]
    suspected = [step[0] for step in map(suspected_step, stretches) if step]
    marked = [pd.Timestamp(change.date) for change in changes]
    yield "steps", [{"date": day, "marked": day in marked} for day in marked + suspected]
    row: dict[str, Any] = {"finding": "not enough data"}
    if found := next(filter(None, map(trend, stretches)), None):
        months = found.months.index
        row = {name: getattr(found, name) for name in _TREND}
        row["significant"] = found.p_value < SIGNIFICANT
        row["suspected_step"] = any(months[0] < day <= months[-1] for day in suspected)
        yield "trend_months", found.months.reset_index().to_dict("records")
    yield "trends", [row]
    for stretch in stretches if weather is not None else ():
        if (winters := adjusted_winters(stretch, weather, winter)) is not None:
            yield "winters", winters.reset_index().to_dict("records")
            break
