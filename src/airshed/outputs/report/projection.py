"""The section on the years to come."""

import math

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
    text_table,
)
from airshed.outputs.wording.numbers import percent, rounded
from airshed.projection.result import Projection

_SCENARIOS_ACROSS = 4  # as many as fit a page


def projection_in_brief(projection: Projection) -> str:
    """The cut that is needed, and which scenarios make it."""
    settings, rollback, outcomes = projection.settings, projection.rollback, projection.outcomes
    label = POLLUTANTS[projection.pollutant]
    if rollback is None:
        changes = (
            f"{_change(cut)} under '{name}'" for name, cut in outcomes["cut_percent"].items()
        )
        return f"By {settings.to_year}, winter {label} is {listed(changes)}."
    day = f"a day of {rollback.measured_ug_m3:.3g} µg/m³"
    met, unmet = outcomes["year_met"].dropna(), outcomes.index[outcomes["year_met"].isna()]
    if rollback.cut_needed_percent:
        opening = (
            f"To bring {day} down to {rollback.target_ug_m3:g}, winter {label} must fall by "
            f"{percent(rollback.cut_needed_percent / 100)}."
        )
    else:
        opening = f"No cut is needed: {day} is within the standard of {rollback.target_ug_m3:g}."
        if len(met) == len(outcomes) and (met == settings.base_year).all():
            return f"{opening} That holds to {settings.to_year} in every scenario."
    years = listed(
        f"from {year} under '{name}'{_doubt(projection, name)}" for name, year in met.items()
    )
    missed = " or ".join(f"'{name}'" for name in unmet)
    sentences = [
        opening,
        years and f"The standard is met {years}.",
        missed and f"It is not met in {settings.to_year} under {missed}.",
    ]
    return " ".join(filter(None, sentences))


def projection_section(projection: Projection, pictures: Pictures) -> Blocks:
    """The findings, the chart, and every assumption."""
    yield Heading("Projections")
    yield Paragraph(projection_in_brief(projection), "lead")
    yield Paragraph(_basis(projection))
    yield pictures.get("projection")
    yield _outcomes(projection)
    if projection.site:
        yield Paragraph(_site(projection))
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


def _change(cut_percent: float) -> str:
    if abs(cut_percent) < 0.5:
        return "unchanged"
    return f"{percent(abs(cut_percent) / 100)} {'lower' if cut_percent > 0 else 'higher'}"


def _range(projection: Projection, scenario: str) -> str:
    after = f"after {projection.settings.to_year}"
    years = projection.outcomes.loc[scenario, ["earliest_year", "latest_year"]]
    return " to ".join(dict.fromkeys(after if pd.isna(year) else f"{year:.0f}" for year in years))


def _doubt(projection: Projection, scenario: str) -> str:
    span = _range(projection, scenario)
    return f" (range {span})" * (" to " in span)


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
        f"Against {settings.base_year}": list(map(_change, outcomes["cut_percent"])),
    }
    if projection.rollback:
        columns |= {
            f"µg/m³ in {settings.to_year}": list(map("{:.0f}".format, last["ug_m3"])),
            "Standard met from": list(map(year, outcomes["year_met"])),
            "95% range": [_range(projection, name) for name in outcomes.index],
        }
    caption = (
        f"{POLLUTANTS[projection.pollutant]} on a winter day under each scenario, from "
        f"{rounded(projection.years['kg_per_day'].iloc[0])} kg in {settings.base_year}."
    )
    rows = list(zip(*columns.values(), strict=True))
    return Table(caption, list(columns), rows, [False] + [True] * (len(columns) - 1))


def _site(projection: Projection) -> str:
    outcomes, site, year = projection.outcomes, projection.site, projection.settings.to_year
    behind = outcomes[outcomes["worst_site"] != site]
    passed = behind[~behind["site_still_worst"]]
    if behind.empty:
        text = f"In {year}, {site} is still the worst of the places compared in every scenario."
    elif passed.empty:
        text = (
            f"In {year}, {site} is still a sound choice: in every scenario it is within "
            f"{math.ceil(100 * (1 - behind['site_share_of_worst'].min()))}% of the worst site, "
            f"{' or '.join(behind['worst_site'].unique())}."
        )
    else:
        rivals = listed(
            f"{percent(row.site_share_of_worst)} of the score of {row.worst_site} under "
            f"'{row.Index}'"
            for row in passed.itertuples()
        )
        others = " It stays a sound choice under the rest." * (len(passed) < len(outcomes))
        text = f"In {year}, {site} is no longer the worst site: it has {rivals}.{others}"
    return f"{text} This takes old and new burners to be spread alike across the town."
