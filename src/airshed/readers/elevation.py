"""Elevation from a raster or a set of tiles, of which only the town's part is read."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from airshed import notes
from airshed.errors import InputError, counted
from airshed.readers.files import open_raster
from airshed.settings import Limits
from airshed.spatial.grid import Grid
from airshed.study.siting import TerrainSection

_DRIVERS = ("GTiff", "AAIGrid", "HFA", "SRTMHGT", "JP2OpenJPEG", "netCDF", "EHdr", "USGSDEM")
_SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".hgt", ".jp2", ".bil", ".dem")
_METRES_IN = {"m": 1.0, "ft": 0.3048}
_POSSIBLE_M = (-500, 9_000)  # any other value is a code for a hole
_SAMPLES_ACROSS_A_CELL = 4
_COARSEST_M = 100
_ANY_SIZE = {"max_file_mb": 1e9}  # only a window is read


def read_elevation(section: TerrainSection, limits: Limits, grid: Grid) -> xr.DataArray:
    """Metres by (y, x) on the grid, blank where no file has a height."""
    paths = [tile for path in section.file for tile in _tiles(path)]
    total, count = np.zeros((2, *grid.shape))
    for path in paths:
        with open_raster(path, limits.model_copy(update=_ANY_SIZE), _DRIVERS) as raster:
            heights = _on_grid(raster, path, section, grid)
        total += np.nan_to_num(heights)
        count += np.isfinite(heights)
    if not count.any():
        raise InputError(
            f"The elevation ({counted(len(paths), 'file')}) is of somewhere else: it has no height "
            "in or near the study area.",
            "Use this town's, or set crs under [terrain] if the file names the wrong system.",
            paths[0],
        )
    return grid.label(total / np.where(count, count, np.nan), "elevation", "m")


def holds_heights(path: Path) -> bool:
    """Whether a raster is no picture, which has several bands or one of whole numbers from zero."""
    with open_raster(path, Limits.model_validate(_ANY_SIZE), _DRIVERS) as image:
        return image.crs is not None and image.count == 1 and not image.dtypes[0].startswith("uint")


def _tiles(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if tiles := sorted(tile for tile in path.iterdir() if tile.suffix.lower() in _SUFFIXES):
        return tiles
    raise InputError("The folder has no rasters.", "Unzip the tiles into it.", path)


def _on_grid(raster: Any, path: Path, section: TerrainSection, grid: Grid) -> np.ndarray:
    from rasterio import Affine
    from rasterio.warp import Resampling, reproject

    crs, unit = _crs_of(raster, section), _unit_of(raster, section)
    heights = np.full(grid.shape, np.nan)
    if (part := _part_under(grid, raster, crs)) is None:
        return heights
    values, transform = part
    values = (values * raster.scales[0] + raster.offsets[0]) * _METRES_IN[unit]
    values[(values < _POSSIBLE_M[0]) | (values > _POSSIBLE_M[1])] = np.nan
    pixel_m = abs(raster.res[1]) * (111_000 if crs.is_geographic else crs.linear_units_factor[1])
    reproject(
        values,
        heights,
        src_transform=transform,
        src_crs=crs,
        src_nodata=np.nan,
        dst_transform=Affine(*grid.transform),
        dst_crs=grid.crs,
        dst_nodata=np.nan,
        resampling=Resampling.average if pixel_m < grid.cell_m / 2 else Resampling.bilinear,
    )
    if pixel_m > _COARSEST_M:
        notes.assumed(
            "terrain",
            f"The elevation has cells of {pixel_m:,.0f} m, so it shows the general slope but not "
            "hillsides or hollows.",
        )
    notes.understood(path, "elevation", format=raster.driver, cells=f"{pixel_m:.3g} m", unit=unit)
    return heights


def _part_under(grid: Grid, raster: Any, crs: Any) -> tuple[np.ndarray, Any] | None:
    """The values there, read no more finely than is needed, and their transform, if any."""
    from rasterio.transform import Affine, rowcol
    from rasterio.warp import transform_bounds
    from rasterio.windows import Window

    west, south, east, north = transform_bounds(grid.crs, crs, *grid.bounds)
    xs, ys = (west, west, east, east), (south, north, south, north)
    corners = np.column_stack(rowcol(raster.transform, xs, ys, op=float)[::-1])
    edges = np.nan_to_num([corners.min(axis=0) - 2, corners.max(axis=0) + 2])
    start, stop = edges.clip(0, (raster.width, raster.height)).astype(int)
    if not (size := stop - start).all():
        return None
    window, most_pixels = Window(*start, *size), _SAMPLES_ACROSS_A_CELL * max(grid.shape)
    columns, rows = np.ceil(size * min(1, most_pixels / np.ptp(edges, axis=0).max())).astype(int)
    placed = np.reshape(raster.window_transform(window)[:6], (2, 3)) * (*size / (columns, rows), 1)
    values = raster.read(1, masked=True, window=window, out_shape=(rows, columns))
    return values.astype(float).filled(np.nan), Affine(*placed.flat)


def _crs_of(raster: Any, section: TerrainSection) -> Any:
    from rasterio.crs import CRS

    if raster.count >= 3 or (raster.count and raster.colorinterp[0].name == "palette"):
        raise InputError(
            "The file is a picture, not heights.", "Use the elevation model (DEM) itself."
        )
    try:
        crs = CRS.from_user_input(section.crs) if section.crs else raster.crs
    except ValueError:
        crs = None
    if not crs or not (crs.is_geographic or crs.is_projected) or raster.transform.is_identity:
        raise InputError(
            "The raster does not say where it is, or in which coordinate system.",
            'Set crs under [terrain], as in crs = "EPSG:2193", or export it as a GeoTIFF.',
        )
    return crs


def _unit_of(raster: Any, section: TerrainSection) -> str:
    """The study's unit, else the one that the band or its coordinate system states, else metres."""
    if section.unit:
        return section.unit
    stated = (raster.units[0] or "").lower()
    if not stated and raster.crs and raster.crs.is_projected:
        stated = raster.crs.linear_units.lower()
    if any(word in stated for word in ("ft", "foot", "feet")):
        notes.repaired("terrain", "The elevation is in feet, and was turned into metres.")
        return "ft"
    if stated and not stated.startswith(("metre", "meter")) and stated not in ("m", "unknown"):
        raise InputError(
            f"The heights are in '{stated}'.",
            'Convert them to metres or, if they are already, set unit = "m" under [terrain].',
        )
    return "m"
