"""The tables that an inventory is computed from."""

import pandas as pd

from airshed import notes
from airshed.errors import InputError, suggest
from airshed.glossary import PERIODS, POLLUTANTS, SECTORS, pollutant_key
from airshed.inventory.activity import Activity
from airshed.inventory.names import fuel_key, period_key, sector_key
from airshed.readers.tables import read_table
from airshed.settings import Limits
from airshed.study.inventory import InventorySection


def read_activity(section: InventorySection, limits: Limits) -> Activity:
    """Open every table and factor set that the section names."""
    if section.totals is None:
        raise InputError("[inventory] names no emissions.", "Add totals.")
    table = read_table(section.totals, limits, expect=["sector", "pollutant", "kg_per_day"])
    rows = pd.DataFrame(index=table.cells.index)
    for name in ("area", "sector", "source", "fuel", "pollutant", "period"):
        heading = table.require(name) if name in ("sector", "pollutant") else table.find(name)
        rows[name] = table.text(heading) if heading else ""
    rows["period"] = rows["period"].replace("", "winter")
    for name, key, known in (
        ("sector", sector_key, SECTORS),
        ("pollutant", pollutant_key, POLLUTANTS),
        ("period", period_key, PERIODS),
    ):
        for row, text in rows[name].items():
            if key(text) is None:
                raise table.error(f"'{text}' is not a {name}.", suggest(text, known), row, name)
        rows[name] = rows[name].map(key)
    rows["fuel"] = rows["fuel"].map(fuel_key)
    rows["source"] = rows["source"].mask(rows["source"] == "", rows["sector"].map(SECTORS))
    rows["kg_per_day"] = table.numbers(table.require("kg_per_day"), minimum=0, required=True)
    notes.understood(section.totals, "emission totals", **table.facts)
    return Activity(rows.reset_index(drop=True))
