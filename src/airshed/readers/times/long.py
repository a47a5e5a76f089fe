"""The times of a long table, each distinct stamp being read only once."""

from dataclasses import replace

import pandas as pd

from airshed.readers.tables.long import LongTable
from airshed.readers.times import Custom, Times, read_times
from airshed.weather.settings import Clock
from airshed.weather.zones import standard_time

_DATE_ALONE = r"(\d+\W\w+\W\d+(\W00:00(:00)?)?)?"


def read_long_times(
    table: LongTable, clock: Clock, named: list[str], needed: list[str], custom: Custom | None
) -> tuple[pd.DatetimeIndex, Times]:
    """Each row's moment in standard time, or NaT. `needed` adds to `named` any column of zones."""
    stamps, at = table.distinct(*needed)
    if len(named) == 1 and stamps.text(named[0]).str.fullmatch(_DATE_ALONE).all():
        custom = replace(custom or Custom(), stamp="start", is_fixed=True)  # a date is its own day
    times = read_times(stamps, clock, named, custom=custom)
    moments = pd.DatetimeIndex(times.moments.reindex(stamps.cells.index))
    return moments.tz_convert(standard_time(times.zone, moments.max().year))[at], times
