"""The years to come: a short section for the body, and the rest for an appendix."""

from collections.abc import Iterator

import pandas as pd

from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.outputs.report.model import (
    Blocks,
    Bullets,
    Heading,
    Paragraph,
    Pictures,
    Table,
    column_table,
)
from airshed.outputs.wording.numbers import BLANK, rounded, sentences
from airshed.outputs.wording.options import chance_in_words
from airshed.outputs.wording.projection import change_in_words, is_standing, verdicts
from airshed.projection.result import Projection

_SCENARIOS_ACROSS = 4  # as many as fit a page
_VERDICTS = {
    "breached": "Breached since",
    "higher": "Air is worse",
    "lower": "Air is cleaner",
    "agrees": "Not ruled out",
    "": "Too soon",
}


def projection_section(projection: Projection, pictures: Pictures, appendix: str) -> Blocks:
    """The chart and one table. The finding is in the summary."""
    yield Heading("Projections")
    first, last = projection.settings.base_year, projection.settings.to_year
    about = (
        f"The town's winter emissions were projected from {first} to {last}. The summary gives "
        f"the finding, and {appendix} gives the method and what each scenario assumes."
    )
    yield Paragraph(sentences(about, _unchecked(projection)))
    yield pictures.get("projection")
    if len(projection.outcomes) > 1:  # one scenario is told in full by the summary
        yield _outcomes(projection)
        if projection.record is not None and projection.record["complete"].any():
            yield Paragraph(
                "The year and the chances answer different questions. The year is when even a "
                "winter as bad as the starting day's would meet the standard. The chances are for "
                "any winter, good or bad, and start from the latest measured years."
            )


def projection_appendix(projection: Projection) -> Blocks:
    """The method, the years in figures, and every assumption."""
    yield Heading("How the projections were made")
    yield Paragraph(" ".join(_method(projection)))
    yield _milestones(projection)
    yield Heading("What the scenarios assume", 2)
    yield Paragraph(
        "The scenarios' shares are choices, not findings: no published source has them."
    )
    assumptions = projection.assumptions
    for start in range(0, assumptions.shape[1], _SCENARIOS_ACROSS):
        part = assumptions.iloc[:, start : start + _SCENARIOS_ACROSS]
        yield Table("The scenarios.", ["Assumption", *part], list(part.itertuples()))
    yield Bullets(projection.shared_assumptions)


def _unchecked(projection: Projection) -> str:
    rollback, settings = projection.rollback, projection.settings
    if rollback is None:
        return "With no measured day, this cannot say when the standard is met."
    if projection.record is None and (rollback.year or settings.base_year) < projection.last_winter:
        return f"No record was at hand to check the winters to {projection.last_winter}."
    return ""


def _method(projection: Projection) -> Iterator[str]:
    rollback, record = projection.rollback, projection.record
    yield "Each kind and age of burner was followed year by year, with the inventory's fuel use."
    if rollback is None:
        return
    yield (
        "The starting day was scaled with the emissions, above its background, so the result rests "
        "on that measurement and not on a dispersion model. The ranges allow for errors in the "
        "inventory's factors, fuel and other sectors. The chances allow for good and bad winters "
        "too. Neither allows for homes that behave otherwise than is assumed."
    )
    if record is not None and len(years := record.index.intersection(rollback.from_years)):
        yield (
            f"The starting day is the highest in {listed(years)} once the allowed exceedances are "
            "set aside."
        )
    if record is not None and record["complete"].any():
        yield "The chances start from the latest measured years."
    else:
        yield "The starting day is taken as ordinary: if its winter was bad, the chances are low."


def _outcomes(projection: Projection) -> Table:
    settings, outcomes = projection.settings, projection.outcomes

    def met(name: str) -> str:
        year = outcomes.loc[name, "year_met"]
        if pd.isna(year):
            return f"not by {settings.to_year}"
        return str(year) + " (past)" * bool(year <= projection.last_winter)

    columns = {
        "Scenario": list(outcomes.index),
        f"Emissions in {settings.to_year}": list(map(change_in_words, outcomes["cut_percent"])),
    }
    caption = f"Winter {POLLUTANTS[projection.pollutant]} emissions against {settings.base_year}"
    if projection.rollback:
        columns["Standard met from"] = list(map(met, outcomes.index))
        chances = projection.years.pivot(index="scenario", columns="year", values="chance_met")
        coming = [year for year in settings.years if year > projection.last_winter]
        for year in coming[:1] + coming[-1:]:
            words = chances[year][outcomes.index].map(chance_in_words)
            columns[f"Chance in {year}"] = list(words.where(is_standing(projection), BLANK))
        caption += ", and the chance of meeting the standard in a year" * bool(coming)
    if verdicts(projection).any():
        columns["The record"] = list(verdicts(projection).map(_VERDICTS))
    rows = list(zip(*columns.values(), strict=True))
    return Table(f"{caption}.", list(columns), rows, range(1, len(columns)))


def _milestones(projection: Projection) -> Table:
    year, whole = projection.years["year"], "{:.0f}".format
    table = projection.years.copy()
    if projection.rollback:
        table["chance_met"] = table["chance_met"].where(
            (year > projection.last_winter) & table["scenario"].map(is_standing(projection))
        )
    return column_table(
        f"{POLLUTANTS[projection.pollutant]} on a winter day, in every fifth year.",
        table[(year % 5 == 0) | year.isin([year.min(), year.max()])],
        {
            "scenario": ("Scenario", str),
            "year": ("Year", str),
            "kg_per_day": ("Emitted (kg/day)", rounded),
            "ug_m3": ("Starting day (µg/m³)", whole),
            "low_ug_m3": ("Low end", whole),
            "high_ug_m3": ("High end", whole),
            "chance_met": ("Chance of meeting the standard", chance_in_words),
        },
    )
