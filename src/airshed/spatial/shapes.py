"""Making shapes valid, flat and of the kind that is wanted."""

from typing import Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import Bounds

Kind = Literal["polygons", "lines", "places"]

DIMENSIONS = {"polygons": [2], "lines": [1], "places": [2, 0]}  # the most wanted first
KIND_WORDS = {"polygons": "polygons", "lines": "lines", "places": "points or polygons"}

_BEYOND_EARTH_M = 1e9
_COLLECTION = shapely.GeometryType.GEOMETRYCOLLECTION
_DIMENSION_WORDS = ("points", "lines", "polygons")
_GATHER = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)


def sound_shapes(
    frame: gpd.GeoDataFrame, kind: Kind, file_name: str, topic: notes.Topic
) -> gpd.GeoDataFrame:
    """The features that have a shape of the right kind, repaired. Notes name them by the index."""
    shapes = wanted_parts(frame.geometry.to_numpy(), kind)
    if (raised := shapely.has_z(shapes) | shapely.has_m(shapes)).any():
        if np.nan_to_num(shapely.get_coordinates(shapes[raised], include_z=True)[:, 2]).any():
            notes.repaired(
                topic, f"The heights (Z values) in {file_name} were dropped.", code="z_values"
            )
        shapes[raised] = shapely.force_2d(shapes[raised])

    drawn = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    other = drawn & ~np.isin(shapely.get_dimensions(shapes), DIMENSIONS[kind])
    if other.any() and not (drawn & ~other).any():
        found = _DIMENSION_WORDS[shapely.get_dimensions(shapes[other][0])]
        raise InputError(
            f"The layer has {found}, but {KIND_WORDS[kind]} are needed here.",
            "Name another file, or another of its layers with the key layer.",
            code="wrong_shapes",
        )

    invalid = drawn & ~other & ~shapely.is_valid(shapes)
    xy, owner = shapely.get_coordinates(shapes[invalid], return_index=True)
    shapes[np.flatnonzero(invalid)[owner[~(abs(xy) < _BEYOND_EARTH_M).all(axis=1)]]] = None
    # The "structure" method keeps ground that is enclosed twice. The default makes a hole of it.
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    blank = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if len(frame) and (blank | other).all():
        raise no_shapes()

    def where(rows: np.ndarray) -> str:
        return f"in {file_name}: {which(frame.index[rows])}."

    if (mended := invalid & ~blank).any():
        told = f"Self-crossing or otherwise invalid outlines were repaired {where(mended)}"
        notes.repaired(topic, told, code="invalid_shapes")
    if blank.any():
        told = f"Empty or unreadable shapes were left out {where(blank)}"
        notes.left_out(topic, told, code="empty_shapes")
    if other.any():
        told = f"Shapes that are not {KIND_WORDS[kind]} were left out {where(other)}"
        notes.left_out(topic, told, code="other_shapes")
    return frame.set_geometry(shapes, crs=frame.crs)[~(blank | other)]


def single_points(places: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A row for each point of a feature that has several. Grounds in several parts stay whole."""
    bundled = places.geom_type == "MultiPoint"
    if not bundled.any():
        return places
    return pd.concat([places[~bundled], places[bundled].explode()]).sort_index(kind="stable")


def no_shapes() -> InputError:
    """The error for a file that has only columns."""
    return InputError(
        "None of the features has a shape.",
        "Export or download it again, with shapes.",
        code="no_shapes",
    )


def which(index: pd.Index) -> str:
    """'2 rows (4 and 7)', for an index that is named 'row'."""
    return f"{counted(len(index), str(index.name))} ({listed(index, most=5)})"


def wanted_parts(shapes: np.ndarray, kind: Kind) -> np.ndarray:
    """The shapes, with each mixed collection cut down to its parts of the wanted kind, if any.

    KML often bundles a polygon with a point for its label, and clipping leaves stray lines.
    """
    shapes = shapes.copy()
    for at in np.flatnonzero(shapely.get_type_id(shapes) == _COLLECTION):
        parts = shapely.get_parts(shapely.get_parts(shapely.get_parts(shapes[at])))
        dimensions = shapely.get_dimensions(parts)
        if found := [dimension for dimension in DIMENSIONS[kind] if dimension in dimensions]:
            shapes[at] = _GATHER[found[0]](parts[dimensions == found[0]])
    return shapes


def touching(shapes: gpd.GeoSeries, areas: gpd.GeoDataFrame) -> np.ndarray:
    """Whether each shape is in or on any of the areas."""
    return np.isin(np.arange(len(shapes)), areas.sindex.query(shapes, predicate="intersects")[0])


def bounds_around(frame: gpd.GeoDataFrame, margin_m: float) -> Bounds:
    """The bounds of a layer that is in metres, with a margin on every side."""
    west, south, east, north = frame.total_bounds
    return west - margin_m, south - margin_m, east + margin_m, north + margin_m


def reaching(frame: gpd.GeoDataFrame, bounds: Bounds) -> np.ndarray:
    """Which features' own bounds reach into `bounds`."""
    edges = shapely.bounds(frame.geometry.to_numpy())
    return ((edges[:, :2] <= bounds[2:]) & (edges[:, 2:] >= bounds[:2])).all(axis=1)
