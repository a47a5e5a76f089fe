"""Where the blocks will fall on A4 pages, estimated from the length of their text.

Only a word processor knows exactly. The estimate sizes the pictures, so that the summary stays on
its pages and no page is left half empty, and it gives the contents their first page numbers.
"""

import struct
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from airshed.outputs.figures.gallery import Picture
from airshed.outputs.figures.style import ACCENT, INK, MUTED, NOTICE
from airshed.outputs.report.model import Block, Bullets, Contents, Heading, Layout, Paragraph, Table

PAGE_MM, MARGIN_MM = (210, 297), 20
WIDTH_MM, HEIGHT_MM = (side - 2 * MARGIN_MM for side in PAGE_MM)
LINE_SPACING = 1.05
FORM_ROW_MM = 8
ROWS_KEPT_TOGETHER = 5  # at each end of a table that runs over a page

_MM_PER_PT = 25.4 / 72
_LINE_EMS, _LETTER_EMS = 1.15 * LINE_SPACING, 0.455  # of Arial
_LETTER_MM, _CELL_MARGINS_MM = 1.8, 4.0
_TALLEST_PICTURE_MM, _SMALLEST_MAP_MM = 215, 70
_SMALLEST_SHRINK = 0.8
_SPARE_MM = 6
_WIDER_FONT = 1.1  # room in the summary for a computer that has no Arial


class TextStyle(NamedTuple):
    """The look of a kind of paragraph. Sizes and spaces are in points."""

    size: float
    colour: str = INK
    bold: bool = False
    before: float = 0
    after: float = 7


STYLES = {
    "Normal": TextStyle(10),
    "Title": TextStyle(28, ACCENT, True, 170, 12),
    "Subtitle": TextStyle(16, MUTED, after=60),
    "Heading 1": TextStyle(14, ACCENT, True, 16, 5),
    "Heading 2": TextStyle(11.5, ACCENT, True, 12, 3),
    "TOC Heading": TextStyle(14, ACCENT, True, 16, 5),
    "toc 1": TextStyle(10, before=3, after=0),
    "toc 2": TextStyle(9, MUTED, after=0),
    "List Bullet": TextStyle(10, after=3),
    "Caption": TextStyle(8.5, MUTED, before=6, after=6),
    "Footer": TextStyle(8, MUTED, after=0),
    "Lead": TextStyle(12, INK, True, 2),
    "Note": TextStyle(8.5, MUTED),
    "Notice": TextStyle(10.5, NOTICE, True),
    "Table Text": TextStyle(8.5, before=1.5, after=1.5),
}
PARAGRAPH_STYLES = {"body": "Normal", "lead": "Lead", "note": "Note"}


def lay_out(blocks: Sequence[Block]) -> Layout:
    """Fill pages in turn. The summary, which is what comes before the contents, may take two."""
    summary = blocks[: blocks.index(Contents())]
    layout, page, used_mm, heading_mm = Layout([], {}), 1, 0.0, 0.0
    for number, block in enumerate(blocks):
        pieces_mm = _pieces_mm(block, blocks)
        if isinstance(block, Contents):
            page, used_mm = page + 1, 0
        if isinstance(block, Heading):
            heading_mm += sum(pieces_mm)  # it goes wherever the next block starts
            continue
        pieces_mm[0] += heading_mm
        if isinstance(block, Picture):
            height_mm = _natural_height_mm(block)
            room_mm = HEIGHT_MM - used_mm - pieces_mm[0] - _SPARE_MM
            if number < len(summary):
                height_mm = min(height_mm, _map_room_mm(summary, number))
            elif _SMALLEST_SHRINK * height_mm < room_mm < height_mm:
                height_mm = room_mm
            layout.picture_mm[block.name] = height_mm
            pieces_mm[0] += height_mm
        for piece_mm in pieces_mm:
            if used_mm + piece_mm > HEIGHT_MM:
                page, used_mm = page + 1, 0
            used_mm += piece_mm
            layout.pages.extend([page] * (number + 1 - len(layout.pages)))
        heading_mm = 0
    layout.pages.extend([page] * (len(blocks) - len(layout.pages)))
    return layout


