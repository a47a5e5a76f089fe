"""The [weather] section of a study file."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from airshed.settings import Section
from airshed.study.paths import InputPaths, Names
from airshed.weather.settings import RecordSettings, StatedWind


class WeatherColumns(Section):
    """Headings that are not recognised. In a long table, quantities are named by parameter."""

    time: Names = Field(default_factory=list, max_length=5)
    wind_speed: str | None = None
    wind_direction: str | None = None
    temperature: str | None = None
    pm10: str | None = None
    pm25: str | None = None
    station: str | None = None
    parameter: str | None = None
    value: str | None = None


class WeatherSection(RecordSettings):
    """A weather record in one or more files, or a stated wind in its place."""

    files: InputPaths = Field(default_factory=list)
    stated: StatedWind | None = None
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=360)

    sheet: str | None = None
    station: Names = Field(default_factory=list)
    station_name: str | None = None  # for the report
    columns: WeatherColumns = Field(default_factory=WeatherColumns)
    wind_speed_unit: Literal["m/s", "km/h", "knots", "mph"] | None = None
    temperature_unit: Literal["C", "F", "K"] | None = None

    @field_validator("longitude")
    @classmethod
    def _east_or_west(cls, degrees: float | None) -> float | None:
        return degrees - 360 if degrees is not None and degrees > 180 else degrees

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.files and self.stated:
            raise ValueError("There are both 'files' and a 'stated' wind. Keep only one.")
        if not self.files and not self.stated:
            raise ValueError(
                "There is no weather. List the record in 'files' or, if the town has none, "
                "give a 'stated' wind."
            )
        return self
