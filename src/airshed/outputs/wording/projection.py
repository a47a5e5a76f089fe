"""The projection's findings in sentences."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.outputs.wording.numbers import percent, sentences
from airshed.outputs.wording.options import chance_in_words
from airshed.projection.result import Projection
from airshed.projection.rollback import Rollback

_AGAINST_THE_RECORD = {
    "higher": "The record already contradicts {}: the measured air has been worse.",
    "lower": "The record already contradicts {}: the measured air has been cleaner.",
}


def projection_in_brief(projection: Projection) -> str:
    """The cut that is needed, which scenarios make it, and which the record has overtaken."""
    settings, rollback, outcomes = projection.settings, projection.rollback, projection.outcomes
    label, ended = POLLUTANTS[projection.pollutant], settings.to_year <= projection.last_winter
    if rollback is None:
        cuts = outcomes["cut_percent"].items()
        changes = listed(f"{change_in_words(cut)} under '{name}'" for name, cut in cuts)
        verb = "would have been" if ended else "is"
        return f"By {settings.to_year}, winter {label} {verb} {changes}."
    since = rollback.year or settings.base_year
    standing = outcomes[is_standing(projection)]
    met, unmet = standing["year_met"].dropna(), standing.index[standing["year_met"].isna()]
    if rollback.cut_needed_percent:
        opening = (
            f"To bring that down to the daily limit of {rollback.target_ug_m3:g}, winter emissions "
            f"of {label} must fall by {percent(rollback.cut_needed_percent / 100)} from their "
            f"level in {since}."
        )
    else:
        within = f"that is within the standard of {rollback.target_ug_m3:g}."
        opening = f"No cut is needed: {within}"
        if len(standing) < len(outcomes):
            opening = f"The projection starts with no cut needed, as {within}"
        elif len(met) == len(outcomes) and (met == settings.base_year).all():
            opening, met = f"{opening} That holds to {settings.to_year} in every scenario.", met[:0]
    past, coming = (
        listed(
            f"from {year}{_doubt(projection, name)} under the scenario '{name}'"
            for name, year in its.items()
        )
        for its in (met[met <= projection.last_winter], met[met > projection.last_winter])
    )
    missed = " or ".join(f"'{name}'" for name in unmet)
    verb = "would not have been" if ended else "is not"
    where = f", at {listed(rollback.monitors, 3)} alone" * (not rollback.has_all_monitors)
    return sentences(
        _starting_day(rollback),
        opening,
        _worse_day(projection),
        past
        and f"In weather like the starting day's{where}, the limit would have been met {past}.",
        _unconfirmed(projection, met),
        coming and f"In weather like the starting day's{where}, the limit is met {coming}.",
        missed and f"The standard {verb} met in {settings.to_year} under {missed}.",
        "" if ended else _chance(standing["chance_met"], projection),
        *_contradictions(projection),
        where and "That does not show that the town's other monitoring sites will comply.",
    )


def verdicts(projection: Projection) -> pd.Series:
    """What the record says of each scenario. Blank where it says nothing."""
    return projection.outcomes.reindex(columns=["record"])["record"].astype(object).fillna("")


def is_standing(projection: Projection) -> pd.Series:
    """Whether the record leaves each scenario uncontradicted. No forecast is made from the rest."""
    return verdicts(projection).isin(["", "agrees"])


def _starting_day(rollback: Rollback) -> str:
    level = f"{rollback.measured_ug_m3:.0f} µg/m³"
    if rollback.day is None:
        return f"The projection starts from a day of {level}, as stated for this study."
    at = f" at {listed(rollback.monitors, 3)}" * bool(rollback.monitors)
    return f"The projection starts from {level}, measured{at} on {rollback.day}."


def _unconfirmed(projection: Projection, met: pd.Series) -> str:
    """A date that has passed reads as a fact, unless the record's silence is told."""
    record, past = projection.record, met[met <= projection.last_winter]
    if record is None or past.empty or (last := record.index[-1]) >= past.min():
        return ""
    breached = ", when the standard was still breached" * bool(record["breach"].iloc[-1])
    projected = projection.years.groupby("year")["ug_m3"].max()
    above = (record["ug_m3"] - projected).dropna().loc[projection.settings.base_year + 1 :] > 0
    if len(above) > 1 and above.all():
        return (
            f"That is probably too early: every year since {above.index[0]} has been above the "
            f"projection, and the record ends in {last}{breached}."
        )
    return f"That is not confirmed: the record ends in {last}{breached}."


def _worse_day(projection: Projection) -> str:
    record, rollback = projection.record, projection.rollback
    if record is None or rollback is None:
        return ""
    since = record.loc[projection.settings.base_year :].query("breach")["ug_m3"]
    if not since.max() > rollback.measured_ug_m3 + 0.5:
        return ""
    cut = replace(rollback, measured_ug_m3=since.max()).cut_needed_percent
    return (
        f"The same measure was higher still in {since.idxmax()}, at {since.max():.0f} µg/m³, which "
        f"would take a cut of {percent(cut / 100)}."
    )


def _chance(chances: pd.Series, projection: Projection) -> str:
    ends = dict.fromkeys(map(chance_in_words, chances.agg(["min", "max"]).dropna()))
    span, by = " to ".join(ends), ", by scenario" * (len(ends) > 1)
    measured = projection.record is not None and projection.record["complete"].any()
    basis = "Going by the latest measured years, and allowing" if measured else "Allowing"
    year = projection.settings.to_year
    return span and f"{basis} for bad winters, the chance of meeting it in {year} is {span}{by}."


def _contradictions(projection: Projection) -> Iterator[str]:
    record, verdict = projection.record, verdicts(projection)
    if record is None or not verdict.isin(["breached", *_AGAINST_THE_RECORD]).any():
        return
    if len(years := projection.outcomes.loc[verdict == "breached", "year_met"]):
        claims = listed(f"'{name}' (met from {year})" for name, year in years.items())
        breach = record.index[record["breach"]].max()
        yield f"The record already contradicts {claims}: the standard was breached in {breach}."
    for kind, sentence in _AGAINST_THE_RECORD.items():
        if names := listed(f"the scenario '{name}'" for name in verdict.index[verdict == kind]):
            yield sentence.format(names)
    if projection.instrument_years:
        years = listed(projection.instrument_years)
        yield f"A change of instrument in {years} may be part of the reason."


def change_in_words(cut_percent: float) -> str:
    """As in '34% lower'."""
    if abs(cut_percent) < 0.5:
        return "unchanged"
    return f"{percent(abs(cut_percent) / 100)} {'lower' if cut_percent > 0 else 'higher'}"


def _doubt(projection: Projection, scenario: str) -> str:
    """The years in which the standard may first be met, as in ' (range 2030 to after 2045)'."""
    after = f"after {projection.settings.to_year}"
    years = projection.outcomes[["earliest_year", "latest_year"]].astype(float).loc[scenario]
    if (record := projection.record) is not None and record["breach"].any():
        breached = record.index[record["breach"]].max()  # which no range may start at or before
        years = years.clip(lower=breached + 1)
    ends = dict.fromkeys(after if pd.isna(year) else f"{year:.0f}" for year in years)
    return f" (range {' to '.join(ends)})" * (len(ends) > 1)
