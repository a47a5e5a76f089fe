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

    heating: str | None = Field(None, title="Home heating")
    """`"area"`, `"equal"`, `"households"`, `"roads"` or a census column. By default, the homes that
    burn each fuel."""
    traffic: str | None = Field(None, title="Traffic")
    """The same choices. By default the roads if there are any, else area."""
    industry: str | None = Field(None, title="Industry")
    """The same choices, for sources with no position. By default, area."""
    outdoor_burning: str | None = Field(None, title="Outdoor burning")
    """The same choices. By default, area."""
    other: str | None = Field(None, title="Other sources")
    """The same choices. By default, area."""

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

    cell_m: float = Field(50.0, gt=0, title="Width of a cell")
    """Cells twice as wide need a quarter of the memory, and show less detail."""
    crs: str | None = Field(None, title="Coordinate system")
    """That of the rasters, as in `"EPSG:2193"`. By default the areas' own, if it is in metres."""
    pollutants: list[Pollutant] | None = Field(None, title="Pollutants to map")
    """As in `["pm10", "pm25"]`. By default, all in the inventory."""
    periods: list[Period] | None = Field(None, title="Periods to map")
    """As in `["winter", "annual"]`. By default, all in the inventory."""
    hotspot_percent: float = Field(HOTSPOT_PERCENT, gt=0, lt=100, title="Size of the hotspots")
    """The share of the study area, densest in winter, that counts as a hotspot."""
