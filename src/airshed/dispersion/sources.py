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

_MOST_CELLS_IN_DOUBLES = 2_000_000  # beyond this, memory matters more than the seventh digit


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
    """Each source's release, and its `kg_per_day` as a row of sources by cells."""

    grid: Grid
    releases: list[Release]
    kg_per_day: sparse.csr_array

    @classmethod
    def of_rasters(cls, density: xr.DataArray) -> Self:
        """From rasters that have a `sector`, and perhaps the other parts of a release."""
        parts = {name: density[name] for name in Release._fields if name in density.coords}
        cells = sparse.csr_array(density.to_numpy().reshape(len(density), -1))
        grid = Grid.of(density)
        return cls(grid, _releases(pd.DataFrame(parts)), cells * grid.cell_km2)

    @classmethod
    def of_layers(cls, gridded: GriddedEmissions) -> Self:
        """Each layer of the allocation, emitting 1 kg/day."""
        releases = _releases(gridded.allocation.layers)
        return cls(gridded.grid, releases, gridded.patterns)

    def only_in(self, cells: np.ndarray) -> "Sources":
        """The part of each source that is in the cells, a mask by (row, column)."""
        kept = self.kg_per_day @ sparse.diags_array(cells.ravel().astype(float), format="csr")
        return Sources(self.grid, self.releases, kept)

    @cached_property
    def stacks(self) -> list[Stacks]:
        """The stacks, sector by sector."""
        sectors = np.array([release.sector for release in self.releases])
        found = []
        for sector in np.unique(sectors[self._is_stack]):
            sources = np.flatnonzero(self._is_stack & (sectors == sector))
            entries = self.kg_per_day.indptr[sources]
            cells = np.column_stack(np.divmod(self.kg_per_day.indices[entries], self.grid.columns))
            releases = [self.releases[source] for source in sources]
            density = self.kg_per_day.data[entries] / self.grid.cell_km2
            found.append(Stacks(sources, releases, cells, density))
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
        return raised & (np.diff(self.kg_per_day.indptr) == 1)

    @cached_property
    def _distinct(self) -> tuple[list[Raster], np.ndarray]:
        rasters: list[Raster] = []
        shapes: list[np.ndarray] = []
        precision = np.float64 if self.grid.size <= _MOST_CELLS_IN_DOUBLES else np.float32
        for source in np.flatnonzero(~self._is_stack).tolist():
            cells = self.kg_per_day[[source]].toarray().reshape(self.grid.shape)
            if total := cells.sum():
                cells = (cells / total).astype(precision, copy=False)
                shape = next((n for n, other in enumerate(shapes) if _alike(cells, other)), None)
                if shape is None:
                    shape = len(shapes)
                    shapes.append(cells)
                rasters.append(
                    Raster(source, self.releases[source], shape, total / self.grid.cell_km2)
                )
        return rasters, np.reshape(shapes, (len(shapes), *self.grid.shape))


def _releases(table: pd.DataFrame) -> list[Release]:
    rows = table.reindex(columns=Release._fields).itertuples(index=False)
    return [Release._make(None if pd.isna(value) else value for value in row) for row in rows]


def _alike(one: np.ndarray, other: np.ndarray) -> bool:
    tolerance = max(1e-9, 2 * np.finfo(one.dtype).eps)
    pairs = [(one.max(), other.max()), (one, other)]  # the quick test first
    return all(np.allclose(left, right, rtol=tolerance, atol=0) for left, right in pairs)
