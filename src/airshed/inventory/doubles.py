"""Stacks and roads that are listed twice, and so would be counted twice."""

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import listed

_SAME_PLACE_M = 50  # two lists seldom agree more closely on where a stack is
_SAME_RATE = 0.01
_SAME_LINE_M = 0.5
_LITTLE_REPEATED = 0.05


def stacks_listed_twice(stacks: gpd.GeoDataFrame, heights_m: pd.Series, wide: pd.DataFrame) -> None:
    """Warn of two names with one place and rate, unless their stated heights differ."""
    if stacks.crs.is_geographic:
        stacks = stacks.to_crs(stacks.estimate_utm_crs())
    industry = wide[wide["sector"] == "industry"]
    rates = industry.pivot_table("winter", ["area", "source"], "pollutant", "sum")
    kg = rates.reindex(pd.MultiIndex.from_frame(stacks[["area", "source"]])).to_numpy()
    one, other = stacks.sindex.query(stacks.geometry, "dwithin", distance=_SAME_PLACE_M, sort=True)
    in_both = kg[one] * kg[other] > 0
    agree = np.isclose(kg[one], kg[other], rtol=_SAME_RATE, atol=0)
    height_m, names = heights_m.to_numpy(), stacks["source"].to_numpy()
    alike = (one < other) & in_both.any(axis=1) & (agree | ~in_both).all(axis=1)
    alike &= ~(abs(height_m[one] - height_m[other]) > 1)
    if alike.any():
        pairs = map("'{}' with '{}'".format, names[one[alike]], names[other[alike]])
        notes.warn(
            "inventory",
            f"Some industrial sources have the same place and emissions: {listed(pairs)}. Both "
            "were counted. If they are one stack under two names, delete one.",
            code="stack_listed_twice",
        )


def times_drawn(lines: gpd.GeoDataFrame) -> np.ndarray:
    """How many of the lines run along each, whichever way they were split."""
    within_m = np.minimum(lines.length.to_numpy() / 4, _SAME_LINE_M)

    def passing(share: float) -> np.ndarray:
        points = lines.geometry.interpolate(share, normalized=True)
        met = lines.sindex.query(points, "dwithin", distance=within_m)[0]
        return np.bincount(met, minlength=len(lines))

    return np.minimum(passing(1 / 3), passing(2 / 3)).clip(min=1)  # a crossing meets only one


def roads_counted_twice(roads: gpd.GeoDataFrame, vkt: pd.Series) -> None:
    """Warn if much of the distance travelled is on lines that repeat others."""
    repeated = (vkt * (1 - 1 / times_drawn(roads))).sum()
    if repeated > _LITTLE_REPEATED * vkt.sum():
        notes.warn(
            "inventory",
            f"Roads are drawn more than once, and the repeats make {repeated / vkt.sum():.0%} of "
            "the traffic. Unless each line has the count for one direction, delete them.",
            code="roads_drawn_twice",
        )
