"""Naming points on a map so that no name covers another name or a point."""

import textwrap
from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from airshed.outputs.figures.style import INK

_REACHES_PT = (8, 14, 22, 36, 54, 76, 104)
_DIRECTIONS = np.exp(2j * np.pi * np.array([0, 8, 2, 6, 14, 10, 4, 12, *range(1, 16, 2)]) / 16)
_POINT_PT = 4.5


def short_name(name: str, width: int = 26) -> str:
    """A name on at most two lines."""
    return "\n".join(textwrap.wrap(name, width, max_lines=2, placeholder="…"))


def label_points(axes: Axes, xy: np.ndarray, names: Sequence[str], others: np.ndarray) -> None:
    """Put each name in the nearest free place, earlier names first, with a line to its point.

    `others` are points with no name that should stay in view. The axes' limits must be final.
    """
    pixels_per_pt = axes.figure.dpi / 72
    points = axes.transData.transform(xy) / pixels_per_pt
    frame = shapely.box(*np.divide(axes.bbox.extents, pixels_per_pt)).buffer(-2)
    kept_clear = np.vstack([points, axes.transData.transform(others) / pixels_per_pt])
    dots = shapely.buffer(shapely.points(kept_clear), _POINT_PT, quad_segs=2)
    taken: list[shapely.Geometry] = []
    halo = [withStroke(linewidth=2.4, foreground="white")]
    for index, (point, name) in enumerate(zip(points, names, strict=True)):
        weight = "bold" if index == 0 else "normal"
        text = axes.text(0, 0, short_name(name), size=7.5, weight=weight, path_effects=halo)
        size = np.divide(text.get_window_extent().size, pixels_per_pt) + 2
        boxes, leaders = _choices(point, size)
        clashes = 10 * ~shapely.within(boxes, frame)
        clashes += shapely.intersects(boxes[:, None], dots).sum(axis=1)
        clashes += 3 * shapely.intersects(boxes[:, None], taken).sum(axis=1)
        clashes += shapely.intersects(leaders[:, None], taken).sum(axis=1)
        best = clashes.argmin()  # the first of the best, and so the nearest
        taken += [boxes[best], leaders[best]]

        corners = np.vstack([boxes[best].centroid.coords, leaders[best].coords])
        centre, *ends = axes.transData.inverted().transform(corners * pixels_per_pt)
        text.set(position=centre, ha="center", va="center", zorder=9)
        axes.plot(*np.transpose(ends), color=INK, linewidth=0.5, zorder=6)


def _choices(point: np.ndarray, size: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The boxes that a name could fill, nearest first, and the line from the point to each."""
    offsets = np.outer(_REACHES_PT, _DIRECTIONS).ravel()
    offsets = np.column_stack([offsets.real, offsets.imag])
    near_edges = point + offsets
    centres = near_edges + offsets / abs(offsets).max(axis=1, keepdims=True) * size / 2
    boxes = shapely.box(*(centres - size / 2).T, *(centres + size / 2).T)
    starts = np.broadcast_to(point, near_edges.shape)
    return boxes, shapely.linestrings(np.stack([starts, near_edges], axis=1))
