"""Cutting census polygons to an airshed boundary."""

import geopandas as gpd
import numpy as np

from airshed import notes
from airshed.errors import InputError, counted
from airshed.spatial.checks.areas import boundary_uncovered
from airshed.spatial.places import home_places
from airshed.spatial.shapes import wanted_parts

SLIVER_SHARE = 1e-6  # less than this of a polygon is rounding along a shared edge


def clip_to_boundary(
    areas: gpd.GeoDataFrame,
    boundary: gpd.GeoDataFrame,
    homes: gpd.GeoDataFrame | None = None,
    empty_land: gpd.GeoDataFrame | None = None,
) -> gpd.GeoDataFrame:
    """The parts of the areas inside the boundary, on the same index.

    `share_inside` is the share of each polygon's homes that is kept: by address points where it
    has them, else by area.
    """
    outline = boundary.to_crs(areas.crs).union_all()
    clipped = areas.copy()
    clipped.geometry = wanted_parts(areas.intersection(outline).to_numpy(), "polygons")
    area_share = clipped.area / areas.area
    kept = area_share > SLIVER_SHARE
    if not kept.any():
        raise InputError(
            "The boundary does not overlap any of the areas.",
            "Check that [boundary] and [areas] pick the same town.",
            place="[boundary]",
            code="boundary_elsewhere",
        )

    boundary_uncovered(clipped, outline)

    with notes.collecting():  # these places are made again, and told of, for the cut polygons
        places = home_places(areas, homes, empty_land)
    inside = np.where(
        places.area > 0,
        places.intersection(outline).area / places.area.where(places.area > 0),
        places.intersects(outline),
    )
    polygon = places["polygon"]
    clipped["share_inside"] = np.bincount(polygon, inside) / np.bincount(polygon)

    cut = kept & (area_share < 1 - SLIVER_SHARE)
    if not kept.all():
        notes.left_out(
            "areas",
            f"{counted((~kept).sum(), 'area')} lay outside the boundary.",
            code="outside_boundary",
        )
    if cut.any():
        notes.assumed(
            "areas",
            f"The boundary cuts {counted(cut.sum(), 'area')}, whose homes were shared by "
            f"{'area' if homes is None else 'address points, or by area where there are none'}.",
        )
    notes.assumed("areas", "The inventory was taken to describe only what is inside the boundary.")
    return clipped[kept]
