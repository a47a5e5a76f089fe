"""The model corrected by the sensors, and the test that says whether to believe it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from airshed.sensors.kriging import Kriging
from airshed.siting.decision import Basis

Modelled = Callable[[np.ndarray], np.ndarray]  # µg/m³ at each (x, y), over the compared hours

FEWEST_PLACES = 8
MOST_CHANCE = 0.01
_SHUFFLES = 999


@dataclass(frozen=True)
class Contest:
    """Three ways to predict each sensor from the others.

    They are a background plus the scaled model, kriging of the readings alone, and the correction,
    which is a background plus the scaled model plus kriged residuals.

    Attributes:
        left_out: each way's predictions in µg/m³, with a column for each `Basis`.
        errors_ug_m3: each way's root mean square error.
        spread_ug_m3: the readings' standard deviation.
        chance: how often the best error is as small with the readings shuffled among the places.
        background_ug_m3, model_factor: the correction's trend, fitted to all the readings.
    """

    left_out: pd.DataFrame
    errors_ug_m3: dict[Basis, float]
    spread_ug_m3: float
    chance: float
    background_ug_m3: float
    model_factor: float

    @property
    def has_pattern(self) -> bool:
        """Whether the readings can be told from noise."""
        return self.chance <= MOST_CHANCE

    @property
    def contradicts_model(self) -> bool:
        """Whether they have a pattern, and are lower where the model is higher."""
        return self.has_pattern and self.model_factor <= 0

    @property
    def winner(self) -> Basis:
        """The way with the least error. The model stands unless the readings have a pattern."""
        if not self.has_pattern:
            return "model"
        # A correction that turns the model upside down has no meaning away from the sensors.
        ways = [
            way for way in self.errors_ug_m3 if way != "corrected" or not self.contradicts_model
        ]
        return min(ways, key=lambda way: round(self.errors_ug_m3[way], 6))


@dataclass(frozen=True)
class Correction:
    """What a perfect sensor would have read at any place. `model` is None for readings alone."""

    kriging: Kriging
    measured_ug_m3: np.ndarray
    model: Modelled | None

    def scores(self, xy: np.ndarray) -> pd.DataFrame:
        """The corrected score at each place, with its 90% interval."""
        given = self.measured_ug_m3, xy, self._trend(xy)
        columns = {
            "corrected_ug_m3": self.kriging.predict(*given)[0],
            "corrected_low_ug_m3": self.kriging.quantile(*given, 0.05),
            "corrected_high_ug_m3": self.kriging.quantile(*given, 0.95),
        }
        return pd.DataFrame(columns).clip(lower=0)

    def draws(self, xy: np.ndarray, count: int, seed: int) -> np.ndarray:
        """Corrected scores by (draw, place), drawn jointly, for up to a few thousand places."""
        random = np.random.default_rng(seed)
        draws = self.kriging.draws(self.measured_ug_m3, xy, self._trend(xy), count, random)
        return draws.clip(min=0)

    def surface(self, modelled: xr.DataArray, inside: np.ndarray) -> xr.Dataset:
        """`corrected` and its standard `deviation`, in the cells that are `inside`."""
        xy = np.stack(np.meshgrid(modelled["x"], modelled["y"]), axis=-1)[inside]
        trend = _terms(len(xy), None if self.model is None else modelled.to_numpy()[inside])
        values = np.full((2, *inside.shape), np.nan)
        values[:, inside] = self.kriging.predict(self.measured_ug_m3, xy, trend)
        layers = zip(["corrected", "deviation"], values.clip(min=0), strict=True)
        return xr.Dataset({name: modelled.copy(data=cells) for name, cells in layers})

    def _trend(self, xy: np.ndarray) -> np.ndarray:
        return _terms(len(xy), None if self.model is None else self.model(xy))


def correct(xy: np.ndarray, measured_ug_m3: np.ndarray, model: Modelled | None) -> Correction:
    """Fit the correction to sensors at distinct places."""
    trend = _terms(len(xy), None if model is None else model(xy))
    return Correction(Kriging.of(xy, trend), measured_ug_m3, model)


def hold_contest(xy: np.ndarray, measured_ug_m3: np.ndarray, modelled_ug_m3: np.ndarray) -> Contest:
    """Leave each sensor out in turn, and then do the same with the readings shuffled."""
    shuffled = np.random.default_rng(0).permuted(np.tile(measured_ug_m3, (_SHUFFLES, 1)), axis=1)
    readings = np.vstack([measured_ug_m3, shuffled]).T
    with_model = Kriging.of(xy, _terms(len(xy), modelled_ug_m3))
    predictions: dict[Basis, np.ndarray] = {
        "model": _scaled_model_left_out(modelled_ug_m3, readings),
        "readings": Kriging.of(xy, _terms(len(xy), None)).left_out(readings),
        "corrected": with_model.left_out(readings),
    }
    predictions = {way: values.clip(min=0) for way, values in predictions.items()}
    errors = {way: np.sqrt(((p - readings) ** 2).mean(axis=0)) for way, p in predictions.items()}
    least = np.min(list(errors.values()), axis=0)
    background_ug_m3, model_factor = with_model.coefficients(measured_ug_m3)
    return Contest(
        left_out=pd.DataFrame({way: values[:, 0] for way, values in predictions.items()}),
        errors_ug_m3={way: float(values[0]) for way, values in errors.items()},
        spread_ug_m3=float(measured_ug_m3.std(ddof=1)),
        chance=float((least <= least[0] + 1e-9).mean()),
        background_ug_m3=float(background_ug_m3),
        model_factor=float(model_factor),
    )


def _scaled_model_left_out(modelled: np.ndarray, readings: np.ndarray) -> np.ndarray:
    """The least-squares line through the other sensors, which may not slope downwards."""
    predictions = np.empty_like(readings)
    for sensor, others in enumerate(~np.eye(len(modelled), dtype=bool)):
        excess = modelled - modelled[others].mean()
        slope = excess[others] @ readings[others] / (excess[others] @ excess[others])
        predictions[sensor] = readings[others].mean(axis=0) + slope.clip(min=0) * excess[sensor]
    return predictions


def _terms(places: int, modelled: np.ndarray | None) -> np.ndarray:
    return np.column_stack([np.ones(places), *([] if modelled is None else [modelled])])
