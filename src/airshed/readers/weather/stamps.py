"""The time columns of a table, read as they are written, before any zone is applied.

A long record has few distinct dates and fewer times of day, so each is read only once.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from airshed import notes
from airshed.errors import counted, listed
from airshed.readers.tables import Table
from airshed.readers.weather import dates
from airshed.readers.weather.headings import words_of
from airshed.readers.weather.source import NoWeatherError, quoted
from airshed.study.weather import WeatherSection

_DAY_S = 86_400
_HALF = r"[ap]\.? ?m\b\.?"
_ZONE = r"(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?|z\b|utc|gmt|nz[sd]t"
_STAMP = (
    r"^(?P<before>|.*?(?:[ ,_]|\dt))"
    rf"(?P<clock>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?{_HALF})?)"
    rf" ?(?P<zone>{_ZONE})?(?P<after>| .*)$"
)
_RESPELLINGS = (  # each gives a stamp whose time of day has a colon
    (r"^((?:19|20)\d{6})[t:_ ]?(\d\d)(\d\d)(?:\d\d)?(\D.*)?$", r"\1 \2:\3\4"),
    (r"^((?:19|20)\d{6})[t:_ ]?(\d\d)$", r"\1 \2:00"),
    (r"^(\d{4},\w+,\d\d?),(\d\d?),(\d\d)$", r"\1 \2:\3"),
    (r"^(\w+\W+\w+\W+\d+)[ ,t:_]+(\d\d?)[.h:-]?(\d\d)(?:[.:-]\d\d)?(\D.*)?$", r"\1 \2:\3\4"),
    (rf"^(\w+\W+\w+\W+\d+)[ ,t:_]+(\d\d?)( ?{_HALF}|z)?$", r"\1 \2:00\3"),
)
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\.?)?")
_CALENDAR = {
    "year": ("year", "yr", "yyyy"),
    "month": ("month", "mon", "mo", "mm"),
    "day": ("day", "dy", "dd", "day of month"),
}
_TIMELIKE = re.compile(
    r"\b(date|time|datetime|timestamp|stamp|hour|hr|hh|hhmm|day|when|valid|epoch|utc|nz[sd]t"
    r"|period (end|start)\w*)\b|^(start|end|from|to|t|dt|ts|column 1)$"
)
_NOT_A_STAMP = re.compile(
    r"\b(zone|offset|max|min|gust|speed|temp\w*|wind|pm|km|rain\w*|sun\w*|created|modified|updated"
    r"|exported|week)\b"
)
_DATELIKE = r"\d[-/., ]+\w+[-/., ]+\d|[a-z]{3}.*\d{4}|^(\d{5}([.,]\d+)?$|\d{8})"
_STARTS, _ENDS = re.compile(r"\b(start|begin|from)\w*"), re.compile(r"\b(end(ing|ed)?|to)\b")


@dataclass(frozen=True)
class Stamps:
    """Clock readings by row, and the zone written beside each ("" if none)."""

    clock: pd.Series
    zones: pd.Series


def time_headings(table: Table, section: WeatherSection) -> list[str]:
    """The column of stamps; or date and time; or year, month, day, hour and perhaps minute."""
    wanted = section.columns.time
    if wanted and (len(section.files) == 1 or all(table.find(name) for name in wanted)):
        return [table.require(name) for name in wanted]
    samples = {heading: _sample(table.text(heading)) for heading in table.headings}
    named = [
        h for h in samples if _TIMELIKE.search(w := words_of(h)) and not _NOT_A_STAMP.search(w)
    ]
    unwanted = _STARTS if section.stamp == "end" else _ENDS
    named.sort(key=lambda heading: bool(unwanted.search(words_of(heading))))
    others = [h for h in samples if h not in named and not _NOT_A_STAMP.search(words_of(h))]
    dated = [h for h in named if _mostly(samples[h], _DATELIKE)]
    dated += [h for h in others if _mostly(samples[h], r"^\d+[-/.]\w+[-/.]\d+")]
    dated = [h for h in dated if not _mostly(samples[h], r"^(1899-12-3|1900-01-0)")]
    clocks = [h for h in named if h not in dated and _mostly(samples[h], r"^\d")]
    clocks = [h for h in clocks if not re.search(r"\bday\b", words_of(h).replace("of day", ""))]
    clocks += [h for h in others if _mostly(samples[h], r"^\d\d?:\d\d")]
    minute = table.find("minute", "minutes", "min", "mi")
    for heading in dated:
        if _has_time_of_day(samples[heading]):
            return [heading]
    if dated and clocks:
        is_hour = _mostly(samples[clocks[0]], r"^\d\d?$")
        return [dated[0], clocks[0], *([minute] if minute and is_hour else [])]
    calendar = [table.find(*names) for names in _CALENDAR.values()]
    if clocks and all(calendar):
        return list(filter(None, [*calendar, clocks[0], minute]))
    if dated:
        return dated[:1]
    raise NoWeatherError(
        f"No column of dates and times was found among {quoted(table.headings, 12)}.",
        'Name it under [weather.columns], as in time = "When" or time = ["Day", "Clock"].',
        table.path,
    )


def stamp_in(headings: list[str]) -> str | None:
    """Which end of its period a heading such as 'Hour beginning' says that a stamp marks."""
    words = words_of(" ".join(headings))
    return "start" if _STARTS.search(words) else "end" if _ENDS.search(words) else None


def read_stamps(table: Table, headings: list[str], section: WeatherSection) -> Stamps:
    """Read the time columns. Rows with no date, such as a logger's summary, are left out."""
    written = _as_one_text(table, headings)
    if (blank := written.index[~written.str.contains("[0-9]")]).size:
        notes.left_out(
            "weather",
            f"{counted(len(blank), 'row')} of {table.path.name} had no date or time and "
            f"{'was' if len(blank) == 1 else 'were'} left out (row{'s' * (len(blank) > 1)} {listed(blank, 5)}).",
        )
        written = written.drop(blank)
    if written.empty:
        raise table.error(
            "There are no dates and times here.", "Name another column.", column=headings[0]
        )
    parts = _split(written)
    day = _days(table, parts["date"], written, headings[0], section.date_order)
    seconds = _each_distinct(parts["clock"], _seconds)
    if seconds.isna().any():
        row = seconds.isna().idxmax()
        raise table.error(
            f"'{written[row][:60]}' has no time of day that can be read.",
            "Write it like 2024-07-31 18:00.",
            row,
            headings[-1],
        )
    seconds = _with_late_midnights(day, seconds, table.path.name)
    clock = day + pd.to_timedelta(seconds, unit="s")
    return Stamps(clock.dt.round("min").dt.as_unit("us"), parts["zone"])


