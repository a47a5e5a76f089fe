"""The summary: why the study was done, the answer, how sure it is and what it rests on."""

from collections.abc import Mapping

import pandas as pd

from airshed.glossary import POLLUTANTS, compass_word
from airshed.inventory.result import Inventory
from airshed.outputs.report.emissions import other_findings
from airshed.outputs.report.measurements import measurements_summary
from airshed.outputs.report.model import Blocks, Bullets, Heading, Paragraph, Pictures
from airshed.outputs.report.options import options_table
from airshed.outputs.report.trials import tests_passed
from airshed.outputs.report.weakness import cautions, weakest_point
from airshed.outputs.wording.basis import (
    emissions_basis,
    emissions_origin,
    lacks_local_wind,
    town_name,
    weather_basis,
    weather_in_words,
)
from airshed.outputs.wording.need import need_in_brief, need_question
from airshed.outputs.wording.numbers import rounded, sentences
from airshed.outputs.wording.projection import projection_in_brief
from airshed.outputs.wording.sensors import sensors_in_brief
from airshed.outputs.wording.terms import explain_pollutant, explain_score
from airshed.outputs.wording.verdict import WIND_DOUBTS, reasons, recommendation
from airshed.results import Results, Weather
from airshed.siting.result import Siting


def opening_section(
    results: Results, trials: pd.DataFrame, pictures: Pictures, see: Mapping[str, str]
) -> Blocks:
    """The decision, or for a study that ranks no sites, its main findings."""
    if (siting := results.stages.siting) and (weather := results.stages.weather):
        yield from _decision(results, siting, weather, trials, pictures)
    else:
        yield from _findings(results, pictures)
    if projection := results.stages.projection:
        yield Paragraph(projection_in_brief(projection), label="What of the years to come?")
    yield Paragraph(cautions(results.notes, see["notes"]), label="Cautions.")


def _decision(
    results: Results, siting: Siting, weather: Weather, trials: pd.DataFrame, pictures: Pictures
) -> Blocks:
    """The first page is the advice and its grounds, and the second has its map."""
    study, stages = results.study, results.stages
    verdict = recommendation(siting)
    purpose = study.report.purpose or (
        f"This study asks where the air of {town_name(study)} should be monitored."
    )
    yield Heading("Summary and recommendation", numbered=False)
    yield Paragraph(
        f"{purpose} The national air quality standards put a monitor where people are likely to "
        f"breathe the worst air. {explain_pollutant(study.pollutant)} "
        f"{explain_score(study.pollutant)}"
    )
    yield Paragraph(need_in_brief(stages), label=need_question(stages))
    yield Paragraph(verdict.answer, "lead")
    yield Bullets(reasons(siting.decision, study.robustness.margin_percent, siting.proposed))
    yield options_table(siting)
    if siting.decision.choice:
        tests = tests_passed(siting, trials)
        yield Paragraph(f"{verdict.confidence} {tests}", label="How sure is this?")
        yield Paragraph(weakest_point(stages, siting, trials), label="What most weakens it?")
    yield Paragraph(verdict.next_step, label="What next?")
    if stages.inventory:
        basis = sentences(
            emissions_basis(stages.inventory, study.pollutant),
            emissions_origin(stages.inventory, study.inventory),
            weather_basis(results, weather),
            _drift(results, siting, weather),
            "The model's pattern has not been checked by a survey here." * (not stages.sensors),
        )
        yield Paragraph(basis, label="What does it rest on?")
    yield pictures.get("corrected_decision") or pictures.get(f"exposure_{study.pollutant}")
    if stages.sensors:
        measured = stages.sensors.measured.pollutant
        new_term = f" {explain_pollutant(measured)}" * (measured != study.pollutant)
        yield Paragraph(
            sensors_in_brief(stages.sensors) + new_term, label="What did the sensors show?"
        )


def _drift(results: Results, siting: Siting, weather: Weather) -> str | None:
    """Only a wind that was measured in the town is given as a fact about it."""
    wind = weather.wind
    if lacks_local_wind(results, weather):
        return "With no local wind record, the map is only a first estimate." * (
            siting.decision.basis == "model"
        )
    if WIND_DOUBTS & set(siting.decision.doubts) or wind.wind_from_deg is None:
        return None
    way = compass_word(wind.wind_from_deg + 180)
    return f"In those hours the smoke drifts mostly to the {way}." * wind.prevails


def _findings(results: Results, pictures: Pictures) -> Blocks:
    study, inventory, weather = results.study, results.stages.inventory, results.stages.weather
    yield Heading("Summary", numbered=False)
    if inventory:
        purpose = study.report.purpose or (
            f"This is the emission inventory for {study.name}: an estimate of what is put into the "
            "air, and by what. It recommends no action."
        )
        yield Paragraph(f"{purpose} {explain_pollutant(study.pollutant)}")
        yield Paragraph(emissions_basis(inventory, study.pollutant), "lead")
        yield Bullets(other_findings(inventory, study.pollutant))
        yield _range(inventory, study.pollutant)
        if origin := emissions_origin(inventory, study.inventory):
            rest = " Each source's section gives its data and factors." * bool(inventory.activity)
            yield Paragraph(origin + rest, label="What does it rest on?")
    elif weather:
        about = f"This study describes the winds that trap smoke in {town_name(study)}."
        yield Paragraph(study.report.purpose or about)
    elif record := results.stages.record:
        about = "This study sets the air that was measured against the national standard."
        yield Paragraph(f"{study.report.purpose or about} {explain_pollutant(record.pollutant)}")
    yield Paragraph(need_in_brief(results.stages), label=need_question(results.stages))
    if results.stages.record and study.measurements and not inventory:
        yield from measurements_summary(results.stages.record, pictures)
    if weather:
        yield Paragraph(weather_in_words(results, weather))
    if inventory and inventory.emissions["sector"].nunique() > 1:
        yield pictures.get("source_shares")


def _range(inventory: Inventory, pollutant: str) -> Paragraph | None:
    totals = inventory.uncertainty.query("pollutant == @pollutant and sector == 'total'")
    if totals.empty or not (percent := totals["shared_percent"].iloc[0]) > 0:
        return None
    kg = totals["kg_per_day"].iloc[0]
    low, high = (max(float(f"{kg * (1 + sign * percent / 100):.2g}"), 0) for sign in (-1, 1))
    return Paragraph(
        f"The {POLLUTANTS[pollutant]} total could be out by {percent:.0f}% either way, so the true "
        f"figure is probably between {rounded(low)} and {rounded(high)} kg.",
        label="How sure is this?",
    )
