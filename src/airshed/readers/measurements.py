"""Monitors' records, as valid days."""

from collections import defaultdict

import pandas as pd

from airshed import notes
from airshed.errors import InputError, blaming
from airshed.glossary import POLLUTANTS
from airshed.measurements.checks import check_names, warn_of_place
from airshed.measurements.days import Records, daily_means, long_table, valid_days
from airshed.readers.particles import read_particles
from airshed.sensors.readings import Series
from airshed.study.measurements import MeasurementsSection
from airshed.town import Areas

_UNNAMED = "the monitor"


def read_records(section: MeasurementsSection, areas: Areas | None) -> Records | None:
    """Every monitor in the section's files, near or far. None if it names no file."""
    if not section.file:
        return None
    logs: dict[str, notes.Log] = defaultdict(notes.Log)
    places, series = read_particles(section, areas, logs)
    if len(places) == 1 and (name := places.index[0]).islower() and name in section.file[0].name:
        places, logs[_UNNAMED] = places.set_axis([_UNNAMED]), logs[name]  # better than 'daily'
        series = {key: {_UNNAMED: own[name]} for key, own in series.items()}
    days = {}
    for pollutant in ("pm10", "pm25"):
        for name, each in series.get(pollutant, {}).items():
            with notes.collecting(logs[name]), blaming(section.file[0]):
                what = f"{POLLUTANTS[pollutant]} at {name}"
                daily = valid_days(each.values.mean(axis=1), each.interval, what)
            if len(daily):
                days[name, pollutant] = daily
    if not days:
        raise InputError(
            "No day has enough readings of PM10 or PM2.5.",
            "Give daily means, or at least 18 hours of each day.",
            section.file[0],
            code="no_valid_day",
        )
    table = long_table(days)
    places = places[places.index.isin(table["name"])]
    for name, place in places.iterrows():
        with notes.collecting(logs[name]):
            warn_of_place(name, place, should_be_listed=bool(section.positions) and areas is None)
    places = places.filter(["town", "geometry"])
    check_names(section, places.index)
    told = {name: logs.pop(name).notes for name in places.index}
    for log in logs.values():  # of monitors with no valid day, which no town will ask for
        notes.replay(log)
    return Records(places, table, table["date"].max(), _weather(series), told)


def _daily(series: Series) -> pd.Series:
    """Of weather, in which a hard frost is no fault."""
    return daily_means(series.values.mean(axis=1), series.interval, faulty=-float("inf"))


def _weather(series: dict[str, dict[str, Series]]) -> pd.DataFrame | None:
    winds, temperatures = series.get("wind_speed", {}), series.get("temperature", {})
    tables = {
        name: pd.DataFrame({"wind_speed": _daily(wind), "temperature": _daily(temperatures[name])})
        for name, wind in winds.items()
        if name in temperatures
    }
    return pd.concat(tables, names=["name", "date"]).reset_index() if tables else None