def _sample(text: pd.Series) -> pd.Series:
    text = pd.concat([text.iloc[:40], text.iloc[40 :: max(len(text) // 37, 1)]])
    return text[text != ""].str.lower()


def _mostly(sample: pd.Series, pattern: str) -> bool:
    return sample.str.count(pattern).gt(0).sum() > 0.5 * len(sample)


def _has_time_of_day(sample: pd.Series) -> bool:
    """A date column from a spreadsheet may have the same time, such as 00:00, on every row."""
    clocks = _split(sample)["clock"]
    return clocks[clocks != ""].nunique() > 1


def _each_distinct(text: pd.Series, read: Callable[[str], object]) -> pd.Series:
    codes, distinct = pd.factorize(text)
    return pd.Series([read(each) for each in distinct]).take(codes).set_axis(text.index)


def _as_one_text(table: Table, headings: list[str]) -> pd.Series:
    columns = [
        table.text(heading).str.lower().str.replace("[\\s\u00a0\u202f]+", " ", regex=True)
        for heading in headings
    ]
    if len(columns) == 1:
        return columns[0]
    columns = [column.str.replace(r"^(\d+)\.0+$", r"\1", regex=True) for column in columns]
    if len(columns) > 3:
        columns = [columns[0] + "-" + columns[1] + "-" + columns[2], *columns[3:]]
    day, clock, *minute = columns
    if minute:
        clock = clock + ":" + minute[0].str.zfill(2)
    # Some sheets give the date only on the first row of each day.
    day = _split(day)["date"].replace("", None).ffill().fillna("")
    return (day + " " + _with_colon(clock)).where((day != "") & (clock != ""), "")


def _with_colon(clock: pd.Series) -> pd.Series:
    """Times of day written as hours, as hhmm, or as a spreadsheet's fraction of a day."""
    numbers = pd.to_numeric(pd.Series(clock.unique()).str.replace(",", "."), errors="coerce")
    highest = numbers.max()
    is_fraction = highest <= 1 and (numbers % 1 > 0).any()
    is_decimal_hours = ((numbers % 1).round(2) > 0.59).any() or set(numbers % 1) == {0, 0.5}

    def respell(text: str) -> str:
        if not re.fullmatch(r"\d+([.,]\d+)?", text):
            text = re.sub(r"^1900-01-01 00:00(:00)?$|^1900-01-01$", "24:00", text)
            text = re.sub(r"^(1899|1900)-\S+ ", "", text)
            return re.sub(r"^(\d\d?)(?:[.h](\d\d))?(?= ?[ap]|$)", _hour_and_minute, text)
        number = float(text.replace(",", "."))
        if is_fraction or (is_decimal_hours and highest <= 24):
            minutes = round(number * (1440 if is_fraction else 60))
            return f"{minutes // 60}:{minutes % 60:02}"
        hhmm = round(number * (100 if highest <= 24 else 1 if highest <= 2400 else 0.01))
        return f"{hhmm // 100}:{hhmm % 100:02}"

    return _each_distinct(clock, respell).astype("str")


def _hour_and_minute(match: re.Match[str]) -> str:
    return f"{match[1]}:{match[2] or '00'}"


def _split(text: pd.Series) -> pd.DataFrame:
    """Each stamp's date, time of day and zone, still as text."""
    odd = ~text.str.match(_STAMP)
    if odd.any():
        text = text.mask(odd, _respelt(text[odd]))
    found = pc.extract_regex(pa.array(text), _STAMP)
    before, clock, zone, after = (
        pd.Series(pc.struct_field(found, name), dtype="str").set_axis(text.index)
        for name in ("before", "clock", "zone", "after")
    )
    day = (before.str.replace(r"(\d)t$", r"\1", regex=True) + after).str.strip().fillna(text)
    return pd.DataFrame({"date": day, "clock": clock.fillna(""), "zone": zone.fillna("")})


def _respelt(text: pd.Series) -> pd.Series:
    for pattern, replacement in _RESPELLINGS:
        waiting = ~text.str.match(_STAMP)
        text = text.mask(waiting, text[waiting].str.replace(pattern, replacement, regex=True))
    counts = {  # spreadsheet days, then seconds and milliseconds since 1970
        r"\d{5}[.,]\d+": ("D", pd.Timestamp(dates.SPREADSHEET_DAY_ZERO), ""),
        r"[1-9]\d{8,9}(\.\d+)?": ("s", "unix", "z"),
        r"[1-9]\d{11,12}": ("ms", "unix", "z"),
    }
    for pattern, (unit, origin, zone) in counts.items():
        if (fits := text.str.fullmatch(pattern)).any():
            count = text[fits].str.replace(",", ".").astype(float)
            times = pd.to_datetime(count, unit=unit, origin=origin, errors="coerce").dt.round("min")
            text = text.mask(fits, (times.dt.strftime("%Y-%m-%d %H:%M") + zone).fillna(text))
    return text


def _seconds(clock: str) -> float:
    """Seconds since midnight. A date alone is midnight, as spreadsheets and R write it."""
    if not (found := _CLOCK.fullmatch(clock)):
        return np.nan if clock else 0.0
    hour, minute, second = int(found[1]), int(found[2]), float((found[3] or "0").replace(",", "."))
    if found[4] and hour <= 12:
        hour = hour % 12 + (12 if found[4] == "p" else 0)
    seconds = 3600 * hour + 60 * minute + second
    return seconds if minute < 60 and seconds <= _DAY_S else np.nan


def _days(
    table: Table, text: pd.Series, written: pd.Series, heading: str, order: str | None
) -> pd.Series:
    codes, distinct = pd.factorize(text)
    texts, reason = list(distinct), None
    if order is None:
        order, reason = dates.likeliest_order(texts, len(text) / len(texts))
    days = [dates.read_date(each, order) for each in texts]
    if None in days:
        row = text.index[np.argmax(codes == days.index(None))]
        raise table.error(
            f"'{written[row][:60]}' is not a date and time when read {dates.ORDERS[order]}.",
            "Write it like 2024-07-31 18:00, or set date_order under [weather].",
            row,
            heading,
        )
    if reason:
        notes.assumed(
            "weather",
            f"Dates such as {texts[-1]} in {table.path.name} were read {dates.ORDERS[order]}, "
            f"because {reason}. If that is wrong, set date_order under [weather].",
        )
    mended = dates.unswapped(texts, list(filter(None, days)))
    if mended != days:
        notes.repaired(
            "weather",
            f"A spreadsheet had swapped the day and month of some dates in {table.path.name}. "
            "They were swapped back.",
        )
    return pd.Series(np.array(mended, dtype="datetime64[s]")[codes], text.index)


def _with_late_midnights(day: pd.Series, seconds: pd.Series, file_name: str) -> pd.Series:
    """A spreadsheet shows 24:00 as 0:00, leaving it under the date of the day that has ended."""
    midnight = seconds == 0
    ends_day = (day == day.shift()) & (day != day.shift(-1)) & (seconds.shift() >= 21 * 3600)
    if (midnight & ends_day).sum() <= 0.5 * midnight.sum():
        return seconds
    notes.repaired(
        "weather",
        f"In {file_name}, 0:00 comes last under each date, so it was read as the midnight that "
        "ends that day.",
    )
    return seconds.mask(midnight, _DAY_S)
