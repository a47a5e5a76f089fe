"""The sheets of an Excel or OpenDocument workbook, as grids of text."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from airshed.errors import InputError
from airshed.readers.files import ZIP, check_cells, check_rows, reading
from airshed.readers.tables.sheets import Sheet, SheetLoader, trimmed

_LAST_CELL = re.compile(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,7})"')
# Calamine reads a formula that failed, or was never calculated, as blank. These make it text.
_FORMULAS_AS_TEXT = {
    rb' t="e"': rb' t="str"',
    rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>': (
        rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>'
    ),
    rb' office:string-value=""(?=[^>]*value-type="error")': b"",
}


def open_workbook(path: Path, member: str, content: bytes) -> dict[str, SheetLoader]:
    """A way to load each visible sheet. `member` is the workbook's name in a zip file."""
    is_xls = not content.startswith(ZIP)
    with _opening(path):
        content = content if is_xls else _prepared(path, content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def read(name: str, tab: str) -> Sheet:
        with _opening(path):
            worksheet = workbook.get_sheet_by_name(tab)
        check_rows(path, worksheet.height)
        rows = worksheet.to_python(skip_empty_area=False)
        for row, column, error in _xls_errors(content, tab) if is_xls else ():
            rows[row][column] = error
        columns = {
            position: [cell if type(cell) is str else _as_text(cell) for cell in column]
            for position, column in enumerate(zip(*rows, strict=True))
        }
        cells = pd.DataFrame(columns, index=pd.RangeIndex(1, len(rows) + 1), dtype="str")
        return Sheet(path, name, trimmed(cells), {"format": "workbook", "sheet": name})

    names = {
        f"{member}/{tab.name}" if member else tab.name: tab.name
        for tab in workbook.sheets_metadata
        if tab.typ == SheetTypeEnum.WorkSheet and tab.visible == SheetVisibleEnum.Visible
    }
    return {name: partial(read, name, tab) for name, tab in names.items()}


def _prepared(path: Path, content: bytes) -> bytes:
    """The workbook with its failed formulas as text, unless a sheet is too large to load."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(copy, "w") as new:
        for name in dict.fromkeys(old.namelist()):
            part = old.read(name)
            # One stray cell in a far corner would have memory set aside for every cell before it.
            if last := _LAST_CELL.search(part[:4_000]):
                letters = enumerate(reversed(last[1]))
                columns = sum((letter - ord("@")) * 26**place for place, letter in letters)
                check_cells(path, int(last[2]), columns)
            if re.search(rb' t="e"|</f>|"error"', part):
                for hidden, shown in _FORMULAS_AS_TEXT.items():
                    part = re.sub(hidden, shown, part)
            new.writestr(name, part)
    return copy.getvalue()


def _xls_errors(content: bytes, tab: str) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each failed formula."""
    import xlrd

    with suppress(Exception):  # it is stricter than calamine, which has read the sheet already
        book = xlrd.open_workbook(file_contents=content, on_demand=True, logfile=io.StringIO())
        for row, cells in enumerate(book.sheet_by_name(tab)):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield row, column, xlrd.error_text_from_code[cell.value]


@contextmanager
def _opening(path: Path) -> Iterator[None]:
    try:
        with reading(path):
            yield
    except CalamineError:
        raise InputError(
            "The workbook is damaged or has a password.",
            "Open it in a spreadsheet program and save a copy with no password.",
            path,
            code="damaged",
        ) from None


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # the digits that a spreadsheet shows, and 12 for 12.0
    if isinstance(cell, dt.datetime):  # formulas leave times a moment short of the hour
        return (cell + dt.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(dt.date.min, cell) - dt.datetime.min
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
