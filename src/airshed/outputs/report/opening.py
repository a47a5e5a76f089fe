"""The summary: why the study was done, the answer, how sure it is and what it rests on."""

import re
from collections.abc import Mapping

from airshed.errors import listed
from airshed.glossary import POLLUTANTS, compass_word
from airshed.inventory.result import Inventory
from airshed.notes import Note, warnings_among
from airshed.outputs.report.emissions import other_findings
from airshed.outputs.report.measurements import measurements_summary
from airshed.outputs.report.model import Blocks, Bullets, Heading, Paragraph, Pictures
from airshed.outputs.report.options import options_table
from airshed.outputs.wording.basis import (
    emissions_basis,
    emissions_origin,
    lacks_local_wind,
    town_name,
    weather_basis,
)
from airshed.outputs.wording.need import need_in_brief, need_question
from airshed.outputs.wording.numbers import rounded
from airshed.outputs.wording.projection import projection_in_brief
from airshed.outputs.wording.reasons import reasons
from airshed.outputs.wording.sensors import sensors_in_brief
from airshed.outputs.wording.terms import explain_pollutant, explain_score
from airshed.outputs.wording.trials import tests_passed, weakest_point
from airshed.outputs.wording.verdict import WIND_DOUBTS, recommendation
from airshed.results import Results, Stages, Weather
from airshed.siting.result import Siting
from airshed.weather.analysis import describe_wind

_WARNINGS_SHOWN = 3
_LONGEST_WARNING = 200
_SENTENCE_END = re.compile(r"(?<=\S\S\.)(?<!\b(?:St|Mt|Pt)\.) (?=[A-Z])")  # not in "St. Mary's"
_FOR_THE_OPERATOR = re.compile(r"[\[_=:]|\w\.[a-z]{2,7}\b")  # a key, a list or a file's name
# The summary says these in its own words.
_SAID_ALREADY = {"terrain_disagrees", "monitor_fails_constraint", "sensors_contradict_model"}
_TOPICS = {
    "inventory": "the emissions",
    "areas": "the map layers",
    "census": "the census counts",
    "weather": "the weather record",
    "terrain": "the elevation data",
    "sites": "the sites",
    "sensors": "the sensors",
    "measurements": "the monitoring record",
}


def opening_section(results: Results, pictures: Pictures, see: Mapping[str, str]) -> Blocks:
    """The decision, or for a study that ranks no sites, its main findings."""
    if (siting := results.stages.siting) and (weather := results.stages.weather):
        yield from _decision(results, siting, weather, pictures)
    else:
        yield from _findings(results, pictures)
    if projection := results.stages.projection:
        yield Paragraph(projection_in_brief(projection), label="What of the years to come?")
    yield _warnings(warnings_among(results.notes), see["notes"])


def _need(stages: Stages) -> Paragraph | None:
    if stages.need is None:
        return None
    return Paragraph(need_in_brief(stages.need, stages.record), label=need_question(stages.record))


def _warnings(warnings: list[Note], appendix: str) -> Paragraph | None:
    """The first sentence of the first few, where that is in plain words, and the others' topics."""
    if not (warnings := [note for note in warnings if note.code not in _SAID_ALREADY]):
        return None
    starts = {note: _SENTENCE_END.split(note.text)[0] for note in warnings}
    plain = [
        note
        for note, start in starts.items()
        if len(start) <= _LONGEST_WARNING and not _FOR_THE_OPERATOR.search(start)
    ][:_WARNINGS_SHOWN]
    sentences = [starts[note] for note in plain]
    if rest := [note for note in warnings if note not in plain]:
        topics = listed(dict.fromkeys(_TOPICS.get(note.topic, "the study") for note in rest))
        sentences.append(f"There is {'also ' * bool(plain)}reason to check {topics}.")
    return Paragraph(f"{' '.join(sentences)} {appendix} has the details.", label="Cautions.")


def _decision(results: Results, siting: Siting, weather: Weather, pictures: Pictures) -> Blocks:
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
    yield _need(stages)
    yield Paragraph(verdict.answer, "lead")
    yield Bullets(reasons(siting.decision, study.robustness.margin_percent, siting.proposed))
    yield options_table(siting)
    if verdict.confidence:
        tests = tests_passed(siting, stages.projection)
        yield Paragraph(f"{verdict.confidence} {tests}", label="How sure is this?")
    if weakness := weakest_point(stages, siting):
        yield Paragraph(weakness, label="What most weakens it?")
    yield Paragraph(verdict.next_step, label="What next?")
    if stages.inventory:
        basis = [
            emissions_basis(stages.inventory, study.pollutant),
            emissions_origin(stages.inventory, study.inventory),
            weather_basis(results, weather),
            _drift(results, siting, weather),
            "The model's pattern has not been checked by a survey here." * (not stages.sensors),
        ]
        yield Paragraph(" ".join(filter(None, basis)), label="What does it rest on?")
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
    yield _need(results.stages)
    if results.stages.record and study.measurements and not inventory:
        yield from measurements_summary(results.stages.record, pictures)
    if weather:
        wind = f"In cold, still hours the wind was {describe_wind(weather.wind)}."
        yield Paragraph(f"{weather_basis(results, weather)} {wind * bool(weather.wind.hours)}")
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
