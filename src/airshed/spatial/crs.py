"""Coordinate systems: their names, and which one a study is worked in."""

from functools import lru_cache

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS, Proj, Transformer

from airshed import notes
from airshed.errors import InputError

WGS84, NZTM, NZMG, WEB_MERCATOR = (CRS(code) for code in (4326, 2193, 27200, 3857))
MOST_STRETCH = 0.005  # of lengths. NZTM is within 0.003 all over the main islands.


def crs_name(crs: CRS) -> str:
    """'NZTM (EPSG:2193)' and the like."""
    code = crs.to_epsg()
    name = {2193: "NZTM", 27200: "NZMG", 3857: "Web Mercator"}.get(code or 0, crs.name)
    return f"{name} (EPSG:{code})" if code else name


@lru_cache(maxsize=64)
def transformer(source: CRS, target: CRS) -> Transformer:
    """Kept, because finding the way between two datums is slow."""
    return Transformer.from_crs(source, target, always_xy=True)


def convert(xy: np.ndarray, source: CRS, target: CRS) -> np.ndarray:
    """Rows of x and y in another system, with infinity for those that it cannot hold."""
    return np.column_stack(transformer(source, target).transform(*xy.T.tolist()))


def middles(shapes: np.ndarray) -> np.ndarray:
    """The x and y of the middle of each shape that has one."""
    edges = shapely.bounds(shapes)
    xy = (edges[:, :2] + edges[:, 2:]) / 2
    return xy[np.isfinite(xy).all(axis=1)]


def middle_deg(frame: gpd.GeoDataFrame) -> np.ndarray:
    """A longitude and latitude among the features, which a few strays do not move."""
    xy = np.quantile(middles(frame.geometry.to_numpy()), [0.5], axis=0, method="lower")
    return convert(xy, frame.crs, WGS84)[0]


def in_new_zealand(lon_lat: np.ndarray) -> np.ndarray:
    """Which places are on or around the main islands."""
    longitude, latitude = lon_lat.T
    return (longitude > 166) & (longitude < 179) & (latitude > -48) & (latitude < -34)


def working_crs(frame: gpd.GeoDataFrame, asked: CRS | None = None) -> CRS:
    """The system asked for, else the layer's own if it is sound, else NZTM or the UTM zone."""
    middle = middle_deg(frame)
    if asked is not None:
        if not _is_sound(asked, middle):
            raise InputError(
                f"{crs_name(asked)} does not measure true metres east and north at this place, so "
                "areas and distances would be wrong.",
                f"Remove the key, and {crs_name(working_crs(frame))} will be used.",
                place="[grid] crs",
                code="unsound_crs",
            )
        return asked
    if frame.crs == NZTM:
        if not _is_sound(NZTM, middle):  # as on the Chatham Islands
            notes.assumed(
                "areas",
                "The areas were worked in NZTM, as given, though it stretches lengths by over "
                f"{MOST_STRETCH:.1%} there.",
                advice="To avoid that, set a local crs under [grid].",
            )
        return NZTM
    if _is_sound(frame.crs, middle):
        # MapInfo and older shapefiles give NZTM's parameters under no name.
        own, national = (convert(middle[None], WGS84, crs) for crs in (frame.crs, NZTM))
        return NZTM if np.allclose(own, national, rtol=0, atol=0.01) else frame.crs
    if in_new_zealand(middle):
        return NZTM
    zone = int((middle[0] + 180) % 360 // 6) + 1
    return CRS((32600 if middle[1] >= 0 else 32700) + zone)


def _is_sound(crs: CRS, lon_lat: np.ndarray) -> bool:
    axes = {(axis.direction, axis.unit_conversion_factor) for axis in crs.axis_info}
    if not crs.is_projected or axes != {("east", 1), ("north", 1)} or "Pseudo-Merc" in crs.name:
        return False
    scale = Proj(crs).get_factors(*lon_lat)
    stretch = max(abs(scale.tissot_semimajor - 1), abs(scale.tissot_semiminor - 1))
    return stretch < MOST_STRETCH and abs(scale.meridian_convergence) < 45
