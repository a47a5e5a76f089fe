"""Dasymetric mapping: where in each polygon its emissions are, on homes, on roads or anywhere.

A table of places has a row for each piece: its `geometry`, the position of its `polygon` among the
areas, and its `weight` beside the other pieces of that polygon.
"""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import fold

ROAD_PIECE_M = 25.0  # each piece belongs to one polygon, so a road on a shared edge counts once

# Folded headings and values, as in LINZ's building outlines and OpenStreetMap.
_USE_HEADING = re.compile(r"(building|bldg)?(use|usage|type|class|category)|building|amenity")
_NOT_A_HOME = (
    r"(?i)school|college|university|kindergarten|education(al)?|hospital|supermarket|church|retail"
    r"|commercial|office|shop|industrial|warehouse|factory|civic|public|garages?|carport|shed|barn"
    r"|roof|greenhouse|non.?residential"
)


def polygon_at(points: np.ndarray, polygons: np.ndarray) -> np.ndarray:
    """The position of one polygon that each point is in or on; -1 where there is none."""
    polygon, point = shapely.STRtree(points).query(polygons, predicate="intersects")
    found = np.full(len(points), -1)
    found[point] = polygon
    return found


def whole_polygons(areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Each polygon as its own only place."""
    pieces = {"polygon": np.arange(len(areas)), "weight": 1.0}
    return gpd.GeoDataFrame(pieces, geometry=areas.geometry.to_numpy(), crs=areas.crs)


def home_places(
    areas: gpd.GeoDataFrame, homes: gpd.GeoDataFrame | None, empty_land: gpd.GeoDataFrame | None
) -> gpd.GeoDataFrame:
    """A polygon's address points or buildings, else all of it that is not marked empty."""
    land = whole_polygons(areas)
    empty = np.array([], object) if empty_land is None else _shapes(empty_land, areas)
    land.geometry = _without(land.geometry.to_numpy(), empty)
    if homes is None:
        return land

    points = shapely.point_on_surface(_shapes(_dwellings(homes), areas))
    polygon = polygon_at(points, areas.geometry.to_numpy())
    on_empty = (polygon >= 0) & (polygon_at(points, empty) >= 0)
    kept = (polygon >= 0) & ~on_empty
    if not kept.any():
        raise InputError(
            "No address point or building lies in the areas.",
            "Give a file that covers the study's town, or remove the section.",
            place="[homes] file",
            code="homes_elsewhere",
        )
    if on_empty.any():
        notes.left_out(
            "areas",
            f"{counted(on_empty.sum(), 'address', 'addresses')} on empty land got no smoke.",
        )
    unaddressed = land[~land["polygon"].isin(polygon[kept])]
    if len(unaddressed):
        notes.assumed(
            "areas",
            f"Homes were spread evenly in {counted(len(unaddressed), 'area')} with no address "
            "point or building.",
            code="no_addresses",
        )
    pieces = {"polygon": polygon[kept], "weight": 1.0}
    addressed = gpd.GeoDataFrame(pieces, geometry=points[kept], crs=areas.crs)
    return pd.concat([addressed, unaddressed], ignore_index=True)


def road_places(areas: gpd.GeoDataFrame, roads: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Short straight pieces of the roads inside the areas, weighted by length times traffic."""
    lines, road = shapely.get_parts(_shapes(roads, areas), return_index=True)
    xy, line = shapely.get_coordinates(shapely.segmentize(lines, ROAD_PIECE_M), return_index=True)
    first = np.flatnonzero(line[1:] == line[:-1])
    ends = np.stack([xy[first], xy[first + 1]], axis=1)
    pieces = gpd.GeoDataFrame(geometry=shapely.linestrings(ends), crs=areas.crs)
    pieces["polygon"] = polygon_at(shapely.points(ends.mean(axis=1)), areas.geometry.to_numpy())
    pieces["weight"] = pieces.length
    if "vehicles_per_day" in roads:
        pieces["vehicles_per_day"] = roads["vehicles_per_day"].to_numpy()[road[line[first]]]
        pieces["weight"] *= pieces["vehicles_per_day"].fillna(0).clip(lower=0)
    return pieces[pieces["polygon"] >= 0].reset_index(drop=True)


def _dwellings(homes: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Without buildings that are marked as something else."""
    for column in homes.columns:
        if _USE_HEADING.fullmatch(fold(str(column))):
            uses = homes[column].astype("string").fillna("").str.strip()
            if (other := uses.str.fullmatch(_NOT_A_HOME)).any():
                notes.left_out(
                    "areas",
                    f"{counted(other.sum(), 'building')} whose {column} is "
                    f"{listed(uses[other].unique())} got no smoke.",
                    advice=f"To choose, list values of {column} in where under [homes].",
                    code="not_homes",
                )
                homes = homes[~other]
    return homes


def _shapes(layer: gpd.GeoDataFrame, areas: gpd.GeoDataFrame) -> np.ndarray:
    return layer.geometry.to_crs(areas.crs).to_numpy()


def _without(polygons: np.ndarray, empty: np.ndarray) -> np.ndarray:
    remaining = polygons.copy()
    polygon, patch = shapely.STRtree(empty).query(polygons, predicate="intersects")
    for position in np.unique(polygon):
        cover = shapely.union_all(empty[patch[polygon == position]])
        remaining[position] = shapely.difference(polygons[position], cover)

    # What is left of a covered polygon is a drawing error, and no place for all of its homes.
    covered = shapely.area(remaining) < 0.01 * shapely.area(polygons)
    if covered.any():
        notes.assumed(
            "areas",
            f"Empty land covers all of {counted(covered.sum(), 'area')}. Any homes that the census "
            "counts there were spread over the whole area.",
            code="all_empty_land",
        )
    return np.where(covered, polygons, remaining)
