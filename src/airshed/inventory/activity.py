"""Everything that an inventory is computed from, free of any file."""

from dataclasses import dataclass, field

import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import SECTORS
from airshed.inventory.heating import Heating
from airshed.inventory.settings import InventorySettings
from airshed.inventory.traffic import Traffic


@dataclass(frozen=True)
class Activity:
    """A study's activity data, matched to its factors. It can be pickled and used for many towns.

    Attributes:
        totals: wide emissions that were worked out elsewhere.
        industry, outdoor_burning: rows that `emissions_of` takes.
        other: `source`, `fuel` and factors in grams a day for each household.
        places: industrial sources with coordinates, as `stacks_of` takes them.
        factors: the factors of the computed sectors, each with its reference.
    """

    settings: InventorySettings = field(default_factory=InventorySettings)
    totals: pd.DataFrame | None = None
    heating: Heating | None = None
    traffic: Traffic | None = None
    industry: pd.DataFrame | None = None
    outdoor_burning: pd.DataFrame | None = None
    other: pd.DataFrame | None = None
    places: pd.DataFrame | None = None
    factors: pd.DataFrame | None = None

    @property
    def needs_census(self) -> frozenset[str]:
        """Which of "wood", "coal" and "households" the calculation takes from the census."""
        needs = set(self.heating.census_fuels if self.heating else ())
        parts = self.settings.sub_areas.values()
        stated = self.settings.households or (parts and all(part.households for part in parts))
        if not stated and (
            self.other is not None
            or (self.traffic and self.traffic.needs_households)
            or (self.heating and self.heating.surveyed and not self.heating.rows["area"].any())
        ):
            needs.add("households")
        return frozenset(needs)

    @property
    def needs_roads(self) -> bool:
        """Whether the distance travelled is counted from road lines."""
        return self.traffic is not None and self.traffic.settings.from_roads

    @property
    def heating_fuels(self) -> frozenset[str]:
        """The fuels that have heating emissions, with "" for one that is not stated."""
        fuels: set[str] = set()
        if self.heating:
            fuels.update(self.heating.rows.loc[self.heating.rows["source"] != "", "fuel"])
        if self.totals is not None:
            fuels.update(self.totals.loc[self.totals["sector"] == "heating", "fuel"])
        return frozenset(fuels)


def check_activity(activity: Activity) -> None:
    """Tell of factors that are not as they were printed, and of growth that changes nothing."""
    factors = activity.factors
    if factors is not None and len(implied := factors.loc[factors["implied"], "sector"].unique()):
        notes.assumed(
            "inventory",
            f"Some bundled factors for {listed(SECTORS[key].lower() for key in implied)} are those "
            "that their report's results imply, and not those that it prints. The inventory's list "
            "of factors marks each.",
        )
    scaled = activity.heating and activity.heating.settings.scale_to
    if activity.settings.growth_percent and not scaled and not activity.needs_census:
        notes.warn(
            "inventory",
            "No emission was changed by growth_percent, which applies only to census counts and "
            "to scale_to.",
            code="growth_unused",
        )
