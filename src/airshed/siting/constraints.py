"""Where a monitor may not stand."""

import math
from dataclasses import dataclass
from itertools import product

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

_SPOTS_APART_M = 50.0
_MOST_SPOTS_ACROSS = 10


@dataclass(frozen=True)
class Constraints:
    """Layers in the CRS of the areas, and the distance to keep from each. None is no constraint.

    The distance to roads and stacks is reported wherever they are given, even with no limit.
    """

    roads: gpd.GeoDataFrame | None = None
    from_roads_m: float | None = None
    stacks: gpd.GeoDataFrame | None = None
    from_stacks_m: float | None = None
    excluded_land: gpd.GeoDataFrame | None = None

    def allows(self, xy: np.ndarray) -> np.ndarray:
        """Whether each point meets every constraint."""
        allowed = np.ones(len(xy), bool)
        for layer, limit_m in self._limits():
            points = shapely.points(xy)
            near, _ = layer.sindex.query(points, predicate="dwithin", distance=limit_m)
            allowed[near] = False
        return allowed

    def spots_in(self, middles: np.ndarray, cell_m: float) -> np.ndarray:
        """For each cell, the allowed spot that is nearest its middle, or NaN if it has none.

        A wide cell whose middle is by a road may well have room elsewhere.
        """
        across = min(math.ceil(cell_m / _SPOTS_APART_M), _MOST_SPOTS_ACROSS)
        steps_m = ((np.arange(across) + 0.5) / across - 0.5) * cell_m
        offsets_m = sorted(
            {(0.0, 0.0), *product(steps_m, steps_m)}, key=lambda xy: (math.hypot(*xy), xy)
        )
        spots, left = np.full(middles.shape, np.nan), np.arange(len(middles))
        for offset_m in offsets_m:
            allowed = self.allows(middles[left] + offset_m)
            spots[left[allowed]], left = middles[left[allowed]] + offset_m, left[~allowed]
        return spots

    def check(self, xy: np.ndarray) -> pd.DataFrame:
        """For each point: `meets_constraints`, the `reason` if not, and the distances."""
        points = shapely.points(xy)
        table = pd.DataFrame({"meets_constraints": self.allows(xy)})
        reasons: list[list[str]] = [[] for _ in points]
        for noun, layer, limit_m in [
            ("road", self.roads, self.from_roads_m),
            ("stack", self.stacks, self.from_stacks_m),
        ]:
            if layer is not None and len(layer):
                distance_m = _distance_m(points, layer)
                table[f"{noun}_distance_m"] = distance_m
                for site in np.flatnonzero(distance_m <= (limit_m or -1)):
                    reasons[site].append(
                        f"{distance_m[site]:.0f} m from a {noun} (needs more than {limit_m:g} m)"
                    )
        if self.excluded_land is not None and len(self.excluded_land):
            for site in np.flatnonzero(_distance_m(points, self.excluded_land) == 0):
                reasons[site].append("on excluded land")
        return table.assign(reason=["; ".join(parts) for parts in reasons])

    def _limits(self) -> list[tuple[gpd.GeoDataFrame, float]]:
        pairs = [
            (self.roads, self.from_roads_m),
            (self.stacks, self.from_stacks_m),
            (self.excluded_land, 0.0),
        ]
        return [(layer, limit) for layer, limit in pairs if layer is not None and limit is not None]


def _distance_m(points: np.ndarray, layer: gpd.GeoDataFrame) -> np.ndarray:
    return layer.sindex.nearest(points, return_all=False, return_distance=True)[1]
