"""The time columns of a table, read as they are written, before any zone is applied.

A long record has few distinct dates and fewer times of day, so each is read only once.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from airshed import notes
from airshed.errors import counted, rows_named
from airshed.readers.series.times import dates
from airshed.readers.tables import Table
from airshed.readers.tables.numbers import without_point_zero
from airshed.weather.hourly import HOUR, Stamp
from airshed.weather.settings import Clock

_DAY_S = 86_400
_HALF = r"[ap](?:\.? ?m)?\b\.?"
_ZONE = r"(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?|z\b|utc|gmt|nz[sd]t"
_STAMP = (
    r"^(?P<before>|.*?(?:[ ,_]|\dt))"
    rf"(?P<clock>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?{_HALF})?)"
    rf" ?(?:hrs ?)?\(?(?P<zone>{_ZONE})?\)?(?P<after>| .*)$"
)
_ISO_STAMP = r"\d{4}-\d\d-\d\d[t ]\d\d:\d\d(:00)?(z|[-+]\d\d:\d\d)?"
# Ten digits that start with 19 or 20 are a date and an hour, as in 2024070118.
_PLAIN_STAMP = re.compile(r"(1[0-8]\d{8})|[-\d]{10}[T ][:.\d]+( ?(Z|UTC|[-+][:\d]+))?")
_RESPELLINGS = (  # each gives a stamp whose time of day has a colon
    (r"^(\d\d?[a-z]{3}\d+):(\d\d:\d\d)", r"\1 \2"),
    (r"^((?:19|20)\d{6})[t:_ ]?(\d\d)(\d\d)(?:\d\d)?(\D.*)?$", r"\1 \2:\3\4"),
    (r"^((?:19|20)\d{6})[t:_ ]?(\d\d)$", r"\1 \2:00"),
    (r"^(\d{4},\w+,\d\d?),(\d\d?),(\d\d)$", r"\1 \2:\3"),
    (r"^(\w+\W+\w+\W+\d+)[ ,t:_]+(\d\d?)[.h:-]?(\d\d)(?:[.:-]\d\d)?(\D.*)?$", r"\1 \2:\3\4"),
    (rf"^(\w+\W+\w+\W+\d+)[ ,t:_]+(\d\d?)( ?{_HALF}|z)?$", r"\1 \2:00\3"),
)
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])[. m]*)?")
_PERIOD = r"(\d\d?:\d\d) ?(?:-|–|to) ?(\d\d?:\d\d)$"


@dataclass(frozen=True)
class Stamps:
    """Clock readings by row, and the zone written beside each ("" if none)."""

    clock: pd.Series
    zones: pd.Series
    marks: Stamp | None  # which end of its period a stamp marks, if it gives both or says 24:00
    are_dates: bool  # with no zone, and no time of day but midnight


def read_stamps(table: Table, headings: list[str], settings: Clock) -> Stamps:
    """Read the time columns. Rows with no date, such as a logger's summary, are left out."""
    if not headings[1:] and (plain := _plain(table.text(headings[0]))):
        return plain
    written = _as_one_text(table, headings)
    codes = pd.factorize(written)[0]  # a long table repeats its stamps
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
    texts = written.iloc[firsts]
    is_blank = ~texts.str.contains("[0-9]")
    if is_blank.all():
        raise table.error(
            "There are no dates and times here.",
            "Name another column.",
            column=headings[0],
            code="no_times",
        )
    if blank := list(written.index[is_blank.to_numpy()[codes]]):
        lost = f"{counted(len(blank), 'row')} with no date or time went unused"
        table.note(notes.left_out, f"{lost} ({rows_named(blank)}).")
    has_periods = _are_periods(texts)
    parts = split_stamps(_one_end(texts, settings.stamp) if has_periods else texts)
    day, order = _days(table, parts["date"][~is_blank], headings[0], settings.date_order)
    parts = parts.assign(day=day, seconds=_each_distinct(parts["clock"], _seconds))
    rows = parts[["day", "seconds", "zone"]].iloc[codes].set_axis(written.index)
    rows = rows.drop(blank) if blank else rows
    faults = {
        "day": (f"is not a date and time when read {order}", ", or set date_order under [{}]"),
        "seconds": ("has no time of day that can be read", ""),
    }
    for (part, (cause, remedy)), heading in zip(faults.items(), (0, -1), strict=True):
        if (is_bad := rows[part].isna()).any():
            cause = f"'{written[is_bad.idxmax()][:60]}' {cause}."
            remedy = f"Write it like 2024-07-31 18:00{remedy.format(table.topic)}."
            table.tolerate(cause, remedy, is_bad, headings[heading])
            rows = rows[~is_bad]
    seconds = _with_late_midnights(rows["day"], rows["seconds"], table)
    clock = rows["day"].dt.as_unit("us") + (seconds * 1e6).astype("int64").astype("timedelta64[us]")
    marks = settings.stamp if has_periods else "end" if (seconds == _DAY_S).any() else None
    are_dates = len(texts) > 1 and not seconds.any() and (parts["zone"] == "").all()
    return Stamps(_to_the_minute(clock), rows["zone"], marks, are_dates)


