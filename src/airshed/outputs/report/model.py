"""What a report is made of. All text is plain text, which each writer escapes in its own way."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from string import ascii_uppercase
from typing import Any, Literal

import pandas as pd
from pandas.api.types import is_any_real_numeric_dtype

from airshed.outputs.figures.gallery import Picture
from airshed.outputs.wording.numbers import BLANK, percent, rounded


@dataclass(frozen=True)
class Heading:
    """`number`, such as '3.', '3.1' or 'Appendix B.', is filled in once all are known."""

    text: str
    level: Literal[1, 2] = 1
    numbered: bool = True
    number: str = ""
    appendix: bool = False

    @property
    def whole_text(self) -> str:
        return f"{self.number} {self.text}".lstrip()


@dataclass(frozen=True)
class Paragraph:
    """A `label` is a few words in bold at the start."""

    text: str
    style: Literal["body", "lead", "note"] = "body"
    label: str = ""

    @property
    def whole_text(self) -> str:
        return f"{self.label} {self.text}".lstrip()


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Table:
    """`numeric` has the positions of the columns to set right. A form has room to write in."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Container[int] = ()
    style: Literal["plain", "totalled", "form"] = "plain"


@dataclass(frozen=True)
class Contents:
    """The table of contents. It starts a page, so the summary before it can go out alone."""


Block = Heading | Paragraph | Bullets | Table | Picture | Contents
Blocks = Iterator[Block | None]  # None stands for a table or picture that the study lacks
Columns = dict[str, tuple[str, Callable[[Any], str]]]  # a heading, and how to write a value
Pictures = Mapping[str, Picture]


@dataclass(frozen=True)
class Layout:
    """The page on which each block starts, and the height of each picture by its name."""

    pages: list[int]
    picture_mm: dict[str, float]


@dataclass(frozen=True)
class Report:
    """`credits` are the lines under the title, and `template` is a council's Word file."""

    name: str
    subject: str
    credits: Sequence[str]
    notice: str | None
    author: str | None
    blocks: Sequence[Block]
    layout: Layout
    template: bytes | None = None

    @property
    def title(self) -> str:
        return f"{self.name}: {self.subject}"


def number_table(
    caption: str, table: pd.DataFrame | None, totalled: bool = True, counts: str | None = None
) -> Table | None:
    """A table of numbers whose index holds its row labels.

    One row needs no total and no shares, and one figure needs no table. `counts` heads a column
    of whole numbers.
    """
    if table is not None and totalled and len(table) == 2:
        table, totalled = table.iloc[:1].loc[:, ~table.columns.str.endswith("%)")], False
        table = table if table.count(axis=1).item() > 1 else None
    if table is None:
        return None
    rows = [
        [str(label), *(_number(value, heading, counts) for heading, value in row.items())]
        for label, row in table.iterrows()
    ]
    headings = [table.index.name or "", *table.columns]
    style: Literal["plain", "totalled"] = "totalled" if totalled else "plain"
    return Table(caption, headings, rows, range(1, len(headings)), style)


def column_table(caption: str, table: pd.DataFrame, columns: Columns) -> Table:
    """Whichever of the `columns` the table has. A missing value is a dash."""
    present = {name: how for name, how in columns.items() if name in table}
    cells = [
        [BLANK if pd.isna(value) else write(value) for value in table[name]]
        for name, (_, write) in present.items()
    ]
    numeric = [at for at, name in enumerate(present) if is_any_real_numeric_dtype(table[name])]
    headings = [heading for heading, _ in present.values()]
    return Table(caption, headings, list(zip(*cells, strict=True)), numeric)


def numbered(blocks: Iterable[Block | None]) -> list[Block]:
    """The blocks that exist, numbered. A picture appears only where it is first asked for."""
    section, sections, letters = "", count(1), iter(ascii_uppercase)
    parts, tables, figures = count(1), count(1), count(1)
    finished: list[Block] = []
    shown: set[str] = set()
    for block in blocks:
        match block:
            case None | Bullets([]) | Paragraph(""):
                continue
            case Picture() if block.name in shown:
                continue
            case Picture():
                shown.add(block.name)
                block = replace(block, caption=f"Figure {next(figures)}. {block.caption}")
            case Table() if block.caption:
                block = replace(block, caption=f"Table {next(tables)}. {block.caption}")
            case Heading(level=2):
                number = f"{section}.{next(parts)}"
                block = replace(block, number=number, appendix=section.isalpha())
            case Heading(numbered=True):
                section, parts = next(letters) if block.appendix else str(next(sections)), count(1)
                block = replace(block, number="Appendix " * block.appendix + f"{section}.")
        finished.append(block)
    return finished


def _number(value: float, heading: str, counts: str | None) -> str:
    if "%" in heading:
        return percent(value / 100).removesuffix("%")
    return f"{value:,.0f}" if heading == counts and value >= 0 else rounded(value)
