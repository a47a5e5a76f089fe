"""The [census] section of a study file."""

from pydantic import Field

from airshed.spatial.settings import CensusRules
from airshed.study.paths import InputPath


class CensusSection(CensusRules):
    """Counts of homes, from a table or else from the polygons' own columns."""

    file: InputPath | None = None
    sheet: str | None = None
    id: str | None = None
    year: int | None = Field(None, ge=1900, le=2099)
    wood: str | None = None
    coal: str | None = None
    households: str | None = None
    stated: str | None = None  # the homes that answered the heating question
    max_unmatched_percent: float | None = Field(None, ge=0, lt=100)  # of areas with no row
