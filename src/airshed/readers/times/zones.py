"""From stamps as they are written to moments in UTC: whose word on the zone counts."""

import re
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import pandas as pd

from airshed import notes
from airshed.glossary import fold
from airshed.readers.tables import Table
from airshed.readers.times.columns import Custom, labelled
from airshed.readers.times.stamps import Stamps
from airshed.weather.daylight_saving import clock_in_utc, warn_of_daylight_saving
from airshed.weather.settings import Clock
from airshed.weather.zones import NZ_CLOCK, NZST, standard_time, zone_label, zone_named

_MENTION = re.compile(
    r"((utc|gmt) ?[-+−] ?\d\d?(:?\d\d)?|utc|gmt|nz[sd]t)(?![a-z])"
    r"|(?<=\()z(?=\))|[-+]\d\d:\d\d|\b[a-z]+/[a-z_]+",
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
_UNKNOWN_ZONE = re.compile(r"\b(A?[ECWMP][SD]T|CES?T|[BIJ]ST|CHA[SD]T)\b")  # most have two meanings
_ZONE_HEADING = re.compile(r"(time)?zone|tz|(utc|gmt|tz|timezone)offset(seconds|hours)?")
_ABOUT_ZONE = re.compile(
    r"time ?zone|\btz\b|\btime(stamp)?s? (are|is|in)\b|all times|utc offset", re.IGNORECASE
)
_ZONE_WITHOUT_A_TIME = re.compile(r"^(?!.*\d:\d\d).*\b(utc|gmt|nz[sd]t)\b", re.IGNORECASE)


def in_utc(
    table: Table,
    headings: list[str],
    stamps: Stamps,
    series: pd.Series | None,
    clock: Clock,
    custom: Custom,
) -> tuple[pd.Series, tzinfo, str]:
    """Each row's moment, the file's main zone, and in words how that zone is known."""
    labels = _labels(table, stamps)
    written = {label: zone_named(label) for label in labels.value_counts().index if label}
    setting = zone_named(clock.timezone) if clock.timezone else None
    stated, origin = next(iter(written.values()), None), "from the stamps"
    if not written:
        stated, origin = _stated(table, headings, setting, custom)
    if not setting and (unknown := [label for label, zone in written.items() if zone is None]):
        raise _unknown(table, unknown[0])
    zone, origin = _settled(table, stated, origin, setting, clock.overrule_timezone)
    if origin == "assumed":
        warn_of_daylight_saving(stamps.clock, table.path.name, table.topic)
    rows = pd.DataFrame({"clock": stamps.clock, "series": series}, index=stamps.clock.index)
    zones = {} if clock.overrule_timezone else written
    parts = [
        clock_in_utc(part, zones.get(label) or zone, table.path.name, table.topic)
        for label, part in rows.groupby(labels)
    ]
    return pd.concat(parts).sort_index(), zone, f"{zone_label(zone)} ({origin})"


def _labels(table: Table, stamps: Stamps) -> pd.Series:
    """The zone written on each row, beside its stamp or in a column; "" if there is none."""
    for heading in table.headings:
        if _ZONE_HEADING.fullmatch(fold(heading)):
            text = table.text(heading)
            per_hour = 3600 if "seconds" in fold(heading) else 1
            names = {cell: _as_offset(cell, per_hour) for cell in text.unique()}
            is_about_time = fold(heading) != "zone" or list(names) == list(names.values())
            if is_about_time and all(zone_named(name) for name in names.values() if name):
                return stamps.zones.mask(stamps.zones == "", text.map(names))
    return stamps.zones


def _as_offset(cell: str, per_hour: int) -> str:
    if not re.fullmatch(r"-?\d+(\.\d+)?", cell) or (per_hour == 1 and abs(float(cell)) > 14):
        return re.sub(r"^(\d)", r"+\1", cell)  # as for 1200 and 12:00
    hours, minutes = divmod(round(abs(float(cell)) * 60 / per_hour), 60)
    return f"{'-' if cell[0] == '-' else '+'}{hours:02}:{minutes:02}"


def _stated(
    table: Table, headings: list[str], setting: tzinfo | None, custom: Custom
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
    if custom.zone and (custom.is_fixed or not setting):
        return custom.zone, f"as {custom.name} {'always' if custom.is_fixed else 'usually'} is"
    in_name = re.findall(r"(?i)(?<![a-z])(?:utc|gmt)(?![a-z+])", table.path.stem)
    is_utc = in_name and not setting and not re.search("(?i)nz[sd]t|local", table.path.stem)
    return (UTC, "from the file's name") if is_utc else (None, "")


def _zones_in(text: str) -> list[tzinfo]:
    for words, name in _SPELT_OUT.items():
        text = re.sub(words, name, text, flags=re.IGNORECASE).replace("+-", "-")
    return list(dict.fromkeys(filter(None, (zone_named(m[0]) for m in _MENTION.finditer(text)))))


def _unknown(table: Table, name: str) -> Exception:
    return table.error(
        f"The times are in '{name}', which is not a zone that can be told for sure.",
        f'Give its offset under [{table.topic}], as in timezone = "+10:00".',
    )


def _settled(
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
