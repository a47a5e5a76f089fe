"""From monitors' days to every table of the stage."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from airshed.measurements import checks
from airshed.measurements.adjustment import adjusted_winters
from airshed.measurements.compliance import Rule, breaches, exceeds
from airshed.measurements.days import Records
from airshed.measurements.result import Measurements, highest_each_day
from airshed.measurements.settings import InstrumentChange, MeasurementOptions
from airshed.measurements.trend import SIGNIFICANT, comparable_stretches, suspected_step, trend
from airshed.measurements.years import Verdict, counts_by_year, judge, levels_by_year

_TREND = (
    *("first_year", "last_year", "ug_m3_per_year", "low_ug_m3_per_year", "high_ug_m3_per_year"),
    *("p_value", "finding"),
)
_COLUMNS = {  # of the tables that may have no rows, after the monitor and the pollutant
    "trends": (*_TREND, "significant", "suspected_step"),
    "trend_months": ("month", "ug_m3", "line_ug_m3"),
    "winters": ("year", "days", "measured_ug_m3", "adjusted_ug_m3"),
    "steps": ("date", "marked"),
}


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
    winter, parts = options.winter_months, defaultdict(list)
    for (name, pollutant), own in days.groupby(["name", "pollutant"]):
        own = own.set_index("date")
        years = counts_by_year(own["ug_m3"], own["exempt"], rules.get(pollutant), winter)
        years = years.join(levels_by_year(own["ug_m3"], pollutant, winter))
        changes = [change for change in options.instrument_changes if change.name in (None, name)]
        local = records.weather_at(name)
        tables = _course(own["ug_m3"], changes, weather if local is None else local, winter)
        for kind, table in [("compliance", years.assign(airshed=airsheds[name])), *tables]:
            parts[kind].append(_labelled(table, name=name, pollutant=pollutant))
    whole = {
        kind: pd.concat(parts[kind], ignore_index=True)
        if parts[kind]
        else pd.DataFrame(columns=["name", "pollutant", *_COLUMNS[kind]])
        for kind in ("compliance", *_COLUMNS)
    }
    whole["trends"] = whole["trends"].reindex(columns=["name", "pollutant", *_COLUMNS["trends"]])
    whole["trends"] = whole["trends"].astype({"first_year": "Int64", "last_year": "Int64"})
    checks.warn_of_steps(whole["steps"])
    checks.warn_of_odd_levels(days)

    # An exempted day still counts as a day measured.
    counted = days.assign(ug_m3=days["ug_m3"].mask(days["exempt"], 0), exempt=False)
    by_airshed = {
        key: highest_each_day(own) for key, own in counted.groupby(["airshed", "pollutant"])
    }
    airshed_years = [
        _labelled(
            counts_by_year(daily, pd.Series(False, daily.index), rules.get(pollutant), winter),
            airshed=airshed,
            pollutant=pollutant,
        )
        for (airshed, pollutant), daily in by_airshed.items()
    ]
    return Measurements(
        days,
        rules,
        winter,
        airshed_years=pd.concat(airshed_years, ignore_index=True).drop(columns="exempted"),
        exceedances=_exceedances(days, rules),
        verdicts=list(_verdicts(by_airshed, rules, winter)),
        **whole,
    )


def _exempt(
    days: pd.DataFrame, rules: Mapping[str, Rule], options: MeasurementOptions
) -> pd.Series:
    """Only an exceedance can be exempted, so an event leaves a monitor's lower days as they are."""
    over, exempt = _over(days, rules), pd.Series(False, days.index)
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
) -> Iterator[Verdict]:
    for (airshed, pollutant), daily in by_airshed.items():
        if pollutant in rules:
            yield judge(airshed, pollutant, daily, rules[pollutant], winter)
        elif (airshed, "pm10") not in by_airshed:
            # PM2.5 is a part of PM10, so it can show that standard to be breached but never met.
            verdict = judge(airshed, pollutant, daily, rules["pm10"], winter)
            yield verdict if verdict.breaches else replace(verdict, status="no_standard")


def _course(
    daily: pd.Series,
    changes: list[InstrumentChange],
    weather: pd.DataFrame | None,
    winter: Collection[int],
) -> Iterator[tuple[str, pd.DataFrame]]:
    """One monitor's steps, trend and winters, each from the latest stretch that is long enough."""
    stretches = comparable_stretches(daily, changes)[::-1]
    suspected = [step[0] for step in map(suspected_step, stretches) if step]
    marked = [pd.Timestamp(change.date) for change in changes]
    if dates := marked + suspected:
        yield "steps", pd.DataFrame({"date": dates, "marked": [day in marked for day in dates]})
    row: dict[str, Any] = {"finding": "not enough data"}
    if found := next(filter(None, map(trend, stretches)), None):
        months = found.months.index
        row = {name: getattr(found, name) for name in _TREND}
        row["significant"] = found.p_value < SIGNIFICANT
        row["suspected_step"] = any(months[0] < day <= months[-1] for day in suspected)
        yield "trend_months", found.months
    yield "trends", pd.DataFrame([row])
    for stretch in stretches if weather is not None else ():
        if (winters := adjusted_winters(stretch, weather, winter)) is not None:
            yield "winters", winters
            break


def _labelled(table: pd.DataFrame, **labels: str) -> pd.DataFrame:
    table = table.reset_index() if table.index.name else table
    return pd.concat([pd.DataFrame(labels, table.index), table], axis="columns")
