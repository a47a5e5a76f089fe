"""Environment Southland's feed, which holds only the last year."""

import re
from datetime import date, timedelta
from functools import cache, partial

import pandas as pd
import shapely

from airshed.downloads.client import Client, ServiceError, from_json
from airshed.downloads.services import Service
from airshed.downloads.stations import Feed, Position, Readings, Station, quantity_named, readings
from airshed.weather.station import distance_km

_MOST_DAYS = 365  # asked for more, it quietly sends a week


def find_stations(client: Client, council: Service, town: Position, km: float) -> list[Station]:
    """The sites within a distance."""

    def parse(body: bytes) -> list[Station]:
        stations = []
        for site in from_json(body)["sites"]:
            xy = pd.to_numeric([site.get("easting"), site.get("northing")], errors="coerce")
            stamp = re.match(r"\s*(\d+)/(\d+)/(\d{4})", site.get("dataTo") or "")
            last = date(*map(int, stamp.groups()[::-1])) if stamp else None
            feeds = [
                _feed(client, council, site["name"], field, last)
                for field in site.get("fields") or []
                if _quantity(field)
            ]
            feeds.sort(key=lambda feed: len(feed.name))  # the most plainly named come first
            if feeds and xy.min() > 0:
                position = Position.of(shapely.Point(xy))
                stations.append(Station(site["name"], council, position, feeds))
        return stations

    if not (stations := client.ask(council, {"f": "air.xml"}, parse, "/sites.ashx")):
        raise ServiceError("listed no sites with a position")
    return [station for station in stations if distance_km(town, station.position) <= km]


def _quantity(field: dict[str, str]) -> str:
    return quantity_named(" ".join((field.get("field") or "").split()))


def _feed(
    client: Client, council: Service, site: str, field: dict[str, str], last: date | None
) -> Feed:
    """It takes no dates, so the whole year comes with the first piece that is asked for."""
    query = {"s": site, "m": field["field"], "i": _MOST_DAYS}
    year = cache(partial(client.ask, council, query, partial(_parse, field), "/data.ashx"))
    first = date.today() - timedelta(days=_MOST_DAYS)
    return Feed(field["field"], [_quantity(field)], lambda *days: year(), first, last)


def _parse(field: dict[str, str], body: bytes) -> Readings:
    series = (from_json(body)["data"] or [{}])[0]
    if not (pairs := series.get("data")):
        return {}
    # The milliseconds count to the time in NZST as if that were UTC, all year round.
    ends = pd.to_datetime([pair[0] for pair in pairs], unit="ms").strftime("%Y-%m-%dT%H:%M:%S")
    unit = series.get("units") or field.get("units") or ""
    return {_quantity(field): readings(ends, (pair[1] for pair in pairs), unit)}
