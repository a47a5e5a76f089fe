"""The two NetCDF files.

Scripts select from density.nc by label. CF wants such coordinates to be numbers, and a GIS shows
no name for their bands, so density_cf.nc has a named variable for each raster instead.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import h5netcdf
import h5py
import numpy as np

from airshed import __version__
from airshed.glossary import SCREENING_CAVEAT
from airshed.spatial.grid import Grid
from airshed.spatial.gridding import DENSITY_UNITS

_STORAGE = {"dtype": "f4", "fillvalue": np.float32("nan"), "compression": 1}  # gzip at its fastest


@dataclass(frozen=True)
class NetcdfFiles:
    """Both files, open to take one raster after another. `labels` are the sides of the cube."""

    by_label: h5netcdf.File
    by_name: h5netcdf.File
    labels: Mapping[str, list[str]]

    def add_sectors(self, pollutant: str, period: str, sectors: Mapping[str, np.ndarray]) -> None:
        """Put each sector's kg/km²/day in the cube."""
        cube = self.by_label["density"]
        for sector, values in sectors.items():
            cube[*map(list.index, self.labels.values(), (pollutant, period, sector))] = values

    def add_total(self, pollutant: str, period: str, title: str, values: np.ndarray) -> None:
        """Give the kg/km²/day of all sectors its own variable."""
        _add(self.by_name, f"{pollutant}_{period}", values, long_name=title, units=DENSITY_UNITS)

    def add_exposure(self, name: str, title: str, values: np.ndarray) -> None:
        """Put a surface in both files."""
        for file in (self.by_label, self.by_name):
            _add(file, name, values, long_name=title, units="ug m-3", comment=SCREENING_CAVEAT)


@contextmanager
def netcdf_files(
    folder: Path, grid: Grid, labels: Mapping[str, list[str]], tags: Mapping[str, str]
) -> Iterator[NetcdfFiles]:
    """Make both files, with their coordinates and no rasters yet."""
    with (
        h5netcdf.File(folder / "density.nc", "w") as by_label,
        h5netcdf.File(folder / "density_cf.nc", "w") as by_name,
    ):
        for name, names in labels.items():
            by_label.dimensions[name] = len(names)
            words = np.array(names, h5py.string_dtype())
            variable = by_label.create_variable(name, (name,), words.dtype, data=words)
            variable.attrs["long_name"] = name
        crs = grid.crs.to_cf()
        for file in (by_label, by_name):
            _describe(file, grid, tags)
            file.create_variable("crs", (), "i4").attrs.update(crs)
        chunks = (1, 1, 1, *grid.shape)
        cube = by_label.create_variable("density", (*labels, "y", "x"), chunks=chunks, **_STORAGE)
        cube.attrs.update(long_name="emission density", units=DENSITY_UNITS, grid_mapping="crs")
        yield NetcdfFiles(by_label, by_name, labels)


def _describe(file: h5netcdf.File, grid: Grid, tags: Mapping[str, str]) -> None:
    source = f"airshed {__version__}"
    file.attrs.update(Conventions="CF-1.8", source=source, history=f"Made by {source}", **tags)
    file.attrs["title"] = f"Emission density: {tags['study']}"
    for axis, values in (("y", grid.y), ("x", grid.x)):
        file.dimensions[axis] = len(values)
        file.create_variable(axis, (axis,), data=values.astype(float)).attrs.update(
            standard_name=f"projection_{axis}_coordinate", units="m", axis=axis.upper()
        )


def _add(file: h5netcdf.File, name: str, values: np.ndarray, **attributes: str) -> None:
    variable = file.create_variable(name, ("y", "x"), data=values, chunks=values.shape, **_STORAGE)
    variable.attrs.update(attributes, grid_mapping="crs")
