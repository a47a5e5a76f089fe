"""Summing the plumes of many hours.

On flat ground a plume depends only on the hour's stability, speed and direction. Hours are sorted
into classes of stability and speed, and each class's plume is tabulated once. Its spread in bearing
is kept as a Fourier series, so turning it through every direction is one multiplication. The cost
therefore barely grows with the length of the record.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr
from scipy import fft, sparse

from airshed.dispersion.plume import angular_width_rad, meander_share, vertical_term_per_m
from airshed.dispersion.polar import BEARINGS, ring_ranges_m
from airshed.dispersion.settings import Dispersion
from airshed.dispersion.shapes import distinct_shapes
from airshed.spatial.grid import Grid
from airshed.weather.stability import CLASSES

UG_M2_S_PER_KG_KM2_DAY = 1e9 / 1e6 / 86_400
SLOTS = BEARINGS + 1  # a slot for each wind direction, and a last one for hours with none
_SPEED_RATIO = 1.15  # between classes; an hour is shared between the two either side of it
_SHORTEST_REACH_CELLS = 100


@dataclass(frozen=True)
class Release:
    """What sets one source's plume apart: its sector's daily rhythm, and its height."""

    sector: str
    height_m: float


@dataclass(frozen=True)
class Plumes:
    """The plumes of a set of hours on one grid.

    Attributes:
        hours: those with a known wind speed.
        slots: hours by (class, direction slot), holding 1/u.
        stability: the stability of each class.
        spread: (class, ring, harmonic): the Fourier series of each plume's spread in bearing.
    """

    hours: pd.DataFrame
    hourly_shares: pd.DataFrame
    dispersion: Dispersion
    ranges_m: np.ndarray
    slots: sparse.csr_array
    stability: list[str]
    spread: np.ndarray

    @classmethod
    def of(
        cls, hours: pd.DataFrame, grid: Grid, hourly_shares: pd.DataFrame, dispersion: Dispersion
    ) -> Self:
        """Classify the hours and tabulate the plume of each class that occurs."""
        hours = hours[hours["wind_speed_ms"].notna()]
        speed_ms = np.maximum(hours["wind_speed_ms"].to_numpy(float), dispersion.lowest_wind_ms)
        step, upper_share = np.divmod(
            np.log(speed_ms / dispersion.lowest_wind_ms) / np.log(_SPEED_RATIO), 1
        )
        stability = pd.Categorical(hours["stability"], list(CLASSES)).codes
        keys = np.r_[step, step + 1].astype(int) * len(CLASSES) + np.tile(stability, 2)
        keys, wind_class = np.unique(keys, return_inverse=True)

        grid_deg = np.rint(hours["wind_from_deg"].to_numpy(float) + grid.true_north_deg())
        slot = np.where(np.isnan(grid_deg), BEARINGS, grid_deg % BEARINGS).astype(int)
        slots = sparse.csr_array(
            (
                np.r_[1 - upper_share, upper_share] / np.tile(speed_ms, 2),
                (np.tile(np.arange(len(hours)), 2), wind_class * SLOTS + np.tile(slot, 2)),
            ),
            shape=(len(hours), len(keys) * SLOTS),
        )

        ranges_m = ring_ranges_m(grid.cell_m * max(np.hypot(*grid.shape), _SHORTEST_REACH_CELLS))
        letters = [CLASSES[key % len(CLASSES)] for key in keys]
        speeds_ms = dispersion.lowest_wind_ms * _SPEED_RATIO ** (keys // len(CLASSES))
        spread = [
            _spread_series(ranges_m, letter, class_speed_ms, dispersion)
            for letter, class_speed_ms in zip(letters, speeds_ms, strict=True)
        ]
        return cls(hours, hourly_shares, dispersion, ranges_m, slots, letters, np.array(spread))

    @property
    def episode(self) -> np.ndarray:
        """Whether each hour is an episode."""
        return self.hours["episode"].to_numpy()

    def releases(self, sources: xr.DataArray) -> list[Release]:
        """The release of each source raster. One with no height of its own has a house's."""
        heights_m = sources.coords.get("release_height_m", np.full(len(sources), np.nan))
        heights_m = np.nan_to_num(heights_m, nan=self.dispersion.release_height_m)
        return list(map(Release, sources["sector"].to_numpy().tolist(), heights_m.tolist()))

    def kernel(self, release: Release, chosen: np.ndarray | None = None) -> np.ndarray:
        """V·G/u by (ring, bearing) for 1 kg/km²/day, as a mean over episode or chosen hours."""
        chosen = self.episode if chosen is None else chosen
        weights = chosen * self._rhythm(release) / chosen.sum()
        histogram = (weights @ self.slots).reshape(-1, SLOTS)
        used = histogram.any(axis=1)
        winds = fft.rfft(histogram[used, :BEARINGS])
        winds[:, 0] += histogram[used, BEARINGS]
        vertical = self._vertical(release.height_m)[used]
        series = np.einsum("cr,crn,cn->rn", vertical, self.spread[used], winds)
        return fft.irfft(series, BEARINGS).clip(min=0)

    def weights(self, release: Release, groups: sparse.csr_array) -> sparse.csr_array:
        """Turn weights on hours (a row for each group of hours) into weights on slots."""
        return groups.multiply(self._rhythm(release)).tocsr() @ self.slots

    def response(self, height_m: float, webs: np.ndarray) -> np.ndarray:
        """Slots by receptors: u·C under each possible wind, from webs (receptor, ring, bearing)."""
        table = (self.spread * self._vertical(height_m)[:, :, None]).transpose(2, 0, 1)
        around = np.ascontiguousarray(fft.rfft(webs).transpose(2, 1, 0))
        # The table is real, so real and imaginary parts can share one real matrix product.
        series = (np.ascontiguousarray(table) @ around.view(float)).view(complex)
        directed = fft.irfft(series.transpose(1, 0, 2), BEARINGS, axis=1).clip(min=0)
        undirected = directed.mean(axis=1, keepdims=True)
        return np.concatenate([directed, undirected], axis=1).reshape(-1, len(webs))

    def shape_kernels(self, sources: xr.DataArray) -> tuple[xr.DataArray, np.ndarray]:
        """The distinct shapes among the sources, and for each the sum of its sources' kernels."""
        shapes, shape_of, scale = distinct_shapes(sources)
        kernels = np.zeros((len(shapes), len(self.ranges_m), BEARINGS))
        for release, shape, multiple in zip(self.releases(sources), shape_of, scale, strict=True):
            kernels[shape] += multiple * self.kernel(release)
        return shapes, kernels

    def _rhythm(self, release: Release) -> np.ndarray:
        """Each hour's emission rate in µg/m²/s, for a day's total of 1 kg/km²."""
        shares = self.hourly_shares.loc[release.sector].to_numpy(float)
        return 24 * shares[self.hours["hour"].to_numpy()] * UG_M2_S_PER_KG_KM2_DAY

    def _vertical(self, height_m: float) -> np.ndarray:
        by_stability = {
            letter: vertical_term_per_m(self.ranges_m, letter, height_m, self.dispersion)
            for letter in set(self.stability)
        }
        return np.array([by_stability[letter] for letter in self.stability])


def _spread_series(
    ranges_m: np.ndarray, stability: str, wind_speed_ms: float, dispersion: Dispersion
) -> np.ndarray:
    """A normal curve wrapped round the compass has the coefficients exp(-n²σ²/2)."""
    width_rad = angular_width_rad(ranges_m, stability, wind_speed_ms, dispersion)
    exponent = 0.5 * np.outer(width_rad, np.arange(BEARINGS // 2 + 1)) ** 2
    # Capped because numbers near underflow are very slow to multiply.
    series = (1 - meander_share(wind_speed_ms, dispersion)) * np.exp(-exponent.clip(max=50))
    series[:, 0] = 1
    return series * BEARINGS / (2 * np.pi)
