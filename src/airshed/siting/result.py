"""What the siting stage is asked, and what it answers."""

from dataclasses import dataclass, field
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from airshed.dispersion.hills import Hills
from airshed.dispersion.model import Model
from airshed.dispersion.settings import Dispersion
from airshed.siting.constraints import Constraints
from airshed.siting.decision import Decision, Evidence, decide
from airshed.siting.settings import Robustness, Selection
from airshed.spatial.gazetteer import Gazetteer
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
class Siting:
    """The ranking, the evidence for it and the decision.

    Attributes:
        exposure: µg/m³ by (y, x), the mean over episode hours.
        lived: by (row, column), whether each cell is among homes.
        sites: points, best first. Sites that fail a constraint follow those that pass.
        grounds: the outline of each site that has one, with its `rank` and `name`.
        proposed: whether the sites are peaks of the surface and not the user's.
        monitors: the existing monitors in the study area, highest first.
        highest_place, highest_ug_m3: the model's worst place where people are, and its score.
        sensitivity: a row for each changed assumption.
        network: the sites to choose together, in order; None under a stated wind.
        hills: the terrain's second opinion, if there is terrain.
    """

    model: Model
    exposure: xr.DataArray
    lived: np.ndarray
    sites: gpd.GeoDataFrame
    grounds: gpd.GeoDataFrame
    proposed: bool
    monitors: gpd.GeoDataFrame | None
    highest_place: shapely.Point
    highest_ug_m3: float
    sensitivity: pd.DataFrame
    network: pd.DataFrame | None
    hills: Hills | None
    gazetteer: Gazetteer
    evidence: Evidence
    options: SitingOptions

    @cached_property
    def decision(self) -> Decision:
        """What the council should do."""
        return decide(self.evidence, self.options.robustness)

    @property
    def rivals(self) -> gpd.GeoDataFrame:
        """The sites that compete for first place: those that pass, or all if none does."""
        return self.sites[self.sites["meets_constraints"] == self.sites["meets_constraints"][0]]

    @property
    def terrain(self) -> Terrain | None:
        return self.hills.terrain if self.hills else None

    @cached_property
    def terrain_exposure(self) -> xr.DataArray | None:
        """The terrain score in µg/m³ by (y, x)."""
        return self.hills.surface() if self.hills else None
