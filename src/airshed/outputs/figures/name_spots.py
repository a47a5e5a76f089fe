"""Where the names of suburbs and streets could be written, on the printed maps and the web map.

A table of spots has a `name`, `x` and `y`, the `angle_deg` of the writing (anticlockwise from east)
and the `room_m` that it has. The names that matter most come first, and each one's best spot.
"""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed.glossary import Bounds

_MOST_SPOTS_IN_A_SUBURB = 12
_ALONG = (0.5, 0.25, 0.75)  # of a stretch of street


def suburb_spots(suburbs: gpd.GeoDataFrame, view: Bounds) -> pd.DataFrame:
    """A spot in each area, from the middle of a suburb's homes outwards. Large suburbs lead."""
    points = shapely.point_on_surface(shapely.clip_by_rect(suburbs.geometry.to_numpy(), *view))
    xy, row = shapely.get_coordinates(points, return_index=True)
    spots = pd.DataFrame({"name": suburbs["name"].to_numpy()[row], "x": xy[:, 0], "y": xy[:, 1]})
    by_name = spots.groupby("name")[["x", "y"]]
    off_centre_m = np.hypot(*(xy - by_name.transform("median").to_numpy()).T)
    spots = spots.iloc[np.lexsort((off_centre_m, -by_name.transform("size")))]
    return spots.groupby("name").head(_MOST_SPOTS_IN_A_SUBURB).assign(angle_deg=0.0, room_m=np.inf)


def street_spots(
    streets: gpd.GeoDataFrame, view: Bounds, bend_m: float, longest_m: float
) -> pd.DataFrame:
    """Spots along each stretch that is straight to within `bend_m`. Long streets lead.

    A stretch that is over `longest_m` is cut, so that no part of a street is far from a spot.
    """
    clipped = shapely.clip_by_rect(streets.geometry.to_numpy(), *view)
    pieces, row = shapely.get_parts(clipped, return_index=True)
    street, names = pd.factorize(streets["name"].to_numpy()[row])
    order = np.argsort(street, kind="stable")
    whole = shapely.line_merge(shapely.multilinestrings(pieces[order], indices=street[order]))
    lines, street = shapely.get_parts(np.atleast_1d(whole), return_index=True)
    straightened = shapely.segmentize(shapely.simplify(lines, bend_m), longest_m)
    xy, line = shapely.get_coordinates(straightened, return_index=True)
    start = np.flatnonzero(line[1:] == line[:-1])
    along = np.tile(_ALONG, len(start))
    start = start.repeat(len(_ALONG))
    step_m = xy[start + 1] - xy[start]
    spots = pd.DataFrame(xy[start] + along[:, None] * step_m, columns=["x", "y"]).assign(
        name=names[street[line[start]]],
        angle_deg=(np.degrees(np.arctan2(*step_m.T[::-1])) + 90) % 180 - 90,  # never upside down
        room_m=np.hypot(*step_m.T) * 2 * np.minimum(along, 1 - along),
    )
    street_m = spots.groupby("name")["room_m"].transform("sum")
    return spots.iloc[np.lexsort((-spots["room_m"], -street_m))]
