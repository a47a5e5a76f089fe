"""When each row of a table was measured: whose word counts on its zone and its stamps."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import pandas as pd

from airshed import notes
from airshed.errors import InputError, quoted
from airshed.glossary import fold
from airshed.readers.tables import Table, fitting, spellings
from airshed.readers.times.columns import Publisher, labelled, stamp_stated, time_headings
from airshed.readers.times.stamps import Stamps, read_stamps
from airshed.weather.daylight_saving import clock_in_utc, warn_of_daylight_saving
from airshed.weather.hourly import Stamp
from airshed.weather.settings import Clock
from airshed.weather.zones import (
    NZ_CLOCK,
    NZST,
    standard_time,
    town_zone,
    windows_zone,
    zone_label,
    zone_named,
)

__all__ = ["Publisher", "Times", "no_times", "read_times", "time_headings"]
_MENTION = re.compile(
    r"((utc|gmt) ?[-+−] ?\d\d?(:?\d\d)?|utc|gmt|nz[sd]t)(?![a-z])"
    r"|(?<=\()z(?=\))|[-+]\d\d:\d\d|\b[a-z]+/[a-z_]+([-+]\d+)?",
    re.IGNORECASE,
)
_SPELT_OUT = {
    r"(nz|zealand) standard( time)?": "NZST",
    r"(nz|zealand) daylight( savings?)?( time)?": "NZDT",
    r"universal time|greenwich mean|zulu": "UTC",
    r"(offset|time ?zone)\W*?( ?\(h\w*\)\W*?)? \+?(?=-?\d\d?(\.0)?\b(?![:/]))": "UTC+",
}
_CLOCK_TIME = re.compile(
    r"local(?![ _]*(standard|date))|\bnzt\b|nzst ?/ ?nzdt|nzdt ?/ ?nzst", re.IGNORECASE
)
_UNKNOWN_ZONE = re.compile(  # most have two meanings
    r"\b(A?[ECWMP][SD]T|CES?T|[BIJ]ST|CHA[SD]T|(?!Local)[A-Z]\w+ (Standard|Daylight) Time)\b"
)
_ABOUT_ZONE = re.compile(
    r"time ?zone|\btz\b|\btime(stamp)?s? (are|is|in)\b|all times|utc offset", re.IGNORECASE
)
_ZONE_WITHOUT_A_TIME = re.compile(
    r"^(?!.*(?<![-+−\d])\d+:\d\d).*\b(utc|gmt|nz[sd]t|a[ecw][sd]t|(standard|daylight) time"
    r"|(pacific|australia|america|europe|asia)/\w+)\b",
    re.IGNORECASE,
)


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
    table: Table,
    clock: Clock,
    named: list[str],
    publisher: Publisher,
    series: pd.Series | None = None,
) -> Times:
    """Read the `named` columns, or else those that hold the times.

    Where a table has several series, `series` says which each row belongs to. That settles the
    hour that comes twice when clocks go back.
    """
    headings = time_headings(table, named, clock.stamp)
    if not headings:
        raise no_times(table)
    stamps = read_stamps(table, headings, clock)
    zone: tzinfo = town_zone(None, clock.timezone)
    if stamps.are_dates:  # each is its own day, wherever that is
        moments, origin = stamps.clock.dt.tz_localize(zone).dt.tz_convert(UTC), "none, for dates"
        is_sure = ":" not in table.text(headings[-1]).iloc[0]  # 00:00 may also end a day
        publisher = replace(publisher, stamp=publisher.stamp or "start", is_fixed=is_sure)
    else:
        moments, zone, origin = _in_utc(table, headings, stamps, series, clock, publisher)
        if not publisher.stamp and _are_midnights(stamps, moments, town_zone(zone, clock.timezone)):
            publisher = replace(publisher, stamp="start", is_fixed=False)
    stated = stamps.marks or stamp_stated(table, headings)
    if not (stated or publisher.name or "stamp" in clock.model_fields_set):
        stated = _stamp_of_numbered_hours(table, headings, stamps)
    stamp = _stamp_to_use(table, stated, clock, publisher)
    facts = {"time": quoted(headings), "zone": origin, "stamps": f"at the {stamp} of each period"}
    return Times(moments, stamp, zone, facts)


def _stamp_of_numbered_hours(table: Table, headings: list[str], stamps: Stamps) -> Stamp | None:
    """Hours 0 to 23 are mostly numbered by their start, but a record of their ends opens at 1."""
    if len(headings) == 1 or stamps.are_dates:
        return None
    written = table.text(headings[-1])[stamps.clock.index]
    if not written.str.fullmatch(r"\d\d?(\.0+)?").all():
        return None
    hours = written.astype(float)
    if hours.min() > 0 or (hours != stamps.clock.dt.hour).any():  # they may be minutes
        return None
    stamp: Stamp = "end" if stamps.clock.min().hour == 1 else "start"
    notes.warn(
        table.topic,
        f"The hours in {table.path.name} are numbered from 0 to 23, and each was taken to mark the "
        f"{stamp} of its hour. If that is wrong, every reading is an hour out. Say which is right "
        f'under [{table.topic}], with stamp = "start" or stamp = "end".',
        code="hours_from_zero",
    )
    return stamp


def _are_midnights(stamps: Stamps, moments: pd.Series, town: tzinfo) -> bool:
    """Whether the stamps are dates that a database has given a zone, or turned into UTC."""
    clocks = stamps.clock.iloc[:2_000], moments.iloc[:2_000].dt.tz_convert(town)
    return any(each.nunique() > 1 and (each == each.dt.normalize()).all() for each in clocks)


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


def _stamp_to_use(table: Table, stated: Stamp | None, clock: Clock, publisher: Publisher) -> Stamp:
    """The study's word, else the file's, else the publisher's custom, else the end."""
    if "stamp" in clock.model_fields_set:
        if (shown := stated or publisher.stamp) not in (None, clock.stamp):
            (notes.warn if stated or publisher.is_fixed else notes.assumed)(
                table.topic,
                f"{table.path.name} shows that its times mark the {shown} of each period, but "
                f'stamp = "{clock.stamp}" was followed. If the file is right, remove that setting.',
            )
        return clock.stamp
    stamp = stated or publisher.stamp or "end"
    if not stated and not (publisher.stamp and publisher.is_fixed):
        other = "start" if stamp == "end" else "end"
        notes.assumed(
            table.topic,
            f"Each time in {table.path.name} was taken to mark the {stamp} of its period. If it "
            f'marks the {other}, set stamp = "{other}" under [{table.topic}].',
        )
    return stamp


