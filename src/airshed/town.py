"""A study's emission data and layers, once read."""

from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from airshed.glossary import Bounds
from airshed.inventory.activity import Activity
from airshed.measurements.days import Records
from airshed.sensors.readings import Readings
from airshed.spatial.settings import CensusRules

NEARBY_M = 1_000  # roads just outside the areas still bear on constraints, and show on maps


@dataclass(frozen=True)
class Basemap:
    """A user's own picture of the town: RGBA by (row, column), over (west, south, east, north)."""

    pixels: np.ndarray
    bounds: Bounds


@dataclass(frozen=True)
class Town:
    """All inputs but the weather. Layers share one metric CRS, and what is not given is None."""

    activity: Activity | None = None
    areas: gpd.GeoDataFrame | None = None
    census: pd.DataFrame | None = None
    census_rules: CensusRules = field(default_factory=CensusRules)
    boundary: gpd.GeoDataFrame | None = None
    roads: gpd.GeoDataFrame | None = None
    homes: gpd.GeoDataFrame | None = None
    empty_land: gpd.GeoDataFrame | None = None
    water: gpd.GeoDataFrame | None = None
    excluded_land: gpd.GeoDataFrame | None = None
    sites: gpd.GeoDataFrame | None = None
    monitors: gpd.GeoDataFrame | None = None
    sensors: Readings | None = None
    records: Records | None = None
    elevation: xr.DataArray | None = None
    basemap: Basemap | None = None
    word_template: bytes | None = None
