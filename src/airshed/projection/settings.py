"""Settings of the projection. None holds a path; each is also part of a study file."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from airshed.errors import suggest
from airshed.glossary import SECTORS
from airshed.inventory.names import sector_key
from airshed.inventory.settings import Amount, Percent
from airshed.settings import Section

Year = Annotated[int, Field(ge=1950, le=2200)]
SolidFuel = Literal["wood", "coal", "pellets"]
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


def _by_fuel(percents: Any) -> Any:
    return percents if isinstance(percents, dict) else dict.fromkeys(get_args(SolidFuel), percents)


ByFuel = Annotated[dict[SolidFuel, Percent], BeforeValidator(_by_fuel)]
Mix = Annotated[dict[str, Percent], BeforeValidator(_as_mix)]
Growth = Annotated[dict[str, Annotated[float, Field(gt=-100, le=50)]], AfterValidator(_by_sector)]


class Scenario(Section):
    """One set of rules, and how homes respond to them."""

    burner_life_years: int | None = Field(None, ge=1, le=100, title="Life of a burner")
    """With 20, a burner of 2006 is gone in the winter of 2026. Open fires and cookers do not wear
    out. By default there is no limit."""
    catch_up_years: int = Field(1, ge=1, le=50, title="Time to catch up")
    """Burners already past their life go evenly over these years. One year suits a rule, and
    natural turnover takes longer."""
    bans: dict[str, Year] = Field(default_factory=dict, title="Bans")
    """The first winter without a fuel or an appliance, as in `{ "Open fire" = 2028, coal = 2028
    }`."""
    install: Mix | None = Field(None, title="What is installed")
    """An appliance, or per cents such as `{ ULEB = 80, "Pellet fire" = 20 }`. By default, the
    usual new burner of the year. A home keeps its kind if that is cleaner."""
    start_year: Year | None = Field(None, title="First year")
    """When the choice of what is installed, and better burning, begin. By default, the year after
    the base year."""
    stay_percent: Percent = Field(100.0, title="Homes that keep a fire")
    """The share that stay with solid fuel each time a burner goes. They burn as much as before."""
    new_homes_per_year: Amount = Field(0.0, title="New homes a year")
    """Give the share of them with a burner too."""
    new_homes_with_burner_percent: Percent | None = Field(None, title="New homes with a burner")
    """The share of new homes that install one."""
    non_compliance_percent: Percent = Field(0.0, title="Homes that ignore the rules")
    """They ignore every ban and what is to be installed, and keep their burners longer."""
    overrun_years: int = Field(10, ge=0, le=100, title="How much longer")
    """The years for which those homes keep a burner beyond its life."""
    better_burning_percent: Percent = Field(0.0, title="Cut from better burning")
    """The cut in particles, carbon monoxide and organics from every fire."""
    outdoor_burning_ban_year: Year | None = Field(None, title="Ban on outdoor burning")
    """The first winter without it."""
    growth_percent_per_year: Growth = Field(default_factory=dict, title="Growth of other sectors")
    """Compounded each year, as in `{ traffic = -2 }`."""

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

    base_year: Year = Field(title="Base year")
    """The year of the inventory."""
    to_year: Year = Field(title="Last year")
    """The year that the projection runs to."""
    measured_ug_m3: float | None = Field(None, gt=0, le=5_000, title="Measured day")
    """The 24-hour mean that must come down to the standard. By default it is taken from the town's
    own record."""
    background_ug_m3: Amount = Field(0.0, title="Background")
    """The part of that day that no scenario changes, such as sea salt."""
    leaving_percent_per_year: ByFuel = Field(default_factory=dict, title="Homes giving up a fire")
    """The share that do so each year with no rule to make them: one number, or as in `{ wood = 1.3,
    coal = 10 }`. By default the town's rate between two comparable censuses, else none."""
    new_burner: str | None = Field(None, title="Usual new burner")
    """The class of wood burner that is installed where a scenario names none. By default, one that
    could lawfully be installed in that year."""
    winter_spread_percent: float = Field(14.0, gt=0, le=100, title="Variation between winters")
    """The standard deviation, round its trend, of the day that decides compliance. The default is
    the median of New Zealand's monitors."""
    age_span_years: int = Field(20, ge=1, le=60, title="Age of the oldest burners")
    """How far back a class such as `Pre 2006` reaches, or a burner of no known age."""
    wood_kg_per_home: float | None = Field(
        None, gt=0, le=100, title="Wood for a new home", json_schema_extra={"unit": "kg/day"}
    )
    """Burnt on a winter day. By default the inventory's mean, else 20."""
    wood_kg_per_kg_coal: float = Field(1.0, gt=0, le=5, title="Wood in place of coal")
    """The kilograms of wood that replace one of coal, in a home that changes fuel."""
    wood_kg_per_kg_pellets: float = Field(1.0, gt=0, le=5, title="Wood in place of pellets")
    """The kilograms of wood that match one of pellets, in a home that changes fuel."""
    scenarios: dict[str, Scenario] = Field(default_factory=dict, title="Scenarios")
    """Each has a name of your own, and a set of rules. With no rules, no burner is replaced."""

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
