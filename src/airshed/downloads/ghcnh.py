"""NOAA's hourly Global Historical Climatology Network, whose stations here are mostly airports."""

import csv
import io
import re
from datetime import date
from functools import partial

import pandas as pd

from airshed.downloads.client import Client, ServiceError
from airshed.downloads.services import Service
from airshed.downloads.stations import Feed, Position, Readings, Station, readings
from airshed.study.weather import StationKind
from airshed.weather.hourly import DIRECTION, SPEED, TEMPERATURE
from airshed.weather.station import distance_km

_COLUMNS = {
    SPEED: ("wind_speed", "m/s"),
    DIRECTION: ("wind_direction", "degrees"),
    TEMPERATURE: ("temperature", "°C"),
}
_GOOD_QUALITY = ["", "0", "1", "4", "5", "9", "A"]  # unchecked, passed, or accepted by hand
_AIRPORT = r"(?i)\b(aero(drome)?|air(port|field|strip)|intl|international|arpt|ap)\b"
# These are not named as airports, but each is within 2 km of one: Hamilton, Whakatāne, Taupō,
# New Plymouth, Palmerston North and Paraparaumu. A code that starts NZI is an aerodrome's own.
_AIRPORT_CODE = r"NZI|.*(93173|93191|93245|93309|93404|93420)"


def find_stations(client: Client, service: Service, town: Position, km: float) -> list[Station]:
    """The stations within a distance. The list does not say which have closed."""

    def parse(body: bytes) -> list[Station]:
        stations = []
        for line in re.findall(r"(?m)^NZ\w{9} .*", body.decode(errors="replace")):
            code, latitude, longitude = line.split()[:3]
            name = re.sub(r"(?i)\baws\b", "", line[41:71]).title()
            is_airport = bool(re.search(_AIRPORT, name) or re.match(_AIRPORT_CODE, code))
            words = [*re.sub(_AIRPORT, "", name).split(), *["airport"] * is_airport]
            feed = Feed("the weather", list(_COLUMNS), partial(_ask, client, service, code))
            if position := Position.from_text(longitude, latitude):
                kind: StationKind = "airport" if is_airport else "mast"
                stations.append(Station(" ".join(words) or code, service, position, [feed], kind))
        if not stations:
            raise ValueError("This is not the list.")
        return stations

    stations = client.ask(service, {}, parse, "/doc/ghcnh-station-list.txt")
    return [station for station in stations if distance_km(town, station.position) <= km]


def _ask(client: Client, service: Service, code: str, first: date, last: date) -> Readings:
    """There is a file for each year in which the station reported."""
    path = f"/access/by-year/{first.year}/psv/GHCNh_{code}_{first.year}.psv"
    try:
        return client.ask(service, {}, _parse, path)
    except ServiceError as error:
        if error.status != 404:
            raise
        return {}


def _parse(body: bytes) -> Readings:
    wanted = r"(?i)date|year|month|day|hour|minute|(temperature|wind_(speed|direction))(_\w+_code)?"
    table = pd.read_csv(
        io.BytesIO(body),
        sep="|",
        usecols=lambda heading: bool(re.fullmatch(wanted, heading)),
        dtype="str",
        quoting=csv.QUOTE_NONE,  # remarks hold stray quotation marks
        encoding_errors="replace",
    )
    table = table.rename(columns=str.lower).fillna("")
    if "date" not in table:  # the earlier form of the files
        parts = table[["year", "month", "day", "hour", "minute"]]
        table["date"] = pd.to_datetime(parts.astype(int))
    blank, found = pd.Series("", table.index), {}
    is_calm = table.get("wind_speed_measurement_code", blank).str.startswith("C")
    table["wind_speed"] = table["wind_speed"].mask(is_calm & (table["wind_speed"] == ""), "0")
    for quantity, (column, unit) in _COLUMNS.items():
        is_bad = ~table.get(f"{column}_quality_code", blank).str.strip().isin(_GOOD_QUALITY)
        found[quantity] = readings(table["date"].astype("str"), table[column], unit, is_bad, "Z")
    bearings = found[DIRECTION]["value"]  # north is 360: 0 is calm, and 999 variable
    found[DIRECTION]["value"] = bearings.where(bearings.between(0, 360, inclusive="right"))
    return found
