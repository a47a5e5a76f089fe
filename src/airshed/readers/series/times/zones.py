"""Whose word counts on a table's zone, and the hours that clocks skip and repeat."""

import re
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import fold
from airshed.readers.series.columns import labelled
from airshed.readers.series.publishers import Publisher
from airshed.readers.series.times.stamps import Stamps
from airshed.readers.tables import Table, fitting, spellings
from airshed.weather.hourly import HOUR
from airshed.weather.settings import Clock
from airshed.weather.zones import (
    NZ_CLOCK,
    NZST,
    standard_time,
    windows_zone,
    zone_label,
    zone_named,
)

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


def in_utc(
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
        _warn_of_daylight_saving(table, stamps.clock)
    rows = pd.DataFrame({"clock": stamps.clock, "series": series}, index=stamps.clock.index)
    zones = {} if clock.overrule_timezone else written
    parts = [
        _clock_in_utc(table, part, zones.get(label) or zone)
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


def _unknown(table: Table, name: str) -> InputError:
    return table.error(
        f"The times are in '{name}', which is not a zone that can be told for sure.",
        f'Give its offset under [{table.topic}], as in timezone = "+10:00".',
        code="unknown_zone",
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
            "setting.",
            advice=f"If that is wrong, set overrule_timezone = true under [{table.topic}].",
        )
    return stated, origin


def _clock_in_utc(table: Table, rows: pd.DataFrame, zone: tzinfo) -> pd.Series:
    """The moment of each row's `clock`. Any other columns say which series the row belongs to.

    When clocks go back an hour comes twice, and the order of the rows tells which is which.
    """
    clock = rows["clock"]
    if not isinstance(zone, ZoneInfo):
        return clock.dt.tz_localize(zone).dt.tz_convert(UTC)
    is_first = ~rows.duplicated(keep="last" if clock.iloc[0] > clock.iloc[-1] else "first")
    moments = clock.dt.tz_localize(zone, ambiguous=is_first.to_numpy(), nonexistent="NaT")
    skipped = clock[moments.isna()]  # the hour that ends as clocks go forward may be stamped 02:00
    if (skipped + HOUR).isin(clock).any():
        notes.warn(
            table.topic,
            f"{table.path.name} has readings at {skipped.iloc[0]:%H:%M on %d/%m/%Y}, a time that "
            f"clocks in {zone} skipped. If it is in standard time all year, set timezone to an "
            'offset such as "+12:00".',
            code="skipped_hour",
        )
    standard = skipped.dt.tz_localize(standard_time(zone, clock.iloc[0].year))
    return moments.dt.tz_convert(UTC).fillna(standard.dt.tz_convert(UTC))


def _warn_of_daylight_saving(table: Table, clock: pd.Series) -> None:
    """Stamps that were assumed to be NZST should not skip or repeat an hour when clocks do."""
    counts = clock.dt.floor("h").value_counts().sort_index()
    hours = pd.date_range(counts.index[0], counts.index[-1], freq="h")
    summer, winter = (
        hours.tz_localize(NZ_CLOCK, ambiguous=np.full(len(hours), is_summer), nonexistent="NaT")
        for is_summer in (True, False)
    )
    changes = summer != winter
    for hour, is_skipped in zip(hours[changes], summer[changes].isna(), strict=True):
        before, during, after = (counts.get(hour + step * HOUR, 0) for step in (-2, 0, 2))
        neighbours = counts.get(hour - HOUR, 0) and counts.get(hour + HOUR, 0)
        if neighbours and before == after > 0 and during == (0 if is_skipped else 2 * before):
            notes.warn(
                table.topic,
                f"{table.path.name} {'skips' if is_skipped else 'repeats'} an hour on "
                f"{hour:%d/%m/%Y}, just when clocks changed. If its times follow daylight saving, "
                f'set timezone = "{NZ_CLOCK}" under [{table.topic}].',
                code="daylight_saving",
            )
            return
