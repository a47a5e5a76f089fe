"""Which columns hold the times, what a table says of them, and what its publisher does not say."""

import re
from dataclasses import dataclass
from datetime import tzinfo
from typing import Self

import pandas as pd

from airshed.readers.files import declared
from airshed.readers.tables import Table, spellings
from airshed.readers.times.stamps import split_stamps
from airshed.weather.hourly import Stamp
from airshed.weather.zones import zone_named

_CALENDAR = {
    "year": ("year", "yr", "yyyy", "yy"),
    "month": ("month", "mon", "mo", "MM"),
    "day": ("day", "dy", "dd", "day of month"),
}
_TIMELIKE, _NOT_A_STAMP = (re.compile(spellings("times")[k]) for k in ("timelike", "not_a_stamp"))
_DATELIKE = r"\d[-/., ]+\w+[-/., ]+\d|[a-z]{3}.*\d{4}|^(\d{5}([.,]\d+)?$|\d{8})"
_STARTS = re.compile(r"\b(start|begin|commenc|from)\w*")
_ENDS = re.compile(r"\b(end(ing|ed|s)?|to)\b")
_EDGE = r"(start|begin|commenc|end)(?:s|n?ing)?\b"
_ABOUT_STAMPS = re.compile(  # but not 'Start time: 01:00', which is about the whole record
    rf"(?:stamp|\btimes?\b|\bdates?\b|label)[^.;\d]*?\b{_EDGE} (?:times? )?(?:of )?"
    r"(?:the |each |its )*(?:[\w-]+ ){0,2}(?:hour|period|interval|step)"
    rf"|\b(?:hour|period|interval)[- ]{_EDGE}(?!\W*(?:[a-z]+\W+){{0,1}}\d)"
    rf"|(?:stamp(?:s|ed)?|convention)\W+(?:at |by |the )*{_EDGE}\W*$"
)


def time_headings(table: Table, named: list[str] | None = None, stamp: Stamp = "end") -> list[str]:
    """The column of stamps; or date and time; or year, month, day, hour and perhaps minute."""
    headings = [table.require(name) for name in named] if named else _found(table, stamp)
    for heading in headings:
        _check_alone(table, heading)
    return headings


def _check_alone(table: Table, heading: str) -> None:
    """Series that are pasted side by side each have their own times, which need not line up."""
    for other, parts in table.parts.items():
        is_namesake = parts and parts[-1:] == table.parts[heading][-1:]
        if is_namesake and not table.text(other).equals(table.text(heading)):
            raise table.error(
                f"'{heading}' and '{other}' hold different times, as if two tables stood side by "
                "side.",
                "Save each table as a file or sheet of its own, and list all the files under "
                f"[{table.topic}].",
            )


def _found(table: Table, stamp: Stamp) -> list[str]:
    samples = _samples(table)
    named = [
        h for h in samples if _TIMELIKE.search(w := words_in(h)) and not _NOT_A_STAMP.search(w)
    ]
    named.sort(key=lambda heading: {stamp: 0, None: 1}.get(stamp_in(heading), 2))
    others = [h for h in samples if h not in named and not _NOT_A_STAMP.search(words_in(h))]
    dated = [h for h in named if _mostly(samples[h], _DATELIKE)]
    dated += [h for h in others if _mostly(samples[h], r"^\d+[-/.]\w+[-/.]\d+")]
    dated = [h for h in dated if not _mostly(samples[h], r"^(1899-12-3|1900-01-0)")]
    clocks = [h for h in named if h not in dated and _mostly(samples[h], r"^\d")]
    clocks = [h for h in clocks if not re.search(r"\bday\b", words_in(h).replace("of day", ""))]
    clocks += [h for h in others if _mostly(samples[h], r"^\d\d?:\d\d")]
    for heading in dated:
        if _has_time_of_day(samples[heading]):
            return [heading]
    if clocks and (day := dated[:1] or _calendar(table)):
        return [*day, clocks[0], *_rest_of_clock(table, samples, clocks[0], day)]
    return dated[:1]


