"""Kriging that stays steady with a dozen points.

A reading is a trend, plus a smooth departure that nearby places share, plus noise of its own.
A dozen points cannot fix how far the departures reach or how large the noise is. So every
combination on a wide grid is tried, and each has a say in proportion to how likely it makes the
readings. The trend and the overall variance are integrated out under flat priors, the second on
a log scale. Kriging libraries fit one variogram and then treat it as known.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np
import scipy

REACHES_M = np.geomspace(250, 8_000, 8)  # from a few blocks to a slope across a whole town
NOISE_RATIOS = np.geomspace(0.004, 2, 7)  # the noise's variance over the departures'

_CASES = np.array(list(product(REACHES_M, NOISE_RATIOS)))
_PLACES_AT_ONCE = 2_000
_HALVINGS = 20
_PERFECT = 1e-12  # in place of a misfit of 0


def correlation(from_xy: np.ndarray, to_xy: np.ndarray, reach_m: float) -> np.ndarray:
    """Matérn's, of order 3/2, by (from, to). It is about a half at a distance of `reach_m`."""
    scaled = np.sqrt(3) * scipy.spatial.distance.cdist(from_xy, to_xy) / reach_m
    return (1 + scaled) * np.exp(-scaled)


@dataclass(frozen=True)
class Kriging:
    """The kriging equations for sensors at `xy`, solved for every case of reach and noise.

    A `trend` has a row for each place and a column for each term, of which one is a constant.
    """

    xy: np.ndarray
    inverses: np.ndarray  # by (case, sensor and term, sensor and term)
    log_determinants: np.ndarray
    freedom: int

    @classmethod
    def of(cls, xy: np.ndarray, trend: np.ndarray) -> Self:
        """Set up the equations, which do not depend on the readings."""
        sensors, terms = trend.shape
        corner = np.zeros((terms, terms))
        systems = [
            np.block(
                [[correlation(xy, xy, reach_m) + noise * np.eye(sensors), trend], [trend.T, corner]]
            )
            for reach_m, noise in _CASES
        ]
        return cls(xy, np.linalg.inv(systems), np.linalg.slogdet(systems)[1], sensors - terms)

    def coefficients(self, readings: np.ndarray) -> np.ndarray:
        """The multiplier of each term of the trend."""
        return self._weighed(readings)[0] @ (self._solvers[:, len(self.xy) :] @ readings)

    def left_out(self, readings: np.ndarray) -> np.ndarray:
        """Each reading as the others predict it, by (sensor, set of readings) like `readings`.

        This is just what fitting afresh without that sensor gives, the cases' weights included.
        """
        precisions = self._solvers[:, : len(self.xy)]
        own = np.einsum("cii->ci", precisions)[..., None]
        scaled_misses = precisions @ readings
        misfits = (scaled_misses * readings).sum(axis=1, keepdims=True) - scaled_misses**2 / own
        log_determinants = self.log_determinants[:, None, None] + np.log(own)
        weights = _weights(log_determinants, misfits, self.freedom - 1)
        return readings - (weights * scaled_misses / own).sum(axis=0)

    def predict(
        self, readings: np.ndarray, xy: np.ndarray, trend: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The mean and standard deviation of the true value at places, without a sensor's noise."""
        weights, means, scales = self._by_case(readings, xy, trend)
        mean, variances = weights @ means, scales**2 * self.freedom / (self.freedom - 2)
        return mean, np.sqrt(weights @ (variances + (means - mean) ** 2))

    def quantile(
        self, readings: np.ndarray, xy: np.ndarray, trend: np.ndarray, share: float
    ) -> np.ndarray:
        """The value at each place that the true one has this chance of being under."""
        weights, means, scales = self._by_case(readings, xy, trend)
        by_case = means + scales * scipy.special.stdtrit(self.freedom, share)
        low, high = by_case.min(axis=0), by_case.max(axis=0)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_under = (
                weights @ scipy.special.stdtr(self.freedom, (middle - means) / scales) < share
            )
            low, high = np.where(is_under, middle, low), np.where(is_under, high, middle)
        return low

    def draws(
        self,
        readings: np.ndarray,
        xy: np.ndarray,
        trend: np.ndarray,
        count: int,
        random: np.random.Generator,
    ) -> np.ndarray:
        """True values that could lie behind the readings, by (draw, place).

        Each is a random field with random noise, moved by kriging until it fits the readings.
        """
        weights, misfits = self._weighed(readings)
        cases = random.choice(len(_CASES), count, p=weights)
        sizes = np.sqrt(misfits[cases] / random.chisquare(self.freedom, count))[:, None]
        sensors, both = len(self.xy), np.vstack([self.xy, xy])
        draws = np.empty((count, len(xy)))
        for reach_m in np.unique(_CASES[cases, 0]):
            joint = correlation(both, both, reach_m)
            root = np.linalg.cholesky(joint + 1e-9 * np.eye(len(both)))  # places may coincide
            links = np.hstack([joint[sensors:, :sensors], trend])
            for case in np.unique(cases[_CASES[cases, 0] == reach_m]):
                size = sizes[cases == case]
                fields = size * random.standard_normal((len(size), len(both))) @ root.T
                noise = size * random.normal(0, np.sqrt(_CASES[case, 1]), (len(size), sensors))
                misses = readings - fields[:, :sensors] - noise
                draws[cases == case] = (
                    fields[:, sensors:] + misses @ (links @ self._solvers[case]).T
                )
        return draws

    @cached_property
    def _solvers(self) -> np.ndarray:
        """The columns of the inverses that multiply the readings."""
        return np.ascontiguousarray(self.inverses[..., : len(self.xy)])

    def _by_case(
        self, readings: np.ndarray, xy: np.ndarray, trend: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each case's weight, and by (case, place) the centre and scale of a Student's t."""
        weights, misfits = self._weighed(readings)
        means, variances = np.empty((2, len(_CASES), len(xy)))
        for start, reach_m in product(range(0, len(xy), _PLACES_AT_ONCE), REACHES_M):
            part = slice(start, start + _PLACES_AT_ONCE)
            links = np.hstack([correlation(xy[part], self.xy, reach_m), trend[part]])
            cases = _CASES[:, 0] == reach_m
            solved = links @ self.inverses[cases]
            means[cases, part] = solved[..., : len(readings)] @ readings
            variances[cases, part] = 1 - (solved * links).sum(axis=-1)
        return weights, means, np.sqrt(variances * misfits[:, None] / self.freedom)

    def _weighed(self, readings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each case's weight, and its generalised sum of squares about the trend."""
        misfits = (self._solvers[:, : len(self.xy)] @ readings @ readings).clip(min=_PERFECT)
        return _weights(self.log_determinants, misfits, self.freedom), misfits


def _weights(log_determinants: np.ndarray, misfits: np.ndarray, freedom: int) -> np.ndarray:
    """Restricted likelihoods, as shares over the cases."""
    return scipy.special.softmax(
        -(log_determinants + freedom * np.log(misfits.clip(min=_PERFECT))) / 2, axis=0
    )
