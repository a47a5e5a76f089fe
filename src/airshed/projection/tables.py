"""The projection's tables, under headings for people."""

import pandas as pd

from airshed.glossary import POLLUTANTS
from airshed.projection.result import Projection


def by_year(projection: Projection) -> pd.DataFrame:
    """A row for each scenario and year. The year is text, since it is a label."""
    headings = {
        "scenario": "Scenario",
        "year": "Year",
        "kg_per_day": f"{POLLUTANTS[projection.pollutant]} (kg/day)",
        "cut_percent": f"Cut since {projection.settings.base_year} (%)",
        "solid_fuel_homes": "Solid-fuel homes",
        "ug_m3": "Measured day (µg/m³)",
        "low_ug_m3": "Low end (µg/m³)",
        "high_ug_m3": "High end (µg/m³)",
        "chance_met": "Chance of meeting the standard (0 to 1)",
    }
    return projection.years.astype({"year": str}).rename(columns=headings)


def summary(projection: Projection) -> dict[str, object]:
    """The findings as plain values, with None for what is not known or not reached."""
    rollback, outcomes = projection.rollback, projection.outcomes.astype(object)
    return {
        "pollutant": projection.pollutant,
        "base_year": projection.settings.base_year,
        "to_year": projection.settings.to_year,
        "measured_ug_m3": rollback and rollback.measured_ug_m3,
        "background_ug_m3": rollback and rollback.background_ug_m3,
        "target_ug_m3": rollback and rollback.target_ug_m3,
        "cut_needed_percent": projection.cut_needed_percent,
        "measured_on": rollback and rollback.day,
        "leaving_percent_per_year": projection.leaving.percent_per_year,
        "site": projection.site,
        "scenarios": outcomes.where(outcomes.notna(), None).to_dict("index"),
    }
