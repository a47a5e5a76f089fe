"""A council's own Word template, for the report to be written in."""

import io
import zipfile
from pathlib import Path

from airshed import notes
from airshed.errors import InputError
from airshed.readers.files import ZIP, check_file, first_bytes, reading

_REMEDY = "Open it in Word, and save it as a Word Document (.docx) or a Word Template (.dotx)."
_TYPES = "[Content_Types].xml"
_TEMPLATE, _DOCUMENT = b"wordprocessingml.template.main", b"wordprocessingml.document.main"


def read_word_template(path: Path) -> bytes:
    """A .docx or .dotx file as the bytes of a document that is known to open."""
    import docx  # slow, and most studies have no template

    check_file(path)
    document = io.BytesIO()
    with reading(path):
        if first_bytes(path, len(ZIP)) != ZIP:
            cause = "This is not a Word file, or it is an old .doc or .dot, or it has a password."
            raise InputError(cause, _REMEDY, path, "[report] template", code="not_docx")
        with zipfile.ZipFile(path) as given, zipfile.ZipFile(document, "w") as copy:
            for name in dict.fromkeys(given.namelist()):
                part = given.read(name)
                copy.writestr(name, part.replace(_TEMPLATE, _DOCUMENT) if name == _TYPES else part)
    try:
        opened = docx.Document(document)
        styles = len(opened.styles)
        opened.element.body.get_or_add_sectPr()
    except (KeyError, ValueError, SyntaxError, AttributeError):  # lxml's errors are SyntaxErrors
        cause = "This is not a Word document or template, or it has macros or is damaged."
        raise InputError(cause, _REMEDY, path, "[report] template", code="not_word") from None
    notes.understood(
        path, "report template", used=f"{styles} styles, the page setup, headers and footers"
    )
    return document.getvalue()
