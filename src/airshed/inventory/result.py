"""What the inventory stage hands to the later stages."""

from collections.abc import Mapping
from dataclasses import dataclass, field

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
        stacks: the industrial sources that have a place: `area`, `source`, `release_height_m`,
            `STACK_EXIT` (blank where not given) and a point. None if there are none.
        uncertainty: winter-day uncertainty for each `pollutant` and `sector` (and "total"):
            `kg_per_day`, `independent_percent` and `shared_percent`, each a 95% half-width.
        households, area_ha: by area name, for the areas where they are known.
        fuel_use: heating fuel, if it was computed: `area`, `source`, `fuel`, `households`, and
            kg/day under `winter` and `worst_case`.
        vkt_per_day: vehicle kilometres travelled, if traffic was computed.
        sample_error_percent: the 95% margin of the heating survey, if its size is known.
        factors: the emission factors of the computed sectors, each with its reference.
        activity: for each computed sector, its activity by period beside the factors used.
        homes_asked: how many homes the heating survey asked, if that is known.
        burner_ages: from a survey, the share of the `homes` and `winter` fuel of each `source` and
            `fuel` that was installed in each span of `years`.
    """

    emissions: pd.DataFrame
    whole_area: str
    hourly_shares: pd.DataFrame
    stacks: gpd.GeoDataFrame | None
    uncertainty: pd.DataFrame
    households: Mapping[str, float] = field(default_factory=dict)
    area_ha: Mapping[str, float] = field(default_factory=dict)
    fuel_use: pd.DataFrame | None = None
    vkt_per_day: float | None = None
    sample_error_percent: float | None = None
    factors: pd.DataFrame | None = None
    activity: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    homes_asked: int | None = None
    burner_ages: pd.DataFrame | None = None
