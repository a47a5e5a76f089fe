"""A survey's readings as they were read, and as means by the hour or by the day."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd
import scipy

from airshed.weather.hourly import HOUR, Stamp, usual_interval

DAY = pd.Timedelta(days=1)
NEARBY_M = 2_000.0  # sensors beyond the edge of town show the background
MOVED_M = 100.0  # more than a GPS fix wanders
_DAY_CAPTURE = 0.75


@dataclass(frozen=True)
class Series:
    """One sensor's µg/m³, with a column for each channel, at times within their periods."""

    values: pd.DataFrame
    interval: pd.Timedelta

    @classmethod
    def of(cls, values: pd.DataFrame, stamp: Stamp, interval: pd.Timedelta | None = None) -> Self:
        """From values at their time stamps."""
        interval = interval or usual_interval(values.index)
        half = min(interval, DAY) / 2
        return cls(values.set_axis(values.index + (half if stamp == "start" else -half)), interval)


@dataclass(frozen=True)
class Readings:
    """The sensors in or near a town. Either `places` has `measured_ug_m3`, or there are `series`.

    Attributes:
        places: by name, a point, which is None if none was given. `moved` counts the readings
            that were made elsewhere and set aside. A mean may have its `period` as it was
            written. `indoors` is blank unless a file says that the sensor was.
        far: the names of the other sensors.
        files: the files with their folders, which are published with the results.
    """

    pollutant: str
    places: gpd.GeoDataFrame
    series: Mapping[str, Series] = field(default_factory=dict)
    far: tuple[str, ...] = ()
    files: tuple[str, ...] = ()


def usual_place(xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where most of a sensor's readings were made, and which were not made somewhere else."""
    known = xy[~np.isnan(xy[:, 0])]
    if not len(known):
        return np.full(2, np.nan), np.ones(len(xy), bool)
    if (known == known[0]).all():
        return known[0], np.ones(len(xy), bool)
    sample = known[:: max(len(known) // 500, 1)]
    together = scipy.spatial.distance.cdist(sample, sample) <= MOVED_M
    position = np.median(sample[together[together.sum(axis=1).argmax()]], axis=0)
    return position, ~(np.hypot(*(xy - position).T) > MOVED_M)


def step_of(series: Mapping[str, Series]) -> pd.Timedelta:
    """An hour, or a day if any sensor reports less often than hourly."""
    return DAY if any(each.interval > 1.5 * HOUR for each in series.values()) else HOUR


def period_means(
    values: pd.Series, interval: pd.Timedelta, step: pd.Timedelta, zone: tzinfo
) -> pd.Series:
    """Means by the start of each hour, or of each day that has three quarters of its hours."""
    values = values.dropna().tz_convert(zone)
    means = values.groupby(values.index.floor("h")).mean()
    if step == HOUR:
        return means
    days = means.groupby(means.index.normalize())
    return days.mean()[days.size() * max(interval, HOUR) >= _DAY_CAPTURE * DAY]
