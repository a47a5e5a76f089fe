"""Each of a town's inputs in turn. Only what is missing is fetched."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import geopandas as gpd
import shapely
from pyogrio.errors import DataSourceError

from airshed import notes
from airshed.downloads import census, elevation, layers, monitors, open_meteo, weather
from airshed.downloads.client import Client, ServiceError, has_failure, note_failure, remedy_for
from airshed.downloads.folder import Folder
from airshed.downloads.services import Service, Services
from airshed.downloads.stations import Position
from airshed.errors import InputError
from airshed.glossary import fold

# The files that can serve each role in a study, best first.
FILES = {
    "areas": ["areas.gpkg"],
    "sites": ["school_grounds.gpkg", "school_points.gpkg"],
    "homes": ["addresses.gpkg"],
    "roads": ["roads.gpkg"],
    "terrain": ["elevation.tif"],
    "monitors": [monitors.MONITORS_FILE],
    "measurements": [monitors.MEASUREMENTS_FILE],
}
_OUTLINE = "outline.gpkg"
_LEAST_LIDAR_SHARE = 0.9

Fetch = Callable[[Client, Service, shapely.Geometry], gpd.GeoDataFrame]


@dataclass(frozen=True)
class Download:
    """The means of fetching, and the place for what is fetched."""

    client: Client
    services: Services
    folder: Folder


def download_town(
    job: Download, name: str, given: Collection[str], station: str | None, use_model: bool
) -> str:
    """Fill the folder, apart from the roles that the user has `given`. Return the town's name."""
    town = _save_census(job, name)
    outline, services = town.geometry.iloc[0], job.services

    def save(file: str, what: str, service: Service, fetch: Fetch) -> None:
        if not job.folder.has(file):
            with _fetching(job, what, service):
                job.folder.save(file, fetch(job.client, service, outline).to_file, service)

    if "sites" not in given:
        grounds, points = FILES["sites"]
        save(grounds, "school grounds", services.grounds, layers.fetch_grounds)
        if not job.folder.has(grounds):
            save(points, "schools", services.directory, layers.fetch_directory)
    if "homes" not in given:
        save(FILES["homes"][0], "addresses", services.addresses, layers.fetch_addresses)
    if "roads" not in given:
        save(FILES["roads"][0], "roads", services.roads, layers.fetch_roads)
    if "terrain" not in given:
        _save_elevation(job, outline)
    _save_stations(job, outline, given, station, use_model)
    return town[census.TOWN_COLUMN].iloc[0]


def _save_census(job: Download, name: str) -> gpd.GeoDataFrame:
    client, services, folder, file = job.client, job.services, job.folder, FILES["areas"][0]
    if not folder.has(_OUTLINE):
        with _fetching(job, "town's outline", services.towns, needed=True):
            town = census.fetch_town(client, services.towns, name)
            folder.save(_OUTLINE, town.to_file, services.towns)
    town = _read(folder, _OUTLINE)
    if not folder.has(file):
        with _fetching(job, "census counts", services.areas, needed=True):
            areas = census.fetch_areas(client, services.areas, town)
            folder.save(file, areas.to_file, services.areas)
    if census.SUBURB_COLUMN not in (areas := _read(folder, file)):
        with _fetching(job, "suburbs' names", services.suburbs):
            areas = census.with_suburbs(client, services.suburbs, areas)
            folder.save(file, areas.to_file, services.areas, services.suburbs)
    return town


def _save_elevation(job: Download, outline: shapely.Geometry) -> None:
    """LiDAR, with its gaps filled from contours. If LiDAR fails, nothing worse takes its place."""
    lidar, contours = job.services.lidar, job.services.contours
    if job.folder.has(FILES["terrain"][0]) and "terrain" not in job.folder.record.unfinished:
        return
    with _until_whole(job.folder, "terrain"), _fetching(job, "elevation", lidar):
        ground = elevation.ground_around(outline)
        used = [lidar] if elevation.fill_gaps(job.client, lidar, ground) else []
        lidar_share = ground.share_known
        with _fetching(job, "elevation beyond the LiDAR", contours):
            used += [contours] if elevation.fill_gaps(job.client, contours, ground) else []
        if ground.share_known < _LEAST_LIDAR_SHARE:
            share = f"only {ground.share_known:.0%}" if ground.share_known >= 0.01 else "none"
            raise ServiceError(f"has heights for {share} of the town")
        job.folder.save(FILES["terrain"][0], partial(elevation.write_ground, ground), *used)
        if lidar_share < _LEAST_LIDAR_SHARE:
            notes.warn(
                "areas",
                f"LiDAR covers {lidar_share:.0%} of the town. The other heights are from 20 m "
                "contours, which LINZ says are unfit for terrain analysis: they show hills and "
                "valleys, but not a few metres of relief.",
            )


def _save_stations(
    job: Download,
    outline: shapely.Geometry,
    given: Collection[str],
    named: str | None,
    use_model: bool,
) -> None:
    """The weather, the monitors and their measurements, which all come from one list."""
    client, folder, kept = job.client, job.folder, job.folder.station
    is_unfinished = "stations" in folder.record.unfinished
    earlier = kept.name if kept and kept.is_named and "weather" not in given else None
    if (named := open_meteo.NAME if use_model else named or earlier) == open_meteo.NAME:
        notes.warn("weather", open_meteo.TERMS)
    has_weather = kept and fold(kept.name) == fold(named or kept.name) and not is_unfinished
    needs_weather = not has_weather and "weather" not in given
    files = folder.record.monitor_files
    needs_monitors = is_unfinished or files is None or not all(map(folder.has, files))
    if not needs_weather and (not needs_monitors or {"weather", "measurements"} <= set(given)):
        return
    town = Position.of(census.middle_of_burners(_read(folder, FILES["areas"][0])))
    with _until_whole(folder, "stations"):
        stations = weather.stations_near(client, job.services, town)
        if needs_weather:
            model = open_meteo.model_at(client, job.services.open_meteo, town)
            offered = [model] * (named == model.name) + stations
            weather.save_weather(client, folder, offered, town, job.services.weather, named)
        if needs_monitors:
            in_town = monitors.monitors_in(stations, outline)
            monitors.save_monitors(folder, in_town)
            if "measurements" not in given:
                monitors.save_measurements(client, folder, in_town)
                files = [*FILES["monitors"], *FILES["measurements"]]
                folder.record.monitor_files = list(filter(folder.has, files))


@contextmanager
def _until_whole(folder: Folder, step: str) -> Iterator[None]:
    """A step that fails in part, or is stopped, keeps what it got and is taken again next time."""
    folder.record.unfinished = list({*folder.record.unfinished, step})
    log = notes.Log()
    try:
        with notes.collecting(log):
            yield
    finally:
        notes.replay(log)
    if not has_failure(log):
        folder.record.unfinished.remove(step)
    folder.save_record()


@contextmanager
def _fetching(job: Download, what: str, service: Service, needed: bool = False) -> Iterator[None]:
    job.client.begin(what)
    try:
        yield
    except ServiceError as error:
        if needed:
            cause = f"The {what} could not be downloaded: {service.publisher} {error}."
            raise InputError(cause, remedy_for(error, service)) from None
        note_failure(f"The {what}", service, error)


def _read(folder: Folder, name: str) -> gpd.GeoDataFrame:
    try:
        return gpd.read_file(folder.path / name)
    except DataSourceError:
        remedy = "Delete it, and it will be downloaded again."
        raise InputError("The file is damaged.", remedy, folder.path / name) from None
