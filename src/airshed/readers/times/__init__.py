"""When each row of a table was measured, however its dates, times and zone are written."""

from dataclasses import dataclass
from datetime import tzinfo

import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.readers.tables import Table
from airshed.readers.times.columns import Custom, stamp_stated, time_headings
from airshed.readers.times.stamps import read_stamps
from airshed.readers.times.zones import in_utc
from airshed.readers.wording import quoted
from airshed.weather.hourly import Stamp
from airshed.weather.settings import Clock

__all__ = ["Custom", "Times", "no_times", "read_times", "time_headings"]


@dataclass(frozen=True)
class Times:
    """Each dated row's moment in UTC, which end of its period that is, and the file's own zone."""

    moments: pd.Series
    stamp: Stamp
    zone: tzinfo
    facts: dict[str, str]


def read_times(
    table: Table,
    clock: Clock,
    named: list[str] | None = None,
    series: pd.Series | None = None,
    custom: Custom | None = None,
) -> Times:
    """Read the `named` columns, or else those that hold the times.

    Where a table has several series, `series` says which each row belongs to. That settles the
    hour that comes twice when clocks go back.
    """
    headings, custom = time_headings(table, named, clock.stamp), custom or Custom()
    if not headings:
        raise no_times(table)
    stamps = read_stamps(table, headings, clock)
    moments, zone, origin = in_utc(table, headings, stamps, series, clock, custom)
    stamp = _settled(table, stamps.marks or stamp_stated(table, headings), clock, custom)
    facts = {"time": quoted(headings), "zone": origin, "stamps": f"at the {stamp} of each period"}
    return Times(moments, stamp, zone, facts)


def no_times(table: Table) -> InputError:
    """The error for a table in which `time_headings` finds nothing."""
    if len(table.headings) == 1 and table.headings[0].count(" ") > 1:
        remedy = "If spaces part them, open the file in a spreadsheet and save it as CSV."
        return InputError("No columns were found.", remedy, table.path)
    return InputError(
        f"No column of dates and times was found among {quoted(table.headings, 12)}.",
        f'Name it under [{table.topic}.columns], as in time = "When" or ["Day", "Hour"].',
        table.path,
    )


def _settled(table: Table, stated: Stamp | None, clock: Clock, custom: Custom) -> Stamp:
    """The study's word, else the file's, else the publisher's custom, else the end."""
    if "stamp" in clock.model_fields_set:
        if (shown := stated or custom.stamp) not in (None, clock.stamp):
            (notes.warn if stated or custom.is_fixed else notes.assumed)(
                table.topic,
                f"{table.path.name} shows that its times mark the {shown} of each period, but "
                f'stamp = "{clock.stamp}" was followed. If the file is right, remove that setting.',
            )
        return clock.stamp
    stamp = stated or custom.stamp or "end"
    if not stated and not (custom.stamp and custom.is_fixed):
        other = "start" if stamp == "end" else "end"
        notes.assumed(
            table.topic,
            f"Each time in {table.path.name} was taken to mark the {stamp} of its period. If it "
            f'marks the {other}, set stamp = "{other}" under [{table.topic}].',
        )
    return stamp
