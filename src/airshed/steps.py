"""Each stage, handed its own part of the study."""

from dataclasses import replace

from airshed import notes
from airshed.dispersion.station import compare_with_station
from airshed.errors import InputError, listed
from airshed.glossary import PERIODS, POLLUTANTS
from airshed.inventory.compute import compute_inventory
from airshed.inventory.result import Inventory
from airshed.results import Maps, Stages, Weather
from airshed.siting.constraints import Constraints
from airshed.siting.monitors import assess_monitors
from airshed.siting.ranking import SitingOptions, rank_sites
from airshed.spatial.allocation import allocate, counts_inside
from airshed.spatial.balance import mass_balance
from airshed.spatial.boundary import clip_to_boundary
from airshed.spatial.gridding import GriddedEmissions, grid_emissions
from airshed.spatial.hotspots import densest_cells, hotspot_outlines
from airshed.spatial.places import road_places
from airshed.spatial.sub_areas import assign_sub_areas, sub_area_names
from airshed.study import Study
from airshed.town import Town
from airshed.weather.analysis import episode_wind, find_episodes, stated_hours
from airshed.weather.hourly import WeatherRecord
from airshed.weather.measured import measured_pollutant, threshold_skill
from airshed.weather.quality import data_capture
from airshed.weather.station import centre_of, station_position


def cut_to_boundary(town: Town) -> Town:
    """The town with its areas clipped to the airshed, if it has one."""
    if town.areas is None or town.boundary is None:
        return town
    areas = clip_to_boundary(town.areas, town.boundary, town.homes, town.empty_land)
    return replace(town, areas=areas)


def inventory(study: Study, town: Town) -> Inventory:
    """The emissions, with what the census, the polygons and the roads can supply."""
    assert town.activity is not None
    roads = town.roads if town.activity.needs_roads else None
    if town.areas is None or town.census is None:
        return compute_inventory(town.activity, name=study.name, roads=roads)
    return compute_inventory(
        town.activity,
        name=study.name,
        homes=counts_inside(town.areas, town.census).sum().to_dict(),
        area_ha={study.name: town.areas.area.sum() / 1e4},
        roads=None if roads is None else road_places(town.areas, roads),
        crs=town.areas.attrs.get("source_crs"),
    )


def maps(study: Study, town: Town, inventory: Inventory) -> Maps:
    """The emissions allocated, gridded and accounted for."""
    assert study.areas is not None
    assert town.areas is not None
    areas = town.areas.drop(columns="sub_area", errors="ignore")
    if names := sub_area_names(inventory):
        areas["sub_area"] = assign_sub_areas(
            town.areas, names, study.areas.sub_area, study.areas.sub_areas
        )
    allocation = allocate(
        inventory,
        areas,
        town.census,
        study.allocation.rules,
        roads=town.roads,
        homes=town.homes,
        empty_land=town.empty_land,
    )
    gridded = grid_emissions(allocation, study.grid.cell_m, study.limits.max_grid_cells)
    balance = mass_balance(gridded)

    hotspots = None
    if (study.pollutant, "winter") in gridded.available:
        density = gridded.density(study.pollutant).sum("sector", skipna=False)
        densest = densest_cells(density.to_numpy(), gridded.inside, study.grid.hotspot_percent)
        hotspots = hotspot_outlines(density, densest)
    return Maps(gridded, _rasters(study, gridded), allocation.to_geodataframe(), balance, hotspots)


def weather(study: Study, town: Town, record: WeatherRecord | None) -> Weather:
    """The record's episodes, or the stated wind's hours."""
    if record is None:
        assert study.weather is not None
        assert study.weather.stated is not None
        hours = stated_hours(study.weather.stated, study.episodes)
        return Weather(hours, episode_wind(hours))
    centre = None if town.areas is None else centre_of(town.areas)
    known, (longitude, latitude) = station_position(record, centre)
    hours = find_episodes(record.hours, latitude, longitude, study.episodes)
    measured = measured_pollutant(hours, study.pollutant)
    return Weather(
        hours,
        episode_wind(hours),
        data_capture(record.hours, latitude),
        station=(longitude, latitude) if known else None,
        measured=measured,
        threshold_skill=threshold_skill(hours, measured, study.episodes) if measured else None,
    )


def siting(study: Study, stages: Stages) -> Stages:
    """The stages with the ranking added, and its comparisons with monitors and measurements."""
    assert stages.maps is not None
    assert stages.weather is not None
    town, gridded, weather = stages.town, stages.maps.gridded, stages.weather
    options = SitingOptions(
        pollutant=study.pollutant,
        episodes=study.episodes,
        dispersion=study.dispersion,
        robustness=study.robustness,
        selection=study.selection,
        constraints=_constraints(study, town, gridded),
        hotspot_percent=study.grid.hotspot_percent,
    )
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
            study.episodes,
            study.dispersion,
        )
    return replace(stages, siting=ranking, monitors=monitors, station=station)


def tell_of_unused_sections(study: Study, stages: Stages) -> None:
    """Warn of sections that had no effect, because their stage lacks something."""
    for ran, sections, needs in [
        (stages.maps, ("boundary", "homes", "empty_land", "allocation"), "[inventory] and [areas]"),
        (stages.siting, ("sites", "monitors", "constraints"), "[inventory], [areas] and [weather]"),
    ]:
        if ran is None and (
            unused := [name for name in sections if name in study.model_fields_set]
        ):
            names = listed(f"[{name}]" for name in unused)
            notes.warn("study", f"No use was made of {names}: that takes {needs} together.")


def _rasters(study: Study, gridded: GriddedEmissions) -> list[tuple[str, str]]:
    wanted = [study.grid.pollutants or POLLUTANTS, study.grid.periods or PERIODS]
    pairs = [pair for pair in gridded.available if pair[0] in wanted[0] and pair[1] in wanted[1]]
    if not pairs:
        raise InputError(
            "The inventory has none of the pollutants and periods that are to be gridded.",
            "Remove the keys pollutants and periods to grid all that it has.",
            place="[grid]",
        )
    return pairs


def _constraints(study: Study, town: Town, gridded: GriddedEmissions) -> Constraints:
    stacks = gridded.allocation.inventory.stacks
    roads = town.roads if town.roads is not None and len(town.roads) else None
    for name, layer, limit_m in [
        ("roads", roads, study.constraints.from_roads_m),
        ("industrial sources", stacks, study.constraints.from_stacks_m),
    ]:
        if limit_m and layer is None:
            notes.warn("sites", f"The distance from {name} was not tested: none is mapped here.")
    return Constraints(
        roads=roads,
        from_roads_m=study.constraints.from_roads_m,
        stacks=None if stacks is None else stacks.to_crs(gridded.grid.crs),
        from_stacks_m=study.constraints.from_stacks_m,
        excluded_land=town.excluded_land,
    )
