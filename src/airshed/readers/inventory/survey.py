"""The responses to a home-heating survey: a row for each appliance and fuel of each home."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import counted, listed
from airshed.glossary import MONTHS, fold
from airshed.inventory.factors import age_classes, with_factors
from airshed.inventory.names import month_key
from airshed.inventory.settings import HeatingSettings
from airshed.inventory.survey import fuel_per_home
from airshed.inventory.time_of_day import hours_of
from airshed.readers.inventory.columns import Columns
from airshed.settings import Limits

# Each way to give an amount, and the fuel that it can be.
_AMOUNTS = {
    "logs_per_day": "wood",
    "buckets_per_day": "coal",
    "kg_per_day": "",
    "bottles_per_winter": "gas",
    "litres_per_year": "oil",
}
_BURNS_NOTHING = re.compile(r"|no|none|nothing|noheating|electric.*|heatpumps?")
_NOT_KNOWN = ("don't know", "don’t know", "dont know", "dk", "not known", "unknown", "refused", "?")


def read_survey(
    path: Path,
    settings: HeatingSettings,
    factors: pd.DataFrame | None,
    sub_areas: list[str],
    limits: Limits,
) -> pd.DataFrame | None:
    """The rows that `fuel_from_survey` takes. None if there are no `factors` to match."""
    columns = Columns(path, limits, ["respondent", "area", "source", "fuel", *_AMOUNTS, "months"])
    columns.find("source", required=True)
    numbers = [*_AMOUNTS, "bottle_kg", "other_months_per_day"]
    rows = pd.DataFrame(
        {
            "respondent": columns.text("respondent", required=True),
            "area": columns.area(sub_areas),
            "source": columns.text("source"),
            "fuel": columns.fuel(),
            **{name: columns.numbers(name, missing=_NOT_KNOWN) for name in numbers},
            "year_installed": columns.numbers("year_installed", False, 1800, 2200, _NOT_KNOWN),
            "days_per_week": columns.numbers("days_per_week", maximum=7, missing=_NOT_KNOWN),
            "hours": _lists(columns, "hours", hours_of),
        }
    )
    rows = rows.join(_days_by_month(columns, rows["days_per_week"]))
    burns = ~rows["source"].map(lambda name: bool(_BURNS_NOTHING.fullmatch(fold(name))))
    rows = _checked(columns, rows, burns, settings)
    columns.finish("home heating survey")
    _check_sample(columns, rows, burns, settings)
    if factors is None:
        return None
    with columns.calculating():
        answers = with_factors(_by_age_class(columns, rows[burns], factors), factors)
        columns.warn_of_repeats(
            answers[answers["share"] == 1], ["area", "respondent", "source", "fuel"]
        )
        homes = fuel_per_home(answers, settings)
    idle = rows.loc[~burns, ["respondent", "area", "hours"]].assign(source="", fuel="")
    return pd.concat([homes, idle], ignore_index=True)


def _checked(
    columns: Columns, rows: pd.DataFrame, burns: pd.Series, settings: HeatingSettings
) -> pd.DataFrame:
    """Refuse answers that contradict themselves, and take a blank fuel from its amount."""
    columns.one_of(rows, "The amount of fuel", list(_AMOUNTS))
    columns.check()
    for name, fuel in _AMOUNTS.items():
        given = rows[name].notna()
        columns.refuse(
            (rows[name] > 0) & ~burns,
            "Fuel is burnt, but in nothing.",
            "Name the appliance.",
            "source",
        )
        if fuel:
            rows = rows.assign(fuel=rows["fuel"].mask(given & (rows["fuel"] == ""), fuel))
            remedy = "Give each fuel its own row, and use kg_per_day for other fuels."
            columns.refuse(
                given & burns & (rows["fuel"] != fuel), f"This column is for {fuel}.", remedy, name
            )
    unsized = rows["bottles_per_winter"].notna() & rows["bottle_kg"].isna()
    columns.refuse(unsized, "The size of the bottles is not given.", "Add bottle_kg.")
    if rows["area"].any():
        remedy = "Give every respondent's sub-area, or none."
        columns.refuse(rows["area"] == "", "There is no sub-area.", remedy, "area")
    if not burns.any():
        cause = "No respondent burns any fuel."
        columns.errors.append(columns.table.error(cause, "Name the appliances under 'source'."))
    asked = len(rows[["area", "respondent"]].drop_duplicates())
    if settings.sample_size and (settings.sample_size < asked or rows["area"].nunique() > 1):
        columns.errors.append(
            columns.table.error(
                f"A sample_size of {settings.sample_size} does not fit these {asked} respondents "
                f"in {counted(rows['area'].nunique(), 'area')}.",
                "Remove sample_size, and list every respondent, even those who burn nothing.",
            )
        )
    return rows


def _check_sample(
    columns: Columns, rows: pd.DataFrame, burns: pd.Series, settings: HeatingSettings
) -> None:
    everyone_burns = burns.groupby([rows["area"], rows["respondent"]]).any().all()
    if everyone_burns and not settings.sample_size and not settings.scale_to:
        notes.warn(
            "inventory",
            f"Every respondent in {columns.table.path.name} burns fuel, so every household was "
            "taken to. If others were asked, list them too or give sample_size.",
        )


def _days_by_month(columns: Columns, days_per_week: pd.Series) -> pd.DataFrame:
    """From a column for each month, or else from `months` and `days_per_week`."""
    headings = {month_key(heading): heading for heading in columns.table.headings}
    grid = pd.DataFrame(
        {
            key: columns.numbers(headings.get(key, key), maximum=7, missing=_NOT_KNOWN)
            for key in MONTHS
        }
    )
    answered = grid.notna().any(axis="columns")
    months = _lists(columns, "months", _months_in)
    columns.refuse(
        answered & (months.map(len) > 0),
        "The months of use are given twice.",
        "Keep either 'months' or the column for each month.",
    )
    if (days_per_week.isna() & (months.map(len) > 0)).any():
        usual = days_per_week.mean() if days_per_week.count() else 7
        notes.assumed(
            "inventory",
            f"Homes that gave no days a week were taken to heat on {usual:.2g} in their months of "
            "use.",
        )
        days_per_week = days_per_week.fillna(usual)
    from_list = pd.DataFrame(
        {key: days_per_week.where([key in used for used in months], 0) for key in MONTHS}
    )
    return grid.fillna(0).where(answered, from_list.where(months.map(len) > 0), axis="index")


def _lists(columns: Columns, name: str, expand: Callable[[str], list]) -> pd.Series:
    """Cells such as 'May-Aug, Oct', each as the distinct items that its parts stand for."""
    text = columns.text(name)
    items: dict[str, tuple] = {}
    for cell in text.unique():
        parts = [] if cell.lower() in _NOT_KNOWN else re.split(r"[,;+&]|\band\b", cell)
        try:
            items[cell] = tuple(
                sorted({i for part in parts if part.strip() for i in expand(part.strip())})
            )
        except ValueError as error:
            cause, _, remedy = str(error).partition(". ")
            columns.refuse(text == cell, f"{cause}.", remedy, name)
    return text.map(lambda cell: items.get(cell, ()))


def _months_in(span: str) -> list[str]:
    order = list(MONTHS)
    if fold(span) in ("all", "allyear"):
        return order
    ends = [month_key(end.strip()) for end in re.split(r"[-–]|\bto\b", span)]
    if len(ends) > 2 or None in ends or span.isdecimal():  # a lone 4 could mean four months
        raise ValueError(f"'{span}' is not a month or a span of months. Write it as May-Aug.")
    first, last = order.index(str(ends[0])), order.index(str(ends[-1]))
    return [order[(first + step) % 12] for step in range((last - first) % 12 + 1)]


def _by_age_class(columns: Columns, rows: pd.DataFrame, factors: pd.DataFrame) -> pd.DataFrame:
    """Put a plain 'wood burner' in its age class, or share it as those of known age are shared."""
    parts = []
    for (source, fuel), alike in rows.groupby(["source", "fuel"], sort=False):
        classes = age_classes(source, fuel, factors)
        if not classes:
            parts.append(alike.assign(share=1.0))
            continue
        years = alike["year_installed"]
        spans = [years.between(*span) for span in classes.values()]
        named = alike.assign(source=np.select(spans, list(classes), ""), share=1.0)
        columns.refuse(
            years.notna() & (named["source"] == ""),
            "No age class holds this year.",
            f"The classes are {listed(classes)}.",
            "year_installed",
        )
        parts.append(named.assign(classes=[tuple(classes)] * len(named)))
    answers = pd.concat(parts)
    unknown = answers[answers["source"] == ""]
    known = answers[answers["source"] != ""]
    parts = [known]
    for classes, alike in unknown.groupby("classes") if len(unknown) else ():
        by_key = {fold(name): name for name in classes}
        shares = known["source"].map(fold).map(by_key).value_counts(normalize=True)
        if shares.empty:
            remedy = f"Add year_installed, or name the class: {listed(classes)}."
            columns.refuse(alike["source"] == "", "The burner's age is not known.", remedy)
        parts += [alike.assign(source=name, share=share) for name, share in shares.items()]
    columns.check()
    if len(unknown):
        notes.assumed(
            "inventory",
            f"The survey's {counted(len(unknown), 'burner')} of unknown age "
            f"{'was' if len(unknown) == 1 else 'were'} shared among the age classes in the "
            "proportions of the others.",
        )
    return pd.concat(parts).drop(columns="classes", errors="ignore").sort_index(kind="stable")
