"""Which question of a heating survey is which, and what the words of its answers mean."""

import math
import re
from collections.abc import Callable, Mapping

import pandas as pd
from pydantic import Field

from airshed.errors import InputError
from airshed.glossary import MONTHS, fold
from airshed.inventory.appliances import ANY_YEAR, Years, burns_nothing, split_years, usual_name
from airshed.inventory.names import month_key, name_key
from airshed.inventory.time_of_day import hours_of
from airshed.settings import Section

# Each way to give an amount, and the fuel that it is for.
AMOUNTS = {
    "logs_per_day": "wood",
    "buckets_per_day": "coal",
    "pellets_kg_per_day": "pellets",
    "bottles_per_winter": "gas",
    "litres_per_year": "oil",
}
NUMBERS = [
    *AMOUNTS,
    *("kg_per_day", "bottle_kg", "other_months_per_day", "other_months_buckets_per_day"),
]
SURVEY_WINTER = ["may", "jun", "jul", "aug"]  # as the questionnaires define it
WEIGHT = r"(?i)^(\w+[ _])?(weight(s|ing)?|wg?t|wght)([ _]?(factor|final|\d+))?$"  # as a heading
EXPLAIN = "To leave the file as it is, explain that answer under [inventory.heating.answers]."
_WHEN_USED = {"months", "days_per_week", "hours", *MONTHS}

_NOT_KNOWN = re.compile(
    "(d(ont|onot)know|dk|notknown|unknown|notsure|unsure|cant(remember|recall|say)|noidea|refused"
    "|notstated|prefernotto(say|answer)|(it)?(varies|depends))+"
)
_YES = {"yes", "y", "true", "x", "1", "checked", "selected"}
_NO = {"no", "n", "false", "0", "unchecked", "notselected", "na", "notapplicable"}
_TIMES_OF_DAY = {
    "morning": "(inthe)?mornings?(only)?",
    "daytime": "(duringthe)?day(time)?(only)?",
    "evening": "(inthe)?evenings?(only)?",
    "overnight": "(over|all|at)?nights?(time)?(only)?",
    "all day": "24(hours|hrs)(aday)?|allthetime|continuously",
}
# What a questionnaire adds to an appliance's name to explain it.
_GLOSS = re.compile(r"(?i) ?\((wood ?(and|or|/|&)+ ?coal|(e\.? ?g|such as|incl|please)[^)]*)\)")
_NUMBER = r"(\d+(?:\.\d+)?)"
_RANGE = rf"{_NUMBER} ?(?:[-–]|to|or) ?{_NUMBER}"
# Each way to write an age, with what to add to it for the greatest age and for the least.
_AGES = {
    rf"(?:less than|under|<) ?{_NUMBER}": (-1, -math.inf),
    rf"up to {_NUMBER}|{_NUMBER} ?or (?:less|under|newer)": (0, -math.inf),
    rf"(?:more than|older than|over|>) ?{_NUMBER}": (math.inf, 1),
    rf"{_NUMBER} ?(?:\+|plus|(?:or|and) (?:more|over|older))": (math.inf, 0),
    _NUMBER: (0, 0),
}

Meaning = Callable[[str], object]


class ApplianceQuestions(Section):
    """The heading of each question about one appliance. "" means that it was not asked."""

    used: str | None = Field(None, title="Is it used?")
    """The yes-or-no question on whether the home uses this appliance."""
    source: str | None = Field(None, title="Appliance")
    """The question on what kind of appliance it is."""
    fuel: str | None = Field(None, title="Fuel")
    """The question on what it burns."""
    year_installed: str | None = Field(None, title="Year installed")
    """The question whose answers are years, or bands such as `Before 2006`."""
    age_years: str | None = Field(None, title="Age")
    """The question whose answers are ages, or bands such as `5-10 years`."""
    logs_per_day: str | None = Field(None, title="Logs")
    """The question on logs burnt on a day of use from May to August."""
    buckets_per_day: str | None = Field(None, title="Buckets of coal")
    """The question on buckets burnt on such a day."""
    pellets_kg_per_day: str | None = Field(None, title="Pellets")
    """The question on kilograms of pellets burnt on such a day."""
    kg_per_day: str | None = Field(None, title="Weight of fuel")
    """The question on kilograms of any one fuel burnt on such a day."""
    other_months_per_day: str | None = Field(None, title="Fuel in other months")
    """The same question for the other months. Without it, they are as winter."""
    other_months_buckets_per_day: str | None = Field(None, title="Coal in other months")
    """The question on buckets of coal in the other months."""
    bottle_kg: str | None = Field(None, title="Size of gas bottle")
    """The question on the kilograms that a bottle holds."""
    bottles_per_winter: str | None = Field(None, title="Gas bottles")
    """The question on bottles used from May to August."""
    litres_per_year: str | None = Field(None, title="Oil")
    """The question on litres of oil burnt in a year."""
    months: str | None = Field(None, title="Months of use")
    """The question whose answers are like `May-Aug, Oct` or `all year`."""
    days_per_week: str | None = Field(None, title="Days of use")
    """The question on how many days a week it is used."""
    hours: str | None = Field(None, title="Hours of use")
    """The question whose answers are like `evening` or `5pm-11pm`."""
    jan: str | None = Field(None, title="January")
    """The question on days a week, or a tick, for this month."""
    feb: str | None = Field(None, title="February")
    """As for January."""
    mar: str | None = Field(None, title="March")
    """As for January."""
    apr: str | None = Field(None, title="April")
    """As for January."""
    may: str | None = Field(None, title="May")
    """As for January."""
    jun: str | None = Field(None, title="June")
    """As for January."""
    jul: str | None = Field(None, title="July")
    """As for January."""
    aug: str | None = Field(None, title="August")
    """As for January."""
    sep: str | None = Field(None, title="September")
    """As for January."""
    oct: str | None = Field(None, title="October")
    """As for January."""
    nov: str | None = Field(None, title="November")
    """As for January."""
    dec: str | None = Field(None, title="December")
    """As for January."""


