"""Sources that are spread alike, such as all those shared by area, need working out only once."""

import numpy as np
import xarray as xr


def distinct_shapes(sources: xr.DataArray) -> tuple[xr.DataArray, list[int], np.ndarray]:
    """The first raster of each shape, and for every source its shape and its multiple of it."""
    rasters = sources.to_numpy().reshape(len(sources), -1)
    totals, peaks = rasters.sum(axis=1), rasters.max(axis=1)
    firsts: list[int] = []
    shape_of, scale = [], np.ones(len(rasters))

    def alike(one: int, other: int) -> bool:
        if not totals[one] * totals[other] > 0:
            return False
        ratio = totals[one] / totals[other]
        pairs = [(peaks[one], peaks[other]), (rasters[one], rasters[other])]  # the quick test first
        return all(np.allclose(left, ratio * right, rtol=1e-9, atol=0) for left, right in pairs)

    for source in range(len(rasters)):
        twin = next((first for first in firsts if alike(source, first)), None)
        if twin is None:
            firsts.append(twin := source)
        else:
            scale[source] = totals[source] / totals[twin]
        shape_of.append(firsts.index(twin))
    return sources[firsts], shape_of, scale
