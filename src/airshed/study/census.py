"""The [census] section of a study file."""

from pydantic import Field

from airshed.spatial.settings import CensusRules
from airshed.study.paths import InputPath


class CensusSection(CensusRules):
    """Counts of homes, from a table or else from the polygons' own columns."""

    file: InputPath | None = Field(None, title="Table of counts")
    """Without one, the counts are columns of the polygons."""
    sheet: str | None = Field(None, title="Sheet")
    """The sheet of a workbook, or the table in a zip file. By default, the one with counts for your
    areas."""
    id: str | None = Field(None, title="Column of area codes")
    """By default, the one that matches the polygons' codes."""
    year: int | None = Field(None, ge=1900, le=2099, title="Census year")
    """Which census to use, where the table has several."""
    wood: str | None = Field(None, title="Column of homes that burn wood")
    """Needed only if its heading is not recognised."""
    coal: str | None = Field(None, title="Column of homes that burn coal")
    """Needed only if its heading is not recognised."""
    households: str | None = Field(None, title="Column of all homes")
    """Needed only if its heading is not recognised."""
    stated: str | None = Field(None, title="Column of homes that answered")
    """Those that answered the heating question, if its heading is not recognised."""
    max_unmatched_percent: float | None = Field(
        None, ge=0, lt=100, title="Most areas with no counts"
    )
    """The share of areas that may have no row. By default 10%, or three areas if they are at most a
    quarter."""
