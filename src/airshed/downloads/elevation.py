"""The ground's height, from LINZ's national models, which come in Topo50 map sheets."""

import math
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase

import numpy as np
import rasterio
import shapely
from rasterio.features import geometry_mask
from rasterio.transform import Affine
from rasterio.warp import Resampling, reproject

from airshed.downloads.client import Client, RemoteFile, ServiceError
from airshed.downloads.services import Service
from airshed.glossary import Bounds
from airshed.spatial.crs import NZTM

CELL_M = 20
_MARGIN_M = 3_000  # cold air comes down from beyond the town
_NODATA = -9999.0
_LOWEST_M, _HIGHEST_M = -100, 3_800  # New Zealand has no ground beyond these
_LETTERS = [letter for letter in ascii_uppercase if letter not in "IO"]
_SHEET_ROWS = [first + second for first in "ABC" for second in _LETTERS][_LETTERS.index("S") :]
_SHEETS_WEST_M, _SHEETS_NORTH_M = 988_000, 6_234_000
_SHEET_WIDTH_M, _SHEET_HEIGHT_M = 24_000, 36_000


@dataclass(frozen=True)
class Ground:
    """Heights around a town, which are NaN until a model gives them."""

    heights_m: np.ndarray
    bounds: Bounds
    transform: Affine
    in_town: np.ndarray

    @property
    def share_known(self) -> float:
        """Of the town itself."""
        return float(np.isfinite(self.heights_m[self.in_town]).mean())


def ground_around(outline: shapely.Geometry) -> Ground:
    """An empty grid that reaches well beyond the town."""
    edges = outline.envelope.buffer(_MARGIN_M).bounds
    west, south, east, north = (CELL_M * round(edge / CELL_M) for edge in edges)
    shape = (north - south) // CELL_M, (east - west) // CELL_M
    transform = Affine(CELL_M, 0, west, 0, -CELL_M, north)
    in_town = geometry_mask([outline], shape, transform, all_touched=True, invert=True)
    return Ground(np.full(shape, np.nan, "float32"), (west, south, east, north), transform, in_town)


def fill_gaps(client: Client, service: Service, ground: Ground) -> bool:
    """Give the cells that have no height yet that of one model. Say whether it had any."""
    gaps = np.isnan(ground.heights_m)
    sheets = sheets_over(ground.bounds) if gaps.any() else []
    heights_m = np.full_like(ground.heights_m, np.nan)
    for done, sheet in enumerate(sheets):
        client.progress(done, len(sheets))
        try:
            file = RemoteFile(client, f"{service.url}/{sheet}.tiff")
        except ServiceError as error:
            if error.status in (403, 404):  # the sea, or land not yet surveyed
                continue
            raise
        _read_sheet(file, heights_m, ground.transform)
    if ((heights_m < _LOWEST_M) | (heights_m > _HIGHEST_M)).any():
        span = f"{np.nanmin(heights_m):,.0f} to {np.nanmax(heights_m):,.0f} m"
        raise ServiceError(f"sent heights that cannot be true ({span})")
    np.copyto(ground.heights_m, heights_m, where=gaps)
    return bool(np.isfinite(heights_m[gaps]).any())


def sheets_over(bounds: Bounds) -> list[str]:
    """The names of the Topo50 sheets that a box in NZTM touches, such as CG10."""
    west, south, east, north = bounds
    left, right = ((x - _SHEETS_WEST_M) / _SHEET_WIDTH_M for x in (west, east))
    top, bottom = ((_SHEETS_NORTH_M - y) / _SHEET_HEIGHT_M for y in (north, south))
    return [
        f"{row}{column:02}"
        for row in _SHEET_ROWS[max(math.floor(top), 0) : max(math.ceil(bottom), 0)]
        for column in range(math.floor(left), math.ceil(right))
    ]


def write_ground(ground: Ground, path: Path) -> None:
    """Write the heights as a GeoTIFF, to the centimetre."""
    rows, columns = ground.heights_m.shape
    place = {"crs": NZTM, "transform": ground.transform, "nodata": _NODATA}
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, dtype="float32", compress="deflate", **place
    ) as raster:
        raster.write(np.nan_to_num(ground.heights_m.round(2), nan=_NODATA), 1)
        raster.units = ["metre"]


def _read_sheet(file: RemoteFile, heights_m: np.ndarray, transform: Affine) -> None:
    """A sheet at 1 m is gigabytes, so read the coarsest of its overviews that is fine enough."""

    def opener(name: str, mode: str = "rb") -> RemoteFile:
        if name != "sheet.tiff":  # GDAL looks for sidecar files
            raise FileNotFoundError(name)
        file.seek(0)
        return file

    try:
        with rasterio.open("sheet.tiff", driver="GTiff", opener=opener) as sheet:
            levels = sum(factor * sheet.res[0] <= CELL_M for factor in sheet.overviews(1))
        options = {"overview_level": levels - 1} if levels else {}
        with rasterio.open("sheet.tiff", driver="GTiff", opener=opener, **options) as sheet:
            reproject(
                rasterio.band(sheet, 1),
                heights_m,
                dst_transform=transform,
                dst_crs=NZTM,
                dst_nodata=np.nan,
                init_dest_nodata=False,
                resampling=Resampling.bilinear,
            )
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError):
        file.fault = file.fault or ServiceError(
            "sent a map sheet that could not be read", code="bad_sheet"
        )
    if file.fault:
        raise file.fault
