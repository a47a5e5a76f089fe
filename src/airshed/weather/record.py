"""Putting the files together: one clock, one place, and one value for each hour."""

from collections import defaultdict
from dataclasses import replace
from datetime import UTC, timedelta, timezone

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.weather import file_checks, quality
from airshed.weather.hourly import (
    DIRECTION,
    EASTWARD,
    ESSENTIAL,
    NORTHWARD,
    QUANTITIES,
    SPEED,
    time_span,
)
from airshed.weather.settings import RecordSettings
from airshed.weather.sources import Channel, Source
from airshed.weather.zones import NZDT, NZST, in_new_zealand, standard_time, suits, zone_named


def hourly_record(sources: list[Source], settings: RecordSettings, zone: timezone) -> pd.DataFrame:
    """One screened row for each hour of `zone`, from all the sources."""
    found: dict[str, list[Channel]] = defaultdict(list)
    for source in sources:
        file_checks.check_source(source)
        for channel in source.channels:
            found[channel.quantity].append(channel)
    _add_wind_from_components(found)
    found = {name: _within_days(found[name], settings, zone) for name in QUANTITIES}
    found = {
        name: _best_first(channels, zone)
        for name, channels in found.items()
        if any(name == DIRECTION or channel.values.count() for channel in channels)
    }
    file_checks.check_complete(sources, [name for name in ESSENTIAL if name not in found])
    file_checks.check_agreement(found, zone)
    readings = {
        name: pd.concat(channel.values for channel in channels).sort_index()
        for name, channels in found.items()
    }
    hours = quality.screened_hours(
        readings, zone, keep_stuck=settings.keep_stuck, calm_below_ms=settings.calm_below_ms
    )
    file_checks.check_usable(hours, sources)
    return hours


def wind_station(sources: list[Source]) -> tuple[str | None, float | None, float | None]:
    """The name, latitude and longitude that the files give for where the wind was measured.

    Failing a position there, another file's will do for sunrise and sunset.
    """
    wind = [each for each in sources if {SPEED, EASTWARD} & {c.quantity for c in each.channels}]
    name = min((each.station for each in wind if each.station), default=None)
    places = sorted(filter(None, (each.lat_lon for each in wind)))
    places += sorted(filter(None, (each.lat_lon for each in sources)))
    latitude, longitude = places[0] if places else (None, None)
    return name, latitude, longitude


def town_time(sources: list[Source], settings: RecordSettings, longitude: float | None) -> timezone:
    """The town's own time. UTC and NZDT are ways to stamp a file, not any town's time here."""
    year = max(channel.values.index.max().year for source in sources for channel in source.channels)
    if settings.standard_time and (zone := zone_named(settings.standard_time)):
        return standard_time(zone, year)
    if settings.timezone and (zone := zone_named(settings.timezone)) and zone not in (UTC, NZDT):
        stated = standard_time(zone, year)
        if longitude is None or suits(stated, longitude):
            return stated
    own = [standard_time(source.zone, year) for source in sources]
    if longitude is None and (foreign := [zone for zone in own if zone not in (UTC, NZST, NZDT)]):
        notes.warn(
            "weather",
            f"The weather is stamped in {foreign[0]}, but hours are given in NZST. For a town "
            "outside New Zealand, set timezone under [weather].",
        )
    if longitude is None or in_new_zealand(longitude):
        return NZST
    by_sun = timezone(timedelta(hours=round(longitude / 15)))
    chosen = next((zone for zone in own if suits(zone, longitude)), by_sun)
    notes.assumed(
        "weather",
        f"Longitude {longitude:.0f} is far from New Zealand, so hours are given in {chosen}. To "
        "change that, set standard_time under [weather].",
    )
    return chosen


def wind_from_components(u_ms: pd.Series, v_ms: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Speed in m/s and the bearing that it blows from, given its flow to the east and north."""
    return np.hypot(u_ms, v_ms), np.degrees(np.arctan2(-u_ms, -v_ms)) % 360


def _add_wind_from_components(found: dict[str, list[Channel]]) -> None:
    """The two components may come in separate files."""
    if found[EASTWARD] and found[NORTHWARD]:
        east_ms, north_ms = (
            pd.concat(channel.values for channel in found[part]).groupby(level=0).mean()
            for part in (EASTWARD, NORTHWARD)
        )
        speed_ms, from_deg = wind_from_components(east_ms, north_ms)
        for name, values in ((SPEED, speed_ms), (DIRECTION, from_deg)):
            found[name].append(replace(found[EASTWARD][0], quantity=name, values=values))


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
                )
        if len(values):
            kept.append(replace(channel, values=values))
    return kept
