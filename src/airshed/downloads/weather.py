"""Choosing a weather station, and fetching its record."""

from collections import Counter
from pathlib import Path

import pandas as pd
import shapely

from airshed import notes
from airshed.downloads import ecan, ghcnh, hilltop, kiwis, southland
from airshed.downloads.client import Client, ServiceError, failures_in, note_failure
from airshed.downloads.folder import Folder, Listing
from airshed.downloads.series import Period, Series, best_feeds, fetch_series, latest_winters
from airshed.downloads.services import Network, Services, StationSettings
from airshed.downloads.stations import PARTICLES, WIND, Position, Station, is_closed
from airshed.errors import InputError, counted, suggest
from airshed.glossary import fold
from airshed.readers.weather import read_weather
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import DIRECTION, QUANTITIES, SPEED, TEMPERATURE, usual_interval
from airshed.weather.settings import Episodes
from airshed.weather.station import distance_km

_FINDERS = {
    "ecan": ecan.find_stations,
    "ghcnh": ghcnh.find_stations,
    "hilltop": hilltop.find_stations,
    "kiwis": kiwis.find_stations,
    "southland": southland.find_stations,
}
# The nearest station is used, once each is moved off for what it lacks. These are judgements.
_CLOSED_KM, _AIRPORT_KM, _KM_A_MISSING_WINTER = 5.0, 2.0, 1.0
_WINTER_HOURS = 2_952
_MOST_THERMOMETERS, _NEIGHBOUR_KM = 3, 10.0
_ENOUGH_TEMPERATURE = 0.75  # of the winter hours with wind
_MOST_FAILED_STATIONS = 2  # of one publisher, whose others would then fail as slowly
_KM_A_DEGREE = 75  # at least, in New Zealand


def stations_of(client: Client, network: Network, town: Position, km: float) -> list[Station]:
    """One network's stations within a distance."""
    return _FINDERS[network.kind](client, network, town, km)


def stations_near(client: Client, services: Services, town: Position) -> list[Station]:
    """Every network's stations, nearest first."""
    km, stations = services.weather.within_km, []
    for network in [*services.councils.values(), services.noaa]:
        region = shapely.MultiPoint(network.region).convex_hull
        if region.is_empty or region.distance(shapely.Point(town)) <= km / _KM_A_DEGREE:
            client.begin(f"stations of {network.publisher}")
            try:
                stations += stations_of(client, network, town, km)
            except ServiceError as error:
                note_failure("The list of stations", network, error)
    return sorted(stations, key=lambda station: distance_km(town, station.position))


def save_weather(
    client: Client,
    folder: Folder,
    stations: list[Station],
    town: Position,
    settings: StationSettings,
    named: str | None,
) -> None:
    """Keep the best record, and list all the stations. One that is here gives way to a better."""
    kept = folder.station
    names = [station.name for station in stations] + ([kept.name] if kept else [])
    if named and fold(named) not in map(fold, names):
        remedy = suggest(named, names) if names else "Leave out --station."
        raise InputError(f"No station near the town is named '{named}'.", remedy, code="no_station")
    listings = [_listing(station, town, settings.winters) for station in stations]
    best = kept if kept and fold(kept.name) == fold(named or kept.name) else None
    failures: Counter[str] = Counter()  # by publisher
    best_log = notes.Log()
    ranked = sorted(zip(stations, listings, strict=True), key=lambda pair: pair[1].rank_km)
    for station, listing in ranked:
        if not station.has_wind or fold(station.name) != fold(named or station.name):
            continue
        is_here = best is not None and best.identity == listing.identity
        if best and (best.is_whole if is_here else best.rank_km <= listing.rank_km):
            continue
        if failures[listing.publisher] == _MOST_FAILED_STATIONS:
            listing.remark = "not tried"
            continue
        client.begin(f"weather at {station.name}")
        with folder.staging() as partial, notes.collecting() as log:
            record = fetch_record(client, station, stations, settings.winters)
            files = write_record(record, partial)
            listing.is_whole = not failures_in(log)
            if not _assess(listing, files, record, settings):
                failures[listing.publisher] += not listing.is_whole
            elif best is None or listing.rank_km <= best.rank_km:
                folder.keep_station(listing, files, [series.station.service for series in record])
                best, best_log = listing, log
        # These say why a station may have lost. The rest is true only of the one that is used.
        warnings = notes.warnings_among(log.notes)
        notes.replay(notes.Log([note for note in warnings if note.code != "neighbour"]))
    notes.replay(best_log)
    if best is None and named:
        remark = next(one.remark for one in listings if fold(one.name) == fold(named))
        cause = f"{named} cannot be used: {remark}."
        raise InputError(cause, "Choose another station.", code="poor_station")
    if best:
        best.is_named = bool(named)
        listings = [one for one in listings if one.identity != best.identity] + [best]
    folder.record.stations = sorted(listings, key=lambda one: one.km)
    folder.save_record()


