"""Time zones by the names that files and users give them."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

NZST = timezone(timedelta(hours=12))
NZDT = timezone(timedelta(hours=13))
NZ_CLOCK = "Pacific/Auckland"

_ABBREVIATIONS = {"z": UTC, "utc": UTC, "gmt": UTC, "nzst": NZST, "nzdt": NZDT}
_OTHER_NAMES_OF_UTC = re.compile(r"(etc/)?(utc|uct|gmt([-+]?0)?|zulu|universal|greenwich)")
_FURTHEST_FROM_SUN_H = 2.5
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+−]) ?(0?\d|1[0-4])(?::?([0-5]\d))?")


def zone_named(name: str) -> tzinfo | None:
    """The zone for 'NZST', '+12:00', 'UTC+12' or 'Pacific/Auckland'; None for anything else."""
    name = name.strip().casefold()
    if name in _ABBREVIATIONS:
        return _ABBREVIATIONS[name]
    if _OTHER_NAMES_OF_UTC.fullmatch(name):
        return UTC
    if offset := _OFFSET.fullmatch(name):
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(size if offset[1] == "+" else -size)
    return ZoneInfo(_place_names()[name]) if name in _place_names() else None


def standard_time(zone: tzinfo, year: int) -> timezone:
    """A zone's offset without daylight saving."""
    offsets = [datetime(year, month, 1, tzinfo=zone).utcoffset() for month in (1, 7)]
    return timezone(min(offset or timedelta() for offset in offsets))


def town_zone(of_stamps: tzinfo | None, setting: str | None) -> timezone:
    """The standard time whose days a record keeps. UTC and NZDT are only ways to stamp a file."""
    given = (zone_named(setting or ""), of_stamps)
    return standard_time(next((z for z in given if z not in (None, UTC, NZDT)), None) or NZST, 2020)


def windows_zone(text: str) -> ZoneInfo | None:
    """The zone that Windows lists as '(UTC+10:00) Canberra, Melbourne, Sydney', say."""
    if not (found := re.search(r"\((?:utc|gmt)[-+]\d\d:\d\d\) ?(\w+)", text.casefold())):
        return None
    places = (name for key, name in sorted(_place_names().items()) if key.endswith(f"/{found[1]}"))
    return next(map(ZoneInfo, places), None)


def in_new_zealand(longitude: float) -> bool:
    """Whether a longitude is between Fiordland's and that of the Chatham Islands."""
    return 165 <= longitude % 360 <= 185


def suits(zone: timezone, longitude: float) -> bool:
    """Whether a zone's noon is near enough to the sun's for it to be the time of a town there."""
    ahead_of_sun_h = zone.utcoffset(None) / timedelta(hours=1) - longitude / 15
    return abs((ahead_of_sun_h + 12) % 24 - 12) <= _FURTHEST_FROM_SUN_H


def zone_label(zone: tzinfo) -> str:
    """A zone as people write it."""
    return "NZST" if zone == NZST else "NZDT" if zone == NZDT else str(zone)


@cache
def _place_names() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones()}
