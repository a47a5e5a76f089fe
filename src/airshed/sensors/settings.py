"""Settings of the sensor stage."""

from datetime import date
from typing import Self

from pydantic import Field, model_validator

from airshed.settings import Section


class Survey(Section):
    """A survey to be planned."""

    sensors: int = Field(ge=1, le=500)


class SensorOptions(Section):
    """Which readings count, and what may be published of them. Sensors go by published names."""

    reference: str | None = None  # the reference monitor among the readings
    leave_out: list[str] = Field(default_factory=list)
    keep: list[str] = Field(default_factory=list)  # however wild they look
    first_day: date | None = None
    last_day: date | None = None
    blur_m: float | None = Field(None, ge=50, le=1_000)
    hide_names: bool | None = None  # by default, when blurring and a name looks like an address

    @model_validator(mode="after")
    def _days_in_order(self) -> Self:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError("last_day is before first_day. Swap them.")
        return self
