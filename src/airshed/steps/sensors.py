"""The sensor steps: planning a survey, and taking its readings back."""

from dataclasses import replace
from functools import partial

import geopandas as gpd
import shapely

from airshed.results import Stages, Weather
from airshed.sensors import checks
from airshed.sensors.comparison import SensorComparison, compare_with_sensors
from airshed.sensors.measure import measure
from airshed.sensors.plan import plan_survey
from airshed.sensors.readings import Readings
from airshed.sensors.settings import SensorOptions, Survey
from airshed.siting.evidence import borne_out, corrected
from airshed.siting.result import Siting
from airshed.spatial.coordinates import with_coordinates
from airshed.spatial.sampling import centres
from airshed.weather.analysis import is_record
from airshed.weather.station import point_of


def add_sensors(stages: Stages, options: SensorOptions | None, survey: Survey | None) -> Stages:
    """The stages with any plan, and with any readings brought to bear on the decision."""
    readings, weather, siting = stages.town.sensors, stages.weather, stages.siting
    if siting and survey:
        stages = replace(stages, survey_plan=make_plan(survey, siting))
    if siting and weather and readings and options:
        comparison = compare_sensors(readings, options, weather, siting)
        stages = replace(stages, sensors=comparison, siting=with_sensors(siting, comparison))
    return stages


def compare_sensors(
    readings: Readings, options: SensorOptions, weather: Weather, siting: Siting
) -> SensorComparison:
    """The model beside the readings, in the same hours and pollutant as far as can be."""
    model, gridded = siting.model, siting.model.gridded
    station = point_of(weather.station, gridded.grid.crs) if weather.station else None
    record = weather.hours if is_record(weather.hours) else None
    measured = measure(readings, options, siting.options.episodes, record, station)
    chosen = None
    if measured.weather_hours is not None:
        chosen = model.hours.index.isin(weather.hours.index[measured.weather_hours])
    if (readings.pollutant, "winter") in gridded.available:
        model = replace(model, pollutant=readings.pollutant)
    else:
        checks.tell_of_stand_in(readings.pollutant, model.pollutant)
    comparison = compare_with_sensors(
        measured,
        partial(model.scores, chosen=chosen),
        model.surface(chosen),
        gridded.inside,
        model.pollutant,
    )
    if comparison.correction is not None:
        checks.tell_of_ranking_pollutant(readings.pollutant, siting.options.pollutant)
    return comparison


def with_sensors(siting: Siting, survey: SensorComparison) -> Siting:
    """The siting, with its decision resting on whatever won the sensors' test."""
    if survey.correction is not None and survey.surface is not None:
        return corrected(siting, survey.correction, survey.surface["corrected"], survey.basis)
    return borne_out(siting) if survey.bears_out_model else siting


def make_plan(survey: Survey, siting: Siting) -> gpd.GeoDataFrame:
    """The plan, with each place in words and in coordinates for the field crew."""
    hollows = None
    if siting.terrain:
        hollows = siting.lived.copy()
        hollows[siting.lived] = siting.terrain.in_hollow(
            centres(siting.model.gridded.grid, siting.lived)
        )
    plan = plan_survey(
        survey.sensors, siting.rivals, siting.exposure, siting.lived, siting.monitors, hollows
    )
    plan.insert(1, "place", siting.gazetteer.places(plan.geometry))
    modelled_ug_m3 = siting.model.scores(shapely.get_coordinates(plan.geometry))
    return with_coordinates(plan.assign(modelled_ug_m3=modelled_ug_m3))