class Questions(ApplianceQuestions):
    """The questions about the home and its main appliance, and those about each other one."""

    respondent: str | None = Field(None, title="Respondent")
    """The column that tells one home from another."""
    area: str | None = Field(None, title="Sub-area")
    """The column of the part of town that the home is in."""
    weight: str | None = Field(None, title="Weight")
    """The column of each respondent's weight, on any scale."""
    appliances: dict[str, ApplianceQuestions] = Field(
        default_factory=dict, title="Other appliances"
    )
    """One more set of questions for each. It shares the main ones on months, days and hours unless
    it names its own."""

    def by_appliance(self) -> dict[str, dict[str, str]]:
        """Headings by key for each of `appliances`, and under "" for the main appliance."""
        main = self.model_dump(exclude_none=True, exclude={"appliances"})
        unasked = {key: "" for key in ApplianceQuestions.model_fields if key not in _WHEN_USED}
        others = {
            name: main | unasked | asked.model_dump(exclude_none=True)
            for name, asked in self.appliances.items()
        }
        return ({"": main} if self.source or not others else {}) | others


def recoded(answers: pd.Series, meanings: Mapping[str, str]) -> pd.Series:
    """The answers, with each code or wording that the study explains put in its words."""
    by_key = {name_key(code) or code: meaning for code, meaning in meanings.items()}
    return answers.map(lambda cell: by_key.get(name_key(cell.removesuffix(".0")) or cell, cell))


def is_not_known(answer: str) -> bool:
    """Whether the answer is "Don't know", "Refused" or the like."""
    return answer == "?" or bool(_NOT_KNOWN.fullmatch(fold(answer)))


def yes_or_no(answer: str) -> bool | None:
    """None if the answer is neither. A tick is a yes, and a blank a no."""
    word = fold(answer.removesuffix(".0"))
    if answer in ("✓", "✔") or word in _YES:
        return True
    return False if word in _NO or answer in ("", "-") else None


def as_number(answer: str) -> str:
    """'7' for '6-8 logs' or for 'Every day', and a blank for "Don't know"."""
    if is_not_known(answer):
        return ""
    if fold(answer) in ("everyday", "daily"):
        return "7"
    number = re.sub(r"(?i)(?<=\d) ?(logs?|pieces?|buckets?)( (a|per) day)?$", "", answer)
    number = re.sub(r"(?i)(?<=\d) ?(days?|nights?)( (a|per) week)?$", "", number)
    if found := re.fullmatch(_RANGE, number):
        return str((float(found[1]) + float(found[2])) / 2)
    return number


def as_days(answer: str) -> str:
    """As `as_number`, for the column of one month, where a tick or the month's name is a 1."""
    if answer and not answer[0].isdigit():
        ticked = bool(month_key(answer)) or yes_or_no(answer)
        if ticked is not None:
            return str(int(ticked))
    return as_number(answer)


