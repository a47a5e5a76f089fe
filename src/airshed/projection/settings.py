"""Settings of the projection. None holds a path; each is also part of a study file."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from airshed.errors import suggest
from airshed.glossary import SECTORS
from airshed.inventory.names import sector_key
from airshed.inventory.settings import Amount, Percent
from airshed.settings import Section

Year = Annotated[int, Field(ge=1950, le=2200)]
_LONGEST_YEARS = 100


def _by_sector(percents: dict[str, float]) -> dict[str, float]:
    others = [sector for sector in SECTORS if sector != "heating"]
    for name in percents:
        if sector_key(name) == "heating":
            raise ValueError("Home heating grows with homes. Give new_homes_per_year.")
        if sector_key(name) is None:
            raise ValueError(f"'{name}' is not a sector. {suggest(name, others)}")
    return {str(sector_key(name)): percent for name, percent in percents.items()}


def _as_mix(appliances: Any) -> Any:
    return {appliances: 100} if isinstance(appliances, str) else appliances


Mix = Annotated[dict[str, Percent], BeforeValidator(_as_mix)]
Growth = Annotated[dict[str, Annotated[float, Field(gt=-100, le=50)]], AfterValidator(_by_sector)]


class Scenario(Section):
    """One set of rules, and how homes respond to them. With no keys, nothing changes."""

    burner_life_years: int | None = Field(None, ge=1, le=100)
    catch_up_years: int = Field(1, ge=1, le=50)  # for burners that are past their life already
    bans: dict[str, Year] = Field(default_factory=dict)  # the first winter without each
    install: Mix | None = None
    start_year: Year | None = None  # of `install` and `better_burning_percent`
    stay_percent: Percent = 100.0
    new_homes_per_year: Amount = 0.0
    new_homes_with_burner_percent: Percent | None = None
    non_compliance_percent: Percent = 0.0
    overrun_years: int = Field(10, ge=0, le=100)
    better_burning_percent: Percent = 0.0
    outdoor_burning_ban_year: Year | None = None
    growth_percent_per_year: Growth = Field(default_factory=dict)

    @model_validator(mode="after")
    def _new_homes_in_full(self) -> Self:
        if bool(self.new_homes_per_year) and self.new_homes_with_burner_percent is None:
            raise ValueError(
                "It is not known how many new homes burn. Add new_homes_with_burner_percent."
            )
        if self.new_homes_with_burner_percent and "new_homes_per_year" not in self.model_fields_set:
            raise ValueError("There are no new homes to have burners. Add new_homes_per_year.")
        return self


class ProjectionSettings(Section):
    """The years, the day that must come down, and what all scenarios share."""

    base_year: Year
    to_year: Year
    measured_ug_m3: float | None = Field(None, gt=0, le=5_000)
    background_ug_m3: Amount = 0.0
    age_span_years: int = Field(20, ge=1, le=60)
    wood_kg_per_home: float | None = Field(None, gt=0, le=100)
    wood_kg_per_kg_coal: float = Field(1.0, gt=0, le=5)
    wood_kg_per_kg_pellets: float = Field(1.0, gt=0, le=5)
    scenarios: dict[str, Scenario] = Field(default_factory=dict)

    @property
    def years(self) -> range:
        """From the base year to the last, both included."""
        return range(self.base_year, self.to_year + 1)

    @model_validator(mode="after")
    def _looks_ahead(self) -> Self:
        if not 0 < self.to_year - self.base_year <= _LONGEST_YEARS:
            raise ValueError(
                f"A projection runs for 1 to {_LONGEST_YEARS} years. Put to_year after base_year."
            )
        return self
