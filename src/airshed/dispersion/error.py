"""How far the truth may be from the model: the prior that sensors' readings then update.

    log(truth / score) = (b - 1) x log(score) + smooth field + local difference

`b` says whether the model's contrasts are too strong or too weak. The smooth field is what
neighbourhoods share, and the local difference is what lasts at one spot and not at the next
street. Both are Gaussian, with exponential covariances. Their sizes and the field's range are
unknown, so the prior is a mixture of cases. docs/validation.md has the trials behind the constants.
"""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
import scipy

FIELD_RANGES_M = (500.0, 1_500.0, 4_000.0)
LOCAL_RANGE_M = 100.0

_USUAL_PERCENT = 20.0  # the error at which b is 1 +/- 0.5, and the sizes run from 5 to 35%
_POWER_SD = 0.5
_POWERS = 101  # quantiles that stand for the normal curve of b
_SIZES = np.linspace(0.25, 1.75, 5)  # standard deviations, as multiples of the stated error
_LOCAL_PRIOR_MEAN = 0.4  # of the exponential prior on the local difference's multiple
_WAVES = 128  # in each field. Correlations come out within about 0.05 of the true ones.
_GOLDEN_RATIO = (1 + 5**0.5) / 2
_LEAST_SCORE = 1e-9  # in place of 0, which has no logarithm


@dataclass(frozen=True)
class Prior:
    """The cases of the mixture, whose `weights` add up to 1, and equally likely `powers`, or b."""

    range_m: np.ndarray
    field_sd: np.ndarray
    local_sd: np.ndarray
    weights: np.ndarray
    powers: np.ndarray

    @classmethod
    def of(cls, error_percent: float) -> Self:
        """The prior for a stated error. A smaller one narrows `b` too, so that 0 is no error.

        `b` stops at 0, where the model says nothing, and never turns the map upside down.
        """
        range_m, field, local = np.array(list(product(FIELD_RANGES_M, _SIZES, _SIZES))).T
        weights = np.exp(-local / _LOCAL_PRIOR_MEAN)
        error = error_percent / 100
        power_sd = _POWER_SD * min(error_percent / _USUAL_PERCENT, 1)
        powers = 1 + power_sd * scipy.special.ndtri((np.arange(_POWERS) + 0.5) / _POWERS)
        return cls(range_m, field * error, local * error, weights / weights.sum(), powers.clip(0))

    def fields(self, xy: np.ndarray, cases: np.ndarray, seed: int) -> np.ndarray:
        """The smooth field plus the local difference, by (draw, place), given each draw's case."""
        random = np.random.default_rng([seed, 1])
        smooth, local = random.standard_normal((2, len(cases), 2 * _WAVES), dtype=np.float32)
        fields = self.local_sd[cases, None] * (local @ _waves(xy, LOCAL_RANGE_M, random))
        for range_m in FIELD_RANGES_M:
            alike = self.range_m[cases] == range_m
            unit_fields = smooth[alike] @ _waves(xy, range_m, random)
            fields[alike] += self.field_sd[cases[alike], None] * unit_fields
        return fields


def log_errors(
    xy: np.ndarray, scores: np.ndarray, error_percent: float, draws: int, seed: int
) -> np.ndarray:
    """The log of truth over model, by (draw, place), before any sensor is heard.

    A place's draws depend on its position, its score and the seed, and not on the other places.
    The scores' unit shifts all of a draw's places alike, so it has no effect on their ratios.
    Give the scores as shares of the town's peak, and `b` leaves the peak's level alone.
    """
    prior = Prior.of(error_percent)
    for_case, for_power = quantiles(draws, seed)
    cases = np.digitize(for_case, prior.weights.cumsum())
    powers = prior.powers[(for_power * _POWERS).astype(int)]
    log_scores = np.log(np.maximum(scores, _LEAST_SCORE))
    return np.outer(powers - 1, log_scores) + prior.fields(xy, cases, seed)


def quantiles(draws: int, seed: int) -> np.ndarray:
    """Two rows, a Latin hypercube: the quantile that picks each draw's case, and its `b`.

    They serve any weights, so readings that barely move the weights change few of the draws.
    """
    strata = np.tile((np.arange(draws) + 0.5) / draws, (2, 1))
    return np.random.default_rng([seed, 0]).permuted(strata, axis=1)


def correlation(from_xy: np.ndarray, to_xy: np.ndarray, range_m: float) -> np.ndarray:
    """The exponential correlation, exp(-distance / range), by (from, to)."""
    return np.exp(-scipy.spatial.distance.cdist(from_xy, to_xy) / range_m)


def _waves(xy: np.ndarray, range_m: float, random: np.random.Generator) -> np.ndarray:
    """Cosines and sines by (wave, place), whose sum with normal amplitudes is a unit field.

    This is the spectral method. In a plane, the exponential covariance has a share
    1 - 1 / sqrt(1 + (k x range)²) of its variance at wavenumbers under k. Each wave stands for an
    equal share, and the directions step round by the golden ratio, which spreads them evenly.
    """
    steps = np.arange(_WAVES)
    per_m = np.sqrt((1 - (steps + 0.5) / _WAVES) ** -2 - 1) / (2 * np.pi * range_m)
    angles = np.pi * (steps * _GOLDEN_RATIO + random.random())
    cycles = (per_m * [np.cos(angles), np.sin(angles)]).T @ xy.T
    phases = (2 * np.pi * (cycles - cycles.round())).astype(np.float32)  # single is much quicker
    return np.vstack([np.cos(phases), np.sin(phases)]) / np.float32(_WAVES**0.5)
