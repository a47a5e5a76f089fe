"""Text with commas, tabs, semicolons or bars between its values, as a grid."""

import csv
import re
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from statistics import mode

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from airshed.errors import InputError
from airshed.readers.files import check_cells, check_rows, decode
from airshed.readers.tables.header import find_header
from airshed.readers.tables.sheets import MOST_ROWS_ABOVE, UNCLOSED, Sheet, trimmed

_SAMPLE_BYTES = 400_000
PIECE_BYTES = 25_000_000
_SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}  # the rarest in text first


def read_delimited(path: Path, name: str, content: bytes) -> Sheet:
    """Find the encoding and the separator, and split. `name` is the file's name in a zip file."""
    check_rows(path, content.count(b"\n" if b"\n" in content else b"\r") - 1)
    is_plain = _needs_no_mending(content)  # so only its start is looked at as text
    text, encoding = decode(path, content[:_SAMPLE_BYTES] if is_plain else content)
    if re.match(r"\s*<(!doctype|html|\?xml|table)", text, re.IGNORECASE):
        raise InputError(
            "The file is a web page or XML, not a table.",
            "Download it again, or open it in a spreadsheet program and save it as CSV.",
            path,
            code="web_page",
        )
    if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
        text = text[declared.end() :]
    sample = list(filter(str.strip, text[:_SAMPLE_BYTES].split("\n")))[: 2 * MOST_ROWS_ABOVE]
    separators = [declared[1]] if declared and declared[1] in _SEPARATORS else list(_SEPARATORS)
    separator, width = _find_separator(sample, separators)
    content = content if is_plain else _mended(text, separator)
    cells, field_counts = _split(path, content, separator, width)
    is_unclosed = False
    if '"' in text and (len(cells) < content.count(b"\n") or text.count('"') % 2):
        closed = _with_quotes_closed(content, separator, width)
        if is_unclosed := closed != content:
            cells, field_counts = _split(path, closed, separator, width)
    facts = {"format": f"{_SEPARATORS[separator]}-separated text", "encoding": encoding}
    if name:
        facts["file inside"] = name
    return Sheet(
        path, name, trimmed(cells), facts, separator, field_counts, has_unclosed_quotes=is_unclosed
    )


def is_very_long(content: bytes) -> bool:
    """Whether this is plain text that is worth reading `in_pieces`."""
    return len(content) > 3 * PIECE_BYTES and b"\0" not in content[:100] and b"\n" in content


def in_pieces(path: Path, name: str, content: bytes, expect: tuple[str, ...]) -> Iterator[Sheet]:
    """A text as several sheets under one header, to spare memory. Rows keep their numbers."""
    top = content[:200_000].splitlines(keepends=True)
    above = max(find_header(read_delimited(path, name, b"".join(top)).top(), expect) or [0])
    head, skipped = b"".join(top[:above]), 0
    start = len(head)
    while start < len(content):
        # The last piece is never a short one, which might be only footnotes.
        end = content.find(b"\n", start + PIECE_BYTES, -PIECE_BYTES) + 1 or len(content)
        sheet = read_delimited(path, name, head + memoryview(content)[start:end])
        assert sheet.field_counts is not None
        sheet.cells.index += skipped
        sheet.field_counts.index += skipped
        start, skipped = end, skipped + len(sheet.field_counts) - above
        check_rows(path, skipped)
        yield sheet