def _in_utc(
    table: Table,
    headings: list[str],
    stamps: Stamps,
    series: pd.Series | None,
    clock: Clock,
    publisher: Publisher,
) -> tuple[pd.Series, tzinfo, str]:
    """Each row's moment, the file's main zone, and in words how that zone is known."""
    labels = _labels(table, stamps)
    written = {label: zone_named(label) for label in labels[labels != ""].value_counts().index}
    setting = zone_named(clock.timezone) if clock.timezone else None
    stated, origin = next(iter(written.values()), None), "from the stamps"
    if not written:
        stated, origin = _stated(table, headings, setting, publisher)
    if not setting and (unknown := [label for label, zone in written.items() if zone is None]):
        raise _unknown(table, unknown[0])
    zone, origin = _zone_to_use(table, stated, origin, setting, clock.overrule_timezone)
    if not (stated or setting):
        warn_of_daylight_saving(stamps.clock, table.path.name, table.topic)
    rows = pd.DataFrame({"clock": stamps.clock, "series": series}, index=stamps.clock.index)
    zones = {} if clock.overrule_timezone else written
    parts = [
        clock_in_utc(part, zones.get(label) or zone, table.path.name, table.topic)
        for label, part in (rows.groupby(labels) if written else [("", rows)])
    ]
    return pd.concat(parts).sort_index(), zone, f"{zone_label(zone)} ({origin})"


