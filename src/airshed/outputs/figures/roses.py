"""Wind and pollution roses."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Polygon, Rectangle
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from windrose import WindroseAxes

from airshed.outputs.figures.style import MUTED, WIDTH_IN
from airshed.outputs.wording.numbers import percent
from airshed.weather.roses import (
    CALM,
    SECTOR_COUNT,
    SPEED_EDGES_MS,
    calm_share,
    class_names,
    rose_table,
    with_wind,
)

_HEADING_IN, _FOOT_IN, _LEGEND_IN = 0.5, 0.17, 0.55
_BAR_OUTLINE = Path.unit_rectangle().interpolated(8).vertices  # enough points to bend smoothly


class _Petals(WindroseAxes):
    """windrose's petals without its ticks, which it builds five times over at great cost."""

    def grid(self, *_: Any, **__: Any) -> None:
        """`_draw_rings` draws the grid."""

    def set_thetagrids(self, *_: Any, **__: Any) -> None:
        """`_draw_rings` marks the compass."""

    def set_radii_angle(self, **_: Any) -> None:
        """`_draw_rings` draws the rings."""

    def add_patch(self, bar: Rectangle) -> None:
        """As a polygon, which is far quicker than arcs, and with no limits worked out."""
        if bar.get_height() > 0:
            outline = bar.get_patch_transform().transform(_BAR_OUTLINE)
            self.add_artist(Polygon(outline, fc=bar.get_facecolor(), zorder=bar.zorder))


def roses(
    panels: Mapping[str, pd.DataFrame],
    columns: int = 2,
    quantity: str = "wind_speed_ms",
    edges: Sequence[float] = SPEED_EDGES_MS,
    legend: str = "Wind speed, m/s",
    colour_map: str = "viridis",
) -> tuple[Figure, pd.DataFrame]:
    """A rose for each set of hours, all to one scale, and their table in per cent of hours."""
    drawn = list({"wind_speed_ms", "wind_from_deg", quantity})
    panels = {title: with_wind(hours[drawn], quantity) for title, hours in panels.items()}
    tables = {title: rose_table(hours, quantity, edges) for title, hours in panels.items()}
    longest = max(table.drop(CALM).sum(axis=1).max() for table in tables.values())
    rim = 1.06 * longest or 1
    ticks = MaxNLocator(4 if columns > 2 else 5, steps=[1, 2, 5, 10]).tick_values(0, rim)
    rings = np.array([tick for tick in ticks if 0 < tick < rim])
    colours = list(colormaps[colour_map](np.linspace(0.03, 0.95, len(edges))))

    cell_in = WIDTH_IN / columns
    rose_in = min(cell_in - 0.42, 2.3 if len(panels) <= columns else 1.1)
    row_in = rose_in + (_HEADING_IN if columns > 2 else _HEADING_IN + 0.1) + _FOOT_IN
    height_in = -(-len(panels) // columns) * row_in + _LEGEND_IN
    figure = Figure(figsize=(WIDTH_IN, height_in))
    for position, (title, hours) in enumerate(panels.items()):
        row, column = divmod(position, columns)
        corner_in = (
            (column + 0.5) * cell_in - rose_in / 2,
            height_in - (row + 1) * row_in + _FOOT_IN,
        )
        box = np.array([*corner_in, rose_in, rose_in]) / np.tile([WIDTH_IN, height_in], 2)
        axes = _Petals(figure, tuple(box))
        figure.add_axes(axes)
        _draw_petals(axes, hours, quantity, edges, colours)
        _draw_rings(axes, rings, rim, len(hours), tables[title])
        axes.set_title(
            f"{title}\n{hours_and_calms(hours)}", size=7.5 if columns > 2 else 9, y=1, pad=15
        )

    handles = [Patch(fc=c, label=name) for c, name in zip(colours, class_names(edges), strict=True)]
    title = f"{legend}. Petals point to where the wind is from; rings are per cent of hours."
    figure.legend(
        handles=handles, title=title, loc="lower center", ncols=len(edges), columnspacing=1.2
    )
    return figure, pd.concat(tables, names=["hours"])


def hours_and_calms(hours: pd.DataFrame) -> str:
    """As in '1,464 hours, 3% calm'."""
    count = len(with_wind(hours))
    return f"{count:,} hours, {percent(calm_share(hours))} calm" if count else "no hours"


def _draw_petals(
    axes: WindroseAxes, hours: pd.DataFrame, quantity: str, edges: Sequence[float], colours: list
) -> None:
    # windrose would count a calm as a northerly, and fails if there is nothing but calms.
    directed = hours.dropna(subset="wind_from_deg")
    if len(directed):
        axes.bar(
            directed["wind_from_deg"].to_numpy() % 360,
            directed[quantity].clip(lower=edges[0]).to_numpy(),
            bins=np.array(edges),
            nsector=SECTOR_COUNT,
            colors=colours,
            opening=0.88,
        )


def _draw_rings(
    axes: WindroseAxes, percents: np.ndarray, rim_percent: float, hours: int, table: pd.DataFrame
) -> None:
    """Petals are drawn in hours, so that the rings can be per cent of all hours, calms included."""
    hours_per_percent = max(hours, 1) / 100
    petals = table.drop(CALM).sum(axis=1).to_numpy()
    emptiest_deg = (np.argmin(petals + np.roll(petals, -1)) + 0.5) * 360 / SECTOR_COUNT
    rim = rim_percent * hours_per_percent
    axes.set_axis_off()
    axes.set_ylim(0, rim)
    circle = np.r_[np.linspace(0, 2 * np.pi, 91), np.nan]
    rings = [
        np.column_stack([circle, np.full(92, radius)])
        for radius in (*percents * hours_per_percent, rim)
    ]
    spokes = [
        [(angle, 0), (angle, rim), (np.nan, np.nan)] for angle in np.radians([0, 90, 180, 270])
    ]
    lines = np.vstack([*rings, *spokes])
    axes.plot(*lines.T, color=MUTED, alpha=0.4, linewidth=0.5, scaley=False, clip_on=False)
    centred = {"color": MUTED, "ha": "center", "va": "center"}
    for value in percents:
        place = (np.radians(90 - emptiest_deg), value * hours_per_percent)
        axes.text(*place, f"{value:g}%", size=6, **centred)
    for letter, outwards in zip("ENWS", 1j ** np.arange(4), strict=True):
        away_pt = (6 * outwards.real, 6 * outwards.imag)
        place = (np.angle(outwards), rim)
        axes.annotate(
            letter,
            place,
            away_pt,
            textcoords="offset points",
            size=7.5,
            annotation_clip=False,
            **centred,
        )
