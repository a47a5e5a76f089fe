"""The sections of a study file that name GIS layers and sites."""

from pydantic import Field

from airshed.settings import Section
from airshed.study.paths import InputPath

Value = str | int | float | bool


class LayerSection(Section):
    """A vector file or a table of places, or the part of it that `layer` and `where` pick.

    `crs` overrules the coordinate system that the file names or that its numbers suggest.
    """

    file: InputPath
    layer: str | None = None
    crs: str | None = None
    where: dict[str, Value | list[Value]] = Field(default_factory=dict)


class AreasSection(LayerSection):
    """Census polygons.

    `sub_area` is the column that says which of the inventory's sub-areas a polygon is in.
    `sub_areas` lists that column's values for each sub-area, where the names differ.
    """

    id: str | None = None
    suburb: str | None = None
    sub_area: str | None = None
    sub_areas: dict[str, list[str]] = Field(default_factory=dict)


class RoadsSection(LayerSection):
    """Road centre-lines, with the columns of vehicles a day and of names if there are any."""

    daily_count: str | None = None
    name: str | None = None


class SitesSection(LayerSection):
    """Named points or grounds: candidate sites or existing monitors."""

    name: str | None = None
