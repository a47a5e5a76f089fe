"""All that is known of a town's air before any site is named.

The town is the yardstick for every option, so nothing here may depend on the list of sites.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from airshed.dispersion.hills import Hills
from airshed.dispersion.model import Model, tell_of_assumed_rise
from airshed.dispersion.settings import Dispersion
from airshed.siting import checks
from airshed.siting.constraints import Constraints
from airshed.siting.doubts import Doubts, town_doubts
from airshed.siting.estimates import EPISODE_HOURS, FLAT, TERRAIN, Corrected, Estimate, Modelled
from airshed.siting.settings import Robustness, Selection
from airshed.siting.yardstick import Yardstick, yardstick_of
from airshed.spatial.gazetteer import Gazetteer
from airshed.spatial.gridding import GriddedEmissions
from airshed.spatial.people import lived_cells
from airshed.spatial.settings import HOTSPOT_PERCENT
from airshed.spatial.terrain import Terrain
from airshed.weather.settings import Episodes


@dataclass(frozen=True, kw_only=True)
class SitingOptions:
    """How to rank. `episodes` should be the settings that picked the episode hours."""

    pollutant: str = "pm10"
    episodes: Episodes = field(default_factory=Episodes)
    dispersion: Dispersion = field(default_factory=Dispersion)
    robustness: Robustness = field(default_factory=Robustness)
    selection: Selection = field(default_factory=Selection)
    constraints: Constraints = field(default_factory=Constraints)
    hotspot_percent: float = HOTSPOT_PERCENT


@dataclass(frozen=True)
class Air:
    """The estimates of a town's air, and the doubts about them.

    Attributes:
        lived: by (row, column), whether each cell is among homes.
        hilly: the terrain's second opinion, if there is terrain.
        corrected: the sensors' correction, if a survey gives one.
    """

    model: Model
    options: SitingOptions
    lived: np.ndarray
    gazetteer: Gazetteer
    doubts: Doubts
    flat: Modelled
    hilly: Modelled | None = None
    corrected: Corrected | None = None

    @property
    def deciding(self) -> Estimate:
        """The estimate that ranks the places, and that the decision rests on."""
        return self.corrected or self.flat

    @property
    def estimates(self) -> list[Estimate]:
        return [estimate for estimate in (self.flat, self.hilly, self.corrected) if estimate]

    @cached_property
    def yardstick(self) -> Yardstick:
        """The town's worst ground, which each option is compared with."""
        others = [one.surface for one in self.estimates if one is not self.deciding]
        least_share = self.options.robustness.good_enough_share
        return yardstick_of(
            self.deciding.surface, others, self.lived, self.options.constraints, least_share
        )


def model_air(
    gridded: GriddedEmissions,
    hours: pd.DataFrame,
    options: SitingOptions,
    terrain: Terrain | None = None,
    station_km: float | None = None,
) -> Air:
    """Model the town. `station_km` is how far outside the areas the weather was measured."""
    model = Model.of(gridded, options.pollutant, hours, options.dispersion, options.episodes.months)
    tell_of_assumed_rise(model)
    surface, lived = model.surface(), lived_cells(gridded)
    checks.something_emitted(surface, options.pollutant)
    doubts = town_doubts(model, lived, terrain, station_km, options.episodes, options.robustness)
    hilly = None
    if terrain:
        hills = Hills.of(model, terrain, lived)
        hilly = Modelled(
            TERRAIN, hills.surface(), EPISODE_HOURS, model, doubts.error_percent, hills
        )
    return Air(
        model=model,
        options=options,
        lived=lived,
        gazetteer=Gazetteer.of(gridded.allocation.areas, options.constraints.roads),
        doubts=doubts,
        flat=Modelled(FLAT, surface, EPISODE_HOURS, model, doubts.error_percent),
        hilly=hilly,
    )
