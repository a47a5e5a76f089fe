"""Weather records as their publishers give them, put together as one hourly series."""

import re
from collections import defaultdict
from datetime import timezone
from functools import partial
from pathlib import Path

from airshed import notes
from airshed.errors import InputError, blaming, counted, gathering, quoted, raise_all
from airshed.glossary import fold
from airshed.readers.series import columns, pass_over, publishers, quantities_in, read_tables
from airshed.readers.series.headings import PARTICLES, choose, named_in, recognise
from airshed.readers.series.publishers import OtherRecordError, Publisher
from airshed.readers.series.times import read_times
from airshed.readers.series.times.columns import no_times, time_headings
from airshed.readers.series.values import filled, read_values, with_calms
from airshed.readers.tables import NotHereError, Table
from airshed.study.weather import WeatherSection
from airshed.weather import hourly
from airshed.weather.hourly import (
    COLUMN_KEYS,
    DIRECTION,
    ESSENTIAL,
    HOUR,
    QUANTITIES,
    SPEED,
    WeatherRecord,
)
from airshed.weather.record import (
    Channel,
    Standing,
    hourly_record,
    town_time,
    what_was_found,
    wind_station,
)
from airshed.weather.zones import zone_label

Source = tuple[list[Channel], dict[str, str]]  # one table's series, and how it was understood

_HOURLY = "Download the hourly record instead."


def read_weather(section: WeatherSection, town_longitude: float | None = None) -> WeatherRecord:
    """Read the section's files, which may overlap and come in any order and layout.

    `town_longitude` settles the town's standard time, where the section does not.
    """
    errors: list[InputError] = []
    files: dict[Path, list[Source]] = {}
    for path in dict.fromkeys(section.files):
        with gathering(errors):
            files[path] = _read_sources(path, section)
    if not files or not all(isinstance(error, OtherRecordError) for error in errors):
        raise_all(errors)
    channels = [each for sources in files.values() for its, _ in sources for each in its]
    name, latitude, longitude = wind_station(channels)
    latitude = latitude if section.latitude is None else section.latitude
    longitude = longitude if section.longitude is None else section.longitude
    zone = town_time(channels, section, town_longitude if longitude is None else longitude)
    for path, found in files.items():
        _describe(path, found, zone)
    faults: list[InputError] = []
    with gathering(faults), blaming(next(iter(files)) if len(files) == 1 else None):
        _check_mapping(channels, section)
        hours = hourly_record(channels, section, zone)
    raise_all(faults and errors + faults)
    pass_over(errors, "weather")
    return WeatherRecord(hours, latitude, longitude, section.station_name or name)


def weather_headings(path: Path) -> dict[str, str] | None:
    """The heading of each quantity in a file, or None if it holds no wind or temperature.

    A record that needs a setting before it will read is still a record, with no headings yet. A
    weather publisher's file that is of no use is an error, which says why.
    """
    with notes.collecting():
        try:
            sources = _read_sources(path, WeatherSection(files=[path]))
        except NotHereError as error:
            if error.is_from_a_publisher:
                raise
            return None
        except InputError:
            return {} if quantities_in(path) - {*PARTICLES} else None
    headings = {channel.quantity: channel.name for its, _ in sources for channel in its}
    return headings if headings.keys() - {*PARTICLES} else None


def _check_mapping(channels: list[Channel], section: WeatherSection) -> None:
    """Refuse a name under [weather.columns] that no file has."""
    used = {each.quantity for each in channels if each.standing == Standing.NAMED}
    for quantity, key in COLUMN_KEYS.items():
        if (name := getattr(section.columns, key)) and quantity not in used:
            raise InputError(
                f"[weather.columns] names '{name}' as {key}, but no weather file has that heading.",
                f"Check its spelling. As it is, {what_was_found(channels)}.",
                code="named_column_absent",
            )


def _describe(path: Path, sources: list[Source], zone: timezone) -> None:
    facts: dict[str, dict[str, None]] = defaultdict(dict)
    for _, its in sources:
        for key, text in its.items():
            facts[key][text] = None
    spans = [channel.values.index for its, _ in sources for channel in its]
    times = spans[0].append(spans[1:]).tz_convert(zone).floor("h")
    period = f"{hourly.time_span(times.min(), times.max() + HOUR)} {zone_label(zone)}"
    notes.understood(path, "weather", **{k: "; ".join(v) for k, v in facts.items()}, period=period)


def _read_sources(path: Path, section: WeatherSection) -> list[Source]:
    return read_tables(path, section, "weather", partial(_source, section))


