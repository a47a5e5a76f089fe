"""The siting step."""

from dataclasses import replace

from airshed import notes
from airshed.dispersion.station import compare_with_station
from airshed.results import Stages, Weather
from airshed.siting.constraints import Constraints
from airshed.siting.monitors import assess_monitors
from airshed.siting.ranking import SitingOptions, rank_sites
from airshed.spatial.gridding import GriddedEmissions
from airshed.study import Study
from airshed.study.siting import ConstraintsSection
from airshed.town import Town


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
    """The stages with the ranking added, and its comparisons with monitors and measurements."""
    town = stages.town
    ranking = rank_sites(gridded, weather.hours, town.sites, options)
    monitors = station = None
    if town.monitors is not None:
        monitors = assess_monitors(town.monitors, ranking, gridded, weather.hours)
    if weather.measured:
        station = compare_with_station(
            gridded,
            weather.hours,
            weather.measured,
            weather.station,
            options.episodes,
            options.dispersion,
        )
    return replace(stages, siting=ranking, monitors=monitors, station=station)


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
