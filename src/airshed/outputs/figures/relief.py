"""Hill shading."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from airshed.glossary import Bounds
from airshed.spatial.grid import Grid

_DARKEST = 0.33  # so that the colours beneath can still be read


@dataclass(frozen=True)
class Relief:
    """How opaque a black wash is in each cell, from 0 to 1."""

    shade: np.ndarray
    bounds: Bounds

    @classmethod
    def of(cls, elevation: xr.DataArray) -> Self:
        """Lit from the north-west, as readers expect, and darker where it is steeper.

        Level ground stays clear. Matplotlib's own shading would stretch a plain into hills.
        """
        grid = Grid.of(elevation)
        rise_south, rise_east = np.gradient(elevation.to_numpy(), grid.cell_m)
        away_from_light = -(rise_south + rise_east) / np.sqrt(2)
        shade = 0.33 * away_from_light + 0.45 * np.hypot(rise_south, rise_east)
        return cls(_DARKEST * np.tanh(np.nan_to_num(shade) / _DARKEST), grid.bounds)
