"""Choosing a weather station, and fetching its record."""

from pathlib import Path

import pandas as pd
import shapely

from airshed import notes
from airshed.downloads import ecan, hilltop
from airshed.downloads.client import Client, ServiceError
from airshed.downloads.folder import Folder, Listing
from airshed.downloads.services import Council, Services, StationSettings
from airshed.downloads.stations import Position, Station
from airshed.errors import InputError, suggest
from airshed.glossary import fold
from airshed.readers.weather import read_weather
from airshed.spatial.crs import NZTM
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import DIRECTION, SPEED, TEMPERATURE
from airshed.weather.settings import Episodes
from airshed.weather.station import distance_km, point_of

_FINDERS = {"ecan": ecan.find_stations, "hilltop": hilltop.find_stations}
_CLOSED_HANDICAP_KM = 5  # a station that has closed is used only if it is this much nearer
_KM_A_DEGREE = 75  # at least, in New Zealand


def stations_of(client: Client, council: Council, town: Position, km: float) -> list[Station]:
    """One council's stations within a distance."""
    return _FINDERS[council.kind](client, council, town, km)


def stations_near(client: Client, services: Services, town: Position) -> list[Station]:
    """Every council's stations, in the order to try them."""
    km, stations = services.weather.within_km, []
    point = shapely.Point(town)
    for council in services.councils.values():
        region = shapely.MultiPoint(council.region).convex_hull
        if region.is_empty or region.distance(point) <= km / _KM_A_DEGREE:
            try:
                stations += stations_of(client, council, town, km)
            except ServiceError as error:
                notes.warn(
                    "weather",
                    f"{council.publisher} {error}, so its stations were not considered. "
                    f"{council.by_hand}",
                )
    return sorted(
        stations, key=lambda s: distance_km(town, s.position) + _CLOSED_HANDICAP_KM * s.is_closed
    )


def save_weather(
    folder: Folder,
    stations: list[Station],
    outline: shapely.Geometry,
    settings: StationSettings,
    named: str | None,
) -> None:
    """Keep the record of the first station with enough winter wind, and list them all."""
    if named and not any(fold(station.name) == fold(named) for station in stations):
        names = [station.name for station in stations]
        remedy = suggest(named, names) if names else "Leave out --station."
        raise InputError(f"No station near the town is named '{named}'.", remedy)
    listings = [_listing(station, outline) for station in stations]
    failed: set[str] = set()
    for station, listing in zip(stations, listings, strict=True):
        is_wanted = fold(station.name) == fold(named or station.name)
        if not is_wanted or not station.has_wind or listing.publisher in failed:
            continue
        try:
            if _save_record(folder, station, listing, settings):
                break
        except ServiceError as error:
            listing.remark = "could not be downloaded"
            if error.status != 404:  # its other stations would fail as slowly
                failed.add(listing.publisher)
            notes.warn(
                "weather",
                f"The record of {station.name} was not downloaded: {listing.publisher} {error}. "
                f"To use it, try again later and choose it by name. {station.service.by_hand}",
            )
    else:
        if named:
            remark = next(one.remark for one in listings if fold(one.name) == fold(named))
            raise InputError(f"{named} cannot be used: {remark}.", "Choose another station.")
    folder.record.stations = listings
    folder.save_record()


def winter_hours(files: list[Path]) -> pd.DatetimeIndex:
    """The hours of the heating season that a run will be able to use."""
    with notes.collecting():  # a run will note the same
        hours = read_weather(WeatherSection(files=files)).hours
    hours = hours[hours.index.month.isin(Episodes().months)]
    is_whole = hours[[SPEED, TEMPERATURE]].notna().all(axis="columns")
    # A calm has no direction, but a month with none has lost its vane.
    has_vane = (
        hours[DIRECTION].notna().groupby([hours.index.year, hours.index.month]).transform("any")
    )
    return hours.index[is_whole & has_vane]


def _save_record(
    folder: Folder, station: Station, listing: Listing, settings: StationSettings
) -> bool:
    with folder.staging() as partial:
        files = station.fetch(*station.latest(settings.winters), partial)
        if not files:
            listing.remark = "no readings"
            return False
        try:
            hours = winter_hours(files)
        except InputError as error:
            listing.remark = f"not readable ({error.problems[0].cause.rstrip('.')})"
            return False
        listing.remark = f"{len(hours):,} winter hours"
        if len(hours) < settings.least_winter_hours:
            listing.remark = f"only {listing.remark}"
            return False
        listing.years = _years(hours[0].year, hours[-1].year)
        listing.files = [file.name for file in files]
        for earlier in folder.record.stations:  # so that two stations' files are never mixed
            for name in earlier.files:
                (folder.path / name).unlink(missing_ok=True)
                folder.record.files.pop(name, None)
        folder.record.stations = []
        for file in files:
            folder.keep(file, station.service)
    return True


def _listing(station: Station, outline: shapely.Geometry) -> Listing:
    position = station.position
    point = point_of(position, NZTM)
    first, last = (day.year if day else None for day in (station.first_day, station.last_day))
    return Listing(
        name=station.name,
        publisher=station.service.publisher,
        latitude=round(position.latitude, 5),
        longitude=round(position.longitude, 5),
        km=round(distance_km(Position.middle_of(outline), position), 1),
        years=_years(first, last),
        is_monitor=station.has_particles and not station.is_closed and outline.contains(point),
        remark="" if station.has_wind else "lacks wind or temperature",
    )


def _years(first: int | None, last: int | None) -> str:
    if last is None:
        return "not stated"
    return str(last) if first == last else f"{first or ''} to {last}".strip()
