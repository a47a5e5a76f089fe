"""What every map of a town is made from, printed or on the web. It is worked out once."""

from dataclasses import dataclass
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from airshed.glossary import Bounds
from airshed.outputs.figures.surfaces import Surface, all_surfaces, map_credit
from airshed.results import Results, Stages
from airshed.siting.decision import Decision
from airshed.siting.result import Siting
from airshed.spatial.gazetteer import Gazetteer, is_water
from airshed.spatial.grid import Grid
from airshed.town import Basemap

_PADDOCK_SHARE = 0.25  # of the density at which the typical home stands
_OUTLYING_SHARE = 0.015  # of the homes, on each side: a far hamlet should not shrink the town
_DARKEST_SHADE = 0.33  # so that the colours beneath can still be read


@dataclass(frozen=True)
class Relief:
    """Hill shading: how opaque a black wash is in each cell, from 0 to 1."""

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
        return cls(_DARKEST_SHADE * np.tanh(np.nan_to_num(shade) / _DARKEST_SHADE), grid.bounds)


@dataclass(frozen=True)
class Scene:
    """Shapes are in the grid's CRS, and an array is empty where the study has no such layer.

    Attributes:
        built_up: the bounds of the part where the homes are.
        landmarks: the places that a map of the whole town must show, the decision's first.
        water: only what is known to be sea or lake.
    """

    grid: Grid
    gazetteer: Gazetteer
    built_up: Bounds
    landmarks: list[shapely.Point]
    areas: np.ndarray
    roads: np.ndarray
    water: np.ndarray
    stacks: gpd.GeoDataFrame
    relief: Relief | None
    basemap: Basemap | None
    surfaces: list[Surface]
    credit: str | None

    @classmethod
    def of(cls, results: Results) -> Self:
        """The scene of a study that has maps."""
        stages = results.stages
        assert stages.maps is not None
        town, areas = stages.town, stages.maps.gridded.allocation.areas
        stacks = stages.maps.gridded.allocation.inventory.stacks
        return cls(
            grid=stages.maps.gridded.grid,
            gazetteer=stages.siting.gazetteer if stages.siting else Gazetteer.of(areas, town.roads),
            built_up=built_up_bounds(stages.maps.areas),
            landmarks=_landmarks(stages.siting),
            areas=_shapes(areas),
            roads=_shapes(town.roads),
            water=np.r_[_shapes(areas[is_water(areas)]), _shapes(town.water), _sea(stages, areas)],
            stacks=areas.iloc[:0] if stacks is None else stacks.to_crs(areas.crs),
            relief=Relief.of(stages.terrain.elevation) if stages.terrain else None,
            basemap=town.basemap,
            surfaces=all_surfaces(results, stages.maps),
            credit=map_credit(results),
        )


def built_up_bounds(areas: gpd.GeoDataFrame) -> Bounds:
    """The bounds of the areas that are not mostly paddocks."""
    counts = areas.filter(["households", "wood_homes"]).fillna(0).astype(float)
    # With no counts, each census area is still drawn to hold about as many homes as the next.
    homes = counts.max(axis=1).to_numpy() if counts.any(axis=None) else np.ones(len(areas))
    density = homes / areas.area.to_numpy()
    built_up = density >= _PADDOCK_SHARE * _quantile(density, homes, 0.5)
    edges = areas.bounds.to_numpy()[built_up].T
    shares = [_OUTLYING_SHARE] * 2 + [1 - _OUTLYING_SHARE] * 2
    west, south, east, north = map(_quantile, edges, [homes[built_up]] * 4, shares)
    return west, south, east, north


def including(bounds: Bounds, shapes: gpd.GeoSeries | list[shapely.Geometry]) -> Bounds:
    """The bounds, widened to hold the shapes with a little room round each."""
    room_m = 0.04 * max(bounds[2] - bounds[0], bounds[3] - bounds[1])
    around = shapely.buffer(np.array(list(shapes), object), room_m, quad_segs=1)
    west, south, east, north = shapely.total_bounds([shapely.box(*bounds), *around])
    return west, south, east, north


def is_favoured(sites: pd.DataFrame, decision: Decision) -> pd.Series:
    """The chosen site and its equals. No site stands out where the decision is not for one."""
    favoured = [decision.site, *decision.equals] if decision.leaning == "establish" else []
    return sites["name"].isin(favoured)


def _sea(stages: Stages, areas: gpd.GeoDataFrame) -> np.ndarray:
    """What the elevation shows of it, where no layer says. The areas' own shore is the finer."""
    if stages.terrain is None or stages.town.water is not None or not len(stages.terrain.sea):
        return np.array([], object)
    sea = shapely.union_all(stages.terrain.sea)
    shore = areas.geometry.to_numpy()[areas.sindex.query(sea, predicate="intersects")]
    return np.array([sea - shapely.union_all(shore)])


def _landmarks(siting: Siting | None) -> list[shapely.Point]:
    if siting is None:
        return []
    decision = siting.decision
    places = filter(None, [decision.choice, decision.worst, decision.monitor, decision.best_site])
    return [place.point for place in places]


def _quantile(values: np.ndarray, weights: np.ndarray, share: float) -> float:
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))


def _shapes(layer: gpd.GeoDataFrame | None) -> np.ndarray:
    return np.array([], object) if layer is None else layer.geometry.to_numpy()
