"""Which point of a weather model's grid stands for the town."""

import numpy as np

from airshed import notes
from airshed.errors import InputError

_KM_PER_DEGREE = 111.2
_NEAR_KM = 50


def nearest_point(
    east: np.ndarray,
    north: np.ndarray,
    has_data: np.ndarray,
    *,
    town: tuple[float | None, float | None],
    file_name: str,
) -> tuple[tuple[int, ...], tuple[float, float]]:
    """The index, longitude and latitude of the point with data that is nearest the town.

    If the town's longitude and latitude are not known, the middle of a small grid stands in.
    """
    is_given = None not in town
    longitude, latitude = np.array(town if is_given else (east.mean(), north.mean()), float)
    across = ((east - longitude + 180) % 360 - 180) * np.cos(np.radians(north))
    distance_km = np.asarray(_KM_PER_DEGREE * np.hypot(north - latitude, across))
    if has_data.any():
        distance_km = np.where(has_data, distance_km, np.nan)
    if not is_given and np.nanmax(distance_km) > _NEAR_KM:
        raise InputError(
            f"The file covers {distance_km.size:,} places over a wide area.",
            "Give the town's latitude and longitude under [weather].",
        )
    nearest = tuple(map(int, np.unravel_index(np.nanargmin(distance_km), distance_km.shape)))
    longitude, latitude = (float(east[nearest]) + 180) % 360 - 180, float(north[nearest])
    point = f"{latitude:.3f}, {longitude:.3f}"
    if distance_km[nearest] > _NEAR_KM:
        notes.warn(
            "weather",
            f"The nearest point in {file_name} ({point}) is {distance_km[nearest]:,.0f} km from "
            "the latitude and longitude in the study file.",
        )
    elif distance_km.size > 1:
        which = "nearest the town" if is_given else "in the middle"
        remedy = "" if is_given else " To choose, give latitude and longitude under [weather]."
        notes.assumed("weather", f"The point {which} ({point}) was read from {file_name}.{remedy}")
    return nearest, (longitude, latitude)
