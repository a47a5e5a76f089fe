"""Other tools' ways to share each polygon's `kg` among cells. Each returns kg for every cell.

Each imports its own library, so that the other benchmarks can run with only what users have.
"""

import geopandas as gpd
import numpy as np
import shapely

from airshed.spatial.grid import Grid


def cells_of(grid: Grid) -> gpd.GeoDataFrame:
    """The grid as squares. Making them is not counted in a peer's time."""
    x, y = (centres.ravel() for centres in np.meshgrid(grid.x, grid.y))
    half_m = grid.cell_m / 2
    squares = shapely.box(x - half_m, y - half_m, x + half_m, y + half_m)
    return gpd.GeoDataFrame({"cell": np.arange(grid.size)}, geometry=squares, crs=grid.crs)


def overlay(areas: gpd.GeoDataFrame, cells: gpd.GeoDataFrame) -> np.ndarray:
    pieces = gpd.overlay(areas.assign(kg_m2=areas["kg"] / areas.area), cells)
    return np.bincount(pieces["cell"], pieces["kg_m2"] * pieces.area, len(cells))


def emiproc(areas: gpd.GeoDataFrame, cells: gpd.GeoDataFrame) -> np.ndarray:
    from emiproc.regrid import calculate_weights_mapping

    found = calculate_weights_mapping(areas.geometry, cells.geometry)
    kg = areas["kg"].to_numpy()[found["inv_indexes"]] * found["weights"]
    return np.bincount(found["output_indexes"], kg, len(cells))


def tobler(areas: gpd.GeoDataFrame, cells: gpd.GeoDataFrame) -> np.ndarray:
    from tobler.area_weighted import area_interpolate

    return area_interpolate(areas, cells, extensive_variables=["kg"])["kg"].to_numpy()


PEERS = {"geopandas.overlay": overlay, "emiproc": emiproc, "tobler": tobler}
