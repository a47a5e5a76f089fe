"""The exposure surface: every cell's plumes, averaged over the episode hours."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import fft

from airshed.dispersion.footprints import Footprints
from airshed.dispersion.kernels import Plumes
from airshed.dispersion.settings import Dispersion
from airshed.dispersion.sources import Sources
from airshed.dispersion.timing import with_heating_demand
from airshed.glossary import SCREENING_CAVEAT


def exposure_surface(
    density: xr.DataArray,
    hours: pd.DataFrame,
    hourly_shares: pd.DataFrame,
    dispersion: Dispersion | None = None,
) -> xr.DataArray:
    """The screening concentration in µg/m³ at each cell's centre, as a mean over episode hours.

    Args:
        density: kg/km²/day, as `GriddedEmissions.sources` or `.density` gives it.
        hours: as `find_episodes` or `stated_hours` gives them. Give them all: in the night model an
            episode hour feels the smoke of the hours before it.
        hourly_shares: as `Inventory.hourly_shares`.
    """
    sources, dispersion = Sources.of_rasters(density), dispersion or Dispersion()
    hours = with_heating_demand(hours, dispersion).dropna(subset="wind_speed_ms")
    plumes = Plumes.of(hours, sources.grid, hourly_shares, dispersion)
    return mean_surface(sources, np.ones(len(density)), plumes, hours["episode"].to_numpy())


def mean_surface(
    sources: Sources, amounts: np.ndarray, plumes: Plumes, chosen: np.ndarray
) -> xr.DataArray:
    """µg/m³ by (y, x), as a mean over the chosen hours, with each source times its amount.

    The response depends only on the offset from source to receptor, so the hours sum into one
    kernel for each source, and the surface is that kernel convolved with the source's raster.
    """
    grid = sources.grid
    rows, columns = grid.shape
    footprints = Footprints(grid.cell_m, rows - 1, columns - 1)
    surface = np.zeros(grid.shape)
    for stacks in sources.stacks:
        kernels = plumes.kernels(stacks.releases, chosen)
        densities = stacks.density * amounts[stacks.sources]
        for kernel, cell, density in zip(kernels, stacks.cells, densities, strict=True):
            surface += footprints.on_grid(density * kernel, cell, grid.shape)

    shape_kernels = plumes.shape_kernels(sources, amounts, chosen)
    padded = [fft.next_fast_len(2 * length - 1, real=True) for length in grid.shape]
    for shape, kernel in zip(sources.shapes, shape_kernels, strict=True):
        spectrum = fft.rfft2(footprints.whole(kernel).astype(shape.dtype, copy=False), padded)
        spectrum *= fft.rfft2(shape, padded)
        # One axis at a time, so that the half which is thrown away is never worked out.
        spectrum = fft.ifft(spectrum, axis=0, overwrite_x=True)[rows - 1 :][:rows]
        surface += fft.irfft(spectrum, padded[1])[:, columns - 1 :][:, :columns]
    surface = surface.clip(min=0)  # rounding leaves tiny negatives
    return grid.label(surface, "exposure", "ug m-3").assign_attrs(comment=SCREENING_CAVEAT)
