"""The spatial step."""

from dataclasses import replace

import geopandas as gpd

from airshed.errors import InputError
from airshed.glossary import PERIODS, POLLUTANTS
from airshed.inventory.result import Inventory
from airshed.results import Maps
from airshed.spatial.allocation import allocate
from airshed.spatial.balance import mass_balance
from airshed.spatial.boundary import clip_to_boundary
from airshed.spatial.gridding import GriddedEmissions, grid_emissions
from airshed.spatial.hotspots import densest_cells, hotspot_outlines
from airshed.spatial.sub_areas import assign_sub_areas, sub_area_names
from airshed.study.maps import GridSection
from airshed.study.places import AreasSection
from airshed.town import Town


def cut_to_boundary(town: Town) -> Town:
    """The town with its areas clipped to the airshed, if it has one."""
    if town.areas is None or town.boundary is None:
        return town
    areas = clip_to_boundary(town.areas, town.boundary, town.homes, town.empty_land)
    return replace(town, areas=areas)


def make_maps(
    inventory: Inventory,
    polygons: gpd.GeoDataFrame,
    town: Town,
    *,
    pollutant: str,
    section: AreasSection,
    rules: dict[str, str],
    grid: GridSection,
    max_cells: int,
) -> Maps:
    """The emissions allocated, gridded and accounted for."""
    areas = polygons.drop(columns="sub_area", errors="ignore")
    if names := sub_area_names(inventory):
        areas["sub_area"] = assign_sub_areas(polygons, names, section.sub_area, section.sub_areas)
    allocation = allocate(
        inventory,
        areas,
        town.census,
        rules,
        roads=town.roads,
        homes=town.homes,
        empty_land=town.empty_land,
        census_rules=town.census_rules,
    )
    gridded = grid_emissions(allocation, grid.cell_m, max_cells)
    balance = mass_balance(gridded)

    hotspots = None
    if (pollutant, "winter") in gridded.available:
        density = gridded.total_density(pollutant)
        densest = densest_cells(density, gridded.inside, grid.hotspot_percent)
        hotspots = hotspot_outlines(density, densest, gridded.grid)
    return Maps(gridded, _rasters(grid, gridded), allocation.to_geodataframe(), balance, hotspots)


def _rasters(grid: GridSection, gridded: GriddedEmissions) -> list[tuple[str, str]]:
    wanted = [grid.pollutants or POLLUTANTS, grid.periods or PERIODS]
    pairs = [pair for pair in gridded.available if pair[0] in wanted[0] and pair[1] in wanted[1]]
    if not pairs:
        raise InputError(
            "The inventory has none of the pollutants and periods that are to be gridded.",
            "Remove the keys pollutants and periods to grid all that it has.",
            place="[grid]",
        )
    return pairs
