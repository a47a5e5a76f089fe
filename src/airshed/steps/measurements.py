"""The measurements step."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import POLLUTANTS
from airshed.measurements.airsheds import airshed_of, in_town
from airshed.measurements.checks import believable, check_names, warn_if_old
from airshed.measurements.compliance import Rule
from airshed.measurements.compute import analyse
from airshed.measurements.days import INSIDE_M, Records, daily_means, daily_weather, long_table
from airshed.measurements.need import Need, assess_need, burner_estimate
from airshed.measurements.result import Measurements
from airshed.measurements.settings import MeasurementOptions
from airshed.results import Weather
from airshed.siting.settings import Standard
from airshed.spatial.census import counts_inside
from airshed.spatial.settings import CensusRules
from airshed.study.measurements import MeasurementsSection
from airshed.weather.station import (
    FAR_KM,
    MIDDLE_OF_NEW_ZEALAND,
    centre_of,
    distance_km,
    outside_km,
)

Areas: TypeAlias = gpd.GeoDataFrame | None

_IN_TOWN_KM = 1  # weather stations often stand in a park or paddock at the edge
_IN_NEW_ZEALAND_KM = 1_000


def rules_of(standard: Standard, pollutant: str) -> dict[str, Rule]:
    """The daily standard for each size of particle. A limit that is set is for the `pollutant`."""
    own = Rule(standard.daily_limit_ug_m3, standard.exceedances_allowed)
    if pollutant == "pm10" or "daily_limit_ug_m3" not in standard.model_fields_set:
        return {"pm10": own}
    national = Rule(Standard().daily_limit_ug_m3, Standard().exceedances_allowed)
    return {"pm10": national, "pm25": own} if pollutant == "pm25" else {"pm10": national}


def monitors_record(
    records: Records,
    section: MeasurementsSection,
    areas: Areas,
    weather: Weather | None,
    town: str,
    rules: Mapping[str, Rule],
) -> Measurements | None:
    """The record of a file's monitors: with areas, only of the town's own."""
    own = records if areas is None else in_town(records, areas, town, chosen=bool(section.where))
    if own is None:
        return None
    notes.replay(notes.Log([note for told in own.notes.values() for note in told]))
    airsheds = airshed_of(own.places, section.airsheds, town, one_town=areas is not None)
    several = airsheds.nunique() > 1
    if several and section.has_dates_alone:
        raise InputError(
            "The monitors are in several airsheds, so a date alone does not say which is meant.",
            'Name the monitor, as in { date = 2019-02-01, name = "Geraldine" }.',
            place="[measurements]",
        )
    serves = weather is not None and not several and _is_near(weather, own)
    daily = daily_weather(weather.hours) if weather and serves else None
    found = analyse(own, airsheds, rules, section, daily)
    warn_if_old(found.days["date"].max())
    if weather and not weather.station and own.weather is None and len(found.winters):
        text = "Winters were adjusted by the weather record, which was taken to be the town's."
        notes.assumed("measurements", text, code="weather_not_placed")
    return found


def stations_record(
    weather: Weather | None,
    section: MeasurementOptions | None,
    areas: Areas,
    has_emissions: bool,
    town: str,
    rules: Mapping[str, Rule],
) -> Measurements | None:
    """The particles of a weather record. One borrowed for its winds says nothing of the town."""
    station, days = (weather and weather.station_name) or "the weather station", {}
    for pollutant in ("pm10", "pm25"):
        if weather and (hourly := weather.hours.get(f"{pollutant}_ug_m3")) is not None:
            daily = believable(daily_means(hourly), f"{POLLUTANTS[pollutant]} at {station}")
            if len(daily):
                days[station, pollutant] = daily
    if weather is None or not days:
        if section is None:
            return None
        raise InputError(
            "No file is named, and no weather record has a whole day of PM10 or PM2.5.",
            'Name the monitor\'s file, as in file = "daily.csv".',
            place="[measurements]",
        )
    apart_km = (
        outside_km(weather.station, areas) if weather.station and areas is not None else np.nan
    )
    if apart_km > _IN_TOWN_KM:
        (notes.warn if section else notes.left_out)(
            "measurements",
            "The weather record's particles were measured outside the study area, so they are not "
            "taken as its record.",
            code="borrowed_particles",
        )
        return None
    has_a_town = areas is not None or has_emissions
    if unknown := has_a_town and section is None and not apart_km <= INSIDE_M / 1000:
        notes.left_out(
            "measurements",
            "The weather station is not known to be in the town, so its particles do not decide "
            "whether the town needs a monitor.",
            advice="If it is there, add a [measurements] section with no file.",
            code="station_not_placed",
        )
    table, options = long_table(days), section or MeasurementOptions()
    places = gpd.GeoDataFrame(geometry=[None], index=[station], crs=4326)
    check_names(options, places.index)
    records, airsheds = Records(places, table, table["date"].max()), pd.Series({station: town})
    found = analyse(records, airsheds, rules, options, daily_weather(weather.hours))
    return replace(found, place_unknown=unknown)


def make_need(
    record: Measurements | None, areas: Areas, census: pd.DataFrame | None, rules: CensusRules
) -> Need | None:
    """None for a study that has neither a record nor a census."""
    if record is None and census is None:
        return None
    burners = None
    counted = census is not None and "wood" in census
    if counted and distance_km(centre_of(areas), MIDDLE_OF_NEW_ZEALAND) < _IN_NEW_ZEALAND_KM:
        with notes.collecting():  # the maps tell of suppressed counts
            counts = counts_inside(areas, census, rules, as_counted=True)
        burners = burner_estimate(areas, counts.filter(["wood", "coal"]))
    return assess_need(record.verdicts if record else [], record.rules if record else {}, burners)


def _is_near(weather: Weather, records: Records) -> bool:
    points = records.places.geometry.dropna().to_crs(4326)
    if weather.station is None or points.empty:
        return True
    return min(distance_km(weather.station, (point.x, point.y)) for point in points) <= FAR_KM
