"""Whether the series from each file, and from all together, make a record that can be trusted."""

from datetime import timezone
from itertools import combinations

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.weather.checks import WINDY_MS, warn_of_wrong_zone
from airshed.weather.hourly import (
    DIRECTION,
    ESSENTIAL,
    HOUR,
    PM10,
    PM25,
    QUANTITIES,
    SPEED,
    TEMPERATURE,
    hourly_means,
    interval_in_words,
    time_span,
    usual_interval,
)
from airshed.weather.sources import Channel, Source

_AGREEMENT = {SPEED: 0.3, DIRECTION: 15.0, TEMPERATURE: 0.6, PM10: 1.0, PM25: 1.0}  # > rounding


def check_source(source: Source) -> None:
    """Check the spacing of each series of wind and temperature."""
    for channel in source.channels:
        if channel.quantity not in (PM10, PM25):
            check_repeats(channel.values.tz_convert(source.zone), channel.file_name, "weather")
            _warn_of_sparse_readings(channel)


def check_complete(sources: list[Source], absent: list[str]) -> None:
    """Refuse a record that lacks the `absent` quantities."""
    if absent:
        names = " and no ".join(QUANTITIES[quantity] for quantity in absent)
        key = QUANTITIES[absent[0]].replace(" ", "_")
        raise InputError(
            f"The weather record has no {names}: {what_was_found(sources)}. Gusts, extremes, and "
            "grass or soil temperatures are never used.",
            "Add the file that has it to 'files', or name its column under [weather.columns], as "
            f"in {key} = \"...\". If there is none, use a 'stated' wind.",
        )


def check_agreement(found: dict[str, list[Channel]], zone: timezone) -> None:
    """Each file should agree with the sun, and with any other file that it overlaps."""
    for channels in found.values():
        for one, other in combinations(sorted(channels, key=lambda each: each.file_name), 2):
            _warn_of_disagreement(one, other, zone)
    with_temperature = {channel.file_name for channel in found[TEMPERATURE]}
    wind_alone = [channel for channel in found[SPEED] if channel.file_name not in with_temperature]
    for channel in found[TEMPERATURE] + wind_alone:
        hours = hourly_means({channel.quantity: channel.values}, zone)
        warn_of_wrong_zone(hours, channel.file_name)


def check_usable(hours: pd.DataFrame, sources: list[Source]) -> None:
    """Refuse hours that cannot show a cold, calm night."""
    for name in (SPEED, TEMPERATURE):
        if not hours[name].count():
            raise InputError(
                f"Every {QUANTITIES[name]} reading is impossible.",
                "Check its unit, and name the right column under [weather.columns].",
            )
    wind, temperature = (hours[name].dropna().index for name in (SPEED, TEMPERATURE))
    if wind.intersection(temperature).empty:
        raise InputError(
            f"No hour has both wind ({time_span(wind[0], wind[-1])}) and temperature "
            f"({time_span(temperature[0], temperature[-1])}).",
            "Download the same period for both.",
        )
    if (hours[SPEED] >= WINDY_MS).any() and not hours[DIRECTION].count():
        check_complete(sources, [DIRECTION])


def what_was_found(sources: list[Source]) -> str:
    """What each file gave, for a message about what none of them gave."""
    names: dict[str, list[str]] = {}
    for channel in (channel for source in sources for channel in source.channels):
        given = [f"'{channel.name}'"] if channel.values.count() else []
        names.setdefault(channel.file_name, []).extend(given)
    return "; ".join(
        f"{file} gives {listed(each) or 'no readings'}" for file, each in names.items()
    )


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


def _warn_of_sparse_readings(channel: Channel) -> None:
    interval = usual_interval(channel.values.index)
    if interval > 1.5 * HOUR and channel.quantity in ESSENTIAL:
        notes.warn(
            "weather",
            f"Readings in {channel.file_name} are {interval_in_words(interval)} apart. Each "
            "stands for one hour, and the hours between count as missing.",
        )


def _warn_of_disagreement(one: Channel, other: Channel, zone: timezone) -> None:
    """Overlapping files should say the same. If not, one has another station, zone or unit."""
    first, second, quantity = one.values, other.values, one.quantity
    if first.index.max() < second.index.min() or second.index.max() < first.index.min():
        return
    pair = [values[~values.index.duplicated()] for values in (first, second)]
    tolerated = 0.0
    if pair[0].index.intersection(pair[1].index).empty:  # their intervals differ
        pair = [hourly_means({quantity: values}, zone)[quantity] for values in pair]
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
        )
