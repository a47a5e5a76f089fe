"""The report's parts in order. Each appears only if the study has what it needs."""

from dataclasses import replace
from datetime import datetime
from string import ascii_uppercase

import pandas as pd

from airshed import __version__
from airshed.errors import listed
from airshed.glossary import day_in_words
from airshed.outputs.report import emissions, measurements, sensors, weather
from airshed.outputs.report.introduction import introduction_section
from airshed.outputs.report.layout import lay_out
from airshed.outputs.report.method import limits_section, method_appendix
from airshed.outputs.report.model import (
    Block,
    Blocks,
    Contents,
    Heading,
    Paragraph,
    Pictures,
    Report,
    Table,
    numbered,
)
from airshed.outputs.report.opening import opening_section
from airshed.outputs.report.options import options_section
from airshed.outputs.report.projection import projection_appendix, projection_section
from airshed.outputs.report.provenance import provenance_appendix
from airshed.outputs.report.references import references_section
from airshed.outputs.report.sectors import sector_sections
from airshed.outputs.report.sites import ranking_appendix, site_visit_appendix
from airshed.outputs.report.terrain import terrain_section
from airshed.outputs.report.trials import shares_by_trial, tests_section
from airshed.results import Results
from airshed.study.report import OWN_PARAGRAPHS, ReportSection


def compose_report(results: Results, pictures: Pictures) -> Report:
    """The whole report, ready for either writer."""
    study, stages = results.study, results.stages
    parts = ["air emission inventory"] * bool(stages.inventory) + ["winds"] * bool(stages.weather)
    parts += ["measured air quality"] * bool(stages.record)
    credits = [
        study.report.client and f"Prepared for {study.report.client}",
        study.report.author and f"Prepared by {study.report.author}",
        f"Computed by airshed {__version__} on {day_in_words(datetime.now())}",
    ]
    appendices = _present(_appendices(results, pictures))
    see = dict(zip(appendices, (f"Appendix {letter}" for letter in ascii_uppercase), strict=False))
    roles = [["Prepared by", study.report.author or "", "", ""], ["Reviewed by", "", "", ""]]
    trials = shares_by_trial(stages.siting, stages.projection) if stages.siting else pd.DataFrame()
    blocks = numbered(
        [
            *opening_section(results, trials, pictures, see),
            Contents(),
            *_with_own_words(_present(_body(results, trials, pictures, see)), study.report),
            Table("", ["Sign-off", "Name", "Signature", "Date"], roles, style="form"),
            *references_section(results),
            *(block for part in appendices.values() for block in _as_appendix(part)),
        ]
    )
    return Report(
        name=study.name,
        subject="where to monitor air quality" if stages.siting else listed(parts),
        credits=list(filter(None, credits)),
        notice=study.report.notice,
        author=study.report.author,
        blocks=blocks,
        layout=lay_out(blocks),
        template=stages.town.word_template,
    )


def _body(
    results: Results, trials: pd.DataFrame, pictures: Pictures, see: dict[str, str]
) -> dict[str, Blocks]:
    """By the key of the scientist's own paragraphs. A siting report keeps to the decision."""
    stages = results.stages
    body = {
        "background": introduction_section(results),
        "monitoring_history": measurements.measurements_body(stages, pictures),
    }
    if stages.siting:
        body |= {
            "on_emissions": emissions.emissions_in_brief(results, pictures, see),
            "on_weather": weather.weather_in_brief(results, pictures, see),
            "local_knowledge": options_section(stages.siting, pictures, see),
            "on_tests": tests_section(results, stages.siting, trials, see),
            "on_sensors": sensors.surveys_in_brief(stages, pictures, see),
        }
    else:
        body |= {
            "on_emissions": _inventory(results, pictures),
            "on_weather": weather.weather_section(results, pictures),
            "local_knowledge": terrain_section(stages, pictures),
        }
    if stages.projection:
        body["on_projections"] = projection_section(stages.projection, pictures, see["projection"])
    return body | {"on_limits": limits_section(results)}


def _appendices(results: Results, pictures: Pictures) -> dict[str, Blocks]:
    study, stages = results.study, results.stages
    parts: dict[str, Blocks] = {}
    if stages.siting:
        parts = {
            "ranking": ranking_appendix(stages.siting),
            "visit": site_visit_appendix(stages.siting, study.standard),
            "inventory": _inventory_appendix(results, pictures),
            "weather": weather.weather_appendix(results, pictures),
            "terrain": terrain_section(stages, pictures),
            "sensors": sensors.sensors_appendix(stages, pictures),
            "plan": sensors.plan_appendix(stages),
        }
    parts["record"] = measurements.measurements_appendix(stages, pictures)
    if stages.projection:
        parts["projection"] = projection_appendix(stages.projection)
    return parts | {"method": method_appendix(results), "notes": provenance_appendix(results)}


def _inventory(results: Results, pictures: Pictures) -> Blocks:
    study, stages = results.study, results.stages
    if stages.inventory and study.inventory:
        yield from sector_sections(stages.inventory, study.inventory, study.pollutant)
        yield from emissions.totals_section(stages.inventory, study.pollutant, pictures)
    if stages.maps and not stages.siting:
        yield Heading("Where the emissions are")
        yield from emissions.density_map(stages.maps, study.pollutant, pictures)
        yield from emissions.trend_section(stages.maps)


def _inventory_appendix(results: Results, pictures: Pictures) -> Blocks:
    """The inventory's sections as the parts of one."""
    yield Heading("The emission inventory")
    for block in _inventory(results, pictures):
        if not isinstance(block, Heading):
            yield block
        elif block.level == 1:
            yield replace(block, level=2)
    if results.stages.maps:
        yield from emissions.trend_section(results.stages.maps)


def _present(parts: dict[str, Blocks]) -> dict[str, list[Block]]:
    filled = {key: [block for block in blocks if block] for key, blocks in parts.items()}
    return {key: blocks for key, blocks in filled.items() if blocks}


def _as_appendix(blocks: list[Block]) -> list[Block]:
    heading, *rest = blocks
    assert isinstance(heading, Heading)
    return [replace(heading, appendix=True), *rest]


def _with_own_words(body: dict[str, list[Block]], report: ReportSection) -> Blocks:
    """The scientist's paragraphs open their section, or make one if the study has no such."""
    for key in OWN_PARAGRAPHS:
        own = [Paragraph(text) for text in report.paragraphs(key)]
        if key in body or own:
            heading, *rest = body.get(key, [Heading(ReportSection.model_fields[key].title or key)])
            yield heading
            yield from own
            yield from rest
