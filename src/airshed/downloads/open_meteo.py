"""Open-Meteo's reanalysis, as if it were a station in the middle of the town."""

from datetime import date, timedelta
from functools import partial
from pathlib import Path

import pandas as pd

from airshed.downloads.client import Client, ServiceError, from_json
from airshed.downloads.services import Service
from airshed.downloads.stations import Position, Station

TERMS = (
    "Open-Meteo's free service is for non-commercial use only, so paid work needs a subscription. "
    "Its data is CC BY 4.0: credit Open-Meteo.com, with a link. It is a weather model with cells "
    "of 9 km or more, which cannot see a town's light night winds."
)
_DELAY = timedelta(days=7)
# For each variable, our heading and the unit that the reply must state.
_VARIABLES = {
    "wind_speed_10m": ("wind_speed_ms", "m/s"),
    "wind_direction_10m": ("wind_from_deg", "°"),
    "temperature_2m": ("temperature_c", "°C"),
}


def model_at(client: Client, service: Service, town: Position) -> Station:
    """The model's record for a town."""
    fetch = partial(_fetch, client, service, town)
    last_day = date.today() - _DELAY
    return Station("Open-Meteo's model", service, town, None, last_day, True, False, fetch)


def _fetch(
    client: Client, service: Service, town: Position, first: date, last: date, folder: Path
) -> list[Path]:
    query = {
        "latitude": round(town.latitude, 4),
        "longitude": round(town.longitude, 4),
        "start_date": first,
        "end_date": last,
        "hourly": ",".join(_VARIABLES),
        "wind_speed_unit": "ms",
    }
    path = folder / "weather.csv"
    client.get(service.url, query, _parse).to_csv(path)
    return [path]


def _parse(body: bytes) -> pd.DataFrame:
    reply = from_json(body)
    for variable, (_, unit) in _VARIABLES.items():
        if (given := reply["hourly_units"][variable]) != unit:
            raise ServiceError(f"sent {variable} in {given}, and not in {unit}")
    offset = pd.Timedelta(seconds=reply.get("utc_offset_seconds", 0))
    times = (pd.to_datetime(reply["hourly"]["time"]) - offset).tz_localize("UTC").rename("time")
    columns = {heading: reply["hourly"][variable] for variable, (heading, _) in _VARIABLES.items()}
    return pd.DataFrame(columns, times)
