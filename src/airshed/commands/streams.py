"""Keeping what users' files hold from harming the terminal. Every command imports this."""

import codecs
import io
import os
import re
import sys
import unicodedata
from typing import Any, TextIO

_UNPRINTABLE = re.compile(
    r"\x1b\[[0-9;?]*[A-Za-z]"  # an escape sequence, such as a colour pasted with a name
    r"|[\x00-\x08\x0b-\x1f\x7f-\x9f]"  # any control code but tab and line feed
    r"|[\u202a-\u202e\u2066-\u2069]"  # the marks that make a line read backwards
)


def printable(text: str) -> str:
    """The text without the codes that a terminal would obey."""
    return _UNPRINTABLE.sub("", text)


def protect_streams() -> None:
    """Let any name be printed, and clean all errors, warnings and logs, whoever writes them.

    Standard output carries our own colours, so `terminal.console` cleans its text instead.
    """
    codecs.register_error("unaccented", _unaccented)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write to a pipe or a file in a legacy code page, which has no macrons.
            is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="unaccented")
    if sys.stderr is not None:  # as under pythonw
        sys.stderr = _Cleaned(sys.stderr)


def _unaccented(error: UnicodeError) -> tuple[str, int]:
    """'o' for an 'ō' that the stream's encoding lacks, and '?' where there is no such letter."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = unicodedata.normalize("NFKD", error.object[error.start])[0]
    return letter if letter.isascii() else "?", error.start + 1


class _Cleaned:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(printable(text))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
