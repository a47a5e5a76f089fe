"""A north-up grid of square cells, numbered row by row from the north-west corner."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import xarray as xr
from pyproj import CRS

from airshed.errors import InputError
from airshed.spatial.crs import transformer

MARGIN_CELLS = 2  # so that every point of the study has four cell centres around it


@dataclass(frozen=True)
class Grid:
    """Where the cells are, in a CRS whose unit is the metre."""

    west_m: float
    north_m: float
    cell_m: float
    rows: int
    columns: int
    crs: CRS

    @classmethod
    def covering(cls, bounds: Sequence[float], cell_m: float, crs: CRS, max_cells: int) -> Self:
        """The grid over (west, south, east, north), with edges on multiples of the cell size."""
        west, south = (math.floor(edge / cell_m) - MARGIN_CELLS for edge in bounds[:2])
        east, north = (math.ceil(edge / cell_m) + MARGIN_CELLS for edge in bounds[2:])
        rows, columns = north - south, east - west
        if rows * columns > max_cells:
            fits_m = math.ceil(1.05 * cell_m * math.sqrt(rows * columns / max_cells))
            raise InputError(
                f"Cells of {cell_m:g} m over {columns * cell_m / 1000:,.1f} km by "
                f"{rows * cell_m / 1000:,.1f} km make {rows * columns:,} cells, and the limit is "
                f"{max_cells:,}.",
                f"Set cell_m to {fits_m:,} or more (50 suits a town), pick one town with "
                "[areas] where, or raise [limits] max_grid_cells.",
                place="[grid] cell_m",
                code="too_many_cells",
            )
        return cls(west * cell_m, north * cell_m, cell_m, rows, columns, crs)

    @classmethod
    def of(cls, raster: xr.DataArray) -> Self:
        """The grid of a raster that `label` made, or of a window cut from one."""
        x, y = raster["x"].to_numpy(), raster["y"].to_numpy()
        cell_m = float(x[1] - x[0])
        if not (cell_m > 0 and np.allclose(np.r_[np.diff(x), -np.diff(y)], cell_m)):
            raise ValueError("The raster needs square cells, with x rising and y falling.")
        crs = CRS.from_wkt(raster["crs"].attrs["crs_wkt"])
        return cls(x[0] - cell_m / 2, y[0] + cell_m / 2, cell_m, len(y), len(x), crs)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def size(self) -> int:
        return self.rows * self.columns

    @property
    def cell_km2(self) -> float:
        return (self.cell_m / 1000) ** 2

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        south_m = self.north_m - self.rows * self.cell_m
        return self.west_m, south_m, self.west_m + self.columns * self.cell_m, self.north_m

    @property
    def transform(self) -> tuple[float, ...]:
        """The six coefficients of the affine map from (column, row) to (x, y)."""
        return self.cell_m, 0, self.west_m, 0, -self.cell_m, self.north_m

    @property
    def x(self) -> np.ndarray:
        """The easting of each column's centre."""
        return self.west_m + (np.arange(self.columns) + 0.5) * self.cell_m

    @property
    def y(self) -> np.ndarray:
        """The northing of each row's centre."""
        return self.north_m - (np.arange(self.rows) + 0.5) * self.cell_m

    def position(self, xy: np.ndarray) -> np.ndarray:
        """Fractional (row, column) for each (x, y). Whole numbers are cell edges."""
        return np.column_stack([self.north_m - xy[:, 1], xy[:, 0] - self.west_m]) / self.cell_m

    def cell_at(self, position: np.ndarray) -> np.ndarray:
        """The number of the cell at each fractional (row, column)."""
        row, column = np.floor(position).astype(int).T
        return np.ravel_multi_index((row, column), self.shape)

    def true_north_deg(self) -> float:
        """The grid bearing of true north at the centre, which is minus the meridian convergence.

        Add it to turn a true bearing into a grid bearing.
        """
        west, south, east, north = self.bounds
        to_degrees = transformer(self.crs, self.crs.geodetic_crs)
        longitude, latitude = to_degrees.transform((west + east) / 2, (south + north) / 2)
        x, y = to_degrees.transform(
            [longitude, longitude], [latitude - 0.001, latitude + 0.001], direction="INVERSE"
        )
        return math.degrees(math.atan2(x[1] - x[0], y[1] - y[0]))

    def label(
        self, values: np.ndarray, name: str, units: str, **leading: Sequence[Any]
    ) -> xr.DataArray:
        """Cell values as a CF raster. `leading` gives the dimensions that come before y and x."""
        shape = [len(labels) for labels in leading.values()]
        return xr.DataArray(
            values.reshape(*shape, *self.shape),
            dims=[*leading, "y", "x"],
            coords={
                **{dimension: list(labels) for dimension, labels in leading.items()},
                "y": ("y", self.y, {"standard_name": "projection_y_coordinate", "units": "m"}),
                "x": ("x", self.x, {"standard_name": "projection_x_coordinate", "units": "m"}),
                "crs": ((), 0, {"crs_wkt": self.crs.to_wkt()}),
            },
            name=name,
            attrs={"units": units},
        )
