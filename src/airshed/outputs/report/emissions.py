"""The sections on what is emitted, and where."""

import pandas as pd

from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory import tables
from airshed.inventory.result import Inventory
from airshed.outputs.report.model import (
    Blocks,
    Heading,
    Paragraph,
    Pictures,
    Table,
    number_table,
)
from airshed.outputs.wording.numbers import BLANK, percent, rounded
from airshed.results import Maps
from airshed.spatial.balance import winter_balance
from airshed.spatial.rules import describe_rule
from airshed.study import Study

_ONE_CELL = " An industrial source puts all of its emission in one cell."


def emissions_in_brief(inventory: Inventory, pollutant: str) -> str | None:
    """The winter total and its largest sector."""
    rows = inventory.emissions.query("pollutant == @pollutant and period == 'winter'")
    kg_per_day = rows.groupby("sector")["kg_per_day"].sum()
    if not kg_per_day.sum() > 0:
        return None
    largest = SECTORS[kg_per_day.idxmax()].lower()
    share = "all" if len(kg_per_day) == 1 else percent(kg_per_day.max() / kg_per_day.sum())
    return (
        f"The inventory has {rounded(kg_per_day.sum())} kg of {POLLUTANTS[pollutant]} on an "
        f"average winter day, {share} of it from {largest}."
    )


def inventory_section(inventory: Inventory, pollutant: str, pictures: Pictures) -> Blocks:
    """The tables that a published inventory opens with. The workbook has the rest."""
    label = POLLUTANTS[pollutant]
    present = set(inventory.emissions["sector"])
    absent = [name.lower() for key, name in SECTORS.items() if key not in {*present, "other"}]
    sentences = [
        emissions_in_brief(inventory, pollutant),
        f"It does not cover {listed(absent)}." if absent else None,
        "On the worst-case day, every home that heats does so."
        if "worst_case" in set(inventory.emissions["period"])
        else None,
        f"A dash ({BLANK}) means not estimated, which is not the same as zero.",
        "The workbook inventory.xlsx has every table for every pollutant.",
    ]
    yield Heading("Emission inventory")
    yield Paragraph(" ".join(filter(None, sentences)))
    yield number_table(f"{label} by sector.", tables.sector_shares(inventory, pollutant))
    if len(present) > 1:
        yield pictures.get("source_shares")
    if inventory.emissions["pollutant"].nunique() > 1:
        yield number_table("All pollutants on a winter day.", tables.by_sector(inventory))
    heating = tables.by_source(inventory, "heating", pollutant)
    if heating is not None and len(heating) > 2:
        yield number_table(f"{label} from home heating.", heating)
    yield number_table(f"Winter {label} by sub-area.", tables.by_sub_area(inventory, pollutant))
    yield number_table(
        f"{label} through a winter day.", tables.by_time_of_day(inventory, pollutant)
    )
    yield pictures.get("emissions_by_month")
    yield number_table(
        f"Uncertainty in {label}, as 95% margins. Errors that a whole sector shares do not cancel, "
        "so the last column is the more cautious.",
        tables.uncertainty(inventory, pollutant),
    )


def density_section(maps: Maps, study: Study, pictures: Pictures) -> Blocks:
    """How the emissions were placed, the maps, and the proof that none was lost."""
    label, gridded = POLLUTANTS[study.pollutant], maps.gridded
    area_km2 = maps.areas["area_km2"].sum()
    yield Heading("Emission density")
    yield Paragraph(
        f"The emissions were shared among {counted(len(maps.areas), 'census area')} that cover "
        f"{rounded(area_km2)} km², and then among cells of {gridded.grid.cell_m:g} m. "
        f"{_placement(gridded.allocation.layers)}"
    )
    if maps.hotspots is not None and len(maps.hotspots):
        hot_km2, hot_kg = maps.hotspots[["area_km2", "kg_day"]].sum()
        total_kg = gridded.allocation.kg_per_day[study.pollutant, "winter"].sum()
        yield Paragraph(
            f"The densest cells, called hotspots here, cover {rounded(hot_km2)} km² "
            f"({percent(hot_km2 / area_km2)} of the area) and emit {percent(hot_kg / total_kg)} of "
            f"the winter {label}. The densest of all has "
            f"{rounded(maps.hotspots['peak_kg_day_km2'].max())} kg/km²/day."
            + _ONE_CELL
            * (gridded.allocation.inventory.stacks is not None)
        )
    yield from (picture for name, picture in pictures.items() if name.startswith("density_"))
    yield _balance(maps.mass_balance, study.pollutant)


def _placement(layers: pd.DataFrame) -> str:
    return " ".join(
        f"{SECTORS[sector]} was placed by {listed(map(describe_rule, rules.unique()))}."
        for sector, rules in layers.groupby("sector", sort=False)["rule"]
    )


def _balance(balance: pd.DataFrame, pollutant: str) -> Table | None:
    return number_table(
        f"Mass balance of winter {POLLUTANTS[pollutant]}, in kg/day. For every pollutant and "
        "period, each step matches the inventory to one part in a million.",
        winter_balance(balance, pollutant),
    )
