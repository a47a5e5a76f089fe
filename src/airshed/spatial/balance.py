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
    allocation = gridded.allocation
    in_polygons = allocation.shares.sum(axis=1)
    kept_by_layer = {
        "polygons_kg_day": in_polygons,
        "outside_polygons_kg_day": (allocation.layers["rule"] == STACK) * (in_polygons == 0),
        "raster_kg_day": gridded.patterns.sum(axis=1),
    }
    keys = ["pollutant", "period", "sector"]
    emissions = allocation.inventory.emissions
    balance = emissions.groupby(keys, sort=False)["kg_per_day"].sum().to_frame("inventory_kg_day")
    amounts = allocation.kg_per_day.reindex(columns=balance.index.droplevel("sector")).fillna(0)
    sectors = balance.index.get_level_values("sector").to_numpy()
    kg = amounts.to_numpy() * (allocation.layers["sector"].to_numpy()[:, None] == sectors)
    for step, kept in kept_by_layer.items():
        balance[step] = np.asarray(kept) @ kg

    expected = balance["inventory_kg_day"]
    allocated = balance["polygons_kg_day"] + balance["outside_polygons_kg_day"]
    error = np.maximum((allocated - expected).abs(), (balance["raster_kg_day"] - expected).abs())
    balance["relative_error"] = error / expected.where(expected > 0, 1)
    if not (balance["relative_error"] <= TOLERANCE).all():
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
