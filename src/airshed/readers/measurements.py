"""Monitors' records, as valid days."""

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import POLLUTANTS
from airshed.measurements.checks import believable, check_names
from airshed.measurements.days import Records, daily_means, long_table
from airshed.readers.particles import read_particles
from airshed.sensors.readings import Series
from airshed.settings import Limits
from airshed.study.measurements import MeasurementsSection

_LONGEST_INTERVAL = pd.Timedelta(days=14)  # filters are weighed for one day in three, or in six
_MANY_LOST = 0.1
_UNNAMED = "the monitor"


def read_records(
    section: MeasurementsSection, areas: gpd.GeoDataFrame | None, limits: Limits
) -> Records | None:
    """Every monitor in the section's files, near or far. None if it names no file."""
    if not section.file:
        return None
    places, series = read_particles(section, areas, limits, "measurements", weather=True)
    if len(places) == 1 and (name := places.index[0]).islower() and name in section.file[0].name:
        places = places.set_axis([_UNNAMED])  # better than 'daily', from the file's name
        series = {key: {_UNNAMED: own[name]} for key, own in series.items()}
    days, lost = {}, {}
    for pollutant in ("pm10", "pm25"):
        for name, each in series.get(pollutant, {}).items():
            if each.interval > _LONGEST_INTERVAL:
                raise InputError(
                    f"The readings of {name} are about {each.interval.days} days apart.",
                    "Give daily or hourly values. A longer mean cannot show an exceedance.",
                    section.file[0],
                )
            what, daily = f"{POLLUTANTS[pollutant]} at {name}", _daily(each)
            if len(sound := believable(daily, what)):
                days[name, pollutant] = sound
            begun = each.values.dropna(how="all").index.normalize().nunique()
            lost[what] = begun - len(daily), begun
    if not days:
        raise InputError(
            "No day has enough readings of PM10 or PM2.5.",
            "Give daily means, or at least 18 hours of each day.",
            section.file[0],
        )
    _tell_of_lost_days(lost)
    if "moved" in places and len(moved := places.index[places["moved"] > 0]):
        notes.warn(
            "measurements",
            f"The position of {listed(moved)} changes by over 100 m. No trend should span a move, "
            "so list its date in instrument_changes under [measurements].",
            code="monitor_moved",
        )
    table = long_table(days)
    places = places.filter(["town", "geometry"])[places.index.isin(table["name"])]
    check_names(section, places.index)
    return Records(places, table, table["date"].max(), _weather(series))


def _daily(series: Series) -> pd.Series:
    return daily_means(series.values.mean(axis=1), series.interval)


def _tell_of_lost_days(lost: dict[str, tuple[int, int]]) -> None:
    if told := [f"{counted(n, 'day')} of {what}" for what, (n, _) in lost.items() if n]:
        many = any(count > max(_MANY_LOST * begun, 2) for count, begun in lost.values())
        (notes.warn if many else notes.left_out)(
            "measurements",
            f"Days with under 75% of their readings, or with faulty ones, were left out: "
            f"{listed(told)}.",
            code="days_incomplete",
        )


def _weather(series: dict[str, dict[str, Series]]) -> pd.DataFrame | None:
    winds, temperatures = series.get("wind_speed", {}), series.get("temperature", {})
    tables = {
        name: pd.DataFrame({"wind_speed": _daily(wind), "temperature": _daily(temperatures[name])})
        for name, wind in winds.items()
        if name in temperatures
    }
    return pd.concat(tables, names=["name", "date"]).reset_index() if tables else None