def _plain(text: pd.Series) -> Stamps | None:
    """Arrow is ten times quicker, if all are ISO 8601 in one zone or seconds since 1970."""
    found = _PLAIN_STAMP.fullmatch(text.iloc[0])
    if not found or text.iloc[:1_000].str.contains("[T ]00:00").all():
        return None
    with suppress(pa.ArrowInvalid):
        cells = pa.array(text.str.removesuffix(found[2]) if found[2] else text)
        cells = cells.cast(pa.int64()).cast(pa.timestamp("s")) if found[1] else cells
        clock = cells.cast(pa.timestamp("us")).to_pandas().set_axis(text.index)
        if clock.diff().abs().between(21 * HOUR, 24 * HOUR, "left").any():
            return None  # 0:00 may stand for 24:00, which the slower way looks into
        if clock.min().year not in dates.YEARS or clock.max().year not in dates.YEARS:
            return None
        zone = "z" if found[1] else (found[3] or "").lower()
        return Stamps(_to_the_minute(clock), pd.Series(zone, text.index), None, False)
    return None


def _to_the_minute(clock: pd.Series) -> pd.Series:
    """Spreadsheets leave times a moment short of the hour, but some sensors report every second."""
    whole, first = clock.dt.round("min"), slice(1_000)
    return whole if whole.iloc[first].nunique() > 0.9 * clock.iloc[first].nunique() else clock


def _are_periods(written: pd.Series) -> bool:
    """01:00-02:00 could be a time and its offset, but then the next row would end alike."""
    found = [re.search(_PERIOD, text) for text in written.iloc[:200]]
    ends = [match.groups() for match in found if match]
    lengths_s = {(_seconds(end) - _seconds(start)) % _DAY_S for start, end in ends}
    return len(set(ends)) > 1 and len(lengths_s) < len({end for _, end in ends})


def _one_end(periods: pd.Series, stamp: Stamp) -> pd.Series:
    if stamp == "start":
        return periods.str.replace(_PERIOD, r"\1", regex=True)
    return periods.str.replace(_PERIOD, r"\2", regex=True).str.replace(
        r" 0?0:00$", " 24:00", regex=True
    )


def _each_distinct(text: pd.Series, read: Callable[[str], object]) -> pd.Series:
    codes, distinct = pd.factorize(text)
    return pd.Series([read(each) for each in distinct]).take(codes).set_axis(text.index)


def _as_one_text(table: Table, headings: list[str]) -> pd.Series:
    columns = [_evenly_spaced(table.text(heading).str.lower()) for heading in headings]
    if len(columns) == 1:
        return columns[0]
    columns = [without_point_zero(column) for column in columns]
    if len(columns) > 3:
        columns[:3] = [columns[0] + "-" + columns[1] + "-" + columns[2]]
    elif len(columns) == 3 and columns[0].str.fullmatch(r"\d{4}|").all():  # the day of the year
        days = pd.to_datetime(columns[0] + " " + columns[1], format="%Y %j", errors="coerce")
        columns[:2] = [days.dt.strftime("%Y-%m-%d").fillna(columns[0] + " " + columns[1])]
    day, clock, *rest = columns
    if rest:
        is_half = rest[0].str.match(_HALF).any()
        clock = clock + (" " + rest[0] if is_half else ":" + rest[0].str.zfill(2))
    # Some sheets give the date only on the first row of each day.
    day = split_stamps(day)["date"].replace("", None).ffill().fillna("")
    return (day + " " + _with_colon(clock)).where((day != "") & (clock != ""), "")


