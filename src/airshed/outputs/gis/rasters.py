"""GeoTIFFs and the NetCDF cube."""

from collections.abc import Mapping
from pathlib import Path

import h5netcdf
import h5py
import numpy as np
import rasterio
import rasterio.shutil
import xarray as xr

from airshed import __version__
from airshed.glossary import PERIODS, POLLUTANTS, SCREENING_CAVEAT
from airshed.outputs.figures.surfaces import reported_density
from airshed.results import Maps
from airshed.spatial.grid import Grid
from airshed.spatial.gridding import DENSITY_UNITS


def write_density_tiffs(maps: Maps, folder: Path, tags: Mapping[str, str]) -> None:
    """One file for each pollutant and period: band 1 is all sectors, and each sector follows."""
    for pollutant, period in maps.rasters:
        density = reported_density(maps, pollutant, period)
        values = density.to_numpy()
        bands = {"all sectors": values.sum(axis=0)}
        bands.update(zip(density["sector"].to_numpy(), values, strict=True))
        title = f"{POLLUTANTS[pollutant]} emission density, {PERIODS[period].lower()}"
        path = folder / f"density_{pollutant}_{period}.tif"
        _write_cog(path, maps.gridded.grid, bands, density.units, {**tags, "title": title})


def write_exposure_tiff(
    exposure: xr.DataArray, pollutant: str, folder: Path, tags: Mapping[str, str]
) -> None:
    """The screening concentration, with its caveat in the file's metadata."""
    _write_cog(
        folder / f"exposure_{pollutant}.tif",
        Grid.of(exposure),
        {_exposure_title(pollutant): exposure.to_numpy()},
        "µg/m³",
        {**tags, "title": _exposure_title(pollutant), "comment": SCREENING_CAVEAT},
    )


def write_netcdf(
    maps: Maps, exposure: xr.DataArray | None, pollutant: str, path: Path, tags: Mapping[str, str]
) -> None:
    """Every raster in one CF file, written a slice at a time since a city's cube is large."""
    grid = maps.gridded.grid
    labels = maps.gridded.cube_labels(maps.rasters)
    storage = {"dtype": "f4", "fillvalue": np.float32("nan"), "compression": "gzip"}
    storage |= {"compression_opts": 1}
    with h5netcdf.File(path, "w") as file:
        file.attrs.update(Conventions="CF-1.8", source=f"airshed {__version__}", **tags)
        file.attrs["title"] = f"Emission density: {tags['study']}"
        file.dimensions = {name: len(names) for name, names in labels.items()}
        file.dimensions.update({"y": grid.rows, "x": grid.columns})
        for name, names in labels.items():
            words = np.array(names, h5py.string_dtype())
            variable = file.create_variable(name, (name,), words.dtype, data=words)
            variable.attrs["long_name"] = name
        for axis, values in (("x", grid.x), ("y", grid.y)):
            file.create_variable(axis, (axis,), data=values).attrs.update(
                standard_name=f"projection_{axis}_coordinate", units="m", axis=axis.upper()
            )
        file.create_variable("crs", (), "i4").attrs.update(grid.crs.to_cf())

        chunks = (1, 1, 1, *grid.shape)
        cube = file.create_variable("density", (*labels, "y", "x"), chunks=chunks, **storage)
        cube.attrs.update(long_name="emission density", units=DENSITY_UNITS, grid_mapping="crs")
        for pair in maps.rasters:
            density = maps.gridded.density(*pair)
            for sector, values in zip(
                density["sector"].to_numpy(), density.to_numpy(), strict=True
            ):
                cube[*map(list.index, labels.values(), (*pair, sector))] = values
        if exposure is not None:
            surface = file.create_variable("exposure", ("y", "x"), data=exposure.data, **storage)
            surface.attrs.update(
                exposure.attrs, long_name=_exposure_title(pollutant), grid_mapping="crs"
            )


def _exposure_title(pollutant: str) -> str:
    return f"{POLLUTANTS[pollutant]} screening concentration, mean of episode hours"


def _write_cog(
    path: Path, grid: Grid, bands: Mapping[str, np.ndarray], units: str, tags: Mapping[str, str]
) -> None:
    profile = {"width": grid.columns, "height": grid.rows, "count": len(bands), "dtype": "float32"}
    placed = {"crs": grid.crs.to_wkt(), "transform": rasterio.Affine(*grid.transform)}
    # Built in memory, so that a full disk is an OSError and not a message in GDAL's log.
    with (
        rasterio.open("", "w+", "MEM", **profile, **placed) as raster,
        rasterio.MemoryFile() as cog,
    ):
        raster.write(np.array(list(bands.values()), "float32"))
        raster.descriptions = list(map(str, bands))
        raster.units = [units] * len(bands)
        raster.update_tags(**tags)
        rasterio.shutil.copy(
            raster,
            cog.name,
            driver="COG",
            compress="deflate",
            level=1,
            overview_resampling="average",  # the default, cubic, gives negative emissions
        )
        path.write_bytes(cog.read())
