"""What a table says of its times, and what its publisher does without saying."""

import re
from dataclasses import dataclass
from datetime import tzinfo

from airshed.readers.tables import Table
from airshed.weather.hourly import Stamp

_STARTS = re.compile(r"\b(start|begin|commenc|from)\w*")
_ENDS = re.compile(r"\b(end(ing|ed|s)?|to)\b")
_EDGE = r"(start|begin|commenc|end)(?:s|n?ing)?\b"
_ABOUT_STAMPS = re.compile(  # but not 'Start time: 01:00', which is about the whole record
    rf"(?:stamp|\btimes?\b|\bdates?\b|label)[^.;\d]*?\b{_EDGE} (?:times? )?(?:of )?"
    r"(?:the |each |its )*(?:[\w-]+ ){0,2}(?:hour|period|interval|step)"
    rf"|\b(?:hour|period|interval)[- ]{_EDGE}(?!\W*(?:[a-z]+\W+){{0,1}}\d)"
    rf"|(?:stamp(?:s|ed)?|convention)\W+(?:at |by |the )*{_EDGE}\W*$"
)


@dataclass(frozen=True)
class Custom:
    """A publisher's habits. Unless they are fixed, its users can choose others, so settings win."""

    name: str = ""
    zone: tzinfo | None = None
    stamp: Stamp | None = None
    is_fixed: bool = True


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
    rows = {n: row for n, row in table.sheet.top().items() if n < table.header_rows[0]}
    for number, row in rows.items():
        is_header = sum(map(bool, row)) > 2 and not re.search(r"\d", "".join(row))
        values = rows[number + 1] if is_header and number + 1 in rows else [*row[1:], ""]
        found += [f"{a} {b}" for a, b in zip(row, values, strict=True) if label.search(a)]
    return found
