"""From activity data to a town's inventory."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed.glossary import fold
from airshed.inventory.activity import Activity
from airshed.inventory.result import Inventory


def compute_inventory(
    activity: Activity,
    *,
    name: str = "Study area",
    homes: Mapping[str, float] | None = None,
    area_ha: Mapping[str, float] | None = None,
    roads: gpd.GeoDataFrame | None = None,
    crs: Any = None,
) -> Inventory:
    """Work out the emissions of every sector."""
    assert activity.totals is not None
    emissions = activity.totals.copy()
    whole = emissions["area"].map(fold).isin(["", fold(name)]) | (emissions["area"].nunique() == 1)
    emissions.loc[whole, "area"] = name
    heating = np.roll(np.repeat([0.08 / 4, 0.12 / 6, 0.65 / 6, 0.15 / 8], [4, 6, 6, 8]), 6)
    shares = pd.DataFrame.from_dict(
        {
            sector: heating if sector == "heating" else np.full(24, 1 / 24)
            for sector in emissions["sector"].unique()
        },
        orient="index",
    )
    winter = emissions[emissions["period"] == "winter"]
    sectors = winter.groupby(["pollutant", "sector"], as_index=False)["kg_per_day"].sum()
    sectors["error"] = sectors["kg_per_day"] * np.where(sectors["sector"] == "heating", 0.58, 0.4)
    total = sectors.groupby("pollutant", as_index=False).agg(
        kg_per_day=("kg_per_day", "sum"), error=("error", np.linalg.norm)
    )
    both = pd.concat([sectors, total.assign(sector="total")], ignore_index=True)
    percent = 100 * both.pop("error") / both["kg_per_day"]
    uncertainty = both.assign(independent_percent=percent, shared_percent=percent)
    return Inventory(emissions, name, shares, None, uncertainty)
