"""The [sensors] section of a study file."""

from typing import Any, ClassVar, Literal

from pydantic import Field, field_validator

from airshed.glossary import pollutant_key
from airshed.sensors.settings import SensorOptions
from airshed.settings import Section
from airshed.study.paths import InputPaths, Names, as_list
from airshed.study.places import SitesSection, Value
from airshed.weather.settings import Clock


class SensorColumns(Section):
    """Headings that are not recognised."""

    name: str | None = Field(None, title="Sensor")
    """The heading of the sensors' names."""
    time: Names = Field(default_factory=list, title="Time")
    """The heading of the time, or a list such as those of date and time."""
    value: str | None = Field(None, title="Reading")
    """The heading of the concentrations."""
    pm10: str | None = Field(None, title="PM10")
    """Its heading or, in a table with a row for each quantity, its name."""
    pm25: str | None = Field(None, title="PM2.5")
    """Its heading or, in a table with a row for each quantity, its name."""
    parameter: str | None = Field(None, title="Parameter")
    """In a table with a row for each quantity, the heading of their names."""


class ParticleFiles(Clock):
    """Readings of PM10 or PM2.5, in a file, several files or a folder."""

    takes_means: ClassVar[bool] = False  # so one dated row for each name is a short series

    file: InputPaths = Field(min_length=1, title="Readings")
    """A file, a list of files or a folder."""
    where: dict[str, Value | list[Value]] = Field(default_factory=dict, title="Rows to use")
    """A value, or a list, for each column, as in `{ town = "Timaru" }`."""
    positions: SitesSection | None = Field(None, title="Positions")
    """A table or layer of the instruments' places, if the readings have none."""
    pollutant: Literal["pm25", "pm10"] | None = Field(None, title="Pollutant")
    """Which was measured. Set it if the file does not say, or to read only one."""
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


class SensorsSection(SensorOptions, ParticleFiles):
    """A survey's readings, in a file, several files or a folder."""

    takes_means: ClassVar[bool] = True

    @field_validator("leave_out", "keep", mode="before")
    @classmethod
    def _one_or_more(cls, given: Any) -> Any:
        return as_list(given)
