"""Density and exposure maps."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from airshed.glossary import Bounds
from airshed.outputs.figures.colours import EXPOSURE_RAMP, classes_for
from airshed.outputs.figures.labels import label_points
from airshed.outputs.figures.map_frame import colour_bar, map_frame, wind_arrow
from airshed.outputs.figures.style import ACCENT, INK
from airshed.outputs.figures.surfaces import Surface
from airshed.results import Maps, Stages
from airshed.siting.ranking import Siting

NAMED_SITES = 10
_CLOSE_UP_M = 1_500
_NO_TOP = 1e30  # the last class is open
_GREEN = "#00754a"


def surface_map(surface: Surface, maps: Maps, stages: Stages, view: Bounds | None = None) -> Figure:
    """A raster under the areas, the roads and the ranked sites."""
    grid, town = maps.gridded.grid, stages.town
    figure, axes, strip = map_frame(grid, view)
    if town.basemap is not None:
        axes.imshow(town.basemap.pixels, extent=_extent(town.basemap.bounds), aspect="auto")
    axes.imshow(
        np.ma.masked_less_equal(surface.values, 0),
        extent=_extent(grid.bounds),
        aspect="auto",
        cmap=ListedColormap(surface.classes.colours),
        norm=BoundaryNorm([*surface.classes.edges, _NO_TOP], len(surface.classes.edges)),
        interpolation="bilinear" if surface.smooth else "nearest",
        interpolation_stage="data",
        alpha=1 if town.basemap is None else 0.6,
    )
    colour_bar(strip, surface.classes, surface.units)

    few_areas = view is not None or len(maps.areas) < 500
    _lines(axes, maps.areas, "Census areas", "#8a8f98", 0.4 if few_areas else 0.15)
    if town.roads is not None:
        few_roads = view is not None or len(town.roads) < 200
        _lines(axes, town.roads, "Roads", "#3e4c59", 0.9 if few_roads else 0.3)
    if (stacks := maps.gridded.allocation.inventory.stacks) is not None:
        _points(axes, stacks.to_crs(grid.crs).geometry, "Industry", "^", INK, 6)
    if stages.monitors is not None:
        _points(
            axes, stages.monitors.geometry, "Existing monitor", "s", _GREEN, 8.5
        )  # shows round a site
    if stages.siting:
        _sites(axes, stages.siting, stages.monitors, mark_highest=surface.smooth)
    if surface.smooth and stages.weather and stages.weather.wind.prevails:
        wind_arrow(strip, grid, stages.weather.wind.wind_from_deg or 0)
    strip.legend(
        *axes.get_legend_handles_labels(),
        loc="upper left",
        bbox_to_anchor=(0.035, 0.38),
        ncols=4,
        fontsize=7.5,
        borderaxespad=0,
    )
    return figure


def close_up_map(exposure: Surface, maps: Maps, stages: Stages) -> Figure | None:
    """The streets round the first site in finer classes, unless the whole map is hardly larger."""
    assert stages.siting is not None
    grid, centre = maps.gridded.grid, stages.siting.sites.geometry[0]
    if max(grid.shape) * grid.cell_m < 2 * _CLOSE_UP_M:
        return None
    half_x_m, half_y_m = max(_CLOSE_UP_M, 4 * grid.cell_m) * np.array([0.5, 0.35])
    view = (centre.x - half_x_m, centre.y - half_y_m, centre.x + half_x_m, centre.y + half_y_m)
    seen = exposure.values[abs(grid.y - centre.y) < half_y_m][:, abs(grid.x - centre.x) < half_x_m]
    classes = classes_for(seen, EXPOSURE_RAMP, from_percentile=25)
    return surface_map(replace(exposure, classes=classes), maps, stages, view)


def _sites(
    axes: Axes, siting: Siting, monitors: gpd.GeoDataFrame | None, mark_highest: bool
) -> None:
    sites = _in_view(axes, siting.sites)
    leading = sites["tied_with_first"] | (sites["rank"] == 1)
    failing = ~sites["meets_constraints"] & ~leading
    named = (sites["rank"] <= NAMED_SITES).to_numpy()
    if len(siting.grounds):
        _lines(axes, siting.grounds, "", "white", 1.6)  # or green is lost on the darkest classes
        _lines(axes, siting.grounds, "Grounds", _GREEN, 0.7)
    first = "First, or tied with it" if siting.sites["tied_with_first"].any() else "First site"
    _points(axes, sites.geometry[leading], first, "o", ACCENT, 7.5)
    others = ~leading & ~failing
    _points(axes, sites.geometry[others & named], "Other sites", "o", "white", 5.5)
    _points(axes, sites.geometry[others & ~named], "Lower-ranked sites", "o", "white", 3)
    _points(axes, sites.geometry[failing], "Fails a constraint", "X", "#9aa5b1", 6)
    highest = gpd.GeoSeries([siting.highest_place] if mark_highest else [])
    _points(axes, highest, "Most exposed place", "*", "#ffd500", 10)
    label_points(
        axes,
        shapely.get_coordinates(sites.geometry[named]),
        [f"{site.rank}. {site.name}" for site in sites[named].itertuples()],
        shapely.get_coordinates([*highest, *([] if monitors is None else monitors.geometry)]),
    )


def _points(
    axes: Axes, points: gpd.GeoSeries, label: str, marker: str, colour: str, size_pt: float
) -> None:
    if len(points := _in_view(axes, points)):
        edge = "white" if colour in (ACCENT, _GREEN, INK) else INK
        (dots,) = axes.plot(points.x, points.y, marker, ms=size_pt, mfc=colour, mec=edge, mew=0.7)
        dots.set(
            label=label, zorder={ACCENT: 8, "white": 7.5}.get(colour, 7)
        )  # eligible sites on top


def _in_view(axes: Axes, points: gpd.GeoSeries | gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return points.cx[slice(*axes.get_xlim()), slice(*axes.get_ylim())]


def _lines(axes: Axes, layer: gpd.GeoDataFrame, label: str, colour: str, width_pt: float) -> None:
    """Lines, or the outlines of polygons."""
    shapes = layer.geometry.to_numpy()
    lines = shapely.get_parts(np.where(shapely.area(shapes) > 0, shapely.boundary(shapes), shapes))
    xy, line = shapely.get_coordinates(lines, return_index=True)
    paths = np.split(xy, np.flatnonzero(np.diff(line)) + 1)
    axes.add_collection(LineCollection(paths, colors=colour, linewidths=width_pt, label=label))


def _extent(bounds: Bounds) -> tuple[float, float, float, float]:
    west, south, east, north = bounds
    return west, east, south, north
