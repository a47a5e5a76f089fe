"""The report as a Word document, in ordinary styles so that a council can restyle and edit it."""

import io
import re
import textwrap
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt

from airshed.outputs.figures.gallery import Picture
from airshed.outputs.report.layout import (
    FORM_ROW_MM,
    PARAGRAPH_STYLES,
    column_widths_mm,
    may_break_after,
)
from airshed.outputs.report.model import Bullets, Contents, Heading, Paragraph, Report, Table
from airshed.outputs.report.word.markup import (
    add_bookmark,
    add_field,
    add_link,
    close_field,
    element,
    legal,
    open_field,
)
from airshed.outputs.report.word.styles import SHADE, blank_document, numbers_itself, text_width_mm

_LONGEST_PROPERTY = 255
_LONGEST_FOOTER = 200
_CAPTION = re.compile(r"(Table|Figure) (\d+)(\. .*)", re.DOTALL)


def write_word(report: Report, path: Path) -> None:
    """Write the report on A4 pages, or in the styles and pages of its template."""
    document = blank_document(report.template)
    _describe(document, report)
    _add_cover(document, report)
    for number, block in enumerate(report.blocks):
        match block:
            case Heading():
                _add_heading(document, block, number)
            case Paragraph():
                paragraph = _add_text(document, "", PARAGRAPH_STYLES[block.style])
                if block.label:
                    paragraph.add_run(legal(f"{block.label} ")).bold = True
                paragraph.add_run(legal(block.text))
            case Bullets():
                for item in block.items:
                    _add_text(document, item, "List Bullet")
            case Contents():
                _add_contents(document, report)
            case Picture():
                _add_picture(document, block, report.layout.picture_mm[block.name])
            case Table():
                _add_table(document, block)
    if isinstance(report.blocks[-1], Table):  # its spacer must not start a page of its own
        look = document.paragraphs[-1].paragraph_format
        look.line_spacing, look.space_before, look.space_after = Pt(1), Pt(0), Pt(0)
    document.save(str(path))


def _describe(document: Document, report: Report) -> None:
    """The file's properties and its footer. A template's own footer stays, above any notice."""
    properties = document.core_properties
    properties.title = legal(report.title)[:_LONGEST_PROPERTY]
    properties.author = legal(report.author or "")[:_LONGEST_PROPERTY]
    properties.comments, properties.last_modified_by, properties.language = "", "", "en-NZ"
    properties.created = properties.modified = datetime.now(UTC)
    footer = document.sections[0].footer
    has_own = not footer.is_linked_to_previous and footer._element.xpath(".//w:r")
    if has_own and not report.notice:
        return
    line = footer.paragraphs[0] if footer.paragraphs and not has_own else footer.add_paragraph()
    line.style, line.alignment = document.styles["Footer"], WD_ALIGN_PARAGRAPH.RIGHT
    line.add_run(textwrap.shorten(legal(report.notice or report.title), _LONGEST_FOOTER))
    if not has_own:
        line.add_run("  |  ")
        add_field(line, "PAGE", "1")


def _add_cover(document: Document, report: Report) -> None:
    _add_text(document, report.name, "Title")
    _add_text(document, report.subject.capitalize(), "Subtitle")
    if report.notice:
        _add_text(document, report.notice, "Notice")
    for line in report.credits:
        _add_text(document, line, "Normal")


def _add_text(document: Document, text: str, style: str) -> Any:
    paragraph = document.add_paragraph(legal(text))
    paragraph._p.style = document.styles[style].style_id  # setting it by name is slow
    return paragraph


def _add_heading(document: Document, heading: Heading, number: int) -> None:
    style = f"Heading {heading.level}"
    automatic = numbers_itself(document.styles[style])
    by_word = automatic and heading.number and not heading.appendix
    paragraph = _add_text(document, heading.text if by_word else heading.whole_text, style)
    if automatic and not by_word:
        paragraph._p.pPr.get_or_add_numPr().get_or_add_numId().val = 0  # none for this one
    if number == 0:  # after the cover
        paragraph.paragraph_format.page_break_before = True
        paragraph.paragraph_format.space_before = Pt(0)
    add_bookmark(paragraph, number)


def _add_contents(document: Document, report: Report) -> None:
    """A real table of contents, filled in so that it shows before Word is asked to update it."""
    paragraph, pages = _add_text(document, "Contents", "TOC Heading"), report.layout.pages
    paragraph.paragraph_format.page_break_before = True
    for number, heading in enumerate(report.blocks):
        if isinstance(heading, Heading):
            paragraph = _add_text(document, "", f"toc {heading.level}")
            if number == 0:
                open_field(paragraph, r'TOC \o "1-2" \h \z \u')
            add_link(paragraph, heading.whole_text, number, pages[number])
    close_field(paragraph)


def _add_caption(document: Document, caption: str) -> Any:
    """The number is a field, so that Word can list, cite and renumber tables and figures."""
    if not (parts := _CAPTION.fullmatch(caption)):
        return _add_text(document, caption, "Caption")
    paragraph = _add_text(document, f"{parts[1]} ", "Caption")
    add_field(paragraph, rf"SEQ {parts[1]} \* ARABIC", parts[2])
    paragraph.add_run(legal(parts[3]))
    return paragraph


def _add_picture(document: Document, picture: Picture, height_mm: float) -> None:
    holder = document.add_paragraph()
    holder.alignment, look = WD_ALIGN_PARAGRAPH.CENTER, holder.paragraph_format
    look.keep_with_next, look.space_after, look.line_spacing = True, Pt(0), 1
    shape = holder.add_run().add_picture(io.BytesIO(picture.png), height=Mm(height_mm))
    shrink = min(1, text_width_mm(document) / shape.width.mm)
    shape.width, shape.height = (Mm(side.mm * shrink) for side in (shape.width, shape.height))
    shape._inline.docPr.set("descr", legal(picture.caption))
    _add_caption(document, picture.caption)


def _add_table(document: Document, table: Table) -> None:
    _add_caption(document, table.caption).paragraph_format.keep_with_next = True
    lines = [table.headings, *table.rows]
    grid = document.add_table(len(lines), len(table.headings))
    grid._tbl.tblStyle_val, grid.autofit = document.styles["Table Grid"].style_id, False
    widths_mm = column_widths_mm(table, text_width_mm(document))
    for column, width_mm in zip(grid.columns, widths_mm, strict=True):
        column.width = Mm(width_mm)
    style_id = document.styles["Table Text"].style_id  # looking it up for each cell is slow
    for number, (row, texts) in enumerate(zip(grid.rows, lines, strict=True)):
        bold = not number or (number == len(table.rows) and table.style == "totalled")
        row._tr.get_or_add_trPr().append(element("w:cantSplit" if number else "w:tblHeader"))
        if number and table.style == "form":
            row.height = Mm(FORM_ROW_MM)
        for at, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            cell.width = Mm(widths_mm[at])
            paragraph = cell.paragraphs[0]
            look = paragraph._p.get_or_add_pPr()  # python-docx's setters are too slow for this
            look.append(element("w:pStyle", val=style_id))
            if not may_break_after(number, table):
                look.append(element("w:keepNext"))
            if at in table.numeric:
                look.append(element("w:jc", val="right"))
            run = paragraph.add_run(legal(text))
            if bold:
                run.bold = True
            if not number:
                cell._tc.get_or_add_tcPr().append(element("w:shd", val="clear", fill=SHADE))
    _add_text(document, "", "Table Text")
