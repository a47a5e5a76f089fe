"""Numbers and sentences as people read them."""

import math

import pandas as pd
import shapely

from airshed.glossary import compass_word

BLANK = "–"
_LEAST_SHOWN = 1e-6


def sentences(*parts: str | None) -> str:
    """A paragraph of the parts that are not blank."""
    return " ".join(filter(None, parts))


def rounded(value: float) -> str:
    """Three significant figures, and every whole digit: 1,256, 89.8, 0.0412."""
    if pd.isna(value):
        return BLANK
    if value == 0:
        return "0"
    if abs(value) < _LEAST_SHOWN:
        return f"<{_LEAST_SHOWN:f}"
    digits = math.floor(math.log10(abs(float(f"{value:.3g}")))) + 1
    return f"{value:,.{min(max(0, 3 - digits), 6)}f}"


def percent(share: float) -> str:
    """A share as whole per cent, never rounded to none or to all unless it is."""
    if pd.isna(share):
        return BLANK
    if 1e-9 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"


def metres(distance_m: float) -> str:
    """A distance to two figures or so: 35 m, 640 m, 5.4 km."""
    if pd.isna(distance_m):
        return BLANK
    if distance_m >= 995:
        return f"{distance_m / 1000:,.1f} km"
    return f"{round(distance_m, -1 if distance_m >= 100 else 0):,.0f} m"


def bearing(bearing_deg: float) -> str:
    """As in 'north-east (41°)'."""
    if pd.isna(bearing_deg):
        return BLANK
    return f"{compass_word(bearing_deg)} ({round(bearing_deg) % 360}°)"


def position(point: shapely.Point) -> str:
    """An easting and a northing, which a line may break between but not within."""
    return f"{point.x:.0f}\N{NO-BREAK SPACE}E, {point.y:.0f}\N{NO-BREAK SPACE}N"
