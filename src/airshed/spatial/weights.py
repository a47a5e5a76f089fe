"""Area weighting: the exact share of each point, line or polygon that lies in each cell."""

from collections.abc import Iterator

import numpy as np
import shapely
from exactextract import exact_extract
from exactextract.feature import Feature, FeatureSource
from exactextract.raster import NumPyRasterSource
from scipy import sparse

from airshed.spatial.grid import Grid

# The shape, the cell, and how much of the shape is in it.
Overlaps = tuple[np.ndarray, np.ndarray, np.ndarray]


def cell_weights(shapes: np.ndarray, grid: Grid) -> sparse.csr_array:
    """A shapes-by-cells matrix whose rows add to 1.

    Polygons must be valid and lines must be single straight segments.
    """
    dimensions = shapely.get_dimensions(shapes)
    found: list[Overlaps] = []
    for dimension, overlaps in ((2, _polygon_overlaps), (1, _segment_overlaps)):
        chosen = np.flatnonzero(dimensions == dimension)
        if chosen.size:
            shape, cell, amount = overlaps(shapes[chosen], grid)
            found.append((chosen[shape][amount > 0], cell[amount > 0], amount[amount > 0]))

    # Points, and slivers too thin to measure, go whole into one cell.
    unmeasured = np.ones(len(shapes), bool)
    for shape, _, _ in found:
        unmeasured[shape] = False
    xy = shapely.get_coordinates(shapely.point_on_surface(shapes[unmeasured]))
    found.append((np.flatnonzero(unmeasured), grid.cell_at(grid.position(xy)), np.ones(len(xy))))

    shape, cell, amount = map(np.concatenate, zip(*found, strict=True))
    share = amount / np.bincount(shape, amount)[shape]
    places = shape.astype(np.int32), cell.astype(np.int32)  # half the memory of SciPy's choice
    return sparse.csr_array((share, places), shape=(len(shapes), grid.size))


def _polygon_overlaps(polygons: np.ndarray, grid: Grid) -> Overlaps:
    blank = NumPyRasterSource(np.zeros(grid.shape, np.uint8), *grid.bounds)
    table = exact_extract(
        blank,
        _Polygons(shapely.to_wkb(polygons)),
        ["cell_id", "coverage"],
        output="pandas",
        max_cells_in_memory=grid.size,
    )
    polygon = np.repeat(np.arange(len(polygons)), [len(cells) for cells in table["cell_id"]])
    cell, coverage = (np.concatenate(table[name].tolist()) for name in ("cell_id", "coverage"))

    # exactextract miscounts an invalid polygon silently, and scaling rows to 1 would hide that.
    measured_cells = np.bincount(polygon, coverage, len(polygons))
    expected_cells = shapely.area(polygons) / grid.cell_m**2
    if not np.allclose(measured_cells, expected_cells, rtol=1e-5, atol=1e-5):
        raise ValueError("A polygon's cells do not add up to its area: it is invalid or off grid.")
    return polygon, cell.astype(int), coverage.astype(float)


def _segment_overlaps(segments: np.ndarray, grid: Grid) -> Overlaps:
    """Cut each segment wherever it crosses a cell edge."""
    ends = grid.position(shapely.get_coordinates(segments))
    start, step = ends[::2], ends[1::2] - ends[::2]
    each = np.arange(len(segments))
    owners, cuts = [each, each], [np.zeros(len(each)), np.ones(len(each))]
    for axis in (0, 1):
        low, high = np.sort(np.floor([ends[::2, axis], ends[1::2, axis]]), axis=0).astype(int)
        owner = np.repeat(each, high - low)
        nth = np.arange(len(owner)) - np.searchsorted(owner, owner)
        owners.append(owner)
        cuts.append((low[owner] + 1 + nth - start[owner, axis]) / step[owner, axis])

    owner, cut = np.concatenate(owners), np.concatenate(cuts)
    order = np.lexsort((cut, owner))
    owner, cut = owner[order], cut[order]
    piece = np.flatnonzero(owner[1:] == owner[:-1])
    halfway = (cut[piece] + cut[piece + 1]) / 2
    middle = start[owner[piece]] + step[owner[piece]] * halfway[:, None]
    return owner[piece], grid.cell_at(middle), cut[piece + 1] - cut[piece]


class _Polygon(Feature):
    """exactextract is several times faster when given WKB than when given a GeoDataFrame."""

    def __init__(self, wkb: bytes) -> None:
        Feature.__init__(self)
        self._wkb = wkb

    def geometry(self) -> bytes:
        return self._wkb

    def fields(self) -> list[str]:
        return []


class _Polygons(FeatureSource):
    def __init__(self, wkbs: np.ndarray) -> None:
        super().__init__()
        self._wkbs = wkbs

    def count(self) -> int:
        return len(self._wkbs)

    def __iter__(self) -> Iterator[_Polygon]:
        return map(_Polygon, self._wkbs)

    def srs_wkt(self) -> None:
        return None
