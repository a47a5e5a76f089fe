"""Page one: why the study was done, the answer, how sure it is and what it rests on."""

import re
import textwrap

from airshed.glossary import POLLUTANTS, compass_word
from airshed.notes import Note, warnings_among
from airshed.outputs.report.emissions import other_findings
from airshed.outputs.report.model import Blocks, Bullets, Heading, Paragraph, Pictures
from airshed.outputs.report.projection import projection_in_brief
from airshed.outputs.report.sectors import survey_in_brief
from airshed.outputs.report.sensors import sensors_in_brief
from airshed.outputs.wording.basis import emissions_basis, town_name, weather_basis
from airshed.outputs.wording.terms import explain_pollutant, explain_score
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Results
from airshed.siting.result import Siting
from airshed.weather.analysis import EpisodeWind, describe_wind

_WARNINGS_SHOWN = 3
_LONGEST_WARNING = 200


def opening_section(results: Results, pictures: Pictures) -> Blocks:
    """The decision, or for a study that ranks no sites, its main findings."""
    if siting := results.stages.siting:
        yield from _decision(results, siting, pictures)
    else:
        yield from _findings(results, pictures)
    if projection := results.stages.projection:
        yield Paragraph(projection_in_brief(projection), label="What of the years to come?")
    yield from _warnings(warnings_among(results.notes))


def _warnings(warnings: list[Note]) -> Blocks:
    """The first sentence of each of the first few."""
    if not warnings:
        return
    shown = warnings[:_WARNINGS_SHOWN]
    starts = [re.split(r"(?<=\S\S\.) (?=[A-Z])", note.text)[0] for note in shown]
    text = " ".join(textwrap.shorten(start, _LONGEST_WARNING) for start in starts)
    which = {1: "it", 2: "both"}.get(len(warnings), f"all {len(warnings)}")
    yield Paragraph(
        f"{text} The section on data quality has {which} in full.",
        "note",
        label="Warning." if len(warnings) == 1 else "Warnings.",
    )


def _decision(results: Results, siting: Siting, pictures: Pictures) -> Blocks:
    study, stages = results.study, results.stages
    verdict = recommendation(siting)
    drift = _drift(stages.weather.wind) if stages.weather and siting.decision.choice else ""
    purpose = study.report.purpose or (
        f"This study asks where the air of {town_name(study)} should be monitored."
    )
    yield Heading("Summary and recommendation", numbered=False)
    yield Paragraph(
        f"{purpose} National rules put a monitor where people are likely to breathe the worst air."
    )
    yield Paragraph(f"{explain_pollutant(study.pollutant)} {explain_score(study.pollutant)}")
    yield Paragraph(verdict.answer, "lead")
    yield Paragraph(f"{verdict.reason}{drift}", label="Why?")
    yield pictures.get("corrected") or pictures.get(f"exposure_{study.pollutant}")
    if verdict.confidence:
        yield Paragraph(verdict.confidence, label="How sure is this?")
    planned = siting.decision.action == "survey_first" and stages.survey_plan is not None
    plan = " This report has a plan for the survey." * planned
    yield Paragraph(verdict.next_step + plan, label="What next?")
    if stages.sensors:
        yield Paragraph(sensors_in_brief(stages.sensors), label="What did the sensors show?")
    if stages.weather and stages.inventory:
        emissions = emissions_basis(stages.inventory, study.inventory, study.pollutant)
        weather = weather_basis(results, stages.weather)
        yield Paragraph(f"{weather} {emissions}", label="What does it rest on?")


def _drift(wind: EpisodeWind) -> str:
    if wind.wind_from_deg is None or not wind.prevails:
        return " The winds of cold nights blow from many directions."
    return (
        f" On cold nights the smoke drifts mostly to the {compass_word(wind.wind_from_deg + 180)}."
    )


def _findings(results: Results, pictures: Pictures) -> Blocks:
    study, inventory, weather = results.study, results.stages.inventory, results.stages.weather
    subject = "what is put into the air of" if inventory else "the winds that trap smoke in"
    purpose = study.report.purpose or f"This study describes {subject} {town_name(study)}."
    yield Heading("Summary", numbered=False)
    if inventory:
        yield Paragraph(f"{purpose} {explain_pollutant(study.pollutant)}")
        yield Paragraph(emissions_basis(inventory, study.inventory, study.pollutant), "lead")
        yield Bullets(other_findings(inventory, study.pollutant))
        total = inventory.uncertainty.set_index(["pollutant", "sector"])["shared_percent"]
        if (margin := total.get((study.pollutant, "total"), 0)) > 0:
            yield Paragraph(
                f"The {POLLUTANTS[study.pollutant]} total is an estimate, and could be out by "
                f"{margin:.0f}% either way. {survey_in_brief(inventory) or ''}".strip(),
                label="How sure is this?",
            )
    else:
        yield Paragraph(purpose)
    if weather:
        wind = f"In cold, still hours the wind was {describe_wind(weather.wind)}."
        yield Paragraph(f"{weather_basis(results, weather)} {wind * bool(weather.wind.hours)}")
    if inventory and inventory.emissions["sector"].nunique() > 1:
        yield pictures.get("source_shares")
