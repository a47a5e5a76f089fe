"""The rasters: a GeoTIFF for each, and all of them in two NetCDF files."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import rasterio.shutil
import xarray as xr

from airshed.glossary import DAYS_PER_YEAR, PERIODS, POLLUTANTS, SCREENING_CAVEAT
from airshed.outputs.gis.netcdf import netcdf_files
from airshed.results import Maps
from airshed.spatial.grid import Grid
from airshed.spatial.gridding import GriddedEmissions

_LARGEST_TILE, _TILE_STEP = 512, 16
# QGIS ignores a mask, and NaN would spoil a script's plain sum. So density's nodata is too small to
# count, yet just large enough for QGIS to tell it from a true zero.
DENSITY_NODATA = 2.0**-46


class Exposure(NamedTuple):
    """A surface in µg/m³, with the name of its GeoTIFF and of its NetCDF variable."""

    stem: str
    variable: str
    title: str
    values: np.ndarray


def write_rasters(
    maps: Maps,
    exposures: Iterable[Exposure],
    folder: Path,
    tags: Mapping[str, str],
) -> None:
    """Write one raster at a time, since a city's cube is large."""
    gridded, grid = maps.gridded, maps.gridded.grid
    outside = _outside(gridded)
    with netcdf_files(folder, grid, gridded.cube_labels(maps.rasters), tags) as netcdf:
        for pollutant, period in maps.rasters:
            sectors, bands = _bands(gridded, pollutant, period)
            title = f"{POLLUTANTS[pollutant]} emission density, {PERIODS[period].lower()}"
            netcdf.add_sectors(pollutant, period, dict(zip(sectors, bands[1:], strict=True)))
            netcdf.add_total(pollutant, period, title, np.where(outside, np.nan, bands[0]))
            units = "kg/km²/day"
            if period == "annual":
                bands *= DAYS_PER_YEAR / 1000
                units = "t/km²/year"
            path = folder / f"density_{pollutant}_{period}.tif"
            bands[:, outside] = DENSITY_NODATA
            names = ["all sectors", *sectors]
            _write_cog(path, grid, bands, names, units, DENSITY_NODATA, title=title, **tags)
        for stem, variable, title, values in exposures:
            bands = values[None].astype("float32")
            netcdf.add_exposure(variable, title, bands[0])
            about = {"title": title, "comment": SCREENING_CAVEAT, **tags}
            _write_cog(folder / f"{stem}.tif", grid, bands, [title], "µg/m³", **about)


def write_corrected(
    surface: xr.Dataset, pollutant: str, folder: Path, tags: Mapping[str, str]
) -> None:
    """The surface that a survey of sensors has corrected, and its standard deviation."""
    title = f"{POLLUTANTS[pollutant]} corrected by sensors"
    path, grid = folder / f"corrected_{pollutant}.tif", Grid.of(surface["corrected"])
    bands = surface[["corrected", "deviation"]].to_dataarray().to_numpy().astype("float32")
    _write_cog(path, grid, bands, [title, "standard deviation"], "µg/m³", title=title, **tags)


def _outside(gridded: GriddedEmissions) -> np.ndarray:
    """The cells that no area or stack touches. Their emission is not known to be zero."""
    outside = np.ones(gridded.grid.size, bool)
    for weights in (gridded.polygon_cells["area"], gridded.patterns):
        outside[weights.indices] = False
    return outside.reshape(gridded.grid.shape)


def _bands(gridded: GriddedEmissions, pollutant: str, period: str) -> tuple[list[str], np.ndarray]:
    """The sectors, and kg/km²/day in all of them and then in each."""
    density = gridded.density(pollutant, period)
    bands = np.empty((len(density) + 1, *gridded.grid.shape), "float32")
    bands[0], bands[1:] = density.data.sum(axis=0), density.data
    return list(density.indexes["sector"]), bands


def _write_cog(
    path: Path,
    grid: Grid,
    bands: np.ndarray,
    names: list[str],
    units: str,
    nodata: float = np.nan,
    /,
    **tags: str,
) -> None:
    profile = {"width": grid.columns, "height": grid.rows, "count": len(bands), "dtype": "float32"}
    placed = {"crs": grid.crs.to_wkt(), "transform": rasterio.Affine(*grid.transform)}
    # Built in memory, so that a full disk is an OSError and not a message in GDAL's log.
    with (
        rasterio.open("", "w+", "MEM", nodata=nodata, **profile, **placed) as raster,
        rasterio.MemoryFile() as cog,
    ):
        raster.write(bands)
        raster.descriptions = names
        raster.units = [units] * len(bands)
        raster.update_tags(**tags)
        rasterio.shutil.copy(
            raster,
            cog.name,
            driver="COG",
            compress="deflate",
            level=1,
            num_threads=2,
            blocksize=_tile_size(max(grid.shape)),
            overview_resampling="average",  # the default, cubic, gives negative emissions
        )
        path.write_bytes(cog.getbuffer())


def _tile_size(cells: int) -> int:
    """Tiles that just cover a side, since their padding takes as long to compress as the town."""
    across = math.ceil(cells / _LARGEST_TILE)
    return max(128, _TILE_STEP * math.ceil(cells / across / _TILE_STEP))
