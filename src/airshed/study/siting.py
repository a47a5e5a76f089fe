"""The sections of a study file that only the siting stage uses."""

from typing import Literal

from pydantic import Field

from airshed.settings import Section
from airshed.study.paths import InputPaths
from airshed.study.places import LayerSection


class ConstraintsSection(Section):
    """Where a monitor may not stand. A distance that is not given is not applied."""

    from_roads_m: float | None = Field(None, gt=0, title="Distance from roads")
    """A site must be farther than this from every road line."""
    from_stacks_m: float | None = Field(None, gt=0, title="Distance from industry")
    """A site must be farther than this from every industrial source that has a position."""
    excluded_land: LayerSection | None = Field(None, title="Excluded land")
    """Polygons where a monitor may not stand, such as a floodway."""


class TerrainSection(Section):
    """The height of the ground."""

    file: InputPaths = Field(min_length=1, title="Ground heights")
    """A raster (GeoTIFF, ASCII grid, IMG, HGT and the like), a list of tiles, or their folder. Only
    the town's part is read, so 1 m LiDAR will do."""
    crs: str | None = Field(None, title="Coordinate system")
    """For a raster that names none, or the wrong one."""
    unit: Literal["m", "ft"] | None = Field(None, title="Unit of height")
    """By default the file's own, else metres. Unmarked feet go unnoticed in gentle country."""
