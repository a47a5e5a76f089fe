"""Warnings of scenarios that would mislead."""

from collections.abc import Mapping

import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import SECTORS
from airshed.projection.rules import Rules
from airshed.projection.settings import Scenario
from airshed.projection.stock import Stock
from airshed.projection.turnover import overdue_share

_MANY_OVERDUE = 0.1


def idle_rules(
    scenarios: Mapping[str, Scenario], years: pd.DataFrame, anyway_kg: pd.Series, sectors: set[str]
) -> None:
    """A rule with nothing to act on would pass for one that does no good.

    `anyway_kg` is each year's emission with no rules, as homes leave solid fuel by themselves.
    """
    changed = (years["kg_per_day"] - years["year"].map(anyway_kg).fillna(0)).abs() > 1e-9
    for name, scenario in scenarios.items():
        ruled = set(scenario.growth_percent_per_year)
        if scenario.outdoor_burning_ban_year:
            ruled.add("outdoor_burning")
        if absent := [label.lower() for key, label in SECTORS.items() if key in ruled - sectors]:
            notes.warn(
                "inventory",
                f"'{name}' has a rule for {listed(absent)}, but the inventory has no such source.",
                code="idle_rule",
            )
        elif scenario.model_fields_set and not changed[years["scenario"] == name].any():
            notes.warn(
                "inventory",
                f"'{name}' changes no emission. Burners go only with burner_life_years or bans, "
                "and the factors must have a cleaner one to take their place.",
                code="idle_scenario",
            )


def sudden_catch_up(rules: Mapping[str, Rules], stock: Stock, outcomes: pd.DataFrame) -> None:
    """Tell of old burners that all go at once by default, loudly if that meets the standard."""
    for name, its in rules.items():
        overdue, year = overdue_share(stock, its), its.years.start + 1
        if overdue > _MANY_OVERDUE and "catch_up_years" not in its.scenario.model_fields_set:
            decides = "year_met" in outcomes and outcomes["year_met"].fillna(0)[name] == year
            remedy = " To spread that out, set catch_up_years." if decides else ""
            (notes.warn if decides else notes.assumed)(
                "inventory",
                f"In '{name}', {overdue:.0%} of the homes with a fire have a burner that is past "
                f"its life already, and all of those are taken to go in {year}.{remedy}",
                code="sudden_catch_up",
                key=f"projection.scenarios.{name}.catch_up_years",
            )
