"""What the inventory stage hands to the later stages."""

from dataclasses import dataclass

import geopandas as gpd
import pandas as pd


@dataclass(frozen=True)
class Inventory:
    """A town's emissions.

    Attributes:
        emissions: `area`, `sector`, `source`, `fuel`, `pollutant`, `period`, `kg_per_day`. Whole
            days, no subtotals, no blanks: what was not estimated has no row. `fuel` may be "".
        whole_area: the `area` of rows that belong to the whole study and not to a sub-area.
        hourly_shares: the share of a winter day's emission in each hour of standard time: a row for
            each sector present, columns 0 to 23, each row adding to 1.
        stacks: the industrial sources that have a place: `area`, `source`, `release_height_m` and a
            point. None if there are none.
        uncertainty: winter-day uncertainty for each `pollutant` and `sector` (and "total"):
            `kg_per_day`, `independent_percent` and `shared_percent`, each a 95% half-width.
        traffic_from_roads: whether traffic was computed from the study's road lines.
    """

    emissions: pd.DataFrame
    whole_area: str
    hourly_shares: pd.DataFrame
    stacks: gpd.GeoDataFrame | None
    uncertainty: pd.DataFrame
    traffic_from_roads: bool = False
