"""What emits, sorted by how it is quickest to work out: rasters, and stacks in a single cell."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from airshed.spatial.grid import Grid
from airshed.spatial.gridding import GriddedEmissions


class Release(NamedTuple):
    """What sets one source's plume apart. One with no height of its own has a house's."""

    sector: str
    release_height_m: float | None = None
    exit_speed_ms: float | None = None
    diameter_m: float | None = None
    exit_temperature_c: float | None = None


class Raster(NamedTuple):
    """A source that is a `multiple` of one of the distinct shapes."""

    source: int
    release: Release
    shape: int
    multiple: float


class Stacks(NamedTuple):
    """The stacks of one sector: their numbers among the sources, (row, column) and kg/km²/day."""

    sources: np.ndarray
    releases: list[Release]
    cells: np.ndarray
    density: np.ndarray


@dataclass(frozen=True)
class Sources:
    """Each source's release, and its `density` in kg/km²/day as a row of sources by cells."""

    grid: Grid
    releases: list[Release]
    density: sparse.csr_array

    @classmethod
    def of_rasters(cls, density: xr.DataArray) -> Self:
        """From rasters that have a `sector`, and perhaps the other parts of a release."""
        parts = {name: density[name] for name in Release._fields if name in density.coords}
        cells = sparse.csr_array(density.to_numpy().reshape(len(density), -1))
        return cls(Grid.of(density), _releases(pd.DataFrame(parts)), cells)

    @classmethod
    def of_layers(cls, gridded: GriddedEmissions) -> Self:
        """Each layer of the allocation, emitting 1 kg/day."""
        releases = _releases(gridded.allocation.layers)
        return cls(gridded.grid, releases, gridded.patterns / gridded.grid.cell_km2)

    def emitting(self, amounts: np.ndarray, cells: np.ndarray | None = None) -> "Sources":
        """Each source times its amount, perhaps in some cells only, and like rasters merged."""
        labels = [
            source if self._is_stack[source] else release
            for source, release in enumerate(self.releases)
        ]
        group = pd.Series(labels, dtype=object).factorize()[0]
        density = sparse.csr_array((amounts, (group, np.arange(len(group))))) @ self.density
        if cells is not None:
            density.data *= cells.ravel()[density.indices]
        density.eliminate_zeros()
        firsts = np.unique(group, return_index=True)[1]
        return Sources(self.grid, [self.releases[first] for first in firsts], density)

    @cached_property
    def stacks(self) -> list[Stacks]:
        """The stacks, sector by sector."""
        sectors = np.array([release.sector for release in self.releases])
        found = []
        for sector in np.unique(sectors[self._is_stack]):
            sources = np.flatnonzero(self._is_stack & (sectors == sector))
            entries = self.density.indptr[sources]
            cells = np.column_stack(np.divmod(self.density.indices[entries], self.grid.columns))
            releases = [self.releases[source] for source in sources]
            found.append(Stacks(sources, releases, cells, self.density.data[entries]))
        return found

    @property
    def rasters(self) -> list[Raster]:
        """The other sources that emit anything."""
        return self._distinct[0]

    @property
    def shapes(self) -> np.ndarray:
        """By (shape, row, column). Sources that are spread alike need working out only once."""
        return self._distinct[1]

    @cached_property
    def _is_stack(self) -> np.ndarray:
        raised = np.array([release.release_height_m is not None for release in self.releases])
        return raised & (np.diff(self.density.indptr) == 1)

    @cached_property
    def _distinct(self) -> tuple[list[Raster], np.ndarray]:
        rasters: list[Raster] = []
        shapes: list[np.ndarray] = []
        for source in np.flatnonzero(~self._is_stack):
            cells = self.density[[source]].toarray().reshape(self.grid.shape)
            if total := cells.sum():
                cells /= total
                shape = next((n for n, other in enumerate(shapes) if _alike(cells, other)), None)
                if shape is None:
                    shape = len(shapes)
                    shapes.append(cells)
                rasters.append(Raster(source, self.releases[source], shape, total))
        return rasters, np.reshape(shapes, (len(shapes), *self.grid.shape))


def _releases(table: pd.DataFrame) -> list[Release]:
    rows = table.reindex(columns=Release._fields).itertuples(index=False)
    return [Release._make(None if pd.isna(value) else value for value in row) for row in rows]


def _alike(one: np.ndarray, other: np.ndarray) -> bool:
    pairs = [(one.max(), other.max()), (one, other)]  # the quick test first
    return all(np.allclose(left, right, rtol=1e-9, atol=0) for left, right in pairs)
