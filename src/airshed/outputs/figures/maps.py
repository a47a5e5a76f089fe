"""Maps of the emission density, the score and the terrain."""

from collections.abc import Iterator
from dataclasses import replace

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr
from matplotlib.figure import Figure

from airshed.glossary import Bounds
from airshed.outputs.figures.colours import EXPOSURE_RAMP, classes_for, round_step
from airshed.outputs.figures.drawing import Drawing
from airshed.outputs.figures.marks import mark_decision, mark_fixtures, mark_sites
from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.style import ACCENT, CONTOUR, DRAINAGE, HOLLOW
from airshed.outputs.figures.surfaces import Surface, corrected_surface, map_credit
from airshed.outputs.figures.town_map import TownMap
from airshed.results import Results, Stages
from airshed.siting.estimates import FLAT, TERRAIN
from airshed.siting.places import is_yardstick
from airshed.siting.result import Siting
from airshed.spatial.terrain import Terrain

_CLOSE_UP_M = 1_500
_FRAMED_SITES = 5
_WHOLE_TOWN_M = 2_500  # a town no wider than this is always shown whole
_CLEAN_SHARE = 0.4  # of the worst place's score
_PAGE_ONE_IN = 3.25  # the score's map shares a page with the decision


def drawings(results: Results, scene: Scene) -> Iterator[Drawing]:
    """A map of each surface, a closer one of the score, and one of the terrain."""
    stages, credit = results.stages, map_credit(results)
    cells = f"Cells of {scene.grid.cell_m:g} m. The GIS files cover the whole study area."

    def drawing(surface: Surface, caption: str, figure: Figure, footnote: str | None) -> Drawing:
        caption = f"{surface.title}{caption}"
        return Drawing(surface.name, surface.title, caption, figure, footnotes=(footnote,))

    for density in (surface for surface in scene.surfaces if not surface.smooth):
        caption = f": all sectors together, in {density.units}."
        figure = plain_map(density, scene, stages.siting)
        yield drawing(density, caption, figure, f"{cells} {credit or ''}")
    if stages.siting:
        score, *second_opinions = (surface for surface in scene.surfaces if surface.smooth)
        corrected = corrected_surface(results)
        score = in_per_cent(score, _peak_of(score, stages.siting))
        caption = ". The darker the colour, the smokier the air."
        if corrected:
            before = ": the model alone, before the sensors corrected it."
            yield drawing(score, before, plain_map(score, scene, stages.siting), credit)
            score = in_per_cent(corrected, stages.siting.highest_ug_m3)
        yield drawing(score, caption, decision_map(score, scene, stages), credit)
        yield Drawing(
            "first_site",
            "the score close up",
            f"{score.title}, close up and with its own colour scale.",
            close_up_map(score, scene, stages),
            footnotes=(credit,),
        )
        for opinion in second_opinions:
            surface = in_per_cent(opinion, _peak_of(opinion, stages.siting))
            caption = (
                ". This is a second opinion: the sites are ranked as if the ground were level."
            )
            yield drawing(surface, caption, plain_map(surface, scene, stages.siting), credit)
    if stages.terrain:
        yield Drawing(
            "terrain",
            "drainage lines and hollows",
            "The lie of the land. On still nights cold air flows down the drainage lines, and can "
            "pool in the hollows, which are flat ground that is lower than its surroundings.",
            terrain_map(stages.terrain, scene, stages.siting),
            footnotes=(credit,),
        )


def _peak_of(surface: Surface, siting: Siting) -> float:
    column = TERRAIN if surface.name.endswith("_terrain") else FLAT
    peaks = siting.places[is_yardstick(siting.places)]
    return float((peaks if len(peaks) else siting.places)[column].max())


def in_per_cent(score: Surface, worst_ug_m3: float) -> Surface:
    """A printed score in µg/m³ is read against the standard, which it cannot be."""
    classes = classes_for(np.array([100.0]), EXPOSURE_RAMP)
    values = 100 * score.values / worst_ug_m3
    return replace(score, values=values, classes=classes, units="% of the peak", quantity="Score")


def plain_map(surface: Surface, scene: Scene, siting: Siting | None) -> Figure:
    """A surface, with the sites to steer by."""
    town_map = TownMap(scene, include=scene.stacks.geometry)
    town_map.surface(surface)
    mark_fixtures(town_map, siting)
    if siting:
        mark_sites(town_map, siting)
    return town_map.finish()


def decision_map(
    score: Surface, scene: Scene, stages: Stages, view: Bounds | None = None
) -> Figure:
    """The score, with the places that the decision turns on."""
    siting = stages.siting
    assert siting is not None
    town_map = TownMap(scene, view=view) if view else _smoky_part(scene, siting)
    town_map.surface(score)
    town_map.lines(gpd.GeoSeries([siting.decision.zone]), "Good-enough zone", ACCENT, 0.9)
    mark_decision(town_map, siting.decision)
    mark_fixtures(town_map, siting)
    mark_sites(town_map, siting)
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
    return TownMap(scene, leading[leading.within(town)], height_in=_PAGE_ONE_IN)


def close_up_map(score: Surface, scene: Scene, stages: Stages) -> Figure | None:
    """The streets round the choice in finer classes, unless the whole study is hardly more."""
    grid, centre = scene.grid, scene.landmarks[0]
    if max(grid.shape) * grid.cell_m < 2 * _CLOSE_UP_M:
        return None
    half_x_m, half_y_m = max(_CLOSE_UP_M, 4 * grid.cell_m) * np.array([0.5, 0.4])
    view = (centre.x - half_x_m, centre.y - half_y_m, centre.x + half_x_m, centre.y + half_y_m)
    seen = score.values[abs(grid.y - centre.y) < half_y_m][:, abs(grid.x - centre.x) < half_x_m]
    classes = classes_for(seen, EXPOSURE_RAMP[1:], from_percentile=25)
    return decision_map(replace(score, classes=classes), scene, stages, view)


def terrain_map(terrain: Terrain, scene: Scene, siting: Siting | None) -> Figure:
    """Contours, drainage lines and hollows over the shaded relief."""
    town_map = TownMap(scene)
    town_map.shade(terrain.hollows.geometry, "Hollow", HOLLOW)
    town_map.lines(terrain.drainage_lines.geometry, "Drainage line", DRAINAGE, 1.1, at_side=True)
    _contours(town_map, terrain.elevation)
    if siting:
        mark_fixtures(town_map, siting)
        mark_sites(town_map, siting)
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
    lines = town_map.axes.contour(
        seen["x"],
        seen["y"],
        seen,
        levels,
        colors=CONTOUR,
        linewidths=0.4,
        linestyles="solid",
        zorder=3.5,
    )
    town_map.axes.clabel(lines, fmt="%g", fontsize=5)
    town_map.key.row(
        f"Height, every {step_m:g} m", {"marker": "_", "ms": 10, "mec": CONTOUR, "mew": 0.5}
    )
