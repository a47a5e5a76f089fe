"""The sections of a study file that say how emissions are spread and gridded."""

from typing import Annotated

from pydantic import AfterValidator, Field, field_validator

from airshed.errors import suggest
from airshed.glossary import PERIODS, POLLUTANTS, pollutant_key
from airshed.inventory.names import period_key
from airshed.settings import Section
from airshed.spatial.settings import HOTSPOT_PERCENT


def _known_pollutant(text: str) -> str:
    if key := pollutant_key(text):
        return key
    raise ValueError(f"'{text}' is not a pollutant. {suggest(text, POLLUTANTS)}")


def _known_period(text: str) -> str:
    if (key := period_key(text)) in PERIODS:
        return key
    raise ValueError(f"'{text}' is not a period. {suggest(text, PERIODS)}")


Pollutant = Annotated[str, AfterValidator(_known_pollutant)]
Period = Annotated[str, AfterValidator(_known_period)]


class AllocationSection(Section):
    """For each sector: "area", "equal", "households", "roads" or a census column."""

    heating: str | None = None
    traffic: str | None = None
    industry: str | None = None
    outdoor_burning: str | None = None
    other: str | None = None

    @field_validator("*")
    @classmethod
    def _any_letter_case(cls, rule: str) -> str:
        built_in = ("area", "equal", "households", "roads", "wood", "coal")
        return rule.lower() if rule.lower() in built_in else rule

    @property
    def rules(self) -> dict[str, str]:
        """The rule of each sector for which one is given."""
        return self.model_dump(exclude_none=True)


class GridSection(Section):
    """The rasters. Every pollutant and period of the inventory is gridded unless some are named."""

    cell_m: float = Field(50.0, gt=0)
    crs: str | None = None
    pollutants: list[Pollutant] | None = None
    periods: list[Period] | None = None
    hotspot_percent: float = Field(HOTSPOT_PERCENT, gt=0, lt=100)
