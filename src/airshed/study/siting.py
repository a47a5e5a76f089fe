"""The sections of a study file that only the siting stage uses."""

from typing import Literal

from pydantic import Field

from airshed.settings import Section
from airshed.study.paths import InputPaths
from airshed.study.places import LayerSection


class ConstraintsSection(Section):
    """Where a monitor may not stand. A distance that is not given is not applied."""

    from_roads_m: float | None = Field(None, gt=0)
    from_stacks_m: float | None = Field(None, gt=0)
    excluded_land: LayerSection | None = None


class TerrainSection(Section):
    """Elevation: a raster, a list of tiles or their folder. `crs` and `unit` overrule theirs."""

    file: InputPaths = Field(min_length=1)
    crs: str | None = None
    unit: Literal["m", "ft"] | None = None
