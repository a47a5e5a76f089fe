"""Density and exposure maps."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from airshed.glossary import Bounds
from airshed.outputs.figures.colours import EXPOSURE_RAMP, classes_for
from airshed.outputs.figures.drawing import Drawing
from airshed.outputs.figures.labels import short_name
from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.style import ACCENT, FAILING, GREEN, INK, STAR
from airshed.outputs.figures.surfaces import Surface, map_credit
from airshed.outputs.figures.town_map import TownMap
from airshed.results import Results, Stages
from airshed.siting.ranking import Siting

NAMED_SITES = 10
_CLOSE_UP_M = 1_500
_GROUNDS_SHOW_M_PER_PT = 25  # beyond this they hide under their numbers
_PAGE_ONE_IN = 3.3  # the exposure map shares a page with the decision


def drawings(results: Results, scene: Scene) -> Iterator[Drawing]:
    """A map of each surface, and a closer one of the exposure."""
    stages, credit = results.stages, map_credit(results)
    cells = f"Cells of {scene.grid.cell_m:g} m. The GIS files cover the whole study area."
    for surface in scene.surfaces:
        if not surface.smooth:
            caption = f"{surface.title}: all sectors together, in {surface.units}."
            figure = density_map(surface, scene, stages)
            footnote = f"{cells} {credit or ''}"
            yield Drawing(surface.name, surface.title, caption, figure, footnotes=(footnote,))
            continue
        yield Drawing(
            surface.name,
            surface.title,
            f"{surface.title}. The darker the colour, the smokier the air.",
            exposure_map(surface, scene, stages),
            footnotes=(credit,),
        )
        yield Drawing(
            "first_site",
            "the score near the first site",
            f"{surface.title}, close up and with its own colour scale.",
            close_up_map(surface, scene, stages),
            footnotes=(credit,),
        )


def density_map(density: Surface, scene: Scene, stages: Stages) -> Figure:
    """Where the emissions are, with the sites to steer by."""
    town_map = TownMap(scene, include=scene.stacks.geometry)
    town_map.surface(density)
    _mark_fixtures(town_map, stages)
    if stages.siting:
        _mark_sites(town_map, stages.siting)
    return town_map.finish()


def exposure_map(
    exposure: Surface, scene: Scene, stages: Stages, view: Bounds | None = None
) -> Figure:
    """The score, with the places that the decision turns on."""
    siting = stages.siting
    assert siting is not None
    focus = [siting.sites.geometry[0], siting.highest_place]
    town_map = TownMap(scene, view=view) if view else TownMap(scene, height_in=_PAGE_ONE_IN)
    town_map.surface(exposure)
    town_map.points([siting.highest_place], "Worst place", "*", STAR, 11)
    _mark_fixtures(town_map, stages)
    _mark_sites(town_map, siting)
    town_map.name(focus[:1], [siting.sites["name"][0]], bold=True)
    if stages.weather and (wind := stages.weather.wind).prevails:
        town_map.key.wind_arrow((wind.wind_from_deg or 0) + 180 + scene.grid.true_north_deg())
    return town_map.finish(near=focus)


def close_up_map(exposure: Surface, scene: Scene, stages: Stages) -> Figure | None:
    """The streets round the first site in finer classes, unless the whole study is hardly more."""
    assert stages.siting is not None
    grid, centre = scene.grid, stages.siting.sites.geometry[0]
    if max(grid.shape) * grid.cell_m < 2 * _CLOSE_UP_M:
        return None
    half_x_m, half_y_m = max(_CLOSE_UP_M, 4 * grid.cell_m) * np.array([0.5, 0.4])
    view = (centre.x - half_x_m, centre.y - half_y_m, centre.x + half_x_m, centre.y + half_y_m)
    seen = exposure.values[abs(grid.y - centre.y) < half_y_m][:, abs(grid.x - centre.x) < half_x_m]
    classes = classes_for(seen, EXPOSURE_RAMP[1:], from_percentile=25)
    return exposure_map(replace(exposure, classes=classes), scene, stages, view)


def _mark_fixtures(town_map: TownMap, stages: Stages) -> None:
    if stages.monitors is not None:
        town_map.points(stages.monitors.geometry, "Existing monitor", "s", GREEN, 7, "white")
    town_map.points(town_map.scene.stacks.geometry, "Industry", "^", INK, 6.5, "white")


def _mark_sites(town_map: TownMap, siting: Siting) -> None:
    """Number as many of the best sites in view as the key has room to name."""
    sites = siting.sites[town_map.sees(siting.sites.geometry)]
    notes = np.select(
        [~sites["meets_constraints"], sites["tied_with_first"] & (sites["rank"] > 1)],
        [" (ruled out)", " (tied)"],
        "",
    )
    labels = [
        short_name(name, 60, 1) + note for name, note in zip(sites["name"], notes, strict=True)
    ]
    town_map.key.gap()
    count = town_map.key.room_for(labels[:NAMED_SITES], spare_rows=3)
    for site, label in zip(sites[:count].itertuples(), labels, strict=False):
        leading = site.rank == 1 or site.tied_with_first
        colour = ACCENT if leading else "white" if site.meets_constraints else FAILING
        town_map.number(site.geometry, site.rank, label, colour, "white" if leading else INK)
    town_map.points(sites.geometry[count:], "Lower-ranked sites", size_pt=2.4)
    if town_map.metres_per_pt < _GROUNDS_SHOW_M_PER_PT:
        town_map.lines(siting.grounds.geometry, "Sites' grounds", GREEN)
    town_map.key.gap()
