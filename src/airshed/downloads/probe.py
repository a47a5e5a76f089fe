"""Trying each service, to see where it differs from what airshed expects."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.downloads import arcgis, census, elevation, layers, open_meteo, weather
from airshed.downloads.client import Client, ServiceError
from airshed.downloads.series import Period, best_feeds, latest_winters
from airshed.downloads.services import Network, Service, Services
from airshed.downloads.stations import WIND, Position, Station
from airshed.errors import InputError, counted
from airshed.weather.station import MIDDLE_OF_NEW_ZEALAND

# For all New Zealand, from Stats NZ's table CEN23_HOU_012.
NATIONAL_TOTALS = {
    "wood_burner_2018": 494_841,
    "wood_burner_2023": 462_549,
    "heating_total_stated_2018": 1_529_661,
    "heating_total_stated_2023": 1_639_005,
}
_TOTALS_TOLERANCE = 0.03  # sums of SA1s fall a little short, through suppression
_WHOLE_REGION_KM = 1_000
_MOST_STATIONS_TRIED = 10  # NOAA lists closed stations too


def probe(client: Client, services: Services, name: str) -> Iterator[tuple[str, bool, str]]:
    """For each service: its heading in the list, whether it is as expected, and what was seen."""

    @cache
    def town() -> gpd.GeoDataFrame:
        return census.fetch_town(client, services.towns, name)

    @cache
    def areas() -> gpd.GeoDataFrame:
        return census.fetch_areas(client, services.areas, town())

    def layer(fetch: Callable[..., gpd.GeoDataFrame], service: Service) -> str:
        return counted(len(fetch(client, service, town().union_all())), "feature")

    def suburbs() -> str:
        names = census.with_suburbs(client, services.suburbs, areas())[census.SUBURB_COLUMN]
        return counted(names.nunique(), "name")

    def heights(service: Service) -> str:
        ground = elevation.ground_around(town().union_all())
        if not elevation.fill_gaps(client, service, ground):
            raise ServiceError("has no sheet for the town")
        return f"heights for {ground.share_known:.0%} of the town"

    def model() -> str:
        middle = Position.of(town().union_all().centroid)
        return _july(client, [open_meteo.model_at(client, services.open_meteo, middle)])

    trials: dict[str, Callable[[], str]] = {
        "towns": lambda: f"an outline of {town().area.sum() / 1e6:.1f} km²",
        "areas": lambda: f"{counted(len(areas()), 'area')}; {_totals(client, services.areas)}",
        "suburbs": suburbs,
        "grounds": partial(layer, layers.fetch_grounds, services.grounds),
        "directory": partial(layer, layers.fetch_directory, services.directory),
        "addresses": partial(layer, layers.fetch_addresses, services.addresses),
        "roads": partial(layer, layers.fetch_roads, services.roads),
        "lidar": partial(heights, services.lidar),
        "contours": partial(heights, services.contours),
        "open_meteo": model,
        "noaa": partial(_network, client, services.noaa),
    }
    for key, council in services.councils.items():
        trials[f"councils.{key}"] = partial(_network, client, council)
    for heading, trial in trials.items():
        with notes.collecting() as log:
            try:
                seen, is_expected = trial(), True
            except (ServiceError, InputError) as error:
                seen, is_expected = str(error), False
        is_expected &= not notes.warnings_among(log.notes)
        yield heading, is_expected, "; ".join([seen, *(note.text for note in log.notes)])


def _totals(client: Client, service: Service) -> str:
    heating, _ = census.heating_fields(arcgis.describe(client, service).aliases, service.fields)
    fields = {heading: heating[heading] for heading in NATIONAL_TOTALS if heading in heating}
    counts = arcgis.fetch_table(client, service.for_fields(fields))
    for heading, total in counts.apply(pd.to_numeric, errors="coerce").clip(lower=0).sum().items():
        if abs(total / NATIONAL_TOTALS[heading] - 1) > _TOTALS_TOLERANCE:
            sums = f"{total:,.0f}, and not to the published {NATIONAL_TOTALS[heading]:,}"
            notes.warn("census", f"{heading} adds to {sums}", code="national_total")
    return f"wood burners are {fields['wood_burner_2023']}"


def _network(client: Client, network: Network) -> str:
    middle = Position(*np.mean(network.region or [MIDDLE_OF_NEW_ZEALAND], axis=0))
    stations = weather.stations_of(client, network, middle, _WHOLE_REGION_KM)
    if not (windy := sum(station.has_wind for station in stations)):
        raise ServiceError("has no station whose wind is recognised")
    return f"{counted(windy, 'station')} with wind; {_july(client, stations)}"


def _july(client: Client, stations: list[Station]) -> str:
    """Try the latest July of the stations that report latest, until one has it."""
    windy = [(latest_winters(1, *best_feeds(s, WIND, 1)), s) for s in stations if s.has_wind]
    windy.sort(key=lambda one: (one[0].last, one[1].kind == "airport"), reverse=True)
    for latest, station in windy[:_MOST_STATIONS_TRIED]:
        year = latest.last.year - (latest.last.month < 9)
        july = Period(date(year, 6, 30), date(year, 8, 1))  # whatever its zone and stamps
        record = weather.fetch_record(client, station, stations, 1, july)
        if len(record) > len(WIND):
            with TemporaryDirectory() as folder:
                hours = weather.winter_hours(weather.write_record(record, Path(folder)))
            count = ((hours.year == year) & (hours.month == 7)).sum()
            return f"{station.name} has {count} of the 744 hours of July {year}"
    raise ServiceError("has no wind with temperature for the latest July")
