"""Whether the polygons, the cells and the list of sites can bear a ranking."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import fold
from airshed.spatial.gridding import GriddedEmissions
from airshed.spatial.shapes import touching

COARSE_KM2 = 1.0  # the SA1s of a town are about 0.1 km², and its SA2s over 1
FINE_CELL_M = 100.0
NEAR_MISS_M = 300.0
TWINS_M = 25.0
NAMESAKES_M = 200.0
SHORT_LIST = 30

# What differs between two lists' names for one school. The reader tells namesakes apart by rows.
_IDLE_WORDS = re.compile(r"(?i)\((row|feature) \d+\)|\b(the|sch(oo)?l?|prim(ary)?|st|saint)\b")


def areas_too_coarse(gridded: GriddedEmissions, pollutant: str) -> bool:
    """Whether the polygons say too little of where the smoke is to rank sites. Warns if so."""
    share, km2 = _evenly_spread(gridded, pollutant)
    if share.max() > 0.8:
        cause = f"{share.max():.0%} of the emissions are spread evenly over one polygon"
    elif (two := np.sort(share[km2 > COARSE_KM2 / 2])[-2:].sum()) > 0.9:
        cause = f"{two:.0%} of the emissions are spread evenly over two large polygons"
    elif (large := share[km2 > COARSE_KM2].sum()) > 0.5:
        cause = (
            f"{large:.0%} of the emissions are spread evenly over polygons above {COARSE_KM2:g} km²"
        )
    else:
        return False
    notes.warn(
        "sites",
        f"The areas are too coarse to tell sites apart: {cause}, so the ranking reflects little "
        "but their outline and the wind. Use SA1s or meshblocks, or add addresses under [homes].",
        code="coarse_areas",
    )
    return True


def check_sites(sites: gpd.GeoDataFrame | None, gridded: GriddedEmissions, pollutant: str) -> None:
    """The checks on the sites that are to be ranked, or on the grid alone if there are none."""
    gap_m = np.inf
    if sites is not None:
        twins(sites)
        homes_in_grounds(sites, gridded.allocation.places.get("homes"))
        middles = sites.centroid.to_numpy()
        gaps_m = shapely.STRtree(middles).query_nearest(
            middles, exclusive=True, return_distance=True
        )[1]
        gap_m = gaps_m[gaps_m > TWINS_M].min(initial=np.inf)
    cells_too_coarse(gridded, pollutant, gap_m)


def sites_in_areas(sites: gpd.GeoDataFrame, areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The sites that touch the areas. The others are named, unless the list is a region's."""
    sites = sites.to_crs(areas.crs).reset_index(drop=True)
    if not (inside := touching(sites.geometry, areas)).any():
        raise InputError(
            f"None of the {counted(len(sites), 'site')} lies in the areas.",
            "Check the sites' coordinates, or remove [sites] to have places proposed.",
            place="[sites]",
            code="no_site_inside",
        )
    if len(outside := sites[~inside]):
        text = f"{len(outside):,} of {len(sites):,} sites lie outside the areas."
        notes.left_out("sites", text, code="sites_outside")
        is_local = len(sites) <= SHORT_LIST or len(outside) <= inside.sum()
        # One that the user typed in was meant for this town, however long the other lists are.
        meant = outside.get("added", pd.Series(False, outside.index)) | is_local
        _name_outside(outside[meant], areas, None)
        _name_outside(outside[~meant], areas, NEAR_MISS_M)
    return sites[inside].reset_index(drop=True)


def twins(sites: gpd.GeoDataFrame) -> None:
    """One place under two names ties with itself, and each gets half its chance of being best."""
    shapes, names = sites.geometry.to_numpy(), sites["name"].astype("str").to_numpy()
    pairs = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=NAMESAKES_M)
    found = [
        f"'{names[first]}' with '{names[second]}'"
        for first, second in sorted(pairs.T.tolist())
        if first < second
        and (_same_place(shapes[first], shapes[second]) or _same_name(names[first], names[second]))
    ]
    if found:
        notes.warn(
            "sites",
            f"Some sites seem to be one place listed twice: {listed(found, most=5)}. They share "
            "that place's chance of being best. Keep one of each.",
            code="site_twice",
        )


