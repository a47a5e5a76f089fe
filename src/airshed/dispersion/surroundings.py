"""The emissions around a receptor, sorted by range and bearing."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import sparse

from airshed.dispersion.polar import BEARINGS, cells_to_web, web_nodes
from airshed.dispersion.sources import Stacks
from airshed.spatial.grid import Grid

BLOCK_CELLS = 8
NEAR_BLOCKS = 5  # beyond this many blocks, a block counts as one point at its centre of mass
_HALF_WIDTH = (NEAR_BLOCKS + 1) * BLOCK_CELLS
_NEAR_WIDTH = (2 * NEAR_BLOCKS + 1) * BLOCK_CELLS
_CLOSE_CELLS = 2  # on each side of the receptor's own, where its place within that cell matters
_PARTS = 5  # a close cell is cut into this many each way
_CLOSE_HALF_WIDTH = (_CLOSE_CELLS + 1) * _PARTS + 1
_STACK_PARTS = ((0, 24), (2, 6), (8, 2), (24, 1))  # from so many cells off, so many each way


def surroundings(
    sources: np.ndarray, grid: Grid, rings: int
) -> Callable[[np.ndarray], Iterator[np.ndarray]]:
    """A function of points that gives, for each in turn, ∫density·dA/r by (source, ring, bearing).

    Multiplied by a kernel and summed, this is the exposure at the receptor: at a cell's centre,
    the value of the surface. Taking far cells in blocks keeps a city's many sites quick.
    """
    margins = ((_HALF_WIDTH, _HALF_WIDTH + -length % BLOCK_CELLS) for length in grid.shape)
    padded = np.pad(sources, [(0, 0), *margins])
    return partial(_webs, padded, _blocks(padded), grid, rings)


def _webs(
    padded: np.ndarray, blocks: tuple[np.ndarray, ...], grid: Grid, rings: int, xy: np.ndarray
) -> Iterator[np.ndarray]:
    near_to_web = cells_to_web(grid.cell_m, _HALF_WIDTH)
    close_to_web = cells_to_web(grid.cell_m / _PARTS, _CLOSE_HALF_WIDTH)
    source, block, mass, centre = blocks

    for position in grid.position(xy):
        own_block = (position // BLOCK_CELLS).astype(int)
        far = abs(block - own_block[:, None]).max(axis=0) > NEAR_BLOCKS
        south_m, east_m = (centre[:, far] - position[:, None]) * grid.cell_m
        nodes, weights = web_nodes(east_m, -south_m)
        weights *= mass[far] * grid.cell_m**2 / np.hypot(east_m, south_m)
        nodes += source[far] * rings * BEARINGS
        web = np.bincount(nodes.ravel(), weights.ravel(), len(padded) * rings * BEARINGS)
        web = web.astype(float, copy=False).reshape(len(padded), -1)

        near, close = _near_and_close(padded, position + _HALF_WIDTH, own_block)
        for to_web, rasters in ((near_to_web, near), (close_to_web, close)):
            for raster in np.flatnonzero(rasters.any(axis=1)):
                web[raster, : to_web.shape[0]] += to_web @ rasters[raster]
        yield web.reshape(len(padded), rings, BEARINGS)


def stack_surroundings(stacks: Stacks, grid: Grid, xy: np.ndarray, rings: int) -> sparse.csr_array:
    """The same for stacks, each of which fills its cell, as receptors by (stack, ring, bearing)."""
    offsets = stacks.cells + 0.5 - grid.position(xy)[:, None]
    edges, parts_by_band = zip(*_STACK_PARTS, strict=True)
    bands = np.digitize(abs(offsets).max(axis=2), edges) - 1
    webs = sparse.csr_array((len(xy), len(stacks.cells) * rings * BEARINGS))
    for band, parts in enumerate(parts_by_band):
        receptor, stack = np.nonzero(bands == band)
        within = (np.indices((parts, parts)).reshape(2, 1, -1) + 0.5) / parts - 0.5
        south_m, east_m = (offsets[receptor, stack].T[:, :, None] + within) * grid.cell_m
        part_m = grid.cell_m / parts
        # Over a square centred on the receptor, the mean of 1/r is 3.5 over its side.
        range_m = np.hypot(east_m, south_m).clip(min=part_m / 3.5)
        nodes, weights = web_nodes(east_m, -south_m)
        weights *= stacks.density[stack, None] * part_m**2 / range_m
        nodes += stack[:, None] * rings * BEARINGS
        rows = np.broadcast_to(receptor[:, None], nodes.shape)
        webs += sparse.csr_array((weights.ravel(), (rows.ravel(), nodes.ravel())), webs.shape)
    return webs


def _blocks(padded: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The source, (row, column), summed density and centre of mass of each block that emits."""
    sources, rows, _ = padded.shape
    cells = padded.reshape(sources, rows // BLOCK_CELLS, BLOCK_CELLS, -1, BLOCK_CELLS)
    by_row, by_column = cells.sum(axis=4).swapaxes(2, 3), cells.sum(axis=2)
    source, *block = emitting = np.nonzero(by_column.any(axis=3))
    mass = by_column[emitting].sum(axis=1, dtype=float)
    within = (
        np.array([by_row[emitting], by_column[emitting]]) @ (np.arange(BLOCK_CELLS) + 0.5) / mass
    )
    corner = np.array(block) * BLOCK_CELLS - _HALF_WIDTH
    return source, corner // BLOCK_CELLS, mass, corner + within


def _near_and_close(
    padded: np.ndarray, position: np.ndarray, own_block: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The near blocks less the close cells, and those cells in parts, centred on the receptor."""
    top, left = corner = (own_block - NEAR_BLOCKS) * BLOCK_CELLS + _HALF_WIDTH
    # Off the grid, the window runs past the padding, whose empty edge then stands for the rest.
    down = np.arange(top, top + _NEAR_WIDTH).clip(0, padded.shape[1] - 1)
    across = np.arange(left, left + _NEAR_WIDTH).clip(0, padded.shape[2] - 1)
    near = padded[:, down[:, None], across]
    close_corner = position.astype(int) - _CLOSE_CELLS
    rows, columns = (slice(start, start + 2 * _CLOSE_CELLS + 1) for start in close_corner - corner)
    close = near[:, rows, columns].repeat(_PARTS, axis=1).repeat(_PARTS, axis=2)
    near[:, rows, columns] = 0
    return (
        _centred(near, position - corner, _HALF_WIDTH),
        _centred(close, (position - close_corner) * _PARTS, _CLOSE_HALF_WIDTH),
    )


def _centred(window: np.ndarray, position: np.ndarray, half_width: int) -> np.ndarray:
    """Square rasters, slid so that `position` in them is at the centre of the middle cell."""
    length = window.shape[-1]
    whole, (down, right) = np.divmod(half_width + 0.5 - position, 1)
    top, left = whole.astype(int)
    canvas = np.zeros((len(window), 2 * half_width + 1, 2 * half_width + 1))
    for row, row_share in ((top, 1 - down), (top + 1, down)):
        for column, share in ((left, 1 - right), (left + 1, right)):
            canvas[:, row : row + length, column : column + length] += window * (row_share * share)
    return canvas.reshape(len(window), -1)