def _evenly_spaced(text: pd.Series) -> pd.Series:
    uneven = text.str.contains("[^ -~]|  ")
    return _each_distinct(text, lambda cell: " ".join(cell.split())) if uneven.any() else text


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
            if period := re.fullmatch(r"(\d\d?)(\d\d)? ?[-–] ?(\d\d?)(\d\d)?", text):
                return "{}:{}-{}:{}".format(*period.groups("00"))
            hour = r"^(\d\d?)(?:[.h](\d\d))?(?= ?[ap]|$)"
            return re.sub(hour, lambda found: "{}:{}".format(*found.groups("00")), text)
        number = float(text.replace(",", "."))
        if is_fraction or (is_decimal_hours and highest <= 24):
            minutes = round(number * (1440 if is_fraction else 60))
            return f"{minutes // 60}:{minutes % 60:02}"
        hhmm = round(number * (100 if highest <= 24 else 1 if highest <= 2400 else 0.01))
        return f"{hhmm // 100}:{hhmm % 100:02}"

    return _each_distinct(clock, respell).astype("str")


def split_stamps(text: pd.Series) -> pd.DataFrame:
    """Each stamp's date, time of day and zone, still as text."""
    if text.str.fullmatch(_ISO_STAMP).all():  # the usual case, and five times quicker
        zone = text.str.slice(16).str.replace("^:00", "", regex=True)
        return pd.DataFrame({"date": text.str[:10], "clock": text.str[11:16], "zone": zone})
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


def _days(table: Table, text: pd.Series, heading: str, order: str | None) -> tuple[pd.Series, str]:
    """The date of each text that has one, and in words the order that they were read in."""
    codes, distinct = pd.factorize(text)
    texts, reason = list(distinct), None
    if order is None:
        said = " ".join([heading, *table.remarks])
        order, reason = dates.likeliest_order(texts, len(table) / len(texts), said)
    days = [dates.read_date(each, order) for each in texts]
    if reason:
        notes.assumed(
            table.topic,
            f"Dates such as {texts[-1]} in {table.path.name} were read {dates.ORDERS[order]}, "
            f"because {reason}.",
            advice=f"If that is wrong, set date_order under [{table.topic}].",
            code="date_order",
        )
    mended = days if None in days else dates.unswapped(texts, list(filter(None, days)))
    if mended != days:
        notes.repaired(
            table.topic,
            f"A spreadsheet had swapped the day and month of some dates in {table.path.name}. "
            "They were swapped back.",
            code="dates_swapped",
        )
    found = np.array(mended, dtype="datetime64[s]")[codes]
    return pd.Series(found, text.index), dates.ORDERS[order]


def _with_late_midnights(day: pd.Series, seconds: pd.Series, table: Table) -> pd.Series:
    """A spreadsheet shows 24:00 as 0:00, leaving it under the date of the day that has ended."""
    is_new = (day != day.shift()) | (seconds != seconds.shift())  # a long table repeats its stamps
    oldest_first = 1 if day.iloc[0] <= day.iloc[-1] else -1
    days, times = day[is_new].iloc[::oldest_first], seconds[is_new].iloc[::oldest_first]
    ends_day = (days == days.shift()) & (days != days.shift(-1)) & (times.shift() >= 21 * 3600)
    if not ends_day[times == 0].mean() > 0.5:
        return seconds
    table.note(
        notes.repaired,
        "0:00 comes last under each date, so it was read as the midnight that ends that day.",
    )
    return seconds.mask(seconds == 0, _DAY_S)
