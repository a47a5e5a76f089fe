"""The exact points to be ranked: given sites, the best spot in each grounds, or proposed peaks."""

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr
from scipy import ndimage

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import compass_word
from airshed.siting.constraints import Constraints
from airshed.siting.settings import Selection
from airshed.siting.yardstick import well_apart
from airshed.spatial.grid import Grid
from airshed.spatial.sampling import sample

_SAMPLES_ACROSS = 40
_AT_THE_EDGE_M = 100.0  # positions are rounded, and census layers leave out parks and wharves


def monitors_on_grid(
    monitors: gpd.GeoDataFrame, grid: Grid, areas: gpd.GeoDataFrame
) -> gpd.GeoDataFrame:
    """The existing monitors that can be scored, as points."""
    points = monitors.to_crs(grid.crs).representative_point()
    on_grid = points.within(shapely.box(*grid.bounds))
    if not on_grid.all():
        listing = counted(len(points), "existing monitor")
        text = f"No monitor is in the study area, of the {listing} listed."
        if on_grid.any():
            text = f"{(~on_grid).sum():,} of {listing} lie outside the study area."
        notes.left_out("sites", text, code="monitors_outside")
    # A region's list has other towns' monitors, but one or two that all miss were meant for here.
    if not on_grid.any() and len(points) <= 2:
        notes.warn(
            "sites",
            f"The decision takes no account of {listed(map(repr, monitors['name']))} under "
            "[monitors], outside the study area. Check the coordinates.",
            code="monitors_outside",
        )
    kept = gpd.GeoDataFrame(monitors.loc[on_grid, ["name"]], geometry=points[on_grid])
    _, outside_m = areas.sindex.nearest(kept.geometry, return_all=False, return_distance=True)
    if len(strays := kept["name"][outside_m > _AT_THE_EDGE_M]):
        notes.warn(
            "sites",
            f"{listed(map(repr, strays))} stands beyond the edge of the study area, and was still "
            "weighed as the town's monitor. Check its position. If it serves another place, leave "
            "it out with where under [monitors].",
            code="monitor_beyond_edge",
            key="monitors",
        )
    return kept


def best_spots(
    sites: gpd.GeoDataFrame,
    areas: gpd.GeoDataFrame,
    exposure: xr.DataArray,
    constraints: Constraints,
    room_m: float,
) -> gpd.GeoDataFrame:
    """Each site as a point. Grounds become their best allowed `spot` that has room."""
    points, spots = [], []
    for shape in sites.geometry:
        if isinstance(shape, shapely.Point):
            points.append(shape)
            spots.append("")
            continue
        xy = _places_in(shape, areas, room_m)
        if (allowed := constraints.allows(xy)).any():
            xy = xy[allowed]
        best = xy[np.nan_to_num(sample(exposure, xy)).argmax()]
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
    exposure: xr.DataArray, lived: np.ndarray, constraints: Constraints, selection: Selection
) -> gpd.GeoDataFrame:
    """The highest allowed peaks among homes, no two closer than `selection.apart_m`."""
    xy = np.stack(np.meshgrid(exposure["x"], exposure["y"]), axis=-1)
    allowed = lived & exposure.notnull().to_numpy()
    xy[allowed] = constraints.spots_in(xy[allowed], Grid.of(exposure).cell_m)
    allowed &= ~np.isnan(xy[..., 0])
    if not allowed.any():
        raise InputError(
            "No place among the homes meets the constraints.",
            "Shorten the distances, exclude less land, or list candidates under [sites].",
            place="[constraints]",
        )
    height = np.where(allowed, exposure, -1)
    peak = allowed & (height == ndimage.maximum_filter(height, size=3))
    peaks = xy[peak][np.argsort(-height[peak], kind="stable")]
    chosen = well_apart(peaks, selection.apart_m, selection.propose)
    notes.assumed(
        "sites",
        f"With no list of sites, the highest peaks among homes, at least {selection.apart_m:g} m "
        "apart, were proposed. Whether a monitor can stand there is not known.",
    )
    names = [f"Peak {number}" for number in range(1, len(chosen) + 1)]
    crs = exposure["crs"].attrs["crs_wkt"]
    return gpd.GeoDataFrame({"name": names}, geometry=shapely.points(chosen), crs=crs)


def _places_in(grounds: shapely.Geometry, areas: gpd.GeoDataFrame, room_m: float) -> np.ndarray:
    """A fine lattice over the grounds, where they are in the areas and wide enough."""
    touching = areas.geometry.to_numpy()[areas.sindex.query(grounds, predicate="intersects")]
    usable = grounds.intersection(shapely.union_all(touching))
    if not usable.area:
        return shapely.get_coordinates(usable)
    inset = usable.buffer(-room_m / 2)
    if not inset.area:  # the widest place that there is
        return shapely.get_coordinates(shapely.maximum_inscribed_circle(usable.buffer(0)))[:1]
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
