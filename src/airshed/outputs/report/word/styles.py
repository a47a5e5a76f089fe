"""An empty Word document with every style that the report uses: our own, or a council's."""

import copy
import io
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.styles import BabelFish

from airshed.outputs.figures.style import RULE
from airshed.outputs.report.layout import LINE_SPACING, MARGIN_MM, PAGE_MM, STYLES, TextStyle
from airshed.outputs.report.word.markup import element, round_measures

SHADE = "EEF4FA"

_OUR_OWN = {"Lead", "Note", "Notice", "Table Text"}  # the rest are built into Word
# Word refuses XML that is out of order.
_AFTER_NUMBERING = (
    *("w:cols", "w:formProt", "w:vAlign", "w:noEndnote", "w:titlePg", "w:textDirection", "w:bidi"),
    *("w:rtlGutter", "w:docGrid", "w:printerSettings"),
)
_AFTER_UPDATE_FIELDS = (
    *("w:hdrShapeDefaults", "w:footnotePr", "w:endnotePr", "w:compat", "w:docVars", "w:rsids"),
    *("m:mathPr", "w:themeFontLang", "w:clrSchemeMapping", "w:shapeDefaults", "w:decimalSymbol"),
    "w:listSeparator",
)


def blank_document(template: bytes | None) -> Document:
    """A template gives its styles, page setup, headers and footers, but none of its text."""
    document = _plain() if template is None else _emptied(template)
    page = document.sections[0]._sectPr
    page.remove_all("w:pgNumType")
    page.insert_element_before(element("w:pgNumType", start=0), *_AFTER_NUMBERING)  # the cover
    styles: Any = document.styles
    ours = {name.casefold(): name for name in STYLES}
    for style in styles:  # LibreOffice writes 'Caption' for Word's 'caption', and so on
        if name := ours.get((style.name or "").casefold()):
            style.element.name_val = BabelFish.ui2internal(name)
    for name, look in STYLES.items():
        if is_new := name not in styles:
            _add_style(document, name)
        if is_new or template is None:
            _restyle(styles[name], look)
    if "Table Grid" not in styles:
        grid = copy.deepcopy(_plain().styles["Table Grid"].element)
        grid.basedOn_val = None
        styles.element.append(grid)
    return document


def text_width_mm(document: Document) -> float:
    """The room between the margins."""
    page = document.sections[0]
    margins = (side or Mm(MARGIN_MM) for side in (page.left_margin, page.right_margin))
    return (page.page_width or Mm(PAGE_MM[0])).mm - sum(side.mm for side in margins)


def numbers_itself(style: Any) -> bool:
    """Whether Word numbers the paragraphs of this style, as many councils' headings do."""
    return bool(style.element.xpath("w:pPr/w:numPr/w:numId[@w:val != '0']"))


def _plain() -> Document:
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = map(Mm, PAGE_MM)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(MARGIN_MM)
    page.different_first_page_header_footer = True
    styles: Any = document.styles
    for font in styles.element.xpath("w:style//w:rFonts"):  # a theme's font would win
        font.getparent().remove(font)
    for flag in styles["List Bullet"].element.xpath(".//w:contextualSpacing"):
        flag.getparent().remove(flag)
    styles["Normal"].font.name, styles["Subtitle"].font.italic = "Arial", False
    styles["Normal"].element.rPr.append(element("w:lang", val="en-NZ"))
    for border in styles["Table Grid"].element.xpath(".//w:tblBorders/*"):
        border.set(qn("w:color"), RULE[1:])
    return document


def _emptied(template: bytes) -> Document:
    document = docx.Document(io.BytesIO(template))
    round_measures(document)
    body = document.element.body
    page = body.get_or_add_sectPr()
    for earlier in reversed(body.xpath(".//w:p//w:sectPr")):  # whose headers the last inherits
        for reference in earlier.xpath("w:headerReference | w:footerReference"):
            kind = reference.get(qn("w:type"))
            if all(own.get(qn("w:type")) != kind for own in page.findall(reference.tag)):
                page.insert(0, reference)
    body.clear_content()
    # The estimated page numbers are for our own styles, so Word should offer to redo them.
    settings = document.settings.element
    settings.remove_all("w:updateFields", "w:attachedTemplate")
    settings.insert_element_before(element("w:updateFields", val="true"), *_AFTER_UPDATE_FIELDS)
    return document


def _add_style(document: Document, name: str) -> None:
    styles: Any = document.styles
    style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name not in _OUR_OWN)
    if name != "Normal":
        style.base_style = styles["Normal"]
    look = style.paragraph_format
    if name.startswith("toc"):
        right = Mm(text_width_mm(document))
        look.tab_stops.add_tab_stop(right, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
        look.left_indent = Mm(5 * (int(name[-1]) - 1))
    elif name.startswith("Heading"):
        look.keep_with_next = True
        style.element.pPr.append(element("w:outlineLvl", val=int(name[-1]) - 1))
    elif name == "Lead":
        style.element.get_or_add_pPr().append(element("w:shd", val="clear", fill=SHADE))
    elif name == "List Bullet":
        style.element.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = _bullet(document)


def _bullet(document: Document) -> int:
    """Give the document python-docx's own kind of bulleted list, and return its number."""
    plain: Any = _plain()
    lists = plain.part.numbering_part
    number = plain.styles["List Bullet"].element.pPr.numPr.numId.val
    if all(link.reltype != RELATIONSHIP_TYPE.NUMBERING for link in document.part.rels.values()):
        document.part.relate_to(lists, RELATIONSHIP_TYPE.NUMBERING)
        return number
    kind_id = lists.element.num_having_numId(number).abstractNumId.val
    (kind,) = lists.element.xpath(f"w:abstractNum[@w:abstractNumId = '{kind_id}']")
    own = document.part.numbering_part.element
    kind_id = 1 + max(map(int, own.xpath("w:abstractNum/@w:abstractNumId")), default=0)
    kind.set(qn("w:abstractNumId"), str(kind_id))
    own.insert_element_before(kind, "w:num", "w:numIdMacAtCleanup")
    return own.add_num(kind_id).numId


def _restyle(style: Any, look: TextStyle) -> None:
    font, spacing = style.font, style.paragraph_format
    font.size, font.bold = Pt(look.size), look.bold
    font.color.rgb = RGBColor.from_string(look.colour[1:].upper())
    spacing.space_before, spacing.space_after = Pt(look.before), Pt(look.after)
    spacing.line_spacing = LINE_SPACING
