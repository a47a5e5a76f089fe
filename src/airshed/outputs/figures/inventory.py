"""Charts of where a pollutant comes from, and of when in the year."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from airshed.glossary import MONTHS, PERIODS, POLLUTANTS, SECTORS
from airshed.inventory import tables
from airshed.inventory.result import Inventory
from airshed.outputs.figures.drawing import Drawing, new_chart
from airshed.outputs.figures.labels import short_name
from airshed.outputs.figures.style import INK, MUTED, SECTOR_COLOURS
from airshed.outputs.wording.numbers import percent, rounded

_MOST_SOURCES = 7  # in one sector; any more share the last bar
_LONGEST_LABEL = 42


def drawings(inventory: Inventory, pollutant: str) -> Iterator[Drawing]:
    """A chart of the sources, and one of the months."""
    label = POLLUTANTS[pollutant]
    yield Drawing(
        "source_shares",
        f"sources of {label}",
        f"Each sector's share of {label} emissions.",
        source_shares_chart(inventory, pollutant),
        tables.sector_shares(inventory, pollutant),
    )
    yield Drawing(
        "emissions_by_month",
        f"{label} emissions by month",
        f"{label} emitted on the mean day of each month.",
        months_chart(inventory, pollutant),
        tables.by_month(inventory, pollutant),
    )


def source_shares_chart(inventory: Inventory, pollutant: str) -> Figure | None:
    """A bar for each source on a winter day, grouped and coloured by sector."""
    by_sector = {
        sector: kg for sector in SECTORS if (kg := _sources(inventory, sector, pollutant)).any()
    }
    if not by_sector:
        return None
    total = sum(kg.sum() for kg in by_sector.values())
    names = [name for kg in by_sector.values() for name in kg.index]
    figure = new_chart(1.1 + 0.21 * len(names))
    axes = figure.subplots()
    positions: list[float] = []
    for gaps, (sector, kg) in enumerate(by_sector.items()):
        here = [len(positions) + gaps / 2 + bar for bar in range(len(kg))]
        label = f"{SECTORS[sector]} {percent(kg.sum() / total)}"
        bars = axes.barh(here, kg, height=0.75, color=SECTOR_COLOURS[sector], label=label)
        axes.bar_label(
            bars, [f"{rounded(one)} kg ({percent(one / total)})" for one in kg], padding=3
        )
        positions += here
    axes.set_yticks(positions, [short_name(name, _LONGEST_LABEL, lines=1) for name in names])
    axes.set_ylim(positions[-1] + 0.7, -0.7)
    axes.margins(x=0.2)
    axes.tick_params(axis="y", length=0, labelcolor=INK)
    axes.set_xlabel(f"{POLLUTANTS[pollutant]} on an average winter day (kg/day)")
    return _finished(figure, axes, "x")


def months_chart(inventory: Inventory, pollutant: str) -> Figure | None:
    """The mean day of each month, stacked by sector."""
    table = tables.by_month(inventory, pollutant)
    if table is None:
        return None
    months = table.iloc[: len(MONTHS)]
    figure = new_chart(3.0)
    axes = figure.subplots()
    names, below = list(months.index.str[:3]), pd.Series(0.0, index=months.index)
    for sector, label in reversed(SECTORS.items()):  # the steadier sectors make the better base
        kg = months.get(tables.headed(label))
        if kg is not None and kg.notna().any():
            label += " (some months)" * bool(kg.isna().any())
            axes.bar(names, kg.fillna(0), bottom=below, color=SECTOR_COLOURS[sector], label=label)
            below = below + kg.fillna(0)
    if not below.any():
        return None
    for position, unknown in enumerate(months[tables.headed(tables.ALL_SECTORS)].isna()):
        if unknown:
            axes.text(position, 0, " not estimated", rotation=90, ha="center", va="bottom", c=MUTED)
    axes.set_ylim(0, 1.05 * below.max())
    axes.set_ylabel(f"{POLLUTANTS[pollutant]} (kg/day)")
    return _finished(figure, axes, "y", reverse=True)


def _sources(inventory: Inventory, sector: str, pollutant: str) -> pd.Series:
    """Winter kg/day, largest first."""
    table = tables.by_source(inventory, sector, pollutant)
    if table is None or (winter := tables.headed(PERIODS["winter"])) not in table:
        return pd.Series(dtype=float)
    kg = table[winter].iloc[:-1]
    kg = kg[kg > 0].sort_values(ascending=False, kind="stable")
    if len(kg) <= _MOST_SOURCES:
        return kg
    named, rest = kg.iloc[: _MOST_SOURCES - 1], kg.iloc[_MOST_SOURCES - 1 :]
    return pd.concat([named, pd.Series({f"{len(rest):,} others": rest.sum()})])


def _finished(figure: Figure, axes: Axes, amounts_along: str, reverse: bool = False) -> Figure:
    axis = axes.xaxis if amounts_along == "x" else axes.yaxis
    axis.grid(True)
    axis.set_major_formatter("{x:,.10g}")
    figure.legend(
        loc="outside upper center", ncols=5, reverse=reverse, handlelength=0.9, columnspacing=1.1
    )
    return figure
