"""A text file or a sheet of a workbook as a grid of text, before anything is made of it."""

import csv
import datetime as dt
import io
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from airshed.errors import InputError
from airshed.readers.tables.files import decode, is_workbook
from airshed.settings import Limits

_SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}  # the rarest in text first
_TOP_ROWS = 120


@dataclass(frozen=True)
class Sheet:
    """Trimmed text, by row number as a spreadsheet shows it and column from 0. No row is blank."""

    path: Path
    name: str
    cells: pd.DataFrame
    facts: dict[str, str] = field(default_factory=dict)
    separator: str | None = None  # None in a workbook
    field_counts: pd.Series | None = None  # how many fields each row of a text file has
    row_word: str = "row"  # what a row is to someone looking at the file

    def top(self) -> dict[int, list[str]]:
        """The first rows, among which the header must be."""
        return rows_of(self.cells.iloc[:_TOP_ROWS])

    def error(self, cause: str, remedy: str, place: str | None = None) -> InputError:
        """An error that names the file and the sheet."""
        parts = [f"sheet '{self.name}'" if self.name else None, place]
        return InputError(cause, remedy, self.path, ", ".join(filter(None, parts)) or None)


SheetLoader = Callable[[], Sheet]


def rows_of(cells: pd.DataFrame) -> dict[int, list[str]]:
    """A few rows as plain lists, by row number."""
    return dict(zip(cells.index.tolist(), cells.to_numpy().tolist(), strict=True))


def open_sheets(path: Path, member: str, content: bytes, limits: Limits) -> dict[str, SheetLoader]:
    """A way to load each sheet in one file's content. `member` is its name in a zip file."""
    if not is_workbook(content):
        return {member: partial(_read_text, path, member, content, limits)}
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError:
        raise _unreadable_workbook(path) from None
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return {
        (name := f"{member}/{sheet.name}" if member else sheet.name): partial(
            _read_worksheet, path, name, workbook, sheet.name, limits
        )
        for sheet in sheets
        if sheet.visible == SheetVisibleEnum.Visible
    }


def check_rows(path: Path, count: int, limits: Limits) -> None:
    """Refuse a table with more rows than the limit."""
    if count > limits.max_rows:
        raise InputError(
            f"The file has {count:,} rows, over the limit of {limits.max_rows:,}.",
            "Use a smaller extract, or raise max_rows under [limits].",
            path,
        )


def _unreadable_workbook(path: Path) -> InputError:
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
        raise _unreadable_workbook(path) from None
    check_rows(path, worksheet.height, limits)
    rows = worksheet.to_python(skip_empty_area=False)
    columns = {
        position: [cell if type(cell) is str else _as_text(cell) for cell in column]
        for position, column in enumerate(zip(*rows, strict=True))
    }
    cells = pd.DataFrame(columns, index=pd.RangeIndex(1, len(rows) + 1), dtype="str")
    return Sheet(path, name, _trimmed(cells), {"format": "workbook", "sheet": name})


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


def _read_text(path: Path, name: str, content: bytes, limits: Limits) -> Sheet:
    check_rows(path, max(content.count(b"\n"), content.count(b"\r")) - 1, limits)
    text, encoding = decode(path, content)
    if re.match(r"\s*<(!doctype|html|\?xml|table)", text, re.IGNORECASE):
        raise InputError(
            "The file is a web page or XML, not a table.",
            "Download it again, or open it in a spreadsheet program and save it as CSV.",
            path,
        )
    if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
        text = text[declared.end() :]
    sample = text[:200_000].split("\n")[:400]
    separators = [declared[1]] if declared and declared[1] in _SEPARATORS else list(_SEPARATORS)
    separator, width = _find_separator(sample, separators)
    cells, field_counts = _split(text, separator, width)
    facts = {"format": f"{_SEPARATORS[separator]}-separated text", "encoding": encoding}
    if name:
        facts["file inside"] = name
    sheet = Sheet(path, name, _trimmed(cells), facts, separator, field_counts)
    if len(cells) < text.count("\n") or text.count('"') % 2:
        _check_quotes(sheet, separator, width)
    return sheet


def _fields(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # a field of absurd length
        return [line]


def _find_separator(lines: list[str], separators: list[str]) -> tuple[str, int]:
    """The separator that splits the most lines, and the usual number of fields."""
    splits = {
        separator: Counter(
            count
            for line in lines
            if separator in line and (count := len(_fields(line, separator))) > 1
        )
        for separator in separators
    }
    most = max(counts.total() for counts in splits.values())
    if most == 0:
        return separators[-1], 1
    # Commas also come in titles, names and decimals, so a rarer mark wins if it is nearly as usual.
    separator = next(mark for mark, counts in splits.items() if counts.total() > 0.6 * most)
    return separator, splits[separator].most_common(1)[0][0]


def _split(text: str, separator: str, width: int) -> tuple[pd.DataFrame, pd.Series]:
    """Arrow splits the rows of the usual width at speed, and hands over the others."""
    odd: dict[int, list[str]] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        odd[row.number] = _fields(row.text, separator)
        return "skip"

    if f'{separator} "' in text:  # Arrow sees a quote only at the very start of a field
        mark = re.escape(separator)
        text = re.sub(rf'(?m)(?<={mark}) +(?="[^"\n]*(""[^"\n]*)*" *({mark}|$))', "", text)
    content = text.encode() + b"\n"
    names = [str(position) for position in range(width)]
    cells = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        pyarrow.csv.ReadOptions(
            column_names=names, use_threads=False, block_size=min(len(content) + 1, 2**30)
        ),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
    ).to_pandas()
    numbers = np.arange(1, len(cells) + len(odd) + 1)
    cells.index, cells.columns = numbers[~np.isin(numbers, list(odd))], range(width)
    field_counts = pd.Series(width, index=numbers)
    if odd:
        field_counts.loc[list(odd)] = [len(fields) for fields in odd.values()]
        others = pd.DataFrame(list(odd.values()), index=list(odd), dtype="str")
        cells = pd.concat([cells, others]).sort_index().fillna("").astype("str")
    return cells, field_counts


def _check_quotes(sheet: Sheet, separator: str, width: int) -> None:
    """A quote that is never closed swallows the rows after it."""
    mark = re.escape(separator)
    whole_row = rf"\n([^\n{mark}]*{mark}){{{min(max(width - 1, 1), 50)}}}"
    for _, column in sheet.cells.items():
        swallowed = column[column.str.count(whole_row) > 0]
        # Headings and addresses also run over lines, but have a space after their commas.
        swallowed = swallowed[swallowed.str.contains(rf"\n.*{mark}\S")]
        if len(swallowed):
            raise sheet.error(
                'A quotation mark (") opens here and is not closed on the same row.',
                "Close it or remove it.",
                f"row {swallowed.index[0]}",
            )


def _trimmed(cells: pd.DataFrame) -> pd.DataFrame:
    columns = {position: column.str.strip() for position, column in cells.items()}
    filled = np.zeros(len(cells), dtype=bool)
    for column in columns.values():
        if not filled.all():
            filled |= (column != "").to_numpy()
    trimmed = pd.DataFrame(columns, index=cells.index)
    return trimmed if filled.all() else trimmed[filled]
