"""The report's sections in order. Each appears only if the study has what it needs."""

from datetime import datetime

from airshed import __version__
from airshed.errors import listed
from airshed.glossary import day_in_words
from airshed.outputs.report.census import trend_section
from airshed.outputs.report.emissions import density_section, totals_section
from airshed.outputs.report.introduction import introduction_section
from airshed.outputs.report.layout import lay_out
from airshed.outputs.report.measurements import measurements_appendix, measurements_body
from airshed.outputs.report.method import limits_section, method_section
from airshed.outputs.report.model import Blocks, Contents, Pictures, Report, numbered, text_table
from airshed.outputs.report.opening import opening_section
from airshed.outputs.report.projection import projection_appendix, projection_section
from airshed.outputs.report.provenance import assumptions_section, quality_section
from airshed.outputs.report.ranking import ranking_section
from airshed.outputs.report.references import references_section
from airshed.outputs.report.robustness import robustness_section
from airshed.outputs.report.sectors import sector_sections
from airshed.outputs.report.sensors import plan_section, sensors_section
from airshed.outputs.report.terrain import terrain_section
from airshed.outputs.report.weather import weather_section
from airshed.results import Results


def compose_report(results: Results, pictures: Pictures) -> Report:
    """The whole report, ready for either writer."""
    study, stages = results.study, results.stages
    parts = ["air emission inventory"] * bool(stages.inventory) + ["winds"] * bool(stages.weather)
    parts += ["measured air quality"] * bool(stages.record)
    subject = "where to monitor air quality" if stages.siting else listed(parts)
    credits = [
        study.report.client and f"Prepared for {study.report.client}",
        study.report.author and f"Prepared by {study.report.author}",
        f"Computed by airshed {__version__} on {day_in_words(datetime.now())}",
    ]
    blocks = numbered(_sections(results, pictures))
    return Report(
        name=study.name,
        subject=subject,
        credits=list(filter(None, credits)),
        notice=study.report.notice,
        author=study.report.author,
        blocks=blocks,
        layout=lay_out(blocks),
        template=stages.town.word_template,
    )


def _sections(results: Results, pictures: Pictures) -> Blocks:
    study, stages = results.study, results.stages
    yield from opening_section(results, pictures)
    yield Contents()
    yield from introduction_section(results)
    yield from measurements_body(stages, pictures)
    if stages.inventory and study.inventory:
        yield from sector_sections(stages.inventory, study.inventory, study.pollutant)
        yield from totals_section(stages.inventory, study, pictures)
    if stages.maps:
        yield from density_section(stages.maps, study, pictures)
        yield from trend_section(stages.maps)
    if stages.weather:
        yield from weather_section(results, stages.weather, pictures)
    if stages.siting:
        yield from ranking_section(stages.siting, study, pictures)
        yield from robustness_section(stages.siting, stages.station, pictures)
    if stages.terrain:
        yield from terrain_section(stages.siting, pictures)
    if stages.siting and stages.sensors:
        yield from sensors_section(stages.sensors, stages.siting.sites, pictures)
    if stages.survey_plan is not None:
        yield from plan_section(stages.survey_plan, pictures, further=bool(stages.sensors))
    if stages.projection:
        yield from projection_section(stages.projection, pictures)
    yield from method_section(results)
    if stages.inventory or stages.weather:
        yield from limits_section(results)
    yield from measurements_appendix(stages, pictures)
    if stages.projection:
        yield from projection_appendix(stages.projection)
    yield from assumptions_section(results)
    yield from quality_section(results)
    yield from references_section(results)
    roles = [["Prepared by", study.report.author or "", "", ""], ["Reviewed by", "", "", ""]]
    yield text_table("", ["Sign-off", "Name", "Signature", "Date"], roles, "form")
