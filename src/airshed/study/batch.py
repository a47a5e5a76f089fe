"""The [batch] section, which repeats a study for each town of its areas."""

from pydantic import Field

from airshed.settings import Section
from airshed.study.paths import InputPath


class BatchSection(Section):
    """`town` is the column of the areas that names each polygon's town."""

    town: str
    stations: InputPath | None = None
    station_within_km: float = Field(20.0, gt=0)
    totals: dict[str, InputPath] = Field(default_factory=dict)  # for towns with an inventory
