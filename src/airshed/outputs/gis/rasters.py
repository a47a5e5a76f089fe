"""The rasters: a GeoTIFF for each, and all of them in two NetCDF files.

Scripts select from density.nc by label. CF wants such coordinates to be numbers, and a GIS shows
no name for their bands, so density_cf.nc has a named variable for each raster instead, and
density.vrt is a view of the cube in which the bands have names.
"""

import math
from collections.abc import Mapping
from itertools import product
from pathlib import Path

import h5py
import numpy as np
import rasterio
import rasterio.shutil

from airshed.glossary import PERIODS, POLLUTANTS, SCREENING_CAVEAT
from airshed.outputs.figures.surfaces import density_units
from airshed.outputs.gis.netcdf import add_variable, netcdf_file
from airshed.outputs.templates import write_page
from airshed.results import Maps, Stages
from airshed.siting.result import Siting
from airshed.spatial.grid import Grid
from airshed.spatial.gridding import DENSITY_UNITS, GriddedEmissions

Tags = Mapping[str, str]

_LARGEST_TILE, _TILE_STEP = 512, 16
# QGIS ignores a mask, and NaN would spoil a script's plain sum. So density's nodata is too small to
# count, yet just large enough for QGIS to tell it from a true zero.
DENSITY_NODATA = 2.0**-46


def write_rasters(stages: Stages, folder: Path, tags: Tags) -> None:
    """Write the densities and the scores, if the study has maps."""
    if (maps := stages.maps) is None:
        return
    grid, labels = maps.gridded.grid, maps.gridded.cube_labels(maps.rasters)
    write_page("gis/cube.xml", folder / "density.vrt", grid=grid, bands=product(*labels.values()))
    with (
        netcdf_file(folder / "density.nc", grid, labels, tags) as by_label,
        netcdf_file(folder / "density_cf.nc", grid, {}, tags) as by_name,
    ):
        _write_densities(maps, by_label, by_name, folder, tags)
        if stages.siting:
            _write_exposures(stages.siting, [by_label, by_name], folder, tags)
    if (survey := stages.sensors) and survey.surface is not None:
        pollutant = survey.measured.pollutant
        title = f"{POLLUTANTS[pollutant]} corrected by sensors"
        bands = np.array([survey.surface["corrected"], survey.surface["deviation"]], "float32")
        path, names = folder / f"corrected_{pollutant}.tif", [title, "standard deviation"]
        _write_cog(path, grid, bands, names, "µg/m³", {"title": title, **tags})


def _write_densities(
    maps: Maps, by_label: h5py.File, by_name: h5py.File, folder: Path, tags: Tags
) -> None:
    """One raster at a time, since a city's cube is large."""
    gridded, outside = maps.gridded, _outside(maps.gridded)
    labels, about = gridded.cube_labels(maps.rasters), {"units": DENSITY_UNITS}
    cube = add_variable(by_label, "density", {"long_name": "emission density", **about}, [*labels])
    for pollutant, period in maps.rasters:
        sectors, bands = _bands(gridded, pollutant, period)
        for sector, values in zip(sectors, bands[1:], strict=True):
            cube[*map(list.index, labels.values(), (pollutant, period, sector))] = values
        title = f"{POLLUTANTS[pollutant]} emission density, {PERIODS[period].lower()}"
        total = add_variable(by_name, f"{pollutant}_{period}", {"long_name": title, **about})
        total[:] = np.where(outside, np.nan, bands[0])

        units, scale = density_units(period)
        bands *= scale
        bands[:, outside] = DENSITY_NODATA
        path, names = folder / f"density_{pollutant}_{period}.tif", ["all sectors", *sectors]
        described = {"title": title, **tags}
        _write_cog(path, gridded.grid, bands, names, units, described, DENSITY_NODATA)


def _write_exposures(siting: Siting, netcdfs: list[h5py.File], folder: Path, tags: Tags) -> None:
    pollutant = siting.options.pollutant
    for suffix, remark, surface in [
        ("", "", siting.exposure),
        ("_terrain", ", with terrain", siting.terrain_exposure),
    ]:
        if surface is None:
            continue
        title = f"{POLLUTANTS[pollutant]} screening concentration, mean of episode hours{remark}"
        bands = np.array([surface], "float32")
        about = {"long_name": title, "units": "ug m-3", "comment": SCREENING_CAVEAT}
        for file in netcdfs:
            add_variable(file, f"exposure{suffix}", about, is_smooth=True)[:] = bands[0]
        path = folder / f"exposure_{pollutant}{suffix}.tif"
        described = {"title": title, "comment": SCREENING_CAVEAT, **tags}
        _write_cog(path, Grid.of(surface), bands, [title], "µg/m³", described)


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
    tags: Tags,
    nodata: float = np.nan,
) -> None:
    """A cloud-optimised GeoTIFF."""
    profile = {"width": grid.columns, "height": grid.rows, "count": len(bands), "dtype": "float32"}
    placed = {"crs": grid.crs.to_wkt(), "transform": rasterio.Affine(*grid.transform)}
    # Tiles just cover a side, since their padding takes as long to compress as the town.
    across = math.ceil(max(grid.shape) / _LARGEST_TILE)
    tile = max(128, _TILE_STEP * math.ceil(max(grid.shape) / across / _TILE_STEP))
    # Built in memory, so that a full disk is an OSError and not a message in GDAL's log.
    with (
        rasterio.open("", "w+", "MEM", nodata=nodata, **profile, **placed) as raster,
        rasterio.MemoryFile() as cog,
    ):
        raster.write(bands)
        raster.descriptions = names
        raster.units = [units] * len(bands)
        raster.update_tags(**tags)
        # The driver's own overviews take longer, and being cubic they hold negative emissions.
        factors = [2 << level for level in range(math.ceil(math.log2(across)))]
        raster.build_overviews(factors, rasterio.enums.Resampling.average)
        options = {"compress": "deflate", "level": 1, "blocksize": tile}
        rasterio.shutil.copy(raster, cog.name, driver="COG", **options)
        path.write_bytes(cog.getbuffer())
