"""What the page looks up as the reader moves about: the score at any place, and names."""

import base64
import math
from typing import Any

import numpy as np
import pandas as pd

from airshed.outputs.figures.name_spots import street_spots, suburb_spots
from airshed.outputs.figures.scene import Scene
from airshed.outputs.web_map.rasters import degree_bounds
from airshed.spatial.crs import WGS84, transformer

_MOST_CELLS = 1_000_000
_KNOTS = 17  # between these a grid 50 km wide bends by under a metre
_BLANK = 2**16 - 1  # and every lower level is a value
_BEND_M, _STRETCH_M = 15.0, 500.0


def score_lookup(scene: Scene) -> dict[str, Any]:
    """The score surfaces on their own grid, and where a lattice of degrees falls on that grid.

    The lattice spares the page from knowing any map projection.
    """
    grid = scene.grid
    stride = math.ceil(math.sqrt(grid.size / _MOST_CELLS))
    (south, west), (north, east) = bounds = degree_bounds(grid.bounds, grid.crs)
    degrees = np.meshgrid(np.linspace(west, east, _KNOTS), np.linspace(south, north, _KNOTS))
    x, y = transformer(WGS84, grid.crs).transform(*degrees)
    rows, columns = (grid.position(np.column_stack([x.ravel(), y.ravel()])).T - 0.5) / stride
    surfaces = [surface for surface in scene.surfaces if surface.smooth]
    return {
        "bounds": bounds,
        "knots": _KNOTS,
        "rows": rows.round(3).tolist(),
        "columns": columns.round(3).tolist(),
        "origin": [grid.x[0], grid.y[0]],
        "step_m": stride * grid.cell_m,
        "surfaces": [
            {
                "label": f"{surface.quantity}, of the peak",
                **_packed(surface.values[::stride, ::stride]),
            }
            for surface in surfaces
        ],
    }


def name_list(scene: Scene) -> list[list[Any]]:
    """Each name with its kind, and its spots as [latitude, longitude, angle, room in metres]."""
    grid, gazetteer = scene.grid, scene.gazetteer
    kinds = {
        "suburb": suburb_spots(gazetteer.suburbs, grid.bounds),
        "street": street_spots(gazetteer.streets, grid.bounds, _BEND_M, _STRETCH_M),
    }
    to_degrees = transformer(grid.crs, WGS84)
    names = []
    for kind, spots in kinds.items():
        longitude, latitude = to_degrees.transform(spots["x"].to_numpy(), spots["y"].to_numpy())
        # True north is up on the web, and grid north is not.
        angle_deg = (spots["angle_deg"] + grid.true_north_deg() * (kind == "street")).round()
        room_m = spots["room_m"].clip(upper=1e6).round()
        numbers = np.column_stack([latitude, longitude, angle_deg, room_m]).round(5)
        rows_of = spots.groupby("name").indices
        names += [
            [name, kind, numbers[rows_of[name]].tolist()] for name in pd.unique(spots["name"])
        ]
    return names


def _packed(values: np.ndarray) -> dict[str, Any]:
    """Two bytes a cell, of the square root, so that low scores keep their digits beside a stack."""
    roots = np.sqrt(values.clip(min=0))
    step = float(np.nanmax(roots)) / (_BLANK - 1) or 1.0
    levels = np.nan_to_num(roots / step, nan=_BLANK).round().astype("<u2")
    return {
        "width": values.shape[1],
        "step": step,
        "levels": base64.b64encode(levels.tobytes()).decode(),
    }
