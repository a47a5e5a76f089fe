"""The frame of a map, and the strip below it: colours, scale bar, north arrow and wind."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from airshed.glossary import Bounds
from airshed.outputs.figures.colours import Classes, round_step
from airshed.outputs.figures.style import ACCENT, INK, MUTED, WIDTH_IN
from airshed.spatial.grid import Grid

_SIDE_IN = 0.3
_STRIP_IN = 1.3
_WIDEST_IN, _TALLEST_IN, _SMALLEST_IN = WIDTH_IN - 2 * _SIDE_IN, 5.6, 3.0
_BAR_Y_IN, _BAR_HEIGHT_IN = 0.72, 0.11
_SMALL_PT = 7


def map_frame(grid: Grid, view: Bounds | None = None) -> tuple[Figure, Axes, Axes]:
    """A figure with axes on the grid or a `view` of it, and a strip below measured in inches."""
    south_west, north_east = np.reshape(view or grid.bounds, (2, 2))
    metres_per_in = max((north_east - south_west) / [_WIDEST_IN, _TALLEST_IN])
    size_in = np.maximum((north_east - south_west) / metres_per_in, _SMALLEST_IN)
    page_in = np.array([WIDTH_IN, size_in[1] + _STRIP_IN + 0.03])
    figure = Figure(figsize=tuple(page_in))

    corner_in = np.array([(WIDTH_IN - size_in[0]) / 2, _STRIP_IN])
    axes = figure.add_axes((*corner_in / page_in, *size_in / page_in))
    low, high = (south_west + north_east) / 2 + np.outer([-0.5, 0.5], size_in * metres_per_in)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), autoscale_on=False)
    axes.spines[:].set_visible(True)
    margin_m = 0.3 * metres_per_in  # room for half a label
    for axis, letter, start, end in zip((axes.xaxis, axes.yaxis), "EN", low, high, strict=True):
        ticks = np.array(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(start, end))
        ticks = ticks[(ticks > start + margin_m) & (ticks < end - margin_m)]
        axis.set_ticks(ticks, [f"{tick:.0f} {letter}" for tick in ticks])
    axes.tick_params(labelsize=6, length=2, pad=2)
    for label in axes.get_yticklabels():
        label.set(rotation=90, va="center")

    strip = figure.add_axes((0, 0, 1, _STRIP_IN / page_in[1]))
    strip.set(xlim=(0, WIDTH_IN), ylim=(0, _STRIP_IN), autoscale_on=False)
    strip.set_axis_off()
    _scale_bar(strip, metres_per_in)
    _arrow(strip, 6.05, grid.true_north_deg(), "North", INK)
    return figure, axes, strip


def colour_bar(strip: Axes, classes: Classes, label: str) -> None:
    """A box for each class, with its lower edge. The last is open, and so is pointed."""
    step_in = 3.2 / len(classes.edges)
    for position, (edge, colour) in enumerate(zip(classes.edges, classes.colours, strict=True)):
        left_in = _SIDE_IN + position * step_in
        strip.add_patch(Rectangle((left_in, _BAR_Y_IN), step_in, _BAR_HEIGHT_IN, fc=colour))
        _below(strip, left_in, f"{edge:,.10g}")
    x_in = _SIDE_IN + np.array([0, 3.2, 3.3, 3.2, 0])
    y_in = _BAR_Y_IN + _BAR_HEIGHT_IN * np.array([0, 0, 0.5, 1, 1])
    strip.fill(x_in[1:4], y_in[1:4], fc=classes.colours[-1])
    strip.fill(x_in, y_in, fill=False, ec=MUTED, linewidth=0.5)
    strip.text(_SIDE_IN, _BAR_Y_IN + _BAR_HEIGHT_IN + 0.06, label, size=8)


def wind_arrow(strip: Axes, grid: Grid, wind_from_deg: float) -> None:
    """An arrow that flies with the wind."""
    _arrow(strip, 5.55, wind_from_deg + 180 + grid.true_north_deg(), "Wind", ACCENT)


def _scale_bar(strip: Axes, metres_per_in: float) -> None:
    length_m = round_step(0.55 * metres_per_in)
    left_in, half_in = 3.95, length_m / metres_per_in / 2
    for half, colour in enumerate((INK, "white")):
        corner = (left_in + half * half_in, _BAR_Y_IN)
        strip.add_patch(Rectangle(corner, half_in, 0.06, fc=colour, ec=INK, linewidth=0.6))
    _below(strip, left_in, "0")
    length = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    _below(strip, left_in + 2 * half_in, length)


def _arrow(strip: Axes, x_in: float, towards_deg: float, label: str, colour: str) -> None:
    outline_in = np.array([0.15j, 0.07 - 0.13j, -0.06j, -0.07 - 0.13j])
    turned = outline_in * np.exp(-1j * np.radians(towards_deg)) + x_in + (_BAR_Y_IN + 0.15) * 1j
    strip.fill(turned.real, turned.imag, color=colour, linewidth=0)
    _below(strip, x_in, label)


def _below(strip: Axes, x_in: float, text: str) -> None:
    strip.text(x_in, _BAR_Y_IN - 0.04, text, size=_SMALL_PT, ha="center", va="top")
