"""Where the weather was measured."""

import re
from collections.abc import Iterable

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS, Geod

from airshed import notes
from airshed.glossary import fold
from airshed.weather.hourly import WeatherRecord
from airshed.weather.zones import in_new_zealand

Position = tuple[float, float]  # longitude and latitude

MIDDLE_OF_NEW_ZEALAND = (173.0, -41.0)
FAR_KM = 20.0
_SAME_COUNTRY_KM = 1_500
_EARTH = Geod(ellps="WGS84")


def station_position(record: WeatherRecord, town: Position | None) -> tuple[bool, Position]:
    """Whether the station's place is known, and the place to use for sunrise and sunset."""
    if record.longitude is None or record.latitude is None:
        notes.assumed(
            "weather",
            "The weather station's place is not given, so day and night are those of the middle "
            f"of {'New Zealand' if town is None else 'the areas'}.",
        )
        return False, town or MIDDLE_OF_NEW_ZEALAND
    station = with_its_sign((record.longitude, record.latitude), town)
    if town is not None and (apart_km := distance_km(station, town)) > FAR_KM:
        notes.warn(
            "weather",
            f"The weather station is {apart_km:,.0f} km from the middle of the areas. Light night "
            "winds are local, so its directions may not be the town's.",
            code="station_far",
        )
    return True, station


def warn_of_strange_name(station_name: str, town: str, suburbs: Iterable[str]) -> None:
    """For a station with no position, its name is the only sign that it is another town's."""
    words = _words(station_name)
    if words and words.isdisjoint(_words(" ".join([town, *suburbs]))):
        notes.warn(
            "weather",
            f"The weather is from the {station_name} station, which may be far from {town}. Light "
            "night winds are local. Set the station's latitude and longitude under [weather].",
            code="station_name_strange",
        )


def with_its_sign(station: Position, town: Position | None) -> Position:
    """The station, put back south of the equator if its latitude has lost its minus sign."""
    south = (station[0], -station[1])
    if (
        town is None
        or not distance_km(south, town) < _SAME_COUNTRY_KM < distance_km(station, town) / 2
    ):
        return station
    notes.repaired(
        "weather",
        f"The weather station's latitude of {station[1]:g} was read as {south[1]:g}.",
        code="latitude_sign",
    )
    return south


def longitude_for_time(areas: gpd.GeoDataFrame | None) -> float | None:
    """Where the areas are, as far as clocks care: all of New Zealand is one place."""
    if areas is None:
        return None
    longitude = centre_of(areas)[0]
    is_here = areas.crs == "EPSG:2193" or in_new_zealand(longitude)
    return MIDDLE_OF_NEW_ZEALAND[0] if is_here else longitude


def centre_of(areas: gpd.GeoDataFrame) -> Position:
    """The middle of the rectangle around the areas."""
    middle = gpd.GeoSeries([shapely.box(*areas.total_bounds).centroid], crs=areas.crs).to_crs(4326)
    return middle.x[0], middle.y[0]


def point_of(position: Position, crs: CRS) -> shapely.Point:
    """A position on a map."""
    return gpd.GeoSeries([shapely.Point(position)], crs=4326).to_crs(crs)[0]


def outside_km(station: Position, areas: gpd.GeoDataFrame) -> float:
    """The distance to the nearest of the areas, which is endless if their map cannot show it."""
    apart_m = areas.distance(point_of(station, areas.crs)).min()
    return float(np.nan_to_num(apart_m, nan=np.inf)) / 1000


def distance_km(one: Position, other: Position) -> float:
    """The distance along the ground."""
    return _EARTH.inv(*one, *other)[2] / 1000


def _words(name: str) -> set[str]:
    """Without numbers and codes, such as a logger's 'CR1000'."""
    words = map(fold, re.split(r"[\s_,/-]", name))
    return {word for word in words if len(word) > 2 and word.isalpha()}
