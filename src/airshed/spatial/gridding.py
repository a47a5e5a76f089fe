"""From polygons to density rasters."""

from collections.abc import Collection
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr
from scipy import sparse

from airshed.errors import InputError
from airshed.glossary import PERIODS, POLLUTANTS
from airshed.inventory.names import sectors_among
from airshed.settings import Limits
from airshed.spatial.allocation import RELEASE, Allocation
from airshed.spatial.grid import Grid
from airshed.spatial.rules import STACK
from airshed.spatial.weights import cell_weights

DENSITY_UNITS = "kg km-2 day-1"


@dataclass(frozen=True)
class GriddedEmissions:
    """Every layer of an allocation on one grid. Rasters are made from it as they are asked for.

    Attributes:
        patterns: layers by cells; each row adds to 1.
        polygon_cells: for each kind of place, polygons by cells.
        inside: whether each cell is mostly in the areas, by row and column.
    """

    allocation: Allocation
    grid: Grid
    patterns: sparse.csr_array
    polygon_cells: dict[str, sparse.csr_array]
    inside: np.ndarray

    @property
    def available(self) -> list[tuple[str, str]]:
        """The (pollutant, period) pairs that the inventory has."""
        return list(self.allocation.kg_per_day.columns)

    def density(self, pollutant: str = "pm10", period: str = "winter") -> xr.DataArray:
        """kg/km²/day by (sector, y, x), for the sectors in which it is estimated."""
        amounts = self._estimated(pollutant, period)
        of_layers = self.allocation.layers["sector"].to_numpy()[list(amounts)]
        sectors = sectors_among(of_layers)
        values = self._densities(amounts, [sectors.index(sector) for sector in of_layers])
        return self.grid.label(values, "density", DENSITY_UNITS, sector=sectors)

    def total_density(self, pollutant: str, period: str = "winter") -> np.ndarray:
        """kg/km²/day of all those sectors together, by (row, column)."""
        amounts = self._estimated(pollutant, period)
        return self._densities(amounts, [0] * len(amounts)).reshape(self.grid.shape)

    def sources(self, pollutant: str = "pm10") -> xr.DataArray:
        """Winter kg/km²/day by (source, y, x), where a source is a sector released in one way."""
        amounts = self._estimated(pollutant, "winter")
        layers = self.allocation.layers.loc[list(amounts)]
        group = layers.groupby(["sector", *RELEASE], sort=False, dropna=False).ngroup()
        firsts = layers[~group.duplicated()]
        values = self._densities(amounts, group.tolist())
        raster = self.grid.label(values, "density", DENSITY_UNITS, source=range(len(firsts)))
        return raster.assign_coords(
            {"sector": ("source", firsts["sector"].tolist())}
            | {name: ("source", firsts[name].to_numpy(float)) for name in RELEASE}
        )

    def cube_labels(self, pairs: Collection[tuple[str, str]]) -> dict[str, list[str]]:
        """The pollutants, periods and sectors along the sides of a cube that holds the pairs."""
        return {
            "pollutant": [name for name in POLLUTANTS if name in {pair[0] for pair in pairs}],
            "period": [name for name in PERIODS if name in {pair[1] for pair in pairs}],
            "sector": sectors_among(self.allocation.layers["sector"]),
        }

    def cube(self, pairs: Collection[tuple[str, str]] | None = None) -> xr.DataArray:
        """kg/km²/day by (pollutant, period, sector, y, x). What is not estimated is blank."""
        pairs = self.available if pairs is None else pairs
        labels = self.cube_labels(pairs)
        blank = np.full((*map(len, labels.values()), self.grid.size), np.nan)
        cube = self.grid.label(blank, "density", DENSITY_UNITS, **labels)
        for pollutant, period in pairs:
            density = self.density(pollutant, period)
            cube.loc[pollutant, period, density["sector"].to_numpy()] = density.to_numpy()
        return cube

    def require(self, pollutant: str, period: str = "winter") -> None:
        """Refuse a pollutant and period that the inventory lacks."""
        if (pollutant, period) not in self.available:
            raise InputError(
                f"The inventory has no {POLLUTANTS.get(pollutant, pollutant)} for the period "
                f"'{period}'.",
                "Add it to the inventory, or choose a pollutant that it has.",
                place="pollutant",
            )

    def _estimated(self, pollutant: str, period: str) -> dict[int, float]:
        """kg/day by the number of each layer that has an estimate."""
        self.require(pollutant, period)
        amounts = self.allocation.kg_per_day[pollutant, period].tolist()
        return {layer: kg for layer, kg in enumerate(amounts) if not np.isnan(kg)}

    def _densities(self, amounts: dict[int, float], groups: list[int]) -> np.ndarray:
        """By group and cell. Added layer by layer, as a sparse product needs far more memory."""
        values, patterns = np.zeros((max(groups) + 1, self.grid.size)), self.patterns
        for (layer, kg_per_day), group in zip(amounts.items(), groups, strict=True):
            own = slice(*patterns.indptr[layer : layer + 2])
            kg_km2 = kg_per_day / self.grid.cell_km2
            values[group, patterns.indices[own]] += patterns.data[own] * kg_km2
        return values


def grid_emissions(
    allocation: Allocation, cell_m: float = 50.0, max_cells: int = Limits().max_grid_cells
) -> GriddedEmissions:
    """Spread each polygon's emissions over the cells it covers, in exact proportion."""
    areas, layers = allocation.areas, allocation.layers
    shapes = [pieces.geometry.to_numpy() for pieces in allocation.places.values()]
    shapes.append(layers["geometry"].dropna().to_numpy())  # a stack may be outside the areas
    grid = Grid.covering(shapely.total_bounds(np.concatenate(shapes)), cell_m, areas.crs, max_cells)
    polygon_cells = {
        place: _polygon_cells(allocation.places[place], len(areas), grid)
        for place in allocation.places
        if place != "roads" or place in set(layers["place"])
    }
    patterns = [
        cell_weights(np.array([layer.geometry]), grid)
        if layer.place == STACK
        else sparse.csr_array(shares[None]) @ polygon_cells[layer.place]
        for layer, shares in zip(layers.itertuples(), allocation.shares, strict=True)
    ]
    cover = (areas.area.to_numpy() / cell_m**2 @ polygon_cells["area"]).reshape(grid.shape)
    inside = cover >= min(cover.max(), 1) / 2
    return GriddedEmissions(allocation, grid, sparse.vstack(patterns, "csr"), polygon_cells, inside)


def _polygon_cells(pieces: gpd.GeoDataFrame, polygons: int, grid: Grid) -> sparse.csr_array:
    emits = pieces["weight"].to_numpy() > 0
    polygon, weight, shapes = (
        pieces[n].to_numpy()[emits] for n in ("polygon", "weight", "geometry")
    )
    share = weight / np.bincount(polygon, weight)[polygon]
    places = np.array([polygon, np.arange(len(shapes))], np.int32)
    owners = sparse.csr_array((share, tuple(places)), (polygons, len(shapes)))
    return owners @ cell_weights(shapes, grid)
