"""Settings of the weather stage."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from airshed.settings import Section
from airshed.weather.zones import zone_named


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
ZoneName = Annotated[str, AfterValidator(_known_zone)]


class Clock(Section):
    """How to read times where a file does not say."""

    timezone: ZoneName | None = None  # of stamps that carry none
    overrule_timezone: bool = False  # apply `timezone` whatever the stamps carry
    stamp: Literal["end", "start"] = "end"
    date_order: Literal["dmy", "mdy", "ymd"] | None = None

    @model_validator(mode="after")
    def _has_the_true_zone(self) -> Self:
        if self.overrule_timezone and self.timezone is None:
            raise ValueError("overrule_timezone needs the true zone. Add 'timezone'.")
        return self


class RecordSettings(Clock):
    """How readings become one hourly record."""

    standard_time: ZoneName | None = None  # of the results
    first_day: Day | None = None  # of the part of the record to use
    last_day: Day | None = None
    keep_stuck: bool = False
    calm_below_ms: float = Field(0.0, ge=0, le=5)  # under this, the vane is not believed

    @model_validator(mode="after")
    def _days_are_in_order(self) -> Self:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError("last_day is before first_day. Swap them.")
        return self


class Episodes(Section):
    """What makes an hour cold with low wind. Hours are those starting then, in standard time."""

    months: list[Annotated[int, Field(ge=1, le=12)]] = Field([5, 6, 7, 8], min_length=1)
    wind_below_ms: float = Field(2.0, gt=0)
    temperature_below_c: float = 10.0
    hours: list[Annotated[int, Field(ge=0, le=23)]] | None = Field(None, min_length=1)


class StatedWind(Section):
    """The cold-night wind of a town with no record. The spread is a standard deviation."""

    wind_from_deg: float = Field(ge=0, le=360)
    spread_deg: float = Field(25.0, ge=0, le=360)
    wind_speed_ms: float = Field(1.0, ge=0, le=30)
