"""Whose file this is, among those in publishers.toml, and files that hold no hourly weather."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC

from airshed.errors import InputError
from airshed.readers.files import declared
from airshed.readers.tables.sheets import Sheet
from airshed.readers.times import Custom
from airshed.weather.zones import NZST

_FILE = "weather/publishers.toml"


@dataclass(frozen=True)
class Publisher(Custom):
    """An entry of publishers.toml, which explains each key."""

    marks: str = ""
    units: str = ""
    meanings: Mapping[str, str] = field(default_factory=dict)
    missing: Sequence[str] = ()
    zero_is_calm: bool = False
    spot_readings: str | None = None
    section_marks: str = ""
    title_rows: int = 0
    layout: str = "plain"


HILLTOP, NETCDF = Publisher("Hilltop XML", NZST), Publisher("NetCDF", UTC)
PUBLISHERS = Publisher.declared_in(_FILE)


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


class NoWeatherError(InputError):
    """There is no hourly weather here. Another sheet or section of the file may still have some."""

    is_from_a_publisher = False  # so it cannot be any other input of a study


class OtherRecordError(NoWeatherError):
    """A sound record of something else, such as rain or gusts, that came in the same download."""


def check_form(content: bytes) -> None:
    """Refuse, by its name, a form of weather file that is not read."""
    for name, form in declared(_FILE)["not_read"].items():
        if re.match(form["start"].encode(), content[:200]):
            error = NoWeatherError(f"The file is {name}, which is not read.", form["remedy"])
            error.is_from_a_publisher = name != "JSON"
            raise error
