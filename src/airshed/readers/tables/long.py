"""Tables of millions of rows, in which the same names, times and values come again and again.

The usual reader lays out the top of the file. Arrow then reads only the columns that are wanted,
as codes, and each distinct text is made sense of once. Any surprise falls back on the usual reader.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import fold
from airshed.readers.files import ZIP, check_file, check_rows, content_of, is_gzip, is_workbook
from airshed.readers.tables import Table, read_table
from airshed.readers.tables.delimited import read_delimited
from airshed.readers.tables.layout import lay_out
from airshed.settings import Limits

LONG_BYTES = 2_000_000
_TOP_BYTES = 30_000


@dataclass(frozen=True)
class LongTable:
    """`top` is the whole of a short table. Of a long one, `load` adds the rest as `codes`."""

    top: Table
    limits: Limits
    read_whole: Callable[[], Table] | None = None
    codes: pd.DataFrame | None = None
    texts: dict[str, pd.Series] = field(default_factory=dict)  # by heading, what each code means

    @property
    def rows(self) -> pd.Index:
        """The numbers of the rows that have been read."""
        return self.top.cells.index if self.codes is None else self.codes.index

    @property
    def facts(self) -> dict[str, str]:
        """How the file was read, for `notes.understood`."""
        return self.top.facts | {"rows": f"{len(self.rows):,}"}

    def load(self, headings: Sequence[str]) -> Self:
        """The table with these columns read to the end."""
        if self.read_whole is None:
            return self
        try:
            codes, texts = _coded(self.top, list(dict.fromkeys(headings)))
        except pa.ArrowInvalid:
            return replace(self, top=self.read_whole(), read_whole=None)
        check_rows(self.top.path, len(codes), self.limits)
        return replace(self, codes=codes, texts=texts, read_whole=None)

    def distinct(self, *headings: str) -> tuple[Table, np.ndarray]:
        """A table that holds every text of some columns, and the position in it of each row."""
        if self.codes is None:
            return self.top, np.arange(len(self.top))
        positions, firsts = _numbered(self.codes[headings[0]].to_numpy())
        for heading in headings[1:]:
            base = np.int64(len(self.texts[heading]))
            positions, firsts = _numbered(positions * base + self.codes[heading].to_numpy())
        rows = self.codes.iloc[firsts]
        cells = pd.DataFrame({h: self.texts[h].array.take(rows[h]) for h in headings}, rows.index)
        parts = {heading: self.top.parts[heading] for heading in headings}
        return replace(self.top, cells=cells, parts=parts), positions

    def labels(self, heading: str) -> tuple[list[str], np.ndarray]:
        """A column's distinct texts, evenly spaced, and which of them each row has."""
        table, positions = self.distinct(heading)
        codes, labels = pd.factorize(table.text(heading).str.replace(r"\s+", " ", regex=True))
        return list(labels), codes.astype(np.min_scalar_type(len(labels)))[positions]

    def groups(self, heading: str, chosen: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        """Each name in a column, with the positions of the chosen rows that have it."""
        labels, at = self.labels(heading)
        order = np.flatnonzero(chosen)[at[chosen].argsort(kind="stable")]
        ends = np.bincount(at[chosen], minlength=len(labels)).cumsum()
        for label, rows in zip(labels, np.split(order, ends[:-1]), strict=True):
            if rows.size:
                if not label:
                    raise self.top.error(
                        "There is no name.", "Fill it in.", self.rows[rows[0]], heading
                    )
                yield label, rows

    def numbers(self, heading: str, unit: str) -> np.ndarray:
        """A column as `Table.numbers` reads it, unless a row of units gives another unit."""
        stated = self.top.unit(heading)
        if stated and _spelt_plainly(stated) not in ("", _spelt_plainly(unit)):
            cause = f"The row of units says '{stated}', but this column is read as {unit}."
            raise self.top.error(cause, "Convert the values, and correct the unit.", column=heading)
        table, positions = self.distinct(heading)
        return table.numbers(heading).to_numpy()[positions]


def open_long_table(
    path: Path, limits: Limits, *, sheet: str | None, expect: tuple[str, ...], topic: notes.Topic
) -> LongTable:
    """As `read_table`, but only the top of a long text file is read for now."""
    read_whole = partial(read_table, path, limits, sheet=sheet, expect=expect, topic=topic)
    check_file(path, limits)
    if path.stat().st_size > LONG_BYTES:
        start = content_of(path, _TOP_BYTES).rpartition(b"\n")[0]
        if not (start.startswith(ZIP) or is_workbook(start)):
            with suppress(InputError):
                top = lay_out(read_delimited(path, "", start, limits), expect, topic)
                is_regular = top.cells.shape[1] == top.sheet.cells.shape[1] and b'="' not in start
                if is_regular and top.sheet.facts["encoding"] == "UTF-8":
                    return LongTable(top, limits, read_whole)
    return LongTable(read_whole(), limits)


def _numbered(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The keys numbered from 0 in the order that they come, and where each first comes."""
    highest = np.maximum.accumulate(keys)
    firsts = np.flatnonzero(np.r_[True, highest[1:] != highest[:-1]])
    is_so_already = len(firsts) == highest[-1] + 1  # as Arrow's codes usually are
    return (keys, firsts) if is_so_already else _numbered(pd.factorize(keys)[0].astype(np.int32))


def _coded(top: Table, headings: list[str]) -> tuple[pd.DataFrame, dict[str, pd.Series]]:
    """Codes by row number, without blank rows or repeats of the header, and their texts."""
    as_codes = dict.fromkeys(headings, pa.dictionary(pa.int32(), pa.string()))
    with pa.input_stream(top.path, "gzip" if is_gzip(top.path) else None) as stream:
        columns = pyarrow.csv.read_csv(
            stream,
            pyarrow.csv.ReadOptions(
                column_names=top.headings, skip_rows=top.header_rows[-1], block_size=2**24
            ),
            pyarrow.csv.ParseOptions(delimiter=top.sheet.separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(include_columns=headings, column_types=as_codes),
        )
    codes, texts, is_data = {}, {}, np.zeros(len(columns), bool)
    for heading in headings:
        column = columns[heading].combine_chunks()
        codes[heading] = column.indices.to_numpy()
        texts[heading] = pd.Series(
            pc.utf8_trim_whitespace(column.dictionary), dtype=top.cells[heading].dtype
        )
        is_data |= ~texts[heading].isin(["", *top.parts[heading]]).to_numpy()[codes[heading]]
    first = top.header_rows[-1] + 1
    table = pd.DataFrame(codes, pd.RangeIndex(first, first + len(columns)), copy=False)
    return table if is_data.all() else table[is_data], texts


def _spelt_plainly(unit: str) -> str:
    """'ugm3' for 'µg/m³', 'ug m-3' or 'micrograms per m3'."""
    return re.sub("per|rams?", "", re.sub("micro|μ", "u", fold(unit)))
