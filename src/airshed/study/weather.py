"""The [weather] section of a study file."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from airshed.settings import Section
from airshed.study.paths import InputPath
from airshed.weather.settings import StatedWind
from airshed.weather.zones import zone_named


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _written_as_a_date(value: Any) -> Any:
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f"'{value}' is not a date. Write it like 2018-05-01.") from None


def _known_zone(name: str) -> str:
    if zone_named(name) is None:
        raise ValueError(
            f'\'{name}\' is not a time zone. Use an offset such as "+12:00", or "UTC", or a name '
            'such as "Pacific/Auckland" for clock time with daylight saving.'
        )
    return name


Day = Annotated[date, BeforeValidator(_written_as_a_date)]
Names = Annotated[list[str], BeforeValidator(_as_list)]
ZoneName = Annotated[str, AfterValidator(_known_zone)]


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


class WeatherSection(Section):
    """A weather record in one or more files, or a stated wind in its place."""

    files: Annotated[list[InputPath], BeforeValidator(_as_list)] = Field(default_factory=list)
    stated: StatedWind | None = None
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=360)

    timezone: ZoneName | None = None  # of stamps that carry none
    overrule_timezone: bool = False  # apply `timezone` whatever the stamps carry
    standard_time: ZoneName | None = None  # of the results
    stamp: Literal["end", "start"] = "end"
    date_order: Literal["dmy", "mdy", "ymd"] | None = None

    first_day: Day | None = None  # of the part of the record to use
    last_day: Day | None = None

    sheet: str | None = None
    station: Names = Field(default_factory=list)
    columns: WeatherColumns = Field(default_factory=WeatherColumns)
    wind_speed_unit: Literal["m/s", "km/h", "knots", "mph"] | None = None
    temperature_unit: Literal["C", "F", "K"] | None = None
    keep_stuck: bool = False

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
        if self.overrule_timezone and self.timezone is None:
            raise ValueError("overrule_timezone needs the true zone. Add 'timezone'.")
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError("last_day is before first_day. Swap them.")
        return self
