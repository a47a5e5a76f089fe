"""Reading only a town's part of a raster, and no more finely than is needed."""

from typing import Any

import numpy as np

from airshed.glossary import Bounds


def thinned_window(
    raster: Any, raster_crs: Any, bounds: Bounds, crs: Any, most_pixels: int
) -> tuple[dict[str, Any], Any] | None:
    """The options for `raster.read`, and the transform of what it gives. None if it misses."""
    from rasterio.transform import Affine, rowcol
    from rasterio.warp import transform_bounds
    from rasterio.windows import Window

    west, south, east, north = transform_bounds(crs, raster_crs, *bounds)
    xs, ys = (west, west, east, east), (south, north, south, north)
    corners = np.column_stack(rowcol(raster.transform, xs, ys, op=float)[::-1])
    edges = np.nan_to_num([corners.min(axis=0) - 2, corners.max(axis=0) + 2])
    start, stop = edges.clip(0, (raster.width, raster.height)).astype(int)
    size = stop - start
    if not size.all():
        return None
    window = Window(*start, *size)
    columns, rows = np.ceil(size * min(1, most_pixels / np.ptp(edges, axis=0).max())).astype(int)
    placed = np.reshape(raster.window_transform(window)[:6], (2, 3)) * (*size / (columns, rows), 1)
    return {"window": window, "out_shape": (rows, columns)}, Affine(*placed.flat)
