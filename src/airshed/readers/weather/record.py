"""Putting the files together: one clock, one place, and one value for each hour."""

from collections import defaultdict
from datetime import UTC, timedelta, timezone
from pathlib import Path

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted
from airshed.readers.weather import checks
from airshed.readers.weather.headings import EASTWARD, NORTHWARD
from airshed.readers.weather.source import Files, Source, time_span
from airshed.study.weather import WeatherSection
from airshed.weather import quality
from airshed.weather.hourly import (
    DIRECTION,
    ESSENTIAL,
    HOUR,
    QUANTITIES,
    SPEED,
    TEMPERATURE,
    Stamp,
    WeatherRecord,
    hourly_means,
    usual_interval,
    within_period,
)
from airshed.weather.zones import NZDT, NZST, standard_time, suits, zone_label, zone_named

Series = dict[str, list[tuple[Path, pd.Series]]]  # for each quantity, its readings in each file


def assemble(files: Files, section: WeatherSection, town_longitude: float | None) -> WeatherRecord:
    """One screened hourly record from all the sources, and a note of how each file was read."""
    sources = [source for found in files.values() for source in found]
    latitude, longitude = _lat_lon(sources, section)
    zone = _town_time(sources, section, town_longitude if longitude is None else longitude)
    series: Series = defaultdict(list)
    for path, found in files.items():
        for source in found:
            for channel in source.channels:
                times = within_period(channel.values.index, _stamp(source, section))
                series[channel.quantity].append((path, channel.values.set_axis(times)))
        _describe(path, found, section, zone)
    checks.check_mapping(files, section)
    _add_wind_from_components(series)
    if section.first_day or section.last_day:
        series = _within_days(series, section, zone)
    readings = {
        quantity: pd.concat(values for _, values in series[quantity]).sort_index()
        for quantity in QUANTITIES
        if any(quantity == DIRECTION or values.count() for _, values in series[quantity])
    }
    checks.check_complete(files, [quantity for quantity in ESSENTIAL if quantity not in readings])
    for quantity in readings:
        checks.warn_of_disagreement(quantity, series[quantity], zone)
    for path, values in series[TEMPERATURE]:
        checks.warn_of_wrong_zone(path, hourly_means({TEMPERATURE: values}, zone))
    hours = quality.screened_hours(readings, zone, keep_stuck=section.keep_stuck)
    checks.check_usable(hours, files)
    return WeatherRecord(hours, latitude, longitude)


def _add_wind_from_components(series: Series) -> None:
    """The components, which may come in separate files, say where the wind blows to."""
    if series[EASTWARD] and series[NORTHWARD]:
        east_ms, north_ms = (
            pd.concat(values for _, values in series[part]).groupby(level=0).mean()
            for part in (EASTWARD, NORTHWARD)
        )
        path = series[EASTWARD][0][0]
        series[SPEED].append((path, np.hypot(east_ms, north_ms)))
        series[DIRECTION].append((path, np.degrees(np.arctan2(-east_ms, -north_ms)) % 360))


def _within_days(series: Series, section: WeatherSection, zone: timezone) -> Series:
    """NIWA gives a station's whole record, of which only some years may be wanted."""
    first, last = (day and day.isoformat() for day in (section.first_day, section.last_day))
    kept: Series = defaultdict(list)
    for quantity, files in series.items():
        for path, values in files:
            if len(part := values.tz_convert(zone).sort_index().loc[first:last]):
                kept[quantity].append((path, part.tz_convert(UTC)))
        if quantity in ESSENTIAL and files and not kept[quantity]:
            times = pd.concat(values for _, values in files).index.tz_convert(zone).floor("h")
            raise InputError(
                f"There is no {QUANTITIES[quantity]} between first_day and last_day. Its record "
                f"runs from {time_span(times.min(), times.max())}.",
                "Change or remove those settings under [weather].",
            )
    notes.left_out(
        "weather",
        "Only the weather"
        + (f" from {first}" if first else "")
        + (f" up to {last}" if last else "")
        + " was used.",
    )
    return kept