def _map_room_mm(summary: Sequence[Block], at: int) -> float:
    """What is left of the second page by the words after the map, and any that spill before it."""
    heights_mm = [_WIDER_FONT * sum(_pieces_mm(block, summary)) for block in summary]
    spilt_mm = max(sum(heights_mm[:at]) - HEIGHT_MM, 0)
    return max(HEIGHT_MM - spilt_mm - sum(heights_mm[at:]) - _SPARE_MM, _SMALLEST_MAP_MM)


def column_widths_mm(table: Table, width_mm: float = WIDTH_MM) -> list[float]:
    """Each column gets room for its longest word, and the rest goes to those with long text."""
    columns = list(zip(table.headings, *table.rows, strict=True))
    if table.style == "form":
        return [width_mm / len(columns)] * len(columns)
    longest_words = [max(map(len, " ".join(column).split(" ")), default=0) for column in columns]
    least_mm = _CELL_MARGINS_MM + _LETTER_MM * np.minimum(longest_words, 20)
    longest_cells = np.array([max(map(len, column[1:]), default=0) for column in columns])
    wish = 4 + np.maximum(longest_cells - longest_words, 0)
    widths_mm = least_mm + max(width_mm - least_mm.sum(), 0) * wish / wish.sum()
    return (widths_mm * width_mm / widths_mm.sum()).tolist()


def may_break_after(row: int, table: Table) -> bool:
    """Whether a page may end after this row, where the headings are row 0."""
    last = len(table.rows)
    return row == last or ROWS_KEPT_TOGETHER <= row <= last - ROWS_KEPT_TOGETHER


def _pieces_mm(block: Block, blocks: Sequence[Block]) -> list[float]:
    """The heights of the parts between which a page may end. A picture's is its caption's."""
    match block:
        case Heading():
            name = f"Heading {block.level}"
            return [_text_mm(block.text, name) + (STYLES[name].before - 7) * _MM_PER_PT]
        case Paragraph():
            return [_text_mm(block.whole_text, PARAGRAPH_STYLES[block.style])]
        case Bullets():
            return [_text_mm(item, "List Bullet", WIDTH_MM - 6) for item in block.items]
        case Picture():
            return [_text_mm(block.caption, "Caption") + STYLES["Caption"].before * _MM_PER_PT]
        case Contents():
            styles = [f"toc {entry.level}" for entry in blocks if isinstance(entry, Heading)]
            lines = [_text_mm("", name) + STYLES[name].before * _MM_PER_PT for name in styles]
            return [_text_mm("", "TOC Heading") + 3 + sum(lines)]
    return _table_pieces_mm(block)


def _table_pieces_mm(table: Table) -> list[float]:
    widths_mm = [width_mm - _CELL_MARGINS_MM for width_mm in column_widths_mm(table)]
    pieces_mm = [_text_mm(table.caption, "Caption")]
    for number, row in enumerate([table.headings, *table.rows]):
        narrower = 0.93 if number else 0.87  # figures are wider than letters, and bold more so
        cells = zip(row, widths_mm, strict=True)
        row_mm = max(_text_mm(text, "Table Text", narrower * mm) for text, mm in cells) + 0.7
        pieces_mm[-1] += max(row_mm, FORM_ROW_MM * (number > 0 and table.style == "form"))
        if may_break_after(number, table):
            pieces_mm.append(0)
    return [*pieces_mm[:-1], _text_mm("", "Table Text") + 0.5]


def _text_mm(text: str, style_name: str, width_mm: float = WIDTH_MM) -> float:
    style = STYLES[style_name]
    letter_mm = style.size * _MM_PER_PT * _LETTER_EMS * (1.08 if style.bold else 1)
    letters = max(int(width_mm / letter_mm), 1)
    lines = 1 if len(text) <= letters else len(textwrap.wrap(text, letters))
    return (lines * style.size * _LINE_EMS + style.after) * _MM_PER_PT


def _natural_height_mm(picture: Picture) -> float:
    width, height = struct.unpack(">II", picture.png[16:24])  # from the PNG's header
    return min((WIDTH_MM - 5) * height / width, _TALLEST_PICTURE_MM)
