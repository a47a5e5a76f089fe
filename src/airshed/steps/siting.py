"""The siting steps: the town's air, which no list of sites bears on, and then the decision."""

from dataclasses import replace

import geopandas as gpd
import xarray as xr

from airshed import notes
from airshed.dispersion.station import StationComparison, compare_with_station
from airshed.results import Weather
from airshed.sensors.settings import Survey
from airshed.siting.air import Air, SitingOptions, model_air
from airshed.siting.constraints import Constraints
from airshed.siting.doubts import MODEL_CELL_KM, NEAR_STATION_KM
from airshed.siting.plan import USUAL_SENSORS, plan_for
from airshed.siting.result import Siting
from airshed.spatial.gridding import GriddedEmissions
from airshed.spatial.people import lived_cells
from airshed.spatial.sampling import centres
from airshed.spatial.terrain import Terrain
from airshed.study import UNNAMED, Study
from airshed.study.siting import ConstraintsSection
from airshed.study.weather import StationKind
from airshed.weather.stability import with_night_from_sunset
from airshed.weather.station import (
    Position,
    centre_of,
    distance_km,
    outside_km,
    warn_of_strange_name,
)


def make_terrain(elevation: xr.DataArray, gridded: GriddedEmissions) -> Terrain:
    """The terrain, checked where people live."""
    return Terrain.of(elevation, centres(gridded.grid, lived_cells(gridded)))


def siting_options(study: Study, constraints: Constraints) -> SitingOptions:
    """The study's settings and layers that bear on the ranking."""
    return SitingOptions(
        pollutant=study.pollutant,
        episodes=study.episodes,
        dispersion=study.dispersion,
        robustness=study.robustness,
        selection=study.selection,
        constraints=constraints,
        hotspot_percent=study.grid.hotspot_percent,
    )


def make_air(
    gridded: GriddedEmissions,
    weather: Weather,
    terrain: Terrain | None,
    options: SitingOptions,
    kind: StationKind = "mast",
) -> Air:
    """The model of the town under its weather."""
    areas, town = gridded.allocation.areas, gridded.allocation.inventory.whole_area
    station_km = _station_km(weather.station, kind, areas)
    air = model_air(gridded, weather.hours, options, terrain, station_km)
    if weather.station is None and weather.station_name and town != UNNAMED:
        warn_of_strange_name(weather.station_name, town, air.gazetteer.suburbs["name"])
    return air


def _station_km(
    station: Position | None, kind: StationKind, areas: gpd.GeoDataFrame
) -> float | None:
    """How far off the wind counts as being. An outline often takes in its town's airport."""
    if kind == "mast":
        return outside_km(station, areas) if station else None
    least_km = MODEL_CELL_KM if kind == "model" else NEAR_STATION_KM
    return max(distance_km(station, centre_of(areas)) if station else 0, least_km)


def check_at_station(air: Air, weather: Weather) -> StationComparison | None:
    """The model beside the weather station's own particles, if it measured any."""
    if not weather.measured:
        return None
    return compare_with_station(air.model, weather.measured, weather.station)


def weather_as_modelled(weather: Weather, air: Air) -> Weather:
    """So that weather.csv shows the classes of stability that the model used."""
    if air.options.dispersion.night:
        return weather
    return replace(weather, hours=with_night_from_sunset(weather.hours))


def make_plan(siting: Siting, survey: Survey | None) -> gpd.GeoDataFrame | None:
    """The survey that the study asks for. A decision to survey first always comes with one."""
    if survey is None and siting.decision.action != "survey_first":
        return None
    return plan_for(siting, survey.sensors if survey else USUAL_SENSORS)


def make_constraints(
    section: ConstraintsSection,
    roads: gpd.GeoDataFrame | None,
    excluded_land: gpd.GeoDataFrame | None,
    gridded: GriddedEmissions,
) -> Constraints:
    """Where a monitor may not stand. A distance from something that is not mapped is told of."""
    stacks = gridded.allocation.inventory.stacks
    roads = roads if roads is not None and len(roads) else None
    for name, layer, limit_m in [
        ("roads", roads, section.from_roads_m),
        ("industrial sources", stacks, section.from_stacks_m),
    ]:
        if limit_m and layer is None:
            text = f"The distance from {name} was not tested: none is mapped here."
            notes.warn("sites", text, code="distance_not_tested")
    return Constraints(
        roads=roads,
        from_roads_m=section.from_roads_m,
        stacks=None if stacks is None else stacks.to_crs(gridded.grid.crs),
        from_stacks_m=section.from_stacks_m,
        excluded_land=excluded_land,
    )
