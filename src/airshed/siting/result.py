"""What the siting stage answers: one table of places and one decision, and views of them."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from airshed.dispersion.model import Model
from airshed.glossary import SECTORS
from airshed.siting.air import Air, SitingOptions
from airshed.siting.decision import Decision
from airshed.siting.sensitivity import labelled
from airshed.spatial.gazetteer import Gazetteer

_STANDING = ("share_of_highest", "share_low", "share_high", "chance_good_enough")
_TERRAIN = ("score_terrain_ug_m3", "elevation_m", "above_valley_floor_m", "in_hollow")
_CORRECTED = ("corrected_ug_m3", "corrected_low_ug_m3", "corrected_high_ug_m3")
_DAYS = ("highest_day_ug_m3", "second_highest_day_ug_m3")
# New columns go last, for scripts that count them.
_SITE_COLUMNS = (
    *("rank", "name", "score_ug_m3", "longitude", "latitude", "p_best", "tied_with_first", "spot"),
    *("meets_constraints", "reason", "share_of_highest", "score_low_ug_m3", "score_high_ug_m3"),
    *("rank_best", "rank_worst", *_DAYS, "share_of_days_worst"),
    *(f"share_{sector}" for sector in SECTORS),
    *("local_density_kg_day_km2", "density_rank"),
    *("hotspot_share", "hotspot_bearing_deg", "hotspot_distance_m"),
    *("road_distance_m", "stack_distance_m", "easting", "northing", "place"),
    *(*_TERRAIN, *_CORRECTED, "corrected_rank", "model_rank"),
    *("chosen", *_STANDING[1:], "terrain_disagrees", "geometry"),
)
_MONITOR_COLUMNS = (
    *("name", "score_ug_m3", "share_of_highest", "distance_to_highest_m", "longitude", "latitude"),
    *("easting", "northing", "place", *_TERRAIN, *_CORRECTED),
    *("meets_constraints", "reason", "road_distance_m", "stack_distance_m", *_DAYS),
    *("chosen", *_STANDING[1:], "terrain_disagrees", "geometry"),
)
_OPTION_COLUMNS = (
    *("kind", "name", "chosen", *_STANDING, "meets_constraints", "reason"),
    *("score_ug_m3", "score_terrain_ug_m3", "corrected_ug_m3", "distance_to_highest_m"),
    *("place", "host", "longitude", "latitude", "easting", "northing", "geometry"),
)


@dataclass(frozen=True)
class Siting:
    """The places, the tests of them, and the decision.

    Attributes:
        places: every point that was scored, highest first, with its `kind`.
        grounds: the outline of each site that has one, with its `rank` and `name`.
        proposed: whether the sites are peaks of the surface and not the user's.
        by_layer: the flat score in µg/m³, by (row of `places`, layer of emissions).
        tests: by (`code`, `detail`), each place's share of that case's peak. Columns are its rows.
        sensitivity: the order of the sites under each changed assumption.
        network: the choice, and the places to add to it, in order; None under a stated wind.
    """

    air: Air
    places: gpd.GeoDataFrame
    grounds: gpd.GeoDataFrame
    proposed: bool
    by_layer: np.ndarray
    tests: pd.DataFrame
    sensitivity: pd.DataFrame
    network: pd.DataFrame | None
    decision: Decision

    @cached_property
    def sites(self) -> gpd.GeoDataFrame:
        """Points, best first. Sites that fail a constraint follow those that pass."""
        sites = self.places[self.places["kind"] == "site"].sort_values("rank")
        return sites.filter(_SITE_COLUMNS).reset_index(drop=True)

    @cached_property
    def monitors(self) -> gpd.GeoDataFrame | None:
        """The existing monitors in the study area, highest first."""
        monitors = self.places[self.places["kind"] == "monitor"]
        return monitors.filter(_MONITOR_COLUMNS).reset_index(drop=True) if len(monitors) else None

    @cached_property
    def option_rows(self) -> list[int]:
        """The options, as rows of `places`: each monitor, the best site and the peak."""
        others = filter(None, [self.decision.best_site, self.decision.worst])
        return [*self.places.index[self.places["kind"] == "monitor"], *(at.row for at in others)]

    @cached_property
    def option_table(self) -> gpd.GeoDataFrame:
        """The options side by side."""
        return self.places.loc[self.option_rows].filter(_OPTION_COLUMNS).reset_index(drop=True)

    @cached_property
    def option_tests(self) -> pd.DataFrame:
        """A row for each test of each option, with its `share_of_highest` in that case."""
        shares = self.tests[self.option_rows].rename_axis(columns="row").stack()
        table = labelled(shares.rename("share_of_highest").reset_index())
        table = table.join(self.places[["kind", "name", "chosen"]], on="row")
        return table[["test", "case", "kind", "name", "chosen", "share_of_highest"]]

    @cached_property
    def highest(self) -> pd.Series:
        """The peak's row."""
        return self.places.loc[self.decision.worst.row]

    @property
    def highest_place(self) -> shapely.Point:
        return self.decision.worst.point

    @property
    def highest_ug_m3(self) -> float:
        """The score that every share is of."""
        return float(self.highest[self.air.deciding.column])

    @property
    def exposure(self) -> xr.DataArray:
        """The model's score in µg/m³ by (y, x), the mean over episode hours."""
        return self.air.flat.surface

    @property
    def terrain_exposure(self) -> xr.DataArray | None:
        """The terrain score in µg/m³ by (y, x)."""
        return self.air.hilly.surface if self.air.hilly else None

    @property
    def model(self) -> Model:
        return self.air.model

    @property
    def options(self) -> SitingOptions:
        return self.air.options

    @property
    def lived(self) -> np.ndarray:
        return self.air.lived

    @property
    def gazetteer(self) -> Gazetteer:
        return self.air.gazetteer
