"""The weather step."""

from dataclasses import replace

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.ledger import Ledger
from airshed.results import Weather
from airshed.weather.analysis import episode_wind, stated_hours, with_episodes, with_sun
from airshed.weather.checks import warn_of_northern_town
from airshed.weather.hourly import WeatherRecord
from airshed.weather.measured import measured_pollutant, threshold_skill
from airshed.weather.quality import data_capture
from airshed.weather.settings import Episodes, StatedWind
from airshed.weather.station import Position, centre_of, station_position


def stated_weather(wind: StatedWind, episodes: Episodes) -> Weather:
    """The hours that stand in for a record."""
    hours = stated_hours(wind, episodes)
    return Weather(hours, episode_wind(hours))


def recorded_weather(
    record: WeatherRecord,
    areas: gpd.GeoDataFrame | None,
    episodes: Episodes,
    pollutant: str,
    ledger: Ledger,
) -> Weather:
    """The record's episodes, and how well they pick out any measured particles."""
    centre = None if areas is None else centre_of(areas)
    known, position = station_position(record, centre)
    warn_of_northern_town(position[1], episodes)
    hours = ledger.run(checked_hours, record, episodes)
    return ledger.run(_classified, record, hours, position, known, episodes, pollutant)


def checked_hours(record: WeatherRecord, episodes: Episodes) -> pd.DataFrame:
    """What towns can share even if the station's place is unknown, and each has its own sunset."""
    return with_episodes(record.hours, episodes)


def has_unplaced_particles(record: WeatherRecord) -> bool:
    """Whether the record measures particles, and nothing says in which town."""
    is_placed = record.latitude is not None and record.longitude is not None
    return not is_placed and measured_pollutant(record.hours, "pm10") is not None


def without_particles(record: WeatherRecord) -> WeatherRecord:
    """The record as wind and temperature alone, which is all that towns can share."""
    notes.warn(
        "weather",
        "The weather record serves several towns, and its station is not known to be in this one. "
        "So its particles were not taken to be this town's. If they are, give the station's "
        "latitude and longitude under [weather].",
        code="shared_particles",
        key="weather.latitude",
    )
    return replace(record, hours=record.hours.drop(columns=record.hours.filter(like="_ug_m3")))


def _classified(
    record: WeatherRecord,
    hours: pd.DataFrame,
    position: Position,
    known: bool,
    episodes: Episodes,
    pollutant: str,
) -> Weather:
    """All that does not depend on the town, so that towns which share a station share this."""
    longitude, latitude = position
    hours = with_sun(hours, latitude, longitude)
    measured = measured_pollutant(hours, pollutant)
    return Weather(
        hours,
        episode_wind(hours),
        data_capture(record.hours, latitude),
        station=position if known else None,
        station_name=record.station_name,
        measured=measured,
        threshold_skill=threshold_skill(hours, measured, episodes) if measured else None,
    )
