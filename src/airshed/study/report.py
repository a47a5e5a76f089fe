"""The [report] section of a study file."""

from airshed.settings import Section
from airshed.study.paths import InputPath


class ReportSection(Section):
    """What the maps and reports show besides results."""

    basemap: InputPath | None = None
    credit: str | None = None  # printed under every map
    notice: str | None = None  # printed on every figure, page and report, as in "Draft"
    author: str | None = None
    client: str | None = None
    purpose: str | None = None  # why the study was done, which opens page one
    template: InputPath | None = None  # a Word file whose styles report.docx takes
