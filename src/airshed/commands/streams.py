"""Keeping what users' files hold from harming the terminal. Every command imports this."""

import io
import re
import sys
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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy code page has no macrons
    if sys.stderr is not None:  # as under pythonw
        sys.stderr = _Cleaned(sys.stderr)


class _Cleaned:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(printable(text))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