def years_installed(answer: str, survey_year: int | None, is_age: bool = False) -> Years:
    """The years that a year, an age or a band of either stands for."""
    if not answer or is_not_known(answer) or fold(answer) in ("", "na", "notapplicable"):
        return ANY_YEAR
    rest, years = split_years(answer)
    if years and not re.search(r"\d|before|after", rest, re.IGNORECASE):
        return years
    age = re.sub(r" ?(years?|yrs?)( old| ago)?", "", answer.lower())
    ages = _ages(age) if is_age or age != answer.lower() else None  # a lone 3 may be a code
    if ages is None:
        cause = f"'{answer}' is not a year or a band of years."
        raise InputError(cause, "Write it as 2006-2018.", code="not_a_year")
    if survey_year is None:
        raise InputError(
            f"'{answer}' is an age, but the year of the survey is not given.",
            "Add survey_year under [inventory.heating].",
            code="no_survey_year",
        )
    return survey_year - ages[0], survey_year - max(ages[1], 0)


def months_used(answer: str) -> tuple[str, ...]:
    """The months in an answer such as 'May-Aug, Oct'."""
    return _items_in(answer, _months_in)


def hours_used(answer: str) -> tuple[int, ...]:
    """The hours in an answer such as 'Morning; Evening (5pm-11pm)'. The clock outranks the word."""
    return _items_in(answer, _hours_in)


def _hours_in(part: str) -> list[int]:
    span = re.sub(r".*\((.+)\)$", r"\1", part)
    usual = (name for name, way in _TIMES_OF_DAY.items() if re.fullmatch(way, fold(span)))
    return hours_of(next(usual, span))


def _items_in(answer: str, expand: Callable[[str], list]) -> tuple:
    """The distinct items that the parts of a list stand for."""
    parts = [] if is_not_known(answer) else _parts(answer)
    return tuple(sorted({item for part in parts for item in expand(part)}))


def appliance_named(answer: str) -> str:
    """'Wood burner' for 'Heat pump; Wood burner', and "" where nothing is burnt."""
    answer = _GLOSS.sub("", answer)
    parts = _parts(answer)
    burning = [part for part in parts if not burns_nothing(part)]
    kinds = {usual_name(part) for part in burning}
    if len(kinds - {"Gas", None}) > 1:
        remedy = "Name the one whose fuel is given."
        raise InputError(f"'{answer}' names several fires.", remedy, code="several_fires")
    if len(kinds) > 1 and None not in kinds:  # the amounts are those of the fire
        burning = [part for part in burning if usual_name(part) != "Gas"]
    if is_not_known(answer) or len(burning) > 1 or burning == parts:
        return answer
    return burning[0] if burning else ""


def is_used(answer: str) -> bool | None:
    """The answer to "Do you use a log burner?". None if it is not known."""
    used = yes_or_no(answer)
    if used is None and not is_not_known(answer):
        raise InputError(f"'{answer}' is neither yes nor no.", "Write one of those.")
    return used


def understood(answers: pd.Series, meaning: Meaning, heading: str) -> pd.Series:
    """The `meaning` of each answer. One that has none is an error in that column."""
    meanings = {}
    for row, answer in answers.drop_duplicates().items():
        try:
            meanings[answer] = meaning(answer)
        except InputError as error:
            error.place = f"row {row}, column '{heading}'"
            if error.code != "no_survey_year":
                error.remedy += f" {EXPLAIN}"
            raise
    return answers.astype(object).map(lambda answer: meanings[answer])


def _parts(answer: str) -> list[str]:
    parts = re.split(r"(?:[,;+&|/]|\band\b)(?![^(]*\))", answer)
    return [part.strip() for part in parts if part.strip()]


def _ages(age: str) -> Years | None:
    """The greatest age and the least."""
    if found := re.fullmatch(_RANGE, age):
        return round(float(found[2])), round(float(found[1]))
    for pattern, (to_greatest, to_least) in _AGES.items():
        if found := re.fullmatch(pattern, age):
            years = round(float(next(filter(None, found.groups()))))
            return (years + to_greatest, years + to_least) if years < 90 else None  # else a code
    return None


def _months_in(span: str) -> list[str]:
    order = list(MONTHS)
    if fold(span) in ("all", "allyear", "allyearround"):
        return order
    if fold(span) in ("winter", "allwinter"):
        return SURVEY_WINTER
    words = span.split()
    if len(words) > 1 and all(word.isalpha() and month_key(word) for word in words):
        return [str(month_key(word)) for word in words]
    ends = [month_key(end.strip()) for end in re.split(r"[-–]|\bto\b", span)]
    if len(ends) > 2 or None in ends or span.isdecimal():  # a lone 4 could mean four months
        cause = f"'{span}' is not a month or a span of months."
        raise InputError(cause, "Write it as May-Aug.", code="not_months")
    first, last = order.index(str(ends[0])), order.index(str(ends[-1]))
    return [order[(first + step) % 12] for step in range((last - first) % 12 + 1)]
