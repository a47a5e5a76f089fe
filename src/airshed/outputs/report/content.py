"""The report's sections in order. Each appears only if the study has what it needs."""

from datetime import date

from airshed import __version__
from airshed.glossary import day_in_words
from airshed.outputs.report.emissions import density_section, inventory_section
from airshed.outputs.report.method import limits_section, method_section
from airshed.outputs.report.model import Blocks, Pictures, Report, numbered, text_table
from airshed.outputs.report.opening import opening_section
from airshed.outputs.report.provenance import assumptions_section, quality_section
from airshed.outputs.report.ranking import ranking_section
from airshed.outputs.report.robustness import robustness_section
from airshed.outputs.report.weather import weather_section
from airshed.results import Results


def compose_report(results: Results, pictures: Pictures) -> Report:
    """The whole report, ready for either writer."""
    study, stages = results.study, results.stages
    if stages.siting:
        subject = "siting an air-quality monitor"
    else:
        parts = ["emission inventory"] * bool(stages.inventory) + ["winds"] * bool(stages.weather)
        subject = " and ".join(parts)
    made = f"Computed by airshed {__version__} on {day_in_words(date.today())}"
    return Report(
        title=f"{study.name}: {subject}",
        subtitle=f"{study.report.author}. {made}" if study.report.author else made,
        notice=study.report.notice,
        author=study.report.author,
        blocks=numbered(_sections(results, pictures)),
    )


def _sections(results: Results, pictures: Pictures) -> Blocks:
    study, stages = results.study, results.stages
    yield from opening_section(results, pictures)
    if stages.inventory:
        yield from inventory_section(stages.inventory, study.pollutant, pictures)
    if stages.maps:
        yield from density_section(stages.maps, study, pictures)
    if stages.weather:
        yield from weather_section(stages.weather, study, pictures)
    if stages.siting:
        yield from ranking_section(stages.siting, stages.monitors, study, pictures)
        yield from robustness_section(stages.siting, stages.station, study, pictures)
    yield from method_section(results)
    yield from assumptions_section(results)
    yield from quality_section(results)
    yield from limits_section(results)
    roles = [["Prepared by", study.report.author or "", "", ""], ["Reviewed by", "", "", ""]]
    yield text_table("", ["Sign-off", "Name", "Signature", "Date"], roles, "form")
