"""Finding the header among titles and export details, and joining one that has several rows."""

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from airshed.glossary import fold
from airshed.readers.tables.numbers import ERROR_CELLS, NO_VALUE

Row = list[str]

COMMENT_MARKS = ("# ", "//", "```")
_VALUE = re.compile(r"[-+−<>(]?[\d.,/: ]*\d[\d.,/: ]*([eE][-+]?\d+)?[%)]?|\d+[-/]\w+[-/]\d.*")
_YEAR = re.compile(r"(19|20)\d\d")
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[%°].*|\w{1,6}( ?/ ?| per )\w.*|m ?s.?[-−]1|deg.*|kn(ot)?s?|kph|mph|mps"
    r"|celsius|kelvin|k?g|t|tonnes?|m|km|mm|ha|hpa|units?|count|number|ts|rn|avg|smp|wvc|nz[sd]t|utc",
    re.IGNORECASE,
)
_STANDS_FOR_A_VALUE = {*NO_VALUE, "c", "..c", "s", "*", "calm", "vrb"}


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date, a time or a failed formula rather than a word."""
    return _VALUE.fullmatch(cell) is not None or cell.lower() in ERROR_CELLS


def count_expected(row: Row, expect: Iterable[str]) -> int:
    """How many of a row's cells are, or start with, an expected heading."""
    names = {fold(name) for name in expect} - {""}
    starts = tuple(name for name in names if len(name) > 3)
    is_title = _filled(row) == 1 < len(row) and fold("".join(row)) not in names
    if not names or is_title:
        return 0
    return sum(cell in names or cell.startswith(starts) for cell in map(fold, filter(None, row)))


def find_header(rows: dict[int, Row], expect: tuple[str, ...]) -> list[int]:
    """The numbers of the header's rows, or none if the table starts straight in with values."""
    main = _main_row(rows, expect)
    if main is None:
        return []
    header = [main]
    for number in [number for number in rows if number > main][:3]:
        is_near = number - 1 in rows or _is_units(rows[number])
        if not (is_near and _continues(rows, header[-1], number)):
            break
        header.append(number)
    while len(header) < 4 and _is_group_row(rows.get(header[0] - 1, []), rows[header[0]]):
        header.insert(0, header[0] - 1)
    return header


def heading_parts(header: list[Row]) -> list[tuple[str, ...]]:
    """For each column, its text in each header row. A group's name spreads to its right."""
    rows = [[" ".join(cell.split()) for cell in row] for row in header]
    for level, row in enumerate(rows[:-1]):
        if _is_units(row):
            continue
        has_lower = [any(column) for column in zip(*header[level + 1 :], strict=True)]
        for at in range(1, len(row)):
            starts_a_group = any(upper[at] for upper in header[: level + 1])
            if has_lower[at - 1] and has_lower[at] and not starts_a_group:
                row[at] = row[at - 1]
    return [tuple(dict.fromkeys(filter(None, column))) for column in zip(*rows, strict=True)]


def units_row(header: list[Row]) -> Row | None:
    """The row of the header that gives units, known or not, and names no column."""
    for upper, lower in pairwise(header):
        if _is_units(lower) or (upper[0] and not lower[0] and not _has_groups(upper, lower)):
            return ["" if is_value(cell) or cell.lower() in NO_VALUE else cell for cell in lower]
    return next(filter(_is_units, header[:-1]), None)


def _has_groups(upper: Row, lower: Row) -> bool:
    names = list(filter(None, upper))
    return len(set(names)) < len(names) or any(
        cell and not above for above, cell in zip(upper[1:], lower[1:], strict=True)
    )


def _filled(row: Row) -> int:
    return len(row) - row.count("")


def _is_wordy(row: Row) -> bool:
    """Years may head columns, but not the first."""
    cells = list(filter(None, row))
    values = [cell for cell in cells if is_value(cell)]
    if not cells or (row[0] and is_value(row[0])):
        return False
    return all(_YEAR.fullmatch(value) for value in values)


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row if cell.casefold() not in NO_VALUE]
    return bool(cells) and 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) >= len(cells)


def _is_remark(row: Row) -> bool:
    """A comment, or an export detail such as 'Site:,Rangiora'."""
    return (row[0].endswith(":") and _filled(row) <= 2) or row[0].startswith(COMMENT_MARKS)


def _main_row(rows: dict[int, Row], expect: tuple[str, ...]) -> int | None:
    """The row with the most expected headings, else the first that is full of words."""
    worded = {n: row for n, row in rows.items() if not is_value(row[0]) and not _is_remark(row)}
    scores = {number: count_expected(row, expect) for number, row in worded.items()}
    if scores and max(scores.values()) > 1:
        return max(scores, key=lambda number: (scores[number], _is_wordy(rows[number])))
    usual = np.median([_filled(row) for row in list(rows.values())[len(rows) // 2 :][-60:]])
    full = [number for number, row in rows.items() if _filled(row) > 0.6 * usual]
    wordy = [number for number in full if number in worded and _is_wordy(rows[number])]
    if not wordy:  # hours or sizes can head columns too
        return full[0] if full[0] in worded else None
    return next(number for number in wordy if not _is_export_detail(rows, number, wordy))


def _is_export_detail(rows: dict[int, Row], number: int, wordy: list[int]) -> bool:
    """'Site,Rangiora' could head a narrow table, unless a likelier header soon follows."""
    width = _filled(rows[number])
    return width <= 2 and any(
        _filled(rows[later]) > width or (later - 1 not in rows and _filled(rows[later]) == width)
        for later in wordy
        if number < later <= number + 12 and any(map(is_value, rows.get(later + 1, [])))
    )


def _continues(rows: dict[int, Row], last: int, following: int) -> bool:
    """Whether the following row holds units or the lower names of groups, and is not yet data."""
    upper, row = rows[last], rows[following]
    if not _is_wordy(row) or _is_remark(row):
        return False
    below = [cells for number, cells in rows.items() if number > following][:12]
    over_values = [
        cell
        for position, cell in enumerate(row)
        if cell.casefold() not in _STANDS_FOR_A_VALUE
        and any(is_value(cells[position]) for cells in below)
    ]
    if not over_values:
        return False
    has_groups = _has_groups(upper, row)
    if all(map(is_value, over_values)):  # years, or counts that look like them
        return has_groups and len(over_values) > 1
    return has_groups or _is_units(over_values) or not row[0]


def _is_group_row(row: Row, lower: Row) -> bool:
    """Whether the row above the header names groups of its columns, and is not a title."""
    if not any(row[1:]) or _is_remark(row) or row[0] == "TOA5":
        return False
    if any(is_value(cell) and not _YEAR.fullmatch(cell) for cell in row):
        return False
    if any(cell and not below for cell, below in zip(row[2:], lower[2:], strict=True)):
        return not lower[0]
    names = list(filter(None, row))
    starts_at_the_left = all(row[: len(names)])  # as does a title that has commas in it
    repeats = any(len(set(cells)) < len(cells) for cells in (names, list(filter(None, lower))))
    return not starts_at_the_left or repeats or not lower[0]