def fetch_record(
    client: Client,
    station: Station,
    neighbours: list[Station],
    winters: int,
    period: Period | None = None,
) -> list[Series]:
    """A station's wind and particles, with its own temperature or else a neighbour's."""
    feeds = best_feeds(station, WIND, winters)
    period, record = period or latest_winters(winters, *feeds), []
    for quantity, feed in zip(WIND, feeds, strict=True):
        if (series := fetch_series(client, station, feed, quantity, period)) is None:
            return []
        record.append(series)
    windy, thermometers = _winter_stamps(record[0]), []
    others = [one for one in neighbours if one is not station]
    offers = [
        (one, feed)
        for one in [station, *others]
        if one.feeds_of(TEMPERATURE)
        for feed in best_feeds(one, (TEMPERATURE,), winters, period)
        if period.within(feed).winters
    ]
    for one, feed in offers[:_MOST_THERMOMETERS] if len(windy) else []:
        if series := fetch_series(client, one, feed, TEMPERATURE, period):
            thermometers.append((windy.isin(_winter_stamps(series)).mean(), series))
            if thermometers[-1][0] >= _ENOUGH_TEMPERATURE:
                break
    if thermometers:
        record.append(max(thermometers, key=lambda one: one[0])[1])
        for quantity in filter(station.feeds_of, PARTICLES):
            (feed,) = best_feeds(station, (quantity,), winters, period)
            record += filter(None, [fetch_series(client, station, feed, quantity, period)])
    return record


def write_record(record: list[Series], folder: Path) -> list[Path]:
    """One table, but a series at another interval has its own, where it will not seem gappy."""
    tables: dict[Path, dict[str, pd.Series]] = {}
    for series in record:
        label = QUANTITIES[series.quantity]
        is_in_step = usual_interval(series.values.index) == usual_interval(record[0].values.index)
        path = folder / ("weather.csv" if is_in_step else f"weather_{fold(label)}.csv")
        heading = f"{label} ({series.unit})" if series.unit else label
        tables.setdefault(path, {})[heading] = series.values
    for path, columns in tables.items():
        pd.DataFrame(columns).to_csv(path, date_format="%Y-%m-%dT%H:%M:%S+12:00")
    return list(tables)


def winter_hours(files: list[Path]) -> pd.DatetimeIndex:
    """The hours of the heating season that a run will be able to use."""
    with notes.collecting():  # a run will note the same
        hours = read_weather(WeatherSection(files=files)).hours
    hours = hours[hours.index.month.isin(Episodes().months)]
    is_whole = hours[[SPEED, TEMPERATURE]].notna().all(axis="columns")
    # A calm has no direction, but a month with none has lost its vane.
    by_month = [hours.index.year, hours.index.month]
    has_vane = hours[DIRECTION].notna().groupby(by_month).transform("any")
    return hours.index[is_whole & has_vane]


def _winter_stamps(series: Series) -> pd.DatetimeIndex:
    ends = series.values.dropna().index.ceil("h").unique()
    return ends[ends.month.isin(Episodes().months)]


def _assess(
    listing: Listing, files: list[Path], record: list[Series], settings: StationSettings
) -> bool:
    """Put in the listing what the record proved to hold. Say whether that is enough."""
    if len(record) <= len(WIND):
        lack = "no winter wind with temperature" if record else "no readings of wind"
        listing.remark = lack if listing.is_whole else "could not be downloaded"
        return False
    try:
        hours = winter_hours(files)
    except InputError as error:
        listing.remark = f"not readable ({error.problems[0].cause.rstrip('.')})"
        return False
    listing.remark = f"{len(hours):,} winter hours" + ", with gaps" * (not listing.is_whole)
    if len(hours) < settings.least_winter_hours:
        listing.remark = f"only {listing.remark}"
        return False
    station, thermometer = record[0].station, record[len(WIND)].station
    listing.years = _years(hours[0].year, hours[-1].year)
    listing.rank_km = _rank_km(station, listing.km, settings.winters, len(hours) / _WINTER_HOURS)
    if thermometer is not station:
        apart_km = distance_km(station.position, thermometer.position)
        listing.thermometer = f"{thermometer.name}, {apart_km:.1f} km from the wind"
        note = notes.warn if apart_km > _NEIGHBOUR_KM else notes.assumed
        note("weather", f"The temperature is from {listing.thermometer}.", code="neighbour")
    if (winters := hours.year.nunique()) < settings.winters:
        few = f"{station.name} has only {counted(winters, 'winter')}, of the {settings.winters}"
        notes.assumed("weather", f"{few} looked for, to stand for all.", code="few_winters")
    return True


def _rank_km(station: Station, km: float, wanted: int, winters: float | None = None) -> float:
    """Until its `winters` are known, a station is taken to have all that its listing allows."""
    period = latest_winters(wanted, *best_feeds(station, WIND, wanted))
    missing = max(wanted - (period.winters if winters is None else winters), 0)
    km += _CLOSED_KM * is_closed(period.last) + _AIRPORT_KM * (station.kind == "airport")
    return round(km + _KM_A_MISSING_WINTER * missing, 2)


def _listing(station: Station, town: Position, winters: int) -> Listing:
    feeds = best_feeds(station, WIND, winters) if station.has_wind else station.feeds
    first = min((feed.first_day.year for feed in feeds if feed.first_day), default=None)
    last = max((feed.last_day.year for feed in feeds if feed.last_day), default=None)
    km = round(distance_km(town, station.position), 1)
    return Listing(
        name=station.name,
        publisher=station.service.publisher,
        kind=station.kind,
        latitude=round(station.position.latitude, 5),
        longitude=round(station.position.longitude, 5),
        km=km,
        rank_km=_rank_km(station, km, winters) if station.has_wind else km,
        years=_years(first, last),
        remark="" if station.has_wind else "no wind",
    )


def _years(first: int | None, last: int | None) -> str:
    if last is None:
        return "not stated"
    return str(last) if first == last else f"{first or ''} to {last}".strip()
