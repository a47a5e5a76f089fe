"""Between a raster's cells, and points or outlines."""

import numpy as np
import shapely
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


def outlines(cells: np.ndarray, grid: Grid) -> np.ndarray:
    """A polygon for each patch of a mask, in the order in which `ndimage.label` numbers them."""
    from rasterio import Affine, features  # slow to import, and not needed by every stage

    patches, _ = ndimage.label(cells)
    found = features.shapes(patches, cells, transform=Affine(*grid.transform))
    in_order = sorted(found, key=lambda shape_and_number: shape_and_number[1])
    return np.array([shapely.geometry.shape(shape) for shape, _ in in_order], object)
