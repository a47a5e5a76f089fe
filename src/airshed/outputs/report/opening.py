"""The first section: the answer, and how sure it is."""

from airshed.errors import counted
from airshed.glossary import SCREENING_CAVEAT
from airshed.notes import warnings_among
from airshed.outputs.report.emissions import emissions_in_brief
from airshed.outputs.report.model import Blocks, Bullets, Heading, Paragraph, Pictures
from airshed.outputs.report.ranking import daily_tests_in_brief, why_it_leads
from airshed.outputs.report.weather import episodes_in_brief
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Results

_EXPOSURE = "Exposure here means modelled concentration, however many people breathe it."


def opening_section(results: Results, pictures: Pictures) -> Blocks:
    """The recommendation, or for a study that ranks no sites, its main findings."""
    study, stages = results.study, results.stages
    findings = [
        stages.inventory and emissions_in_brief(stages.inventory, study.pollutant),
        stages.weather and episodes_in_brief(stages.weather, study),
    ]
    if siting := stages.siting:
        answer, *paragraphs = recommendation(siting, stages.monitors)
        findings += [why_it_leads(siting), daily_tests_in_brief(siting)]
        yield Heading("Recommendation")
        yield Paragraph(answer, "lead")
        yield from map(Paragraph, filter(None, paragraphs))
    else:
        yield Heading("Summary")
    yield Bullets([finding for finding in findings if finding])

    cautions = [_EXPOSURE, SCREENING_CAVEAT, "A site visit is still needed."] if siting else []
    if warnings := len(warnings_among(results.notes)):
        cautions.append(f"The run gave {counted(warnings, 'warning')}: see Data quality.")
    if cautions:
        yield Paragraph(" ".join(cautions), "note")
    yield pictures.get(f"exposure_{study.pollutant}")
