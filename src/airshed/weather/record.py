"""Putting the files together: one clock, one place, and one value for each hour."""

from dataclasses import dataclass, replace
from datetime import UTC, timedelta, timezone, tzinfo
from enum import IntEnum
from itertools import combinations

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.weather import checks, hourly, quality
from airshed.weather.hourly import (
    COLUMN_KEYS,
    DIRECTION,
    ESSENTIAL,
    QUANTITIES,
    SPEED,
    TEMPERATURE,
    time_span,
)
from airshed.weather.settings import RecordSettings
from airshed.weather.zones import NZDT, NZST, in_new_zealand, standard_time, suits, zone_named

# Files that differ by more than this have not merely rounded differently.
_AGREEMENT = {SPEED: 0.3, DIRECTION: 15.0, TEMPERATURE: 0.6, hourly.PM10: 1.0, hourly.PM25: 1.0}


class Standing(IntEnum):
    """Which of two series for the same hour is used. The lowest wins, and equals are averaged."""

    NAMED = 0  # in the study file
    USUAL = 1
    SPOT = 2  # a reading on the hour, from a publisher that also gives the hour's mean


@dataclass(frozen=True)
class Channel:
    """One quantity from one table of a file, in our units, indexed as `within_period` gives."""

    quantity: str
    file_name: str
    name: str  # as the file has it
    values: pd.Series
    standing: Standing
    zone: tzinfo  # of the file's stamps
    station: str | None
    lat_lon: tuple[float, float] | None


def hourly_record(given: list[Channel], settings: RecordSettings, zone: timezone) -> pd.DataFrame:
    """One screened row for each hour of `zone`, from all the files' channels."""
    for channel in given:
        _check_spacing(channel)
    channels, found = given + _wind_from_components(given), {}
    for name in QUANTITIES:
        its = _within_days([each for each in channels if each.quantity == name], settings, zone)
        if any(name == DIRECTION or channel.values.count() for channel in its):
            found[name] = _best_first(its, zone)
    if absent := [name for name in ESSENTIAL if name not in found]:
        raise _lacking(absent, given)
    _check_agreement(found, zone)
    readings = {name: pd.concat(each.values for each in found[name]).sort_index() for name in found}
    hours = quality.screened_hours(
        readings, zone, keep_stuck=settings.keep_stuck, calm_below_ms=settings.calm_below_ms
    )
    _check_usable(hours, given)
    return hours


def wind_station(channels: list[Channel]) -> tuple[str | None, float | None, float | None]:
    """The name, latitude and longitude that the files give for where the wind was measured.

    Failing a position there, another file's will do for sunrise and sunset.
    """
    wind = [each for each in channels if each.quantity in (SPEED, hourly.EASTWARD)]
    name = min((each.station for each in wind if each.station), default=None)
    places = sorted(filter(None, (each.lat_lon for each in wind)))
    places += sorted(filter(None, (each.lat_lon for each in channels)))
    latitude, longitude = places[0] if places else (None, None)
    return name, latitude, longitude


def town_time(
    channels: list[Channel], settings: RecordSettings, longitude: float | None
) -> timezone:
    """The town's own time. UTC and NZDT are ways to stamp a file, not any town's time here."""
    year = max(channel.values.index.max().year for channel in channels)
    if settings.standard_time and (zone := zone_named(settings.standard_time)):
        return standard_time(zone, year)
    if settings.timezone and (zone := zone_named(settings.timezone)) and zone not in (UTC, NZDT):
        stated = standard_time(zone, year)
        if longitude is None or suits(stated, longitude):
            return stated
    own = [standard_time(channel.zone, year) for channel in channels]
    if longitude is None and (foreign := [zone for zone in own if zone not in (UTC, NZST, NZDT)]):
        notes.warn(
            "weather",
            f"The weather is stamped in {foreign[0]}, but hours are given in NZST. For a town "
            "outside New Zealand, set timezone under [weather].",
            code="foreign_zone",
        )
    if longitude is None or in_new_zealand(longitude):
        return NZST
    by_sun = timezone(timedelta(hours=round(longitude / 15)))
    chosen = next((zone for zone in own if suits(zone, longitude)), by_sun)
    notes.assumed(
        "weather",
        f"Longitude {longitude:.0f} is far from New Zealand, so hours are given in {chosen}.",
        advice="To change that, set standard_time under [weather].",
    )
    return chosen


