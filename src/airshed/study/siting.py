"""The sections of a study file that only the siting stage uses."""

from pydantic import Field

from airshed.settings import Section
from airshed.study.places import (
    LayerSection,
)


class ConstraintsSection(Section):
    """Where a monitor may not stand. A distance that is not given is not applied."""

    from_roads_m: float | None = Field(None, gt=0)
    from_stacks_m: float | None = Field(None, gt=0)
    excluded_land: LayerSection | None = None
