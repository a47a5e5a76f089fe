"""Concentrations at a few points, for any grouping of hours."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from operator import matmul
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from airshed.dispersion.kernels import Plumes
from airshed.dispersion.polar import BEARINGS
from airshed.dispersion.sources import Release, Sources
from airshed.dispersion.surroundings import stack_surroundings, surroundings
from airshed.reuse import recalled, reused
from airshed.threads import in_threads

_WEBS_AT_ONCE = 32  # in each thread. It bounds memory, whatever the number of sites and sources
_WEBS_KEPT = 600  # up to this many, about 100 MB, are worked out only once


class Case(NamedTuple):
    """Plumes, the hours of them to average, and how far clockwise to turn every wind."""

    plumes: Plumes
    chosen: np.ndarray
    turn_deg: int = 0


class Receptors:
    """Points, and the sources around them, which are worth keeping if they are `asked_again`."""

    def __init__(
        self, sources: Sources, xy: np.ndarray, rings: int, asked_again: bool = False
    ) -> None:
        self.sources, self.xy, self.rings = sources, xy, rings
        self._keeps = asked_again and len(xy) * len(sources.shapes) <= _WEBS_KEPT
        self._kept: dict[int, np.ndarray] = {}
        self._stack_webs = [
            stack_surroundings(stacks, sources.grid, xy, rings) for stacks in sources.stacks
        ]

    def means(self, cases: Sequence[Case]) -> np.ndarray:
        """Mean µg/m³ by (case, receptor, source)."""
        means = np.zeros((len(cases), len(self.xy), len(self.sources.releases)))
        releases = dict.fromkeys(raster.release for raster in self.sources.rasters)
        kernels = {release: reused(_flat_kernels, release, cases) for release in releases}
        for batch, of_rasters in self._by_batch(_means, kernels):
            for source, given in of_rasters.items():
                means[:, batch, source] = given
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
        weights = {sector: reused(Plumes.weights, plumes, sector, groups) for sector in sectors}
        sums = {sector: np.zeros((groups.shape[0], len(self.xy))) for sector in sectors}
        for batch, of_rasters in self._by_batch(_sums, plumes, weights, amounts):
            for sector, given in of_rasters.items():
                sums[sector][:, batch] = given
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
        kernels = reused(Plumes.shape_kernels, plumes, self.sources, amounts, chosen)
        for batch, of_rasters in self._by_batch(_origins, kernels):
            by_ring[batch], by_bearing[batch] = of_rasters
        for stacks, stack_webs in zip(self.sources.stacks, self._stack_webs, strict=True):
            entries, kernels = stack_webs.tocoo(), plumes.kernels(stacks.releases, chosen)
            stack, ring, bearing = np.unravel_index(entries.col, kernels.shape)
            given = entries.data * kernels[stack, ring, bearing] * amounts[stacks.sources[stack]]
            np.add.at(by_ring, (entries.row, ring), given)
            np.add.at(by_bearing, (entries.row, bearing), given)
        return by_ring, by_bearing

    def _by_batch(self, work: Callable[..., Any], *given: Any) -> Iterable[tuple[slice, Any]]:
        """`work(sources, webs, *given)` for some receptors at a time.

        When a site is added, the batches before it are as they were, and need no webs.
        """

        def do(batch: slice) -> tuple[slice, Any]:
            inputs = (work, self.sources, self.xy[batch], self.rings, given)
            return batch, recalled(inputs, lambda: work(self.sources, self._webs(batch), *given))

        if not (shapes := len(self.sources.shapes)):
            return []
        size = max(1, _WEBS_AT_ONCE // shapes)
        return in_threads(do, [slice(at, at + size) for at in range(0, len(self.xy), size)])

    def _webs(self, batch: slice) -> np.ndarray:
        """The surroundings by (shape, receptor, ring, bearing)."""
        if (webs := self._kept.get(batch.start)) is None:
            webs = np.stack(list(self._around(self.xy[batch])), axis=1)
            if self._keeps:
                self._kept[batch.start] = webs
        return webs

    @cached_property
    def _around(self) -> Callable[[np.ndarray], Iterator[np.ndarray]]:
        return surroundings(self.sources.shapes, self.sources.grid, self.rings)


def _means(
    sources: Sources, webs: np.ndarray, kernels: dict[Release, np.ndarray]
) -> dict[int, np.ndarray]:
    return {
        source: multiple * (kernels[release] @ webs[shape].reshape(webs.shape[1], -1).T)
        for source, release, shape, multiple in sources.rasters
    }


def _sums(
    sources: Sources,
    webs: np.ndarray,
    plumes: Plumes,
    weights: dict[str, list[sparse.csr_array]],
    amounts: np.ndarray,
) -> dict[str, np.ndarray]:
    sums: dict[str, np.ndarray] = {}
    responses: dict[tuple, list[np.ndarray]] = {}
    for source, release, shape, multiple in sources.rasters:
        if amount := amounts[source] * multiple:
            if (key := (shape, release[1:])) not in responses:
                responses[key] = plumes.response(release, webs[shape])
            summed = sum(map(matmul, weights[release.sector], responses[key]))
            sums[release.sector] = sums.get(release.sector, 0) + amount * summed
    return sums


def _origins(_: Sources, webs: np.ndarray, kernels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    given = np.einsum("sprb,srb->prb", webs, kernels)
    return given.sum(axis=2), given.sum(axis=1)


def _flat_kernels(release: Release, cases: Sequence[Case]) -> np.ndarray:
    kernels = (np.roll(plumes.kernel(release, chosen), turn, 1) for plumes, chosen, turn in cases)
    return np.array([kernel.ravel() for kernel in kernels])


def _kernels(releases: list[Release], cases: Sequence[Case]) -> Iterator[np.ndarray]:
    """Each case's kernels. A case that only turns the one before it costs next to nothing."""
    last = None
    for case in cases:
        if last is None or case.plumes is not last.plumes or case.chosen is not last.chosen:
            kernels, last = case.plumes.kernels(releases, case.chosen), case
        yield np.roll(kernels, case.turn_deg, axis=2) if case.turn_deg else kernels
