"""The weather step."""

import geopandas as gpd

from airshed.results import Weather
from airshed.weather.analysis import episode_wind, find_episodes, stated_hours
from airshed.weather.hourly import WeatherRecord
from airshed.weather.measured import measured_pollutant, threshold_skill
from airshed.weather.quality import data_capture
from airshed.weather.settings import Episodes, StatedWind
from airshed.weather.station import centre_of, station_position


def stated_weather(wind: StatedWind, episodes: Episodes) -> Weather:
    """The hours that stand in for a record."""
    hours = stated_hours(wind, episodes)
    return Weather(hours, episode_wind(hours))


def recorded_weather(
    record: WeatherRecord, areas: gpd.GeoDataFrame | None, episodes: Episodes, pollutant: str
) -> Weather:
    """The record's episodes, and how well they pick out any measured particles."""
    centre = None if areas is None else centre_of(areas)
    known, (longitude, latitude) = station_position(record, centre)
    hours = find_episodes(record.hours, latitude, longitude, episodes)
    measured = measured_pollutant(hours, pollutant)
    return Weather(
        hours,
        episode_wind(hours),
        data_capture(record.hours, latitude),
        station=(longitude, latitude) if known else None,
        station_name=record.station_name,
        measured=measured,
        threshold_skill=threshold_skill(hours, measured, episodes) if measured else None,
    )
