"""The [sensors] section of a study file."""

from typing import Any, Literal

from pydantic import Field, field_validator

from airshed.glossary import pollutant_key
from airshed.sensors.settings import SensorOptions
from airshed.settings import Section
from airshed.study.paths import InputPaths, Names, as_list
from airshed.study.places import SitesSection
from airshed.weather.settings import Clock


class SensorColumns(Section):
    """Headings that are not recognised."""

    name: str | None = Field(None, title="Sensor")
    """The heading of the sensors' names."""
    time: Names = Field(default_factory=list, title="Time")
    """The heading of the time, or a list such as those of date and time."""
    value: str | None = Field(None, title="Reading")
    """The heading of the concentrations."""


class SensorsSection(SensorOptions, Clock):
    """A survey's readings, in a file, several files or a folder."""

    file: InputPaths = Field(min_length=1, title="Readings")
    """A file, a list of files or a folder."""
    positions: SitesSection | None = Field(None, title="Positions")
    """A table or layer of the sensors' places, if the readings have none."""
    pollutant: Literal["pm25", "pm10"] | None = Field(None, title="Pollutant")
    """Which was measured. By default the study's, if the file has it."""
    sheet: str | None = Field(None, title="Sheet")
    """The sheet of a workbook to use."""
    crs: str | None = Field(None, title="Coordinate system")
    """That of the positions in the readings, as in `"NZTM"`."""
    columns: SensorColumns = Field(default_factory=SensorColumns, title="Columns")
    """Headings that are not recognised."""

    @field_validator("positions", mode="before")
    @classmethod
    def _file_alone(cls, given: Any) -> Any:
        return given if given is None or isinstance(given, dict | SitesSection) else {"file": given}

    @field_validator("pollutant", mode="before")
    @classmethod
    def _any_spelling(cls, given: Any) -> Any:
        return pollutant_key(str(given)) or given

    @field_validator("leave_out", "keep", mode="before")
    @classmethod
    def _one_or_more(cls, given: Any) -> Any:
        return as_list(given)
