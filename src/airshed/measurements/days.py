"""From readings to days, and the days of all a file's monitors."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted
from airshed.measurements.checks import believable
from airshed.measurements.compliance import LEAST_CAPTURE
from airshed.notes import Note
from airshed.weather.hourly import HOUR

FAULTY_UG_M3 = -9.0
INSIDE_M = 100.0  # positions are rounded, and census layers leave out parks and wharves
_LONGEST_INTERVAL = pd.Timedelta(days=14)  # filters are weighed for one day in three, or in six
_MANY_LOST = 0.1


@dataclass(frozen=True)
class Records:
    """What monitors measured.

    Attributes:
        places: by name, a point or None, and perhaps a `town`.
        days: `name`, `pollutant`, `date` and `ug_m3` of each valid day, in order of date.
        last_day: of the whole file, by which a monitor that has closed can be told.
        weather: `name`, `date`, `wind_speed` and `temperature`, in any units, if the file has them.
        notes: what was noted in reading each monitor, to be told to the town that uses it.
    """

    places: gpd.GeoDataFrame
    days: pd.DataFrame
    last_day: pd.Timestamp
    weather: pd.DataFrame | None = None
    notes: Mapping[str, list[Note]] = field(default_factory=dict)

    def outside_m(self, areas: gpd.GeoDataFrame) -> pd.Series:
        """How far each monitor is from the nearest of the areas. NaN if it has no position."""
        points = self.places.geometry.dropna().to_crs(areas.crs)
        (rows, _), apart_m = areas.sindex.nearest(points, return_all=False, return_distance=True)
        found = pd.Series(apart_m, points.index[rows]).reindex(points.index, fill_value=np.inf)
        return found.reindex(self.places.index)

    def weather_at(self, name: str) -> pd.DataFrame | None:
        """By date, the weather that came with a monitor's readings."""
        own = None if self.weather is None else self.weather[self.weather["name"] == name]
        return None if own is None or own.empty else own.set_index("date")

    def only(self, names: pd.Index) -> Self | None:
        """The records of some monitors, or None of none."""
        if names.empty:
            return None
        weather = None if self.weather is None else self.weather[self.weather["name"].isin(names)]
        days = self.days[self.days["name"].isin(names)]
        told = {name: self.notes.get(name, []) for name in names}
        return replace(self, places=self.places.loc[names], days=days, weather=weather, notes=told)

    def inside(self, areas: gpd.GeoDataFrame) -> Self | None:
        """The records of the monitors that are known to be in the areas."""
        return self.only(self.places.index[self.outside_m(areas) <= INSIDE_M])


def daily_means(
    values: pd.Series, interval: pd.Timedelta = HOUR, faulty: float = FAULTY_UG_M3
) -> pd.Series:
    """Midnight to midnight, for days with 75% of their hours. Each time lies within its period.

    An hour needs 75% of its readings. Hours of −9 µg/m³ or less are faults. Smaller negatives are
    noise about zero, and dropping them would bias the mean (LAWA's draft guidance on trends, 2023).
    """
    values = values.dropna().tz_localize(None)
    if interval < HOUR:
        by_hour = values.groupby(values.index.floor("h"))
        values, interval = by_hour.mean()[by_hour.size() >= LEAST_CAPTURE * (HOUR / interval)], HOUR
    sound = values[values > faulty]
    by_day = sound.groupby(sound.index.normalize())
    is_valid = by_day.size() >= LEAST_CAPTURE * 24 * (HOUR / interval)
    return by_day.mean()[is_valid].rename_axis("date")


def daily_weather(hours: pd.DataFrame) -> pd.DataFrame:
    """Each day's mean `wind_speed` and `temperature`. A hard frost is no fault."""
    columns = {"wind_speed": hours["wind_speed_ms"], "temperature": hours["temperature_c"]}
    return pd.DataFrame({key: daily_means(own, faulty=-np.inf) for key, own in columns.items()})


def valid_days(ug_m3: pd.Series, interval: pd.Timedelta, what: str) -> pd.Series:
    """The mean of each day that has enough readings and can be believed."""
    if interval > _LONGEST_INTERVAL:
        raise InputError(
            f"The readings of {what} are about {interval.days} days apart.",
            "Give daily or hourly values. A longer mean cannot show an exceedance.",
        )
    daily, begun = daily_means(ug_m3, interval), ug_m3.dropna().index.normalize().nunique()
    if lost := begun - len(daily):
        (notes.warn if lost > _MANY_LOST * begun else notes.left_out)(
            "measurements",
            f"{what} lacks 75% of its readings on {counted(lost, 'day')}, left out of the record.",
            code="days_incomplete",
        )
    return believable(daily, what)


def long_table(days: Mapping[tuple[str, str], pd.Series]) -> pd.DataFrame:
    """`Records.days`, from the daily means of each monitor and pollutant."""
    return pd.concat(days, names=["name", "pollutant", "date"]).rename("ug_m3").reset_index()
