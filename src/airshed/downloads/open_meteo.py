"""Open-Meteo's reanalysis, as if it were a station in the middle of the town."""

from datetime import date, timedelta
from functools import partial

import pandas as pd

from airshed.downloads.client import Client, ServiceError, from_json
from airshed.downloads.services import Service
from airshed.downloads.stations import Feed, Position, Readings, Station, readings
from airshed.weather.hourly import DIRECTION, SPEED, TEMPERATURE

NAME = "Open-Meteo"
TERMS = (
    "Open-Meteo's free service is for non-commercial use only, so paid work needs a subscription. "
    "Its data is CC BY 4.0: credit Open-Meteo.com, with a link. It is a weather model with cells "
    "of 9 km or more, which cannot see a town's light night winds."
)
_DELAY = timedelta(days=7)
# For each variable, our quantity and the unit that the reply must state.
_VARIABLES = {
    "wind_speed_10m": (SPEED, "m/s"),
    "wind_direction_10m": (DIRECTION, "°"),
    "temperature_2m": (TEMPERATURE, "°C"),
}


def model_at(client: Client, service: Service, town: Position) -> Station:
    """The model's record for a town."""
    quantities = [quantity for quantity, _ in _VARIABLES.values()]
    ask = partial(_ask, client, service, town)
    feed = Feed("the weather", quantities, ask, last_day=date.today() - _DELAY)
    return Station(NAME, service, town, [feed], "model")


def _ask(client: Client, service: Service, town: Position, first: date, last: date) -> Readings:
    query = {
        "latitude": round(town.latitude, 4),
        "longitude": round(town.longitude, 4),
        "start_date": first,
        "end_date": last,
        "hourly": ",".join(_VARIABLES),
        "wind_speed_unit": "ms",
    }
    return client.ask(service, query, _parse)


def _parse(body: bytes) -> Readings:
    reply = from_json(body)
    for variable, (_, unit) in _VARIABLES.items():
        if (given := reply["hourly_units"][variable]) != unit:
            raise ServiceError(f"sent {variable} in {given}, and not in {unit}")
    offset = pd.Timedelta(seconds=reply.get("utc_offset_seconds", 0))
    times = (pd.to_datetime(reply["hourly"]["time"]) - offset).strftime("%Y-%m-%dT%H:%MZ")
    return {
        quantity: readings(times, reply["hourly"][variable], unit)
        for variable, (quantity, unit) in _VARIABLES.items()
    }
