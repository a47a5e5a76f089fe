"""The measurements step."""

from collections.abc import Mapping
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.measurements.adjustment import daily_weather
from airshed.measurements.checks import check_names
from airshed.measurements.compliance import Rule
from airshed.measurements.compute import analyse
from airshed.measurements.days import INSIDE_M, Records, daily_means, long_table
from airshed.measurements.need import Need, assess_need, burner_estimate
from airshed.measurements.result import Measurements
from airshed.measurements.settings import MeasurementOptions
from airshed.results import Weather
from airshed.siting.settings import Standard
from airshed.spatial.census import counts_inside
from airshed.town import Town
from airshed.weather.analysis import is_record
from airshed.weather.station import (
    MIDDLE_OF_NEW_ZEALAND,
    centre_of,
    distance_km,
    outside_km,
)

_IN_TOWN_KM = 1  # weather stations often stand in a park or paddock at the edge
_IN_NEW_ZEALAND_KM = 1_000


def rules_of(standard: Standard, pollutant: str) -> dict[str, Rule]:
    """The study's limit is for PM10, unless it ranks on PM2.5 and sets one."""
    own = Rule(standard.daily_limit_ug_m3, standard.exceedances_allowed)
    if pollutant == "pm25" and "daily_limit_ug_m3" in standard.model_fields_set:
        national = Standard()
        return {"pm10": Rule(national.daily_limit_ug_m3, national.exceedances_allowed), "pm25": own}
    return {"pm10": own}


def make_measurements(
    section: MeasurementOptions | None,
    town: Town,
    weather: Weather | None,
    name: str,
    rules: Mapping[str, Rule],
) -> Measurements | None:
    """The record of the section's file, or else of a weather station in the town."""
    weather = weather if weather and is_record(weather.hours) else None
    return _of_weather(section, town, weather, name, rules)


def make_need(record: Measurements | None, town: Town) -> Need | None:
    """None for a study that has neither a record nor a town."""
    areas, census, burners = town.areas, town.census, None
    if record is None and areas is None:
        return None
    counted = areas is not None and census is not None and "wood" in census
    if counted and distance_km(centre_of(areas), MIDDLE_OF_NEW_ZEALAND) < _IN_NEW_ZEALAND_KM:
        with notes.collecting():  # the maps tell of suppressed counts
            counts = counts_inside(areas, census, as_counted=True)
        burners = burner_estimate(areas, counts.filter(["wood", "coal"]))
    return assess_need(record.verdicts if record else [], record.rules if record else {}, burners)


def _of_weather(
    section: MeasurementOptions | None,
    town: Town,
    weather: Weather | None,
    name: str,
    rules: Mapping[str, Rule],
) -> Measurements | None:
    """A record that was borrowed for its winds says nothing of this town's air."""
    station, days = weather.station_name or "the weather station" if weather else "", {}
    for pollutant in ("pm10", "pm25"):
        hourly = weather.hours.get(f"{pollutant}_ug_m3") if weather else None
        if hourly is not None and len(daily := daily_means(hourly)):
            days[station, pollutant] = daily
    if weather is None or not days:
        if section is None:
            return None
        raise InputError(
            "No file is named, and no weather record has a whole day of PM10 or PM2.5.",
            'Name the monitor\'s file, as in file = "daily.csv".',
            place="[measurements]",
        )
    apart_km = np.nan
    if weather.station is not None and town.areas is not None:
        apart_km = outside_km(weather.station, town.areas)
    if apart_km > _IN_TOWN_KM:
        (notes.warn if section else notes.left_out)(
            "measurements",
            "The weather record's particles were not measured in the study area, so they are not "
            "taken as its record.",
            code="borrowed_particles",
        )
        return None
    has_a_town = town.areas is not None or town.activity is not None
    if unknown := has_a_town and section is None and not apart_km <= INSIDE_M / 1000:
        notes.left_out(
            "measurements",
            "The weather station is not known to be in the town, so its particles do not decide "
            "whether the town needs a monitor. If it is there, add a [measurements] section with "
            "no file.",
            code="station_not_placed",
        )
    table = long_table(days)
    places = gpd.GeoDataFrame(geometry=[None], index=[station], crs=4326)
    records, airsheds = Records(places, table, table["date"].max()), pd.Series({station: name})
    options = section or MeasurementOptions()
    check_names(options, places.index)
    found = analyse(records, airsheds, rules, options, daily_weather(weather.hours))
    return replace(found, from_weather=True, place_unknown=unknown)
