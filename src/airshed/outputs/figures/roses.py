"""Wind and pollution roses."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.patches import Patch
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

_HEADING_IN, _LEGEND_IN = 0.62, 0.55


def roses(
    panels: Mapping[str, pd.DataFrame],
    columns: int = 2,
    quantity: str = "wind_speed_ms",
    edges: Sequence[float] = SPEED_EDGES_MS,
    legend: str = "Wind speed, m/s",
    colour_map: str = "viridis",
) -> tuple[Figure, pd.DataFrame]:
    """A rose for each set of hours, all to one scale, and their table in per cent of hours."""
    panels = {title: with_wind(hours, quantity) for title, hours in panels.items()}
    tables = {title: rose_table(hours, quantity, edges) for title, hours in panels.items()}
    longest = max(table.drop(CALM).sum(axis=1).max() for table in tables.values())
    rim = 1.06 * longest or 1
    ticks = MaxNLocator(4 if columns > 2 else 5, steps=[1, 2, 5, 10]).tick_values(0, rim)
    rings = np.array([tick for tick in ticks if 0 < tick < rim])
    colours = list(colormaps[colour_map](np.linspace(0.03, 0.95, len(edges))))

    cell_in = WIDTH_IN / columns
    rose_in = min(cell_in - 0.42, 2.3)
    row_in = rose_in + _HEADING_IN + 0.22
    height_in = -(-len(panels) // columns) * row_in + _LEGEND_IN
    figure = Figure(figsize=(WIDTH_IN, height_in))
    for position, (title, hours) in enumerate(panels.items()):
        row, column = divmod(position, columns)
        corner_in = ((column + 0.5) * cell_in - rose_in / 2, height_in - (row + 1) * row_in + 0.22)
        box = np.array([*corner_in, rose_in, rose_in]) / np.tile([WIDTH_IN, height_in], 2)
        axes = WindroseAxes(figure, tuple(box))
        figure.add_axes(axes)
        _draw_petals(axes, hours, quantity, edges, colours)
        _draw_rings(axes, rings, rim, len(hours), tables[title])
        axes.set_title(f"{title}\n{hours_and_calms(hours)}", size=7.5 if columns > 2 else 9, pad=15)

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
    labels = [f"{value:g}%" for value in percents]
    centred = {"size": 6, "ha": "center", "va": "center"}
    axes.set_rgrids(percents * hours_per_percent, labels, angle=90 - emptiest_deg, **centred)
    axes.set_ylim(0, rim_percent * hours_per_percent)
    axes.set_thetagrids([0, 90, 180, 270], ["E", "N", "W", "S"], size=7.5)
    axes.tick_params(axis="x", pad=-3)
    axes.grid(color=MUTED, alpha=0.3)
    axes.spines["polar"].set(color=MUTED, linewidth=0.5)
