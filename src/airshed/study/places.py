"""The sections of a study file that name GIS layers and sites."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from airshed.settings import Section
from airshed.study.paths import InputPath, Names, OneOrMorePaths, as_list

Value = str | int | float | bool


class LayerSection(Section):
    """A vector file or a table of places, or the part of it that `layer` and `where` pick."""

    file: InputPath = Field(title="File")
    """A GIS file in any common format, or a table with coordinates."""
    layer: str | None = Field(None, title="Layer")
    """The layer or sheet to use, if several have the right shapes."""
    crs: str | None = Field(None, title="Coordinate system")
    """Overrules the file's own: a code such as `"EPSG:2193"`, or `"NZTM"`, `"NZMG"` or
    `"WGS84"`."""
    where: dict[str, Value | list[Value]] = Field(default_factory=dict, title="Rows to use")
    """A value, or a list of values, for each column to pick by, as in `{ town = "Timaru" }`."""


class AreasSection(LayerSection):
    """Census polygons."""

    id: str | None = Field(None, title="Column of area codes")
    """Needed only if it is not recognised."""
    suburb: str | None = Field(None, title="Column of suburbs")
    """Used to say where places are. By default an SA2, area unit or suburb name."""
    sub_area: str | None = Field(None, title="Column of sub-areas")
    """It says which of the inventory's sub-areas a polygon is in. By default, one that holds all
    their names."""
    sub_areas: dict[str, list[str]] = Field(default_factory=dict, title="Values for each sub-area")
    """For each sub-area, a list of that column's values, if they are not its name."""


class RoadsSection(LayerSection):
    """Road centre-lines, with the columns of vehicles a day and of names if there are any."""

    daily_count: str | None = Field(None, title="Column of vehicles a day")
    """By default `vehicles_per_day`, `AADT`, `ADT`, `VPD` or `trafficADTEst`. A road with a blank
    or 0 gets no traffic."""
    name: str | None = Field(None, title="Column of road names")
    """Needed only if it is not recognised."""


class SitesSection(LayerSection):
    """Named points or grounds, such as the existing monitors."""

    name: str | None = Field(None, title="Column of names")
    """Needed only if it is not recognised."""


class AddedSite(Section):
    """A candidate site that is in no file."""

    name: str = Field(min_length=1, title="Name")
    """What the report calls it."""
    longitude: float = Field(ge=-180, le=360, title="Longitude")
    """Degrees east."""
    latitude: float = Field(ge=-90, le=90, title="Latitude")
    """Degrees north, so negative in New Zealand."""


class CandidatesSection(SitesSection):
    """The candidate sites: points, or the outlines of their grounds."""

    file: OneOrMorePaths | None = Field(None, title="Files")  # type: ignore[assignment]
    """A GIS file or a table with coordinates, or a list of them. With several, `name` and `where`
    apply to the files that have those columns."""
    add: list[AddedSite] = Field(default_factory=list, title="Sites to add")
    """As in `[{ name = "The Domain", longitude = 171.25, latitude = -44.40 }]`."""
    leave_out: Names = Field(default_factory=list, title="Sites to leave out")
    """The names of sites that are not to be ranked."""

    @property
    def files(self) -> list[Path]:
        return as_list(self.file or [])

    @model_validator(mode="after")
    def _has_sites(self) -> Self:
        if not self.files and not {"add", "leave_out"} & self.model_fields_set:
            raise ValueError("No site is given. Give file or add, or remove the section.")
        if len(self.files) > 1 and (self.layer or self.crs):
            raise ValueError(
                "layer and crs describe one file, and there are several. Save the layer to a file "
                "of its own, with its coordinate system."
            )
        return self
