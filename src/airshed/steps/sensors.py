"""The sensor step: a survey's readings, brought to bear on the town's air."""

from dataclasses import replace
from functools import partial

from airshed.results import Weather
from airshed.sensors import checks
from airshed.sensors.comparison import SensorComparison, compare_with_sensors
from airshed.sensors.measure import measure
from airshed.sensors.readings import Readings
from airshed.sensors.settings import SensorOptions
from airshed.siting.air import Air
from airshed.siting.estimates import CORRECTED, Corrected
from airshed.weather.analysis import is_record
from airshed.weather.station import point_of


def compare_sensors(
    readings: Readings, options: SensorOptions, weather: Weather, air: Air
) -> SensorComparison:
    """The model beside the readings, in the same hours and pollutant as far as can be."""
    model, gridded = air.model, air.model.gridded
    station = point_of(weather.station, gridded.grid.crs) if weather.station else None
    record = weather.hours if is_record(weather.hours) else None
    measured = measure(readings, options, air.options.episodes, record, station)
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
        air.doubts.error_percent,
    )
    if comparison.correction is not None:
        alike = model.pollutant == air.options.pollutant or checks.lies_alike(
            air.flat.surface.to_numpy(), model.surface().to_numpy(), air.lived
        )
        checks.tell_of_ranking_pollutant(readings.pollutant, air.options.pollutant, alike)
    return comparison


def corrected_air(air: Air, survey: SensorComparison) -> Air:
    """The air with the survey's correction, if it gives one."""
    if survey.correction is None or survey.surface is None:
        return air
    surface = survey.surface["corrected"]
    corrected = Corrected(CORRECTED, surface, survey.period, survey.correction, survey.informative)
    return replace(air, corrected=corrected)
