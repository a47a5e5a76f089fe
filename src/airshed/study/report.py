"""The [report] section of a study file."""

import re

from pydantic import Field

from airshed.settings import Section
from airshed.study.paths import InputPath

# In the order of the report's sections.
OWN_PARAGRAPHS = (
    *("background", "monitoring_history", "on_emissions", "on_weather", "local_knowledge"),
    *("on_tests", "on_sensors", "on_projections", "on_limits"),
)


class ReportSection(Section):
    """What the maps and reports show besides results."""

    basemap: InputPath | None = Field(None, title="Background image")
    """Your own georeferenced picture of the town, to go under the maps."""
    credit: str | None = Field(None, title="Credit for the data")
    """Its publishers. This is printed under every map."""
    notice: str | None = Field(None, title="Notice")
    """Printed on every figure and page, as in `"Draft"`."""
    author: str | None = Field(None, title="Prepared by")
    """The person or organisation that did the study."""
    client: str | None = Field(None, title="Prepared for")
    """The council or other body that the report is for."""
    purpose: str | None = Field(None, title="Purpose")
    """Why the study was done, in a sentence or two. It opens page one."""
    totals_source: str | None = Field(None, title="Source of the totals")
    """The work that your table of emission totals comes from, as the references should give it."""
    template: InputPath | None = Field(None, title="Word template")
    """Your own .docx or .dotx file. The report takes its styles, page setup, headers and footers,
    but not its text."""

    background: str | None = Field(None, title="Background")
    """Your own paragraphs, which open the report's first section. Leave a blank line between
    paragraphs, here and below."""
    monitoring_history: str | None = Field(None, title="Monitoring history")
    """Your own paragraphs for the section on what has been measured."""
    on_emissions: str | None = Field(None, title="Notes on the emissions")
    """Your own paragraphs for the section on emissions."""
    on_weather: str | None = Field(None, title="Notes on the weather")
    """Your own paragraphs for the section on the weather."""
    local_knowledge: str | None = Field(None, title="Local knowledge")
    """Your own paragraphs for the section on the options, such as complaints, access and where
    smoke is seen to lie."""
    on_tests: str | None = Field(None, title="Notes on the tests")
    """Your own paragraphs for the section that tests the options."""
    on_sensors: str | None = Field(None, title="Notes on the sensors")
    """Your own paragraphs for the section on a sensor survey."""
    on_projections: str | None = Field(None, title="Notes on the projections")
    """Your own paragraphs for the section on the years to come."""
    on_limits: str | None = Field(None, title="Notes on the limits")
    """Your own paragraphs for the section on the study's limits."""

    def paragraphs(self, key: str) -> list[str]:
        """The paragraphs that the user gave under one of `OWN_PARAGRAPHS`."""
        parts = re.split(r"\n\s*\n", getattr(self, key) or "")
        return [" ".join(part.split()) for part in parts if part.strip()]
