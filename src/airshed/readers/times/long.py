"""The times of a long table, each distinct stamp being read only once."""

from contextlib import suppress
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from airshed.readers.tables.long import LongTable
from airshed.readers.times import Custom, Times, read_times
from airshed.weather.settings import Clock
from airshed.weather.zones import standard_time

_DATE_ALONE = r"(\d+\W\w+\W\d+(\W00:00(:00)?)?)?"
_SAMPLE = 300
_UTC = pa.timestamp("ms", "UTC")


def read_long_times(
    table: LongTable, clock: Clock, named: list[str], needed: list[str], custom: Custom
) -> tuple[pd.DatetimeIndex, Times]:
    """Each row's moment in standard time, or NaT. `needed` adds to `named` any column of zones.

    Where a program wrote the stamps, Arrow reads them all, and the usual reader only a sample.
    """
    stamps, at = table.distinct(*needed)
    if len(named) == 1 and stamps.text(named[0]).iloc[:_SAMPLE].str.fullmatch(_DATE_ALONE).all():
        custom = replace(custom, stamp="start", is_fixed=True)  # a date is its own day
    moments = None
    plain = _plain(stamps.text(named[0])) if len(needed) == 1 and len(stamps) > _SAMPLE else None
    if plain is not None:
        rows = np.linspace(0, len(stamps) - 1, _SAMPLE).astype(int)
        sample = replace(stamps, cells=stamps.cells.iloc[rows])
        # The zone moves every stamp alike, unless the clocks changed.
        times = read_times(sample, clock, named, custom)
        shifts = times.moments - plain[times.moments.index]
        moments = plain + shifts.iloc[0] if shifts.nunique() == 1 else None
    if moments is None:
        times = read_times(stamps, clock, named, custom)
        moments = times.moments.reindex(stamps.cells.index)
    zone = standard_time(times.zone, moments.max().year)
    return pd.DatetimeIndex(moments).tz_convert(zone)[at], times


def _plain(text: pd.Series) -> pd.Series | None:
    """The stamps as if they were UTC, if all are in ISO 8601 or in seconds since 1970."""
    for kinds in ([pa.timestamp("ms")], [_UTC], [pa.int64(), pa.timestamp("s")]):
        with suppress(pa.ArrowInvalid):
            reduce(pc.cast, kinds, pa.array(text.iloc[:1]))  # failing is slow on a whole column
            stamps = reduce(pc.cast, [*kinds, _UTC], pa.array(text))
            return stamps.to_pandas().set_axis(text.index).dt.round("min")
    return None
