"""The study file as validated models."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator

from airshed.dispersion.settings import Dispersion
from airshed.sensors.settings import Survey
from airshed.settings import Limits, Section
from airshed.siting.settings import Robustness, Selection, Standard
from airshed.study.batch import BatchSection
from airshed.study.census import CensusSection
from airshed.study.inventory import InventorySection
from airshed.study.maps import AllocationSection, GridSection, Pollutant
from airshed.study.places import (
    AreasSection,
    LayerSection,
    RoadsSection,
    SitesSection,
)
from airshed.study.projection import ProjectionSection
from airshed.study.report import ReportSection
from airshed.study.sensors import SensorsSection
from airshed.study.siting import ConstraintsSection, TerrainSection
from airshed.study.weather import WeatherSection
from airshed.weather.settings import Episodes

FORMAT = 1
UNNAMED = "Study area"

_WITH_THE_PLUME_MODEL: dict[str, dict[str, Any]] = {
    "census": dict.fromkeys(["allow_for_non_response", "cap_suppressed", "shrink_sparse"], False),
    "selection": {"room_m": 10.0},
}


class Study(Section):
    """Everything that a run needs to know. The sections present decide which stages run."""

    format: Literal[1] = 1
    name: str = UNNAMED
    pollutant: Pollutant = "pm10"

    inventory: InventorySection | None = None
    areas: AreasSection | None = None
    census: CensusSection = Field(default_factory=CensusSection)
    boundary: LayerSection | None = None
    roads: RoadsSection | None = None
    homes: LayerSection | None = None
    empty_land: LayerSection | None = None
    water: LayerSection | None = None
    allocation: AllocationSection = Field(default_factory=AllocationSection)
    grid: GridSection = Field(default_factory=GridSection)

    weather: WeatherSection | None = None
    episodes: Episodes = Field(default_factory=Episodes)

    sites: SitesSection | None = None
    monitors: SitesSection | None = None
    terrain: TerrainSection | None = None
    dispersion: Dispersion = Field(default_factory=Dispersion)
    constraints: ConstraintsSection = Field(default_factory=ConstraintsSection)
    selection: Selection = Field(default_factory=Selection)
    robustness: Robustness = Field(default_factory=Robustness)
    survey: Survey | None = None
    sensors: SensorsSection | None = None

    projection: ProjectionSection | None = None
    standard: Standard = Field(default_factory=Standard)
    report: ReportSection = Field(default_factory=ReportSection)
    limits: Limits = Field(default_factory=Limits)
    batch: BatchSection | None = None

    _file: Path | None = PrivateAttr(None)

    @property
    def file(self) -> Path | None:
        """The study file that this was read from, if any."""
        return self._file

    def model_post_init(self, context: Any) -> None:
        self._file = (context or {}).get("file")

    @field_validator("format", mode="before")
    @classmethod
    def _readable_format(cls, number: Any) -> Any:
        if isinstance(number, int) and number > FORMAT:
            raise ValueError(
                f"This airshed reads study files up to format {FORMAT}. Install a newer airshed."
            )
        return number

    @model_validator(mode="before")
    @classmethod
    def _plume_is_the_first_method(cls, keys: Any) -> Any:
        """One key repeats a signed study, so the plume model brings its own defaults."""
        dispersion = keys.get("dispersion") if isinstance(keys, dict) else None
        if not (isinstance(dispersion, dict) and dispersion.get("model") == "plume"):
            return keys
        return keys | {
            name: defaults | keys.get(name, {})
            for name, defaults in _WITH_THE_PLUME_MODEL.items()
            if isinstance(keys.get(name, {}), dict)
        }

    @model_validator(mode="after")
    def _has_work(self) -> Self:
        if self.inventory is None and self.weather is None:
            raise ValueError("There is nothing to run. Add an [inventory] or a [weather] section.")
        if self.constraints.from_roads_m and self.roads is None:
            raise ValueError("[constraints] from_roads_m needs road lines. Add a [roads] section.")
        if self.batch and not (self.areas and self.inventory):
            raise ValueError("[batch] needs towns and emissions. Add [areas] and [inventory].")
        if self.batch and self.report.basemap:
            raise ValueError("One basemap cannot serve many towns. Remove it, or remove [batch].")
        if self.batch and (self.sensors or (self.projection and self.projection.measured_ug_m3)):
            raise ValueError(
                "One town's measurements cannot serve many towns. Remove [sensors] and "
                "measured_ug_m3, or remove [batch]."
            )
        return self
