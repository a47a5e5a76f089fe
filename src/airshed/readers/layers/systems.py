"""The coordinate system that a setting or a file names, and the bounds to read within."""

import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS
from pyproj.exceptions import ProjError

from airshed.errors import InputError
from airshed.glossary import Bounds, fold
from airshed.spatial.crs import NZMG, NZTM, WEB_MERCATOR, WGS84

_NICKNAMES = {
    **dict.fromkeys(("nztm", "nztm2000"), NZTM),
    "nzmg": NZMG,
    "wgs84": WGS84,
    "webmercator": WEB_MERCATOR,
}


def parse_crs(text: str, file: Path | None, place: str) -> CRS:
    """The coordinate system that a setting names."""
    try:
        crs = usable(_NICKNAMES.get(fold(text)) or CRS(text.strip()))
    except ProjError:
        crs = None
    # PROJ takes any words for the nearest name that it knows, as "New Zealand" for NZGD49.
    is_exact = re.search(r"^\s*\d+\s*$|[:=[]", text) or fold(text) in _NICKNAMES
    if crs is None or not (is_exact or fold(text) == fold(crs.name)):
        raise InputError(
            f"'{text}' is not a coordinate system for maps.",
            'Give an EPSG code, such as "EPSG:2193" for NZTM or "EPSG:4326" for degrees.',
            file,
            place,
        )
    return crs


def usable(crs: CRS | None) -> CRS | None:
    """The horizontal part of a system, or None if it ties coordinates to no place on Earth."""
    if (
        crs is None
        or not (crs.is_projected or crs.is_geographic)
        or "undefined" in crs.name.lower()
    ):
        return None
    return crs.to_2d() if len(crs.axis_info) > 2 else crs


def bounds_around(frame: gpd.GeoDataFrame, margin_m: float) -> Bounds:
    """The bounds of a layer that is in metres, with a margin on every side."""
    west, south, east, north = frame.total_bounds
    return west - margin_m, south - margin_m, east + margin_m, north + margin_m


def reaching(frame: gpd.GeoDataFrame, bounds: Bounds) -> np.ndarray:
    """Which features' own bounds reach into `bounds`."""
    edges = shapely.bounds(frame.geometry.to_numpy())
    return ((edges[:, :2] <= bounds[2:]) & (edges[:, 2:] >= bounds[:2])).all(axis=1)
