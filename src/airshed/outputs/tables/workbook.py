"""inventory.xlsx: the tables that an inventory report prints, one to a sheet."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xlsxwriter

from airshed import __version__
from airshed.glossary import PERIODS, POLLUTANTS, SECTORS
from airshed.inventory import tables
from airshed.inventory.factors import FACTOR_HEADING, factor_list
from airshed.inventory.result import Inventory
from airshed.notes import Note
from airshed.outputs.wording.basis import lacking_sectors, partial_totals
from airshed.projection.result import Projection
from airshed.projection.tables import by_year

NOT_ESTIMATED = "not estimated"

_HEADING_ROW = 3  # under the title, the notice and any remark
_NUMBER_WIDTH, _WIDEST_TEXT, _LINE_POINTS = 16, 90, 15
_WHOLE_DAYS = {
    "winter": "An average July day",
    "worst_case": "A day on which every home that heats does so",
    "annual": "The whole year",
}
_HEADING = {"bold": True, "bg_color": "#e4e7eb", "bottom": 1, "text_wrap": True}


class _Sheet(NamedTuple):
    """`table` holds text and then numbers. Its index is true for the rows that are totals."""

    name: str
    title: str
    table: pd.DataFrame | None
    remark: str = ""


def write_workbook(
    inventory: Inventory,
    path: Path,
    notes: list[Note],
    notice: str | None,
    projection: Projection | None = None,
) -> None:
    """Write every table that the inventory has. Numbers are shown rounded and stored in full."""
    wanted = *_emissions(inventory), *_projection(inventory, projection), *_basis(inventory, notes)
    sheets = [sheet for sheet in wanted if sheet.table is not None]
    about = _Sheet("About", "Emission inventory", _about(inventory, sheets))
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        style = cache(lambda **properties: book.add_format(properties))
        for sheet in (about, *sheets):
            page = book.add_worksheet(sheet.name)
            title = f"{inventory.whole_area}: {sheet.title}"
            page.write_string(0, 0, title, style(bold=True, font_size=13))
            page.write_string(1, 0, notice or "", style(bold=True, font_color="#b3261e"))
            page.write_string(2, 0, sheet.remark, style(italic=True))
            _write_table(page, sheet.table, style)


def _emissions(inventory: Inventory) -> Iterator[_Sheet]:
    estimated, sectors = (set(inventory.emissions[key]) for key in ("pollutant", "sector"))
    pollutants = [pollutant for pollutant in POLLUTANTS if pollutant in estimated]
    lacks = {period: _partial(inventory, period, pollutants) for period in _WHOLE_DAYS}

    def stacked(table_of: Callable[..., pd.DataFrame | None], *fixed: str) -> pd.DataFrame | None:
        """One pollutant's table under another's."""
        found = {POLLUTANTS[each]: table_of(inventory, *fixed, each) for each in pollutants}
        parts = {label: table for label, table in found.items() if table is not None}
        if not parts:
            return None
        is_total = [row == len(part) - 1 for part in parts.values() for row in range(len(part))]
        return pd.concat(parts, names=["Pollutant"]).reset_index().set_axis(is_total)

    for period, title in _WHOLE_DAYS.items():
        table = _flat(tables.by_sector(inventory, period))
        yield _Sheet(PERIODS[period], title, table, lacks[period])
    all_lacks = " ".join(filter(None, lacks.values()))
    yield _Sheet("Sectors", "Each sector in proportion", stacked(tables.sector_shares), all_lacks)
    for sector, label in SECTORS.items():
        if sector in sectors:
            yield _Sheet(label, f"{label} by source", stacked(tables.by_source, sector))
    for name, title, table_of in [
        ("Months", "The mean day of each month", tables.by_month),
        ("Time of day", "The parts of a winter day", tables.by_time_of_day),
        ("Sub-areas", "A winter day in each sub-area", tables.by_sub_area),
        ("Uncertainty", "95% uncertainty of the winter day", tables.uncertainty),
    ]:
        yield _Sheet(name, title, stacked(table_of), lacks["winter"])


def _partial(inventory: Inventory, period: str, pollutants: list[str]) -> str:
    """What each of these pollutants' totals lacks, if it has one for the period."""
    rows = inventory.emissions
    present = set(rows["pollutant"][rows["period"] == period])
    lacking = {
        POLLUTANTS[pollutant]: lacking_sectors(inventory, pollutant, period)
        for pollutant in pollutants
        if pollutant in present
    }
    words = partial_totals(lacking)
    return words and f"Partial totals ({PERIODS[period].lower()}): {words}"


def _projection(inventory: Inventory, projection: Projection | None) -> Iterator[_Sheet]:
    if projection:
        years, assumptions = by_year(projection), projection.assumptions.reset_index()
        lacks = _partial(inventory, "winter", [projection.pollutant])
        title = "A winter day in each year of each scenario"
        yield _Sheet("Projection", title, _plain(years), lacks)
        yield _Sheet("Scenarios", "What each scenario assumes", _plain(assumptions))


