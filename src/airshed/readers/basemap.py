"""A user's aerial photograph or scanned map, as a picture to draw under the results."""

from pathlib import Path
from typing import Any

import numpy as np

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import Bounds
from airshed.readers.files import open_raster
from airshed.settings import Limits

_DRIVERS = ("GTiff", "JPEG", "PNG", "JP2OpenJPEG")
_WHITE = 255


def read_basemap(
    path: Path, bounds: Bounds, crs: Any, limits: Limits, most_pixels: int = 2_000
) -> np.ndarray:
    """Red, green, blue and opacity as (rows, columns, 4) bytes, from north-west to south-east.

    The picture covers exactly `bounds`, which are west, south, east and north in `crs`. Its longer
    side has `most_pixels`, and it is clear where the file has nothing.
    """
    west, south, east, north = bounds
    pixel = max(east - west, north - south) / most_pixels
    shape = max(round((north - south) / pixel), 1), max(round((east - west) / pixel), 1)
    with open_raster(path, limits, _DRIVERS) as image:
        if image.crs is None or image.transform.is_identity:
            cause = "The image does not say where it is, or in which coordinate system."
            raise InputError(cause, "Export it from a GIS as a GeoTIFF.", path)
        picture = _warped(image, bounds, crs, shape)
        facts = {"format": image.driver, "size": f"{image.width:,} × {image.height:,} pixels"}
    if not picture[..., 3].any():
        raise InputError(
            "The image does not cover any of the study area.",
            "Use an image of this town, or remove basemap under [report].",
            path,
        )
    notes.understood(path, "basemap", **facts)
    return picture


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