def _calendar(table: Table) -> list[str]:
    year, month, day = (table.find(*names) for names in _CALENDAR.values())
    if year and month and day:
        return [year, month, day]
    day_of_year = table.find("day of year", "doy", "julian day", "jday")
    return [year, day_of_year] if year and day_of_year else []


def _rest_of_clock(
    table: Table, samples: dict[str, list[str]], clock: str, day: list[str]
) -> list[str]:
    """The minutes that go with a column of hours, or a column of am and pm."""
    minute = table.find("minute", "minutes", "min", "mi", "mm")
    if minute and minute not in day and _mostly(samples[clock], r"^\d\d?$"):
        return [minute]
    return [heading for heading in samples if _mostly(samples[heading], r"^[ap]\.?m\.?$")][:1]


def _samples(table: Table) -> dict[str, list[str]]:
    """Each column's first cells, and some from all the way down."""
    rows = [*range(min(len(table), 40)), *range(40, len(table), max(len(table) // 37, 1))]
    return {
        heading: [cell.lower() for cell in table.text(heading).array.take(rows) if cell]
        for heading in table.headings
    }


def _mostly(sample: list[str], pattern: str) -> bool:
    return 2 * sum(re.search(pattern, cell) is not None for cell in sample) > len(sample)


def _has_time_of_day(sample: list[str]) -> bool:
    """A date column from a spreadsheet may have the same time, such as 00:00, on every row."""
    clocks = split_stamps(pd.Series(sample, dtype="str"))["clock"]
    return clocks[clocks != ""].nunique() > 1


@dataclass(frozen=True)
class Custom:
    """A publisher's habits. Unless they are fixed, its users can choose others, so settings win."""

    name: str = ""
    zone: tzinfo | None = None
    stamp: Stamp | None = None
    is_fixed: bool = True

    @classmethod
    def declared_in(cls, file: str) -> dict[str, Self]:
        """Each publisher in one of the TOML files beside the readers, by its name."""
        return {
            name: cls(name, **entry | {"zone": zone_named(entry.get("zone", ""))})
            for name, entry in declared(file)["publishers"].items()
        }


def words_in(heading: str) -> str:
    """'air temp 2 m' for 'AirTemp_2m'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading)
    return " ".join(re.findall(r"[a-z]+|\d+", text.casefold()))


def stamp_in(heading: str) -> Stamp | None:
    """Which end of its period a heading such as 'Hour beginning' says that a stamp marks."""
    words = words_in(heading)
    return "start" if _STARTS.search(words) else "end" if _ENDS.search(words) else None


def stamp_stated(table: Table, headings: list[str]) -> Stamp | None:
    """Which end the time headings, or else a title or a footnote, say that stamps mark."""
    lines = [*table.remarks, *labelled(table, re.compile("(?i)stamp|convention"))]
    found = filter(None, (_ABOUT_STAMPS.search(line.lower()) for line in lines))
    edges = (stamp_in("".join(filter(None, match.groups()))) for match in found)
    return stamp_in(" ".join(headings)) or next(edges, None)


def labelled(table: Table, label: re.Pattern[str]) -> list[str]:
    """Each cell or heading with the label, joined to the one value beside it or under it."""
    found = [
        f"{heading} {distinct[0]}"
        for heading in table.headings
        if label.search(heading) and len(distinct := table.text(heading).unique()) == 1
    ]
    rows = {n: row for n, row in table.sheet.top().items() if n < min(table.header_rows or [0])}
    for number, row in rows.items():
        is_header = sum(map(bool, row)) > 2 and not re.search(r"\d", "".join(row))
        values = rows[number + 1] if is_header and number + 1 in rows else [*row[1:], ""]
        found += [f"{a} {b}" for a, b in zip(row, values, strict=True) if label.search(a)]
    return found
