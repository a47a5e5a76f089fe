"""Flow routing: where cold air would run and gather, if it ran as water does.

Each cell drains to one of its eight neighbours (D8), along a minimum spanning tree. That fills
depressions to the same levels as Priority-Flood (Barnes, Lehman and Mulla 2014, Computers &
Geosciences 62, 117-127). SciPy does the work, since pyflwdir needs Numba, and takes longer to start
than this takes to finish.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse


class Drainage(NamedTuple):
    """Each attribute has a value for every cell, row by row.

    Attributes:
        below: the flow direction: the cell that it drains to, or itself at the edge.
        cells_drained: the flow accumulation: how many cells drain through it, itself included.
        brim_m: the filled elevation: the level to which it would fill before spilling.
    """

    below: np.ndarray
    cells_drained: np.ndarray
    brim_m: np.ndarray

    def follow(self, cell: int, stops: np.ndarray) -> int:
        """The first cell from here down at which `stops` is true, or else the one on the edge."""
        while not stops[cell] and self.below[cell] != cell:
            cell = self.below[cell]
        return cell


def drain(elevation_m: np.ndarray) -> Drainage:
    """Join each cell to the edge by its lowest way out, which on a slope is the steepest."""
    height_m, outside = elevation_m.ravel(), elevation_m.size
    order, below = sparse.csgraph.breadth_first_order(
        _lowest_ways(elevation_m), outside, directed=False
    )
    below = np.where(below[:-1] == outside, np.arange(outside), below[:-1])
    steps = list(zip(order[1:].tolist(), below[order[1:]].tolist(), strict=True))  # edge first

    drained = [1] * outside
    for cell, lower in reversed(steps):
        if lower != cell:
            drained[lower] += drained[cell]
    brim_m = height_m.tolist()
    for cell, lower in steps:
        brim_m[cell] = max(brim_m[cell], brim_m[lower])
    return Drainage(below, np.array(drained), np.array(brim_m))


def _lowest_ways(elevation_m: np.ndarray) -> sparse.csr_array:
    """The spanning tree of cells, and of one more node for the outside, with the lowest links."""
    height_m, outside = np.append(elevation_m, -np.inf), elevation_m.size
    cell = np.arange(outside).reshape(elevation_m.shape)
    edge = np.setdiff1d(cell, cell[1:-1, 1:-1], assume_unique=True)
    links = [
        (cell[:, :-1], cell[:, 1:], 1),
        (cell[:-1], cell[1:], 1),
        (cell[:-1, :-1], cell[1:, 1:], np.sqrt(2)),
        (cell[:-1, 1:], cell[1:, :-1], np.sqrt(2)),
        (edge, np.full(len(edge), outside), 1),
    ]
    one = np.concatenate([starts.ravel() for starts, _, _ in links])
    other = np.concatenate([ends.ravel() for _, ends, _ in links])
    length = np.concatenate([np.full(starts.size, cells) for starts, _, cells in links])
    steepness = abs(height_m[one] - height_m[other]) / length
    cost = np.empty(len(one))
    cost[np.lexsort((-steepness, np.maximum(height_m[one], height_m[other])))] = range(len(one))
    return sparse.csgraph.minimum_spanning_tree(
        sparse.csr_matrix((cost + 1, (one, other)), shape=(outside + 1, outside + 1))
    )
