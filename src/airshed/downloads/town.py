"""Each of a town's inputs in turn. Only what is missing is fetched."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import geopandas as gpd
import shapely
from pyogrio.errors import DataSourceError

from airshed import notes
from airshed.downloads import census, elevation, layers, open_meteo, weather
from airshed.downloads.client import Client, ServiceError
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
    "monitors": ["monitors.gpkg"],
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
    announce: Callable[[str], None]


def download_town(
    job: Download, name: str, given: Collection[str], station: str | None, use_model: bool
) -> str:
    """Fill the folder, apart from the roles that the user has `given`. Return the town's name."""
    town = _save_census(job, name)
    outline, services = town.geometry.iloc[0], job.services
    if "sites" not in given:
        grounds, points = FILES["sites"]
        _save_layer(job, grounds, "school grounds", services.grounds, layers.fetch_grounds, outline)
        if not job.folder.has(grounds):
            _save_layer(job, points, "schools", services.directory, layers.fetch_directory, outline)
    for role, what, service, fetch in [
        ("homes", "addresses", services.addresses, layers.fetch_addresses),
        ("roads", "roads", services.roads, layers.fetch_roads),
    ]:
        if role not in given:
            _save_layer(job, FILES[role][0], what, service, fetch, outline)
    if "terrain" not in given and not job.folder.has(FILES["terrain"][0]):
        _save_elevation(job, outline)
    if "weather" not in given:
        _save_weather(job, outline, station, use_model)
        _save_monitors(job)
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


def _save_layer(
    job: Download, file: str, what: str, service: Service, fetch: Fetch, outline: shapely.Geometry
) -> None:
    if not job.folder.has(file):
        with _fetching(job, what, service):
            job.folder.save(file, fetch(job.client, service, outline).to_file, service)


def _save_elevation(job: Download, outline: shapely.Geometry) -> None:
    """LiDAR, with its gaps filled from contours. If LiDAR fails, nothing worse takes its place."""
    lidar, contours = job.services.lidar, job.services.contours
    with _fetching(job, "elevation", lidar):
        ground = elevation.ground_around(outline)
        used = [lidar] if elevation.fill_gaps(job.client, lidar, ground) else []
        lidar_share = ground.share_known
        with _fetching(job, "elevation beyond the LiDAR", contours):
            used += [contours] if elevation.fill_gaps(job.client, contours, ground) else []
        if ground.share_known < _LEAST_LIDAR_SHARE:
            raise ServiceError(f"has heights for only {ground.share_known:.0%} of the town")
        job.folder.save(FILES["terrain"][0], partial(elevation.write_ground, ground), *used)
        if lidar_share < _LEAST_LIDAR_SHARE:
            notes.warn(
                "areas",
                f"LiDAR covers {lidar_share:.0%} of the town. The other heights are from 20 m "
                "contours, which LINZ says are unfit for terrain analysis: they show hills and "
                "valleys, but not a few metres of relief.",
            )


def _save_weather(
    job: Download, outline: shapely.Geometry, named: str | None, use_model: bool
) -> None:
    town, kept = Position.middle_of(outline), job.folder.station
    model = open_meteo.model_at(job.client, job.services.open_meteo, town)
    if use_model:
        notes.warn("weather", open_meteo.TERMS)
        named = model.name
    if kept and fold(kept.name) == fold(named or kept.name):
        return
    job.announce("weather stations")
    stations = weather.stations_near(job.client, job.services, town)
    job.announce("weather record")
    weather.save_weather(
        job.folder, [model] * use_model + stations, outline, job.services.weather, named
    )


def _save_monitors(job: Download) -> None:
    monitors = [station for station in job.folder.record.stations if station.is_monitor]
    if monitors and not job.folder.has(file := FILES["monitors"][0]):
        points = [shapely.Point(monitor.longitude, monitor.latitude) for monitor in monitors]
        table = gpd.GeoDataFrame({"name": [m.name for m in monitors]}, geometry=points, crs=4326)
        publishers = {monitor.publisher for monitor in monitors}
        councils = [one for one in job.services.councils.values() if one.publisher in publishers]
        job.folder.save(file, table.to_file, *councils)


@contextmanager
def _fetching(job: Download, what: str, service: Service, needed: bool = False) -> Iterator[None]:
    job.announce(what)
    try:
        yield
    except ServiceError as error:
        cause = f"The {what} could not be downloaded: {service.publisher} {error}."
        remedy = f"Run this again later, or do it by hand. {service.by_hand}"
        if needed:
            raise InputError(cause, remedy) from None
        notes.warn("study", f"{cause} {remedy}")


def _read(folder: Folder, name: str) -> gpd.GeoDataFrame:
    try:
        return gpd.read_file(folder.path / name)
    except DataSourceError:
        remedy = "Delete it, and it will be downloaded again."
        raise InputError("The file is damaged.", remedy, folder.path / name) from None
