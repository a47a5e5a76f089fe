"""What a report is made of. All text is plain text, which each writer escapes in its own way."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, Literal

import pandas as pd

from airshed.outputs.figures.gallery import Picture
from airshed.outputs.wording.numbers import percent, rounded


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "lead", "note"] = "body"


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


Block = Heading | Paragraph | Bullets | Table | Picture
Blocks = Iterator[Block | None]  # None stands for a table or picture that the study lacks
Pictures = Mapping[str, Picture]


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    notice: str | None
    author: str | None
    blocks: Sequence[Block]


def text_table(
    caption: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[str]],
    style: Literal["plain", "form"] = "plain",
) -> Table:
    """A table of words."""
    return Table(caption, headings, list(rows), [False] * len(headings), style)


def number_table(caption: str, table: pd.DataFrame | None, totalled: bool = True) -> Table | None:
    """A table of numbers whose index holds its row labels."""
    if table is None:
        return None
    rows = [
        [str(label), *(_number(value, heading) for heading, value in row.items())]
        for label, row in table.iterrows()
    ]
    numeric = [False] + [True] * table.shape[1]
    style: Literal["plain", "totalled"] = "totalled" if totalled else "plain"
    return Table(caption, [table.index.name or "", *table.columns], rows, numeric, style)


def column_table(
    caption: str, table: pd.DataFrame, columns: Mapping[str, tuple[str, Callable[[Any], str]]]
) -> Table:
    """Whichever of the `columns` the table has, each with its heading and its way to write it."""
    present = {name: how for name, how in columns.items() if name in table}
    cells = [table[name].astype(object).map(write) for name, (_, write) in present.items()]
    numeric = [pd.api.types.is_any_real_numeric_dtype(table[name]) for name in present]
    headings = [heading for heading, _ in present.values()]
    return Table(caption, headings, list(zip(*cells, strict=True)), numeric)


def numbered(blocks: Iterable[Block | None]) -> list[Block]:
    """The blocks that exist, with their sections, tables and figures numbered."""
    sections, tables, figures = count(1), count(1), count(1)
    finished: list[Block] = []
    for block in blocks:
        if block is None:
            continue
        if isinstance(block, Heading) and block.level == 1:
            block = replace(block, text=f"{next(sections)}. {block.text}")
        elif isinstance(block, Table) and block.caption:
            block = replace(block, caption=f"Table {next(tables)}. {block.caption}")
        elif isinstance(block, Picture):
            data = "" if block.table is None else f" Its table is figures/{block.name}.csv."
            block = replace(block, caption=f"Figure {next(figures)}. {block.caption}{data}")
        finished.append(block)
    return finished


def _number(value: float, heading: str) -> str:
    if "%" in heading:
        return percent(value / 100).removesuffix("%")
    return (
        f"{value:,.0f}" if heading.lower() in ("homes", "hours") and value >= 0 else rounded(value)
    )
