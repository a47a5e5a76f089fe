"""Why a site scores as it does: the emissions around it, and the hotspots that feed it."""

import numpy as np
import pandas as pd
import xarray as xr

from airshed.dispersion.kernels import Plumes
from airshed.dispersion.polar import BEARINGS
from airshed.dispersion.surroundings import surroundings
from airshed.spatial.grid import Grid

LOCAL_RADIUS_M = 200.0


def local_density(density: xr.DataArray, xy: np.ndarray) -> np.ndarray:
    """Mean kg/km²/day of the cells within 200 m of each point, or of the nearest if none is."""
    grid, values = Grid.of(density), density.to_numpy()
    radius_m = max(LOCAL_RADIUS_M, 0.71 * grid.cell_m)
    reach = int(radius_m / grid.cell_m) + 1
    padded = np.pad(values, reach)
    offsets = np.indices((2 * reach + 1,) * 2) - reach + 0.5
    means = []
    for position in grid.position(xy):
        (row, column), within = np.divmod(position, 1)[0].astype(int), position % 1
        near = np.hypot(*(offsets - within[:, None, None])) * grid.cell_m <= radius_m
        means.append(padded[row:, column:][: len(near), : len(near)][near].mean())
    return np.array(means)


def hotspot_feed(hotspot_sources: xr.DataArray, xy: np.ndarray, plumes: Plumes) -> pd.DataFrame:
    """What the densest cells give each point, and from where.

    The true bearing is the mean, and the distance the median, weighted by each cell's contribution.
    """
    shapes, kernels = plumes.shape_kernels(hotspot_sources)
    compass = np.exp(1j * np.radians(np.arange(BEARINGS)))
    true_north_deg = Grid.of(hotspot_sources).true_north_deg()
    rows = []
    for webs in surroundings(shapes, xy, len(plumes.ranges_m)):
        given = np.einsum("srb,srb->rb", webs, kernels)
        by_ring = given.sum(axis=1)
        total = by_ring.sum()
        bearing_deg = (np.angle(given.sum(axis=0) @ compass, deg=True) - true_north_deg) % 360
        distance_m = np.interp(total / 2, by_ring.cumsum() - by_ring / 2, plumes.ranges_m)
        rows.append((total, bearing_deg, distance_m) if total > 0 else (0, np.nan, np.nan))
    return pd.DataFrame(rows, columns=["ug_m3", "hotspot_bearing_deg", "hotspot_distance_m"])
