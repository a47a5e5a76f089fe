"""Summing the plumes of many hours.

Hours are sorted by class of wind and by direction, and each class's plume is tabulated once. The
cost therefore barely grows with the length of the record.

Smoke that has lingered is sorted into classes of age too. The first is fresh, and each of the
others has its own blur.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from scipy import fft, sparse

from airshed.dispersion.classes import WindClasses, tabulated
from airshed.dispersion.polar import BEARINGS, real_product, ring_ranges_m
from airshed.dispersion.settings import Dispersion
from airshed.dispersion.sources import Release, Sources
from airshed.dispersion.timing import emission_rates, lingering
from airshed.spatial.grid import Grid
from airshed.weather.stability import CLASSES, with_night_from_sunset

UG_M2_S_PER_KG_KM2_DAY = 1e9 / 1e6 / 86_400
SLOTS = BEARINGS + 1  # a slot for each wind direction, and a last one for hours with none
_SPEED_RATIO = 1.15  # between classes; an hour is shared between the two either side of it
_SHORTEST_REACH_CELLS = 100
_OFF_GRID_M = 3_000  # how far beyond the grid a point may be, such as a background sensor


@dataclass(frozen=True)
class Plumes:
    """The plumes of a set of hours on one grid.

    Attributes:
        rates: for each sector, by (age, hour), the emission over the winter day's mean.
        lingering: hours by the (age, hour) of the plumes that they feel.
        slots: hours by (class, direction slot), holding 1/u in units that give µg/m³.
    """

    classes: WindClasses
    rates: dict[str, np.ndarray]
    lingering: sparse.csr_array
    slots: sparse.csr_array
    _kept: dict[Hashable, np.ndarray] = field(default_factory=dict)

    @classmethod
    def of(
        cls, hours: pd.DataFrame, grid: Grid, hourly_shares: pd.DataFrame, dispersion: Dispersion
    ) -> Self:
        """Classify hours that all have a wind speed, and tabulate the plume of each class.

        An hour may have a `directed` share, in which case the rest of it has no direction.
        """
        if not dispersion.night:
            hours = with_night_from_sunset(hours)
        speed_ms = np.maximum(hours["wind_speed_ms"].to_numpy(float), dispersion.lowest_wind_ms)
        step, upper_share = np.divmod(
            np.log(speed_ms / dispersion.lowest_wind_ms) / np.log(_SPEED_RATIO), 1
        )
        stability = pd.Categorical(hours["stability"], list(CLASSES)).codes
        keys = np.r_[step, step + 1].astype(int) * len(CLASSES) + np.tile(stability, 2)
        keys, wind_class = np.unique(keys, return_inverse=True)

        grid_deg = np.rint(hours["wind_from_deg"].to_numpy(float) + grid.true_north_deg())
        slot = np.where(np.isnan(grid_deg), BEARINGS, grid_deg % BEARINGS).astype(int)
        directed = np.asarray(hours.get("directed", np.ones(len(hours))))
        strength = np.array([1 - upper_share, upper_share]) * UG_M2_S_PER_KG_KM2_DAY / speed_ms
        first_slot = wind_class.reshape(2, -1) * SLOTS
        entries = np.r_[strength * directed, strength * (1 - directed)].ravel()
        columns = np.r_[first_slot + slot, first_slot + BEARINGS].ravel()
        rows = np.tile(np.arange(len(hours)), 4)
        slots = sparse.csr_array((entries, (rows, columns)), (len(hours), len(keys) * SLOTS))
        slots.eliminate_zeros()

        across_m = grid.cell_m * np.hypot(*grid.shape) + _OFF_GRID_M
        ranges_m = ring_ranges_m(max(across_m, grid.cell_m * _SHORTEST_REACH_CELLS))
        letters = [CLASSES[key % len(CLASSES)] for key in keys]
        speeds_ms = dispersion.lowest_wind_ms * _SPEED_RATIO ** (keys // len(CLASSES))
        felt = lingering(hours, dispersion)
        ages, winds = felt.shape[1] // len(hours), tuple(zip(letters, speeds_ms, strict=True))
        classes = tabulated(winds, ages, tuple(ranges_m), dispersion)
        return cls(classes, emission_rates(hours, hourly_shares, dispersion), felt, slots)

    def kernel(self, release: Release, chosen: np.ndarray) -> np.ndarray:
        """As `kernels`, for one release. It is kept, since the episodes' is asked for often."""
        if (key := (release, chosen.tobytes())) not in self._kept:
            self._kept[key] = self.kernels([release], chosen)[0]
        return self._kept[key]

    def kernels(self, releases: Sequence[Release], chosen: np.ndarray) -> np.ndarray:
        """V·G/u by (release, ring, bearing) for 1 kg/km²/day, as a mean over the chosen hours.

        The releases are all of one sector.
        """
        rates = self.rates[releases[0].sector]
        weights = (chosen / chosen.sum() @ self.lingering).reshape(rates.shape) * rates
        histogram = (weights @ self.slots).reshape(len(rates), -1, SLOTS)
        by_age = fft.rfft(histogram[..., :BEARINGS])
        by_age[..., 0] += histogram[..., BEARINGS]
        winds, (vertical, aged) = by_age[0], self.classes.released(releases)
        if len(releases) == 1:
            series = real_product(self.classes.table(*releases).mT, winds.T[:, :, None]).T
        else:  # turned once for them all
            used = histogram[0].any(axis=1)
            vertical = vertical[:, used].transpose(2, 0, 1).copy()
            spread = self.classes.spread[used].transpose(1, 0, 2)
            turned = np.multiply(spread, winds[used], order="C")
            series = real_product(vertical, turned).transpose(1, 0, 2)
        if aged:
            series[..., : len(aged.blurs)] += aged.series(by_age[1:])
        return _by_bearing(series, axis=2)

    def shape_kernels(
        self, sources: Sources, amounts: np.ndarray, chosen: np.ndarray
    ) -> np.ndarray:
        """For each of the sources' shapes, the sum of the kernels of the rasters that have it."""
        kernels = np.zeros((len(sources.shapes), len(self.classes.ranges_m), BEARINGS))
        for source, release, shape, multiple in sources.rasters:
            kernels[shape] += amounts[source] * multiple * self.kernel(release, chosen)
        return kernels

    def weights(self, sector: str, groups: sparse.csr_array) -> list[sparse.csr_array]:
        """Turn weights on hours (a row for each group of hours) into weights on slots.

        They are for fresh smoke and then, if it spreads, for the (age, slot) of the rest.
        """
        rates, hours = self.rates[sector], self.slots.shape[0]
        emitted = (groups @ self.lingering).multiply(rates.ravel()).tocsr()
        weights = [emitted[:, :hours] @ self.slots]
        if len(rates) > 1:
            weights.append((emitted[:, hours:] @ self._aged_slots).astype(np.float32))
        return weights

    def response(self, release: Release, webs: np.ndarray) -> list[np.ndarray]:
        """To match `weights`, u·C by (slot, receptor), from webs by (receptor, ring, bearing)."""
        around = fft.rfft(webs).transpose(2, 1, 0)
        responses = [_by_slot(real_product(self.classes.table(release), around).transpose(1, 0, 2))]
        if aged := self.classes.released([release])[1]:
            responses.append(aged.response(around[: len(aged.blurs), :, None] * aged.loadings))
        return responses

    def stack_response(
        self, releases: Sequence[Release], amounts: np.ndarray, webs: sparse.csr_array
    ) -> list[np.ndarray]:
        """As `response`, for the sum of many stacks, from receptors by (stack, ring, bearing)."""
        vertical, aged = self.classes.released(releases)
        classes, rings, harmonics = self.classes.spread.shape
        series = np.zeros((classes, harmonics, webs.shape[0]), complex)
        kept, loadings = (len(aged.blurs), aged.loadings) if aged else (0, vertical[:, 0, :0])
        by_pattern = np.zeros((webs.shape[0], rings, loadings.shape[1], kept), np.complex64)
        for receptor in range(webs.shape[0]):
            web = webs[[receptor]]
            row, bearing = np.divmod(web.indices, BEARINGS)
            rows, row = np.unique(row, return_inverse=True)
            around = fft.rfft(sparse.coo_array((web.data, (row, bearing))).toarray(), BEARINGS)
            stack, ring = np.divmod(rows, rings)
            around *= amounts[stack, None]
            for near in np.unique(ring):
                at = ring == near
                felt = real_product(vertical[stack[at], :, near].T, around[at])
                series[:, :, receptor] += self.classes.spread[:, near] * felt
                by_pattern[receptor, near] = loadings[stack[at]].T @ around[at, :kept]
        responses = [_by_slot(series)]
        if aged:
            responses.append(aged.response(by_pattern.transpose(3, 1, 2, 0)))
        return responses

    @cached_property
    def _aged_slots(self) -> sparse.csr_array:
        return sparse.block_diag([self.slots] * (self.classes.ages - 1), "csr")


def _by_bearing(series: np.ndarray, axis: int) -> np.ndarray:
    values = fft.irfft(series, BEARINGS, axis)
    return np.maximum(values, 0, out=values)  # rounding leaves tiny negatives


def _by_slot(series: np.ndarray) -> np.ndarray:
    directed = _by_bearing(series, axis=1)
    undirected = directed.mean(axis=1, keepdims=True)
    return np.concatenate([directed, undirected], axis=1).reshape(-1, series.shape[2])
