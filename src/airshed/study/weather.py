"""The [weather] section of a study file."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from airshed.settings import Section
from airshed.study.paths import InputPaths, Names
from airshed.weather.settings import RecordSettings, StatedWind

StationKind = Literal["mast", "airport", "model"]


class WeatherColumns(Section):
    """Headings that are not recognised. In a long table, quantities are named by parameter."""

    time: Names = Field(default_factory=list, max_length=5, title="Time")
    """One heading; or a list of date and time; or of year, month, day, hour and perhaps minute."""
    wind_speed: str | None = Field(None, title="Wind speed")
    """Its heading or, in a long table, its parameter."""
    wind_direction: str | None = Field(None, title="Wind direction")
    """Its heading or, in a long table, its parameter."""
    temperature: str | None = Field(None, title="Temperature")
    """Its heading or, in a long table, its parameter."""
    pm10: str | None = Field(None, title="PM10")
    """Its heading or, in a long table, its parameter."""
    pm25: str | None = Field(None, title="PM2.5")
    """Its heading or, in a long table, its parameter."""
    station: str | None = Field(None, title="Station")
    """The heading of the stations' names."""
    parameter: str | None = Field(None, title="Parameter")
    """In a long table, the heading of what each row measures."""
    value: str | None = Field(None, title="Value")
    """In a long table, the heading of the readings."""


class WeatherSection(RecordSettings):
    """A weather record in one or more files, or a stated wind in its place."""

    files: InputPaths = Field(default_factory=list, title="Weather record")
    """One file or a list, with wind and temperature from one station."""
    stated: StatedWind | None = Field(None, title="Stated wind")
    """The usual wind on cold nights, in place of files where the town has no record."""
    latitude: float | None = Field(
        None, ge=-90, le=90, title="Station's latitude", json_schema_extra={"unit": "°"}
    )
    """South is negative. By default from the file, else the middle of the areas."""
    longitude: float | None = Field(
        None, ge=-180, le=360, title="Station's longitude", json_schema_extra={"unit": "°"}
    )
    """East is positive. By default from the file, else the middle of the areas."""

    sheet: str | None = Field(None, title="Sheet")
    """One sheet of a workbook. By default, every sheet with weather."""
    station: Names = Field(default_factory=list, title="Station to use")
    """Its name or number, where a file has several. Give a list if files name it differently."""
    station_name: str | None = Field(None, title="Station's name")
    """What the report calls it. By default from the file."""
    station_kind: StationKind = Field("mast", title="Kind of station")
    """The wind of an airport, or of a model, is never taken to be just the town's own."""
    columns: WeatherColumns = Field(default_factory=WeatherColumns, title="Columns")
    """Headings that are not recognised."""
    wind_speed_unit: Literal["m/s", "km/h", "knots", "mph"] | None = Field(
        None, title="Unit of wind speed"
    )
    """For files that give none. By default m/s, with a warning."""
    temperature_unit: Literal["C", "F", "K"] | None = Field(None, title="Unit of temperature")
    """For files that give none. By default Celsius, though kelvin is known by its size."""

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
