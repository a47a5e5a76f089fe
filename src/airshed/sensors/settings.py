"""Settings of the sensor stage."""

from datetime import date
from typing import Annotated, Self

from pydantic import Field, model_validator

from airshed.settings import Section


class Survey(Section):
    """A survey to be planned."""

    sensors: int = Field(ge=1, le=500, title="Number of sensors")
    """How many you can put out. The plan gives a place for each."""


class SensorOptions(Section):
    """Which readings count, and what may be published of them. Sensors go by published names."""

    reference: str | None = Field(None, title="Reference monitor")
    """The name of one that is among the readings."""
    leave_out: list[str] = Field(default_factory=list, title="Sensors to leave out")
    """Their names, as the results give them."""
    keep: list[str] = Field(default_factory=list, title="Sensors to keep")
    """These are used even if their readings look faulty."""
    first_day: date | None = Field(None, title="First day")
    """The first to use, as in `2024-06-01`. Leave out any days spent side by side."""
    last_day: date | None = Field(None, title="Last day")
    """The last to use."""
    blur_m: float | None = Field(None, ge=50, le=1_000, title="Blur the positions")
    """Moves each sensor to the middle of a square this wide, so that no output gives a home
    away."""
    hide_names: bool | None = Field(None, title="Hide the names")
    """Numbers the sensors instead. By default this is done when blurring, if a name looks like an
    address."""
    uncertainty_percent: dict[str, Annotated[float, Field(ge=0, le=10_000)]] = Field(
        default_factory=dict,
        title="Doubtful sensors",
        description="By name, how far a sensor may be out beyond the usual 5 to 15%, as a standard "
        "deviation. The larger it is, the less that sensor counts.",
    )

    @model_validator(mode="after")
    def _days_in_order(self) -> Self:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValueError("last_day is before first_day. Swap them.")
        return self
