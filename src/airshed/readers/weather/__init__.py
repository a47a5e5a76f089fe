"""Weather records as their publishers give them, put together as one hourly series."""

from collections import defaultdict
from datetime import timezone
from pathlib import Path

from airshed import notes
from airshed.errors import InputError, blaming, gathering, raise_all
from airshed.readers.weather.files import read_sources
from airshed.readers.weather.headings import COLUMN_KEYS
from airshed.readers.weather.refusals import NoWeatherError, OtherRecordError
from airshed.settings import Limits
from airshed.study.weather import WeatherSection
from airshed.weather.file_checks import what_was_found
from airshed.weather.hourly import HOUR, PM10, PM25, WeatherRecord, time_span
from airshed.weather.record import hourly_record, town_time, wind_station
from airshed.weather.sources import Source, Standing
from airshed.weather.zones import zone_label

__all__ = ["read_weather", "weather_headings"]


def read_weather(
    section: WeatherSection, limits: Limits | None = None, town_longitude: float | None = None
) -> WeatherRecord:
    """Read the section's files, which may overlap and come in any order and layout.

    `town_longitude` settles the town's standard time, where the section does not.
    """
    if not section.files:
        raise InputError("[weather] has no record to read.", "List its files in 'files'.")
    errors: list[InputError] = []
    files: dict[Path, list[Source]] = {}
    for path in dict.fromkeys(section.files):
        with gathering(errors):
            files[path] = read_sources(path, section, limits or Limits())
    if not files or not all(isinstance(error, OtherRecordError) for error in errors):
        raise_all(errors)
    sources = [source for found in files.values() for source in found]
    name, latitude, longitude = wind_station(sources)
    latitude = latitude if section.latitude is None else section.latitude
    longitude = longitude if section.longitude is None else section.longitude
    zone = town_time(sources, section, town_longitude if longitude is None else longitude)
    for path, found in files.items():
        _describe(path, found, zone)
    faults: list[InputError] = []
    with gathering(faults), blaming(next(iter(files)) if len(files) == 1 else None):
        _check_mapping(sources, section)
        hours = hourly_record(sources, section, zone)
    raise_all(faults and errors + faults)
    for error in errors:  # the other files were enough
        assert error.file is not None
        notes.warn("weather", f"{error.file.name} was not used. {error.cause} {error.remedy}")
        notes.understood(error.file, "weather", layout="not used")
    return WeatherRecord(hours, latitude, longitude, section.station_name or name)


def weather_headings(path: Path) -> dict[str, str] | None:
    """The heading of each quantity in a file, or None if it holds no wind or temperature.

    A record that needs a setting before it will read is still a record, with no headings yet. A
    weather publisher's file that is of no use is an error, which says why.
    """
    with notes.collecting():
        try:
            sources = read_sources(path, WeatherSection(files=[path]), Limits())
        except NoWeatherError as error:
            if error.is_from_a_publisher:
                raise
            return None
        except InputError as error:
            return {} if "[weather" in error.remedy else None
    headings = {channel.quantity: channel.name for each in sources for channel in each.channels}
    return headings if headings.keys() - {PM10, PM25} else None


def _check_mapping(sources: list[Source], section: WeatherSection) -> None:
    """Refuse a name under [weather.columns] that no file has."""
    used = {c.quantity for each in sources for c in each.channels if c.standing == Standing.NAMED}
    for quantity, key in COLUMN_KEYS.items():
        if (name := getattr(section.columns, key)) and quantity not in used:
            raise InputError(
                f"[weather.columns] names '{name}' as {key}, but no weather file has that heading.",
                f"Check its spelling. As it is, {what_was_found(sources)}.",
            )


def _describe(path: Path, sources: list[Source], zone: timezone) -> None:
    facts: dict[str, dict[str, None]] = defaultdict(dict)
    for source in sources:
        for key, text in source.facts.items():
            facts[key][text] = None
    spans = [channel.values.index for source in sources for channel in source.channels]
    times = spans[0].append(spans[1:]).tz_convert(zone).floor("h")
    period = f"{time_span(times.min(), times.max() + HOUR)} {zone_label(zone)}"
    notes.understood(path, "weather", **{k: "; ".join(v) for k, v in facts.items()}, period=period)
