"""The responses to a home-heating survey, under our own headings or those that the study names."""

import re
from functools import partial
from pathlib import Path

import pandas as pd

from airshed import notes
from airshed.glossary import MONTHS
from airshed.inventory import questions
from airshed.inventory.answers import homes_from_answers
from airshed.inventory.appliances import ANY_YEAR
from airshed.inventory.names import month_key
from airshed.inventory.settings import HeatingSettings
from airshed.inventory.survey import HOME
from airshed.readers.inventory.columns import Columns, Opener

_PLAIN = ["respondent", "area", "source", "fuel", *questions.AMOUNTS, "kg_per_day", "months"]


def read_survey(
    path: Path, settings: HeatingSettings, factors: pd.DataFrame | None, open_table: Opener
) -> pd.DataFrame | None:
    """The rows that `fuel_from_survey` takes. None if there are no `factors` to match."""
    asked = settings.questions.by_appliance()
    named = [heading for headings in asked.values() for heading in headings.values()]
    columns = open_table(path, [*_PLAIN, *filter(None, named)])
    months = {key: heading for heading in columns.table.headings if (key := month_key(heading))}
    if not any(named) and not columns.find("source"):
        raise columns.table.error(
            "There is no column headed 'source'.",
            "Say which question is which under [inventory.heating.questions]. "
            f'To have that drafted, run: airshed init "{path.name}" --out draft.toml',
        )
    parts = []
    for appliance, headings in asked.items():
        columns.named = months | headings
        with columns.calculating():
            parts.append(_answers(columns, appliance, settings))
    columns.finish("home heating survey")
    _warn_of_unused_weights(columns)
    if factors is None:
        return None
    with columns.calculating():
        homes = homes_from_answers(pd.concat(parts), factors, settings, path.name)
    columns.warn_of_repeats(homes[homes["share"] == 1], [*HOME, "source", "fuel"])
    return homes.reset_index(drop=True)


def _answers(columns: Columns, appliance: str, settings: HeatingSettings) -> pd.DataFrame:
    """What each row says of one appliance, as `homes_from_answers` takes it."""

    def text(key: str) -> pd.Series:
        meanings = settings.answers.get("months" if key in MONTHS else key, {})
        return questions.recoded(columns.text(key), meanings)

    def numbers(key: str) -> pd.Series:
        tidy = questions.as_days if key in MONTHS else questions.as_number
        before = len(columns.errors)
        values = columns.numbers(key, cells=text(key).map(tidy))
        for error in columns.errors[before:]:
            error.remedy += f" {questions.EXPLAIN}" * ("Convert" not in error.remedy)
        return values

    def meant(key: str, meaning: questions.Meaning) -> pd.Series:
        return questions.understood(text(key), meaning, columns.used.get(key, key))

    installed = partial(questions.years_installed, survey_year=settings.survey_year)
    by_year = meant("year_installed", installed)
    by_age = meant("age_years", partial(installed, is_age=True))
    numbered = columns.find("respondent", required=not settings.questions.model_fields_set)
    rows = pd.DataFrame(
        {
            "respondent": columns.text("respondent", True) if numbered else columns.index.map(str),
            "area": columns.area(),
            "weight": columns.numbers("weight"),
            "block": appliance,
            "source": meant("source", questions.appliance_named),
            "fuel": text("fuel"),
            "years": by_year.where(by_year.map(ANY_YEAR.__ne__), by_age),
            "hours": meant("hours", questions.hours_used),
            "months": meant("months", questions.months_used),
            **{key: numbers(key) for key in (*questions.NUMBERS, "days_per_week", *MONTHS)},
        }
    )
    amounts = pd.DataFrame({fuel: text(key) for key, fuel in questions.AMOUNTS.items()})
    unsure = amounts.map(questions.is_not_known)
    rows["unsure"] = [tuple(amounts.columns[row]) for row in unsure.to_numpy(bool)]
    if not appliance or columns.find("source"):
        columns.find("source", required=True)
    elif columns.find("used"):
        used = meant("used", questions.is_used)
        rows["source"] = used.map(lambda yes: "?" if yes is None else appliance * yes)
    else:
        burnt = (rows[questions.NUMBERS] > 0).any(axis="columns") | unsure.any(axis="columns")
        rows["source"] = burnt.map({True: appliance, False: ""})
    columns.check()
    return rows


def _warn_of_unused_weights(columns: Columns) -> None:
    if "weight" not in columns.named:
        for heading in filter(partial(re.search, questions.WEIGHT), columns.unused()):
            notes.warn(
                "inventory",
                f"The survey was not weighted, though it has a column '{heading}'. If that holds "
                f'weights, set weight = "{heading}" under [inventory.heating.questions].',
            )
