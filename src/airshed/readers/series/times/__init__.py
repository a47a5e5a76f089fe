"""When each row of a table was measured, and which end of its period that is."""

from dataclasses import dataclass, replace
from datetime import UTC, tzinfo

import pandas as pd

from airshed import notes
from airshed.errors import quoted
from airshed.readers.series.publishers import Publisher
from airshed.readers.series.times.columns import stamp_stated
from airshed.readers.series.times.stamps import Stamps, read_stamps
from airshed.readers.series.times.zones import in_utc
from airshed.readers.tables import Table, fitting
from airshed.weather.hourly import Stamp
from airshed.weather.settings import Clock
from airshed.weather.zones import town_zone


@dataclass(frozen=True)
class Times:
    """Each dated row's moment in UTC, which end of its period that is, and the file's own zone."""

    moments: pd.Series
    stamp: Stamp
    zone: tzinfo
    facts: dict[str, str]

    def of(self, rows: pd.Index) -> pd.DatetimeIndex:
        """The moments of some rows."""
        return pd.DatetimeIndex(self.moments.reindex(rows))


def read_times(
    table: Table, headings: list[str], clock: Clock, publisher: Publisher, series: pd.Series | None
) -> Times:
    """Read the columns that `time_headings` found.

    Where a table has several series, `series` says which each row belongs to. That settles the
    hour that comes twice when clocks go back.
    """
    stamps = read_stamps(table, headings, clock)
    zone: tzinfo = town_zone(None, clock.timezone)
    if stamps.are_dates:  # each is its own day, wherever that is
        moments, origin = stamps.clock.dt.tz_localize(zone).dt.tz_convert(UTC), "none, for dates"
        is_sure = ":" not in table.text(headings[-1]).iloc[0]  # 00:00 may also end a day
        publisher = replace(publisher, stamp=publisher.stamp or "start", is_fixed=is_sure)
    else:
        moments, zone, origin = in_utc(table, headings, stamps, series, clock, publisher)
        if not publisher.stamp and _are_midnights(stamps, moments, town_zone(zone, clock.timezone)):
            publisher = replace(publisher, stamp="start", is_fixed=False)
    stated = stamps.marks or stamp_stated(table, headings)
    if not (stated or publisher.name or "stamp" in clock.model_fields_set):
        _doubt_numbered_hours(table, headings, stamps)
    stamp = _stamp_to_use(table, stated, clock, publisher)
    facts = {"time": quoted(headings), "zone": origin, "stamps": f"at the {stamp} of each period"}
    return Times(moments, stamp, zone, facts)


def _doubt_numbered_hours(table: Table, headings: list[str], stamps: Stamps) -> None:
    """Hours 0 to 23 are mostly numbered by their start, but a record of their ends opens at 1."""
    if len(headings) == 1 or stamps.are_dates or stamps.clock.min().hour == 1:
        return
    written = table.text(headings[-1])[stamps.clock.index]
    if fitting(headings[-1:], "hour|hr"):
        written = written.str.replace("(:00)+$", "", regex=True)
    if not written.str.fullmatch(r"\d\d?(\.0+)?").all():
        return
    hours = written.astype(float)
    if hours.min() == 0 and (hours == stamps.clock.dt.hour).all():  # else they may be minutes
        notes.warn(
            table.topic,
            f"The hours in {table.path.name} are numbered from 0 to 23, which often means that "
            "each marks the start of its hour. They were taken to mark its end, so every reading "
            "may be an hour early.",
            advice=f'Say which under [{table.topic}], with stamp = "start" or stamp = "end".',
            code="hours_from_zero",
        )


def _are_midnights(stamps: Stamps, moments: pd.Series, town: tzinfo) -> bool:
    """Whether the stamps are dates that a database has given a zone, or turned into UTC."""
    clocks = stamps.clock.iloc[:2_000], moments.iloc[:2_000].dt.tz_convert(town)
    return any(each.nunique() > 1 and (each == each.dt.normalize()).all() for each in clocks)


def _stamp_to_use(table: Table, stated: Stamp | None, clock: Clock, publisher: Publisher) -> Stamp:
    """The study's word, else the file's, else the publisher's custom, else the end."""
    if "stamp" in clock.model_fields_set:
        if (shown := stated or publisher.stamp) not in (None, clock.stamp):
            (notes.warn if stated or publisher.is_fixed else notes.assumed)(
                table.topic,
                f"{table.path.name} shows that its times mark the {shown} of each period, but "
                f'stamp = "{clock.stamp}" was followed.',
                advice="If the file is right, remove that setting.",
                code="stamp_overruled",
            )
        return clock.stamp
    stamp = stated or publisher.stamp or "end"
    if not stated and not (publisher.stamp and publisher.is_fixed):
        other = "start" if stamp == "end" else "end"
        notes.assumed(
            table.topic,
            f"Each time in {table.path.name} was taken to mark the {stamp} of its period.",
            advice=f'If it marks the {other}, set stamp = "{other}" under [{table.topic}].',
            code="stamp_assumed",
        )
    return stamp
