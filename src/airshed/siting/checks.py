"""What can be wrong with a ranking."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import POLLUTANTS
from airshed.inventory.result import Inventory
from airshed.siting.constraints import Constraints
from airshed.siting.yardstick import highest_cells
from airshed.spatial.grid import Grid
from airshed.spatial.sampling import sample


def something_emitted(exposure: xr.DataArray, pollutant: str) -> None:
    """Stop if there is no smoke to rank by."""
    if not (exposure.to_numpy() > 0).any():
        raise InputError(
            f"No {POLLUTANTS[pollutant]} is emitted in episode hours, so sites cannot be ranked.",
            "Check the winter emissions and their times of day, or rank on another pollutant.",
            place="pollutant",
            code="nothing_emitted",
        )


def eligible_sites(is_site: pd.Series, passing: pd.Series) -> pd.Series:
    """The sites that compete for first place: those that pass or, with a warning, all of them."""
    if (is_site & passing).any():
        return is_site & passing
    notes.warn(
        "sites",
        "No site meets the constraints, so all are ranked as if they did. Add other sites, give "
        "grounds in place of points, or shorten the distances under [constraints].",
        code="no_site_allowed",
        key="constraints",
    )
    return is_site


def worst_air_allowed(
    surface: xr.DataArray, lived: np.ndarray, constraints: Constraints, least_share: float
) -> None:
    """The peak is the worst place that is allowed, so excluded land can hide far worse air."""
    if constraints.excluded_land is None:
        return
    surface = surface.fillna(0)
    allowed, anywhere = (
        sample(surface, highest_cells(surface.to_numpy(), Grid.of(surface), lived, limits, 1))
        for limits in (constraints, replace(constraints, excluded_land=None))
    )
    if len(allowed) and allowed[0] < least_share * anywhere[0]:
        notes.warn(
            "sites",
            "The town's worst air is on land that the study excludes, and the peak that is used "
            f"here has only {allowed[0] / anywhere[0]:.0%} of its score. Every share and chance is "
            "of that lower peak. Exclude less land if you can.",
            code="worst_air_excluded",
            key="constraints.excluded_land",
        )


def monitors_allowed(monitors: pd.DataFrame) -> None:
    """A monitor is held to the constraints as a site is, which its owner may not expect."""
    for monitor in monitors[~monitors["meets_constraints"]].itertuples():
        notes.warn(
            "sites",
            f"The existing monitor '{monitor.name}' fails a constraint, so it cannot be kept: it "
            f"is {monitor.reason}. If it is well enough placed, check its position, or ease "
            "[constraints].",
            code="monitor_fails_constraint",
            key="constraints",
        )


def terrain_agrees(places: pd.DataFrame) -> None:
    """Warn if the hills clearly change how the choice, or the peak, stands."""
    if "terrain_disagrees" not in places:
        return
    tested = places[places["terrain_disagrees"] & (places["chosen"] | (places["kind"] == "peak"))]
    for place in tested.sort_values("chosen").tail(1).itertuples():
        name = "The peak on flat ground" if place.kind == "peak" else place.name
        notes.warn(
            "terrain",
            f"The terrain moves the worst air. {name} has {place.share_with_terrain:.0%} of the "
            "highest score once slopes and downhill drift are allowed for. Only measurements can "
            "say which is right.",
            code="terrain_disagrees",
            key="terrain",
        )


def lacks_heating(inventory: Inventory, pollutant: str) -> bool:
    """Whether particles are ranked without the home heating that other pollutants have."""
    emissions = inventory.emissions
    heating = emissions[(emissions["sector"] == "heating") & (emissions["period"] == "winter")]
    return (
        pollutant.startswith("pm")
        and len(heating) > 0
        and pollutant not in set(heating["pollutant"])
    )
