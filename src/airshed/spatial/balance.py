"""Proof that nothing was lost between the inventory and the rasters."""

import numpy as np
import pandas as pd

from airshed.glossary import SECTORS
from airshed.spatial.gridding import GriddedEmissions
from airshed.spatial.rules import STACK

TOLERANCE = 1e-6


def mass_balance(gridded: GriddedEmissions) -> pd.DataFrame:
    """kg/day at each step, for each pollutant, period and sector.

    Raises RuntimeError if any step differs from the inventory by more than one part in a million.
    """
    allocation, keys = gridded.allocation, ["pollutant", "period", "sector"]
    given = allocation.inventory.emissions.groupby(keys, sort=False)["kg_per_day"].sum()
    column = allocation.kg_per_day.columns.get_indexer(given.index.droplevel("sector"))
    sectors = given.index.get_level_values("sector").to_numpy()
    in_sector = allocation.layers["sector"].to_numpy()[:, None] == sectors
    kg = np.nan_to_num(allocation.kg_per_day.to_numpy()[:, column]) * in_sector  # layers by rows

    in_polygons = allocation.shares.sum(axis=1)
    is_outside = (allocation.layers["rule"] == STACK).to_numpy() & (in_polygons == 0)
    polygons, outside, raster = in_polygons @ kg, is_outside @ kg, gridded.patterns.sum(axis=1) @ kg
    expected = given.to_numpy()
    error = np.maximum(abs(polygons + outside - expected), abs(raster - expected))
    steps = {
        "inventory_kg_day": expected,
        "polygons_kg_day": polygons,
        "outside_polygons_kg_day": outside,
        "raster_kg_day": raster,
        "relative_error": error / np.where(expected > 0, expected, 1),
    }
    balance = pd.DataFrame(steps, given.index)
    if not (steps["relative_error"] <= TOLERANCE).all():
        raise RuntimeError(f"Mass was lost on the way to the rasters:\n{balance}")
    return balance.reset_index()


def winter_balance(balance: pd.DataFrame, pollutant: str) -> pd.DataFrame | None:
    """One pollutant's winter rows, with a total and with headings for people."""
    rows = balance[(balance["pollutant"] == pollutant) & (balance["period"] == "winter")]
    if rows.empty:
        return None
    steps = {"inventory_kg_day": "Inventory", "polygons_kg_day": "Polygons"}
    if rows["outside_polygons_kg_day"].any():
        steps["outside_polygons_kg_day"] = "Outside them"
    steps["raster_kg_day"] = "Raster"
    table = rows.set_index("sector")[list(steps)].rename(index=SECTORS, columns=steps)
    table.loc["Total"] = table.sum()
    return table.rename_axis("Sector")
