"""The height of the sun, which tells day from night."""

import numpy as np
import pandas as pd

SUNSET_ELEVATION_DEG = -0.833  # the upper rim on the horizon, with refraction


def sun_heats_ground(times: pd.DatetimeIndex, latitude: float, longitude: float) -> np.ndarray:
    """Turner's day: from an hour after sunrise to an hour before sunset."""
    hour = pd.Timedelta(hours=1)
    before, after = (sun_elevation_deg(times + step, latitude, longitude) for step in (-hour, hour))
    return np.minimum(before, after) > SUNSET_ELEVATION_DEG


def sun_elevation_deg(times: pd.DatetimeIndex, latitude: float, longitude: float) -> np.ndarray:
    """The sun's angle above the horizon, from the Astronomical Almanac's low-precision formulae."""
    days = np.asarray((times - pd.Timestamp("2000-01-01T12:00Z")) / pd.Timedelta(days=1))
    anomaly = np.radians(357.528 + 0.9856003 * days)
    ecliptic_longitude = np.radians(
        280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    )
    obliquity = np.radians(23.439)
    declination = np.arcsin(np.sin(obliquity) * np.sin(ecliptic_longitude))
    right_ascension = np.arctan2(
        np.cos(obliquity) * np.sin(ecliptic_longitude), np.cos(ecliptic_longitude)
    )
    hour_angle = np.radians(280.46062 + 360.98564737 * days + longitude) - right_ascension
    latitude_rad = np.radians(latitude)
    overhead = np.sin(latitude_rad) * np.sin(declination)
    sweep = np.cos(latitude_rad) * np.cos(declination) * np.cos(hour_angle)
    return np.degrees(np.arcsin(overhead + sweep))
