"""The web of rings and bearings around a receptor, and how square cells map onto it.

Bearings are whole degrees from grid north, looking from the receptor to the source. Rings are about
a metre apart at the centre and 12% apart far out. A value between nodes is interpolated linearly.
"""

from functools import lru_cache

import numpy as np
from scipy import sparse

BEARINGS = 360
NEAR_CELLS = 8  # this near, a cell is integrated over its area and not taken as a point
_RING_SCALE_M = 10.0
_RING_STEP = 0.12


def ring_ranges_m(reach_m: float) -> np.ndarray:
    """The range of each ring, out to beyond `reach_m`."""
    rings = int(_ring_position(np.array(reach_m))) + 2
    return _RING_SCALE_M * np.sinh(np.arange(rings) * _RING_STEP)


def ring_shares(range_m: np.ndarray, rings: int) -> np.ndarray:
    """On a new last axis, each ring's weight at a range. The last ring serves for all beyond it."""
    position = _ring_position(range_m).clip(max=rings - 1)
    return (1 - abs(position[..., None] - np.arange(rings))).clip(min=0)


def web_position(east_m: np.ndarray, north_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The fractional ring and bearing of each offset from the receptor."""
    bearing = np.degrees(np.arctan2(east_m, north_m))
    return _ring_position(np.hypot(east_m, north_m)), np.where(bearing < 0, bearing + 360, bearing)


def web_nodes(east_m: np.ndarray, north_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The four nodes around each offset, numbered ring by ring, and their weights."""
    ring, bearing = web_position(east_m, north_m)
    inner, left = ring.astype(int), bearing.astype(int)
    outward, rightward = ring - inner, bearing - left
    corners = [(0, 0), (0, 1), (1, 0), (1, 1)]
    nodes = [(inner + out) * BEARINGS + (left + right) % BEARINGS for out, right in corners]
    weights = [
        (outward if out else 1 - outward) * (rightward if right else 1 - rightward)
        for out, right in corners
    ]
    return np.array(nodes), np.array(weights)


@lru_cache(maxsize=4)
def cells_to_web(cell_m: float, half_width: int) -> sparse.csr_array:
    """Nodes by cells: ∫dA/r of each cell, in metres, for a square around the receptor's cell.

    The square has `half_width` cells on each side of that cell, and the receptor at its centre.
    """
    width = 2 * half_width + 1
    row, column = np.indices((width, width)).reshape(2, -1) - half_width
    far = np.maximum(abs(row), abs(column)) > NEAR_CELLS
    far_east_m, far_north_m = column[far] * cell_m, -row[far] * cell_m
    near_east_m, near_north_m, near_weight_m = _near_samples(cell_m)

    east_m, north_m = np.r_[far_east_m, near_east_m], np.r_[far_north_m, near_north_m]
    weight_m = np.r_[cell_m**2 / np.hypot(far_east_m, far_north_m), near_weight_m]
    cell = (half_width - np.rint(north_m / cell_m)) * width + half_width + np.rint(east_m / cell_m)
    cell = cell.astype(int)
    # Samples do not fill a square exactly, so scale those of each cell to its true area.
    weight_m *= cell_m**2 / np.bincount(cell, weight_m * np.hypot(east_m, north_m))[cell]
    nodes, weights = web_nodes(east_m, north_m)
    return sparse.csr_array(
        ((weights * weight_m).ravel(), (nodes.ravel(), np.tile(cell, 4))),
        shape=(nodes.max() + 1, width**2),
    )


def real_product(real: np.ndarray, series: np.ndarray) -> np.ndarray:
    """real @ series. Real and imaginary parts can share one real matrix product."""
    return (real @ np.ascontiguousarray(series).view(real.dtype)).view(series.dtype)


def _near_samples(cell_m: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Sampled in range and bearing, dA/r is dr·dθ, which stays finite at the receptor."""
    edge_m = (NEAR_CELLS + 0.5) * cell_m
    corner_m = np.hypot(edge_m, edge_m)
    edges_m = np.union1d(np.arange(0, corner_m, cell_m / 16), ring_ranges_m(corner_m))
    range_m = (edges_m[1:] + edges_m[:-1])[:, None] / 2
    step_rad = np.pi / BEARINGS
    bearing_rad = (np.arange(2 * BEARINGS) + 0.5) * step_rad
    east_m, north_m = range_m * np.sin(bearing_rad), range_m * np.cos(bearing_rad)
    weight_m = np.broadcast_to(np.diff(edges_m)[:, None] * step_rad, east_m.shape)
    near = np.maximum(abs(east_m), abs(north_m)) < edge_m
    return east_m[near], north_m[near], weight_m[near]


def _ring_position(range_m: np.ndarray) -> np.ndarray:
    return np.arcsinh(range_m / _RING_SCALE_M) / _RING_STEP
