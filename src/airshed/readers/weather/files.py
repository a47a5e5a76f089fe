"""One weather file of any layout, as the sources in it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from airshed import notes
from airshed.errors import blaming
from airshed.readers.files import check_file, first_bytes, unpack
from airshed.readers.tables import named_sheet, open_sheets
from airshed.readers.tables.layout import NoTableError, lay_out
from airshed.readers.tables.sheets import Sheet
from airshed.readers.weather import cliflo
from airshed.readers.weather.source import NoWeatherError, OtherRecordError, Source
from airshed.readers.weather.tabular import read_tabular
from airshed.readers.wording import quoted
from airshed.settings import Limits
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import usual_interval

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_LIKELY_HEADINGS = (
    *("date", "time", "hour", "observation time", "parameter", "value"),
    *("wind", "speed", "direction", "ws", "wd", "temp", "air temp", "mean temp"),
)
_LONGEST_INTERVAL = pd.Timedelta(hours=12)

Part = tuple[str, Callable[[], Source]]


def read_sources(path: Path, section: WeatherSection, limits: Limits) -> list[Source]:
    """Every sheet, section or zipped file that holds weather. At least one must."""
    sources, passed_over = [], {}
    with blaming(path):
        for name, read in _parts(path, section, limits):
            try:
                with notes.collecting() as log:
                    sources.append(_hourly_only(read(), path))
                notes.replay(log)
            except NoWeatherError as error:
                passed_over[name] = error
    if not sources:
        empty = NoWeatherError("The file has nothing in it.", "Save or download it again.", path)
        raise max(passed_over.values(), key=lambda error: len(error.cause), default=empty)
    if passed_over:
        notes.left_out(
            "weather", f"In {path.name}, no hourly weather was found in {quoted(passed_over)}."
        )
    return sources


def _parts(path: Path, section: WeatherSection, limits: Limits) -> Iterator[Part]:
    if _is_netcdf(path):  # left on disk, so that one point of a large grid costs little
        check_file(path, limits)
        yield "", partial(_read_netcdf, path, None, section, limits)
        return
    for member, content in unpack(path, limits).items():
        if content.startswith(_NETCDF):
            yield member, partial(_read_netcdf, path, content, section, limits)
        elif b"<Hilltop" in content[:4_000].replace(b"\x00", b""):  # in any encoding
            from airshed.readers.weather.hilltop import read_hilltop  # few runs need an XML parser

            yield member, partial(read_hilltop, path, content, section, limits)
        else:
            loaders = open_sheets(path, member, content, limits)
            if section.sheet and len(loaders) > 1:
                yield from _sheet_parts(named_sheet(path, loaders, section.sheet), section)
            else:
                for load in loaders.values():
                    yield from _sheet_parts(load(), section)


def _is_netcdf(path: Path) -> bool:
    with suppress(OSError):  # `unpack` says why a file will not open
        return first_bytes(path, 4) in _NETCDF
    return False


def _read_netcdf(
    path: Path, content: bytes | None, section: WeatherSection, limits: Limits
) -> Source:
    from airshed.readers.weather.netcdf import read_netcdf  # xarray is slow to import

    return read_netcdf(path, content, section, limits)


def _sheet_parts(sheet: Sheet, section: WeatherSection) -> Iterator[Part]:
    if headers := cliflo.section_headers(sheet):
        for row in headers:
            yield f"the section at row {row}", partial(cliflo.read_section, sheet, row, section)
    elif not sheet.cells.empty:
        yield sheet.name, partial(_read_sheet, sheet, section)


def _read_sheet(sheet: Sheet, section: WeatherSection) -> Source:
    mapped = section.columns.model_dump(exclude={"time"}, exclude_none=True).values()
    try:
        table = lay_out(sheet, (*_LIKELY_HEADINGS, *section.columns.time, *mapped), "weather")
    except NoTableError as error:  # as on a workbook's cover sheet
        raise NoWeatherError(error.cause, error.remedy, error.file, error.place) from None
    return read_tabular(table, section)


def _hourly_only(source: Source, path: Path) -> Source:
    """Leave out daily series."""
    daily = [channel for channel in source.channels if _is_daily(channel.values.index)]
    if len(daily) == len(source.channels):
        raise OtherRecordError(
            "The readings are a day or more apart, or their times of day were not found.",
            "Download the hourly record or, if the times are in a column of their own, name both "
            'columns under [weather.columns], as in time = ["Date", "Clock"].',
            path,
        )
    if daily:
        names = quoted(channel.name for channel in daily)
        notes.left_out("weather", f"In {path.name}, daily readings of {names} went unused.")
    kept = [channel for channel in source.channels if not any(channel is c for c in daily)]
    return replace(source, channels=kept)


def _is_daily(stamps: pd.DatetimeIndex) -> bool:
    return usual_interval(stamps) > _LONGEST_INTERVAL and stamps.hour.nunique() <= 2