def homes_in_grounds(sites: gpd.GeoDataFrame, homes: gpd.GeoDataFrame | None) -> None:
    """Classrooms that are taken for homes make a school the source of its own smoke."""
    if homes is None:
        return
    points = homes[homes.geom_type == "Point"]
    held = np.bincount(points.sindex.query(sites.geometry, predicate="contains")[0])
    if (crowded := np.flatnonzero(held >= 3)).size:  # a school has an address, and a caretaker
        cases = (f"{sites['name'].iloc[at]} ({held[at]:,})" for at in crowded)
        notes.warn(
            "sites",
            f"Buildings or addresses inside the grounds of {listed(cases, most=5)} were taken for "
            "homes, and given smoke. If they are not, name the grounds under [empty_land].",
            code="homes_in_grounds",
        )


def cells_too_coarse(gridded: GriddedEmissions, pollutant: str, gap_m: float) -> None:
    """Warn of cells that blur the polygons, or that are wider than the gap between two sites."""
    cell_m, allocation = gridded.grid.cell_m, gridded.allocation
    if cell_m <= FINE_CELL_M:
        return
    kg_per_day = allocation.kg_per_day[pollutant, "winter"].fillna(0).to_numpy() @ allocation.shares
    widths_m = np.sqrt(allocation.areas.area.to_numpy())
    width_m = np.quantile(widths_m, 0.5, weights=kg_per_day + 1e-12, method="inverted_cdf")
    if cell_m > width_m / 2:
        beside = f"the areas, which are about {width_m:,.0f} m across"
    elif cell_m > gap_m:
        beside = f"the {gap_m:,.0f} m between the nearest two sites"
    else:
        return
    notes.warn(
        "sites",
        f"Cells of {cell_m:g} m are too coarse beside {beside}, and may change the order of sites. "
        f"Set cell_m under [grid] to {FINE_CELL_M:g} or less.",
        code="coarse_cells",
    )


def _evenly_spread(gridded: GriddedEmissions, pollutant: str) -> tuple[np.ndarray, np.ndarray]:
    """Each polygon's share of the emissions that nothing places within it, and its size in use."""
    allocation = gridded.allocation
    kg_per_day = allocation.kg_per_day[pollutant, "winter"].fillna(0).to_numpy()
    km2 = allocation.areas.area.to_numpy() / 1e6
    even_kg = np.zeros(len(km2))
    for place in ("area", "homes"):
        if (layers := (allocation.layers["place"] == place).to_numpy()).any():
            pieces = allocation.places[place]
            spread_km2 = np.bincount(pieces["polygon"], pieces.area / 1e6, len(km2))
            even_kg += (kg_per_day[layers] @ allocation.shares[layers]) * (spread_km2 > 0)
            km2 = np.where(spread_km2 > 0, spread_km2, km2)
    return even_kg / (kg_per_day.sum() or 1), km2


def _name_outside(
    outside: gpd.GeoDataFrame, areas: gpd.GeoDataFrame, within_m: float | None
) -> None:
    (site, _), distance_m = areas.sindex.nearest(
        outside.geometry, return_all=False, max_distance=within_m, return_distance=True
    )
    if site.size:
        away_m = pd.Series(distance_m, outside["name"].to_numpy()[site]).sort_values()
        cases = (
            f"{name} ({f'{m:.0f} m' if m < 1000 else f'{m / 1000:,.1f} km'} outside the study area)"
            for name, m in away_m.items()
        )
        notes.warn(
            "sites",
            f"{listed(cases, most=SHORT_LIST)} {'were' if site.size > 1 else 'was'} not ranked. "
            "Check the coordinates, or add the polygons that are missing from the study area.",
            code="sites_outside",
        )


def _same_place(first: shapely.Geometry, second: shapely.Geometry) -> bool:
    if first.area and second.area:  # neighbouring grounds share a fence
        return first.intersection(second).area > min(first.area, second.area) / 2
    return first.distance(second) <= TWINS_M


def _same_name(first: str, second: str) -> bool:
    one, other = (fold(_IDLE_WORDS.sub("", name)) or fold(name) for name in (first, second))
    return one == other != "unnamed"
