"""One weather file of any layout, as the sources in it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from airshed import notes
from airshed.errors import blaming
from airshed.readers.files import check_file, first_bytes, unpack
from airshed.readers.tables import Table, named_sheet, open_sheets
from airshed.readers.tables.layout import NoTableError
from airshed.readers.weather import publishers
from airshed.readers.weather.layouts import tab_separated
from airshed.readers.weather.publishers import Publisher
from airshed.readers.weather.refusals import NoWeatherError, check_form
from airshed.readers.weather.tabular import read_tabular
from airshed.readers.wording import quoted
from airshed.settings import Limits
from airshed.study.weather import WeatherSection
from airshed.weather.sources import Source

_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_LIKELY_HEADINGS = (
    *("date", "time", "hour", "observation time", "parameter", "value"),
    *("wind", "speed", "direction", "ws", "wd", "temp", "air temp", "mean temp"),
)

Part = tuple[str, Publisher, Callable[[], Table]]


def read_sources(path: Path, section: WeatherSection, limits: Limits) -> list[Source]:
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
    for member, content in _contents(path, limits).items():
        if content is None or content.startswith(_NETCDF):
            from airshed.readers.weather.netcdf import netcdf_table  # xarray is slow to import

            yield member, publishers.NETCDF, partial(netcdf_table, path, content, section, limits)
        elif b"<Hilltop" in content[:4_000].replace(b"\x00", b""):  # in any encoding
            from airshed.readers.weather.hilltop import hilltop_table  # few runs need XML

            yield member, publishers.HILLTOP, partial(hilltop_table, path, content, limits)
        else:
            if not member:
                check_form(content)
            loaders = open_sheets(path, member, tab_separated(path, content), limits)
            if section.sheet and len(loaders) > 1:
                loaders = {member: partial(named_sheet, path, loaders, section.sheet)}
            for sheet in (each for load in loaders.values() if len((each := load()).cells)):
                publisher = publishers.publisher_of(sheet)
                for name, part in publisher.sections(sheet).items():
                    yield name, publisher, partial(publisher.table, part, expect)


def _contents(path: Path, limits: Limits) -> dict[str, bytes | None]:
    """A NetCDF file is left on disk, so that one point of a large grid costs little."""
    with suppress(OSError):  # `unpack` says why a file will not open
        if first_bytes(path, 4) in _NETCDF:
            check_file(path, limits)
            return {"": None}
    return {**unpack(path, limits)}
