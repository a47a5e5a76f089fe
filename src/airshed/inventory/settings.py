"""Settings of the inventory. None holds a path; each is also part of a study file."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from airshed.errors import listed, suggest
from airshed.glossary import MONTHS
from airshed.inventory.names import CENSUS_FUELS, fuel_key, month_key
from airshed.inventory.questions import ApplianceQuestions, Questions
from airshed.inventory.time_of_day import hours_of
from airshed.settings import Section

Amount = Annotated[float, Field(ge=0)]
Percent = Annotated[float, Field(ge=0, le=100)]


def _not_all_zero(amounts: dict[str, float]) -> dict[str, float]:
    if not any(amounts.values()):
        raise ValueError("The shares add up to nothing. Give per cents that add up to 100.")
    return amounts


def _separate_spans(percents: dict[str, float]) -> dict[str, float]:
    hours = [hour for span in percents for hour in hours_of(span)]
    if len(hours) > len(set(hours)):
        raise ValueError("The spans of hours overlap. Let each start where another ends.")
    return _not_all_zero(percents)


def _twelve_months(amounts: dict[str, float]) -> dict[str, float]:
    by_key = {}
    for name, amount in amounts.items():
        if (key := month_key(name)) is None:
            raise ValueError(f"'{name}' is not a month. {suggest(name, MONTHS)}")
        by_key[key] = amount
    if missing := [key for key in MONTHS if key not in by_key]:
        raise ValueError(
            f"There is no value for {listed(missing, 12)}. Give 0 where none is burnt."
        )
    if not by_key["jul"]:
        raise ValueError("July is the winter day, so it cannot be 0. Give it 100.")
    return by_key


def _census_fuels(amounts: dict[str, float]) -> dict[str, float]:
    by_fuel = {fuel_key(fuel): amount for fuel, amount in amounts.items()}
    if not by_fuel or by_fuel.keys() - CENSUS_FUELS:
        raise ValueError("The census counts homes that burn wood or coal. Give one or both.")
    return by_fuel


def _known_questions(answers: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
    known = [key for key in ApplianceQuestions.model_fields if key not in MONTHS]
    for key in answers.keys() - known:
        raise ValueError(f"'{key}' is not a question. {suggest(key, known)}")
    return answers


Answers = Annotated[dict[str, dict[str, str]], AfterValidator(_known_questions)]
Spans = Annotated[dict[str, Percent], AfterValidator(_separate_spans)]


class HeatingSettings(Section):
    """How survey answers become kilograms, and how homes are counted."""

    kg_per_household: Annotated[dict[str, Amount], AfterValidator(_census_fuels)] | None = Field(
        None, title="Fuel for each home", json_schema_extra={"unit": "kg/day"}
    )
    """Burnt on an average winter day by each home that the census counts, as in `{ wood = 18, coal
    = 10 }`. The mix of appliances comes from the first bundled set of factors."""
    scale_to: dict[str, Amount | Literal["census"]] = Field(
        default_factory=dict, title="Homes to scale to"
    )
    """The number of homes with a fuel or an appliance, or the census's count, as in `{ "wood
    burner" = 735, coal = "census" }`."""
    months: Annotated[dict[str, Amount], AfterValidator(_twelve_months)] | None = Field(
        None, title="Fuel use by month"
    )
    """All twelve months, relative to July, as in `{ jan = 0, ..., jul = 100, ... }`."""
    sample_size: int | None = Field(None, ge=1, title="Homes surveyed")
    """How many homes were asked. By default, the number of respondents."""
    questions: Questions = Field(default_factory=Questions, title="Survey questions")
    """Which heading, or question number, of the survey is which. `""` switches one off."""
    answers: Answers = Field(default_factory=dict, title="Survey codes")
    """For a question, what each code means, as in `logs_per_day = { 99 = "don't know" }`."""
    survey_year: int | None = Field(None, ge=1950, le=2200, title="Year of the survey")
    """Turns the ages of burners into years of installation."""
    pool_fuel_use: bool = Field(False, title="Pool fuel use")
    """Use the whole town's mean fuel for each appliance in every sub-area."""
    log_kg: float = Field(1.6, gt=0, le=20, title="Weight of a log")
    """Turns a survey's logs into kilograms. Hamilton 2005 used 1.9."""
    bucket_kg: float = Field(9.0, gt=0, le=50, title="Weight of a bucket of coal")
    """Turns a survey's buckets into kilograms."""
    oil_kg_per_litre: float = Field(0.84, gt=0.5, le=1.1, title="Density of heating oil")
    """Turns a survey's litres into kilograms."""


class FuelSulphur(Section):
    """What is needed to work out the SOx from one fuel."""

    sulphur_percent: Percent = Field(title="Sulphur in the fuel")
    """By weight. All of it is taken to leave as sulphur dioxide."""
    fuel_g_per_km: float = Field(gt=0, title="Fuel used")
    """By an average vehicle that runs on this fuel."""
    vkt_percent: Percent | None = Field(None, title="Share of travel")
    """This fuel's share. Needed unless the table of travel has a fuel column."""


