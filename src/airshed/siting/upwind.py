"""Why a site scores as it does: the emissions around it, and the hotspots that feed it."""

import numpy as np
import pandas as pd

from airshed.dispersion.model import Model
from airshed.spatial.grid import Grid
from airshed.spatial.hotspots import densest_cells

LOCAL_RADIUS_M = 200.0
STACK_SHARE = 1 / 3  # of a place's score, for the stacks to be said to make it


def explain(
    model: Model, xy: np.ndarray, scores: pd.Series, hotspot_percent: float
) -> pd.DataFrame:
    """Each point's local density, and the share, bearing and distance of the hotspots."""
    density = model.gridded.total_density(model.pollutant)
    feed = model.fed_by(densest_cells(density, model.gridded.inside, hotspot_percent), xy)
    feed["share"] = (feed.pop("ug_m3") / scores).clip(upper=1)
    local = local_density(density, model.gridded.grid, xy)
    return feed.add_prefix("hotspot_").assign(local_density_kg_day_km2=local)


def local_density(density: np.ndarray, grid: Grid, xy: np.ndarray) -> np.ndarray:
    """Mean kg/km²/day of the cells within 200 m of each point, or of the nearest if none is."""
    radius_m = max(LOCAL_RADIUS_M, 0.71 * grid.cell_m)
    reach = int(radius_m / grid.cell_m) + 1
    padded = np.pad(density, reach)
    offsets = np.indices((2 * reach + 1,) * 2) - reach + 0.5
    means = []
    for position in grid.position(xy):
        (row, column), within = np.divmod(position, 1)[0].astype(int), position % 1
        near = np.hypot(*(offsets - within[:, None, None])) * grid.cell_m <= radius_m
        means.append(padded[row:, column:][: len(near), : len(near)][near].mean())
    return np.array(means)


def stacks_behind(by_layer: np.ndarray, layers: pd.DataFrame) -> np.ndarray:
    """For each place, the stack that gives it most if stacks give a third of its score, or ''."""
    names = layers["stack"].to_numpy()
    from_stacks = by_layer * (names != "")
    makes_it = from_stacks.sum(axis=1) > STACK_SHARE * by_layer.sum(axis=1)
    return np.where(makes_it, names[from_stacks.argmax(axis=1)], "")
