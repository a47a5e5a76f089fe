"""A study's emission data and layers, once read."""

from dataclasses import dataclass, field
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr
from pyproj import CRS

from airshed.glossary import Bounds
from airshed.inventory.activity import Activity
from airshed.measurements.days import Records
from airshed.sensors.readings import Readings
from airshed.spatial.settings import CensusRules

NEARBY_M = 1_000  # roads just outside the areas still bear on constraints, and show on maps


@dataclass(frozen=True)
class Areas:
    """The census polygons as they were read, by which other files are placed and joined."""

    polygons: gpd.GeoDataFrame
    file: Path
    source_crs: CRS  # the file's own, in which tables may give their eastings and northings
    id_column: str  # the heading of the codes, or "" if the areas were numbered

    @property
    def crs(self) -> CRS:
        """The system of metres that the study is worked in."""
        return self.polygons.crs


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
    source_crs: CRS | None = None  # this and the next are as for `Areas`
    id_column: str = ""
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
