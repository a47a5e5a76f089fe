"""How lingering smoke spreads.

It makes a random walk, with one step an hour at `spread_ms`. So smoke that is n hours old is its
hour's plume, blurred by a Gaussian of σ = spread_ms × 3,600 s × √n each way. The blur is applied to
the plume, which has no edge, so smoke that leaves the grid is neither lost nor piled up there.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Self

import numpy as np
import scipy

from airshed.dispersion.plume import fade
from airshed.dispersion.polar import BEARINGS, real_product, ring_shares

_STEP_S = 3_600
_HARMONICS, _AT_SPREAD_MS = 32, 0.2  # blurred smoke is smooth, so these describe it round a ring
_ACROSS = np.linspace(-5, 5, 41)  # where the Gaussian is sampled, in σ
_NEGLIGIBLE = 1e-10  # of the largest value. Numbers near underflow are very slow to multiply.
_UNEXPLAINED = 1e-6  # of a stack's vertical term, as a sum of squares, when patterns stand for it


@dataclass(frozen=True)
class AgedPlumes:
    """The blurred plumes of some releases, in single precision.

    Hundreds of stacks would be slow to blur one by one. Their vertical terms are sums of a few
    patterns, which are their principal components, so only those are blurred.

    Attributes:
        blurs: as from `blurs`.
        table: V·G by (harmonic, class of wind, ring, pattern).
        loadings: by (release, pattern).
    """

    blurs: np.ndarray
    table: np.ndarray
    loadings: np.ndarray

    @classmethod
    def of(cls, blurs: np.ndarray, vertical: np.ndarray, spread: np.ndarray) -> Self:
        """From V by (release, class, ring), and G by (class, ring, harmonic)."""
        rows = vertical.reshape(len(vertical), -1)
        sizes = np.linalg.norm(rows, axis=1, keepdims=True)
        rows = rows / sizes
        variances, vectors = np.linalg.eigh(rows @ rows.T)
        vectors = vectors[:, variances > _UNEXPLAINED]
        patterns = _single(rows.T @ vectors).reshape(*vertical.shape[1:], -1)
        spread = _single(spread[..., : len(blurs)].transpose(2, 0, 1))
        return cls(blurs, spread[..., None] * patterns, sizes * vectors)

    def series(self, winds: np.ndarray) -> np.ndarray:
        """By (release, ring, harmonic), under winds that are by (age, class, harmonic)."""
        harmonics, classes, rings, patterns = self.table.shape
        winds = winds[..., :harmonics].T.astype(np.complex64)
        turned = real_product(self.table.reshape(harmonics, classes, -1).mT, winds)
        turned = turned.reshape(harmonics, rings, patterns, -1).transpose(0, 3, 1, 2)
        blurred = real_product(self._matrices, turned.reshape(harmonics, -1, patterns))
        series = real_product(self.loadings, blurred.T.reshape(patterns, -1).astype(complex))
        return series.reshape(-1, rings, harmonics)

    def response(self, around: np.ndarray) -> np.ndarray:
        """(Age, class, slot) by receptors, from webs by (harmonic, ring, pattern, receptor)."""
        harmonics, classes, rings, patterns = self.table.shape
        receptors = around.shape[-1]
        around = around[:harmonics].astype(np.complex64).reshape(harmonics, rings, -1)
        blurred = real_product(self._matrices.mT, around)
        blurred = blurred.reshape(harmonics, -1, rings * patterns, receptors)
        series = real_product(self.table.reshape(harmonics, 1, classes, -1), blurred)
        parts = np.vstack([series.real, series.imag]).reshape(2 * harmonics, -1, receptors)
        by_slot = _synthesis(harmonics) @ parts.swapaxes(0, 1)
        return np.maximum(by_slot, 0, out=by_slot).reshape(-1, receptors)

    @property
    def _matrices(self) -> np.ndarray:
        return self.blurs.reshape(*self.blurs.shape[:2], -1)


def age_classes(oldest_hours: int, spread_ms: float) -> np.ndarray:
    """By (age in hours, class), the share of smoke in each class.

    The classes are 0, 1, 2, 4, 8... hours old, and an age is shared between the two either side of
    it. The first is not blurred, and holds everything if smoke does not spread.
    """
    if not (spread_ms and oldest_hours):
        return np.ones((oldest_hours + 1, 1))
    position = np.r_[0, 1 + np.log2(np.arange(1, oldest_hours + 1))]
    return (1 - abs(position[:, None] - np.arange(math.ceil(position[-1]) + 1))).clip(min=0)


@lru_cache(maxsize=24)  # 3 MB each, for towns of as many widths
def blurs(ranges_m: tuple[float, ...], classes: int, spread_ms: float) -> np.ndarray:
    """By (harmonic, ring, class after the first, ring before), the matrices that blur a plume.

    A plume is held as f = r·C, in a Fourier series round each ring. A Gaussian blur keeps the
    harmonics apart, and turns harmonic m into

        r/σ² ∫ f(r') · exp(-(r² + r'²)/2σ²) · Iₘ(r·r'/σ²) dr'

    where Iₘ is the modified Bessel function. Beyond the last ring, f keeps its last value.
    """
    harmonics = min(math.ceil(_HARMONICS * max(_AT_SPREAD_MS / spread_ms, 1)), BEARINGS // 2 + 1)
    rings, range_m = len(ranges_m), np.array(ranges_m)[:, None]
    matrices = np.empty((harmonics, rings, classes - 1, rings), np.float32)
    for older in range(classes - 1):
        sigma_m = spread_ms * _STEP_S * math.sqrt(2**older)
        around_m = (range_m + sigma_m * _ACROSS).clip(min=0)
        edges_m = np.sort(np.hstack([np.tile(ranges_m, (rings, 1)), around_m]))
        from_m = (edges_m[:, 1:] + edges_m[:, :-1]) / 2
        off_sigmas = (from_m - range_m) / sigma_m
        weights = range_m / sigma_m**2 * fade(off_sigmas**2 / 2) * np.diff(edges_m)
        weights = weights * _scaled_bessels(range_m * from_m / sigma_m**2, harmonics)
        blur = (weights.swapaxes(0, 1) @ ring_shares(from_m, rings)).swapaxes(0, 1)
        matrices[:, :, older] = _single(blur)
    return matrices


def _scaled_bessels(x: np.ndarray, orders: int) -> np.ndarray:
    """exp(-x)·Iₘ(x) for m from 0, many times quicker than scipy.special.ive.

    Iₘ/Iₘ₋₁ = x/(2m + x·Iₘ₊₁/Iₘ) is stable downwards, from an estimate of the last ratio.
    """
    ratios = np.empty((orders, *x.shape))
    ratio = x / (orders - 0.5 + np.sqrt(x**2 + orders**2))
    for order in range(orders - 1, 0, -1):
        ratios[order] = ratio = x / (2 * order + x * ratio)
    ratios[0] = scipy.special.i0e(x)
    return ratios.cumprod(axis=0)


@cache
def _synthesis(harmonics: int) -> np.ndarray:
    """Slots by the real and then imaginary parts of a series. The last slot is the mean."""
    units = np.vstack([np.eye(harmonics), 1j * np.eye(harmonics)])
    directed = scipy.fft.irfft(units, BEARINGS).T
    return _single(np.vstack([directed, directed.mean(axis=0)]))


def _single(values: np.ndarray) -> np.ndarray:
    matters = abs(values) > _NEGLIGIBLE * abs(values).max()
    return np.where(matters, values, 0).astype(np.float32, order="C")
