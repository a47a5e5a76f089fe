"""The one reader of time series: weather, sensors' readings and monitors' records.

`read_tables` finds the tables in a file. `columns` says which series a table offers, `headings`
what each measures, `times` when, and `values` how much.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from airshed import notes
from airshed.errors import InputError, blaming, quoted
from airshed.readers.files import first_bytes, reading, unpack
from airshed.readers.layers import load
from airshed.readers.layers.columns import as_table
from airshed.readers.layers.files import find_datasets
from airshed.readers.series import layouts, publishers
from airshed.readers.series.columns import offers_in
from airshed.readers.series.headings import for_a_day, recognise
from airshed.readers.series.publishers import Publisher
from airshed.readers.series.times.columns import time_headings
from airshed.readers.tables import NotHereError, Sheet, Table, named_sheet, open_sheets
from airshed.readers.tables.delimited import in_pieces, is_very_long
from airshed.readers.tables.layout import lay_out
from airshed.study.places import LayerSection
from airshed.study.sensors import ParticleFiles
from airshed.study.weather import WeatherSection

T = TypeVar("T")
_WEIGHTS: dict[str | None, int] = {"no_table": 0, "no_times": 1}  # what says least of a file
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_LIKELY_HEADINGS = (
    *("date", "time", "hour", "observation time", "parameter", "value"),
    *("wind", "speed", "direction", "ws", "wd", "temp", "air temp", "mean temp"),
)
_OF_PARTICLES = ("name", "longitude", "latitude", "easting", "northing", "pm25", "pm10")


def read_tables(
    path: Path,
    section: WeatherSection | ParticleFiles,
    topic: notes.Topic,
    read: Callable[[Table, Publisher], T],
) -> list[T]:
    """What `read` makes of each sheet, section or zipped file that it can use. One must serve."""
    found, passed_over = [], {}
    with blaming(path):
        for name, publisher, make_table in _parts(path, section, topic):
            try:
                with notes.collecting() as log:
                    table = make_table()
                    table.sheet.note_encoding(topic)
                    found.append(read(table, publisher))
                notes.replay(log)
            except NotHereError as error:
                error.is_from_a_publisher = bool(publisher.name)
                passed_over[name] = error
        if not found:
            empty = NotHereError(
                "The file has nothing in it.", "Save or download it again.", code="no_table"
            )
            raise max(passed_over.values(), key=lambda e: _WEIGHTS.get(e.code, 2), default=empty)
    if passed_over.keys() - {""}:
        sought = "hourly weather was" if topic == "weather" else "particles were"
        notes.left_out(topic, f"In {path.name}, no {sought} found in {quoted(passed_over)}.")
    return found


def pass_over(errors: list[InputError], topic: notes.Topic) -> None:
    """Warn of the files that could not be used, where the others were enough."""
    for error in errors:
        assert error.file is not None
        unused = f"{error.file.name} was not used" + (f" (see {error.place})" * bool(error.place))
        notes.warn(topic, f"{unused}. {error.cause} {error.remedy}", code="file_unused")
        notes.understood(error.file, topic, layout="not used")


def quantities_in(path: Path) -> set[str]:
    """What a file has series of, such as 'pm10_ug_m3', whether or not they can be read."""

    def offered(table: Table, publisher: Publisher) -> set[str | None]:
        offers = offers_in(table, publisher, section.columns)[0] if time_headings(table) else {}
        return {recognise(*for_a_day(offer.parts)) for offer in offers.values()}

    section = WeatherSection(files=[path])
    with suppress(InputError), notes.collecting():
        tables = read_tables(path, section, "weather", offered)
        return {quantity for each in tables for quantity in each if quantity}
    return set()


def _parts(
    path: Path, section: WeatherSection | ParticleFiles, topic: notes.Topic
) -> Iterator[tuple[str, Publisher, Callable[[], Table]]]:
    weather = section if isinstance(section, WeatherSection) else None
    mapped = section.columns.model_dump(exclude={"time"}, exclude_none=True).values()
    expect = (*_LIKELY_HEADINGS, *section.columns.time, *mapped, *_OF_PARTICLES * (not weather))
    plain = partial(lay_out, expect=expect, topic=topic, is_log=True)
    is_xml = path.suffix.lower() == ".xml"
    if isinstance(section, ParticleFiles) and not is_xml and find_datasets(path):
        yield "", Publisher(), partial(_layer_table, path, section, topic)
        return
    # Each value that `where` lists must be found in the one table.
    stays_whole = isinstance(section, WeatherSection) or list in map(type, section.where.values())
    with reading(path):
        is_netcdf = weather and path.is_file() and first_bytes(path, 4) in _NETCDF
    # A NetCDF file is left on disk, so that one point of a large grid costs little.
    for member, content in ({"": b""} if is_netcdf else unpack(path)).items():
        if weather and (is_netcdf or content.startswith(_NETCDF)):
            from airshed.readers.series.netcdf import netcdf_table  # xarray is slow to import

            yield member, publishers.NETCDF, partial(netcdf_table, path, content, weather)
        elif b"<Hilltop" in content[:4_000].replace(b"\x00", b""):  # in any encoding
            from airshed.readers.series.hilltop import hilltop_table  # few runs need XML

            yield member, publishers.HILLTOP, partial(hilltop_table, path, content, topic)
        else:
            if not member:
                publishers.check_form(content)
            if b"\0" not in content[:16]:  # plain text, in which a power cut leaves zeros
                content = content.replace(b"\0", b"")
            loaders = open_sheets(path, member, layouts.tab_separated(path, content))
            if section.sheet and len(loaders) > 1:
                loaders = {member: partial(named_sheet, path, loaders, section.sheet)}
            sheets: Iterator[Sheet] = (load_sheet() for load_sheet in loaders.values())
            if not stays_whole and is_very_long(content):
                sheets = in_pieces(path, member, content, expect)
            for sheet in (sheet for sheet in sheets if len(sheet.cells)):
                publisher = publishers.publisher_of(sheet)
                layout = getattr(layouts, publisher.layout)
                for name, part in layouts.sections(sheet, publisher).items():
                    yield name, publisher, partial(layout, part, plain)


def _layer_table(path: Path, section: ParticleFiles, topic: notes.Topic) -> Table:
    """A GIS layer's columns, and its shapes as WKT."""
    own = LayerSection(file=path, layer=section.sheet, crs=section.crs)
    layer = load(own, "places", topic)
    features = layer.features if section.crs else layer.features.to_crs(4326)
    shapes = features.representative_point().to_wkt(rounding_precision=9)
    return as_table(layer.rows.assign(wkt=shapes), path, topic, **layer.facts)
