"""The model corrected by the sensors, in µg/m³: at places, as draws and as a surface."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from airshed.dispersion.error import Prior
from airshed.sensors.kriging import Kriging
from airshed.spatial.grid import Grid
from airshed.spatial.sampling import centres, sample

Modelled = Callable[[np.ndarray], np.ndarray]  # µg/m³ at each (x, y), over the compared hours

Z_90 = 1.645  # standard deviations to each end of a 90% interval

_HIGH_QUANTILE = 0.99  # of the cells, for a peak that one stack does not set
_BACKGROUND_SHARE = 0.1  # of that peak. Below it, readings are background and not the town's smoke.
_LEAST_READING_UG_M3 = 0.1  # in place of 0, which has no logarithm
_SMOKY_SHARE, _SMOKY_CELLS, _DRAWS = 0.5, 200, 1_000


@dataclass(frozen=True)
class Scores:
    """The model over the compared hours. Its `surface` is read, and `model` serves beyond it."""

    model: Modelled
    surface: xr.DataArray
    inside: np.ndarray
    peak_ug_m3: float

    @classmethod
    def of(cls, model: Modelled, surface: xr.DataArray, inside: np.ndarray) -> Self:
        """`inside` marks the cells that are in the areas."""
        peak_ug_m3 = np.quantile(surface.to_numpy()[inside], _HIGH_QUANTILE)
        return cls(model, surface, inside, float(peak_ug_m3) or 1.0)

    @property
    def cells(self) -> np.ndarray:
        """The middle of each cell that is inside."""
        return centres(Grid.of(self.surface), self.inside)

    def logs(self, xy: np.ndarray) -> np.ndarray:
        """The log of each place's share of the peak."""
        ug_m3 = sample(self.surface, xy)
        beyond = ~shapely.intersects_xy(shapely.box(*Grid.of(self.surface).bounds), xy)
        if beyond.any():
            ug_m3[beyond] = self.model(xy[beyond])
        return np.log(np.maximum(ug_m3 / self.peak_ug_m3, _BACKGROUND_SHARE))


@dataclass(frozen=True)
class Correction:
    """What a faultless sensor would have read at any place."""

    modelled: Scores
    kriging: Kriging

    @classmethod
    def of(
        cls,
        modelled: Scores,
        xy: np.ndarray,
        measured_ug_m3: np.ndarray,
        further_sd: np.ndarray,
        error_percent: float,
    ) -> Self:
        """Update the prior. `further_sd` is each sensor's own doubt, as a share of its reading."""
        readings = np.log(measured_ug_m3.clip(min=_LEAST_READING_UG_M3) / modelled.peak_ug_m3)
        prior = Prior.of(error_percent)
        return cls(modelled, Kriging.of(prior, xy, readings, modelled.logs(xy), further_sd))

    @property
    def xy(self) -> np.ndarray:
        """Where the sensors are."""
        return self.kriging.xy

    @property
    def power(self) -> float:
        """The readings go as the score to this power. Under 1, the model overstates contrasts."""
        return float(self.kriging.weights.sum(axis=0) @ self.kriging.prior.powers)

    def scores(self, xy: np.ndarray) -> pd.DataFrame:
        """The corrected score at each place, which is a geometric mean, and its 90% interval."""
        mean, deviation = self.kriging.predict(xy, self.modelled.logs(xy))
        logs = {
            "corrected_ug_m3": mean,
            "corrected_low_ug_m3": mean - Z_90 * deviation,
            "corrected_high_ug_m3": mean + Z_90 * deviation,
        }
        return pd.DataFrame({name: self.ug_m3(values) for name, values in logs.items()})

    def draws(
        self,
        xy: np.ndarray,
        count: int,
        seed: int,
        departures: np.ndarray | float = 0.0,
        departures_at_sensors: np.ndarray | float = 0.0,
    ) -> np.ndarray:
        """µg/m³ by (draw, place). A place's draws do not depend on the other places.

        The departures are further doubts about the model, as logs by (draw, place) and by (draw,
        sensor). The readings then take away as much of them as they can.
        """
        scores = self.modelled.logs(xy)
        logs = self.kriging.draws(xy, scores, count, seed, departures, departures_at_sensors)
        return self.ug_m3(logs)

    def surface(self) -> xr.Dataset:
        """`corrected` and its standard `deviation`, in the cells that are in the areas."""
        xy, inside = self.modelled.cells, self.modelled.inside
        mean, deviation = self.kriging.predict(xy, self.modelled.logs(xy))
        values = np.full((2, *inside.shape), np.nan)
        values[:, inside] = self.ug_m3(mean), self.ug_m3(mean) * deviation
        layers = zip(["corrected", "deviation"], values, strict=True)
        return xr.Dataset({name: self.modelled.surface.copy(data=cells) for name, cells in layers})

    def narrowing(self) -> float:
        """The share of the doubt about how the smokier places compare that the readings remove.

        This is the variance reduction, 1 - posterior / prior. Where the readings show that the
        model's errors are larger than was assumed, it is measured from that larger doubt.
        """
        xy, kriging = self.modelled.cells, self.kriging
        logs = self.modelled.logs(xy)
        smoky = np.flatnonzero(logs >= min(np.log(_SMOKY_SHARE), logs.max()))
        smoky = np.random.default_rng(0).permutation(smoky)[:_SMOKY_CELLS]
        draws = kriging.draws(xy[smoky], logs[smoky], _DRAWS, seed=0)
        after = (draws - draws.mean(axis=1, keepdims=True)).var(axis=0).mean()
        before = max(
            kriging.contrast_variance(xy[smoky], logs[smoky], weights)
            for weights in (kriging.prior_weights, kriging.weights.sum(axis=1))
        )
        return float(max(1 - after / before, 0)) if before > 0 else 1.0

    def ug_m3(self, logs: np.ndarray) -> np.ndarray:
        """From the logs of shares of the peak, in which the kriging works."""
        return self.modelled.peak_ug_m3 * np.exp(logs)
