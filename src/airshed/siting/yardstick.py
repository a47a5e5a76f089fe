"""The town's worst ground where people live: its peak, its rival peaks and the good-enough zone."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
import xarray as xr
from scipy import ndimage

from airshed.siting.constraints import Constraints
from airshed.spatial.grid import Grid
from airshed.spatial.sampling import centres, outlines

LATTICE_M = 200.0
_LATTICE_POINTS = 600  # the highest. The rest of a city has next to no chance of being its worst.
_ZONE_POINTS = 60
_RIVAL_PEAKS = 7
_RIVALS_APART_M = 400.0
_GAP_M = 200.0  # a park or a school this wide is not a hole in the zone
_SPECK_M2 = 20_000.0


@dataclass(frozen=True)
class Yardstick:
    """Points, as (x, y), among homes and within the constraints.

    Where those rule out all the homes, as when only public land will do, they are set aside:
    the excluded land first, and then the distances.

    Attributes:
        peak: in the highest cell, at its middle if that is allowed.
        rivals: other high places, one of which may be the peak in other winds or other years.
        lattice: points over the smokier land, on which the true worst place is sought.
        zone: where the score is within the margin of the peak's.
        in_zone: points that stand for the zone.
        constraints: those that were applied.
    """

    peak: np.ndarray
    rivals: np.ndarray
    lattice: np.ndarray
    zone: shapely.Geometry
    in_zone: np.ndarray
    constraints: Constraints


def yardstick_of(
    surface: xr.DataArray,
    other_opinions: list[xr.DataArray],
    lived: np.ndarray,
    constraints: Constraints,
    least_share: float,
) -> Yardstick:
    """The yardstick of a surface. The peaks of the `other_opinions` are among the rivals."""
    grid, scores = Grid.of(surface), surface.to_numpy()
    lived = lived & ~np.isnan(scores)
    if not len(peak := highest_cells(scores, grid, lived, constraints, 1)):
        excludes = constraints.excluded_land is not None
        fewer = replace(constraints, excluded_land=None) if excludes else Constraints()
        return yardstick_of(surface, other_opinions, lived, fewer, least_share)

    step = max(1, round(LATTICE_M / grid.cell_m))
    lattice = highest_cells(
        scores, grid, _one_in_each_block(lived, step), constraints, _LATTICE_POINTS
    )
    peak_ug_m3 = scores.ravel()[grid.cell_at(grid.position(peak))].item()
    good = scores >= least_share * peak_ug_m3
    # Rivals spread over the high ground, however much of it there is.
    high_m2 = (lived & (scores >= 0.7 * peak_ug_m3)).sum() * grid.cell_m**2
    apart_m = max(_RIVALS_APART_M, (high_m2 / (2 * _RIVAL_PEAKS)) ** 0.5)
    rivals = well_apart(np.vstack([peak, lattice]), apart_m, 1 + _RIVAL_PEAKS)[1:]
    peaks = (highest_cells(one.to_numpy(), grid, lived, constraints, 1) for one in other_opinions)
    rivals = np.vstack([rivals, *peaks])

    in_zone = centres(grid, good & lived)
    in_zone = in_zone[:: len(in_zone) // _ZONE_POINTS + 1]
    in_zone = np.vstack([peak, _allowed(in_zone, grid, constraints)])
    zone = _zone(good, lived, grid, constraints, peak)
    return Yardstick(peak, rivals, lattice, zone, in_zone, constraints)


def well_apart(xy: np.ndarray, apart_m: float, most: int) -> np.ndarray:
    """The first point, then each that is far enough from all those taken before it."""
    taken: list[np.ndarray] = []
    while len(xy) and len(taken) < most:
        taken.append(xy[0])
        xy = xy[1:][np.hypot(*(xy[1:] - xy[0]).T) >= apart_m]
    return np.reshape(taken, (-1, 2))


def highest_cells(
    scores: np.ndarray, grid: Grid, cells: np.ndarray, constraints: Constraints, most: int
) -> np.ndarray:
    """An allowed spot in each of the highest cells that have one, highest first."""
    xy = centres(grid, cells)[np.argsort(-scores[cells], kind="stable")]
    found = xy[:0]
    for some in np.split(xy, [100, 1_000, 10_000]):  # testing every cell of a city is slow
        found = np.vstack([found, _allowed(some, grid, constraints)])
        if len(found) >= most:
            break
    return found[:most]


def _allowed(middles: np.ndarray, grid: Grid, constraints: Constraints) -> np.ndarray:
    spots = constraints.spots_in(middles, grid.cell_m)
    return spots[~np.isnan(spots[:, 0])]


def _one_in_each_block(cells: np.ndarray, side: int) -> np.ndarray:
    """A plain lattice could miss a street of homes that runs between its lines."""
    row, column = np.nonzero(cells)
    _, first = np.unique(row // side * cells.shape[1] + column // side, return_index=True)
    kept = np.zeros_like(cells)
    kept[row[first], column[first]] = True
    return kept


def _zone(
    good: np.ndarray, lived: np.ndarray, grid: Grid, constraints: Constraints, peak: np.ndarray
) -> shapely.Geometry:
    """An outline to walk. Roads would shred it, so their distance is left to the site visit."""
    width = 2 * round(_GAP_M / grid.cell_m / 2) + 1
    cells = good & ndimage.grey_closing(np.pad(lived, width), width)[width:-width, width:-width]
    cells[cells] = replace(constraints, roads=None).allows(centres(grid, cells))
    patches = outlines(cells, grid)
    kept = (shapely.area(patches) >= _SPECK_M2) | shapely.intersects_xy(patches, *peak[0])
    # Without the cells' steps, which would claim more than the model knows.
    smooth = shapely.simplify(shapely.multipolygons(patches[kept]), 0.75 * grid.cell_m)
    return smooth | shapely.Point(peak[0]).buffer(grid.cell_m / 2, quad_segs=2)
