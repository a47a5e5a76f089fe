"""The exposure surface: every cell's plumes, averaged over the episode hours."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
import xarray as xr
from scipy import fft, ndimage

from airshed.dispersion.kernels import Plumes
from airshed.dispersion.polar import NEAR_CELLS, cells_to_web, web_position
from airshed.dispersion.settings import Dispersion
from airshed.glossary import SCREENING_CAVEAT
from airshed.spatial.grid import Grid


def exposure_surface(
    density: xr.DataArray,
    hours: pd.DataFrame,
    hourly_shares: pd.DataFrame,
    dispersion: Dispersion | None = None,
) -> xr.DataArray:
    """The screening concentration in µg/m³ at each cell's centre, as a mean over episode hours.

    The response depends only on the offset from source to receptor, so the hours sum into one
    kernel for each source, and the surface is that kernel convolved with the source's raster.

    Args:
        density: kg/km²/day, as `GriddedEmissions.sources` or `.density` gives it.
        hours: as `find_episodes` or `stated_hours` gives them.
        hourly_shares: as `Inventory.hourly_shares`.
    """
    grid = Grid.of(density)
    plumes = Plumes.of(hours[hours["episode"]], grid, hourly_shares, dispersion or Dispersion())
    shapes, webs = plumes.shape_kernels(density)
    kernels = kernels_on_cells(webs, grid.cell_m, grid.rows - 1, grid.columns - 1)

    padded = [fft.next_fast_len(2 * length - 1, real=True) for length in grid.shape]
    spectrum = sum(
        fft.rfft2(raster, padded) * fft.rfft2(kernel[::-1, ::-1], padded)
        for raster, kernel in zip(shapes.to_numpy(), kernels, strict=True)
    )
    surface = fft.irfft2(spectrum, padded)[grid.rows - 1 :, grid.columns - 1 :]
    surface = surface[: grid.rows, : grid.columns].clip(min=0)  # rounding leaves tiny negatives
    return grid.label(surface, "exposure", "ug m-3").assign_attrs(comment=SCREENING_CAVEAT)


def kernels_on_cells(
    webs: Iterable[np.ndarray], cell_m: float, rows_out: int, columns_out: int
) -> Iterator[np.ndarray]:
    """For each kernel, the µg/m³ at a window's centre from 1 kg/km²/day in each of its cells."""
    rows, columns = max(rows_out, NEAR_CELLS), max(columns_out, NEAR_CELLS)
    north_m = -cell_m * np.arange(-rows, rows + 1)[:, None]
    east_m = cell_m * np.arange(-columns, columns + 1)
    position = np.array(web_position(east_m, north_m))
    area_over_range_m = cell_m**2 / np.hypot(east_m, north_m).clip(min=cell_m)
    near = cells_to_web(cell_m, NEAR_CELLS)

    def around(rows_kept: int, columns_kept: int) -> tuple[slice, slice]:
        return (
            slice(rows - rows_kept, rows + rows_kept + 1),
            slice(columns - columns_kept, columns + columns_kept + 1),
        )

    for web in webs:
        closed = np.column_stack([web, web[:, 0]])
        kernel = ndimage.map_coordinates(closed, position, order=1, mode="nearest")
        kernel *= area_over_range_m
        integrated = web.ravel()[: near.shape[0]] @ near
        kernel[around(NEAR_CELLS, NEAR_CELLS)] = integrated.reshape(2 * NEAR_CELLS + 1, -1)
        yield kernel[around(rows_out, columns_out)]


def sample(raster: xr.DataArray, xy: np.ndarray) -> np.ndarray:
    """A raster's values at points, interpolated between the four nearest cell centres."""
    position = Grid.of(raster).position(xy) - 0.5
    return ndimage.map_coordinates(raster.to_numpy(), position.T, order=1, mode="nearest")
