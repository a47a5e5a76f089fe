"""Rasters, of which only the town's part is read: elevation, and a picture to draw under maps."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import Bounds
from airshed.readers.files import check_file, limited, reading
from airshed.readers.layers.placing import parse_crs
from airshed.settings import Limits
from airshed.spatial.elevation import check_not_shading, mosaic, seems_derived, without_codes
from airshed.spatial.grid import Grid
from airshed.study.siting import TerrainSection

_HEIGHT_DRIVERS = ("GTiff", "AAIGrid", "HFA", "SRTMHGT", "JP2OpenJPEG", "netCDF", "EHdr", "USGSDEM")
_SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".hgt", ".jp2", ".bil", ".dem")
_METRES_IN = {"m": 1.0, "ft": 0.3048}
_SAMPLES_ACROSS_A_CELL = 4
_COARSEST_M = 100
_ANY_SIZE = Limits(max_file_mb=1e9)  # only a window is read
_PICTURE_DRIVERS = ("GTiff", "JPEG", "PNG", "JP2OpenJPEG")
_WHITE = 255


def read_elevation(section: TerrainSection, grid: Grid) -> xr.DataArray:
    """Metres by (y, x) on the grid, blank where no file has a height."""
    paths = [tile for path in section.file for tile in _tiles(path)]
    paths.sort(key=lambda path: seems_derived(path.name))
    pictures: list[Path] = []
    fine = np.zeros(grid.shape, bool)

    def rasters() -> Iterator[tuple[str, np.ndarray]]:
        for path in paths:
            with limited(_ANY_SIZE), _opened(path, _HEIGHT_DRIVERS) as raster:
                if _is_picture(raster, section):
                    pictures.append(path)
                else:
                    heights, is_fine = _on_grid(raster, path, section, grid)
                    fine[~np.isnan(heights)] |= is_fine
                    yield path.name, heights

    heights = mosaic(rasters(), grid.shape)
    if pictures == paths:
        raise InputError(
            "The file is a picture, such as a hillshade, and not heights.",
            "Use the elevation model (DEM) itself. If this is one, in whole metres, set "
            'unit = "m" under [terrain].',
            paths[0],
            code="not_heights",
        )
    if pictures:
        names = listed(path.name for path in pictures)
        told = f"Pictures are not heights, so no use was made of {names}."
        notes.warn("terrain", told, code="pictures_unused")
    if np.isnan(heights).all():
        raise InputError(
            f"The elevation ({counted(len(paths), 'file')}) is of somewhere else: it has no height "
            "in or near the study area.",
            "Use this town's, or set crs under [terrain] if the file names the wrong system.",
            paths[0],
            code="raster_elsewhere",
        )
    coarse = fine[~np.isnan(heights)].mean() < 0.5
    return grid.label(heights, "elevation", "m").assign_attrs(coarse=coarse)


def read_basemap(path: Path, bounds: Bounds, crs: Any, most_pixels: int = 2_000) -> np.ndarray:
    """Red, green, blue and opacity as (rows, columns, 4) bytes, from north-west to south-east.

    The picture covers exactly `bounds`, which are west, south, east and north in `crs`. Its longer
    side has `most_pixels`, and it is clear where the file has nothing.
    """
    west, south, east, north = bounds
    pixel = max(east - west, north - south) / most_pixels
    shape = max(round((north - south) / pixel), 1), max(round((east - west) / pixel), 1)
    with _opened(path, _PICTURE_DRIVERS) as image:
        if image.crs is None or image.transform.is_identity:
            cause = "The image does not say where it is, or in which coordinate system."
            raise InputError(cause, "Export it from a GIS as a GeoTIFF.", code="unplaced")
        picture = _warped(image, bounds, crs, shape)
        facts = {"format": image.driver, "size": f"{image.width:,} × {image.height:,} pixels"}
    if not picture[..., 3].any():
        raise InputError(
            "The image does not cover any of the study area.",
            "Use an image of this town, or remove basemap under [report].",
            path,
            code="raster_elsewhere",
        )
    notes.understood(path, "basemap", **facts)
    return picture


def holds_heights(path: Path) -> bool:
    """Whether a raster is no picture, which has several bands or one of whole numbers from zero."""
    with limited(_ANY_SIZE), _opened(path, _HEIGHT_DRIVERS) as image:
        return image.crs is not None and image.count == 1 and not image.dtypes[0].startswith("uint")


@contextmanager
def _opened(path: Path, drivers: Sequence[str]) -> Iterator[Any]:
    """GDAL is told the formats, as some that it could find only point to other files or servers."""
    import rasterio

    check_file(path)
    # It warns of a raster with no position, which the callers look for themselves.
    with warnings.catch_warnings(action="ignore"), reading(path, rasterio.errors.RasterioError):
        for driver in drivers:
            with suppress(rasterio.errors.RasterioIOError):
                raster = rasterio.open(path, driver=driver)
                break
        else:
            raise InputError(
                "The file is damaged or cut short, or is not a GeoTIFF or a like raster.",
                "Unzip it, name the tiles of a mosaic, or export it from a GIS as a GeoTIFF.",
                code="unknown_format",
            )
        with raster:
            yield raster


def _tiles(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if tiles := sorted(tile for tile in path.glob("[!.]*") if tile.suffix.lower() in _SUFFIXES):
        return tiles
    raise InputError("The folder has no rasters.", "Unzip the tiles into it.", path)


def _on_grid(
    raster: Any, path: Path, section: TerrainSection, grid: Grid
) -> tuple[np.ndarray, bool]:
    """The heights, and whether their cells are fine enough to show hillsides."""
    from rasterio import Affine
    from rasterio.warp import Resampling, reproject

    crs, unit = _crs_of(raster, section), _unit_of(raster, section)
    heights = np.full(grid.shape, np.nan)
    if (part := _part_under(grid, raster, crs)) is None:
        return heights, False
    values, transform = part
    values = without_codes(
        values * raster.scales[0] + raster.offsets[0], _METRES_IN[unit], path.name
    )
    if not section.unit:
        check_not_shading(values, path.name)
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
    return heights, pixel_m <= _COARSEST_M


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


def _is_picture(raster: Any, section: TerrainSection) -> bool:
    """Colours, or one band of bytes that nothing says are heights."""
    if not raster.count or raster.count >= 3 or raster.colorinterp[0].name == "palette":
        return bool(raster.count)
    is_measured = section.unit or raster.units[0] or raster.scales[0] != 1
    return raster.dtypes[0] == "uint8" and not is_measured


def _crs_of(raster: Any, section: TerrainSection) -> Any:
    from rasterio.crs import CRS

    stated = section.crs and parse_crs(section.crs, None, "[terrain] crs")
    crs = CRS.from_user_input(stated) if stated else raster.crs
    if not crs or not (crs.is_geographic or crs.is_projected) or raster.transform.is_identity:
        raise InputError(
            "The raster does not say where it is, or in which coordinate system.",
            'Set crs under [terrain], as in crs = "EPSG:2193", or export it as a GeoTIFF.',
            code="unplaced",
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
            code="wrong_unit",
        )
    return "m"


def _warped(image: Any, bounds: Bounds, crs: Any, shape: tuple[int, int]) -> np.ndarray:
    from rasterio.enums import ColorInterp, Resampling
    from rasterio.transform import from_bounds
    from rasterio.vrt import WarpedVRT

    meanings = list(image.colorinterp)
    has_palette = meanings[0] == ColorInterp.palette
    with WarpedVRT(
        image,
        crs=crs,
        transform=from_bounds(*bounds, shape[1], shape[0]),
        height=shape[0],
        width=shape[1],
        add_alpha=ColorInterp.alpha not in meanings,
        resampling=Resampling.nearest if has_palette else Resampling.bilinear,
    ) as view:
        bands, meanings = view.read(), list(view.colorinterp)
    alpha = bands[meanings.index(ColorInterp.alpha)]
    opacity = alpha if alpha.dtype == np.uint8 else _WHITE * (alpha > 0)
    if has_palette:
        palette = np.zeros((2**16, 4), dtype=np.uint8)
        palette[list(image.colormap(1))] = list(image.colormap(1).values())
        return palette[bands[0]] * (opacity > 0)[..., None]
    primaries = [ColorInterp.red, ColorInterp.green, ColorInterp.blue]
    order = [0, 1, 2] if image.count >= 3 else [0, 0, 0]
    if set(primaries) <= set(meanings):
        order = list(map(meanings.index, primaries))
    return np.dstack([*_as_bytes(bands[order], opacity > 0), opacity]).astype(np.uint8)


def _as_bytes(values: np.ndarray, shown: np.ndarray) -> np.ndarray:
    """Stretch deeper values so that all but the extreme 2% at each end run from black to white."""
    if values.dtype == np.uint8:
        return values
    known = values[:, shown & np.isfinite(values).all(axis=0)]
    darkest, brightest = np.percentile(known, [2, 98]) if known.size else (0, 1)
    share = (np.nan_to_num(values).clip(darkest, brightest) - darkest) / (brightest - darkest or 1)
    return (_WHITE * share).round()
