"""The web map's rasters and shapes, as folium layers."""

import io
from collections.abc import Mapping
from typing import Any

import folium
import geopandas as gpd
import numpy as np
import rasterio.transform
import rasterio.warp
import shapely
from matplotlib.colors import to_rgba_array
from matplotlib.image import imsave
from pyproj import CRS

from airshed.glossary import Bounds
from airshed.outputs.figures.surfaces import Surface
from airshed.outputs.templates import png_url
from airshed.spatial.grid import Grid
from airshed.town import Basemap

_WEB_MERCATOR = "EPSG:3857"
_PIXELS_PER_CELL = 6  # the grid turns a little in Web Mercator, and its edges should stay sharp
_MOST_PIXELS = 2_000
_SIMPLIFY_M = 1.0


def raster_layer(surface: Surface, grid: Grid, opacity: float, shown: bool) -> folium.map.Layer:
    """One of the coloured layers, of which the reader sees one at a time."""
    pixels = min(_PIXELS_PER_CELL * max(grid.shape), _MOST_PIXELS)
    values, bounds = _warped(surface.values[None], grid.bounds, grid.crs, pixels, surface.smooth)
    palette = (255 * to_rgba_array(["none", *surface.classes.colours])).round().astype("uint8")
    image = palette[np.searchsorted(surface.classes.edges, values[0])]
    return _overlay(image, bounds, name=surface.title, overlay=False, show=shown, opacity=opacity)


def basemap_layer(basemap: Basemap, crs: CRS) -> folium.map.Layer:
    """The user's own picture, under everything else."""
    bands = np.moveaxis(basemap.pixels, 2, 0)
    image, bounds = _warped(bands, basemap.bounds, crs, max(bands.shape), smooth=True)
    return _overlay(np.moveaxis(image, 0, 2), bounds, name="Basemap", pane="tilePane")


def shape_layers(features: Mapping[str, gpd.GeoDataFrame]) -> dict[str, folium.GeoJson]:
    """The vector layers from bottom to top. A feature's `id` is its row, which finds its popup."""
    thin = len(features["areas"]) > 500
    outline = {"color": "#616e7c", "weight": 0.3 if thin else 0.8, "fill_opacity": 0}
    looks: dict[str, tuple[str, dict[str, Any]]] = {
        "areas": ("Census areas", outline),
        "roads": ("Roads", {"color": "#3e4c59", "weight": 1}),
        "hotspots": ("Hotspots", {"color": "#a82b0b", "weight": 2, "show": False}),
        "grounds": ("Grounds", outline | {"color": "#00754a"}),
        "stacks": ("Industry", _dot("#222")),
        "monitors": ("Existing monitors", _dot("#00754a")),
        "most_exposed_place": ("Most exposed place", _dot("#ffd500")),
        "sites": ("Sites", {"marker": folium.Marker(icon=folium.DivIcon())}),
    }
    return {
        key: folium.GeoJson(_features(features[key]), name=name, **options)
        for key, (name, options) in looks.items()
        if key in features
    }


def degree_bounds(bounds: Bounds, crs: Any) -> list[list[float]]:
    """[[south, west], [north, east]], as Leaflet takes them."""
    west, south, east, north = rasterio.warp.transform_bounds(crs, "EPSG:4326", *bounds)
    return [[south, west], [north, east]]


def _dot(colour: str) -> dict[str, folium.CircleMarker]:
    dot = folium.CircleMarker(radius=6, color="#222", weight=1, fill_color=colour, fill_opacity=1)
    return {"marker": dot}


def _features(layer: gpd.GeoDataFrame) -> dict[str, Any]:
    shapes = layer.geometry.simplify(_SIMPLIFY_M).to_crs(4326).to_numpy()
    shapes = shapely.transform(shapes, lambda degrees: degrees.round(6))
    features = [
        {"type": "Feature", "id": row, "properties": {}, "geometry": shape.__geo_interface__}
        for row, shape in enumerate(shapes)
    ]
    return {"type": "FeatureCollection", "features": features}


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


def _overlay(image: np.ndarray, bounds: Bounds, **options: Any) -> folium.map.Layer:
    png = io.BytesIO()
    imsave(png, np.ascontiguousarray(image), format="png")
    corners = degree_bounds(bounds, _WEB_MERCATOR)
    return folium.raster_layers.ImageOverlay(png_url(png.getvalue()), corners, **options)
