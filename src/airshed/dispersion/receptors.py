"""Concentrations at a few points, for any grouping of hours."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from operator import matmul
from typing import NamedTuple

import numpy as np
from scipy import sparse

from airshed.dispersion.kernels import Plumes
from airshed.dispersion.polar import BEARINGS
from airshed.dispersion.sources import Release, Sources
from airshed.dispersion.surroundings import stack_surroundings, surroundings

_WEBS_AT_ONCE = 64  # bounds memory, whatever the number of sites and sources
_WEBS_KEPT = 600  # up to this many, about 100 MB, are worked out only once


class Case(NamedTuple):
    """Plumes, the hours of them to average, and how far clockwise to turn every wind."""

    plumes: Plumes
    chosen: np.ndarray
    turn_deg: int = 0


class Receptors:
    """Points, and the sources around them."""

    def __init__(self, sources: Sources, xy: np.ndarray, rings: int) -> None:
        self.sources, self.xy, self.rings = sources, xy, rings
        self._stack_webs = [
            stack_surroundings(stacks, sources.grid, xy, rings) for stacks in sources.stacks
        ]

    def means(self, cases: Sequence[Case]) -> np.ndarray:
        """Mean µg/m³ by (case, receptor, source)."""
        means = np.zeros((len(cases), len(self.xy), len(self.sources.releases)))
        kernels = {
            release: np.array([kernel.ravel() for kernel in _kernels([release], cases)])
            for release in {raster.release for raster in self.sources.rasters}
        }
        for batch, webs in self._batches():
            for source, release, shape, multiple in self.sources.rasters:
                around = webs[shape].reshape(webs.shape[1], -1)
                means[:, batch, source] = multiple * (kernels[release] @ around.T)
        for stacks, stack_webs in zip(self.sources.stacks, self._stack_webs, strict=True):
            entries = stack_webs.tocoo()
            stack, node = np.divmod(entries.col, self.rings * BEARINGS)
            pair = entries.row * means.shape[2] + stacks.sources[stack]
            for case, kernel in enumerate(_kernels(stacks.releases, cases)):
                given = entries.data * kernel[stack, *np.divmod(node, BEARINGS)]
                means[case] += np.bincount(pair, given, means[case].size).reshape(len(self.xy), -1)
        return means

    def sums(
        self, plumes: Plumes, groups: sparse.csr_array, amounts: np.ndarray
    ) -> dict[str, np.ndarray]:
        """For each sector, hourly µg/m³ summed over each group of hours, by (group, receptor).

        Each source emits its density times its amount.
        """
        sectors = dict.fromkeys(release.sector for release in self.sources.releases)
        weights = {sector: plumes.weights(sector, groups) for sector in sectors}
        sums = {sector: np.zeros((groups.shape[0], len(self.xy))) for sector in sectors}
        for batch, webs in self._batches():
            responses: dict[tuple, list[np.ndarray]] = {}
            for source, release, shape, multiple in self.sources.rasters:
                if amount := amounts[source] * multiple:
                    if (key := (shape, release[1:])) not in responses:
                        responses[key] = plumes.response(release, webs[shape])
                    summed = sum(map(matmul, weights[release.sector], responses[key]))
                    sums[release.sector][:, batch] += amount * summed
        for stacks, stack_webs in zip(self.sources.stacks, self._stack_webs, strict=True):
            sector = stacks.releases[0].sector
            for start in range(0, len(self.xy), _WEBS_AT_ONCE):
                batch = slice(start, start + _WEBS_AT_ONCE)
                response = plumes.stack_response(
                    stacks.releases, amounts[stacks.sources], stack_webs[batch]
                )
                sums[sector][:, batch] += sum(map(matmul, weights[sector], response))
        return sums

    def origins(
        self, plumes: Plumes, chosen: np.ndarray, amounts: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Mean µg/m³ by (receptor, the ring it comes from), and by (receptor, its bearing)."""
        by_ring, by_bearing = (np.zeros((len(self.xy), n)) for n in (self.rings, BEARINGS))
        kernels = plumes.shape_kernels(self.sources, amounts, chosen)
        for batch, webs in self._batches():
            given = np.einsum("sprb,srb->prb", webs, kernels)
            by_ring[batch], by_bearing[batch] = given.sum(axis=2), given.sum(axis=1)
        for stacks, stack_webs in zip(self.sources.stacks, self._stack_webs, strict=True):
            entries, kernels = stack_webs.tocoo(), plumes.kernels(stacks.releases, chosen)
            stack, ring, bearing = np.unravel_index(entries.col, kernels.shape)
            given = entries.data * kernels[stack, ring, bearing] * amounts[stacks.sources[stack]]
            np.add.at(by_ring, (entries.row, ring), given)
            np.add.at(by_bearing, (entries.row, bearing), given)
        return by_ring, by_bearing

    def _batches(self) -> Iterator[tuple[slice, np.ndarray]]:
        """Some receptors at a time, with their surroundings by (shape, receptor, ring, bearing)."""
        few = len(self.xy) * len(self.sources.shapes) <= _WEBS_KEPT
        return iter(self._kept) if few else self._afresh()

    @cached_property
    def _kept(self) -> list[tuple[slice, np.ndarray]]:
        return list(self._afresh())

    def _afresh(self) -> Iterator[tuple[slice, np.ndarray]]:
        shapes = self.sources.shapes
        if len(shapes):
            around = surroundings(shapes, self.sources.grid, self.xy, self.rings)
            size = max(1, _WEBS_AT_ONCE // len(shapes))
            for start in range(0, len(self.xy), size):
                yield slice(start, start + size), np.stack(list(islice(around, size)), axis=1)


def _kernels(releases: list[Release], cases: Sequence[Case]) -> Iterator[np.ndarray]:
    """Each case's kernels. A case that only turns the one before it costs next to nothing."""
    last = None
    for case in cases:
        if last is None or case.plumes is not last.plumes or case.chosen is not last.chosen:
            kernels, last = case.plumes.kernels(releases, case.chosen), case
        yield np.roll(kernels, case.turn_deg, axis=2) if case.turn_deg else kernels
