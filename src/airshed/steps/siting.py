"""The siting step."""

from dataclasses import replace

import xarray as xr

from airshed import notes
from airshed.dispersion.station import compare_with_station
from airshed.results import Stages, Weather
from airshed.siting.constraints import Constraints
from airshed.siting.ranking import rank_sites
from airshed.siting.result import SitingOptions
from airshed.spatial.gridding import GriddedEmissions
from airshed.spatial.people import lived_cells
from airshed.spatial.sampling import centres
from airshed.spatial.terrain import Terrain
from airshed.study import UNNAMED, Study
from airshed.study.siting import ConstraintsSection
from airshed.town import Town
from airshed.weather.stability import with_night_from_sunset
from airshed.weather.station import outside_km, warn_of_strange_name


def make_terrain(elevation: xr.DataArray, gridded: GriddedEmissions) -> Terrain:
    """The terrain, checked where people live."""
    return Terrain.of(elevation, centres(gridded.grid, lived_cells(gridded)))


def siting_options(study: Study, town: Town, gridded: GriddedEmissions) -> SitingOptions:
    """The study's settings and layers that bear on the ranking."""
    return SitingOptions(
        pollutant=study.pollutant,
        episodes=study.episodes,
        dispersion=study.dispersion,
        robustness=study.robustness,
        selection=study.selection,
        constraints=_constraints(study.constraints, town, gridded),
        hotspot_percent=study.grid.hotspot_percent,
    )


def add_siting(
    stages: Stages, gridded: GriddedEmissions, weather: Weather, options: SitingOptions
) -> Stages:
    """The stages with the ranking added, and the model set beside any measurements."""
    areas = gridded.allocation.areas
    siting = rank_sites(
        gridded,
        weather.hours,
        stages.town.sites,
        options,
        monitors=stages.town.monitors,
        terrain=stages.terrain,
        station_km=outside_km(weather.station, areas) if weather.station else None,
    )
    town = gridded.allocation.inventory.whole_area
    if weather.station is None and weather.station_name and town != UNNAMED:
        warn_of_strange_name(weather.station_name, town, siting.gazetteer.suburbs["name"])
    station = None
    if weather.measured:
        station = compare_with_station(siting.model, weather.measured, weather.station)
    if not options.dispersion.night:  # so that weather.csv shows the classes that were used
        weather = replace(weather, hours=with_night_from_sunset(weather.hours))
    return replace(stages, weather=weather, siting=siting, station=station)


def _constraints(section: ConstraintsSection, town: Town, gridded: GriddedEmissions) -> Constraints:
    stacks = gridded.allocation.inventory.stacks
    roads = town.roads if town.roads is not None and len(town.roads) else None
    for name, layer, limit_m in [
        ("roads", roads, section.from_roads_m),
        ("industrial sources", stacks, section.from_stacks_m),
    ]:
        if limit_m and layer is None:
            notes.warn("sites", f"The distance from {name} was not tested: none is mapped here.")
    return Constraints(
        roads=roads,
        from_roads_m=section.from_roads_m,
        stacks=None if stacks is None else stacks.to_crs(gridded.grid.crs),
        from_stacks_m=section.from_stacks_m,
        excluded_land=town.excluded_land,
    )
