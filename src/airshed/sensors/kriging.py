"""Bayesian kriging: the prior on the model's error, updated by readings.

    log reading = level + b x log score + smooth field + local difference + sensor error

The middle three terms are the prior of `dispersion.error`, and the sensor error is the nugget.
Given one of the prior's cases, a size of nugget and `b`, the rest is a Gaussian process with a
closed form. A dozen readings cannot pick among those combinations, so each has a say in proportion
to its posterior probability. Kriging libraries fit one variogram and then treat it as known.

Equations are numbered as in Rasmussen and Williams (2006), Gaussian Processes for Machine Learning.
Here every reading and score is a logarithm.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from airshed.dispersion.error import FIELD_RANGES_M, LOCAL_RANGE_M, Prior, correlation, quantiles

SENSOR_ERRORS = np.array([0.05, 0.10, 0.15])  # standard deviations, all equally likely

_LEVEL_SD = 5.0  # so wide that the readings alone set the level
_RANGES_M = (*FIELD_RANGES_M, LOCAL_RANGE_M, np.inf)  # the level is a field of endless range
_PLACES_AT_ONCE = 2_000


@dataclass(frozen=True)
class Kriging:
    """The posterior, given `readings` at `xy`, where the model has `scores`.

    Each case is one of the prior's with one of `SENSOR_ERRORS`.

    Attributes:
        variances: by (case, range), the parts of the process.
        nugget_sd: by (case, sensor).
        precisions: by (case, sensor, sensor), the inverse of the readings' covariance.
        log_weights: each case's prior weight, over the root of that covariance's determinant.
    """

    prior: Prior
    xy: np.ndarray
    readings: np.ndarray
    scores: np.ndarray
    variances: np.ndarray
    nugget_sd: np.ndarray
    precisions: np.ndarray
    log_weights: np.ndarray

    @classmethod
    def of(
        cls,
        prior: Prior,
        xy: np.ndarray,
        readings: np.ndarray,
        scores: np.ndarray,
        further_sd: np.ndarray,
    ) -> Self:
        """Solve every case. Each sensor has a `further_sd`, beyond the error that all share."""
        of_prior, size = np.indices((len(prior.weights), len(SENSOR_ERRORS))).reshape(2, -1)
        smooth = prior.field_sd[:, None] * np.equal.outer(prior.range_m, FIELD_RANGES_M)
        level = np.full(len(smooth), _LEVEL_SD)
        variances = np.column_stack([smooth, prior.local_sd, level])[of_prior] ** 2
        nugget_sd = np.hypot(SENSOR_ERRORS[size, None], further_sd)

        matrices = np.tensordot(variances, _correlations(xy, xy), 1)
        log_weights = np.log(prior.weights[of_prior])
        for case, covariance in enumerate(matrices):  # in place, for surveys of hundreds
            covariance += np.diag(nugget_sd[case] ** 2)
            log_weights[case] -= np.linalg.slogdet(covariance)[1] / 2
            matrices[case] = np.linalg.inv(covariance)
        return cls(prior, xy, readings, scores, variances, nugget_sd, matrices, log_weights)

    @property
    def prior_weights(self) -> np.ndarray:
        """The probability of each case before any reading."""
        return self.prior.weights.repeat(len(SENSOR_ERRORS)) / len(SENSOR_ERRORS)

    @cached_property
    def weights(self) -> np.ndarray:
        """The posterior probability of each (case, b)."""
        return scipy.special.softmax(self._log_posterior(self._products, self.log_weights))

    def log_evidence(self, readings: np.ndarray) -> float:
        """The log of the marginal likelihood of other readings, less a constant."""
        both = np.column_stack([readings, self.scores])
        products = both.T @ self.precisions @ both
        return scipy.special.logsumexp(self._log_posterior(products, self.log_weights))

    def predict(self, xy: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and standard deviation of the truth at places, which has no sensor error.

        These are equations 2.25 and 2.26 in each case, and then the moments of the mixture.
        """
        weights = self.weights.sum(axis=1)
        # The cases share their correlations, so the variance that they explain is one matrix.
        pairs = np.einsum("c,cr,cs->rsc", weights, self.variances, self.variances)
        explained = np.tensordot(pairs, self.precisions, 1).swapaxes(1, 2)
        explained = explained.reshape(len(_RANGES_M) * len(self.xy), -1)
        kriged = np.einsum("cr,cnk->kcrn", self.variances, self._solved)
        kriged = kriged.reshape(2, len(weights), -1)

        mean, variance = np.empty((2, len(xy)))
        for start in range(0, len(xy), _PLACES_AT_ONCE):
            part = slice(start, start + _PLACES_AT_ONCE)
            links = _correlations(self.xy, xy[part]).reshape(len(explained), -1)
            readings, known_scores = kriged @ links
            mean[part], between = self._mixed(self.weights, readings, scores[part] - known_scores)
            variance[part] = between - (links * (explained @ links)).sum(axis=0)
        return mean, np.sqrt((variance + weights @ self.variances.sum(axis=1)).clip(min=0))

    def leave_one_out(self, groups: Iterable[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """The mean and standard deviation of each reading, from the sensors outside its group.

        This is the closed form (equation 5.12), for a block of sensors. It gives just
        what fitting afresh without them would, the weights of the cases included.
        """
        mean, variance = np.empty((2, len(self.xy)))
        for group in groups:
            covariance = np.linalg.inv(self.precisions[:, group[:, None], group])
            misses = covariance @ self._solved[:, group]
            products = self._products - self._solved[:, group].mT @ misses
            log_weights = self.log_weights + np.linalg.slogdet(covariance)[1] / 2
            weights = scipy.special.softmax(self._log_posterior(products, log_weights))
            readings = self.readings[group] - misses[..., 0]
            mean[group], between = self._mixed(weights, readings, misses[..., 1])
            variance[group] = between + weights.sum(axis=1) @ covariance.diagonal(axis1=1, axis2=2)
        return mean, np.sqrt(variance)

    def draws(
        self,
        xy: np.ndarray,
        scores: np.ndarray,
        count: int,
        seed: int,
        departures: np.ndarray | float = 0.0,
        departures_at_sensors: np.ndarray | float = 0.0,
    ) -> np.ndarray:
        """Truths that could lie behind the readings, by (draw, place).

        By Matheron's rule, each is one of the prior's own draws, with any departures added, plus
        the kriging of what that draw misses at the sensors.
        """
        for_case, for_power = quantiles(count, seed)
        cases = np.digitize(for_case, self.weights.sum(axis=1).cumsum())
        sensors = len(self.xy)
        readings = np.broadcast_to(self.readings - departures_at_sensors, (count, sensors))

        solved, powers = self._solved[cases, :, 1], self.prior.powers
        fit = np.outer((solved * readings).sum(axis=1), powers)
        fit -= np.outer(solved @ self.scores, powers**2 / 2)
        below = scipy.special.softmax(fit, axis=1).cumsum(axis=1) < for_power[:, None]
        power = powers[below.sum(axis=1), None]

        deviates = np.random.default_rng([seed, 2]).standard_normal((1 + sensors, count)).T
        truths = self.prior.fields(np.vstack([self.xy, xy]), cases // len(SENSOR_ERRORS), seed)
        truths += power * np.r_[self.scores, scores] + _LEVEL_SD * deviates[:, :1]
        misses = readings - truths[:, :sensors] - self.nugget_sd[cases] * deviates[:, 1:]
        for case in np.unique(cases):
            misses[cases == case] @= self.precisions[case]
        by_range = (self.variances[cases, :, None] * misses[:, None]).reshape(count, -1)
        links = _correlations(self.xy, xy).reshape(by_range.shape[1], -1)
        return truths[:, sensors:] + departures + by_range @ links

    def contrast_variance(self, xy: np.ndarray, scores: np.ndarray, weights: np.ndarray) -> float:
        """The variance of the error among places, under these weights on cases and no readings."""
        unshared = 1 - _correlations(xy, xy).mean(axis=(1, 2))
        return weights @ self.variances @ unshared + self.prior.powers.var() * scores.var()

    @cached_property
    def _solved(self) -> np.ndarray:
        """The precisions times the readings and the scores, by (case, sensor, those two)."""
        return self.precisions @ np.column_stack([self.readings, self.scores])

    @cached_property
    def _products(self) -> np.ndarray:
        """The quadratic forms of the readings and the scores, by (case, 2, 2)."""
        return np.array([self.readings, self.scores]) @ self._solved

    def _log_posterior(self, products: np.ndarray, log_weights: np.ndarray) -> np.ndarray:
        """By (case, b), the log prior plus the log marginal likelihood (equation 2.30)."""
        b = self.prior.powers
        (of_readings, crossed), (_, of_scores) = products.transpose(1, 2, 0)[..., None]
        return log_weights[:, None] - (of_readings - 2 * b * crossed + b**2 * of_scores) / 2

    def _mixed(
        self, weights: np.ndarray, intercepts: np.ndarray, slopes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The mean and variance of intercept + b x slope, each of which is by (case, place)."""
        share, first, second = (weights @ self.prior.powers**order for order in range(3))
        mean = share @ intercepts + first @ slopes
        offsets = intercepts - mean
        return mean, share @ offsets**2 + 2 * first @ (offsets * slopes) + second @ slopes**2


def _correlations(from_xy: np.ndarray, to_xy: np.ndarray) -> np.ndarray:
    """By (range, from, to)."""
    return np.array([correlation(from_xy, to_xy, range_m) for range_m in _RANGES_M])
