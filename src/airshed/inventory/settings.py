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

    kg_per_household: Annotated[dict[str, Amount], AfterValidator(_census_fuels)] | None = None
    scale_to: dict[str, Amount | Literal["census"]] = Field(default_factory=dict)
    months: Annotated[dict[str, Amount], AfterValidator(_twelve_months)] | None = None
    sample_size: int | None = Field(None, ge=1)
    questions: Questions = Field(default_factory=Questions)
    answers: Answers = Field(default_factory=dict)  # for a question, what each code or word means
    survey_year: int | None = Field(None, ge=1950, le=2200)
    pool_fuel_use: bool = False
    log_kg: float = Field(1.6, gt=0, le=20)
    bucket_kg: float = Field(9.0, gt=0, le=50)
    oil_kg_per_litre: float = Field(0.84, gt=0.5, le=1.1)


class FuelSulphur(Section):
    """What is needed to work out the SOx from one fuel."""

    sulphur_percent: Percent
    fuel_g_per_km: float = Field(gt=0)
    vkt_percent: Percent | None = None  # where the activity table does not split travel by fuel


class TrafficSettings(Section):
    """The ways to a town's daily vehicle kilometres travelled (VKT), and its driving conditions."""

    vkt_per_day: Amount | None = None
    vkt_per_household: Amount | None = None
    district_vkt_per_day: Amount | None = None
    district_percent: Percent | None = None
    from_roads: bool = False
    regime: str = ""
    congestion: str = ""
    sulphur: dict[str, FuelSulphur] = Field(default_factory=dict)


class OutdoorBurningSettings(Section):
    """What is burnt, where the activity table does not say."""

    density_kg_m3: float | None = Field(None, gt=0, le=1_000)
    mix_percent: Annotated[dict[str, Percent], AfterValidator(_not_all_zero)] | None = None


class SubArea(Section):
    """The size of a part of the town that has its own activity data."""

    households: float | None = Field(None, gt=0)
    area_ha: float | None = Field(None, gt=0)


class TimeOfDay(Section):
    """For each sector, the per cent of a winter day's emission in each span of hours."""

    heating: Spans | None = None
    traffic: Spans | None = None
    industry: Spans | None = None
    outdoor_burning: Spans | None = None
    other: Spans | None = None


class Uncertainty(Section):
    """95% half-widths. All but the last two are from Wainuiomata and Upper Hutt 2006, 9.3."""

    heating_factor_percent: Amount = 50.0
    heating_fuel_percent: Amount = 30.0
    sample_percent: Amount | None = None  # from the sample size if there is one, else 5
    traffic_percent: Amount = 40.0
    industry_percent: Amount = 40.0
    outdoor_burning_percent: Amount = 60.0
    other_percent: Amount = 60.0


class InventorySettings(Section):
    """What all sectors share."""

    households: float | None = Field(None, gt=0)
    area_ha: float | None = Field(None, gt=0)
    growth_percent: float = Field(0.0, gt=-100)
    sub_areas: dict[str, SubArea] = Field(default_factory=dict)
    time_of_day: TimeOfDay = Field(default_factory=TimeOfDay)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
