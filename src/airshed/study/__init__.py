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
from airshed.study.measurements import MeasurementsSection
from airshed.study.places import (
    AreasSection,
    CandidatesSection,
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

    format: Literal[1] = Field(1, title="Format")
    """The version of the study file's layout."""
    name: str = Field(UNNAMED, title="Name of the study")
    """The title of the maps and reports."""
    pollutant: Pollutant = Field("pm10", title="Pollutant")
    """The pollutant that sites are ranked on, such as `"pm10"` or `"pm25"`."""

    inventory: InventorySection | None = Field(None, title="Emissions")
    """Totals that are already worked out, or the activity to work them out from."""
    areas: AreasSection | None = Field(None, title="Census areas")
    """The polygons that the town's emissions are shared among."""
    census: CensusSection = Field(default_factory=CensusSection, title="Census counts")
    """The homes in each area, and how many of them burn wood and coal."""
    boundary: LayerSection | None = Field(None, title="Boundary")
    """The outline of the airshed. The areas are cut to it."""
    roads: RoadsSection | None = Field(None, title="Roads")
    """Centre-lines, to place traffic, to keep sites from roads and to show on the maps."""
    homes: LayerSection | None = Field(None, title="Homes")
    """Addresses or buildings. Within each area, home heating is put at these places."""
    empty_land: LayerSection | None = Field(None, title="Land with no homes")
    """Polygons, such as parks, where no home heating is put."""
    water: LayerSection | None = Field(None, title="Water")
    """Polygons to shade as water on the maps."""
    allocation: AllocationSection = Field(
        default_factory=AllocationSection, title="Sharing among areas"
    )
    """How each sector's emissions are shared among the census areas."""
    grid: GridSection = Field(default_factory=GridSection, title="Map grid")
    """The rasters of emission density."""

    weather: WeatherSection | None = Field(None, title="Weather")
    """Wind and temperature from one station or, failing that, a stated wind."""
    episodes: Episodes = Field(default_factory=Episodes, title="Cold, low-wind hours")
    """The hours in which smoke builds up. Sites are ranked on these."""

    sites: CandidatesSection | None = Field(None, title="Candidate sites")
    """The places to rank, as points or grounds. Without any, airshed proposes some."""
    monitors: SitesSection | None = Field(None, title="Existing monitors")
    """Monitors that are already there, to compare with the sites."""
    terrain: TerrainSection | None = Field(None, title="Terrain")
    """The height of the ground. It adds relief to the maps, and a second opinion to the ranking."""
    dispersion: Dispersion = Field(default_factory=Dispersion, title="Dispersion model")
    """How smoke is carried and diluted."""
    constraints: ConstraintsSection = Field(default_factory=ConstraintsSection, title="Constraints")
    """Where a monitor may not stand. None applies unless it is given."""
    selection: Selection = Field(default_factory=Selection, title="Proposing and choosing")
    """How many places to propose, and how many to choose together."""
    robustness: Robustness = Field(default_factory=Robustness, title="Confidence")
    """How the choice is tested, and what counts as a tie."""
    survey: Survey | None = Field(None, title="Plan a sensor survey")
    """Asks where to put low-cost sensors for a winter."""
    sensors: SensorsSection | None = Field(None, title="Sensor readings")
    """A survey's readings, to test the model and correct it."""
    measurements: MeasurementsSection | None = Field(None, title="Monitors' records")
    """Measured PM10 or PM2.5, to set against the standard. This is enough for a study."""

    projection: ProjectionSection | None = Field(None, title="Projection")
    """Emissions in the years to come, and when they would meet the standard."""
    standard: Standard = Field(default_factory=Standard, title="Standards")
    """The rules that the report cites. They do not change the ranking, as constraints do."""
    report: ReportSection = Field(default_factory=ReportSection, title="Report")
    """Your own words and look, for the maps and reports."""
    limits: Limits = Field(default_factory=Limits, title="Size limits")
    """Past these, a run is refused before memory is spent. They are ample for a national study."""
    batch: BatchSection | None = Field(None, title="Many towns")
    """Repeats the study for each town in the areas, with `airshed batch`."""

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
        if self.inventory is None and self.weather is None and self.measurements is None:
            raise ValueError(
                "There is nothing to run. Add [inventory], [weather] or [measurements]."
            )
        if self.constraints.from_roads_m and self.roads is None:
            raise ValueError("[constraints] from_roads_m needs road lines. Add a [roads] section.")
        if self.batch and not (self.areas and self.inventory):
            raise ValueError("[batch] needs towns and emissions. Add [areas] and [inventory].")
        if self.batch and self.report.basemap:
            raise ValueError("One basemap cannot serve many towns. Remove it, or remove [batch].")
        record = self.measurements
        if self.batch and record and (record.has_dates_alone or not record.file):
            raise ValueError(
                "In a batch, [measurements] needs a file, and a monitor's name beside each date."
            )
        if self.batch and (self.sensors or (self.projection and self.projection.measured_ug_m3)):
            raise ValueError(
                "One town's measurements cannot serve many towns. Remove [sensors] and "
                "measured_ug_m3, or remove [batch]."
            )
        return self
