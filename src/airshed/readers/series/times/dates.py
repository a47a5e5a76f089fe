"""Calendar dates in their usual spellings, and the order of day and month."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from airshed.glossary import MONTHS

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SPREADSHEET_DAY_ZERO = date(1899, 12, 30)

YEARS = range(1850, 2200)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_PADDING = re.compile(r"(?<=\d)(st|nd|rd|th)\b|\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|\b(of|at|t)\b")


def read_date(text: str, order: str) -> date | None:
    """A date, or None. `order` applies only where the spelling does not show it."""
    if _ISO.fullmatch(text):
        return _date(text[:4], text[5:7], text[8:])
    fields = re.findall(r"\d+|[a-z]+", _PADDING.sub(" ", text.casefold()))
    if len(fields) == 1 and fields[0].isdigit():
        digits = fields[0]
        if len(digits) == 5:
            return SPREADSHEET_DAY_ZERO + timedelta(days=int(digits))
        if len(digits) == 8:
            return _date(digits[:4], digits[4:6], digits[6:]) or read_date(
                f"{digits[:2]} {digits[2:4]} {digits[4:]}", order
            )
    if len(fields) != 3:
        return None
    if len(fields[0]) == 4 and fields[0].isdigit():
        order = "ymd"
    elif fields[0].isalpha():
        order = "mdy"
    elif fields[1].isalpha() and (order == "mdy" or len(fields[2]) == 4):
        order = "dmy"
    return _date(*(fields[order.index(part)] for part in "ymd"))


def likeliest_order(texts: list[str], rows_per_day: float, said: str) -> tuple[str, str | None]:
    """The order that the dates are in and, unless that is plain to see, why it was chosen.

    Day first is the rule. Another order must be `said`, as in 'Date (mm/dd/yyyy)', or make dates of
    what is otherwise nonsense, or make an unbroken record of days that are otherwise scattered.
    """
    if all(map(_ISO.fullmatch, texts)):
        return "ymd", None
    readings = {order: [read_date(text, order) for text in texts] for order in ORDERS}
    fewest = min(days.count(None) for days in readings.values())  # as on a damaged line
    if fewest == len(texts):
        return "dmy", None
    valid = {order: days for order, days in readings.items() if days.count(None) == fewest}
    for order in valid:
        if re.search(r"\b" + "[-/.]".join(f"{part}+" for part in order), said.lower()):
            return order, None
    first = next(iter(valid))
    if rows_per_day >= 6:
        best = min(valid, key=lambda order: _span_days(valid[order]))
        if best != first and _span_days(valid[best]) <= 2 * len(texts) < _span_days(valid[first]):
            return best, "only then do the days follow one another"
    if first != "dmy":
        return first, "they are not all dates if the day comes first"
    is_open = valid.get("mdy", valid[first]) != valid[first]
    return first, "that is usual in New Zealand, and no day is above 12" if is_open else None


def unswapped(texts: list[str], days: list[date]) -> list[date]:
    """Undo a spreadsheet that took 1/8 for 8 January, but had to leave 13/8 as text."""
    converted = [bool(_ISO.match(text)) for text in texts]
    if all(converted) or any((day.day <= 12) != c for day, c in zip(days, converted, strict=True)):
        return days
    swapped = [date(day.year, day.day, day.month) if day.day <= 12 else day for day in days]
    return swapped if _breaks(swapped) < _breaks(days) else days


def _span_days(days: Iterable[date | None]) -> int:
    known = [day for day in days if day]
    return (max(known) - min(known)).days + 1


def _breaks(days: list[date]) -> int:
    return len({day + timedelta(days=1) for day in days} - set(days))


def _date(year: str, month: str, day: str) -> date | None:
    if month.isalpha():
        names = enumerate(map(str.casefold, MONTHS.values()), 1)
        month = next((str(n) for n, name in names if len(month) > 2 and name.startswith(month)), "")
    try:
        century = 0 if len(year) != 2 else 2000 if int(year) < 60 else 1900
        found = date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if found.year in YEARS else None
