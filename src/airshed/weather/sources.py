"""What every layout of weather file is read into, before the files are put together."""

from dataclasses import dataclass
from datetime import tzinfo
from enum import IntEnum

import pandas as pd


class Standing(IntEnum):
    """Which of two series for the same hour is used. The lowest wins, and equals are averaged."""

    NAMED = 0  # in the study file
    USUAL = 1
    SPOT = 2  # a reading on the hour, from a publisher that also gives the hour's mean


@dataclass(frozen=True)
class Channel:
    """One quantity from one place in a file, in our units, indexed as `within_period` gives."""

    quantity: str
    file_name: str
    name: str  # as the file has it
    unit: str  # likewise
    values: pd.Series
    standing: Standing = Standing.USUAL


@dataclass(frozen=True)
class Source:
    """One table, section or data set, and the `facts` of how it was understood."""

    channels: list[Channel]
    zone: tzinfo
    station: str | None
    lat_lon: tuple[float, float] | None
    facts: dict[str, str]
