"""Measurements in a template that are not the whole numbers which Word's format asks for."""

import re

from docx.document import Document
from docx.opc.part import XmlPart
from docx.oxml.ns import qn

_FRACTION = re.compile(r"-?\d*\.\d+([eE][-+]?\d+)?")
# In other elements a `val` may be text, such as a list's "1.1" or a style's name.
_SIZED_BY_VAL = {"sz", "szCs", "spacing", "kern", "position", "trHeight", "defaultTabStop", "w"}
_TEXTS = {"name", "styleId", "anchor", "tooltip", "author", "instr", "displayText", "value"}


def round_measures(document: Document) -> None:
    """Google Docs saves a margin of 2.5 cm as 1417.32 twips, and others as 1440.0."""
    for part in document.part.package.iter_parts():
        for element in part.element.iter(qn("w:*")) if isinstance(part, XmlPart) else ():
            for key, value in element.items():
                name = key.removeprefix(qn("w:"))
                is_measure = name != key and name not in _TEXTS
                if name == "val":
                    is_measure = element.tag.removeprefix(qn("w:")) in _SIZED_BY_VAL
                if is_measure and _FRACTION.fullmatch(value):
                    element.set(key, str(round(float(value))))
