"""From a survey's readings to one sound, comparable mean for each sensor."""

import re
from dataclasses import dataclass, field
from datetime import tzinfo

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, suggest
from airshed.sensors import checks
from airshed.sensors.like_hours import LikeHours, over_like_hours
from airshed.sensors.privacy import blurred, with_public_names
from airshed.sensors.readings import Readings, period_means, step_of
from airshed.sensors.reference import Reference, reference_factor
from airshed.sensors.settings import SensorOptions
from airshed.weather.hourly import HOUR
from airshed.weather.settings import Episodes


@dataclass(frozen=True)
class Measured:
    """What the sensors say, ready to be published.

    Attributes:
        sensors: points with `name`, `measured_ug_m3`, `hours` from a series, and a `flag` that
            says why a sensor has no mean.
        period: the compared hours in words, or None if only means were given.
        weather_hours: those hours as a mask of the weather's, if the weather covers them.
        factor: what the readings were multiplied by to match a reference monitor.
        in_season: whether the compared hours are in the episode months. Undated means are.
        uncertainty_percent: by name, what the study states for some sensors.
    """

    pollutant: str
    sensors: gpd.GeoDataFrame
    period: str | None = None
    weather_hours: np.ndarray | None = None
    factor: float = 1.0
    blur_m: float | None = None
    in_season: bool = True
    uncertainty_percent: dict[str, float] = field(default_factory=dict)


def measure(
    readings: Readings,
    options: SensorOptions,
    episodes: Episodes,
    weather: pd.DataFrame | None = None,
    station: shapely.Point | None = None,
) -> Measured:
    """Check the sensors, compare them over like hours, and scale them to any reference.

    `weather` is an hourly record with its episodes marked. If it has measurements of the same
    pollutant, and a sensor stands beside its `station`, that serves as the reference.
    """
    readings = with_public_names(readings, options)
    _check_names(options, readings.places.index)
    checks.tell_of_places(readings)
    points, step = readings.places.geometry, step_of(readings.series)
    if readings.series:
        zone = (
            next(iter(readings.series.values())).values if weather is None else weather
        ).index.tz
        values = _periods(readings, options, step, zone)
    else:
        means = readings.places["measured_ug_m3"]
        values = means.mask(means < 0).to_frame().T

    reference, column = None, f"{readings.pollutant}_ug_m3"
    if name := options.reference:
        if points[name] is None:
            raise InputError(f"'{name}' has no position.", "Give one.", place="[sensors] reference")
        reference = Reference(name, points[name], values.pop(name), named_by_user=True)
    elif readings.series and station and weather is not None and column in weather:
        monitor = period_means(weather[column], HOUR, step, weather.index.tz)
        reference = Reference("the weather station's monitor", station, monitor, False)

    flags = _first_flags(readings, values, options)
    if readings.series:
        values = _without_faults(values, step, flags, options.keep)
        like = over_like_hours(values.loc[:, flags == ""], step, weather, episodes)
        means = like.table["measured_ug_m3"]
    faults = checks.level_faults(means.reindex(flags.index[flags == ""]))
    flags.update(faults.drop(options.keep, errors="ignore"))
    values = values.loc[:, flags == ""]

    factor = reference_factor(reference, values, points) if reference else 1.0
    if readings.series:
        like = over_like_hours(values, step, weather, episodes)
        if weather is not None and step == HOUR:
            checks.tell_of_clock(values, weather["episode"])
    else:
        in_season = _dated_in_season(readings.places, episodes)
        like = LikeHours(values.mean().to_frame("measured_ug_m3"), in_season)
    table = like.table.reindex(flags.index)
    table["measured_ug_m3"] *= factor
    flags[(flags == "") & table["measured_ug_m3"].isna()] = "too few hours"
    checks.tell_of_faults(flags)
    _check_any_left(flags)
    points = blurred(points, options.blur_m) if options.blur_m else points
    sensors = gpd.GeoDataFrame(table.assign(flag=flags), geometry=points[flags.index])
    sensors = sensors.rename_axis("name").reset_index()
    return Measured(
        readings.pollutant,
        sensors,
        period=like.period,
        weather_hours=like.weather_hours,
        factor=factor,
        blur_m=options.blur_m,
        in_season=like.in_season,
        uncertainty_percent=options.uncertainty_percent,
    )