def _labels(table: Table, stamps: Stamps) -> pd.Series:
    """The zone written on each row, beside its stamp or in a column; "" if there is none."""
    for heading in fitting(table.headings, spellings("times")["zone"]):
        text = table.text(heading)
        per_hour = 3600 if "seconds" in fold(heading) else 1
        names = {cell: _as_offset(cell, per_hour) for cell in text.unique()}
        is_about_time = fold(heading) != "zone" or list(names) == list(names.values())
        if is_about_time and all(zone_named(name) for name in names.values() if name):
            return stamps.zones.mask(stamps.zones == "", text[stamps.zones.index].map(names))
    return stamps.zones


def _as_offset(cell: str, per_hour: int) -> str:
    if not re.fullmatch(r"-?\d+(\.\d+)?", cell) or (per_hour == 1 and abs(float(cell)) > 14):
        return re.sub(r"^(\d)", r"+\1", cell)  # as for 1200 and 12:00
    hours, minutes = divmod(round(abs(float(cell)) * 60 / per_hour), 60)
    return f"{'-' if cell[0] == '-' else '+'}{hours:02}:{minutes:02}"


def _stated(
    table: Table, headings: list[str], setting: tzinfo | None, publisher: Publisher
) -> tuple[tzinfo | None, str]:
    """The zone in a heading, title or footnote. The time of an export is no guide to it."""
    lines = labelled(table, _ABOUT_ZONE) or list(filter(_ABOUT_ZONE.search, table.remarks))
    remarks = " ".join(lines or filter(_ZONE_WITHOUT_A_TIME.search, table.remarks))
    for text, origin in ((" ".join(headings), "from the heading"), (remarks, "from the file")):
        zones = _zones_in(text)
        if places := [zone for zone in zones if isinstance(zone, ZoneInfo)]:
            return places[0], origin
        if len(zones) != 1 and _CLOCK_TIME.search(text):  # which has daylight saving
            return ZoneInfo(NZ_CLOCK) if setting in (None, UTC, NZST) else setting, origin
        if len(zones) == 1 or (zones and not setting):  # as in 'UTC: add 12 hours for NZST'
            return zones[0], origin
        if not setting and (unknown := _UNKNOWN_ZONE.search(text)):
            raise _unknown(table, unknown[0])
    if publisher.zone and (publisher.is_fixed or not setting):
        how_often = "always" if publisher.is_fixed else "usually"
        return publisher.zone, f"as {publisher.name} {how_often} is"
    in_name = re.findall(r"(?i)(?<![a-z])(?:utc|gmt)(?![a-z+])", table.path.stem)
    is_utc = in_name and not setting and not re.search("(?i)nz[sd]t|local", table.path.stem)
    return (UTC, "from the file's name") if is_utc else (None, "")


def _zones_in(text: str) -> list[tzinfo]:
    if place := windows_zone(text):
        return [place]
    for words, name in _SPELT_OUT.items():
        text = re.sub(words, name, text, flags=re.IGNORECASE).replace("+-", "-")
    return list(dict.fromkeys(filter(None, (zone_named(m[0]) for m in _MENTION.finditer(text)))))


def _unknown(table: Table, name: str) -> Exception:
    return table.error(
        f"The times are in '{name}', which is not a zone that can be told for sure.",
        f'Give its offset under [{table.topic}], as in timezone = "+10:00".',
    )


def _zone_to_use(
    table: Table, stated: tzinfo | None, origin: str, setting: tzinfo | None, overrule: bool
) -> tuple[tzinfo, str]:
    """The zone to use, and how it is known. The file's word stands unless it is overruled."""
    name = table.path.name
    if setting and (stated is None or overrule):
        if stated not in (None, setting):
            notes.repaired(
                table.topic,
                f"Times in {name} were read as {zone_label(setting)}, overruling the zone that "
                "the file gives.",
            )
        return setting, "from the study file"
    if stated is None:
        notes.assumed(
            table.topic,
            f"{name} gives no time zone, so its times were read as NZST, without daylight saving.",
        )
        return NZST, "assumed"
    if setting and standard_time(setting, 2020) != standard_time(stated, 2020):
        notes.assumed(
            table.topic,
            f"Times in {name} were read as {zone_label(stated)} ({origin}), not by the timezone "
            f"setting. If that is wrong, set overrule_timezone = true under [{table.topic}].",
        )
    return stated, origin
