"""The [report] section of a study file."""

from pydantic import Field

from airshed.settings import Section
from airshed.study.paths import InputPath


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
    template: InputPath | None = Field(None, title="Word template")
    """Your own .docx or .dotx file. The report takes its styles, page setup, headers and footers,
    but not its text."""
