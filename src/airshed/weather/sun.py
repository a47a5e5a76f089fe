"""What depends on the place: the height of the sun, which tells day from night, and the season."""

import numpy as np
import pandas as pd

from airshed.weather.hourly import HOUR

SEASONS = ("summer", "autumn", "winter", "spring")
SUNSET_ELEVATION_DEG = -0.833  # the upper rim on the horizon, with refraction
_MOST_CLIMB_DEG_PER_HOUR = 15.1


def season_of(times: pd.DatetimeIndex, latitude: float) -> pd.Categorical:
    """The season of each time, in whole months. Winter is June to August south of the equator."""
    southern = np.asarray(times.month) % 12 // 3
    return pd.Categorical.from_codes(southern if latitude < 0 else (southern + 2) % 4, SEASONS)


def sun_heats_ground(
    times: pd.DatetimeIndex, elevation_deg: np.ndarray, latitude: float, longitude: float
) -> np.ndarray:
    """Turner's (1964) day: from an hour after sunrise to an hour before sunset."""
    is_heated = elevation_deg > SUNSET_ELEVATION_DEG
    is_low = is_heated & (elevation_deg < SUNSET_ELEVATION_DEG + _MOST_CLIMB_DEG_PER_HOUR)
    before, after = (
        sun_elevation_deg(times[is_low] + step, latitude, longitude) for step in (-HOUR, HOUR)
    )
    is_heated[is_low] = np.minimum(before, after) > SUNSET_ELEVATION_DEG
    return is_heated


def sun_elevation_deg(times: pd.DatetimeIndex, latitude: float, longitude: float) -> np.ndarray:
    """The sun's angle above the horizon, from the Astronomical Almanac's low-precision formulae.

    Its sine is the dot product of the directions to the sun and to the zenith, on equatorial axes.
    """
    days = np.asarray((times - pd.Timestamp("2000-01-01T12:00Z")) / pd.Timedelta(days=1))
    anomaly = np.radians(357.528 + 0.9856003 * days)
    ecliptic_longitude = np.radians(
        280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    )
    obliquity, latitude_rad = np.radians([23.439, latitude])
    x, across = np.cos(ecliptic_longitude), np.sin(ecliptic_longitude)
    y, z = np.cos(obliquity) * across, np.sin(obliquity) * across
    sidereal_angle = np.radians(280.46062 + 360.98564737 * days + longitude)
    sweep = x * np.cos(sidereal_angle) + y * np.sin(sidereal_angle)
    return np.degrees(np.arcsin(np.cos(latitude_rad) * sweep + np.sin(latitude_rad) * z))
