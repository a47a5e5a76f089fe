"""A text file or a sheet of a workbook as a grid of text, before anything is made of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.readers.files import WINDOWS_ENCODING

MOST_ROWS_ABOVE = 1_000  # of titles and export details
_TOP_ROWS = 120
UNCLOSED = "#UNCLOSED!"  # put at the end of a cell whose quotation mark was never closed


class NotHereError(InputError):
    """What is sought is not here. Another sheet, section or file may still have it."""

    is_from_a_publisher = False  # of series, so that it cannot be any other input of a study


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
    has_unclosed_quotes: bool = False

    def top(self) -> dict[int, list[str]]:
        """Down to the first row of the usual width, and some more. The header is among them."""
        filled = (self.cells.iloc[: 2 * MOST_ROWS_ABOVE] != "").sum(axis="columns").to_numpy()
        start = np.argmax(filled >= np.median(filled[len(filled) // 2 :])) if len(filled) else 0
        return rows_of(self.cells.iloc[: start + _TOP_ROWS])

    def note_encoding(self, topic: notes.Topic) -> None:
        """Say so if the encoding was a guess."""
        if self.facts.get("encoding") == WINDOWS_ENCODING:
            notes.assumed(
                topic,
                f"{self.path.name} is not UTF-8, so it was read as {WINDOWS_ENCODING}. If names "
                "look wrong or have lost their macrons, save it as 'CSV UTF-8'.",
                code="windows_encoding",
            )


SheetLoader = Callable[[], Sheet]


def rows_of(cells: pd.DataFrame) -> dict[int, list[str]]:
    """A few rows as plain lists, by row number."""
    return dict(zip(cells.index.tolist(), cells.to_numpy().tolist(), strict=True))


def trimmed(cells: pd.DataFrame) -> pd.DataFrame:
    """Without spaces round any cell, and without blank rows."""
    columns = {position: column.str.strip() for position, column in cells.items()}
    filled = np.zeros(len(cells), dtype=bool)
    for column in columns.values():
        if not filled.all():
            filled |= (column != "").to_numpy()
    cells = pd.DataFrame(columns, index=cells.index)
    return cells if filled.all() else cells[filled]
