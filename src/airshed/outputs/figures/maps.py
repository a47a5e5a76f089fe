"""Maps of the emission density, the score and the terrain."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr
from matplotlib.figure import Figure

from airshed.glossary import Bounds
from airshed.outputs.figures.colours import round_step
from airshed.outputs.figures.drawing import Drawing
from airshed.outputs.figures.marks import mark_decision, mark_places
from airshed.outputs.figures.scene import Scene, including
from airshed.outputs.figures.style import ACCENT, CONTOUR, DRAINAGE, HOLLOW
from airshed.outputs.figures.surfaces import Surface
from airshed.outputs.figures.town_map import MAP_IN, TownMap
from airshed.results import Stages
from airshed.siting.result import Siting
from airshed.spatial.terrain import Terrain

_CLOSE_UP_M = 1_500
_FRAMED_SITES = 5
_WHOLE_TOWN_M = 2_500  # a town no wider than this is always shown whole
_CLEAN_SHARE = 0.4  # of the worst place's score
_SUMMARY_IN = (3.7, 5.6)  # the least and greatest height of the summary's map


def drawings(stages: Stages, scene: Scene) -> Iterator[Drawing]:
    """A map of each surface, a closer one of the score, and one of the terrain."""
    credit, surfaces = scene.credit, scene.surfaces
    if stages.siting:
        score, *surfaces = surfaces
        caption = f"{score.title}. The darker the colour, the smokier the air."
        figure = decision_map(score, scene, stages)
        yield Drawing(score.name, score.title, caption, figure, footnotes=(credit,))
        close_up = close_up_map(score, scene, stages)
        caption = f"{score.title}, close up."
        yield Drawing("first_site", "the score close up", caption, close_up, footnotes=(credit,))
    town_map = TownMap(scene, include=scene.stacks.geometry)
    town_map.surface(surfaces[0])
    mark_places(town_map, stages.siting)
    figure = town_map.finish()
    for surface in surfaces:
        town_map.surface(surface)  # in place of the last, so that the names are laid out only once
        if surface.smooth:
            remark = ". This is for comparison: the sites are numbered as on the main map."
            footnote = credit
        else:
            remark = f", from the sources that the study counts, in {surface.units}."
            footnote = f"Cells of {scene.grid.cell_m:g} m. {credit or ''}"
        caption = surface.title + remark
        yield Drawing(surface.name, surface.title, caption, figure, footnotes=(footnote,))
    if stages.terrain:
        pooling = (
            " On still nights cold air flows down any drainage lines, and can pool in any hollows, "
            "which are flat ground that is lower than its surroundings."
        )
        coarse = " The elevation is too coarse to show drainage lines or hollows."
        yield Drawing(
            "terrain",
            "the lie of the land",
            "The lie of the land." + (coarse if stages.terrain.is_coarse else pooling),
            terrain_map(stages.terrain, scene, stages.siting),
            footnotes=(credit,),
        )


def decision_map(
    score: Surface, scene: Scene, stages: Stages, view: Bounds | None = None
) -> Figure:
    """The score, with the places that the decision turns on."""
    siting = stages.siting
    assert siting is not None
    town_map = TownMap(scene, view=view) if view else _smoky_part(scene, siting)
    town_map.surface(score)
    mark_decision(town_map, siting.decision)
    least = siting.options.robustness.good_enough_share
    zone = f"Good-enough zone: {least:.0%} of the peak or more, where the census has homes"
    town_map.lines(gpd.GeoSeries([siting.decision.zone]), zone, ACCENT, 1.3, at_side=True)
    mark_places(town_map, siting)
    if stages.weather and (wind := stages.weather.wind).prevails:
        town_map.key.wind_arrow((wind.wind_from_deg or 0) + 180 + scene.grid.true_north_deg())
    return town_map.finish(near=scene.landmarks[:2])


def _smoky_part(scene: Scene, siting: Siting) -> TownMap:
    """A map of the town less its clean edges, with the smokier half of the homes at least."""
    score = siting.air.deciding.surface.to_numpy()
    least_ug_m3 = min(np.nanmedian(score[siting.lived]), _CLEAN_SHARE * siting.highest_ug_m3)
    rows, columns = np.nonzero(siting.lived & (score >= least_ug_m3))
    xy = np.column_stack([scene.grid.x[columns], scene.grid.y[rows]])
    corners = np.quantile(xy, [0.02, 0.98], axis=0)  # a stray patch should not widen the frame
    smoky = shapely.box(*corners.ravel()).buffer(2 * scene.grid.cell_m)
    town, leading = shapely.box(*scene.built_up), siting.sites.geometry[:_FRAMED_SITES]
    part = smoky.intersection(town)
    if part.area and np.ptp(np.reshape(scene.built_up, (2, 2)), axis=0).max() > _WHOLE_TOWN_M:
        scene = replace(scene, built_up=part.bounds)
    include = [*leading[leading.within(town)], siting.decision.zone.envelope]
    west, south, east, north = including(scene.built_up, [*scene.landmarks, *include])
    height_in = np.clip(MAP_IN * (north - south) / (east - west), *_SUMMARY_IN)
    return TownMap(scene, include, height_in=float(height_in))


def close_up_map(score: Surface, scene: Scene, stages: Stages) -> Figure | None:
    """The streets round the choice, unless the whole study is hardly more."""
    grid, ends = scene.grid, shapely.get_coordinates(scene.landmarks[:2])
    apart_m = np.ptp(ends, axis=0)
    ends = ends if apart_m.max() < _CLOSE_UP_M else ends[:1]  # the peak too, if it is near
    size_m = np.maximum(_CLOSE_UP_M * np.array([1, 0.8]), np.ptp(ends, axis=0) + 400)
    if max(grid.shape) * grid.cell_m < 2 * size_m.max():
        return None
    low, high = ends.mean(axis=0) + np.outer([-0.5, 0.5], np.maximum(size_m, 4 * grid.cell_m))
    view = (low[0], low[1], high[0], high[1])
    return decision_map(score, scene, stages, view)


def terrain_map(terrain: Terrain, scene: Scene, siting: Siting | None) -> Figure:
    """Contours, drainage lines and hollows over the shaded relief."""
    town_map = TownMap(scene)
    town_map.shade(terrain.hollows.geometry, "Hollow", HOLLOW)
    town_map.lines(terrain.drainage_lines.geometry, "Drainage line", DRAINAGE, 1.1, at_side=True)
    _contours(town_map, terrain.elevation)
    mark_places(town_map, siting)
    return town_map.finish()


def _contours(town_map: TownMap, elevation: xr.DataArray) -> None:
    """About five heights, which show a plain's slope where shading cannot."""
    west, south, east, north = town_map.view
    seen = elevation.sel(x=slice(west, east), y=slice(north, south))
    low_m, high_m = float(seen.min()), float(seen.max())
    if min(seen.shape) < 2 or not high_m - low_m >= 1:
        return
    step_m = round_step((high_m - low_m) / 7)
    levels = step_m * np.arange(low_m // step_m + 1, high_m / step_m)
    look: dict[str, Any] = {"colors": CONTOUR, "linewidths": 0.4, "linestyles": "solid"}
    lines = town_map.axes.contour(seen["x"], seen["y"], seen, levels, zorder=3.5, **look)
    town_map.axes.clabel(lines, fmt="%g", fontsize=5)
    town_map.key.row(
        f"Height, every {step_m:g} m", {"marker": "_", "ms": 10, "mec": CONTOUR, "mew": 0.5}
    )
