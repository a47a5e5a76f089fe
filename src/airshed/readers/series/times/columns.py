"""Which columns hold the times, and what a table says of them."""

import re
from collections.abc import Sequence

import pandas as pd

from airshed.errors import quoted
from airshed.readers.series.columns import labelled
from airshed.readers.series.headings import words_in
from airshed.readers.series.times.stamps import split_stamps
from airshed.readers.tables import NotHereError, Table, spellings
from airshed.weather.hourly import Stamp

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


def time_headings(table: Table, named: Sequence[str] = (), stamp: Stamp = "end") -> list[str]:
    """The column of stamps; or date and time; or year, month, day, hour and perhaps minute."""
    headings = [table.require(name) for name in named] if named else _found(table, stamp)
    for heading in headings:
        _check_alone(table, heading)
    return headings


def no_times(table: Table, kind: type[NotHereError] = NotHereError) -> NotHereError:
    """The error for a table in which `time_headings` finds nothing."""
    if len(table.headings) == 1 and table.headings[0].count(" ") > 1:
        remedy = "If spaces part them, open the file in a spreadsheet and save it as CSV."
        return kind("No columns were found.", remedy, code="no_times")
    return kind(
        f"No column of dates and times was found among {quoted(table.headings, 12)}.",
        f'Name it under [{table.topic}.columns], as in time = "When" or ["Day", "Hour"].',
        code="no_times",
    )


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
                code="second_table",
            )


def _found(table: Table, stamp: Stamp) -> list[str]:
    samples = _samples(table)
    named = [
        h for h in samples if _TIMELIKE.search(w := words_in(h)) and not _NOT_A_STAMP.search(w)
    ]
    named.sort(key=lambda h: ({stamp: 0, None: 1}.get(stamp_in(h), 2), "local" in h.lower()))
    others = [h for h in samples if h not in named and not _NOT_A_STAMP.search(words_in(h))]
    dated = [h for h in named if _mostly(samples[h], _DATELIKE)]
    dated += [h for h in others if _mostly(samples[h], r"^\d+[-/.]\w+[-/.]\d+")]
    dated = dated or [h for h in table.like("created(at)?(utc)?") if _mostly(samples[h], _DATELIKE)]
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
