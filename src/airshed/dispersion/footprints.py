"""Laying a kernel, which is by ring and bearing, over square cells."""

from collections.abc import Iterator

import numpy as np

from airshed.dispersion.polar import NEAR_CELLS, cells_to_web, web_position

_BAND_CELLS = 50_000  # worked on at a time, so that they stay in the processor's cache
_QUARTER_DEG = np.arange(91)
# The way that rows and columns run from the source, and the bearings from those cells back to it.
_QUARTERS = (
    (1, -1, _QUARTER_DEG),
    (1, 1, -_QUARTER_DEG),
    (-1, -1, 180 - _QUARTER_DEG),
    (-1, 1, 180 + _QUARTER_DEG),
)


class Footprints:
    """The µg/m³ that 1 kg/km²/day in one cell gives the cells within so many rows and columns.

    Only the cells south and west of the source are placed on the web. The rest mirror them.
    """

    def __init__(self, cell_m: float, rows_out: int, columns_out: int) -> None:
        self._centre = np.array([rows_out, columns_out])
        self._near = cells_to_web(cell_m, NEAR_CELLS)
        shape = self._centre + 1
        self._node = np.empty(shape, np.int32)
        self._outward, self._rightward, self._area_over_range_m = np.empty((3, *shape), np.float32)
        # Each offset looks from its cell back to the source.
        east_m = cell_m * np.arange(columns_out + 1)
        for band in _bands(*shape):
            north_m = cell_m * np.arange(rows_out + 1)[band, None]
            ring, bearing = web_position(east_m, north_m)
            inner, left = ring.astype(np.int32), bearing.astype(np.int32)
            self._node[band] = inner * len(_QUARTER_DEG) + left
            self._outward[band], self._rightward[band] = ring - inner, bearing - left
            range_m = np.sqrt(east_m**2 + north_m**2).clip(min=cell_m)
            self._area_over_range_m[band] = cell_m**2 / range_m

    def whole(self, kernel: np.ndarray) -> np.ndarray:
        """All of the footprint, with its source in the middle."""
        return self.on_grid(kernel, self._centre, tuple(2 * self._centre + 1))

    def on_grid(self, kernel: np.ndarray, source: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
        """The part that falls on a grid in which the source is at (row, column)."""
        footprint = np.empty(shape, np.float32)
        for down, right, bearings in _QUARTERS:
            quarter = footprint[source[0] :: down, source[1] :: right]
            self._fill(quarter, kernel[:, bearings].astype(np.float32).ravel())

        width = 2 * NEAR_CELLS + 1
        near = (kernel.ravel()[: self._near.shape[0]] @ self._near)[::-1].reshape(width, width)
        row, column = np.indices(near.shape) + np.reshape(source - NEAR_CELLS, (2, 1, 1))
        on = (row >= 0) & (row < shape[0]) & (column >= 0) & (column < shape[1])
        footprint[row[on], column[on]] = near[on]
        return footprint

    def _fill(self, quarter: np.ndarray, values: np.ndarray) -> None:
        step = np.diff(values, append=values[-1])
        for band in _bands(*quarter.shape):
            at = band, slice(quarter.shape[1])
            inner, rightward = self._node[at], self._rightward[at]
            inside, outside = (
                values.take(node) + step.take(node) * rightward
                for node in (inner, inner + len(_QUARTER_DEG))
            )
            between = inside + (outside - inside) * self._outward[at]
            quarter[band] = between * self._area_over_range_m[at]


def _bands(rows: int, columns: int) -> Iterator[slice]:
    height = max(1, _BAND_CELLS // columns)
    return (slice(top, min(top + height, rows)) for top in range(0, rows, height))
