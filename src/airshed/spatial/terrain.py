"""The lie of the land: slopes, drainage lines, hollows and valley floors."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr
from scipy import ndimage

from airshed import notes
from airshed.errors import InputError
from airshed.spatial.crs import NZTM
from airshed.spatial.drainage import Drainage, drain
from airshed.spatial.grid import Grid
from airshed.spatial.sampling import centres, outlines, sample

MARGIN_M = 1_500  # so that the hills that drain into the town are seen
SLOPE_RADIUS_M = 200
LINE_KM2 = 0.5  # a drainage line has at least this much land above it
VALLEY_RADIUS_M = 1_000
HOLLOW_DEPTH_M = 2.0
HOLLOW_SLOPE = 0.05
_EDGE_M = 150
_SEA_M2 = 250_000
_FINEST_CELL_M = 30  # slopes depend on the scale that they are measured at
_MOST_CELLS = 250_000
_HIGHEST_NEW_ZEALAND_TOWN_M = 1_150
_HIGHEST_SHORE_M = 10


def terrain_grid(areas: gpd.GeoDataFrame) -> Grid:
    """The grid on which to read the elevation round the areas."""
    bounds = areas.total_bounds + MARGIN_M * np.array([-1, -1, 1, 1])
    fits_m = math.sqrt(np.prod(bounds[2:] - bounds[:2]) / _MOST_CELLS)
    cell_m = max(_FINEST_CELL_M, 10 * math.ceil(fits_m / 10))
    return Grid.covering(bounds, cell_m, areas.crs, 10 * _MOST_CELLS)


@dataclass(frozen=True)
class Terrain:
    """`elevation` in metres by (y, x), blank where unknown, and `ground` with the blanks filled."""

    elevation: xr.DataArray
    ground: xr.DataArray

    @classmethod
    def of(cls, elevation: xr.DataArray, homes_xy: np.ndarray) -> Self:
        """Check the elevation at the points where people live, and fill its holes."""
        height_m = elevation.to_numpy()
        elevation = elevation.copy(data=np.where(_false_zeros(height_m), np.nan, height_m))
        blank = elevation.isnull()
        _check_holes(sample(blank.astype(float), homes_xy) > 0.5)
        nearest = ndimage.distance_transform_edt(blank, return_distances=False, return_indices=True)
        terrain = cls(elevation, elevation.copy(data=elevation.to_numpy()[*nearest]))
        _check_heights(terrain, homes_xy)
        return terrain

    @cached_property
    def grid(self) -> Grid:
        return Grid.of(self.ground)

    @property
    def is_coarse(self) -> bool:
        """Whether the raster that it came from shows only the general slope."""
        return bool(self.elevation.attrs.get("coarse"))

    def mean_slope(self, xy: np.ndarray) -> np.ndarray:
        """Rise over run, as a mean within 200 m of each point."""
        return sample(self.ground.copy(data=self._mean_within(self.slope, SLOPE_RADIUS_M)), xy)

    def general_slope(self, xy: np.ndarray) -> tuple[float, float]:
        """The slope of the plane that best fits the points, and the true bearing of its fall."""
        height_m = sample(self.ground, xy)
        east, north = np.linalg.lstsq(xy - xy.mean(axis=0), height_m - height_m.mean())[0]
        falls_deg = math.degrees(math.atan2(-east, -north)) - self.grid.true_north_deg()
        return math.hypot(east, north), falls_deg % 360

    def describe(self, xy: np.ndarray) -> pd.DataFrame:
        """Each point's `elevation_m`, height `above_valley_floor_m`, and whether `in_hollow`.

        The second is the height above nearest drainage (HAND), with hollows counted as drainage.
        """
        height_m, cells = sample(self.ground, xy), self._cells(xy)
        on_line = self._drainage.cells_drained * self.grid.cell_km2 >= LINE_KM2
        floor = on_line | self._hollow.ravel()
        feet = [self._drainage.follow(cell, floor) for cell in cells]
        # On a tilted plain the nearest drainage line can be far down the slope, and is no floor.
        nearby_m = ndimage.minimum_filter(self.ground, self._width(VALLEY_RADIUS_M), mode="nearest")
        floor_m = np.maximum(self.ground.to_numpy().ravel()[feet], nearby_m.ravel()[cells])
        above_m = (height_m - floor_m).clip(min=0)
        columns = {"elevation_m": height_m.round(1), "above_valley_floor_m": above_m.round(1)}
        return pd.DataFrame(columns).assign(in_hollow=self.in_hollow(xy))

    def in_hollow(self, xy: np.ndarray) -> np.ndarray:
        """Whether each point is on flat ground that is lower than its surroundings."""
        return self._hollow.ravel()[self._cells(xy)]

    @cached_property
    def hollows(self) -> gpd.GeoDataFrame:
        """The outline of each hollow, with its `area_km2`."""
        shapes = gpd.GeoSeries(outlines(self._hollow, self.grid), crs=self.grid.crs)
        return gpd.GeoDataFrame({"area_km2": shapes.area / 1e6}, geometry=shapes)

    @cached_property
    def sea(self) -> np.ndarray:
        """Polygons of the wide stretches that lie at exactly sea level."""
        patches = outlines((self.elevation == 0).to_numpy(), self.grid)
        return shapely.simplify(patches[shapely.area(patches) >= _SEA_M2], self.grid.cell_m)

    @cached_property
    def drainage_lines(self) -> gpd.GeoDataFrame:
        """Each stretch between junctions, drawn downhill, with the `drained_km2` above its foot."""
        below, drained_km2 = self._drainage.below, self._drainage.cells_drained * self.grid.cell_km2
        # Over water and dead level ground, and along the edge of the data, the way is arbitrary.
        inland = ndimage.minimum_filter(~self._sea, self._width(_EDGE_M), mode="constant")
        sloping = self._mean_within(self.slope, VALLEY_RADIUS_M) > 1e-6
        known = (inland & sloping & (not self.is_coarse)).ravel()
        cell = np.flatnonzero((drained_km2 >= LINE_KM2) & known & (below != np.arange(len(below))))
        xy = centres(self.grid, np.ones(self.grid.shape, bool))
        links = shapely.linestrings(np.stack([xy[cell], xy[below[cell]]], axis=1))
        lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString([*links]), True))
        feet = self._cells(shapely.get_coordinates(shapely.get_point(lines, -2)))
        lines = shapely.simplify(lines, self.grid.cell_m)
        return gpd.GeoDataFrame(
            {"drained_km2": drained_km2[feet]}, geometry=lines, crs=self.grid.crs
        )

    @cached_property
    def slope(self) -> np.ndarray:
        """Rise over run in each cell, by central differences."""
        return np.hypot(*np.gradient(self.ground.to_numpy(), self.grid.cell_m))

    @cached_property
    def _sea(self) -> np.ndarray:
        return (self.elevation.fillna(0) == 0).to_numpy()

    @cached_property
    def _drainage(self) -> Drainage:
        height_m = self.ground.to_numpy()
        # Ground made from contours has level terraces. This leads the way down their middles.
        return drain(height_m + 1e-5 * self._mean_within(height_m, VALLEY_RADIUS_M / 2))

    @cached_property
    def _hollow(self) -> np.ndarray:
        height_m = self.ground.to_numpy()
        # The foot of a hill has high land on only one side.
        sides_m = [self._mean_towards(way) for way in np.radians(range(0, 360, 45))]
        around_m = np.minimum(sides_m[:4], sides_m[4:]).max(axis=0)
        rim_m = np.maximum(around_m, self._drainage.brim_m.reshape(height_m.shape))
        low = (rim_m - height_m >= HOLLOW_DEPTH_M) & (self.slope < HOLLOW_SLOPE)
        # A lone cell is noise.
        return ndimage.binary_opening(low & ~self._sea & (not self.is_coarse), np.ones((2, 2)))

    def _mean_towards(self, bearing_rad: float) -> np.ndarray:
        """For each cell, the mean height along a line from it."""
        step = np.array([np.cos(bearing_rad), np.sin(bearing_rad)]) / self.grid.cell_m
        shifts = np.outer(np.linspace(0.2, 1, 5) * VALLEY_RADIUS_M, step)
        heights_m = [ndimage.shift(self.ground, by, order=0, mode="nearest") for by in shifts]
        return np.mean(heights_m, axis=0)

    def _mean_within(self, values: np.ndarray, radius_m: float) -> np.ndarray:
        return ndimage.uniform_filter(values, self._width(radius_m), mode="nearest")

    def _width(self, radius_m: float) -> int:
        """The odd number of cells across a square that is about as large as the circle."""
        return 2 * int(radius_m * math.sqrt(math.pi) / self.grid.cell_m / 2) + 1

    def _cells(self, xy: np.ndarray) -> np.ndarray:
        return self.grid.cell_at(self.grid.position(xy).clip(0, np.subtract(self.grid.shape, 1)))


def _false_zeros(height_m: np.ndarray) -> np.ndarray:
    """Holes filled with 0, and their blurred rims. All round one is a cliff with a flat top."""
    patches, count = ndimage.label(ndimage.binary_dilation(height_m == 0, np.ones((3, 3))))
    known_m, numbers = np.nan_to_num(height_m, nan=np.inf), np.arange(count + 1)
    near, inner, far = (ndimage.grey_dilation(patches, size=size) for size in (3, 5, 7))
    near_m = ndimage.minimum(known_m, near * (patches == 0), numbers)
    far_m = ndimage.minimum(known_m, far * (inner == 0), numbers)
    return ((numbers > 0) & (near_m > _HIGHEST_SHORE_M) & (far_m < 1.3 * near_m))[patches]


def _check_holes(unknown: np.ndarray) -> None:
    """Stop if much of the land where people live has no elevation, and tell of any such."""
    share = unknown.mean()
    cause = f"There is no elevation for {share:.{0 if share >= 0.01 else 1}%} of the built-up land."
    if share > 0.25:
        remedy = "Add the missing tiles, or use a raster that covers the town."
        raise InputError(cause, remedy, place="[terrain]", code="elevation_holes")
    if share:
        tell = notes.warn if share > 0.01 else notes.repaired
        tell(
            "terrain",
            f"{cause} The holes were given the nearest known height.",
            code="elevation_holes",
        )


def _check_heights(terrain: Terrain, homes_xy: np.ndarray) -> None:
    """Warn of heights that look like feet, or like a picture of the relief."""
    height_m, slope = sample(terrain.ground, homes_xy), terrain.mean_slope(homes_xy)
    span = f"{height_m.min():,.0f} to {height_m.max():,.0f} m"
    notes.assumed("terrain", f"The built-up land was taken to lie {span} above the sea.")
    too_high = terrain.grid.crs == NZTM and np.median(height_m) > _HIGHEST_NEW_ZEALAND_TOWN_M
    signs = {
        f"many homes lie at {span}": too_high,
        "many homes stand on slopes steeper than 1 in 2": np.quantile(slope, 0.9) > 0.55,
        "the hills are steeper than 45°": np.quantile(terrain.slope, 0.97) > 1,
    }
    if sign := next(filter(signs.get, signs), None):
        notes.warn(
            "terrain",
            f'By this raster {sign}. If its heights are in feet, set unit = "ft" under '
            "[terrain]. If it is a picture of the relief, use the elevation itself.",
            code="unlikely_heights",
        )
