"""The parts of Word's XML that python-docx has no call for: fields, links and odd measures."""

import re
from typing import Any

from docx.document import Document
from docx.opc.part import XmlPart
from docx.oxml import OxmlElement
from docx.oxml.ns import qn

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_FIRST_BOOKMARK = 9_000  # clear of those in a template's header
_FRACTION = re.compile(r"-?\d*\.\d+([eE][-+]?\d+)?")
# In other elements a `val` may be text, such as a list's "1.1" or a style's name.
_SIZED_BY_VAL = {"sz", "szCs", "spacing", "kern", "position", "trHeight", "defaultTabStop", "w"}
_TEXTS = {"name", "styleId", "anchor", "tooltip", "author", "instr", "displayText", "value"}


def legal(text: str) -> str:
    """Control characters turn up in text from old databases, and Word's XML cannot hold them."""
    return _UNPRINTABLE.sub(" ", text)


def element(tag: str, **attributes: object) -> Any:
    """An element such as 'w:shd', whose attributes are in Word's namespace too."""
    return OxmlElement(tag, {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def add_field(paragraph: Any, instruction: str, shown: str) -> None:
    """Something that Word works out, with what to show until it does."""
    open_field(paragraph, instruction)
    paragraph.add_run(shown)
    close_field(paragraph)


def open_field(paragraph: Any, instruction: str) -> None:
    """Start a field. What follows, up to `close_field`, is what it shows."""
    code = element("w:instrText")
    code.text = instruction
    begin, separate = (element("w:fldChar", fldCharType=kind) for kind in ("begin", "separate"))
    for part in (begin, code, separate):
        paragraph.add_run()._r.append(part)


def close_field(paragraph: Any) -> None:
    """End the field that was opened last."""
    paragraph.add_run()._r.append(element("w:fldChar", fldCharType="end"))


def add_bookmark(paragraph: Any, number: int) -> None:
    """Mark a paragraph as the place that the link with this number leads to."""
    mark = _FIRST_BOOKMARK + number
    paragraph._p.pPr.addnext(element("w:bookmarkStart", id=mark, name=_bookmark(number)))
    paragraph._p.append(element("w:bookmarkEnd", id=mark))


def add_link(paragraph: Any, text: str, number: int, page: int) -> None:
    """A line of the contents: the text and page of a bookmark, which a click goes to."""
    earlier = len(paragraph._p)
    paragraph.add_run(f"{legal(text)}\t")
    add_field(paragraph, rf"PAGEREF {_bookmark(number)} \h", str(page))
    link = element("w:hyperlink", anchor=_bookmark(number))
    link.extend(paragraph._p[earlier:])
    paragraph._p.append(link)


def _bookmark(number: int) -> str:
    return f"_Toc{_FIRST_BOOKMARK + number:09}"


def round_measures(document: Document) -> None:
    """Word asks for whole numbers, but Google Docs saves a margin of 2.5 cm as 1417.32 twips."""
    for part in document.part.package.iter_parts():
        for element in part.element.iter(qn("w:*")) if isinstance(part, XmlPart) else ():
            for key, value in element.items():
                name = key.removeprefix(qn("w:"))
                is_measure = name != key and name not in _TEXTS
                if name == "val":
                    is_measure = element.tag.removeprefix(qn("w:")) in _SIZED_BY_VAL
                if is_measure and _FRACTION.fullmatch(value):
                    element.set(key, str(round(float(value))))