def _source(section: WeatherSection, table: Table, publisher: Publisher) -> Source:
    """The weather in a table, by what it says of itself and then by its publisher's habits."""
    named = section.columns.time
    if len(section.files) > 1 or publisher in (publishers.HILLTOP, publishers.NETCDF):
        named = named if all(map(table.find, named)) else []
    if not (time := time_headings(table, named, section.stamp)):
        raise _undated(table)
    table, station = _one_station(_without_daily_rows(table), section)
    offers, series = columns.offers_in(table, publisher, section.columns)
    times = read_times(table, time, section, publisher, series)
    chosen = _chosen(table, offers, section)
    given = {SPEED: section.wind_speed_unit, hourly.TEMPERATURE: section.temperature_unit}
    read, units = {}, {}
    for key, name in chosen.items():
        read[key], units[key] = read_values(
            table, offers[name], key, publisher, times, given.get(key)
        )
    if SPEED in read and DIRECTION in read:
        written = offers[chosen[DIRECTION]].text
        read[SPEED], read[DIRECTION] = with_calms(read[SPEED], read[DIRECTION], written, publisher)
    channels, lat_lon = [], columns.degrees_in(table)
    for quantity, name in chosen.items():
        values = read[quantity]
        stamps = times.of(values.index)
        if hourly.usual_interval(stamps) > 12 * HOUR and stamps.hour.nunique() <= 2:
            table.note(notes.left_out, f"the daily '{name}' went unused.")
            continue
        standing = Standing.USUAL
        if named_in({name: offers[name].parts}, quantity, section.columns):
            standing = Standing.NAMED
        elif publisher.spot_readings and re.search(publisher.spot_readings, name.lower()):
            standing = Standing.SPOT
        timed = values.set_axis(hourly.within_period(stamps, times.stamp))
        channels.append(
            Channel(quantity, table.path.name, name, timed, standing, times.zone, station, lat_lon)
        )
    if not channels:
        raise OtherRecordError(
            "The readings are a day or more apart, or their times of day were not found.",
            "Download the hourly record or, if the times are in a column of their own, name both "
            'columns under [weather.columns], as in time = ["Date", "Clock"].',
            code="not_hourly",
        )
    labels = [(QUANTITIES.get(each.quantity, each.quantity), each) for each in channels]
    intervals = {hourly.usual_interval(each.values.index) for each in channels}
    facts = {
        "layout": publisher.name or ("plain table" if series is None else "long table"),
        **table.sheet.facts,
        "station": station,
        "position": lat_lon and "{:.4f}, {:.4f}".format(*lat_lon),
        "columns": "; ".join(f"{label} from '{each.name}'" for label, each in labels),
        "units": "; ".join(f"{label} in {units[each.quantity]}" for label, each in labels),
        "interval": "; ".join(sorted(set(map(hourly.interval_in_words, intervals)))),
        **times.facts,
    }
    return channels, {key: text for key, text in facts.items() if text}


def _one_station(table: Table, section: WeatherSection) -> tuple[Table, str | None]:
    """The rows of the station that is wanted, and its name. A table of one needs no setting."""
    named = section.columns.station and table.find(section.columns.station)
    headings = [named] if named else table.like(columns.HEADED["station"])
    # A station may be given by its name in one column or by its number in another.
    if not (heading := columns.station_column(table, headings, set(map(fold, section.station)))):
        return table, None
    text = table.text(heading)
    present = {fold(name): name for name in text.unique() if name}
    chosen = columns.choose_stations(list(present.values()), section.station)
    if len(chosen) < len(present):
        spellings = [name for name in text.unique() if present.get(fold(name)) in chosen]
        table = table.only(columns.filled_down(text).isin(spellings))
    names = (table.text(heading).iloc[0] for heading in headings)
    return table, min(names, key=lambda name: not name or bool(re.search(r"\d", name))) or None


def _undated(table: Table) -> NotHereError:
    """A table with no times may be passed over, unless it may be part of the hourly record."""
    if table.find("year", "month") and not table.find("day", "hour"):
        return OtherRecordError("The readings are monthly or yearly.", _HOURLY, code="not_hourly")
    may_be_weather = table.find("value") or any(recognise(*each) for each in table.parts.values())
    return no_times(table, NotHereError if may_be_weather else OtherRecordError)


def _without_daily_rows(table: Table) -> Table:
    """NIWA marks each row as daily or hourly, and one file can have both."""
    frequency = table.find("Frequency [D/H]", "Freq", "Frequency")
    if frequency is None or not (daily := table.text(frequency).str.upper() == "D").any():
        return table
    if daily.all():
        raise OtherRecordError("The readings are daily.", _HOURLY, code="not_hourly")
    table.note(notes.left_out, f"{counted(daily.sum(), 'daily row')} went unused.")
    return table.only(~daily)


def _chosen(
    table: Table, offers: dict[str, columns.Offer], section: WeatherSection
) -> dict[str, str]:
    title = columns.title_of(table) + " soil" * bool(table.like("depth([cm]?m)?"))
    parts = {name: offer.parts for name, offer in offers.items()}
    if chosen := choose(parts, title, table.path.name, section, partial(filled, offers)):
        return chosen
    names = [name for name in parts if name not in ("Agent number", "Latitude", "Longitude")]
    cause = f"No mean wind or air temperature was found among {quoted(names, 12)}."
    if any(recognise(*texts) in ESSENTIAL for texts in parts.values()):
        cause = "Its name, title or columns suggest gusts, or the temperature of ground or water."
    raise OtherRecordError(
        cause,
        "If it does have mean wind or air temperature, name the columns under [weather.columns], "
        'as in wind_speed = "...".',
        code="other_record",
    )
