"""The sections on what is emitted, where, and how that has changed from census to census."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from airshed.errors import counted, listed
from airshed.glossary import DAYS_PER_YEAR, PERIODS, POLLUTANTS, SECTORS
from airshed.inventory import tables
from airshed.inventory.names import source_label
from airshed.inventory.result import Inventory
from airshed.outputs.report.model import (
    Blocks,
    Heading,
    Paragraph,
    Pictures,
    Table,
    column_table,
    number_table,
)
from airshed.outputs.wording.basis import (
    emissions_basis,
    emissions_origin,
    kg_by_sector,
    lacking_sectors,
    partial_totals,
    sectors_in_words,
)
from airshed.outputs.wording.numbers import BLANK, percent, rounded, sentences
from airshed.outputs.wording.terms import in_full
from airshed.projection.leaving import NEW_QUESTION_YEAR
from airshed.results import Maps, Results
from airshed.spatial.rules import describe_rule

_ONE_CELL = " An industrial source puts all of its emission in one cell."


def other_findings(inventory: Inventory, pollutant: str) -> list[str]:
    """The worst day, the year and the largest sources. None is partial."""
    findings, largest = [], {}
    for period, sentence, scale in [
        ("worst_case", "On a worst-case day, when every home that heats does so, it is {} kg.", 1),
        ("annual", "Over a year it comes to {} tonnes.", DAYS_PER_YEAR / 1000),
    ]:
        if not lacking_sectors(inventory, pollutant, period):
            total = kg_by_sector(inventory, pollutant, period).sum() * scale
            findings.append(sentence.format(rounded(total)))
    rows = inventory.emissions.query("pollutant == @pollutant and period == 'winter'")
    kg = rows.groupby(["source", "fuel"])["kg_per_day"].sum()
    if inventory.activity and kg.sum() > kg.max() and not lacking_sectors(inventory, pollutant):
        share = percent(kg.max() / kg.sum())
        findings.append(f"The largest single source is '{source_label(*kg.idxmax())}', at {share}.")
    for other in POLLUTANTS:
        if other != pollutant and not lacking_sectors(inventory, other):
            largest[in_full(other)] = kg_by_sector(inventory, other, "winter").idxmax()
    for sector, name in SECTORS.items():
        if labels := [label for label in largest if largest[label] == sector]:
            findings.append(f"{name} is the largest winter source of {listed(labels)}.")
    return findings


def totals_section(inventory: Inventory, pollutant: str, pictures: Pictures) -> Blocks:
    """All sectors together. The workbook has the same tables for every pollutant."""
    label, lacking = POLLUTANTS[pollutant], lacking_sectors(inventory, pollutant)
    sectors, periods = inventory.emissions[["sector", "period"]].nunique()

    def summed(caption: str, table: pd.DataFrame | None) -> Table | None:
        partial = f" The totals are partial: they lack {sectors_in_words(lacking)}."
        if table is not None and sectors == 1:
            table = table.drop(columns=table.filter(like=tables.ALL_SECTORS).columns)
        return number_table(caption + partial * bool(lacking), table)

    yield Heading("Total emissions")
    yield Paragraph(
        f"{emissions_basis(inventory, pollutant)} The workbook that comes with this report has "
        "every table for every pollutant."
    )
    if sectors > 1 or periods > 1:
        yield _by_period(inventory, pollutant)
    if sectors > 1:
        yield pictures.get("source_shares")
    if sectors > 1 or not inventory.activity:
        yield _by_pollutant(inventory, "winter", "All pollutants on an average winter day.")
    if sectors > 1:
        yield _by_pollutant(inventory, "annual", "All pollutants over a year.")
    heating = tables.by_source(inventory, "heating", pollutant)
    if not inventory.activity and heating is not None and len(heating) > 2:
        yield number_table(f"{label} from home heating.", heating)
    yield summed(f"Winter {label} by sub-area.", tables.by_sub_area(inventory, pollutant))
    yield summed(f"{label} through a winter day.", tables.by_time_of_day(inventory, pollutant))
    yield pictures.get("emissions_by_month")
    margins = tables.uncertainty(inventory, pollutant)
    caption = f"Uncertainty in {label}, as 95% margins."
    if margins is not None and np.allclose(margins.iloc[:, 1], margins.iloc[:, 2], equal_nan=True):
        margins = margins.iloc[:, :2].set_axis([margins.columns[0], "Margin (%)"], axis="columns")
    else:
        caption += (
            " Errors that a whole sector shares do not cancel, so the last column is the more "
            "cautious."
        )
    yield summed(caption, margins)


def _by_period(inventory: Inventory, pollutant: str) -> Table | None:
    shares = tables.sector_shares(inventory, pollutant)
    table = number_table(f"{POLLUTANTS[pollutant]} by sector.", shares)
    lacking = {name: lacking_sectors(inventory, pollutant, key) for key, name in PERIODS.items()}
    return table and _marked_partial(table, lacking)


def _by_pollutant(inventory: Inventory, period: str, caption: str) -> Table | None:
    table = number_table(caption, tables.by_sector(inventory, period))
    lacking = {name: lacking_sectors(inventory, key, period) for key, name in POLLUTANTS.items()}
    return _marked_partial(table, lacking) if table and len(table.headings) > 2 else None


def _marked_partial(table: Table, lacking: dict[str, list[str]]) -> Table:
    """A star on each total that lacks a sector. `lacking` is by heading, without the unit."""
    totals, starred = list(table.rows[-1]), {}
    for at, heading in enumerate(table.headings):
        name = heading.partition(" (")[0]
        if lacking.get(name) and totals[at] != BLANK:
            totals[at] += "*"
            starred[name] = lacking[name]
    caption = f"{table.caption} A total marked * is partial. {partial_totals(starred)}"
    return replace(table, caption=caption, rows=[*table.rows[:-1], totals]) if starred else table


def emissions_in_brief(results: Results, pictures: Pictures, see: Mapping[str, str]) -> Blocks:
    """All that a siting report's body needs: how much, from what, and where."""
    study, inventory, maps = results.study, results.stages.inventory, results.stages.maps
    if inventory is None or maps is None:
        return
    yield Heading("Where the smoke is made")
    yield Paragraph(
        sentences(
            emissions_basis(inventory, study.pollutant),
            emissions_origin(inventory, study.inventory),
            f"{see['inventory']} has the inventory in full.",
        )
    )
    yield from density_map(maps, study.pollutant, pictures)


