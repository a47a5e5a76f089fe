"""Settings of the measurements stage."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from airshed.measurements.compliance import WINTER
from airshed.settings import Section
from airshed.weather.settings import Day


class Event(Section):
    """A day at one monitor, or at all of them. A date alone will do."""

    date: Day = Field(title="Date")
    """The day, written like 2019-02-01."""
    name: str | None = Field(None, title="Monitor")
    """The monitor that it applies to. By default, all."""

    @model_validator(mode="before")
    @classmethod
    def _date_alone(cls, given: Any) -> Any:
        return given if isinstance(given, dict | Event) else {"date": given}


class InstrumentChange(Event):
    """The first day of a new instrument, or at a new place."""

    factor: float | None = Field(None, ge=0.2, le=5, title="Correction")
    """What the new instrument reads for each 1 µg/m³ that the old one read. With it, a trend can
    span the change. Exceedances are never corrected."""


class MeasurementOptions(Section):
    """What the council knows of its record."""

    exempt: list[Event] = Field(default_factory=list, title="Exempted days")
    """Days of an exceptional event, which do not count as exceedances."""
    instrument_changes: list[InstrumentChange] = Field(
        default_factory=list, title="Changes of instrument"
    )
    """The first day of each new instrument. No trend is taken across one unless it has a
    correction."""
    airsheds: dict[str, list[str]] = Field(default_factory=dict, title="Airsheds")
    """The monitors of each airshed, where the town or study area is not just one."""
    winter_months: list[Annotated[int, Field(ge=1, le=12)]] = Field(
        list(WINTER), min_length=1, title="Winter months"
    )
    """The months of the winter mean. A complete year needs 75% of their days."""
    as_monitors: bool = Field(True, title="Judge these monitors' places")
    """Where no existing monitors are listed, take those of this record that are still running."""

    @property
    def has_dates_alone(self) -> bool:
        """Whether an event names no monitor, which will do only within one airshed."""
        return not all(event.name for event in (*self.exempt, *self.instrument_changes))
