"""The cells with the highest emission density."""

import geopandas as gpd
import numpy as np
import xarray as xr
from scipy import ndimage

from airshed.spatial.grid import Grid
from airshed.spatial.sampling import outlines

COLUMNS = ["rank", "area_km2", "kg_day", "mean_kg_day_km2", "peak_kg_day_km2"]

_SPECK_KM2, _SPECK_CELLS = 0.01, 4
_TELLING_SHARE = 0.03  # of the hotspots' emission


def densest_cells(density: np.ndarray, inside: np.ndarray, percent: float) -> np.ndarray:
    """Whether each cell is as dense as the densest `percent` of the study area."""
    threshold = np.percentile(density[inside], 100 - percent, method="higher")
    # The cells of one polygon differ only by rounding, and belong together.
    return (density >= threshold * (1 - 1e-6)) & (density > 0)


def hotspot_outlines(density: xr.DataArray, densest: np.ndarray) -> gpd.GeoDataFrame:
    """One polygon for each patch of the densest cells but specks, the largest emitter first."""
    grid = Grid.of(density)
    patches, count = ndimage.label(densest)
    patch, values = patches[densest] - 1, density.to_numpy()[densest]
    peak = np.zeros(count)
    np.maximum.at(peak, patch, values)
    table = gpd.GeoDataFrame(
        {
            "area_km2": np.bincount(patch, minlength=count) * grid.cell_km2,
            "kg_day": np.bincount(patch, values, count) * grid.cell_km2,
            "peak_kg_day_km2": peak,
        },
        geometry=outlines(densest, grid),
        crs=grid.crs,
    ).sort_values("kg_day", ascending=False)
    wide = table["area_km2"] >= max(_SPECK_KM2, _SPECK_CELLS * grid.cell_km2) * 0.999
    # A stack fills only one cell, and is no speck.
    heavy = table["kg_day"] >= min(_TELLING_SHARE * table["kg_day"].sum(), table["kg_day"].max())
    table = table[wide | heavy].reset_index(drop=True)
    table["rank"] = table.index + 1
    table["mean_kg_day_km2"] = table["kg_day"] / table["area_km2"]
    return table[[*COLUMNS, "geometry"]]