def density_map(maps: Maps, pollutant: str, pictures: Pictures) -> Blocks:
    """How the emissions were placed, and their map."""
    gridded, area_km2 = maps.gridded, maps.areas["area_km2"].sum()
    text = (
        f"The emissions were shared among {counted(len(maps.areas), 'census area')} that cover "
        f"{rounded(area_km2)} km², and then among cells of {gridded.grid.cell_m:g} m. "
        f"{_placement(gridded.allocation.layers)}"
    )
    if maps.hotspots is not None and len(maps.hotspots):
        hot_km2, hot_kg = maps.hotspots[["area_km2", "kg_day"]].sum()
        total_kg = gridded.allocation.kg_per_day[pollutant, "winter"].sum()
        text += (
            f" The densest patches cover {percent(hot_km2 / area_km2)} of the area, and emit "
            f"{percent(hot_kg / total_kg)} of the winter {POLLUTANTS[pollutant]}."
        )
    yield Paragraph(text + _ONE_CELL * (gridded.allocation.inventory.stacks is not None))
    yield pictures.get(f"density_{pollutant}_winter")


def _placement(layers: pd.DataFrame) -> str:
    """A sentence for each way of placing, with the sectors that were placed so."""
    alike: dict[str, list[str]] = {}
    for sector, rules in layers.groupby("sector", sort=False)["rule"]:
        alike.setdefault(listed(map(describe_rule, rules.unique())), []).append(sector)
    return " ".join(
        f"{sectors_in_words(sectors).capitalize()} {'were' if sectors[1:] else 'was'} placed by "
        f"{rules}."
        for rules, sectors in alike.items()
    )


def trend_section(maps: Maps) -> Blocks:
    """Nothing unless the counts cover more than one census."""
    if (trend := maps.census_trend) is None:
        return
    yield Heading("Heating from census to census", 2)
    said = []
    if len(wood := trend.dropna(subset="wood_percent")) > 1:
        first, last = (
            f"{row.wood_percent:.0f}% in {row.year}" for row in wood.iloc[[0, -1]].itertuples()
        )
        said.append(f"The share of homes that burn wood went from {first} to {last}.")
    if trend["year"].min() < NEW_QUESTION_YEAR <= trend["year"].max():
        said.append(
            f"The census question changed in {NEW_QUESTION_YEAR}, so part of any step there may "
            "not be real."
        )
    used = round(maps.gridded.allocation.census.filter(["wood"]).to_numpy().sum())
    if used and used not in trend["wood_homes"].to_numpy():
        said.append(f"The rest of this report uses another count, of {used:,} homes.")
        if trend["year"].max() >= NEW_QUESTION_YEAR:
            said.append(
                "The census now asks both which fuels a home burns and whether a wood burner is "
                "one of its main heaters, and the answers differ. The table keeps to the question "
                "that was asked most often."
            )
    yield Paragraph(" ".join(said))
    yield column_table(
        "Homes that burn wood or coal, allowing for those that did not answer.",
        trend.dropna(axis="columns", how="all"),
        {
            "year": ("Census", str),
            "question": ("Question", str.capitalize),
            "households": ("Households", "{:,.0f}".format),
            "wood_homes": ("Burn wood", "{:,.0f}".format),
            "wood_percent": ("Share", lambda share: percent(share / 100)),
            "coal_homes": ("Burn coal", "{:,.0f}".format),
            "coal_percent": ("Share", lambda share: percent(share / 100)),
        },
    )
