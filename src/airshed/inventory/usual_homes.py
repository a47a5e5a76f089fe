"""Home heating in a town that has only its census counts."""

from collections.abc import Mapping

import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.inventory.factors import FactorSet, with_factors
from airshed.inventory.names import CENSUS_FUELS


def usual_homes(
    kg_per_household: Mapping[str, float], factors: pd.DataFrame, factor_set: FactorSet | None
) -> pd.DataFrame:
    """Homes in the proportions of the factor set's own town, ready to be scaled to the census."""
    if factor_set is not None:
        homes, where = factor_set.homes, f"{factor_set.homes_from} of {factor_set.name}"
    else:
        homes = factors[["source", "fuel"]].drop_duplicates().assign(households=1.0)
        where = "the table of factors"
        if any((homes["fuel"] == fuel).sum() != 1 for fuel in kg_per_household):
            raise InputError(
                "The mix of appliances is not known.",
                "Start factors with a bundled set, or give one row of factors for each fuel.",
                place="[inventory.heating] kg_per_household",
            )
    homes = homes[homes["fuel"].isin(kg_per_household)]
    for fuel, alike in homes.groupby("fuel", sort=False):
        shares = alike["households"] / alike["households"].sum()
        percents = ("under 1%" if share < 0.01 else f"{share:.0%}" for share in shares)
        mix = listed(map("{} '{}'".format, percents, alike["source"]))
        notes.assumed(
            "inventory",
            f"Each home that burns {fuel} was taken to burn {kg_per_household[fuel]:g} kg on an "
            f"average winter day, with appliances as in {where}: {mix}.",
        )
    if uncounted := [fuel for fuel in CENSUS_FUELS if fuel not in kg_per_household]:
        notes.left_out("inventory", f"Home heating leaves out homes that burn {listed(uncounted)}.")
    winter = homes["households"] * homes["fuel"].map(kg_per_household)
    return with_factors(homes.assign(area="", winter=winter), factors)
