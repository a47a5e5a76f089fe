"""The section on the years to come."""

import pandas as pd

from airshed.glossary import POLLUTANTS
from airshed.outputs.report.model import (
    Blocks,
    Bullets,
    Heading,
    Paragraph,
    Pictures,
    Table,
    text_table,
)
from airshed.outputs.wording.numbers import rounded
from airshed.outputs.wording.projection import (
    change_in_words,
    projection_in_brief,
    range_in_words,
    site_in_words,
)
from airshed.projection.result import Projection

_SCENARIOS_ACROSS = 4  # as many as fit a page


def projection_section(projection: Projection, pictures: Pictures) -> Blocks:
    """The findings, the chart, and every assumption."""
    yield Heading("Projections")
    yield Paragraph(projection_in_brief(projection), "lead")
    yield Paragraph(_basis(projection))
    yield pictures.get("projection")
    yield _outcomes(projection)
    if projection.site:
        yield Paragraph(site_in_words(projection))
    yield Heading("What the scenarios assume", 2)
    yield Paragraph(
        "These are settings, not findings: no published source gives the shares. Each can be "
        "changed under [projection]."
    )
    assumptions = projection.assumptions
    for start in range(0, assumptions.shape[1], _SCENARIOS_ACROSS):
        part = assumptions.iloc[:, start : start + _SCENARIOS_ACROSS]
        rows = [list(row) for row in part.itertuples()]
        yield text_table("The scenarios.", ["Assumption", *part.columns], rows)
    yield Bullets(projection.shared_assumptions)


def _basis(projection: Projection) -> str:
    rollback = projection.rollback
    stock = (
        f"The burners of {projection.settings.base_year} were followed year by year as they wear "
        "out, are banned and are replaced."
    )
    if rollback is None:
        return f"{stock} With no measured day, this cannot say when the standard will be met."
    day = f"was measured on {rollback.day}" if rollback.day else "is as the study states it"
    return (
        f"{stock} The day of {rollback.measured_ug_m3:.3g} µg/m³ {day}. It was scaled with the "
        "emissions, above its background, so the result rests on that measurement and not on a "
        "dispersion model. The ranges allow for errors in the inventory's factors, fuel and other "
        "sectors. They do not allow for a worse winter, or for homes that behave otherwise than is "
        "assumed below."
    )


def _outcomes(projection: Projection) -> Table:
    settings, outcomes = projection.settings, projection.outcomes
    last = projection.years[projection.years["year"] == settings.to_year].set_index("scenario")

    def year(value: int) -> str:
        return f"not by {settings.to_year}" if pd.isna(value) else str(value)

    columns = {
        "Scenario": list(outcomes.index),
        f"kg/day in {settings.to_year}": list(map(rounded, outcomes["kg_per_day"])),
        f"Against {settings.base_year}": list(map(change_in_words, outcomes["cut_percent"])),
    }
    if projection.rollback:
        columns |= {
            f"µg/m³ in {settings.to_year}": list(map("{:.0f}".format, last["ug_m3"])),
            "Standard met from": list(map(year, outcomes["year_met"])),
            "95% range": [range_in_words(projection, name) for name in outcomes.index],
        }
    caption = (
        f"{POLLUTANTS[projection.pollutant]} on a winter day under each scenario, from "
        f"{rounded(projection.years['kg_per_day'].iloc[0])} kg in {settings.base_year}."
    )
    rows = list(zip(*columns.values(), strict=True))
    return Table(caption, list(columns), rows, [False] + [True] * (len(columns) - 1))
