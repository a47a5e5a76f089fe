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

    timezone: ZoneName | None = Field(None, title="Time zone")
    """For times that state none: `"+12:00"`, `"UTC"`, or `"Pacific/Auckland"` for clock time with
    daylight saving. By default NZST."""
    overrule_timezone: bool = Field(False, title="Overrule the files' zone")
    """Apply that zone whatever a file says, as when NZST times end in a false `Z`."""
    stamp: Literal["end", "start"] = Field("end", title="What a time marks")
    """The end or the start of its period. If it is not given, a heading such as `Hour beginning`
    decides, or else the publisher."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(None, title="Order of dates")
    """For dates such as `01/07/24`. By default the day is first."""

    @model_validator(mode="after")
    def _has_the_true_zone(self) -> Self:
        if self.overrule_timezone and self.timezone is None:
            raise ValueError("overrule_timezone needs the true zone. Add 'timezone'.")
        return self


class RecordSettings(Clock):
    """How readings become one hourly record."""

    standard_time: ZoneName | None = Field(None, title="Time zone of the results")
    """By default NZST in New Zealand, and elsewhere the town's own standard time."""
    first_day: Day | None = Field(None, title="First day")
    """The first to use, as in `2018-01-01`. By default the record's first."""
    last_day: Day | None = Field(None, title="Last day")
    """The last to use. By default the record's last."""
    keep_stuck: bool = Field(False, title="Keep stuck readings")
    """Use readings that look like those of a stuck instrument."""
    calm_below_ms: float = Field(0.0, ge=0, le=5, title="Vane's starting speed")
    """Slower readings keep their speed, but have no direction."""

    @model_validator(mode="after")
    def _days_are_in_order(self) -> Self:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError("last_day is before first_day. Swap them.")
        return self


class Episodes(Section):
    """What makes an hour cold with low wind. Hours are those starting then, in standard time."""

    months: list[Annotated[int, Field(ge=1, le=12)]] = Field(
        [5, 6, 7, 8], min_length=1, title="Months"
    )
    """The heating season, with January as 1."""
    wind_below_ms: float = Field(2.0, gt=0, title="Wind below")
    """An hour counts only if its wind is slower than this."""
    temperature_below_c: float = Field(10.0, title="Temperature below")
    """An hour counts only if its air is colder than this."""
    hours: list[Annotated[int, Field(ge=0, le=23)]] | None = Field(
        None, min_length=1, title="Hours of the day"
    )
    """By their start in standard time, so `[18, 19, 20]` is 6 pm to 9 pm. By default, all."""


class StatedWind(Section):
    """The cold-night wind of a town with no record. The spread is a standard deviation."""

    wind_from_deg: float = Field(ge=0, le=360, title="Wind from")
    """The bearing that it blows from on cold nights: 0 is north and 90 is east."""
    spread_deg: float = Field(25.0, ge=0, le=360, title="Spread of direction")
    """How much that bearing varies, as a standard deviation."""
    wind_speed_ms: float = Field(1.0, ge=0, le=30, title="Wind speed")
    """Its usual speed on those nights."""
