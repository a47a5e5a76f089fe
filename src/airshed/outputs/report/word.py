"""The report as a Word document, in ordinary styles so that a council can restyle and edit it."""

import io
import re
from pathlib import Path
from typing import Any

import docx
import numpy as np
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from airshed.outputs.figures.gallery import Picture
from airshed.outputs.figures.style import ACCENT, INK, MUTED, NOTICE, RULE
from airshed.outputs.report.model import Block, Bullets, Heading, Paragraph, Report, Table

_TEXT_WIDTH_MM = 170
_TALLEST_PICTURE_MM = 145
_LETTER_MM, _CELL_MARGINS_MM = 1.8, 4.5
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_PARAGRAPH_STYLES = {"body": "Normal", "lead": "Lead", "note": "Note"}

# Size in points, colour, bold, and points of space before and after.
_STYLES = {
    "Normal": (10, INK, False, 0, 7),
    "Title": (18, ACCENT, True, 0, 6),
    "Heading 1": (14, ACCENT, True, 16, 5),
    "Heading 2": (11.5, ACCENT, True, 12, 3),
    "Caption": (8.5, MUTED, False, 6, 6),
    "Footer": (8, MUTED, False, 0, 0),
    "Lead": (11.5, INK, True, 2, 7),
    "Note": (8.5, MUTED, False, 0, 7),
    "Notice": (10.5, NOTICE, True, 0, 7),
    "Table Text": (8.5, INK, False, 1.5, 1.5),
}


def write_word(report: Report, path: Path) -> None:
    """Write the report on A4 pages."""
    document = _blank_document()
    properties = document.core_properties
    properties.title, properties.author = _legal(report.title)[:255], _legal(report.author or "")
    properties.comments, properties.language = "", "en-NZ"
    _add_footer(document, report.notice or report.title)
    _add_text(document, report.title, "Title")
    _add_text(document, report.subtitle, "Note")
    if report.notice:
        _add_text(document, report.notice, "Notice")
    for block in report.blocks:
        _add_block(document, block)
    document.save(str(path))


def _blank_document() -> Document:
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    styles: Any = document.styles
    for name, (size_pt, colour, bold, before_pt, after_pt) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        font, spacing = styles[name].font, styles[name].paragraph_format
        styles[name].element.get_or_add_rPr()._remove_rFonts()  # a theme's font would win
        font.name, font.size, font.bold = "Arial", Pt(size_pt), bold
        font.color.rgb = RGBColor.from_string(colour[1:].upper())
        spacing.space_before, spacing.space_after = Pt(before_pt), Pt(after_pt)
        spacing.line_spacing = 1.05
    styles["Normal"].element.rPr.append(_element("w:lang", val="en-NZ"))
    for border in styles["Table Grid"].element.xpath(".//w:tblBorders/*"):
        border.set(qn("w:color"), RULE[1:])
    return document


def _add_footer(document: Document, text: str) -> None:
    footer = document.sections[0].footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    footer.add_run(f"{_legal(text)}  |  ")
    footer._p.append(_element("w:fldSimple", instr="PAGE"))


def _add_block(document: Document, block: Block) -> None:
    match block:
        case Heading():
            _add_text(document, block.text, f"Heading {block.level}")
        case Paragraph():
            _add_text(document, block.text, _PARAGRAPH_STYLES[block.style])
        case Bullets():
            for item in block.items:
                _add_text(document, item, "List Bullet")
        case Picture():
            _add_picture(document, block)
        case Table():
            _add_table(document, block)


def _add_text(document: Document, text: str, style: str) -> Any:
    return document.add_paragraph(_legal(text), style)


def _add_picture(document: Document, picture: Picture) -> None:
    holder = document.add_paragraph()
    holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    holder.paragraph_format.space_after = Pt(0)
    shape = holder.add_run().add_picture(io.BytesIO(picture.png), width=Mm(_TEXT_WIDTH_MM - 5))
    shrink = min(1, Mm(_TALLEST_PICTURE_MM) / shape.height)
    shape.width, shape.height = (Mm(side.mm * shrink) for side in (shape.width, shape.height))
    shape._inline.docPr.set("descr", _legal(picture.caption))
    _add_text(document, picture.caption, "Caption")


def _add_table(document: Document, table: Table) -> None:
    _add_text(document, table.caption, "Caption").paragraph_format.keep_with_next = True
    lines = [table.headings, *table.rows]
    grid = document.add_table(len(lines), len(table.headings), "Table Grid")
    grid.autofit = False
    widths_mm = _column_widths_mm(table)
    for column, width_mm in zip(grid.columns, widths_mm, strict=True):
        column.width = Mm(width_mm)
    style_id = document.styles["Table Text"].style_id  # looking it up for each cell is slow
    for number, (row, texts) in enumerate(zip(grid.rows, lines, strict=True)):
        last = number == len(table.rows)
        row._tr.get_or_add_trPr().append(_element("w:cantSplit" if number else "w:tblHeader"))
        if number and table.style == "form":
            row.height = Mm(9)
        for cell, text, numeric, width_mm in zip(
            row.cells, texts, table.numeric, widths_mm, strict=True
        ):
            cell.width = Mm(width_mm)
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style_id
            paragraph.paragraph_format.keep_with_next = not last
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if numeric else None
            run = paragraph.add_run(_legal(text))
            if not number or (last and table.style == "totalled"):
                run.bold = True
            if not number:
                cell._tc.get_or_add_tcPr().append(_element("w:shd", val="clear", fill="EEF4FA"))
    document.add_paragraph(style="Table Text")


def _column_widths_mm(table: Table) -> list[float]:
    """Each column gets room for its longest word, and the rest goes to those with long text."""
    columns = list(zip(table.headings, *table.rows, strict=True))
    if table.style == "form":
        return [_TEXT_WIDTH_MM / len(columns)] * len(columns)
    longest_words = [max(map(len, " ".join(column).split()), default=0) for column in columns]
    least_mm = _CELL_MARGINS_MM + _LETTER_MM * np.minimum(longest_words, 20)
    longest_cells = np.array([max(map(len, column[1:]), default=0) for column in columns])
    wish = 4 + np.maximum(longest_cells - longest_words, 0)
    widths_mm = least_mm + max(_TEXT_WIDTH_MM - least_mm.sum(), 0) * wish / wish.sum()
    return (widths_mm * _TEXT_WIDTH_MM / widths_mm.sum()).tolist()


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _legal(text: str) -> str:
    """Control characters turn up in text from old databases, and Word's XML cannot hold them."""
    return _NOT_IN_XML.sub(" ", text)