def _basis(inventory: Inventory, notes: list[Note]) -> Iterator[_Sheet]:
    yield _Sheet("Heating fuel", "Fuel burnt in homes", _flat(tables.fuel_use(inventory)))
    if inventory.factors is not None:
        factors = _plain(factor_list(inventory.factors))
        yield _Sheet("Factors", "Emission factors and their references", factors)
    notes = sorted(notes, key=lambda note: note.kind != "warning")
    told = [(note.kind.capitalize(), note.text) for note in notes if note.topic == "inventory"]
    table = pd.DataFrame(told or [("", "There is nothing to note.")], columns=["Kind", "Note"])
    yield _Sheet("Notes", "Warnings, and what was assumed or left out", _plain(table))


def _about(inventory: Inventory, sheets: list[_Sheet]) -> pd.DataFrame:
    facts = {
        "Households": (inventory.households.get(inventory.whole_area), "{:,.0f}"),
        "Area": (inventory.area_ha.get(inventory.whole_area), "{:,.0f} ha"),
        "Vehicle travel": (inventory.vkt_per_day, "{:,.0f} km a day"),
        "Survey sample error": (inventory.sample_error_percent, "±{:.1f}% (95% margin)"),
    }
    rows = [(name, form.format(fact)) for name, (fact, form) in facts.items() if fact is not None]
    rows += [
        ("Made with", f"airshed {__version__}"),
        ("Not estimated", "There is no factor or no activity. It is not zero, and totals omit it."),
        *((f"Sheet '{sheet.name}'", sheet.title) for sheet in sheets),
    ]
    return _plain(pd.DataFrame(rows, columns=["Item", "Detail"]))


def _plain(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis([False] * len(table))


def _flat(table: pd.DataFrame | None) -> pd.DataFrame | None:
    """Row labels become the first column, and the last row is marked as the total."""
    if table is None:
        return None
    return table.reset_index().set_axis([False] * (len(table) - 1) + [True])


def _write_table(page: Any, table: pd.DataFrame, style: Callable[..., Any]) -> None:
    numeric = [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]
    lines = np.ones(len(table) + 1, int)  # of text in the heading, and in each row
    for column, (heading, values) in enumerate(table.items()):
        if numeric[column]:
            width = _NUMBER_WIDTH
            lines[0] = max(lines[0], len(heading) // (width - 2) + 1)
        else:
            lengths = np.array([len(text) for text in values.tolist()])
            width = min(max(len(heading) + 2, lengths.max()), _WIDEST_TEXT) + 2
            lines[1:] = np.maximum(lines[1:], lengths // width + 1)
        page.set_column(column, column, width)
        # The indent keeps text clear of a number to its left.
        placed: dict[str, Any] = {"align": "right" if numeric[column] else "left", "valign": "top"}
        placed |= {"indent": int(column > 0 and numeric[column - 1] and not numeric[column])}
        page.write_string(_HEADING_ROW, column, heading, style(**placed, **_HEADING))
        for row, (is_total, value) in enumerate(values.items(), _HEADING_ROW + 1):
            look = partial(style, bold=is_total, bottom=int(is_total), **placed)
            if not numeric[column]:
                page.write_string(row, column, value, look(text_wrap=True))  # never a formula
            elif math.isnan(value) and is_total and values.notna().any():
                page.write_blank(row, column, None, look())  # a column that does not add up
            elif math.isnan(value):
                page.write_string(row, column, NOT_ESTIMATED, look(italic=True, color="#616e7c"))
            else:
                page.write_number(row, column, value, look(num_format=_shown_as(value, heading)))
    for row in np.flatnonzero(lines > 1).tolist():
        page.set_row(_HEADING_ROW + row, int(lines[row]) * _LINE_POINTS)
    if "Pollutant" in table:
        page.autofilter(
            _HEADING_ROW, 0, _HEADING_ROW + len(table), table.columns.get_loc("Pollutant")
        )
    page.freeze_panes(_HEADING_ROW + 1, 0)
    page.hide_gridlines(2)
    page.set_landscape()
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)
    page.repeat_rows(_HEADING_ROW)


def _shown_as(value: float, heading: str) -> str:
    """About three figures, since one column can hold tonnes of CO2 and milligrams of BaP."""
    if heading == FACTOR_HEADING:
        return "0.0#E+00" if 0 < value < 1e-4 else "General"
    if heading.endswith("%)"):
        return "0.0"
    if value == 0 or value >= 100 or heading == tables.HOMES:
        return "#,##0"
    return "0.0E+00" if value < 1e-3 else "0." + "0" * min(2 - math.floor(math.log10(value)), 4)
