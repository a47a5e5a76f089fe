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
    """Mean kg/km²/day of the cells within 200 m of each point, or of the nearest if none is.

    Nothing is emitted beyond the grid, where a sensor of the background may stand.
    """
    radius_cells = max(LOCAL_RADIUS_M / grid.cell_m, 0.71)
    reach = int(radius_cells) + 1
    window = np.indices((2 * reach + 1,) * 2).reshape(2, -1).T - reach
    means = []
    for position in grid.position(xy):
        cells = np.floor(position).astype(int) + window
        cells = cells[np.hypot(*(cells + 0.5 - position).T) <= radius_cells]
        on_grid = cells[((cells >= 0) & (cells < grid.shape)).all(axis=1)]
        means.append(density[*on_grid.T].sum() / len(cells))
    return np.array(means)


def stacks_behind(by_layer: np.ndarray, layers: pd.DataFrame) -> np.ndarray:
    """For each place, the stack that gives it most if stacks give a third of its score, or ''."""
    names = layers["stack"].to_numpy()
    from_stacks = by_layer * (names != "")
    makes_it = from_stacks.sum(axis=1) > STACK_SHARE * by_layer.sum(axis=1)
    return np.where(makes_it, names[from_stacks.argmax(axis=1)], "")
