"""The [batch] section, which repeats a study for each town of its areas."""

from pydantic import Field

from airshed.settings import Section
from airshed.study.paths import InputPath


class BatchSection(Section):
    """Which polygons make each town, and the weather and totals that are its own."""

    town: str = Field(title="Column of towns")
    """The column of the areas that names each polygon's town."""
    stations: InputPath | None = Field(None, title="Weather stations")
    """A table of stations and their files. Each town takes the nearest."""
    station_within_km: float = Field(20.0, gt=0, title="Farthest station")
    """How far a station may be from the middle of a town."""
    totals: dict[str, InputPath] = Field(default_factory=dict, title="Towns' own totals")
    """For each town that has an inventory, its table of totals."""
