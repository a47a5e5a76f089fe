"""A second opinion from the terrain: slopes are ventilated, and night smoke drifts downhill."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from airshed.dispersion.model import Model
from airshed.dispersion.receptors import Receptors
from airshed.spatial.sampling import centres
from airshed.spatial.terrain import Terrain
from airshed.weather.stability import STABLE

VENTILATION = 3.0  # a score is divided by 1 + this × the mean slope
DRIFT_MS = 0.4  # down a slope of DRIFT_SLOPE or more
DRIFT_SLOPE = 0.01
_LEVEL_SLOPE = 0.001  # 1 m in a km, which an elevation model can hardly tell from level


@dataclass(frozen=True)
class Hills:
    """The model with the drift added to its winds."""

    terrain: Terrain
    model: Model

    @classmethod
    def of(cls, flat: Model, terrain: Terrain, lived: np.ndarray) -> Self:
        """A slope flow goes as the cube root of the slope (Mahrt).

        A cube root is far from 0 on ground that is all but level, so there the drift fades out.
        """
        slope, falls_deg = terrain.general_slope(centres(flat.gridded.grid, lived))
        slope = round(slope, 5)
        steepness, fading = min(slope / DRIFT_SLOPE, 1), min(slope / _LEVEL_SLOPE, 1)
        drift_ms = DRIFT_MS * float(np.cbrt(steepness)) * fading
        hours = _drifted(flat.hours, drift_ms, falls_deg, flat.dispersion.lowest_wind_ms)
        # The model raises any wind to its lowest, so a faint drift must steer only part of a calm.
        hours["directed"] = np.where(flat.hours["wind_from_deg"].isna(), steepness, 1.0)
        return cls(terrain, replace(flat, hours=hours))

    def describe(self, receptors: Receptors) -> pd.DataFrame:
        """Each receptor's `score_terrain_ug_m3`, and how it lies in the land."""
        drifted = receptors.means([self.model.case()])[0] @ self.model.kg_per_day
        scores = self._ventilated(drifted, receptors.xy)
        return self.terrain.describe(receptors.xy).assign(score_terrain_ug_m3=scores)

    def _ventilated(self, ug_m3: np.ndarray, xy: np.ndarray) -> np.ndarray:
        """The model's values at points, lowered where the ground slopes."""
        return ug_m3 / (1 + VENTILATION * self.terrain.mean_slope(xy))

    def surface(self) -> xr.DataArray:
        """The terrain score by (y, x)."""
        surface, grid = self.model.surface(), self.model.gridded.grid
        xy = centres(grid, np.ones(grid.shape, bool))
        ventilated = self._ventilated(surface.to_numpy().ravel(), xy)
        return surface.copy(data=ventilated.reshape(grid.shape))


def _drifted(hours: pd.DataFrame, drift_ms: float, to_deg: float, calm_ms: float) -> pd.DataFrame:
    """In stable hours, add the drift to the wind. A calm becomes the drift alone."""
    speed_ms, from_deg = hours["wind_speed_ms"], hours["wind_from_deg"]
    moved = hours["stability"].isin(STABLE) & (from_deg.notna() | (speed_ms < calm_ms))
    moved &= drift_ms > 0
    blown = np.nan_to_num((speed_ms * np.exp(1j * np.radians(from_deg))).to_numpy())
    wind = blown - drift_ms * np.exp(1j * np.radians(to_deg))
    return hours.assign(
        wind_speed_ms=speed_ms.mask(moved, abs(wind)),
        wind_from_deg=from_deg.mask(moved, np.angle(wind, deg=True) % 360),
    )
