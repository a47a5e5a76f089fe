"""The sheets of an Excel or OpenDocument workbook, as grids of text."""

import datetime as dt
import io
import re
import zipfile
from functools import partial
from pathlib import Path

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from airshed.errors import InputError
from airshed.readers.files import ZIP, check_cells, check_rows, reading
from airshed.readers.tables.sheets import Sheet, SheetLoader, trimmed
from airshed.settings import Limits

_LAST_CELL = re.compile(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,7})"')


def open_workbook(
    path: Path, member: str, content: bytes, limits: Limits
) -> dict[str, SheetLoader]:
    """A way to load each visible sheet. `member` is the workbook's name in a zip file."""
    _check_extents(path, content, limits)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError:
        raise _unreadable(path) from None
    loaders: dict[str, SheetLoader] = {}
    for tab in workbook.sheets_metadata:
        if tab.typ == SheetTypeEnum.WorkSheet and tab.visible == SheetVisibleEnum.Visible:
            name = f"{member}/{tab.name}" if member else tab.name
            loaders[name] = partial(_read_worksheet, path, name, workbook, tab.name, limits)
    return loaders


def _check_extents(path: Path, content: bytes, limits: Limits) -> None:
    """One stray cell in a far corner would have memory set aside for every cell before it."""
    if not content.startswith(ZIP):
        return  # an xls sheet is never large
    with reading(path), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            with archive.open(name) as part:
                if last := _LAST_CELL.search(part.read(4_000)):
                    letters = enumerate(reversed(last[1]))
                    columns = sum((letter - ord("@")) * 26**place for place, letter in letters)
                    check_cells(path, int(last[2]), columns, limits)


def _unreadable(path: Path) -> InputError:
    return InputError(
        "The workbook is damaged or has a password.",
        "Open it in a spreadsheet program and save a copy with no password.",
        path,
    )


def _read_worksheet(
    path: Path, name: str, workbook: CalamineWorkbook, tab: str, limits: Limits
) -> Sheet:
    try:
        worksheet = workbook.get_sheet_by_name(tab)
    except CalamineError:
        raise _unreadable(path) from None
    check_rows(path, worksheet.height, limits)
    rows = worksheet.to_python(skip_empty_area=False)
    columns = {
        position: [cell if type(cell) is str else _as_text(cell) for cell in column]
        for position, column in enumerate(zip(*rows, strict=True))
    }
    cells = pd.DataFrame(columns, index=pd.RangeIndex(1, len(rows) + 1), dtype="str")
    return Sheet(path, name, trimmed(cells), {"format": "workbook", "sheet": name})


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