class TrafficSettings(Section):
    """The ways to a town's daily vehicle kilometres travelled (VKT), and its driving conditions."""

    vkt_per_day: Amount | None = Field(
        None, title="Travel in the town", json_schema_extra={"unit": "km/day"}
    )
    """The kilometres that all vehicles travel in a day."""
    vkt_per_household: Amount | None = Field(
        None, title="Travel for each household", json_schema_extra={"unit": "km/day"}
    )
    """The town's vehicle kilometres in a day, divided by its households."""
    district_vkt_per_day: Amount | None = Field(
        None, title="Travel in the district", json_schema_extra={"unit": "km/day"}
    )
    """A district's vehicle kilometres in a day, of which the town has a share."""
    district_percent: Percent | None = Field(None, title="The town's share")
    """The part of the district's travel that is in the town."""
    from_roads: bool = Field(False, title="Take travel from the roads")
    """Multiply the length of each road line by its daily count of vehicles."""
    regime: str = Field("", title="Kind of road")
    """As the factors name it, such as `"urban"`. It applies to travel whose row does not say."""
    congestion: str = Field("", title="Congestion")
    """`"free flow"`, `"interrupted"` or `"congested"`, for travel whose row does not say. If none
    is given anywhere, traffic flows freely."""
    sulphur: dict[str, FuelSulphur] = Field(default_factory=dict, title="Sulphur in fuels")
    """Works out SOx from the sulphur in each fuel."""


class OutdoorBurningSettings(Section):
    """What is burnt, where the activity table does not say."""

    density_kg_m3: float | None = Field(None, gt=0, le=1_000, title="Density of a heap")
    """For fires given by volume. Taupo 2009 used 75, and Dargaville 2023 used 159."""
    mix_percent: Annotated[dict[str, Percent], AfterValidator(_not_all_zero)] | None = Field(
        None, title="What is burnt"
    )
    """For rows with no source, as in `{ "Garden waste" = 60, "Household waste" = 40 }`. By default
    it is all garden waste."""


class SubArea(Section):
    """The size of a part of the town that has its own activity data."""

    households: float | None = Field(None, gt=0, title="Households")
    """The number in this sub-area."""
    area_ha: float | None = Field(None, gt=0, title="Area")
    """The size of this sub-area."""


class TimeOfDay(Section):
    """For each sector, the per cent of a winter day's emission in each span of hours."""

    heating: Spans | None = Field(None, title="Home heating", json_schema_extra={"unit": "%"})
    """As in `{ morning = 10, daytime = 20, evening = 50, overnight = 20 }`. By default a survey's
    hours, else Hamilton's pattern."""
    traffic: Spans | None = Field(None, title="Traffic", json_schema_extra={"unit": "%"})
    """By default, Hamilton's pattern."""
    industry: Spans | None = Field(None, title="Industry", json_schema_extra={"unit": "%"})
    """As in `{ "7am-5pm" = 100 }`. By default, even through the day."""
    outdoor_burning: Spans | None = Field(
        None, title="Outdoor burning", json_schema_extra={"unit": "%"}
    )
    """By default, Hamilton's pattern."""
    other: Spans | None = Field(None, title="Other sources", json_schema_extra={"unit": "%"})
    """By default, even through the day."""


class Uncertainty(Section):
    """95% half-widths. All but the last two are from Wainuiomata and Upper Hutt 2006, 9.3."""

    heating_factor_percent: Amount = Field(50.0, title="Heating's emission factors")
    """How far out they may be."""
    heating_fuel_percent: Amount = Field(30.0, title="Heating's fuel use")
    """How far out it may be."""
    sample_percent: Amount | None = Field(None, title="The survey's sample")
    """By default the sample error that follows from its size, else 5."""
    traffic_percent: Amount = Field(40.0, title="Traffic")
    """How far out its emissions may be."""
    industry_percent: Amount = Field(40.0, title="Industry")
    """How far out its emissions may be."""
    outdoor_burning_percent: Amount = Field(60.0, title="Outdoor burning")
    """How far out its emissions may be."""
    other_percent: Amount = Field(60.0, title="Other sources")
    """How far out their emissions may be."""


class InventorySettings(Section):
    """What all sectors share."""

    households: float | None = Field(None, gt=0, title="Households")
    """The number in the inventory's year. By default the sub-areas' sum, else the census's."""
    area_ha: float | None = Field(None, gt=0, title="Area of the town")
    """For emissions per hectare. By default the sub-areas' sum, else the polygons'."""
    growth_percent: float = Field(0.0, gt=-100, title="Growth since the census")
    """It applies to census counts and to the homes to scale to, but not to households that you
    give."""
    sub_areas: dict[str, SubArea] = Field(default_factory=dict, title="Sub-areas")
    """Parts of the town that have their own rows in the tables."""
    time_of_day: TimeOfDay = Field(default_factory=TimeOfDay, title="Time of day")
    """The share of each sector's winter day that falls in each span of hours."""
    uncertainty: Uncertainty = Field(default_factory=Uncertainty, title="Uncertainty")
    """The half-width of the 95% range of each part of the winter day."""
