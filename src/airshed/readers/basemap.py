"""A user's aerial photograph or scanned map, as a picture to draw under the results."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import Bounds
from airshed.readers.files import check_file, first_bytes
from airshed.settings import Limits

# GDAL is told the format, because some that it could find are pointers to other files or servers.
_DRIVERS = {
    "GTiff": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "JPEG": (b"\xff\xd8\xff",),
    "PNG": (b"\x89PNG",),
    "JP2OpenJPEG": (b"\0\0\0\x0cjP  ",),
}
_WHITE = 255


def read_basemap(
    path: Path,
    bounds: Bounds,
    crs: Any,
    limits: Limits,
    most_pixels: int = 2_000,
) -> np.ndarray:
    """Red, green, blue and opacity as (rows, columns, 4) bytes, from north-west to south-east.

    The picture covers exactly `bounds`, which are west, south, east and north in `crs`. Its longer
    side has `most_pixels`, and it is clear where the file has nothing.
    """
    import rasterio

    driver = _driver(path, limits)
    west, south, east, north = bounds
    pixel = max(east - west, north - south) / most_pixels
    shape = max(round((north - south) / pixel), 1), max(round((east - west) / pixel), 1)
    try:
        with (
            warnings.catch_warnings(action="ignore"),  # of no position, which is refused below
            rasterio.open(path, driver=driver) as image,
        ):
            if image.crs is None or image.transform.is_identity:
                raise InputError(
                    "The image does not say where it is, or in which coordinate system.",
                    "Export it from a GIS as a GeoTIFF.",
                    path,
                )
            picture = _warped(image, bounds, crs, shape)
            facts = {"format": driver, "size": f"{image.width:,} × {image.height:,} pixels"}
    except rasterio.errors.RasterioError as error:
        raise InputError(
            "The image is damaged or cut short.", "Save or download it again.", path
        ) from error
    if not picture[..., 3].any():
        raise InputError(
            "The image does not cover any of the study area.",
            "Use an image of this town, or remove basemap under [report].",
            path,
        )
    notes.understood(path, "basemap", **facts)
    return picture


def _driver(path: Path, limits: Limits) -> str:
    check_file(path, limits)
    start = first_bytes(path, 8)
    for driver, marks in _DRIVERS.items():
        if start.startswith(marks):
            return driver
    raise InputError(
        "The file is not a GeoTIFF, JPEG, JPEG 2000 or PNG image.",
        "Unzip it, or export it from a GIS as a GeoTIFF.",
        path,
    )


def _warped(image: Any, bounds: Bounds, crs: Any, shape: tuple[int, int]) -> np.ndarray:
    from rasterio.transform import from_bounds
    from rasterio.warp import Resampling, reproject

    picture = np.zeros((4, *shape), dtype=np.uint8)
    part, transform = _part(image, bounds, crs, 2 * max(shape))
    if part.size:
        reproject(
            part,
            picture,
            src_transform=transform,
            src_crs=image.crs,
            src_alpha=4,
            dst_transform=from_bounds(*bounds, shape[1], shape[0]),
            dst_crs=crs,
            dst_alpha=4,
            resampling=Resampling.bilinear,
        )
    return np.moveaxis(picture, 0, -1)


def _part(image: Any, bounds: Bounds, crs: Any, most_pixels: int) -> tuple[np.ndarray, Any]:
    """The four bands round the bounds, thinned as they are read, and where they lie."""
    from rasterio.enums import ColorInterp
    from rasterio.transform import Affine, rowcol
    from rasterio.warp import transform_bounds
    from rasterio.windows import Window

    west, south, east, north = transform_bounds(crs, image.crs, *bounds)
    xs, ys = (west, west, east, east), (south, north, south, north)
    corners = np.column_stack(rowcol(image.transform, xs, ys, op=float)[::-1])
    edges = np.nan_to_num([corners.min(axis=0) - 2, corners.max(axis=0) + 2])
    start, stop = edges.clip(0, (image.width, image.height)).astype(int)
    size = stop - start
    if not size.all():
        return np.empty(0), None
    window = Window(*start, *size)
    columns, rows = np.ceil(size * min(1, most_pixels / size.max())).astype(int)
    options = {"window": window, "out_shape": (rows, columns)}
    opacity = image.dataset_mask(**options)
    meanings = list(image.colorinterp)
    if meanings[0] == ColorInterp.palette:
        palette = np.zeros((2**16, 4), dtype=np.uint8)
        palette[list(image.colormap(1))] = list(image.colormap(1).values())
        *colours, own_opacity = np.moveaxis(palette[image.read(1, **options)], -1, 0)
        opacity = np.minimum(opacity, own_opacity)
    else:
        primaries = (ColorInterp.red, ColorInterp.green, ColorInterp.blue)
        bands = [1, 2, 3] if image.count >= 3 else [1, 1, 1]
        if set(primaries) <= set(meanings):
            bands = [meanings.index(primary) + 1 for primary in primaries]
        colours = list(_as_bytes(image.read(bands, **options), opacity > 0))
    placed = np.reshape(image.window_transform(window)[:6], (2, 3)) * (*size / (columns, rows), 1)
    return np.stack([*colours, opacity]).astype(np.uint8), Affine(*placed.flat)


def _as_bytes(values: np.ndarray, shown: np.ndarray) -> np.ndarray:
    """Stretch deeper values so that all but the extreme 2% at each end run from black to white."""
    if values.dtype == np.uint8:
        return values
    known = values[:, shown & np.isfinite(values).all(axis=0)]
    darkest, brightest = np.percentile(known, [2, 98]) if known.size else (0, 1)
    share = (np.nan_to_num(values).clip(darkest, brightest) - darkest) / (brightest - darkest or 1)
    return (_WHITE * share).round()
