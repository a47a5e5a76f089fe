"""The web map's pictures: the coloured surfaces, the relief and the user's basemap."""

import io
from collections.abc import Iterator
from typing import Any

import folium
import numpy as np
import rasterio.transform
import rasterio.warp
from PIL import Image
from pyproj import CRS

from airshed.glossary import Bounds
from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.surfaces import Surface
from airshed.outputs.templates import png_url
from airshed.spatial.grid import Grid

_WEB_MERCATOR = "EPSG:3857"
_PIXELS_PER_CELL = 6  # the grid turns a little in Web Mercator, and its edges should stay sharp
_MOST_PIXELS = 2_000


def raster_layers(scene: Scene, shown: Surface) -> Iterator[folium.map.Layer]:
    """The reader sees one surface at a time, over the basemap and under the relief."""
    crs, basemap = scene.grid.crs, scene.basemap
    if basemap is not None:
        bands = np.moveaxis(basemap.pixels, 2, 0)
        bands, bounds = _warped(bands, basemap.bounds, crs, max(bands.shape), smooth=True)
        image = Image.fromarray(np.moveaxis(bands, 0, 2))
        yield _overlay(image, bounds, name="Basemap", pane="tilePane")
    for surface in scene.surfaces:
        yield _overlay(
            *in_classes(surface, scene.grid),
            name=surface.title,
            overlay=False,
            show=surface is shown,
            opacity=1.0 if basemap is None else 0.6,
            pane="tilePane",
            z_index=2,
        )
    if (relief := scene.relief) is not None:
        shade = (255 * relief.shade[None]).astype("uint8")
        pixels = min(2 * max(shade.shape), _MOST_PIXELS)
        shade, bounds = _warped(shade, relief.bounds, crs, pixels, smooth=True)
        black = Image.fromarray(np.dstack([np.zeros_like(shade[0]), shade[0]]))
        yield _overlay(black, bounds, name="Relief", class_name="relief")


def degree_bounds(bounds: Bounds, crs: Any) -> list[list[float]]:
    """[[south, west], [north, east]], as Leaflet takes them."""
    west, south, east, north = rasterio.warp.transform_bounds(crs, "EPSG:4326", *bounds)
    return [[south, west], [north, east]]


def in_classes(surface: Surface, grid: Grid) -> tuple[Image.Image, Bounds]:
    """A picture with a palette, which is several times smaller and quicker to write."""
    pixels = min(_PIXELS_PER_CELL * max(grid.shape), _MOST_PIXELS)

    def classed(values: np.ndarray) -> np.ndarray:
        return np.asarray(sum((values > edge).view("uint8") for edge in surface.classes.edges))

    # A smooth field is classed once it is warped, so that its classes have smooth edges.
    cells = surface.values.astype("float32") if surface.smooth else classed(surface.values)
    (warped,), bounds = _warped(cells[None], grid.bounds, grid.crs, pixels, surface.smooth)
    image = Image.fromarray(classed(warped) if surface.smooth else warped)
    image.putpalette(bytes.fromhex("ffffff" + "".join(surface.classes.colours).replace("#", "")))
    image.info["transparency"] = 0
    return image, bounds


def _warped(
    bands: np.ndarray, bounds: Bounds, crs: CRS, pixels: int, smooth: bool
) -> tuple[np.ndarray, Bounds]:
    """Leaflet only stretches a picture, so it must already be in Web Mercator to lie true."""
    west, south, east, north = rasterio.warp.transform_bounds(crs, _WEB_MERCATOR, *bounds)
    sides = np.array([east - west, north - south])
    width, height = np.ceil(pixels * sides / sides.max()).astype(int)
    warped = np.zeros((len(bands), height, width), bands.dtype)
    rasterio.warp.reproject(
        np.ascontiguousarray(bands),
        warped,
        src_transform=rasterio.transform.from_bounds(*bounds, bands.shape[2], bands.shape[1]),
        src_crs=crs,
        dst_transform=rasterio.transform.from_bounds(west, south, east, north, width, height),
        dst_crs=_WEB_MERCATOR,
        resampling=rasterio.warp.Resampling["bilinear" if smooth else "nearest"],
    )
    return warped, (west, south, east, north)


def _overlay(image: Image.Image, bounds: Bounds, **options: Any) -> folium.map.Layer:
    png = io.BytesIO()
    image.save(png, "png", compress_level=3)
    corners = degree_bounds(bounds, _WEB_MERCATOR)
    return folium.raster_layers.ImageOverlay(png_url(png.getvalue()), corners, **options)
