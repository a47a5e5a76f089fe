"""The exact points to be ranked: given sites, the best spot in each grounds, or proposed peaks."""

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr
from scipy import ndimage

from airshed import notes
from airshed.dispersion.exposure import sample
from airshed.errors import InputError, counted, listed
from airshed.glossary import compass_word
from airshed.siting.constraints import Constraints
from airshed.siting.settings import Selection

NEAR_MISS_M = 300.0
FENCE_M = 5.0  # a spot is kept this far inside its grounds
_SAMPLES_ACROSS = 40


def sites_in_areas(sites: gpd.GeoDataFrame, areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The sites that touch the areas. The rest are counted, and named if they only just miss."""
    sites = sites.to_crs(areas.crs)
    inside = np.unique(areas.sindex.query(sites.geometry, predicate="intersects")[0])
    if not inside.size:
        raise InputError(
            f"None of the {counted(len(sites), 'site')} lies in the areas.",
            "Check the sites' coordinates, or remove [sites] to have places proposed.",
            place="[sites]",
        )
    if len(inside) < len(sites):
        notes.left_out(
            "sites", f"{len(sites) - len(inside):,} of {len(sites):,} sites lie outside the areas."
        )
        close = areas.sindex.query(sites.geometry, predicate="dwithin", distance=NEAR_MISS_M)[0]
        if (missed := np.setdiff1d(close, inside)).size:
            notes.warn(
                "sites",
                f"Outside the areas by less than {NEAR_MISS_M:g} m, and so not ranked: "
                f"{listed(sites['name'].iloc[missed])}. Add the polygons that they stand in to "
                "have them ranked.",
            )
    return sites.iloc[inside].reset_index(drop=True)


def best_spots(
    sites: gpd.GeoDataFrame,
    areas: gpd.GeoDataFrame,
    exposure: xr.DataArray,
    constraints: Constraints,
) -> gpd.GeoDataFrame:
    """Each site as a point. Grounds become their best allowed `spot`, which is described."""
    points, spots = [], []
    for shape in sites.geometry:
        if isinstance(shape, shapely.Point):
            points.append(shape)
            spots.append("")
            continue
        xy = _places_in(shape, areas)
        if (allowed := constraints.allows(xy)).any():
            xy = xy[allowed]
        best = xy[sample(exposure, xy).argmax()]
        points.append(shapely.Point(best))
        spots.append(describe_spot(best, shape) if shape.area else "")
    table = gpd.GeoDataFrame({"name": sites["name"].to_numpy()}, geometry=points, crs=sites.crs)
    return table.assign(spot=spots) if any(spots) else table


def describe_spot(xy: np.ndarray, grounds: shapely.Geometry) -> str:
    """Where a point is in its grounds: 'middle', 'south end' or 'north-east corner'."""
    south_west, north_east = np.reshape(grounds.bounds, (2, 2))
    offset_m = xy - (south_west + north_east) / 2
    if (abs(offset_m) < (north_east - south_west) / 6).all():
        return "middle"
    word = compass_word(np.degrees(np.arctan2(*offset_m)))
    return f"{word} corner" if "-" in word else f"{word} end"


def propose_peaks(
    exposure: xr.DataArray, inside: np.ndarray, constraints: Constraints, selection: Selection
) -> gpd.GeoDataFrame:
    """The highest allowed peaks of the surface, no two closer than `selection.apart_m`."""
    xy = np.stack(np.meshgrid(exposure["x"], exposure["y"]), axis=-1)
    allowed = inside.copy()
    allowed[inside] = constraints.allows(xy[inside])
    if not allowed.any():
        raise InputError(
            "No place in the areas meets the constraints.",
            "Shorten the distances, or exclude less land.",
            place="[constraints]",
        )
    height = np.where(allowed, exposure, -1)
    peak = allowed & (height == ndimage.maximum_filter(height, size=3))
    remaining = xy[peak][np.argsort(-height[peak], kind="stable")]
    chosen: list[np.ndarray] = []
    while len(remaining) and len(chosen) < selection.propose:
        chosen.append(remaining[0])
        remaining = remaining[1:][np.hypot(*(remaining[1:] - remaining[0]).T) >= selection.apart_m]
    notes.assumed(
        "sites",
        f"With no list of sites, the highest peaks at least {selection.apart_m:g} m apart were "
        "proposed. Whether a monitor can stand there is not known.",
    )
    names = [f"Peak {number}" for number in range(1, len(chosen) + 1)]
    crs = exposure["crs"].attrs["crs_wkt"]
    return gpd.GeoDataFrame({"name": names}, geometry=shapely.points(chosen), crs=crs)


def _places_in(grounds: shapely.Geometry, areas: gpd.GeoDataFrame) -> np.ndarray:
    """A fine lattice over the part of the grounds that is in the areas."""
    touching = areas.geometry.to_numpy()[areas.sindex.query(grounds, predicate="intersects")]
    usable = grounds.intersection(shapely.union_all(touching))
    if not usable.area:
        return shapely.get_coordinates(usable)
    if (inset := usable.buffer(-FENCE_M)).area:
        usable = inset
    places = []
    for part in shapely.get_parts(usable):
        west, south, east, north = part.bounds
        x, y = np.meshgrid(
            np.linspace(west, east, _SAMPLES_ACROSS), np.linspace(south, north, _SAMPLES_ACROSS)
        )
        places.append(np.stack([x, y], axis=-1)[shapely.contains_xy(part, x, y)])
        places.append(shapely.get_coordinates(part.point_on_surface()))
    return np.concatenate(places)
