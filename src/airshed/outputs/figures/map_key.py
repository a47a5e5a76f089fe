"""The key beside a map: colours, symbols, numbered names, scale bar, north arrow and wind."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from airshed.outputs.figures.colours import Classes, round_step
from airshed.outputs.figures.labels import short_name
from airshed.outputs.figures.style import ACCENT, INK, MUTED

KEY_IN = 1.85
TEXT_PT = 6.5
_LETTERS = 30  # in a line of the key
_LINE_IN, _GAP_IN = 0.108, 0.036
_BAR_IN, _BAR_HEIGHT_IN = 1.66, 0.11
_FOOT_IN = 0.42  # for the scale bar and the arrows


class Key:
    """Filled from the top down, on axes that are measured in inches."""

    def __init__(self, axes: Axes, height_in: float) -> None:
        axes.set(xlim=(0, KEY_IN), ylim=(0, height_in), autoscale_on=False)
        axes.set_axis_off()
        self.axes, self._top_in = axes, height_in

    def colour_bar(self, classes: Classes, label: str) -> set[Artist]:
        """At the top, a box for each class with its lower edge. The last is open, so is pointed.

        Returns what it drew.
        """
        before, top_in = self.axes.get_children(), self.axes.get_ylim()[1]
        self.axes.text(0.02, top_in, label, size=7, va="top")
        y_in = top_in - 0.16 - _BAR_HEIGHT_IN
        edges = [f"{edge:,.10g}" for edge in classes.edges]
        step_in = _BAR_IN / len(edges)
        every = int(0.068 * max(map(len, edges)) / step_in) + 1  # as many as have room
        for position, colour in enumerate(classes.colours):
            left_in = 0.04 + position * step_in
            self.axes.add_patch(Rectangle((left_in, y_in), step_in, _BAR_HEIGHT_IN, fc=colour))
            if position % every == 0:
                self._below(left_in, y_in, edges[position])
        x_in = 0.04 + np.array([0, _BAR_IN, _BAR_IN + 0.08, _BAR_IN, 0])
        outline_in = y_in + _BAR_HEIGHT_IN * np.array([0, 0, 0.5, 1, 1])
        self.axes.fill(x_in[1:4], outline_in[1:4], fc=classes.colours[-1])
        self.axes.fill(x_in, outline_in, fill=False, ec=MUTED, linewidth=0.5)
        self._top_in = min(self._top_in, y_in - 0.22)
        return set(self.axes.get_children()).difference(before)

    def row(self, label: str, look: dict[str, Any]) -> tuple[float, float]:
        """A symbol, given as the arguments of `plot`, and its meaning. Returns where it is."""
        place_in = (0.09, self._top_in - _LINE_IN / 2 + 0.005)
        self.axes.plot(*place_in, clip_on=False, **look)
        label = _wrapped(label)
        self.axes.text(0.22, self._top_in, label, size=TEXT_PT, va="top")
        self._top_in -= _height_in(label)
        return place_in

    def gap(self) -> None:
        """Set the next rows apart."""
        self._top_in -= 0.06

    def room_for(self, labels: list[str], spare_rows: int) -> int:
        """How many of the labels fit, with some rows to spare."""
        heights_in = [_height_in(_wrapped(label)) for label in labels]
        room_in = self._top_in - _FOOT_IN - spare_rows * _height_in("")
        return int((np.cumsum(heights_in) <= room_in).sum())

    def scale_bar(self, metres_per_in: float) -> None:
        """A bar of a round length, at the foot."""
        length_m = round_step(0.36 * metres_per_in)
        half_in = length_m / metres_per_in / 2
        for half, colour in enumerate((INK, "white")):
            corner = (0.04 + half * half_in, 0.14)
            self.axes.add_patch(Rectangle(corner, half_in, 0.05, fc=colour, ec=INK, linewidth=0.6))
        self._below(0.04, 0.14, "0")
        length = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
        self._below(0.04 + 2 * half_in, 0.14, length)

    def north_arrow(self, true_north_deg: float) -> None:
        """Grid north is up the page, and true north is a little off it."""
        self._arrow(1.64, true_north_deg, "North", INK)

    def wind_arrow(self, towards_deg: float) -> None:
        """An arrow that flies with the wind."""
        self._arrow(1.24, towards_deg, "Wind", ACCENT)

    def _arrow(self, x_in: float, towards_deg: float, label: str, colour: str) -> None:
        outline_in = np.array([0.11j, 0.05 - 0.1j, -0.045j, -0.05 - 0.1j])
        turned = outline_in * np.exp(-1j * np.radians(towards_deg)) + x_in + 0.25j
        self.axes.fill(turned.real, turned.imag, color=colour, linewidth=0)
        self._below(x_in, 0.14, label)

    def _below(self, x_in: float, y_in: float, text: str) -> None:
        self.axes.text(x_in, y_in - 0.035, text, size=TEXT_PT, ha="center", va="top")


def _wrapped(label: str) -> str:
    return short_name(label, _LETTERS, lines=3)


def _height_in(label: str) -> float:
    return (label.count("\n") + 1) * _LINE_IN + _GAP_IN
