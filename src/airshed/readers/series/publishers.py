"""Whose file this is, among those in publishers.toml, and files that hold no series."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, tzinfo

from airshed.readers.files import declared
from airshed.readers.tables import NotHereError, Sheet
from airshed.weather.hourly import Stamp
from airshed.weather.zones import NZST, zone_named


@dataclass(frozen=True)
class Publisher:
    """What its files do not say for themselves. publishers.toml explains each key."""

    name: str = ""
    zone: tzinfo | None = None
    stamp: Stamp | None = None
    is_fixed: bool = True
    marks: str = ""
    units: str = ""
    meanings: Mapping[str, str] = field(default_factory=dict)
    missing: Sequence[str] = ()
    failed: Sequence[str] | None = None
    zero_is_calm: bool = False
    spot_readings: str | None = None
    section_marks: str = ""
    title_rows: int = 0
    layout: str = "plain"

    def meant(self, *parts: str) -> tuple[str, ...]:
        """A heading's parts, or what this publisher means by them."""
        said = (words for key, words in self.meanings.items() if re.match(key, parts[0].lower()))
        return tuple(said)[:1] or parts


_DECLARED = declared("series/publishers.toml")
HILLTOP, NETCDF = Publisher("Hilltop XML", NZST), Publisher("NetCDF", UTC)
PUBLISHERS = {
    name: Publisher(name, **entry | {"zone": zone_named(entry.get("zone", ""))})
    for name, entry in _DECLARED["publishers"].items()
}


def publisher_of(sheet: Sheet) -> Publisher:
    """The publisher of a sheet, which has no name and no habits if it is not a known one."""
    rows = [row for row in sheet.top().values() if not re.match(r"\d", row[0])]
    known = (each for each in PUBLISHERS.values() if any(has(row, each.marks) for row in rows))
    return next(known, Publisher())


def has(row: list[str], marks: str) -> bool:
    """Whether each of the patterns fits a cell of the row, or no cell if it starts with '!'.

    Patterns are parted by commas. Case, spaces, hyphens and underscores do not count.
    """
    cells = [re.sub(r"[\s_-]", "", cell) for cell in row]
    return all(
        any(re.fullmatch(mark.lstrip("!"), cell, re.I) for cell in cells) != (mark[0] == "!")
        for mark in re.sub("[ _]", "", marks).split(",")
    )


class OtherRecordError(NotHereError):
    """A sound record of something else, such as rain or gusts, that came in the same download."""


def check_form(content: bytes) -> None:
    """Refuse, by its name, a form of file that is not read."""
    for name, form in _DECLARED["not_read"].items():
        if re.match(form["start"].encode(), content[:200]):
            error = NotHereError(
                f"The file is {name}, which is not read.", form["remedy"], code="form_not_read"
            )
            error.is_from_a_publisher = name != "JSON"
            raise error
