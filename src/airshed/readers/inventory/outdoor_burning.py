"""The table of outdoor fires."""

import pandas as pd

from airshed.errors import InputError, suggest
from airshed.inventory import checks
from airshed.inventory.factors import factors_named, with_factors
from airshed.inventory.outdoor_burning import material_burnt
from airshed.readers.inventory.columns import Columns
from airshed.study.inventory import OutdoorBurningSection

_AMOUNTS = [
    *("fuel_kg_per_day", "fires_per_day", "households", "fires_per_household"),
    *("kg_per_fire", "m3_per_fire"),
]


def read_outdoor_burning(
    section: OutdoorBurningSection, factors: pd.DataFrame | None
) -> pd.DataFrame | None:
    """Rows for `emissions_of`. None if the `factors` could not be read."""
    columns = Columns(section.activity, ["area", "source", "season", *_AMOUNTS])
    rows = columns.frame(["area", "source", "season"], _AMOUNTS).assign(fuel="")
    columns.one_of(
        rows, "The amount burnt", ["fuel_kg_per_day", "fires_per_day", "fires_per_household"]
    )
    columns.one_of(rows, "The size of a fire", ["kg_per_fire", "m3_per_fire"])
    columns.finish("outdoor burning activity")
    columns.warn_of_repeats(rows, ["area", "source"])
    with columns.calculating():
        burnt = material_burnt(rows, section)
    if factors is None:
        return None
    for waste in section.mix_percent or ():
        if not factors_named(waste, "", factors):
            raise InputError(
                f"There are no factors for '{waste}'.",
                suggest(waste, factors["source"]),
                place="[inventory.outdoor_burning] mix_percent",
                code="no_factors",
            )
    with columns.calculating():
        burnt = with_factors(burnt, factors)
    checks.factor_ranges(burnt, "outdoor_burning")
    checks.missing_factors(burnt, "outdoor_burning")
    return burnt
