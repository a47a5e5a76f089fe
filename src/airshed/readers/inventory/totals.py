"""The table of emissions that were worked out elsewhere."""

from pathlib import Path

import pandas as pd

from airshed.glossary import POLLUTANTS, SECTORS, pollutant_key
from airshed.inventory.emissions import KEYS
from airshed.inventory.names import period_key, sector_key
from airshed.inventory.totals import TOTALS_PERIODS, emissions_from_totals
from airshed.readers.inventory.columns import Columns
from airshed.readers.inventory.industry import read_positions
from airshed.readers.status import warn_of_closed
from airshed.study.inventory import InventorySection


def read_totals(path: Path, section: InventorySection) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Wide emissions, and the industrial sources among them that have a place."""
    columns = Columns(path, [*KEYS, "period", "kg_per_day"])
    rows = columns.frame(["area", "source", "fuel"]).assign(
        sector=columns.choice("sector", sector_key, SECTORS),
        pollutant=columns.choice("pollutant", pollutant_key, POLLUTANTS),
        period=columns.choice("period", period_key, TOTALS_PERIODS, blank="winter"),
        kg_per_day=columns.numbers("kg_per_day", required=True),
    )
    season = columns.table.find("season", "month")
    if season and columns.table.text(season).any() and not columns.text("period").any():
        cause, remedy = "This column is not known.", "Head it 'period'."
        error = columns.table.error(cause, remedy, column=season, code="misnamed_column")
        columns.errors.append(error)
    for sector, label in SECTORS.items():
        if getattr(section, sector) is not None:
            columns.refuse(
                rows["sector"] == sector,
                f"{label} is given here and also under [inventory.{sector}], so it would be "
                "counted twice.",
                "Delete these rows, or that section.",
                "sector",
                code="sector_twice",
            )
    places = read_positions(columns, rows, placeable=rows["sector"] == "industry")
    columns.finish("emission totals")
    names = rows["source"].mask(rows["source"] == "", rows["sector"])
    warn_of_closed(columns.table.cells, names, path.name, "inventory")
    columns.warn_of_repeats(rows, [*KEYS, "period"])
    with columns.calculating():
        return emissions_from_totals(rows), places
