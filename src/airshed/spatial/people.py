"""Where people live, which is where the standard applies."""

import numpy as np

from airshed.spatial.gridding import GriddedEmissions

FEWEST_HOMES_PER_KM2 = 50.0  # one to two hectares; sparser land is paddocks


def lived_cells(gridded: GriddedEmissions) -> np.ndarray:
    """By (row, column), whether each cell is among homes.

    It is if it has an address or building. Where there are none, it must be mostly in polygons that
    have enough homes, and off empty land.
    """
    allocation, grid = gridded.allocation, gridded.grid
    place = "homes" if "homes" in gridded.polygon_cells else "area"
    pieces = allocation.places[place]
    land_km2 = np.bincount(pieces["polygon"], pieces.area, len(allocation.areas)) / 1e6
    addressed = land_km2 == 0
    settled = ~addressed & _settled(_homes(gridded), np.where(addressed, np.inf, land_km2))
    cover = land_km2 * settled @ gridded.polygon_cells[place] / grid.cell_km2
    lived = (cover > min(cover.max(), 1) * 0.501) | (addressed @ gridded.polygon_cells[place] > 0)
    return lived.reshape(grid.shape) if lived.any() else gridded.inside


def _homes(gridded: GriddedEmissions) -> np.ndarray | None:
    census = gridded.allocation.census
    counts = census.filter(["households"] if "households" in census else ["wood", "coal"])
    return counts.sum(axis=1).to_numpy() if counts.to_numpy().any() else None


def _settled(homes: np.ndarray | None, land_km2: np.ndarray) -> np.ndarray:
    if homes is None:
        return np.ones(len(land_km2), bool)
    density = homes / land_km2
    # Where the polygons are large or the town is sparse, it is judged against itself.
    usual = np.average(density, weights=homes) if density.any() else np.inf
    return density >= min(FEWEST_HOMES_PER_KM2, usual / 4)
