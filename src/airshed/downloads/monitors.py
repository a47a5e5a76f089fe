"""The town's own monitors, and what they have measured."""

from datetime import date

import geopandas as gpd
import pandas as pd
import shapely

from airshed import notes
from airshed.downloads.client import Client, failures_in
from airshed.downloads.folder import Folder
from airshed.downloads.series import Period, fetch_series
from airshed.downloads.stations import PARTICLES, Feed, Station, is_closed
from airshed.errors import InputError
from airshed.readers.measurements import read_records
from airshed.readers.series.headings import unit_in
from airshed.spatial.crs import NZTM
from airshed.study.measurements import MeasurementsSection
from airshed.weather.hourly import HOUR, QUANTITIES, usual_interval
from airshed.weather.station import point_of

MONITORS_FILE, MEASUREMENTS_FILE = "monitors.gpkg", "measurements.csv"
_YEARS = 10  # whole ones, as a trend takes
_FULL_HOUR_SHARE = 0.75
_UG_M3_PER_UNIT = {None: 1, "µg/m³": 1, "mg/m³": 1_000, "ng/m³": 0.001}  # None is no stated unit


def monitors_in(stations: list[Station], outline: shapely.Geometry) -> list[Station]:
    """The stations in the town that measure particles, or once did."""
    by_name = {one.name: one for one in stations if one.feeds_of(*PARTICLES)}  # councils share some
    return [one for one in by_name.values() if outline.contains(point_of(one.position, NZTM))]


def save_monitors(folder: Folder, monitors: list[Station]) -> None:
    """The places of those that are open."""
    if monitors := list(filter(_is_open, monitors)):
        points = [shapely.Point(monitor.position) for monitor in monitors]
        table = gpd.GeoDataFrame({"name": [m.name for m in monitors]}, geometry=points, crs=4326)
        folder.save(MONITORS_FILE, table.to_file, *(monitor.service for monitor in monitors))


def save_measurements(client: Client, folder: Folder, monitors: list[Station]) -> None:
    """Their hourly means. After a failure, a longer file that is here already stays."""
    with notes.collecting() as log:
        tables = [(monitor, _hours(client, monitor)) for monitor in monitors]
    notes.replay(log)
    if not (tables := [(monitor, table) for monitor, table in tables if len(table)]):
        return
    table = pd.concat(
        table.reset_index().assign(name=one.name, **pd.Series(one.position._asdict()).round(5))
        for one, table in tables
    ).filter(["name", "longitude", "latitude", "time", *PARTICLES])
    with folder.staging() as partial:
        staged, kept = partial / MEASUREMENTS_FILE, folder.path / MEASUREMENTS_FILE
        table.to_csv(staged, index=False, date_format="%Y-%m-%dT%H:%M+12:00")
        if failures_in(log) and kept.is_file() and kept.stat().st_size > staged.stat().st_size:
            return
        try:
            with notes.collecting():  # a record that a run would refuse must not cost the ranking
                read_records(MeasurementsSection(file=[staged]), None)
        except InputError as error:
            text = f"The monitors' record was not kept. {error.cause}"
            notes.warn("measurements", text, code="record_not_kept")
        else:
            folder.keep(staged, *(monitor.service for monitor, _ in tables))


def _is_open(monitor: Station) -> bool:
    return not all(is_closed(feed.last_day) for feed in monitor.feeds_of(*PARTICLES))


def _hours(client: Client, monitor: Station) -> pd.DataFrame:
    client.begin(f"particles at {monitor.name}")
    period, columns = Period(date(date.today().year - _YEARS, 1, 1), date.today()), {}

    def merit(feed: Feed) -> tuple[int, int]:
        """Two instruments' series must not be joined, and the one in use now matters most."""
        return period.within(feed).last.year, round(period.within(feed).winters)

    for quantity in filter(monitor.feeds_of, PARTICLES):
        feed = max(monitor.feeds_of(quantity), key=merit)
        if (series := fetch_series(client, monitor, feed, quantity, period)) is None:
            continue
        values, unit = series.values.dropna(), unit_in(series.unit, quantity)
        if (interval := usual_interval(values.index)) > HOUR or unit not in _UG_M3_PER_UNIT:
            what = f"{QUANTITIES[quantity]} at {monitor.name} is not an hourly concentration"
            notes.warn("measurements", f"{what}, and was left out.", code="not_hourly")
            continue
        by_hour = (values * _UG_M3_PER_UNIT[unit]).groupby(values.index.ceil("h"))
        is_full = by_hour.size() >= _FULL_HOUR_SHARE * (HOUR / interval)
        columns[quantity] = by_hour.mean()[is_full].round(2)
    return pd.DataFrame(columns)
