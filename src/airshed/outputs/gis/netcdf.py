"""NetCDF files of rasters.

A NetCDF-4 file is HDF5 with its coordinates attached as scales. h5py writes that several times
faster than h5netcdf does, which tells in a batch of small towns.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np

from airshed import __version__
from airshed.spatial.grid import Grid

_STORAGE = {"dtype": "f4", "fillvalue": np.float32("nan"), "compression": 1}  # gzip at its fastest


@contextmanager
def netcdf_file(
    path: Path, grid: Grid, labels: Mapping[str, list[str]], tags: Mapping[str, str]
) -> Iterator[h5py.File]:
    """A new file with the grid's coordinates, any others that have `labels`, and no rasters yet."""
    with h5py.File(path, "w", track_order=True) as file:
        source = f"airshed {__version__}"
        file.attrs.update(Conventions="CF-1.8", source=source, history=f"Made by {source}", **tags)
        file.attrs["title"] = f"Emission density: {tags.get('study', '')}"
        for name, names in labels.items():
            _add_coordinate(file, name, np.array(names, h5py.string_dtype()), long_name=name)
        for axis, values in (("y", grid.y), ("x", grid.x)):
            about = {"standard_name": f"projection_{axis}_coordinate", "units": "m"}
            _add_coordinate(file, axis, values.astype(float), **about, axis=axis.upper())
        file.create_dataset("crs", (), "i4", track_order=True).attrs.update(grid.crs.to_cf())
        yield file


def add_variable(
    file: h5py.File,
    name: str,
    attributes: Mapping[str, str],
    leading: Sequence[str] = (),
    is_smooth: bool = False,
) -> h5py.Dataset:
    """Blank rasters by (*leading, y, x), each stored whole."""
    coordinates = [file[dimension] for dimension in (*leading, "y", "x")]
    shape = tuple(map(len, coordinates))
    chunks = (1,) * len(leading) + shape[-2:]
    # Shuffling its bytes halves the time that a smooth field takes to compress, but slows others.
    variable = file.create_dataset(
        name, shape, chunks=chunks, shuffle=is_smooth, track_order=True, **_STORAGE
    )
    for dimension, coordinate in zip(variable.dims, coordinates, strict=True):
        dimension.attach_scale(coordinate)
    variable.attrs.update(_FillValue=[_STORAGE["fillvalue"]], **attributes, grid_mapping="crs")
    return variable


def _add_coordinate(file: h5py.File, name: str, values: np.ndarray, **attributes: str) -> None:
    coordinate = file.create_dataset(name, data=values, track_order=True)
    coordinate.make_scale(name)
    coordinate.attrs.update(attributes)
