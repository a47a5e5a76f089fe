"""What a report is made of. All text is plain text, which each writer escapes in its own way."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from string import ascii_uppercase
from typing import Any, Literal

import pandas as pd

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
    """`numeric` says which columns are set to the right. A form has room to write in."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]
    style: Literal["plain", "totalled", "form"] = "plain"


@dataclass(frozen=True)
class Contents:
    """The table of contents. What comes before it is the summary."""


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


def text_table(
    caption: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[str]],
    style: Literal["plain", "form"] = "plain",
) -> Table:
    """A table of words."""
    return Table(caption, headings, list(rows), [False] * len(headings), style)


def number_table(caption: str, table: pd.DataFrame | None, totalled: bool = True) -> Table | None:
    """A table of numbers whose index holds its row labels.

    One row needs no total and no shares, and one figure needs no table.
    """
    if table is not None and totalled and len(table) == 2:
        table, totalled = table.iloc[:1].loc[:, ~table.columns.str.endswith("%)")], False
        table = table if table.count(axis=1).item() > 1 else None
    if table is None:
        return None
    rows = [
        [str(label), *(_number(value, heading) for heading, value in row.items())]
        for label, row in table.iterrows()
    ]
    numeric = [False] + [True] * table.shape[1]
    style: Literal["plain", "totalled"] = "totalled" if totalled else "plain"
    return Table(caption, [table.index.name or "", *table.columns], rows, numeric, style)


def column_table(caption: str, table: pd.DataFrame, columns: Columns) -> Table:
    """Whichever of the `columns` the table has. A missing value is a dash."""
    present = {name: how for name, how in columns.items() if name in table}
    cells = [
        [BLANK if pd.isna(value) else write(value) for value in table[name]]
        for name, (_, write) in present.items()
    ]
    numeric = [pd.api.types.is_any_real_numeric_dtype(table[name]) for name in present]
    headings = [heading for heading, _ in present.values()]
    return Table(caption, headings, list(zip(*cells, strict=True)), numeric)


def numbered(blocks: Iterable[Block | None]) -> list[Block]:
    """The blocks that exist, numbered. A picture appears only where it is first asked for."""
    section, sections, letters = "", count(1), iter(ascii_uppercase)
    parts, tables, figures = count(1), count(1), count(1)
    finished: list[Block] = []
    shown: set[str] = set()
    for block in blocks:
        if block is None or (isinstance(block, Picture) and block.name in shown):
            continue
        if isinstance(block, Bullets) and not block.items:
            continue
        if isinstance(block, Heading) and block.level == 2:
            number = f"{section}.{next(parts)}"
            block = replace(block, number=number, appendix=section.isalpha())
        elif isinstance(block, Heading) and block.numbered:
            section, parts = next(letters) if block.appendix else str(next(sections)), count(1)
            block = replace(block, number="Appendix " * block.appendix + f"{section}.")
        elif isinstance(block, Table) and block.caption:
            block = replace(block, caption=f"Table {next(tables)}. {block.caption}")
        elif isinstance(block, Picture):
            shown.add(block.name)
            block = replace(block, caption=f"Figure {next(figures)}. {block.caption}")
        finished.append(block)
    return finished


def _number(value: float, heading: str) -> str:
    if "%" in heading:
        return percent(value / 100).removesuffix("%")
    return (
        f"{value:,.0f}" if heading.lower() in ("homes", "hours") and value >= 0 else rounded(value)
    )
