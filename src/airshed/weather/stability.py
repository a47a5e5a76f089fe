"""Pasquill-Gifford stability classes, from A (very unstable) to F (stable).

Pasquill (1961), Meteorol. Mag. 90, 33-49; Turner (1964), J. Appl. Meteorol. 3, 83-91.
"""

import numpy as np
import pandas as pd

CLASSES = "ABCDEF"
STABLE = ("E", "F")

# Pasquill's table under a clear sky, with the sun's height standing for insolation as in Turner's
# method, and each in-between class taken as the more stable of its two.
_SPEED_EDGES_MS = (2, 3, 5, 6)
_ELEVATION_EDGES_DEG = (15, 35, 60)
_BY_DAY = np.array([list(row) for row in ("CDDDD", "BCCDD", "BBCDD", "ABBCC")])


def night_stability(wind_speed_ms: np.ndarray) -> np.ndarray:
    """F below 2.5 m/s, E below 4 m/s, else D."""
    return np.array(list("FED"))[np.digitize(wind_speed_ms, (2.5, 4))]


def stability_class(
    wind_speed_ms: np.ndarray, sun_elevation_deg: np.ndarray, heated: np.ndarray
) -> np.ndarray:
    """The class of each hour, or "" where the speed is not known. Unheated ground is night."""
    by_day = _BY_DAY[
        np.digitize(sun_elevation_deg, _ELEVATION_EDGES_DEG),
        np.digitize(wind_speed_ms, _SPEED_EDGES_MS),
    ]
    classes = np.where(heated, by_day, night_stability(wind_speed_ms))
    return np.where(np.isnan(wind_speed_ms), "", classes)


def with_night_from_sunset(hours: pd.DataFrame) -> pd.DataFrame:
    """The hours as the plume model classes them: stable only while the sun is down."""
    if "daytime" not in hours:
        return hours
    low_sun = _BY_DAY[0, np.digitize(hours["wind_speed_ms"], _SPEED_EDGES_MS)]
    twilight = hours["daytime"] & hours["stability"].isin(STABLE)
    return hours.assign(stability=hours["stability"].mask(twilight, low_sun))
