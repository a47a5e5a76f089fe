"""Kisters' KiWIS, as Waikato Regional Council runs it."""

import csv
import json
import re
from collections import defaultdict
from datetime import date, timedelta
from functools import partial

import pandas as pd

from airshed.downloads.client import Client, PassingError, ServiceError, note_failure
from airshed.downloads.services import Service
from airshed.downloads.stations import (
    Feed,
    Position,
    Readings,
    Station,
    day_in,
    quantity_named,
    readings,
)
from airshed.weather.station import distance_km

_QUERY = {"service": "kisters", "type": "queryServices", "datasource": "0"}
_PARAMETERS = ("Wind Speed", "Wind Direction", "Air Temperature", "PM*", "Partic*")
_FIELDS = (
    "station_name,station_latitude,station_longitude,ts_id,ts_name,parametertype_name,"
    "stationparameter_name,ts_unitname,coverage"
)
# Best first. A station's other series are statistics, or old copies.
_SERIES = (r"Hour\.?Mean$", r"Continuous\w*\.P$", r"Continuous\w*(\.O)?$")
_NOT_A_STATION = r"(?i)training|clarity"  # staff's exercises, and low-cost sensors
_BAD_QUALITY = {"130", "228", "234"}  # synthetic, estimated, and doubtful


def find_stations(client: Client, council: Service, town: Position, km: float) -> list[Station]:
    """The stations within a distance. The server will not list series without a filter."""
    listing = _QUERY | {"request": "getTimeseriesList", "returnfields": _FIELDS, "format": "json"}
    rows: list[dict[str, str]] = []
    for done, parameter in enumerate(_PARAMETERS):
        client.progress(done, len(_PARAMETERS))
        try:
            rows += client.ask(council, listing | {"parametertype_name": parameter}, _rows)
        except ServiceError as error:
            note_failure(f"The list of '{parameter}' series", council, error)
    feeds: dict[tuple[str, Position], list[Feed]] = defaultdict(list)
    for wanted in _SERIES:
        for row in (row for row in rows if re.search(wanted, row["ts_name"])):
            names = row["parametertype_name"], row.get("stationparameter_name", "")
            quantity = quantity_named(" ".join(names))
            position = Position.from_text(row["station_longitude"], row["station_latitude"])
            first, last = day_in(row["from"]), day_in(row["to"])
            if quantity and position and last and distance_km(town, position) <= km:
                ask = partial(_ask, client, council, row, quantity)
                feed = Feed(" ".join(dict.fromkeys(names)).strip(), [quantity], ask, first, last)
                feeds[row["station_name"].strip(), position].append(feed)
    return [
        Station(name, council, position, found)
        for (name, position), found in feeds.items()
        if not re.search(_NOT_A_STATION, name)
    ]


def _ask(
    client: Client, council: Service, row: dict[str, str], quantity: str, first: date, last: date
) -> Readings:
    def parse(body: bytes) -> Readings:
        if not (blocks := json.loads(_checked(body))) or not blocks[0].get("data"):
            return {}
        columns = blocks[0].get("columns") or query["returnfields"]
        data = pd.DataFrame(blocks[0]["data"], columns=columns.split(","), dtype=object)
        quality = data.get("Quality Code")
        is_bad = None if quality is None else quality.map(str).isin(_BAD_QUALITY)
        unit = row.get("ts_unitname") or row.get("ts_unitsymbol", "")
        table = readings(data["Timestamp"], data["Value"], unit, is_bad)
        # Hourly totals are known to be stamped at their start, and means are taken to be too.
        return {quantity: table.shift(1, freq="h") if "Hour" in row["ts_name"] else table}

    query = {"request": "getTimeseriesValues", "ts_id": row["ts_id"], "format": "dajson"}
    query |= {"from": f"{first}", "to": f"{last + timedelta(days=1)}"}
    query |= {"returnfields": "Timestamp,Value,Quality Code"}
    return client.ask(council, _QUERY | query, parse)


def _rows(body: bytes) -> list[dict[str, str]]:
    """A list comes as a row of headings and then the others, or as the words 'No matches'."""
    text = _checked(body)
    if re.match(r"\W*No matches|\[\s*\]$", text):
        return []
    headings, *rows = (
        json.loads(text) if text[0] == "[" else csv.reader(text.splitlines(), delimiter=";")
    )
    if not {*_FIELDS.split(",")[:6], "from", "to"} <= set(headings):
        raise ValueError("Some fields are missing.")
    return [{k: str(cell or "") for k, cell in zip(headings, row, strict=True)} for row in rows]


def _checked(body: bytes) -> str:
    """An error comes as XML, with the status of a success."""
    text = body.decode("utf-8-sig", errors="replace").strip()
    if found := re.search(r"ExceptionText>\s*([^<]{1,200})", text[:2000]):
        raise PassingError(f"sent an error ({found[1].strip().rstrip('.')})")
    return text
