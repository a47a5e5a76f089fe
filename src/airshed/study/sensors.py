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

    name: str | None = None
    time: Names = Field(default_factory=list)
    value: str | None = None


class SensorsSection(SensorOptions, Clock):
    """A survey's readings, in a file, several files or a folder."""

    file: InputPaths = Field(min_length=1)
    positions: SitesSection | None = None
    pollutant: Literal["pm25", "pm10"] | None = None
    sheet: str | None = None
    crs: str | None = None
    columns: SensorColumns = Field(default_factory=SensorColumns)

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