def _stamp(source: Source, section: WeatherSection) -> Stamp:
    return section.stamp if "stamp" in section.model_fields_set else source.stamp or section.stamp


def _lat_lon(sources: list[Source], section: WeatherSection) -> tuple[float | None, float | None]:
    """The study's word, else the position of the station that measured the wind."""
    known = sorted(
        (
            all(channel.quantity not in (SPEED, EASTWARD) for channel in source.channels),
            source.lat_lon,
        )
        for source in sources
        if source.lat_lon
    )
    latitude, longitude = known[0][1] if known else (None, None)
    return (
        latitude if section.latitude is None else section.latitude,
        longitude if section.longitude is None else section.longitude,
    )


def _town_time(sources: list[Source], section: WeatherSection, longitude: float | None) -> timezone:
    """The town's own time. UTC and NZDT are ways to stamp a file, not any town's time here."""
    year = max(channel.values.index.max().year for source in sources for channel in source.channels)
    if section.standard_time and (zone := zone_named(section.standard_time)):
        return standard_time(zone, year)
    if section.timezone and (zone := zone_named(section.timezone)) and zone not in (UTC, NZDT):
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
    if longitude is None or suits(NZST, longitude):
        return NZST
    by_sun = timezone(timedelta(hours=round(longitude / 15)))
    chosen = next((zone for zone in own if suits(zone, longitude)), by_sun)
    notes.assumed(
        "weather",
        f"Longitude {longitude:.0f} is far from New Zealand, so hours are given in {chosen}. To "
        "change that, set standard_time under [weather].",
    )
    return chosen


def _describe(path: Path, sources: list[Source], section: WeatherSection, zone: timezone) -> None:
    facts: dict[str, list[str]] = defaultdict(list)
    spans = []
    for source in sources:
        stamp = _stamp(source, section)
        for key, text in {"layout": source.layout, **source.facts}.items():
            facts[key].append(text)
        for channel in source.channels:
            name = QUANTITIES.get(channel.quantity, channel.quantity)
            facts["columns"].append(f"{name} from '{channel.name}'")
            facts["units"].append(f"{name} in {channel.unit}")
            interval = usual_interval(channel.values.index)
            facts["interval"].append(_interval(interval))
            times = within_period(channel.values.index, stamp).tz_convert(zone)
            spans += [times.min().floor("h"), times.max().floor("h") + HOUR]
            if interval > 1.5 * HOUR and channel.quantity in ESSENTIAL:
                notes.warn(
                    "weather",
                    f"Readings in {path.name} are {_interval(interval)} apart. Each stands for "
                    "one hour, and the hours between count as missing.",
                )
        facts["zone"].append(f"{zone_label(source.zone)} ({source.zone_origin})")
        facts["stamps"].append(f"at the {stamp} of each period")
        if source.lat_lon:
            facts["position"].append("{:.4f}, {:.4f}".format(*source.lat_lon))
        if "stamp" not in section.model_fields_set and source.stamp is None:
            notes.assumed(
                "weather",
                f"Each time in {path.name} was taken to mark the end of its period. If it marks "
                'the start, set stamp = "start" under [weather].',
            )
        elif source.stamp not in (None, stamp):
            notes.warn(
                "weather",
                f"{path.name} shows that its times mark the {source.stamp} of each period, but "
                f'stamp = "{stamp}" was followed. If the file is right, remove that setting.',
            )
    facts["period"].append(f"{time_span(min(spans), max(spans))} {zone_label(zone)}")
    notes.understood(
        path, "weather", **{key: "; ".join(dict.fromkeys(texts)) for key, texts in facts.items()}
    )


def _interval(interval: pd.Timedelta) -> str:
    minutes = round(interval.total_seconds() / 60)
    return counted(minutes, "minute") if minutes % 60 else counted(minutes // 60, "hour")
