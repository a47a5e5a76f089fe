"""The one table of places. Whatever is worked out for a site is worked out for them all.

Each row has a `kind`. A "site", a "monitor" and the "peak" can be chosen. A "rival" is another high
point of the town, and a "sensor" is there so that its reading can be weighed.
"""

from typing import TypeVar

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed.siting import checks
from airshed.siting.air import Air
from airshed.siting.candidates import best_spots, monitors_on_grid
from airshed.siting.estimates import FLAT
from airshed.spatial.coordinates import with_coordinates

Scores = TypeVar("Scores", pd.Series, pd.DataFrame)

PEAK = "Modelled peak"
_WITHIN_A_CELL = 1.05
_BESIDE_GROUNDS_M = 20.0  # a monitor's position is seldom known better


def list_places(
    air: Air, candidates: gpd.GeoDataFrame, monitors: gpd.GeoDataFrame | None
) -> gpd.GeoDataFrame:
    """Every point to score, the sites first, with where it is and whether a monitor may be there.

    `contends` marks the sites that compete for first place, and `host` is the site in whose grounds
    a monitor stands.
    """
    gridded, options, yardstick = air.model.gridded, air.options, air.yardstick
    areas, surface = gridded.allocation.areas, air.deciding.surface
    parts = {
        "site": best_spots(
            candidates, areas, surface, options.constraints, options.selection.room_m
        ),
        "monitor": None if monitors is None else monitors_on_grid(monitors, gridded.grid, areas),
        "peak": _points(yardstick.peak, PEAK, areas),
        "rival": _points(yardstick.rivals, "", areas),
        "sensor": _points(air.corrected.correction.xy, "", areas) if air.corrected else None,
    }
    places = pd.concat(
        [part.assign(kind=kind) for kind, part in parts.items() if part is not None and len(part)],
        ignore_index=True,
    )
    kind, xy = places["kind"], shapely.get_coordinates(places.geometry)
    places = with_coordinates(places.join(options.constraints.check(xy)))
    if "spot" in places:
        places["spot"] = places["spot"].fillna("")
    places["place"] = air.gazetteer.places(places.geometry)
    places.loc[kind == "peak", "place"] = air.gazetteer.block(shapely.Point(yardstick.peak[0]))
    checks.monitors_allowed(places[kind == "monitor"])
    hosts = _hosts(places.geometry[kind == "monitor"], candidates)
    return places.assign(
        contends=checks.eligible_sites(kind == "site", places["meets_constraints"]),
        is_unnamed=places["place"] == list(map(air.gazetteer.from_centre, places.geometry)),
        host=hosts.reindex(places.index, fill_value=""),
    )


def shares_of(scores: Scores, peak: float | pd.Series) -> Scores:
    """Scores over the peak's. A shade above the middle of its cell is still the peak."""
    shares = scores / peak
    return shares.mask((shares > 1) & (shares <= _WITHIN_A_CELL), 1)


def sensors_factors(places: pd.DataFrame, air: Air) -> pd.Series:
    """What sensors multiply each score by. It is taken to hold on any night, and in any year."""
    return (places[air.deciding.column] / places[FLAT]).fillna(1)


def is_yardstick(places: pd.DataFrame) -> np.ndarray:
    """Whether each place is the peak or one of its rivals."""
    return places["kind"].isin(["peak", "rival"]).to_numpy()


def _points(xy: np.ndarray, name: str, like: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame({"name": [name] * len(xy)}, geometry=shapely.points(xy), crs=like.crs)


def _hosts(monitors: gpd.GeoSeries, candidates: gpd.GeoDataFrame) -> pd.Series:
    grounds = candidates[candidates.area > 0]
    monitor, site = grounds.sindex.nearest(
        monitors, return_all=False, max_distance=_BESIDE_GROUNDS_M
    )
    return pd.Series(grounds["name"].to_numpy()[site], monitors.index[monitor], dtype=object)
