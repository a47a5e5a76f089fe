"""The cells with the highest emission density."""

import geopandas as gpd
import numpy as np
from scipy import ndimage

from airshed.spatial.grid import Grid
from airshed.spatial.sampling import outlines

_SPECK_KM2, _SPECK_CELLS = 0.01, 4
_TELLING_SHARE = 0.03  # of the hotspots' emission


def densest_cells(density: np.ndarray, inside: np.ndarray, percent: float) -> np.ndarray:
    """Whether each cell is as dense as the densest `percent` of the study area."""
    threshold = np.percentile(density[inside], 100 - percent, method="higher")
    # The cells of one polygon differ only by rounding, and belong together.
    return (density >= threshold * (1 - 1e-6)) & (density > 0)


def hotspot_outlines(density: np.ndarray, densest: np.ndarray, grid: Grid) -> gpd.GeoDataFrame:
    """One polygon for each patch of the densest cells but specks, the largest emitter first."""
    patches, count = ndimage.label(densest)
    patch, values = patches[densest] - 1, density[densest]
    area_km2 = np.bincount(patch, minlength=count) * grid.cell_km2
    kg_day = np.bincount(patch, values, count) * grid.cell_km2
    peak = np.zeros(count)
    np.maximum.at(peak, patch, values)
    wide = area_km2 >= max(_SPECK_KM2, _SPECK_CELLS * grid.cell_km2) * 0.999
    # A stack fills only one cell, and is no speck.
    heavy = kg_day >= min(_TELLING_SHARE * kg_day.sum(), kg_day.max(initial=0))
    kept = [at for at in np.argsort(-kg_day, kind="stable") if wide[at] or heavy[at]]
    columns = {
        "rank": np.arange(len(kept)) + 1,
        "area_km2": area_km2[kept],
        "kg_day": kg_day[kept],
        "mean_kg_day_km2": kg_day[kept] / area_km2[kept],
        "peak_kg_day_km2": peak[kept],
    }
    return gpd.GeoDataFrame(columns, geometry=outlines(densest, grid)[kept], crs=grid.crs)
