"""Estimates of the town's air: on flat ground, with the terrain, and as sensors correct it."""

from dataclasses import dataclass
from typing import Protocol

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from airshed.dispersion.error import log_errors
from airshed.dispersion.hills import Hills
from airshed.dispersion.model import Model
from airshed.dispersion.receptors import Receptors
from airshed.sensors.correction import Correction
from airshed.siting.settings import Robustness

EPISODE_HOURS = "cold, still hours"
FLAT, TERRAIN, CORRECTED = "score_ug_m3", "score_terrain_ug_m3", "corrected_ug_m3"


@dataclass(frozen=True)
class Estimate(Protocol):
    """What siting asks of any estimate.

    Attributes:
        column: where its scores go in the table of places.
        surface: its scores in µg/m³ by (y, x).
        period: the hours that it covers, in words.
    """

    column: str
    surface: xr.DataArray
    period: str

    def scores(self, receptors: Receptors) -> pd.DataFrame:
        """Its `column` for each receptor, and whatever else it knows of them."""
        ...

    def draws(
        self, points: gpd.GeoDataFrame, departures: np.ndarray, robustness: Robustness
    ) -> np.ndarray:
        """What may truly be, in µg/m³ by (draw, point).

        `departures` are the logs, by (draw, point), of what other nights, winds and ground would
        make of the flat score. The estimate adds the error that is left.
        """
        ...


@dataclass(frozen=True)
class Modelled(Estimate):
    """The model alone: on flat ground, or with `hills`."""

    model: Model
    error_percent: float
    hills: Hills | None = None

    def scores(self, receptors: Receptors) -> pd.DataFrame:
        if self.hills:
            return self.hills.describe(receptors)
        means = receptors.means([self.model.case()])[0]
        return pd.DataFrame({self.column: means @ self.model.kg_per_day})

    def draws(
        self, points: gpd.GeoDataFrame, departures: np.ndarray, robustness: Robustness
    ) -> np.ndarray:
        xy, scores = shapely.get_coordinates(points.geometry), points[self.column].to_numpy()
        shares = scores / np.nanmax(self.surface.to_numpy())
        errors = log_errors(xy, shares, self.error_percent, robustness.draws, robustness.seed)
        return scores * np.exp(departures + errors)


@dataclass(frozen=True)
class Corrected(Estimate):
    """The model after a survey. It is `informative` if another survey would add little."""

    correction: Correction
    informative: bool

    def scores(self, receptors: Receptors) -> pd.DataFrame:
        return self.correction.scores(receptors.xy)

    def draws(
        self, points: gpd.GeoDataFrame, departures: np.ndarray, robustness: Robustness
    ) -> np.ndarray:
        at_sensors = departures[:, (points["kind"] == "sensor").to_numpy()]
        xy = shapely.get_coordinates(points.geometry)
        return self.correction.draws(xy, robustness.draws, robustness.seed, departures, at_sensors)
