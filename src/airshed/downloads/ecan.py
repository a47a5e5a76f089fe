"""Environment Canterbury's air-quality stations."""

import re
from collections import defaultdict
from datetime import date
from functools import partial
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from airshed.downloads.client import Client, ServiceError, from_json
from airshed.downloads.services import Council
from airshed.downloads.stations import Position, Station, day_in, spans
from airshed.glossary import fold
from airshed.weather.station import distance_km

_SITES = "23/Air/Air quality sites monitored"
_CHANNELS = "180/Air/Air quality all stations and monitor channels"
_HOURS = "94/Air/Air quality data for a monitored site (hourly)"
_DAYS_A_REQUEST = 180  # two years time out
_CODE, _NAME = "stationcode|(site|station)(no|id)", "(site|station)?name"

Row = dict[str, str]


def find_stations(client: Client, council: Council, town: Position, km: float) -> list[Station]:
    """The stations within a distance. One list has their positions, and another their last days."""
    sites = _rows(client, council, _SITES, {})
    channels: dict[str, list[Row]] = defaultdict(list)
    for row in _rows(client, council, _CHANNELS, {}):
        channels[_value(row, _CODE) or _value(row, _NAME)].append(row)
    by_key = {_value(site, key): site for key in (_NAME, _CODE) for site in sites}
    # If the list names no wind channel anywhere, it says nothing of which stations lack one.
    names_wind = any(_measures(rows, "wind") for rows in channels.values())
    stations = []
    for key, rows in channels.items():
        name, site = _value(rows[0], _NAME), by_key.get(key, {})
        position = Position.from_text(_value(rows[0], ".*longitude"), _value(rows[0], ".*latitude"))
        if name and position:
            stations.append(
                Station(
                    name,
                    council,
                    position,
                    first_day=None,
                    last_day=day_in(_value(site, "latestdatetime")),
                    has_wind=_measures(rows, "wind") or not names_wind,
                    has_particles=_measures(rows, "pm10|pm25"),
                    fetch=partial(_fetch, client, council, _value(site, _CODE) or key),
                )
            )
    if not stations:
        raise ServiceError("listed no stations with a position")
    return [station for station in stations if distance_km(town, station.position) <= km]


def _fetch(
    client: Client, council: Council, code: str, first: date, last: date, folder: Path
) -> list[Path]:
    rows: list[Row] = []
    pieces = spans(first, last, _DAYS_A_REQUEST)
    for done, (start, end) in enumerate(pieces):
        client.progress(done, len(pieces))
        query = {"SiteId": code, "StartDate": f"{start:%d/%m/%Y}", "EndDate": f"{end:%d/%m/%Y}"}
        rows += _rows(client, council, _HOURS, query)
    if not rows:
        return []
    path = folder / "weather.csv"
    pd.DataFrame(rows).drop_duplicates().to_csv(path, index=False)
    return [path]


def _rows(client: Client, council: Council, method: str, query: Row) -> list[Row]:
    return client.get(f"{council.url}/{quote(method, safe='/()')}/JSON", query, _parse)


def _parse(body: bytes) -> list[Row]:
    """The JSON is made from XML: one row is not in a list, and a space in a name is _x0020_."""
    items = (from_json(body)["data"] or {}).get("item") or []
    return [
        {_unescaped(name): "" if value is None else str(value) for name, value in item.items()}
        for item in ([items] if isinstance(items, dict) else items)
    ]


def _unescaped(name: str) -> str:
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), name).strip()


def _value(row: Row, pattern: str) -> str:
    return next(
        (text.strip() for name, text in row.items() if re.fullmatch(pattern, fold(name))), ""
    )


def _measures(channels: list[Row], pattern: str) -> bool:
    return any(re.search(pattern, fold(text)) for row in channels for text in row.values())
