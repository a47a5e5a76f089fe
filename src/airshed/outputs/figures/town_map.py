"""A printed map of the town, on which every symbol that is drawn is also keyed."""

from collections.abc import Collection, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from airshed.glossary import Bounds
from airshed.outputs.figures.backdrop import draw_backdrop, extent, filled, outlines, write_names
from airshed.outputs.figures.labels import Labels, short_name
from airshed.outputs.figures.map_key import KEY_IN, TEXT_PT, Key
from airshed.outputs.figures.scene import Scene, including
from airshed.outputs.figures.style import ACCENT, INK, WIDTH_IN
from airshed.outputs.figures.surfaces import Surface

Points = Collection[shapely.Point]

_LEFT_IN, _FOOT_IN = 0.14, 0.2
MAP_IN = WIDTH_IN - KEY_IN - _LEFT_IN - 0.12
_MARGIN = 1.08
_NO_TOP = 1e30  # the last class is open
_DISC_PT, _RING_PT = 9.5, 15.5


class TownMap:
    """Draw on it in the order that the key should have, and then `finish` it.

    With no `view`, it frames the built-up town, its landmarks and the points to `include`.
    """

    def __init__(
        self, scene: Scene, include: Points = (), view: Bounds | None = None, height_in: float = 3.7
    ) -> None:
        corners = np.reshape(
            view or including(scene.built_up, [*scene.landmarks, *include]), (2, 2)
        )
        size_in = np.array([MAP_IN, height_in])
        metres_per_in = _MARGIN * max(np.ptp(corners, axis=0) / size_in)
        low, high = corners.mean(axis=0) + np.outer([-0.5, 0.5], size_in * metres_per_in)
        self.scene, self.view = scene, (low[0], low[1], high[0], high[1])

        page_in = np.array([WIDTH_IN, height_in + _FOOT_IN + 0.02])
        self._figure = Figure(figsize=tuple(page_in))
        FigureCanvasAgg(self._figure)  # or each name that is measured would get a new canvas
        map_box, key_box = [_LEFT_IN, _FOOT_IN, *size_in], [WIDTH_IN - KEY_IN, _FOOT_IN, KEY_IN]
        self.axes = self._figure.add_axes(tuple(map_box / np.tile(page_in, 2)))
        self.axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), autoscale_on=False)
        self.axes.set(xticks=[], yticks=[])
        self.axes.spines[:].set(visible=True, zorder=10)
        key_axes = self._figure.add_axes(tuple([*key_box, height_in] / np.tile(page_in, 2)))
        self.key = Key(key_axes, height_in)
        self.key.scale_bar(metres_per_in)
        self.key.north_arrow(scene.grid.true_north_deg())
        self._labels = Labels(self.axes)
        self.metres_per_pt = self._labels.metres_per_pt
        self._backdrop = draw_backdrop(self.axes, scene, self.view, self.metres_per_pt)
        self._colours: list[Artist] = []
        self._calls: list[tuple[np.ndarray, str]] = []
        self._names: list[tuple[np.ndarray, str, bool, str]] = []

    def surface(self, surface: Surface) -> None:
        """Colour the map by a raster on the scene's grid, in place of any other."""
        for artist in self._colours:
            artist.remove()
        classes = surface.classes
        image = self.axes.imshow(
            np.ma.masked_less_equal(surface.values, 0).astype("float32"),
            extent=extent(self.scene.grid.bounds),
            aspect="auto",
            cmap=ListedColormap(classes.colours),
            norm=BoundaryNorm([*classes.edges, _NO_TOP], len(classes.edges)),
            interpolation="bilinear" if surface.smooth else "nearest",
            interpolation_stage="data",
            alpha=1 if self.scene.basemap is None else 0.6,
            zorder=1,
        )
        title = f"{surface.quantity}, {surface.units}"
        self._colours = [image, *self.key.colour_bar(classes, title)]

    def points(
        self,
        points: Points,
        label: str,
        marker: str = "o",
        colour: str = "white",
        size_pt: float = 6,
        edge: str = INK,
    ) -> None:
        """Symbols of one kind. Those drawn earlier stay on top."""
        if not (seen := self.sees(points)).any():
            return
        xy = shapely.get_coordinates(list(points))[seen]
        look = _look(marker, colour, size_pt, edge)
        self.axes.plot(*xy.T, linestyle="", zorder=8 - len(self.axes.lines) / 1000, **look)
        if size_pt > 4:  # a name may cover a mere dot
            self._labels.keep_clear(xy, 0.5 * size_pt)
        self.key.row(label, look)

    def number(self, point: shapely.Point, number: int, name: str, colour: str, ink: str) -> None:
        """A numbered disc, moved aside if it would cover a symbol, with its name in the key."""
        look = _look("o", colour, _DISC_PT, INK if ink == INK else "white")
        on_map = shapely.get_coordinates(point)[0]
        if not any(np.array_equal(on_map, ringed) for ringed, _ in self._calls):
            on_map = self._labels.room_for_disc(on_map, _DISC_PT / 2)
        self.axes.plot(*on_map, zorder=8.5, **look)
        size_pt = 6 if number < 10 else 5
        digits: dict[str, Any] = {"size": size_pt, "color": ink, "weight": "bold", "zorder": 8.6}
        for axes, (x, y) in [(self.axes, on_map), (self.key.axes, self.key.row(name, look))]:
            axes.text(x, y, str(number), ha="center", va="center_baseline", **digits)

    def call_out(self, point: shapely.Point, call: str, label: str) -> None:
        """A ring round a point, and words in a box beside it."""
        if not self.sees([point])[0]:
            return
        ring: dict[str, Any] = {"marker": "o", "mfc": "none", "mec": ACCENT, "mew": 1.4}
        halo: dict[str, Any] = ring | {"mec": "white", "mew": 3}
        self.axes.plot(point.x, point.y, ms=_RING_PT, zorder=6.6, **halo)
        self.axes.plot(point.x, point.y, ms=_RING_PT, zorder=6.7, **ring)
        self.key.row(label, ring | {"ms": 8})
        self._labels.keep_clear(shapely.get_coordinates(point), _RING_PT / 2 - 1)
        self._calls.append((shapely.get_coordinates(point)[0], call))

    def name(
        self, points: Points, names: Sequence[str], bold: bool = False, colour: str = INK
    ) -> None:
        """Write names beside points. In a crowd, the later are left off unless they are bold."""
        rows = zip(shapely.get_coordinates(list(points)), names, self.sees(points), strict=True)
        self._names += [(xy, name, bold, colour) for xy, name, seen in rows if seen]

    def lines(
        self,
        shapes: gpd.GeoSeries,
        label: str,
        colour: str,
        width_pt: float = 0.8,
        at_side: bool = False,
    ) -> None:
        """Lines or outlines, keyed at the foot unless they matter enough to be `at_side`."""
        if len(seen := shapes.to_numpy()[self.sees(shapes)]):
            line = outlines(self.axes, seen, label, color=colour, linewidth=width_pt, zorder=5)
            if at_side:
                self.key.row(label, {"marker": "_", "ms": 10, "mec": colour, "mew": width_pt})
            else:
                self._backdrop.insert(0, line)

    def shade(self, polygons: gpd.GeoSeries, label: str, colour: str) -> None:
        """Polygons that the map shows through."""
        if len(seen := polygons.to_numpy()[self.sees(polygons)]):
            filled(self.axes, seen, label, fc=colour, alpha=0.55, zorder=3.2)
            self.key.row(label, _look("s", colour, 8, "none") | {"alpha": 0.55})

    def sees(self, shapes: Points) -> np.ndarray:
        """Whether each shape is in view."""
        return shapely.intersects(np.array(list(shapes), object), shapely.box(*self.view))

    def finish(self, near: Points = ()) -> Figure:
        """Write the names, with those of the streets and suburbs `near` these places first."""
        gazetteer = self.scene.gazetteer
        if gazetteer.needs_centre(near):
            self.points([gazetteer.centre], "Middle of town, by its homes", "P", INK, 6, "white")
        if gazetteer.streets.empty and gazetteer.suburbs.empty:
            self._coordinates()
        box = {"boxstyle": "round,pad=0.3", "fc": ACCENT, "ec": "white", "linewidth": 0.6}
        look = {"size": 7, "weight": "bold", "color": "white", "bbox": box, "path_effects": []}
        for xy, call in self._calls:
            self._labels.beside(xy, call, needed=True, ring_pt=_RING_PT / 2, **look)
        for xy, name, bold, colour in self._names:
            weight = "bold" if bold else "normal"
            self._labels.beside(
                xy, short_name(name, 24), bold, size=6.5, weight=weight, color=colour
            )
        write_names(self._labels, self.scene, self.view, list(near))
        self.axes.legend(
            handles=self._backdrop,
            loc="upper left",
            bbox_to_anchor=(0, 0),
            ncols=len(self._backdrop),
            fontsize=TEXT_PT,
            borderaxespad=0,
            borderpad=0.6,
            handlelength=1.4,
            handletextpad=0.5,
            columnspacing=1.2,
        )
        return self._figure

    def _coordinates(self) -> None:
        """A map with no names can be placed only by its grid."""
        west, south, east, north = self.view
        margin_m = 25 * self.metres_per_pt  # room for half a label
        sides = [(self.axes.xaxis, "E", west, east), (self.axes.yaxis, "N", south, north)]
        for axis, letter, start, end in sides:
            ticks = np.array(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(start, end))
            ticks = ticks[(ticks > start + margin_m) & (ticks < end - margin_m)]
            axis.set_ticks(ticks, [f"{tick:.0f} {letter}" for tick in ticks])
        self.axes.tick_params(labelsize=5, length=2, direction="in", pad=-8, zorder=9)
        self.axes.set_axisbelow(False)
        for label in (*self.axes.get_xticklabels(), *self.axes.get_yticklabels()):
            label.set_bbox({"fc": "white", "ec": "none", "alpha": 0.8, "pad": 0.5})
        for label in self.axes.get_yticklabels():
            label.set(rotation=90, ha="center", va="center")
        self.axes.tick_params(axis="y", pad=-6)


def _look(marker: str, colour: str, size_pt: float, edge: str) -> dict[str, Any]:
    return {"marker": marker, "ms": size_pt, "mfc": colour, "mec": edge, "mew": 0.7}
