"""What the siting stage is asked, and what it answers."""

from dataclasses import dataclass, field, replace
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
    def is_corrected(self) -> bool:
        """Whether a survey of sensors has overruled the model."""
        return "corrected_ug_m3" in self.sites

    @cached_property
    def as_decided(self) -> "Siting":
        """The ranks, ties, shares and worst place that the decision rests on.

        They are the model's unless sensors corrected it. `score_ug_m3` stays the model's.
        """
        places = self.evidence.places
        if not self.is_corrected:
            return self
        worst = places[places["kind"] == "worst"]
        if worst.empty:  # nowhere is allowed
            worst = self.sites.assign(score=self.sites["corrected_ug_m3"]).nlargest(1, "score")
        place, ug_m3 = worst.iloc[0][["geometry", "score"]]
        tied = places.loc[(places["kind"] == "site") & places["tied"], "name"]

        def beside_worst(points: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
            share = (points["corrected_ug_m3"] / ug_m3).clip(upper=1)
            return points.assign(
                share_of_highest=share, distance_to_highest_m=points.distance(place)
            )

        new_rank = self.sites.set_index("rank")["corrected_rank"]
        sites = beside_worst(self.sites).drop(columns="p_best", errors="ignore")
        sites["rank"] = sites["corrected_rank"]
        sites["tied_with_first"] = sites["name"].isin(tied) & (len(tied) > 1)
        return replace(
            self,
            sites=sites.sort_values("rank", ignore_index=True),
            grounds=self.grounds.assign(rank=self.grounds["rank"].map(new_rank)),
            monitors=None if self.monitors is None else beside_worst(self.monitors),
            highest_place=place,
            highest_ug_m3=float(ug_m3),
        )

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
