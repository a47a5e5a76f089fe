"""Environment Canterbury's air-quality stations."""

import re
from collections import defaultdict
from datetime import date
from functools import partial
from urllib.parse import quote

import pandas as pd

from airshed.downloads.client import Client, ServiceError, from_json
from airshed.downloads.services import Service
from airshed.downloads.stations import (
    PARTICLES,
    Feed,
    Position,
    Readings,
    Station,
    day_in,
    off_height_m,
    quantity_named,
    readings,
)
from airshed.glossary import fold
from airshed.weather.hourly import DIRECTION, PM10, PM25, SPEED, TEMPERATURE
from airshed.weather.station import distance_km

_SITES = "23/Air/Air quality sites monitored"
_CHANNELS = "180/Air/Air quality all stations and monitor channels"
_HOURS = "94/Air/Air quality data for a monitored site (hourly)"
_CHANNEL_WORDS = {
    SPEED: "wind",
    DIRECTION: "wind",
    TEMPERATURE: "wind|temp",
    PM10: "pm10",
    PM25: "pm25",
}
_USUAL_UNITS = {SPEED: "m/s", TEMPERATURE: "°C", PM10: "ug/m3", PM25: "ug/m3"}
_CODE, _NAME = "stationcode|(site|station)(no|id)", "(site|station)?name"

Row = dict[str, str]


def find_stations(client: Client, council: Service, town: Position, km: float) -> list[Station]:
    """The stations within a distance. One list has their positions, and another their last days."""
    sites = client.ask(council, {}, _rows, _path(_SITES))
    channels: dict[str, list[Row]] = defaultdict(list)
    for row in client.ask(council, {}, _rows, _path(_CHANNELS)):
        channels[_value(row, _CODE) or _value(row, _NAME)].append(row)
    by_key = {_value(site, key): site for key in (_NAME, _CODE) for site in sites}
    # If the list names no wind channel anywhere, it says nothing of which stations lack one.
    names_wind = any(_measures(rows, "wind") for rows in channels.values())
    stations = []
    for key, rows in channels.items():
        name, site = _value(rows[0], _NAME), by_key.get(key, {})
        position = Position.from_text(_value(rows[0], ".*longitude"), _value(rows[0], ".*latitude"))
        quantities = [
            quantity
            for quantity, words in _CHANNEL_WORDS.items()
            if _measures(rows, words) or not (names_wind or quantity in PARTICLES)
        ]
        if name and position and quantities:
            ask = partial(_ask, client, council, _value(site, _CODE) or key)
            last_day = day_in(_value(site, "latestdatetime"))
            feed = Feed("the record", quantities, ask, None, last_day, months_a_request=6)
            stations.append(Station(name, council, position, [feed]))
    if not stations:
        raise ServiceError("listed no stations with a position")
    return [station for station in stations if distance_km(town, station.position) <= km]


def _ask(client: Client, council: Service, code: str, first: date, last: date) -> Readings:
    query = {"SiteId": code, "StartDate": f"{first:%d/%m/%Y}", "EndDate": f"{last:%d/%m/%Y}"}
    return client.ask(council, query, _hours, _path(_HOURS))


def _hours(body: bytes) -> Readings:
    """The channels that are served are not always those that were listed."""
    table, found = pd.DataFrame(_rows(body)).replace("", None).dropna(axis=1, how="all"), {}
    for quantity in _CHANNEL_WORDS:
        if headings := [heading for heading in table if quantity_named(heading) == quantity]:
            heading = min(headings, key=lambda one: (off_height_m(one, quantity), len(one)))
            stated = re.search(r"\(([^()]*)\)$", heading)
            unit = stated[1] if stated else _USUAL_UNITS.get(quantity, "")
            found[quantity] = readings(table["DateTime"], table[heading], unit)
    return found


def _path(method: str) -> str:
    return f"/{quote(method, safe='/()')}/JSON"


def _rows(body: bytes) -> list[Row]:
    """The JSON is made from XML: one row is not in a list, and a space in a name is _x0020_."""
    items = (from_json(body)["data"] or {}).get("item") or []
    return [
        {_unescaped(name): "" if value is None else str(value) for name, value in item.items()}
        for item in ([items] if isinstance(items, dict) else items)
    ]


def _unescaped(name: str) -> str:
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), name).strip()


def _value(row: Row, pattern: str) -> str:
    fitting = (text.strip() for name, text in row.items() if re.fullmatch(pattern, fold(name)))
    return next(fitting, "")


def _measures(channels: list[Row], pattern: str) -> bool:
    return any(re.search(pattern, fold(text)) for row in channels for text in row.values())
