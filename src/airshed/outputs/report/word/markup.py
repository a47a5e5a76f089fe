"""The parts of Word's XML that python-docx has no call for: fields, bookmarks and links."""

import re
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_FIRST_BOOKMARK = 9_000  # clear of those in a template's header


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