def _fields(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # a field of absurd length
        return [line]


def _find_separator(lines: list[str], separators: list[str]) -> tuple[str, int]:
    """The separator that splits the most lines, and the usual number of fields."""
    widths = {
        mark: np.array([len(_fields(line, mark)) if mark in line else 1 for line in lines], int)
        for mark in separators
    }
    most = max((own > 1).sum() for own in widths.values())
    # Commas also come in titles, names and decimals, so a rarer mark wins if it is nearly as usual.
    usual = [mark for mark, own in widths.items() if (own > 1).sum() > 0.6 * most]
    for at, mark in enumerate(usual):
        if not any(_is_in_the_text(widths[mark], widths[other]) for other in usual[at + 1 :]):
            return mark, mode(widths[mark][widths[mark] > 1].tolist())
    return separators[-1], 1


def _is_in_the_text(own: np.ndarray, other: np.ndarray) -> bool:
    """Whether another mark parts this one's lines evenly, and parts their header better."""
    lines = np.flatnonzero(own > 1)
    width = mode(other[lines].tolist())
    even = lines[other[lines] == width]
    if width == 1 or len(even) <= 0.6 * len(lines):
        return False
    if even[0] > 0 and other[even[0] - 1] == width:
        return True
    return even[0] == lines[0] and width > own.max()


def _needs_no_mending(content: bytes) -> bool:
    is_simple = content.isascii() and b'"' not in content and b"\0" not in content
    is_usual = content.endswith(b"\n") and not re.search(rb"(?i)sep=|\r\r", content[:9_999])
    return is_simple and is_usual


def _mended(text: str, separator: str) -> bytes:
    mark = re.escape(separator)
    if f'{separator} "' in text:  # Arrow sees a quote only at the very start of a field
        text = re.sub(rf'(?m)(?<={mark}) +(?="[^"\n]*(""[^"\n]*)*" *({mark}|$))', "", text)
    if '="' in text:  # ="007" keeps a spreadsheet from dropping the zeros
        text = re.sub(rf'(?<=[\n{mark}])=(?="[^"\n]*"[\n{mark}])', "", text + "\n")
    return (text if text.endswith("\n") else text + "\n").encode()


def _with_quotes_closed(content: bytes, separator: str, width: int) -> bytes:
    """Close and mark each quote that would otherwise swallow the rows after it.

    Headings and addresses also run over lines. But their quote closes at the end of a field, and
    they hold no whole row, since they have a space after their commas.
    """
    mark = re.escape(separator)
    whole_row = rf'\n(?=[^\n"]*{mark}[^\s"])(?:[^\n"{mark}]*{mark}){{{max(width - 1, 1)}}}'
    closed = rf'(?:[^"\n]++|""|(?!{whole_row})\n)*+" *[\n{mark}]'
    field = rf'(?<![^\n{mark}])"(?:{closed}|(?P<open>(?:[^"\n]++|"")*+)\n)'

    def close(found: re.Match[str]) -> str:
        return found[0] if found["open"] is None else f'"{found["open"]}{UNCLOSED}"\n'

    return re.sub(field, close, content.decode()).encode()


def _split(
    path: Path, content: bytes, separator: str, width: int
) -> tuple[pd.DataFrame, pd.Series]:
    """All the rows, padded to one width, and how many fields each had.

    Arrow splits the rows of the usual width at speed, and hands over the others.
    """
    odd: dict[int, list[str]] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        odd[row.number] = _fields(row.text, separator)
        return "skip"

    types = {str(position): pa.large_string() for position in range(width)}
    cells = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        pyarrow.csv.ReadOptions(
            column_names=list(types), use_threads=False, block_size=min(len(content) + 1, 2**30)
        ),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=b'"' in content,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        pyarrow.csv.ConvertOptions(check_utf8=False, column_types=types),
    ).to_pandas()
    numbers = pd.RangeIndex(1, len(cells) + len(odd) + 1)
    check_cells(path, len(numbers), max([width, *map(len, odd.values())]))
    cells.index, cells.columns = numbers.drop(list(odd)) if odd else numbers, range(width)
    field_counts = pd.Series(width, numbers)
    if odd:
        field_counts.loc[list(odd)] = [len(fields) for fields in odd.values()]
        columns = dict(enumerate(zip_longest(*odd.values(), fillvalue="")))
        others = pd.DataFrame(columns, index=list(odd), dtype="str")
        cells = pd.concat([cells, others]).sort_index().fillna("").astype("str")
    return cells, field_counts
