"""Weather records as their publishers give them, put together as one hourly series."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import timezone
from functools import partial
from pathlib import Path

from airshed import notes
from airshed.errors import InputError, blaming, gathering, raise_all
from airshed.readers.files import first_bytes, reading, unpack
from airshed.readers.tables import Table, named_sheet, open_sheets
from airshed.readers.tables.layout import NoTableError
from airshed.readers.weather import layouts, publishers
from airshed.readers.weather.headings import COLUMN_KEYS
from airshed.readers.weather.publishers import NoWeatherError, OtherRecordError, Publisher
from airshed.readers.weather.tabular import read_tabular
from airshed.readers.wording import quoted
from airshed.settings import Limits
from airshed.study.weather import WeatherSection
from airshed.weather.file_checks import what_was_found
from airshed.weather.hourly import HOUR, PM10, PM25, WeatherRecord, time_span
from airshed.weather.record import hourly_record, town_time, wind_station
from airshed.weather.sources import Source, Standing
from airshed.weather.zones import zone_label

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_LIKELY_HEADINGS = (
    *("date", "time", "hour", "observation time", "parameter", "value"),
    *("wind", "speed", "direction", "ws", "wd", "temp", "air temp", "mean temp"),
)

Part = tuple[str, Publisher, Callable[[], Table]]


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
            files[path] = _read_sources(path, section, limits or Limits())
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
            sources = _read_sources(path, WeatherSection(files=[path]), Limits())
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


def _read_sources(path: Path, section: WeatherSection, limits: Limits) -> list[Source]:
    """Every sheet, section or zipped file that holds weather. At least one must."""
    sources, passed_over = [], {}
    with blaming(path):
        for name, publisher, load in _parts(path, section, limits):
            try:
                with notes.collecting() as log:
                    sources.append(read_tabular(load(), publisher, section))
                notes.replay(log)
            except NoTableError as error:  # as on a workbook's cover sheet
                passed_over[name] = NoWeatherError(*error.args)
            except NoWeatherError as error:
                error.is_from_a_publisher = bool(publisher.name)
                passed_over[name] = error
        if not sources:
            empty = NoWeatherError("The file has nothing in it.", "Save or download it again.")
            raise max(passed_over.values(), key=lambda error: len(error.cause), default=empty)
    if passed_over:
        notes.left_out(
            "weather", f"In {path.name}, no hourly weather was found in {quoted(passed_over)}."
        )
    return sources


def _parts(path: Path, section: WeatherSection, limits: Limits) -> Iterator[Part]:
    mapped = section.columns.model_dump(exclude={"time"}, exclude_none=True).values()
    expect = (*_LIKELY_HEADINGS, *section.columns.time, *mapped)
    with reading(path):
        is_netcdf = path.is_file() and first_bytes(path, 4) in _NETCDF
    # A NetCDF file is left on disk, so that one point of a large grid costs little.
    for member, content in ({"": None} if is_netcdf else unpack(path, limits)).items():
        if content is None or content.startswith(_NETCDF):
            from airshed.readers.weather.netcdf import netcdf_table  # xarray is slow to import

            yield member, publishers.NETCDF, partial(netcdf_table, path, content, section, limits)
        elif b"<Hilltop" in content[:4_000].replace(b"\x00", b""):  # in any encoding
            from airshed.readers.weather.hilltop import hilltop_table  # few runs need XML

            yield member, publishers.HILLTOP, partial(hilltop_table, path, content, limits)
        else:
            if not member:
                publishers.check_form(content)
            loaders = open_sheets(path, member, layouts.tab_separated(path, content), limits)
            if section.sheet and len(loaders) > 1:
                loaders = {member: partial(named_sheet, path, loaders, section.sheet)}
            for sheet in (each for load in loaders.values() if len((each := load()).cells)):
                publisher = publishers.publisher_of(sheet)
                for name, part in layouts.sections(sheet, publisher).items():
                    yield name, publisher, partial(getattr(layouts, publisher.layout), part, expect)
