"""From a grid of text to a table: the header on top, and totals and footnotes left out."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import counted, rows_named
from airshed.readers.tables.header import (
    COMMENT_MARKS,
    Row,
    find_header,
    heading_parts,
    is_value,
    units_row,
)
from airshed.readers.tables.numbers import ERROR_CELLS
from airshed.readers.tables.sheets import UNCLOSED, NotHereError, Sheet, rows_of
from airshed.readers.tables.table import Table

_TOTAL = r"(?i)(grand |sub[- ]?)?totals?\b"
_PLAIN_TOTAL = re.compile(
    _TOTAL + r"\W*((nz|new zealand|all|emissions|for|of)\b.*|\(.*\))?|sum\W*", re.IGNORECASE
)
_FOOTNOTE = re.compile(
    r"((foot)?notes?|sources?|symbols?|key)\s*(:|$)|[*†©]|#\s|//|```|\(\d+\)|\d+[.)]\s+\D"
    r"|copyright|end( of)? (data|file|report)",
    re.IGNORECASE,
)
_LAST_ROWS = 60


def lay_out(
    sheet: Sheet, expect: tuple[str, ...], topic: notes.Topic, is_log: bool = False
) -> Table:
    """Find the table in a sheet, and note the rows under its header that are not data.

    An instrument's log can spare a few damaged rows, such as a power cut leaves.
    """
    top = sheet.top()
    header = find_header(top, expect)
    if not header:
        remedy = "Add a first row that names each column."
        raise NotHereError("The table has no row of headings.", remedy, sheet.path, code="no_table")
    header_cells = [top[number] for number in header]
    parts, units = heading_parts(header_cells), units_row(header_cells)
    rows = _without_unclosed_quotes(Table.of(sheet, sheet.cells.loc[header[0] :], topic), is_log)
    rows = _without_failed_formulas(rows.only(slice(header[-1] + 1, None)))
    rows = _without(rows, _repeats(rows, header_cells), "repeated heading row")
    footnotes = _notes(rows.cells)
    rows = _without(rows, footnotes, "note row")
    rows = _without(
        rows, _totals(rows.cells.tail(_LAST_ROWS) if is_log else rows.cells), "total row"
    )
    if not len(rows):
        cause = "The table has headings but no rows of data."
        raise NotHereError(cause, "Add the rows, or export it again.", sheet.path, code="no_table")
    body = _of_one_width(rows, header, is_log).cells
    used = [at for at, names in enumerate(parts) if names or (body[at] != "").any()]
    headings = distinct_headings([" ".join(parts[at]) or f"column {at + 1}" for at in used])
    remarks = sheet.cells.loc[[number for number in top if number < header[0]] + footnotes]
    return Table(
        sheet,
        body[used].set_axis(headings, axis="columns"),
        {heading: parts[at] for heading, at in zip(headings, used, strict=True)},
        header,
        topic,
        tuple(" ".join(filter(None, row)) for row in rows_of(remarks).values()),
        {h: " ".join(units[at].split()) for h, at in zip(headings, used, strict=True) if units},
    )


def distinct_headings(headings: list[str]) -> list[str]:
    """Number the repeats of a heading, as in 'Period' and 'Period [2]'."""
    seen: Counter[str] = Counter()
    distinct = []
    for heading in headings:
        seen[heading] += 1
        distinct.append(heading if seen[heading] == 1 else f"{heading} [{seen[heading]}]")
    return distinct


def _without(table: Table, rows: list[int], kind: str) -> Table:
    if not rows:
        return table
    notes.left_out(
        table.topic,
        f"{counted(len(rows), kind)} of {table.path.name} {'was' if len(rows) == 1 else 'were'} "
        f"left out ({rows_named(rows)}).",
        code="rows_not_data",
    )
    return table.only(table.cells.index.drop(rows))


def _without_unclosed_quotes(table: Table, is_log: bool) -> Table:
    if not table.sheet.has_unclosed_quotes:
        return table
    is_cut = table.cells.apply(lambda column: column.str.endswith(UNCLOSED)).any(axis="columns")
    if is_cut.any():  # else it is in a title, and does no harm
        cause = 'A quotation mark (") opens and is not closed on the same row.'
        table.tolerate(cause, "Close it or remove it.", is_cut, None, is_log)
    return table.only(~is_cut)


def _without_failed_formulas(table: Table) -> Table:
    """Formulas that were filled down past the data leave rows of nothing but errors."""
    nothing = ["", "#N/A", *map(str.upper, ERROR_CELLS)]
    suspects = table.cells[table.cells[0] < "$"]  # blanks and errors sort first, and this is quick
    if not (rows := suspects.index[suspects.isin(nothing).all(axis="columns")].tolist()):
        return table
    text = f"{table.path.name} has only failed formulas in {rows_named(rows)}."
    lost = "Any data that they stood for were left out."
    notes.warn(table.topic, f"{text} {lost}", code="failed_formula")
    return table.only(table.cells.index.drop(rows))


def _of_one_width(table: Table, header: list[int], is_log: bool) -> Table:
    """A stray or a lost separator shifts the rest of its row into the wrong columns."""
    counts = table.sheet.field_counts
    if counts is None or np.ptp(counts) == 0:
        return table
    width = counts[header].max()
    if (spilt := (table.cells.iloc[:, width:] != "").any(axis="columns")).any():
        remedy = f"Put quotation marks round any value that contains '{table.sheet.separator}'."
        if spilt.sum() > max(len(table) / 2, 2):
            remedy = (
                f"So have most rows. If the headings are not in {rows_named(header)}, delete the "
                f"rows above them. If they are, add any that is missing. {remedy}"
            )
        cause = f"The row has {counts[spilt.idxmax()]} values, but there are {width} headings."
        table.tolerate(cause, remedy, spilt, None, is_log)
        table = table.only(~spilt)
    counts = counts.reindex(table.cells.index)
    short = list(counts.index[counts < min(width, counts.median())])
    if is_log and len(short) <= 0.01 * len(table):  # the last value may have lost its last digits
        return _without(table, short, "unfinished row")
    if short:
        notes.warn(
            table.topic,
            f"{table.path.name} has fewer values than headings in {rows_named(short)}. The last "
            "columns were taken as blank there.",
            code="short_rows",
        )
    return table


def _repeats(table: Table, header: list[Row]) -> list[int]:
    """Files that were pasted together repeat their header, but perhaps not its order or units."""
    names = {cell for row in header for cell in row if cell and not is_value(cell)}
    found = []
    for number, row in rows_of(table.cells[table.cells[0].isin(names)]).items():
        cells = list(filter(None, row))
        is_alike = 2 * len(names.intersection(cells)) >= max(len(cells), 3)
        if row in header:
            found.append(number)
        elif is_alike and not any(map(is_value, cells)):
            raise table.error(
                "A second table starts here, and its headings differ from those at the top.",
                "Save each table as a file or sheet of its own.",
                number,
                code="second_table",
            )
    return found


def _notes(body: pd.DataFrame) -> list[int]:
    """Comment lines and rows of dashes anywhere, and the footnotes at the end."""
    marked = body[body[0].str[:1].isin(["", *"#/`-="])]  # one quick pass over a long table
    remarks = rows_of(marked[marked[0].str.startswith(COMMENT_MARKS)])
    found = {number for number, row in remarks.items() if not any(map(is_value, row[1:]))}
    ruled = rows_of(marked[marked[0].str.strip("-=") == ""].iloc[:_LAST_ROWS])
    found |= {number for number, row in ruled.items() if not "".join(row).strip("-=")}
    last = rows_of(body.iloc[-_LAST_ROWS:])
    start = None
    for number in reversed(list(last)[1:]):
        first, *others = filter(None, last[number])
        if (is_value(first) and len(first) > 2) or any(map(is_value, others)):
            break
        alone = not others and body.shape[1] > 1
        after_a_gap = number - 1 not in last
        if _FOOTNOTE.match(first) or (alone and (after_a_gap or len(first.split()) > 6)):
            start = number
    return sorted(found | {number for number in last if start and number >= start})


def _totals(body: pd.DataFrame) -> list[int]:
    """Rows whose first word is 'Total', unless it is part of a name such as 'Total Timber'."""
    suspects = body.index[-3:]
    for position in body.columns[:3]:
        suspects = suspects.union(body.index[body[position].str.match(_TOTAL)])
    found = []
    for number, row in rows_of(body.loc[suspects]).items():
        label = next((cell for cell in row if cell and not is_value(cell)), "")
        position = row.index(label) if label else 0
        if 0 < position < 3 and any(row[:position]) and position < len(row) - 1:
            continue  # a category in a long table, under its year or its code
        if _PLAIN_TOTAL.fullmatch(label) or (
            re.match(_TOTAL, label) and _stands_apart(body, number, position)
        ):
            found.append(number)
    return found


def _stands_apart(body: pd.DataFrame, number: int, position: int) -> bool:
    """Whether a row's label is among codes or dates, or a value in it sums the rows above."""
    above = body.loc[: number - 1]
    if len(above) and above[position].iloc[-20:].str.contains(r"\d{3}").all():
        return True
    for _, column in body.loc[:number].iloc[-200:].items():
        *values, total = pd.to_numeric(column.str.replace(",", ""), errors="coerce")
        sums = pd.Series(values[::-1], dtype=float).cumsum().iloc[1:]
        if total and ((sums - total).abs() <= 0.005 * abs(total)).any():
            return True
    return False
