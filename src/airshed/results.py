"""What a run gives back."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import geopandas as gpd
import pandas as pd
import xarray as xr

from airshed.dispersion.station import StationComparison
from airshed.inventory.result import Inventory
from airshed.measurements.need import Need
from airshed.measurements.result import Measurements
from airshed.notes import Note, Reading
from airshed.projection.result import Projection
from airshed.sensors.comparison import SensorComparison
from airshed.siting.decision import Decision
from airshed.siting.result import Siting
from airshed.spatial.gridding import GriddedEmissions
from airshed.spatial.terrain import Terrain
from airshed.study import Study
from airshed.town import Town
from airshed.weather.analysis import EpisodeWind
from airshed.weather.station import Position


@dataclass(frozen=True)
class Maps:
    """The emissions in their places.

    Attributes:
        rasters: the (pollutant, period) pairs that the study asks to have gridded.
        hotspots: outlines of the densest cells of the study's pollutant in winter.
    """

    gridded: GriddedEmissions
    rasters: list[tuple[str, str]]
    areas: gpd.GeoDataFrame
    mass_balance: pd.DataFrame
    hotspots: gpd.GeoDataFrame | None

    @property
    def census_trend(self) -> pd.DataFrame | None:
        """The town's homes that burn wood and coal at each census, if there are several."""
        return self.gridded.allocation.census_trend


@dataclass(frozen=True)
class Weather:
    """The weather, classified. With a stated wind there is only `hours` and `wind`.

    Attributes:
        measured: the pollutant that the record has measurements of, if any.
    """

    hours: pd.DataFrame
    wind: EpisodeWind
    data_capture: pd.DataFrame | None = None
    station: Position | None = None  # only where it is truly known
    station_name: str | None = None
    measured: str | None = None
    threshold_skill: pd.DataFrame | None = None


@dataclass(frozen=True)
class Stages:
    """The full product of each stage, for the outputs to draw on. None if it did not run."""

    town: Town
    inventory: Inventory | None = None
    maps: Maps | None = None
    weather: Weather | None = None
    siting: Siting | None = None
    terrain: Terrain | None = None
    station: StationComparison | None = None
    projection: Projection | None = None
    sensors: SensorComparison | None = None
    survey_plan: gpd.GeoDataFrame | None = None
    measurements: Measurements | None = None
    need: Need | None = None

    @property
    def record(self) -> Measurements | None:
        """The measurements, if they are known to be the town's own."""
        return None if self.measurements and self.measurements.place_unknown else self.measurements

    @property
    def monitors(self) -> gpd.GeoDataFrame | None:
        return self.siting.monitors if self.siting else None


@dataclass(frozen=True, repr=False)
class Results:
    """The results of a study. An attribute is None if the study lacks the sections for it."""

    study: Study
    notes: list[Note]
    readings: list[Reading]
    checksums: dict[Path, str]
    stages: Stages

    @property
    def inventory(self) -> pd.DataFrame | None:
        """kg/day by area, sector, source, fuel, pollutant and period."""
        return self.stages.inventory.emissions if self.stages.inventory else None

    @property
    def areas(self) -> gpd.GeoDataFrame | None:
        """The polygons with their winter emissions."""
        return self.stages.maps.areas if self.stages.maps else None

    @cached_property
    def density(self) -> xr.DataArray | None:
        """kg/km²/day by (pollutant, period, sector, y, x)."""
        maps = self.stages.maps
        return maps.gridded.cube(maps.rasters) if maps else None

    @property
    def hotspots(self) -> gpd.GeoDataFrame | None:
        """Outlines of the densest cells."""
        return self.stages.maps.hotspots if self.stages.maps else None

    @property
    def mass_balance(self) -> pd.DataFrame | None:
        """kg/day in the inventory, the polygons and the rasters."""
        return self.stages.maps.mass_balance if self.stages.maps else None

    @property
    def weather(self) -> pd.DataFrame | None:
        """The hourly record with its episodes marked. None under a stated wind."""
        weather = self.stages.weather
        return weather.hours if weather and weather.wind.hours else None

    @property
    def exposure(self) -> xr.DataArray | None:
        """The screening concentration in µg/m³ by (y, x)."""
        return self.stages.siting.exposure if self.stages.siting else None

    @property
    def sites(self) -> gpd.GeoDataFrame | None:
        """The ranking, best first."""
        return self.stages.siting.sites if self.stages.siting else None

    @property
    def options(self) -> gpd.GeoDataFrame | None:
        """Each existing monitor, the best site and the peak, side by side."""
        return self.stages.siting.option_table if self.stages.siting else None

    @property
    def sensitivity(self) -> pd.DataFrame | None:
        """How the choice of site moves with each assumption."""
        return self.stages.siting.sensitivity if self.stages.siting else None

    @property
    def decision(self) -> Decision | None:
        """What the council should do, and how sure that is."""
        return self.stages.siting.decision if self.stages.siting else None

    @property
    def projection(self) -> pd.DataFrame | None:
        """Winter kg/day by scenario, year, sector, source and pollutant."""
        return self.stages.projection.emissions if self.stages.projection else None

    @property
    def sensors(self) -> gpd.GeoDataFrame | None:
        """The model beside each sensor of a survey, highest first."""
        return self.stages.sensors.sensors if self.stages.sensors else None

    @property
    def survey_plan(self) -> gpd.GeoDataFrame | None:
        """Where to put the sensors of a survey."""
        return self.stages.survey_plan

    @property
    def compliance(self) -> pd.DataFrame | None:
        """Each monitor's capture, means, highest days and exceedances, by pollutant and year."""
        return self.stages.record.compliance if self.stages.record else None

    def __repr__(self) -> str:
        names = ("inventory", "areas", "weather", "exposure", "sites")
        present = ", ".join(name for name in names if getattr(self, name) is not None)
        return f"<Results of {self.study.name!r}: {present}; {len(self.notes)} notes>"
