"""Reading a raster at points."""

import numpy as np
import xarray as xr
from scipy import ndimage

from airshed.spatial.grid import Grid


def sample(raster: xr.DataArray, xy: np.ndarray) -> np.ndarray:
    """A raster's values at points, interpolated between the four nearest cell centres."""
    position = Grid.of(raster).position(xy) - 0.5
    return ndimage.map_coordinates(raster.to_numpy(), position.T, order=1, mode="nearest")


def centres(grid: Grid, cells: np.ndarray) -> np.ndarray:
    """The (x, y) of the middle of each cell that is true in a mask by (row, column)."""
    row, column = np.nonzero(cells)
    return np.column_stack([grid.x[column], grid.y[row]])
