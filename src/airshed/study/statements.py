"""The text of a TOML file cut into its statements, to find a key's line or to change only that."""

import tomllib
from contextlib import suppress
from dataclasses import dataclass

import tomlkit
from tomlkit.items import Table

from airshed.study.keys import KeyPath


@dataclass
class Statement:
    """A [heading], a key with its value, or else a comment or a blank line, which has no `path`."""

    text: str
    section: KeyPath = ()
    path: KeyPath = ()

    def is_within(self, path: KeyPath) -> bool:
        """Whether this is the key or section at `path`, or is inside it."""
        return bool(self.path) and self.path[: len(path)] == path


def statements_of(text: str) -> list[Statement]:
    """Those of valid TOML. Joined with line breaks, they are the text again."""
    statements: list[Statement] = []
    section: KeyPath = ()
    lines: list[str] = []
    for line in text.split("\n"):
        lines.append(line)
        with suppress(tomllib.TOMLDecodeError):  # a list or a text may run over several lines
            tomllib.loads(whole := "\n".join(lines))
            names, lines = _names_in(whole), []
            if whole.lstrip().startswith("["):
                section, names = names, ()
                statements.append(Statement(whole, section, section))
            else:
                statements.append(Statement(whole, section, names and (*section, *names)))
    return statements


def key_lines(text: str) -> dict[KeyPath, int]:
    """The line on which each section and key first appears."""
    lines: dict[KeyPath, int] = {}
    number = 1
    for statement in statements_of(text):
        if statement.path:
            lines.setdefault(statement.path, number)
        number += statement.text.count("\n") + 1
    return lines


def _names_in(statement: str) -> KeyPath:
    """The parts of its dotted heading or key."""
    names, inner = [], tomlkit.parse(statement)
    while isinstance(inner, tomlkit.TOMLDocument | Table) and inner:
        names.append(name := next(iter(inner)))
        inner = inner[name]
    return tuple(names)
