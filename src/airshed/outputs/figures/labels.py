"""Writing on a map so that no name covers another name or a symbol."""

import textwrap
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.text import Text

from airshed.outputs.figures.style import INK

_REACHES_PT = (8, 14, 22, 36, 54)
_DIRECTIONS = np.exp(2j * np.pi * np.array([0, 8, 2, 6, 14, 10, 4, 12, *range(1, 16, 2)]) / 16)
_AROUND = np.outer(_REACHES_PT, _DIRECTIONS).ravel()
_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
_HALO = [withStroke(linewidth=1.8, foreground="white", alpha=0.9)]
_OVERHANG = 1.6  # a name may be this much longer than the stretch of street that it lies along


def short_name(name: str, width: int = 26, lines: int = 2) -> str:
    """A name on at most so many lines."""
    return "\n".join(textwrap.wrap(name, width, max_lines=lines, placeholder="…"))


class Labels:
    """The room that is left on a map. First come, first served.

    Places are given in metres. Inside, they are complex numbers of printer's points.
    """

    def __init__(self, axes: Axes) -> None:
        self._axes = axes
        self._pixels_per_pt = axes.figure.dpi / 72
        self.metres_per_pt = np.ptp(axes.get_xlim()) / axes.bbox.width * self._pixels_per_pt
        corners = np.column_stack([axes.get_xlim(), axes.get_ylim()]) / self.metres_per_pt
        self._frame = shapely.box(*corners.ravel()).buffer(-2)
        self._taken: list[shapely.Geometry] = []

    def keep_clear(self, xy: np.ndarray, radius_pt: float) -> None:
        """Let nothing be written over the symbols at these places."""
        self._taken += list(_discs(self._in_pt(xy), radius_pt))

    def room_for_disc(self, xy: np.ndarray, radius_pt: float) -> np.ndarray:
        """The place itself if a disc there would hide nothing, else one nearby with a line."""
        point = self._in_pt(xy)
        centres = point + np.r_[0, _AROUND * (1 + radius_pt / abs(_AROUND))]
        centre = centres[self._clashes(_discs(centres, 0.7 * radius_pt)).argmin()]
        self._taken.append(_discs(centre, radius_pt))
        if centre != point:
            self._leader(point, centre, marker="o", markersize=2, markevery=[0])
        return self._in_metres(centre)

    def beside(
        self, xy: np.ndarray, name: str, needed: bool = False, ring_pt: float = 0, **style: Any
    ) -> None:
        """Write in the nearest free place, with a line to the point or to a ring round it.

        Where nothing near is free, only a name that is `needed` is written.
        """
        text, size_pt = self._text(name, style)
        point = self._in_pt(xy)
        starts = ring_pt * _AROUND / abs(_AROUND)
        reaches = _AROUND + 2 * starts
        outwards = _AROUND / np.maximum(abs(_AROUND.real), abs(_AROUND.imag))
        centres = (
            point + reaches + (outwards.real * size_pt[0] + 1j * outwards.imag * size_pt[1]) / 2
        )
        boxes = _boxes(centres, size_pt + ring_pt / 2, np.zeros(len(centres)))
        clashes = self._clashes(boxes)
        if ring_pt:  # its line should not seem to point to something else
            ends = point + np.column_stack([starts, reaches])
            leaders = shapely.linestrings(ends.real, ends.imag)
            clashes = 2 * clashes + self._clashes(leaders)
        best = clashes.argmin()  # the first of the best, and so the nearest
        if clashes[best] and not needed:
            text.remove()
            return
        text.set_position(tuple(self._in_metres(centres[best])))
        self._taken.append(boxes[best])
        self._leader(point + starts[best], point + reaches[best])

    def at_one_of(self, spots: np.ndarray, name: str, gap_pt: float, **style: Any) -> bool:
        """Write at the first spot that is free, if any is. Each is (x, y, angle_deg, room_m)."""
        text, size_pt = self._text(name, style)
        xy, angles_deg, room_m = spots[:, :2], spots[:, 2], spots[:, 3]
        boxes = _boxes(self._in_pt(xy), size_pt + gap_pt, angles_deg)
        fits = _OVERHANG * room_m >= size_pt[0] * self.metres_per_pt
        free = np.flatnonzero(fits & (self._clashes(boxes) == 0))
        if not free.size:
            text.remove()
            return False
        text.set(position=xy[free[0]], rotation=angles_deg[free[0]])
        self._taken.append(boxes[free[0]])
        return True

    def _text(self, name: str, style: dict[str, Any]) -> tuple[Text, np.ndarray]:
        look: dict[str, Any] = {"path_effects": _HALO} | style
        text = self._axes.text(0, 0, name, ha="center", va="center", zorder=9, **look)
        return text, np.divide(text.get_window_extent().size, self._pixels_per_pt) + 2

    def _clashes(self, shapes: np.ndarray) -> np.ndarray:
        covering = shapely.STRtree(self._taken).query(shapes, predicate="intersects")[0]
        outside = ~shapely.within(shapes, self._frame)
        return np.bincount(covering, minlength=len(shapes)) + 10 * outside

    def _leader(self, start: complex, end: complex, **style: Any) -> None:
        ends = np.array([self._in_metres(start), self._in_metres(end)])
        self._taken.append(shapely.LineString(ends / self.metres_per_pt))
        self._axes.plot(*ends.T, color=INK, linewidth=0.6, zorder=6.8, **style)

    def _in_pt(self, xy: np.ndarray) -> Any:
        return xy @ [1, 1j] / self.metres_per_pt

    def _in_metres(self, point: complex) -> np.ndarray:
        return np.array([point.real, point.imag]) * self.metres_per_pt


def _discs(centres: Any, radius_pt: float) -> Any:
    return shapely.buffer(shapely.points(centres.real, centres.imag), radius_pt, quad_segs=2)


def _boxes(centres: np.ndarray, size_pt: np.ndarray, angles_deg: np.ndarray) -> np.ndarray:
    turns = np.exp(1j * np.radians(angles_deg))
    corners = centres[:, None] + np.outer(turns, _CORNERS * size_pt @ [1, 1j])
    return shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))