def _first_flags(readings: Readings, values: pd.DataFrame, options: SensorOptions) -> pd.Series:
    """Why each sensor cannot be used, or "", before it is compared with the others."""
    flags = pd.Series("", values.columns)
    judged = flags.index.difference(options.keep)
    for name in judged.intersection(list(readings.series)):
        flags[name] = checks.series_fault(readings.series[name])
    if "indoors" in readings.places:
        flags[judged[readings.places["indoors"][judged].notna()]] = "indoors"
    flags[values.count() == 0] = "no readings"
    flags[readings.places.geometry[flags.index].isna()] = "no position"
    flags[flags.index.isin(options.leave_out)] = "left out by the study"
    return flags


def _dated_in_season(places: pd.DataFrame, episodes: Episodes) -> bool:
    """Means are taken to be from the episode months, unless all their dates say otherwise."""
    periods = list(places["period"].dropna()) if "period" in places else []
    written = " ".join(periods)
    days = pd.to_datetime(re.findall(r"\d{4}-\d\d-\d\d", written), errors="coerce")
    span = days.dropna().sort_values()
    if written.strip() and span.empty:
        notes.warn(
            "sensors",
            f"No date could be read in the sensors' periods, such as '{max(periods)}', so "
            "the means were taken to be from the episode months.",
            advice="Give the first and last days in columns of their own.",
            code="period_unread",
        )
    return span.empty or bool(pd.date_range(span[0], span[-1]).month.isin(episodes.months).any())


def _periods(
    readings: Readings, options: SensorOptions, step: pd.Timedelta, zone: tzinfo
) -> pd.DataFrame:
    """µg/m³ with a row for each hour or day of the survey, and a column for each sensor."""
    columns = {
        name: period_means(checks.possible_values(name, each.values), each.interval, step, zone)
        for name, each in readings.series.items()
    }
    periods = pd.DataFrame(columns).reindex(columns=readings.places.index).sort_index()
    first, last = (day and day.isoformat() for day in (options.first_day, options.last_day))
    chosen = periods.loc[first:last]
    if chosen.empty and not periods.empty:
        raise InputError(
            f"No reading is from those days. They run from {periods.index[0]:%Y-%m-%d} to "
            f"{periods.index[-1]:%Y-%m-%d}.",
            "Change first_day and last_day.",
            place="[sensors]",
            code="no_readings_in_days",
        )
    return chosen


def _without_faults(
    periods: pd.DataFrame, step: pd.Timedelta, flags: pd.Series, keep: list[str]
) -> pd.DataFrame:
    """Blank the faulty hours, and add to `flags` the sensors that are faulty throughout."""
    sound = periods.loc[:, flags == ""]
    judged = ~sound.columns.isin(keep)
    stuck, spikes = checks.stuck_periods(sound, step) & judged, checks.spikes(sound) & judged
    for name in sound.columns[stuck.sum() > 0.9 * sound.count()]:
        flags[name] = "dead" if sound[name].median() <= 0 else "stuck"
    flags[sound.columns[spikes.sum() > 0.1 * sound.count()]] = "wild"
    sound = sound.mask(stuck | spikes).loc[:, flags == ""]
    flags[checks.out_of_step(sound).difference(keep)] = "out of step"
    checks.tell_of_masked(stuck.loc[:, flags == ""], step, "stuck or dead")
    checks.tell_of_masked(spikes.loc[:, flags == ""], step, "wild")
    return sound.reindex(columns=periods.columns)


def _check_names(options: SensorOptions, names: pd.Index) -> None:
    reference = [options.reference] if options.reference else []
    given = {"leave_out": options.leave_out, "keep": options.keep, "reference": reference}
    given["uncertainty_percent"] = list(options.uncertainty_percent)
    for key, listing in given.items():
        for name in listing:
            if name not in names:
                cause = f"No sensor in or near the areas is called '{name}'."
                raise InputError(
                    cause, suggest(name, names), place=f"[sensors] {key}", code="unknown_sensor"
                )
    if options.leave_out:
        notes.left_out("sensors", f"As the study asks: {', '.join(options.leave_out)}.")


def _check_any_left(flags: pd.Series) -> None:
    if not (flags == "").any():
        faults = ", ".join(f"{flag}: {count}" for flag, count in flags.value_counts().items())
        raise InputError(
            f"No sensor can be used ({faults or 'there is only the reference'}).",
            "Check that the readings have the same names as the positions, and overlap in time.",
            place="[sensors]",
            code="no_sound_sensor",
        )
