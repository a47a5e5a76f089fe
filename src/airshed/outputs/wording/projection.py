"""The projection's findings in sentences."""

import math

import pandas as pd

from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.outputs.wording.numbers import percent
from airshed.projection.result import Projection


def projection_in_brief(projection: Projection) -> str:
    """The cut that is needed, and which scenarios make it."""
    settings, rollback, outcomes = projection.settings, projection.rollback, projection.outcomes
    label = POLLUTANTS[projection.pollutant]
    if rollback is None:
        cuts = outcomes["cut_percent"].items()
        changes = (f"{change_in_words(cut)} under '{name}'" for name, cut in cuts)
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


def site_in_words(projection: Projection) -> str:
    """Whether the chosen site is still the worst in the last year."""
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


def change_in_words(cut_percent: float) -> str:
    """As in '34% lower'."""
    if abs(cut_percent) < 0.5:
        return "unchanged"
    return f"{percent(abs(cut_percent) / 100)} {'lower' if cut_percent > 0 else 'higher'}"


def range_in_words(projection: Projection, scenario: str) -> str:
    """The years in which the standard may first be met, as in '2030 to after 2045'."""
    after = f"after {projection.settings.to_year}"
    years = projection.outcomes.loc[scenario, ["earliest_year", "latest_year"]]
    return " to ".join(dict.fromkeys(after if pd.isna(year) else f"{year:.0f}" for year in years))


def _doubt(projection: Projection, scenario: str) -> str:
    span = range_in_words(projection, scenario)
    return f" (range {span})" * (" to " in span)
