"""The [inventory] section of a study file."""

from pathlib import Path, PureWindowsPath
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from airshed.errors import listed
from airshed.glossary import SECTORS
from airshed.inventory.settings import (
    HeatingSettings,
    InventorySettings,
    OutdoorBurningSettings,
    TrafficSettings,
)
from airshed.settings import Section
from airshed.study.paths import InputPath, as_list, resolve_path


def _sets_and_tables(value: Any, info: ValidationInfo) -> Any:
    """A name with a file extension is a table. Any other is a bundled set."""
    return [
        resolve_path(item, info) if isinstance(item, str) and PureWindowsPath(item).suffix else item
        for item in as_list(value)
    ]


# Later entries override earlier ones, value by value.
Factors = Annotated[list[str | Path], BeforeValidator(_sets_and_tables), Field(min_length=1)]


def _exactly_one(what: str, ways: dict[str, bool]) -> None:
    given = [way for way, used in ways.items() if used]
    if len(given) > 1:
        raise ValueError(f"{what} is given by {listed(given)}. Keep one of them.")
    if not given:
        raise ValueError(f"{what} is not given. Add one of these: {', '.join(ways)}.")


class HeatingSection(HeatingSettings):
    """Fuel burnt in homes: from a table, from survey responses or from census counts."""

    activity: InputPath | None = Field(None, title="Table of fuel burnt")
    """The fuel that each kind of appliance burns on an average winter day."""
    survey: InputPath | None = Field(None, title="Survey responses")
    """The answers to a home heating survey, in place of a table of fuel."""
    factors: Factors = Field(title="Emission factors")
    """A bundled set, your own table, or a list in which later entries override earlier ones."""

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        ways = ("activity", "survey", "kg_per_household")
        _exactly_one("Fuel use", {way: getattr(self, way) is not None for way in ways})
        return self


class TrafficSection(TrafficSettings):
    """Distance travelled, in a table or as one total that a table may share out."""

    activity: InputPath | None = Field(None, title="Table of travel")
    """Distances travelled or, beside a total given another way, shares of it."""
    trips: InputPath | None = Field(None, title="Table of trips")
    """Trips a day between zones, which run down a first column headed `zone` and along the top."""
    distances: InputPath | None = Field(None, title="Table of distances")
    """The kilometres between the same zones. Travel is the sum of trips times distances."""
    factors: Factors = Field(title="Emission factors")
    """A bundled set, your own table, or a list in which later entries override earlier ones."""

    @property
    def totals_given(self) -> dict[str, bool]:
        """For each way to state the town's total VKT, whether it is used."""
        ways = ("vkt_per_day", "vkt_per_household", "district_vkt_per_day", "trips")
        return {way: getattr(self, way) is not None for way in ways} | {
            "from_roads": self.from_roads
        }

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        for one, other in (("trips", "distances"), ("district_vkt_per_day", "district_percent")):
            if (getattr(self, one) is None) != (getattr(self, other) is None):
                raise ValueError(f"{one} and {other} go together. Give both.")
        ways = self.totals_given
        by_table = self.activity is not None and not any(ways.values())
        _exactly_one("The distance travelled", {"activity": by_table, **ways})
        return self


class IndustrySection(Section):
    """Sites with measured rates, or with activity that `factors` turn into emissions."""

    activity: InputPath = Field(title="Table of industries")
    """Each site's measured rate, or its process and how much it burns or makes."""
    factors: Factors | None = Field(None, title="Emission factors")
    """A bundled set, your own table or a list. Needed only if a row names a process."""


class OutdoorBurningSection(OutdoorBurningSettings):
    """Rubbish fires, braziers and pizza ovens."""

    activity: InputPath = Field(title="Table of fires")
    """How many fires there are and how big, or the amount burnt."""
    factors: Factors = Field(title="Emission factors")
    """A bundled set, your own table, or a list in which later entries override earlier ones."""


class OtherSection(Section):
    """Minor sources, whose factors are in grams a day for each household."""

    factors: Factors = Field(title="Emission factors")
    """A bundled set, your own table or a list, in grams a day for each household."""


class InventorySection(InventorySettings):
    """Emissions already worked out, and the activity data of sectors to compute."""

    totals: InputPath | None = Field(None, title="Table of totals")
    """Emissions already worked out, with the columns sector, pollutant and kg_per_day."""
    heating: HeatingSection | None = Field(None, title="Home heating")
    """Give one of a table of fuel, survey responses, or the fuel that each home burns."""
    traffic: TrafficSection | None = Field(None, title="Traffic")
    """Give the distance that vehicles travel in a day, in just one of these ways."""
    industry: IndustrySection | None = Field(None, title="Industry")
    """Boilers, stacks and other industrial sources."""
    outdoor_burning: OutdoorBurningSection | None = Field(None, title="Outdoor burning")
    """Rubbish fires, braziers and pizza ovens."""
    other: OtherSection | None = Field(None, title="Other sources")
    """Minor sources, such as lawn mowing."""

    @model_validator(mode="after")
    def _has_emissions(self) -> Self:
        if self.totals is None and all(getattr(self, sector) is None for sector in SECTORS):
            raise ValueError(
                "There are no emissions. Add totals, or a section such as [inventory.heating]."
            )
        return self
