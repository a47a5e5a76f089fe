"""What every layout is read into, before the files are put together."""

from dataclasses import dataclass, field
from datetime import tzinfo
from pathlib import Path

import pandas as pd

from airshed.errors import InputError, listed, suggest
from airshed.glossary import fold
from airshed.weather.hourly import Stamp


class NoWeatherError(InputError):
    """There is no hourly weather here. Another sheet or section of the file may still have some."""


class OtherRecordError(NoWeatherError):
    """A sound record of something else, such as rain or gusts, that came in the same download."""


@dataclass(frozen=True)
class Channel:
    """One quantity from one place in a file, in our units, indexed by its stamps in UTC."""

    quantity: str
    name: str  # as the file has it
    unit: str  # likewise
    values: pd.Series


@dataclass(frozen=True)
class Source:
    """One table, section or data set."""

    layout: str
    channels: list[Channel]
    zone: tzinfo
    zone_origin: str  # how the zone is known, as in "from the heading"
    stamp: Stamp | None = None  # if the file itself says
    lat_lon: tuple[float, float] | None = None
    facts: dict[str, str] = field(default_factory=dict)


Files = dict[Path, list[Source]]


def choose_stations(present: list[str], wanted: list[str]) -> list[str]:
    """Which of a file's stations to read. The error does not yet name the file."""
    if len(present) < 2:
        return present
    if not wanted:
        raise InputError(
            f"There are {len(present)} stations: {listed(present)}.",
            f'Choose one under [weather], as in station = "{present[0]}".',
        )
    chosen = [name for name in present if fold(name) in map(fold, wanted)]
    if not chosen:
        raise InputError(f"There is no station named '{wanted[0]}'.", suggest(wanted[0], present))
    return chosen


def time_span(first: pd.Timestamp, last: pd.Timestamp) -> str:
    """A span of time, for a message."""
    return f"{first.day} {first:%b %Y %H:%M} to {last.day} {last:%b %Y %H:%M}"
