"""The two NetCDF files.

Scripts select from density.nc by label. CF wants such coordinates to be numbers, and a GIS shows
no name for their bands, so density_cf.nc has a named variable for each raster instead, and
density.vrt is a view of the cube in which the bands have names.

A NetCDF-4 file is HDF5 with its coordinates attached as scales. h5py writes that several times
faster than h5netcdf does, which tells in a batch of small towns.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import h5py
import numpy as np

from airshed import __version__
from airshed.glossary import SCREENING_CAVEAT
from airshed.outputs.templates import write_page
from airshed.spatial.grid import Grid
from airshed.spatial.gridding import DENSITY_UNITS

_STORAGE = {"dtype": "f4", "fillvalue": np.float32("nan"), "compression": 1}  # gzip at its fastest


@dataclass(frozen=True)
class NetcdfFiles:
    """Both files, open to take one raster after another. `labels` are the sides of the cube."""

    by_label: h5py.File
    by_name: h5py.File
    labels: Mapping[str, list[str]]

    def add_sectors(self, pollutant: str, period: str, sectors: Mapping[str, np.ndarray]) -> None:
        """Put each sector's kg/km²/day in the cube."""
        cube = self.by_label["density"]
        for sector, values in sectors.items():
            cube[*map(list.index, self.labels.values(), (pollutant, period, sector))] = values

    def add_total(self, pollutant: str, period: str, title: str, values: np.ndarray) -> None:
        """Give the kg/km²/day of all sectors its own variable."""
        name = f"{pollutant}_{period}"
        _add_variable(self.by_name, name, long_name=title, units=DENSITY_UNITS)[:] = values

    def add_exposure(self, name: str, title: str, values: np.ndarray) -> None:
        """Put a surface in both files."""
        about = {"long_name": title, "units": "ug m-3", "comment": SCREENING_CAVEAT}
        for file in (self.by_label, self.by_name):
            _add_variable(file, name, (), **about)[:] = values


@contextmanager
def netcdf_files(
    folder: Path, grid: Grid, labels: Mapping[str, list[str]], tags: Mapping[str, str]
) -> Iterator[NetcdfFiles]:
    """Make both files, with their coordinates and no rasters yet."""
    write_page("gis/cube.xml", folder / "density.vrt", grid=grid, bands=product(*labels.values()))
    with (
        h5py.File(folder / "density.nc", "w", track_order=True) as by_label,
        h5py.File(folder / "density_cf.nc", "w", track_order=True) as by_name,
    ):
        for name, names in labels.items():
            _add_coordinate(by_label, name, np.array(names, h5py.string_dtype()), long_name=name)
        crs = grid.crs.to_cf()
        for file in (by_label, by_name):
            _describe(file, grid, tags)
            file.create_dataset("crs", (), "i4", track_order=True).attrs.update(crs)
        about = {"long_name": "emission density", "units": DENSITY_UNITS}
        _add_variable(by_label, "density", list(labels), **about)
        yield NetcdfFiles(by_label, by_name, labels)


def _describe(file: h5py.File, grid: Grid, tags: Mapping[str, str]) -> None:
    source = f"airshed {__version__}"
    file.attrs.update(Conventions="CF-1.8", source=source, history=f"Made by {source}", **tags)
    file.attrs["title"] = f"Emission density: {tags['study']}"
    for axis, values in (("y", grid.y), ("x", grid.x)):
        about = {"standard_name": f"projection_{axis}_coordinate", "units": "m"}
        _add_coordinate(file, axis, values.astype(float), **about, axis=axis.upper())


def _add_coordinate(file: h5py.File, name: str, values: np.ndarray, **attributes: str) -> None:
    coordinate = file.create_dataset(name, data=values, track_order=True)
    coordinate.make_scale(name)
    coordinate.attrs.update(attributes)


def _add_variable(
    file: h5py.File, name: str, leading: Sequence[str] = (), **attributes: str
) -> h5py.Dataset:
    """Blank rasters by (*leading, y, x), each stored whole."""
    coordinates = [file[dimension] for dimension in (*leading, "y", "x")]
    shape = tuple(map(len, coordinates))
    chunks = (1,) * len(leading) + shape[-2:]
    variable = file.create_dataset(name, shape, chunks=chunks, track_order=True, **_STORAGE)
    for dimension, coordinate in zip(variable.dims, coordinates, strict=True):
        dimension.attach_scale(coordinate)
    variable.attrs.update(_FillValue=[_STORAGE["fillvalue"]], **attributes, grid_mapping="crs")
    return variable
