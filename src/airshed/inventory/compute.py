"""From activity data to a town's inventory."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed.errors import InputError
from airshed.glossary import MONTHS, SECTORS, fold_value
from airshed.inventory import checks, emission_checks
from airshed.inventory.activity import Activity
from airshed.inventory.emissions import added_up, emissions_of, long_form
from airshed.inventory.heating import fuel_burnt
from airshed.inventory.industry import stacks_of
from airshed.inventory.periods import complete_periods
from airshed.inventory.result import Inventory
from airshed.inventory.sampling import sample_error_percent
from airshed.inventory.sub_areas import TownSize, area_names
from airshed.inventory.subtotals import refuse_double_counting
from airshed.inventory.survey import burner_ages, shares_from_survey
from airshed.inventory.time_of_day import hourly_shares, shares_by_hour
from airshed.inventory.totals import emissions_from_totals, tidied
from airshed.inventory.traffic import distance_travelled, total_vkt
from airshed.inventory.uncertainty import uncertainty_of


def compute_inventory(
    activity: Activity,
    *,
    name: str = "Study area",
    homes: Mapping[str, float] | None = None,
    area_ha: Mapping[str, float] | None = None,
    roads: gpd.GeoDataFrame | None = None,
    crs: Any = None,
) -> Inventory:
    """Work out the emissions of every sector.

    Args:
        name: what the whole area is called.
        homes: the census's "wood", "coal" and "households", as far as it has them.
        area_ha: hectares by area name, for areas whose size the study does not state.
        roads: lines in a metric CRS with `vehicles_per_day`.
        crs: the CRS of industry's eastings and northings. None means NZTM.
    """
    settings = activity.settings
    town = TownSize(settings, homes or {})
    rows = _rows_by_sector(activity, town, roads)
    tables = [emissions_of(table, sector) for sector, table in rows.items()]
    wide = pd.concat([table for table in (*tables, activity.totals) if table is not None])
    if wide.empty:
        raise InputError("No source has a factor.", "Fill in the factors.", place="[inventory]")

    areas = {"": name} | area_names(wide["area"], name, settings.sub_areas)
    wide = wide.assign(area=wide["area"].map(areas))
    wide = complete_periods(added_up(wide), list(rows), name)
    emissions = long_form(wide)
    refuse_double_counting(emissions, name)
    emission_checks.fine_within_coarse(emissions)
    emission_checks.pollutants_covered(emissions)

    households = town.known_households()
    # Computed heating and traffic have had closer checks, of their fuel and their travel.
    if len(unchecked := wide[~wide["sector"].isin(rows.keys() & {"heating", "traffic"})]):
        emission_checks.emissions_beside_homes(unchecked, households.get(""), town.census)
        emission_checks.heating_periods(unchecked)
    heating, sample_error = activity.heating, None
    if heating and (asked := heating.sample_size):
        sample_error = sample_error_percent(asked, households.get(""), heating.design_effect)
    fuel, places = rows.get("heating"), activity.places
    if fuel is not None:
        fuel = fuel[["area", "source", "fuel", "households", "winter", "worst_case"]]
        fuel = fuel.replace({"area": areas}).reset_index(drop=True)
    stacks = None if places is None else stacks_of(places.replace({"area": areas}), wide, crs)
    named = {fold_value(area): area for area in areas.values()}
    measured_ha = {
        named.get(fold_value(area), area): size for area, size in (area_ha or {}).items()
    }
    return Inventory(
        emissions=emissions,
        whole_area=name,
        hourly_shares=hourly_shares(wide["sector"], _known_hours(activity, rows)),
        stacks=stacks,
        uncertainty=uncertainty_of(emissions, settings.uncertainty, sample_error),
        households={area or name: count for area, count in households.items()},
        area_ha=measured_ha | {area or name: ha for area, ha in town.sizes("area_ha").items()},
        fuel_use=fuel,
        vkt_per_day=total_vkt(rows["traffic"]) if "traffic" in rows else None,
        sample_error_percent=sample_error,
        factors=activity.factors,
        activity=rows,
        homes_asked=heating.sample_size if heating else None,
        burner_ages=burner_ages(heating.rows) if heating and heating.surveyed else None,
    )


def inventory_from_totals(table: pd.DataFrame, name: str = "Study area") -> Inventory:
    """An inventory of emissions that are already worked out, checked as a file of them would be.

    `table` has `sector`, `pollutant` and `kg_per_day`, and may have `area`, `source`, `fuel` and
    `period`. So it can be another inventory's `emissions`, changed to try out a policy.
    """
    return compute_inventory(Activity(totals=emissions_from_totals(tidied(table))), name=name)


def _rows_by_sector(
    activity: Activity, town: TownSize, roads: gpd.GeoDataFrame | None
) -> dict[str, pd.DataFrame]:
    """For each computed sector, activity by period beside its factors."""
    rows = {"industry": activity.industry, "outdoor_burning": activity.outdoor_burning}
    if activity.heating:
        rows["heating"] = fuel_burnt(activity.heating, town)
    if activity.traffic:
        rows["traffic"] = distance_travelled(activity.traffic, town, roads)
    if activity.other is not None:
        rows["other"] = activity.other.assign(area="", **dict.fromkeys(MONTHS, town.households()))
    return {sector: table for sector in SECTORS if (table := rows.get(sector)) is not None}


def _known_hours(activity: Activity, rows: Mapping[str, pd.DataFrame]) -> dict[str, np.ndarray]:
    """The hourly shares that the study states or its survey gives."""
    known = {}
    if activity.heating and activity.heating.surveyed:
        surveyed = shares_from_survey(activity.heating.rows, rows["heating"])
        if surveyed is not None:
            known["heating"] = surveyed
    for sector, label in SECTORS.items():
        if percents := getattr(activity.settings.time_of_day, sector):
            shares = checks.as_shares(pd.Series(percents), f"{label.lower()} by time of day")
            known[sector] = shares_by_hour(shares.to_dict())
    return known
