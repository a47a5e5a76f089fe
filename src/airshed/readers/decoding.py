"""From bytes to text, in whichever encoding they were saved."""

import codecs
from pathlib import Path

from airshed.errors import InputError

WINDOWS_ENCODING = "Windows-1252"
_WINDOWS_LETTERS = {
    0xDC00 + byte: bytes([byte]).decode(WINDOWS_ENCODING, "replace") for byte in range(128, 256)
}
_MARKED_ENCODINGS = (  # UTF-32 comes first, because its mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)


def decode(path: Path, content: bytes) -> tuple[str, str]:
    """A file's text, with every line ended by a newline, and the name of its encoding."""
    encoding = _wide_encoding(content) or "UTF-8"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "UTF-8":
            raise _not_text(path) from None
        # Byte by byte, so that UTF-8 with a line added in an older program keeps its macrons.
        text = content.decode(encoding, "surrogateescape").translate(_WINDOWS_LETTERS)
        encoding = WINDOWS_ENCODING
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text or text.startswith("%PDF"):
        raise _not_text(path)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), encoding


def _not_text(path: Path) -> InputError:
    return InputError(
        "The file is neither a workbook nor readable text.",
        "Save it as 'CSV UTF-8' or as an Excel workbook.",
        path,
    )


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKED_ENCODINGS:
        if content.startswith(mark):
            return encoding
    start = content[:2_000]
    for zeros, encoding in ((start[1::2], "UTF-16-LE"), (start[::2], "UTF-16-BE")):
        if zeros.count(0) > 0.8 * len(zeros):
            return encoding
    return None
