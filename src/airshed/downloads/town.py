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
from airshed.downloads.client import Client, ServiceError, failure, note_failure
from airshed.downloads.folder import Folder
from airshed.downloads.services import Service, Services
from airshed.downloads.stations import Position
from airshed.errors import InputError
from airshed.glossary import fold

OUTLINE, AREAS, ELEVATION = "outline.gpkg", "areas.gpkg", "elevation.tif"
GROUNDS, SCHOOLS = "school_grounds.gpkg", "school_points.gpkg"
ADDRESSES, ROADS = "addresses.gpkg", "roads.gpkg"
# The files that can serve each of a study's optional layers, best first.
LAYERS = {
    "sites": [GROUNDS, SCHOOLS],
    "homes": [ADDRESSES],
    "roads": [ROADS],
    "terrain": [ELEVATION],
    "monitors": [monitors.MONITORS_FILE],
}
_LEAST_LIDAR_SHARE = 0.9

Fetch = Callable[[Client, Service, shapely.Geometry], gpd.GeoDataFrame]


@dataclass(frozen=True)
class Download:
    """Fills a town's folder, apart from the roles for which the user has `given` files."""

    client: Client
    services: Services
    folder: Folder
    given: Collection[str]

    def town(self, name: str, station: str | None) -> str:
        """Take each step that is needed, and return the town's name as Stats NZ spells it."""
        town, services, folder = self._census(name), self.services, self.folder
        outline = town.geometry.iloc[0]

        def save(file: str, what: str, service: Service, fetch: Fetch) -> None:
            if not folder.has(file):
                with self._fetching(what, service):
                    folder.save(file, fetch(self.client, service, outline).to_file, service)

        if "sites" not in self.given and folder.lacks("schools", GROUNDS):
            with folder.taking("schools"):
                save(GROUNDS, "school grounds", services.grounds, layers.fetch_grounds)
                if not folder.has(GROUNDS):
                    save(SCHOOLS, "schools", services.directory, layers.fetch_directory)
        if "homes" not in self.given and folder.lacks("addresses", ADDRESSES):
            with folder.taking("addresses"):
                save(ADDRESSES, "addresses", services.addresses, layers.fetch_addresses)
        if "roads" not in self.given and folder.lacks("roads", ROADS):
            with folder.taking("roads"):
                save(ROADS, "roads", services.roads, layers.fetch_roads)
        if "terrain" not in self.given and folder.lacks("elevation", ELEVATION):
            with folder.taking("elevation"), self._fetching("elevation", services.lidar):
                self._elevation(outline)
        self._stations(outline, station)
        return town[census.TOWN_COLUMN].iloc[0]

    def _census(self, name: str) -> gpd.GeoDataFrame:
        client, services, folder = self.client, self.services, self.folder
        if not folder.has(OUTLINE):
            with self._fetching("town's outline", services.towns, needed=True):
                town = census.fetch_town(client, services.towns, name)
                folder.save(OUTLINE, town.to_file, services.towns)
        town = self._read(OUTLINE)
        if folder.lacks("census", AREAS):
            with folder.taking("census"), self._fetching("census", services.areas, needed=True):
                areas = census.fetch_areas(client, services.areas, town)
                folder.save(AREAS, areas.to_file, services.areas)
        if census.SUBURB_COLUMN not in (areas := self._read(AREAS)) or folder.lacks("suburbs"):
            with folder.taking("suburbs"), self._fetching("suburbs' names", services.suburbs):
                areas = census.with_suburbs(client, services.suburbs, areas)
                folder.save(AREAS, areas.to_file, services.areas, services.suburbs)
        return town

    def _elevation(self, outline: shapely.Geometry) -> None:
        """LiDAR, with its gaps filled from contours. If LiDAR fails, nothing worse is taken."""
        lidar, contours = self.services.lidar, self.services.contours
        ground = elevation.ground_around(outline)
        used = [lidar] if elevation.fill_gaps(self.client, lidar, ground) else []
        lidar_share = ground.share_known
        with self._fetching("elevation beyond the LiDAR", contours):
            used += [contours] if elevation.fill_gaps(self.client, contours, ground) else []
        if ground.share_known < _LEAST_LIDAR_SHARE:
            share = f"only {ground.share_known:.0%}" if ground.share_known >= 0.01 else "none"
            raise ServiceError(f"has heights for {share} of the town")
        self.folder.save(ELEVATION, partial(elevation.write_ground, ground), *used)
        if lidar_share < _LEAST_LIDAR_SHARE:
            notes.warn(
                "areas",
                f"LiDAR covers {lidar_share:.0%} of the town. The other heights are from 20 m "
                "contours, which LINZ says are unfit for terrain analysis: they show hills and "
                "valleys, but not a few metres of relief.",
                code="heights_from_contours",
            )

    def _stations(self, outline: shapely.Geometry, named: str | None) -> None:
        """The weather, the monitors and their measurements, which all come from one list."""
        client, folder, given, kept = self.client, self.folder, self.given, self.folder.station
        named = named or (kept.name if kept and kept.is_named else None)
        has_weather = kept and fold(kept.name) == fold(named or kept.name)
        needs_weather = "weather" not in given and (not has_weather or folder.lacks("stations"))
        files = folder.record.monitor_files
        needs_monitors = files is None or folder.lacks("stations", *files)
        if not needs_weather and (not needs_monitors or {"weather", "measurements"} <= set(given)):
            return
        town = Position.of(census.middle_of_burners(self._read(AREAS)))
        with folder.taking("stations"):
            stations = weather.stations_near(client, self.services, town)
            if named == open_meteo.NAME and "weather" not in given:
                notes.warn("weather", open_meteo.TERMS, code="open_meteo_terms")
                stations.insert(0, open_meteo.model_at(client, self.services.open_meteo, town))
            if needs_weather:
                weather.save_weather(client, folder, stations, town, self.services.weather, named)
            if needs_monitors:
                in_town = monitors.monitors_in(stations, outline)
                monitors.save_monitors(folder, in_town)
                if "measurements" not in given:
                    monitors.save_measurements(client, folder, in_town)
                    files = [monitors.MONITORS_FILE, monitors.MEASUREMENTS_FILE]
                    folder.record.monitor_files = list(filter(folder.has, files))

    @contextmanager
    def _fetching(self, what: str, service: Service, needed: bool = False) -> Iterator[None]:
        self.client.begin(what)
        try:
            yield
        except ServiceError as error:
            if needed:
                raise failure(f"The {what}", service, error) from None
            note_failure(f"The {what}", service, error)

    def _read(self, name: str) -> gpd.GeoDataFrame:
        try:
            return gpd.read_file(self.folder.path / name)
        except DataSourceError:
            remedy = "Delete it, and it will be downloaded again."
            raise InputError("The file is damaged.", remedy, self.folder.path / name) from None
