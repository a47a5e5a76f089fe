"""From readings at any interval to one row for each hour of standard time."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timezone
from typing import Literal

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted

Stamp = Literal["end", "start"]

SPEED, DIRECTION, TEMPERATURE = "wind_speed_ms", "wind_from_deg", "temperature_c"
PM10, PM25 = "pm10_ug_m3", "pm25_ug_m3"
EASTWARD, NORTHWARD = "eastward wind", "northward wind"

QUANTITIES = {
    SPEED: "wind speed",
    DIRECTION: "wind direction",
    TEMPERATURE: "temperature",
    PM10: "PM10",
    PM25: "PM2.5",
}
COLUMN_KEYS = {  # as under [weather.columns], and in flags
    SPEED: "wind_speed",
    DIRECTION: "wind_direction",
    TEMPERATURE: "temperature",
    PM10: "pm10",
    PM25: "pm25",
}
ESSENTIAL = (SPEED, DIRECTION, TEMPERATURE)

HOUR = pd.Timedelta(hours=1)
_DECIMALS = 4  # so that 7.2 km/h and 283.15 K do not land a hair under 2 m/s and 10 °C


@dataclass(frozen=True)
class WeatherRecord:
    """An hourly record and, if known, where it was measured.

    `hours` has a row for every hour from the first to the last, indexed by `time`, the start of the
    hour in standard time. Its columns are `wind_speed_ms`, `wind_from_deg` (NaN if calm or
    variable), `temperature_c` and `flags`, then `pm10_ug_m3` and `pm25_ug_m3` if measured.
    """

    hours: pd.DataFrame
    latitude: float | None = None
    longitude: float | None = None
    station_name: str | None = None


def usual_interval(stamps: pd.DatetimeIndex) -> pd.Timedelta:
    """The median time between readings. A lone reading is taken to be hourly."""
    distinct = stamps.unique().sort_values()
    return (distinct[1:] - distinct[:-1]).median() if len(distinct) > 1 else HOUR


def interval_in_words(interval: pd.Timedelta) -> str:
    """As in '10 minutes' or '3 hours'."""
    minutes = round(interval.total_seconds() / 60)
    return counted(minutes, "minute") if minutes % 60 else counted(minutes // 60, "hour")


def time_span(first: pd.Timestamp, last: pd.Timestamp) -> str:
    """A span of time, for a message."""
    return f"{first.day} {first:%b %Y %H:%M} to {last.day} {last:%b %Y %H:%M}"


def within_period(stamps: pd.DatetimeIndex, stamp: Stamp) -> pd.DatetimeIndex:
    """Move each stamp off the edge of its period, and into the hour that the reading describes.

    Hourly readings move to the middle of their period, which matters if they are stamped off the
    hour. Shorter periods do not straddle hours, so the least step will do.
    """
    distinct = stamps.unique().sort_values()
    gaps = distinct[1:] - distinct[:-1]
    is_hourly = (gaps < 0.9 * HOUR).sum() <= 0.02 * len(gaps)
    step = HOUR / 2 if is_hourly else pd.Timedelta(milliseconds=1)
    return stamps - step if stamp == "end" else stamps + step


def hourly_means(readings: Mapping[str, pd.Series], zone: timezone) -> pd.DataFrame:
    """Average each quantity by the hour. Each series is indexed by times from `within_period`.

    Speed is a scalar mean. Direction is that of the mean wind vector, so 350° and 10° give north
    and calm readings have no say. Readings for the same moment count once, as their mean.
    """
    local = {name: values.tz_convert(zone) for name, values in readings.items()}
    means = {
        name: _by_hour(_once_each(values)) for name, values in local.items() if name != DIRECTION
    }
    if DIRECTION in local:
        means[DIRECTION] = _vector_mean_direction(local[DIRECTION], local.get(SPEED))
    spans = [means[name].index for name in ESSENTIAL if name in means] or [
        values.index for values in means.values()
    ]
    times = pd.date_range(
        min(span[0] for span in spans), max(span[-1] for span in spans), freq="h", name="time"
    )
    hours = pd.DataFrame(
        {name: means[name].reindex(times) for name in QUANTITIES if name in means}
    ).round(_DECIMALS)
    if DIRECTION in hours:
        hours[DIRECTION] = (hours[DIRECTION] % 360).round(_DECIMALS)
        if SPEED in hours:
            hours[DIRECTION] = hours[DIRECTION].mask(hours[SPEED] == 0)
    return hours


def check_repeats(
    values: pd.Series, subject: str, topic: notes.Topic, may_refuse: bool = True
) -> None:
    """Many different readings for one moment mean that something else tells them apart."""
    repeats = values[values.index.duplicated(keep=False)]
    times = repeats.index[(repeats.groupby(level=0).transform("nunique") > 1).to_numpy()]
    if times.empty:
        return
    is_daily = usual_interval(values.index) >= 24 * HOUR
    hour = "" if is_daily else f" in the hour from {times[0]:%H}:00"
    found = (
        f"At {counted(times.nunique(), 'repeated time')}, {subject} has different readings, such "
        f"as on {times[0]:%d/%m/%Y}{hour}."
    )
    if may_refuse and len(times) > max(0.3 * len(values), 12):
        raise InputError(
            found,
            "Check that the times have their minutes and any am or pm. If there are several "
            "instruments, give each a name of its own, and that column's heading as "
            f"{'station' if topic == 'weather' else 'name'} under [{topic}.columns].",
            place=None if topic == "weather" else f"[{topic}] file",
            code="repeated_times",
        )
    tell = notes.warn if topic == "weather" or len(times) > 0.01 * len(values) else notes.repaired
    tell(topic, f"{found} Their mean was used.", code="repeated_times")


def _once_each(values: pd.Series) -> pd.Series:
    return values if values.index.is_unique else values.groupby(level=0).mean()


def _by_hour(values: pd.Series) -> pd.Series:
    hours = values.index.floor("h")
    if hours.is_monotonic_increasing and hours.is_unique:  # there is nothing to average
        return values.set_axis(hours)
    return values.groupby(hours).mean()


def _vector_mean_direction(from_deg: pd.Series, speed_ms: pd.Series | None) -> pd.Series:
    """By hour, atan2(Σ u sin θ, Σ u cos θ) in degrees (US EPA 2000, EPA-454/R-99-005, ch. 6)."""
    angle = np.radians(from_deg)
    east, north = (_once_each(part(angle)) for part in (np.sin, np.cos))
    weight = pd.Series(np.nan, east.index)
    if speed_ms is not None:
        weight = _once_each(speed_ms).reindex(east.index)
    if weight.hasnans:
        weight = weight.fillna(weight.groupby(weight.index.floor("h")).transform("mean")).fillna(1)
    east, north = _by_hour(east * weight), _by_hour(north * weight)
    return np.degrees(np.arctan2(east, north)).where(np.hypot(east, north) > 1e-9)
