"""What can be wrong with a ranking."""

import numpy as np
import pandas as pd
import xarray as xr

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import POLLUTANTS
from airshed.inventory.result import Inventory


def something_emitted(exposure: xr.DataArray, pollutant: str) -> None:
    """Stop if there is no smoke to rank by."""
    if not exposure.max() > 0:
        raise InputError(
            f"No {POLLUTANTS[pollutant]} is emitted in episode hours, so sites cannot be ranked.",
            "Check the winter emissions and their times of day, or rank on another pollutant.",
            place="pollutant",
        )


def eligible_sites(is_site: np.ndarray, passing: np.ndarray) -> np.ndarray:
    """The sites that compete for first place: those that pass or, with a warning, all of them."""
    if (is_site & passing).any():
        return is_site & passing
    notes.warn(
        "sites",
        "No site meets the constraints, so all are ranked as if they did. Add other sites, give "
        "grounds in place of points, or shorten the distances under [constraints].",
    )
    return is_site


def terrain_disagrees(sites: pd.DataFrame, tolerance: float) -> bool:
    """Whether the terrain score puts another site clearly ahead of the first. Warns if so."""
    first, other = (sites.loc[sites[s].idxmax()] for s in ("score_ug_m3", "score_terrain_ug_m3"))
    share = first["score_terrain_ug_m3"] / other["score_terrain_ug_m3"]
    if disagrees := bool(share < 1 - tolerance):
        notes.warn(
            "terrain",
            f"The terrain changes the order. {first['name']} is first on flat ground, but with "
            f"slopes and downhill drift it has {share:.0%} of the score of {other['name']}. Only "
            "measurements can say which is right.",
        )
    return disagrees


def lacks_heating(inventory: Inventory, pollutant: str) -> bool:
    """Whether particles are ranked without the home heating that other pollutants have."""
    heating = inventory.emissions.query("sector == 'heating' and period == 'winter'")
    return (
        pollutant.startswith("pm")
        and len(heating) > 0
        and pollutant not in set(heating["pollutant"])
    )