def what_was_found(channels: list[Channel]) -> str:
    """What each file gave, for a message about what none of them gave."""
    names: dict[str, list[str]] = {}
    for channel in channels:
        given = [f"'{channel.name}'"] if channel.values.count() else []
        names.setdefault(channel.file_name, []).extend(given)
    return "; ".join(
        f"{file} gives {listed(each) or 'no readings'}" for file, each in names.items()
    )


def speed_and_bearing(u_ms: pd.Series, v_ms: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Speed in m/s and the bearing that it blows from, given its flow to the east and north."""
    return np.hypot(u_ms, v_ms), np.degrees(np.arctan2(-u_ms, -v_ms)) % 360


def _wind_from_components(channels: list[Channel]) -> list[Channel]:
    """The two components may come in separate files."""
    east = [each for each in channels if each.quantity == hourly.EASTWARD]
    north = [each for each in channels if each.quantity == hourly.NORTHWARD]
    if not (east and north):
        return []
    flows = (pd.concat(c.values for c in part).groupby(level=0).mean() for part in (east, north))
    wind = zip((SPEED, DIRECTION), speed_and_bearing(*flows), strict=True)
    return [replace(east[0], quantity=name, values=values) for name, values in wind]


def _within_days(
    channels: list[Channel], settings: RecordSettings, zone: timezone
) -> list[Channel]:
    """NIWA gives a station's whole record, of which only some years may be wanted."""
    first, last = (day and day.isoformat() for day in (settings.first_day, settings.last_day))
    if not channels or not (first or last):
        return channels
    kept = [
        replace(channel, values=part.tz_convert(UTC))
        for channel in channels
        if len(part := channel.values.tz_convert(zone).sort_index().loc[first:last])
    ]
    if not kept and (quantity := channels[0].quantity) in ESSENTIAL:
        times = pd.concat(channel.values for channel in channels).index.tz_convert(zone).floor("h")
        raise InputError(
            f"There is no {QUANTITIES[quantity]} between first_day and last_day. Its record "
            f"runs from {time_span(times.min(), times.max())}.",
            "Change or remove those settings under [weather].",
            code="days_outside_record",
        )
    limits = [f"{word} {day}" for word, day in (("from", first), ("up to", last)) if day]
    notes.left_out("weather", f"Only the weather {' '.join(limits)} was used.")
    return kept


def _best_first(channels: list[Channel], zone: timezone) -> list[Channel]:
    """A series gives way, hour by hour, to any of a higher standing."""
    kept: list[Channel] = []
    for channel in sorted(channels, key=lambda channel: channel.standing):
        values = channel.values
        for better in (other for other in kept if other.standing < channel.standing):
            taken = better.values.dropna().index.tz_convert(zone).floor("h")
            if (shared := values.index.tz_convert(zone).floor("h").isin(taken)).any():
                values = values[~shared]
                notes.left_out(
                    "weather",
                    f"'{channel.name}' in {channel.file_name} went unused in the hours that have "
                    f"'{better.name}' from {better.file_name}.",
                    code="gave_way",
                )
        if len(values):
            kept.append(replace(channel, values=values))
    return kept


def _check_spacing(channel: Channel) -> None:
    """Wind and temperature should have one reading for each time, at least hourly."""
    if channel.quantity not in (hourly.PM10, hourly.PM25):
        hourly.check_repeats(channel.values.tz_convert(channel.zone), channel.file_name, "weather")
    interval = hourly.usual_interval(channel.values.index)
    if interval > 1.5 * hourly.HOUR and channel.quantity in ESSENTIAL:
        notes.warn(
            "weather",
            f"Readings in {channel.file_name} are {hourly.interval_in_words(interval)} apart. "
            "Each stands for one hour, and the hours between count as missing.",
            code="sparse_readings",
        )


def _lacking(absent: list[str], channels: list[Channel]) -> InputError:
    names = " and no ".join(QUANTITIES[quantity] for quantity in absent)
    key = COLUMN_KEYS[absent[0]]
    return InputError(
        f"The weather record has no {names}: {what_was_found(channels)}. Gusts, extremes, and "
        "grass or soil temperatures are never used.",
        "Add the file that has it to 'files', or name its column under [weather.columns], as "
        f"in {key} = \"...\". If there is none, use a 'stated' wind.",
        code="quantity_absent",
    )


def _check_usable(hours: pd.DataFrame, channels: list[Channel]) -> None:
    """Refuse hours that cannot show a cold, calm night."""
    for name in (SPEED, TEMPERATURE):
        if not hours[name].count():
            raise InputError(
                f"Every {QUANTITIES[name]} reading is impossible.",
                "Check its unit, and name the right column under [weather.columns].",
                code="impossible_readings",
            )
    wind, temperature = (hours[name].dropna().index for name in (SPEED, TEMPERATURE))
    if wind.intersection(temperature).empty:
        raise InputError(
            f"No hour has both wind ({time_span(wind[0], wind[-1])}) and temperature "
            f"({time_span(temperature[0], temperature[-1])}).",
            "Download the same period for both.",
            code="no_overlap",
        )
    if (hours[SPEED] >= checks.WINDY_MS).any() and not hours[DIRECTION].count():
        raise _lacking([DIRECTION], channels)


def _check_agreement(found: dict[str, list[Channel]], zone: timezone) -> None:
    """Each file should agree with the sun, and with any other file that it overlaps."""
    for channels in found.values():
        for one, other in combinations(sorted(channels, key=lambda each: each.file_name), 2):
            _warn_of_disagreement(one, other, zone)
    with_temperature = {channel.file_name for channel in found[TEMPERATURE]}
    wind_alone = [channel for channel in found[SPEED] if channel.file_name not in with_temperature]
    for channel in found[TEMPERATURE] + wind_alone:
        hours = hourly.hourly_means({channel.quantity: channel.values}, zone)
        checks.warn_of_wrong_zone(hours, channel.file_name)


def _warn_of_disagreement(one: Channel, other: Channel, zone: timezone) -> None:
    """Overlapping files should say the same. If not, one has another station, zone or unit."""
    first, second, quantity = one.values, other.values, one.quantity
    if first.index.max() < second.index.min() or second.index.max() < first.index.min():
        return
    pair = [values[~values.index.duplicated()] for values in (first, second)]
    tolerated = 0.0
    if pair[0].index.intersection(pair[1].index).empty:  # their intervals differ
        pair = [hourly.hourly_means({quantity: values}, zone)[quantity] for values in pair]
        tolerated = 0.25  # publishers have their own ways with part hours and directions
    difference = (pair[0] - pair[1]).dropna().abs()
    if quantity == DIRECTION:
        difference = np.minimum(difference, 360 - difference)
    count = (difference > _AGREEMENT[quantity]).sum()
    if count > tolerated * len(difference):
        names = dict.fromkeys([one.file_name, other.file_name])
        where = listed(names) if len(names) > 1 else f"Two parts of {one.file_name}"
        notes.warn(
            "weather",
            f"{where} disagree on the {QUANTITIES[quantity]} at {count:,} of the "
            f"{counted(len(difference), 'time')} that they share, and their mean was used. "
            "Check that they are from one station and in the zones shown.",
            code="files_disagree",
        )
