"""The tables behind the wind figures. Every direction is the one that the wind blows from."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

# Many records give directions in steps of 10°, which would bias 8 or 16 sectors but not 12.
SECTOR_COUNT = 12
SECTOR_DEG = 360 // SECTOR_COUNT
SECTOR_NAMES = [f"{bearing}°" for bearing in range(0, 360, SECTOR_DEG)]
CALM = "Calm or variable"
SPEED_EDGES_MS = (0, 0.5, 1, 2, 4, 6)


def class_names(edges: Sequence[float]) -> list[str]:
    """A name for each class, given its lower edge. The last has no upper edge."""
    names = [f"{low:,.10g} to {high:,.10g}" for low, high in pairwise(edges)]
    return [*names, f"{edges[-1]:,.10g} or more"]


def rose_table(
    hours: pd.DataFrame, column: str = "wind_speed_ms", edges: Sequence[float] = SPEED_EDGES_MS
) -> pd.DataFrame:
    """Per cent of the hours by direction (rows) and class of `column`. Calms are the last row."""
    known = with_wind(hours, column)
    groups = known.groupby([_sectors(known), _classes(known[column], edges)], observed=False)
    return (100 * groups.size() / max(len(known), 1)).unstack()


def with_wind(hours: pd.DataFrame, column: str = "wind_speed_ms") -> pd.DataFrame:
    """The hours that have both a wind speed and `column`. A gap is not a calm."""
    return hours[hours["wind_speed_ms"].notna() & hours[column].notna()]


def calm_share(hours: pd.DataFrame) -> float:
    """The share of the hours with a wind speed that have no direction."""
    return float(with_wind(hours)["wind_from_deg"].isna().mean())


def commonest_from_deg(directions_deg: np.ndarray) -> float:
    """The middle of the sector that holds the most of the directions."""
    return float(np.bincount(_sector(directions_deg).astype(int)).argmax() * SECTOR_DEG)


def speed_by_hour(hours: pd.DataFrame) -> pd.DataFrame:
    """Mean wind speed in m/s by hour of the day (rows) and season."""
    means = with_wind(hours).groupby(["hour", "season"], observed=True)["wind_speed_ms"].mean()
    return means.unstack().reindex(pd.RangeIndex(24, name="hour"))


def temperature_by_wind(hours: pd.DataFrame) -> pd.DataFrame:
    """Mean temperature in °C by direction (rows) and speed. Blank where no hour had that wind."""
    known = with_wind(hours, "temperature_c")
    keys = [_sectors(known), _classes(known["wind_speed_ms"], SPEED_EDGES_MS)]
    return known.groupby(keys, observed=False)["temperature_c"].mean().unstack()


def _sector(directions_deg: np.ndarray) -> np.ndarray:
    return np.floor(directions_deg / SECTOR_DEG + 0.5) % SECTOR_COUNT


def _sectors(hours: pd.DataFrame) -> pd.Series:
    sector = np.nan_to_num(_sector(hours["wind_from_deg"].to_numpy(float)), nan=SECTOR_COUNT)
    names = pd.Categorical.from_codes(sector.astype(int), [*SECTOR_NAMES, CALM])
    return pd.Series(names, hours.index, name="wind_from")


def _classes(values: pd.Series, edges: Sequence[float]) -> pd.Series:
    # Particle monitors read slightly below zero in clean air, which belongs in the lowest class.
    bins = [-np.inf, *edges[1:], np.inf]
    return pd.cut(values, bins, right=False, labels=class_names(edges)).rename(None)
