"""Drawing a scene on a map's axes: its land, water and roads, and then its names."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from airshed.glossary import Bounds
from airshed.outputs.figures.labels import Labels, short_name
from airshed.outputs.figures.name_spots import street_spots, suburb_spots
from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.style import BOUNDARY, INK, OUTSIDE, ROAD, WATER

_MOST_SUBURBS, _MOST_STREETS = 16, 18
_FAINTEST_SHADE = 0.03
_TRIED = 3  # times as many names are tried as are written


def draw_backdrop(axes: Axes, scene: Scene, view: Bounds, metres_per_pt: float) -> list[Artist]:
    """Draw what is in view, and return what needs a key. A surface goes at zorder 1."""
    frame = shapely.box(*view)
    areas, roads, water = (
        shapes[shapely.intersects(shapely.envelope(shapes), frame)]
        for shapes in (scene.areas, scene.roads, scene.water)
    )
    drawn: list[Artist] = []
    if scene.basemap is not None:
        axes.imshow(scene.basemap.pixels, extent=extent(scene.basemap.bounds), aspect="auto")
    elif shapely.area(shapely.clip_by_rect(areas, *view)).sum() < 0.999 * frame.area:
        # Rings that wind the other way cut holes, which saves joining the areas into one.
        veil = np.r_[frame, shapely.orient_polygons(areas, exterior_cw=True)]
        drawn.append(_fill(axes, veil, "Outside the study", fc=OUTSIDE, zorder=2))
    if scene.relief is not None and scene.relief.shade.max() > _FAINTEST_SHADE:
        wash = np.zeros((*scene.relief.shade.shape, 4), "uint8")
        wash[..., 3] = 255 * scene.relief.shade
        where = extent(scene.relief.bounds)
        axes.imshow(wash, extent=where, aspect="auto", interpolation="bilinear", zorder=2.5)
        drawn.append(Patch(fc="#b0b0b0", label="Hillside"))
    if len(water):
        drawn.append(filled(axes, water, "Water", fc=WATER, zorder=3))
    # Lines thin as the map takes in more, and census areas give way to roads.
    width_pt = float(np.clip(6 / metres_per_pt, 0.2, 0.7))
    look = {"linewidth": min(width_pt, 0.45), "alpha": 0.3 if len(roads) else 0.7}
    drawn.append(outlines(axes, areas, "Census areas", color=BOUNDARY, **look))
    if len(roads):
        look = {"linewidth": width_pt, "alpha": 0.4 + 0.8 * width_pt}
        drawn.append(outlines(axes, roads, "Roads", color=ROAD, **look))
    return drawn[::-1]


def write_names(labels: Labels, scene: Scene, view: Bounds, near: Sequence[shapely.Point]) -> None:
    """Name suburbs and streets where there is room, those `near` the given places first."""
    gazetteer, metres_per_pt = scene.gazetteer, labels.metres_per_pt
    suburbs = suburb_spots(gazetteer.suburbs, view)
    streets = street_spots(gazetteer.streets, view, 4 * metres_per_pt, 200 * metres_per_pt)
    streets = streets[streets["room_m"] > 15 * metres_per_pt]
    wanted = {name for point in near for name in gazetteer.names_at(point)}

    def write(spots: pd.DataFrame, most: int, width: int, **style: Any) -> None:
        written, names = 0, spots["name"].to_numpy()
        numbers = spots[["x", "y", "angle_deg", "room_m"]].to_numpy()
        for name in pd.unique(names)[: _TRIED * most]:
            if written < most:
                text = short_name(name, width)
                written += labels.at_one_of(numbers[names == name], text, **style)

    for first in (True, False):
        some_suburbs, some_streets = (
            spots[spots["name"].isin(wanted) == first] for spots in (suburbs, streets)
        )
        write(some_streets, _MOST_STREETS * first, 60, gap_pt=0, size=5.5, color=INK)
        look = {"size": 6.5, "style": "italic", "color": ROAD, "linespacing": 1}
        write(some_suburbs, _MOST_SUBURBS, 16, gap_pt=0 if first else 4, **look)
        write(some_streets, _MOST_STREETS * (not first), 60, gap_pt=2, size=5.5, color=INK)


def outlines(axes: Axes, shapes: np.ndarray, label: str, zorder: float = 4, **look: Any) -> Line2D:
    """Lines, or the edges of polygons, as one broken line: a city draws ten times faster so."""
    lines = shapely.get_parts(np.where(shapely.area(shapes) > 0, shapely.boundary(shapes), shapes))
    xy, line = shapely.get_coordinates(lines, return_index=True)
    xy = np.insert(xy, np.flatnonzero(np.diff(line)) + 1, np.nan, axis=0)
    return axes.plot(*xy.T, label=label, zorder=zorder, **look)[0]


def filled(axes: Axes, polygons: np.ndarray, label: str, **look: Any) -> Artist:
    """Polygons as one patch."""
    return _fill(axes, shapely.orient_polygons(polygons), label, **look)


def extent(bounds: Bounds) -> tuple[float, float, float, float]:
    """Bounds in the order that `imshow` takes them."""
    west, south, east, north = bounds
    return west, east, south, north


def _fill(axes: Axes, polygons: np.ndarray, label: str, **look: Any) -> Artist:
    rings = shapely.get_rings(shapely.get_parts(polygons))
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    path = Path(xy, np.where(np.diff(ring, prepend=-1), Path.MOVETO, Path.LINETO))
    # Not add_patch, which works out the bounds of every segment.
    return axes.add_artist(PathPatch(path, label=label, linewidth=0, snap=False, **look))
