"""A commented study file, written from its sections."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import wrap

from airshed.errors import InputError

_WIDTH = 100
_REMARK_COLUMN = 36


@dataclass(frozen=True)
class Setting:
    """One key. If it is not `used`, it is written as a comment for the user to switch on."""

    key: str
    value: object
    remark: str = ""
    used: bool = True


@dataclass(frozen=True)
class Block:
    """One section, or the keys above the first if it has no heading."""

    heading: str
    remark: str
    settings: list[Setting] = field(default_factory=list)
    used: bool = True


def refuse_to_replace(path: Path) -> None:
    """A study file holds a user's own work, so none is ever written over."""
    if os.path.lexists(path):
        raise InputError(
            "This is already here, and was left alone.",
            "Give the new study file another name, as in --out other.toml.",
            path,
        )


def write_study(path: Path, blocks: Sequence[Block], replace: bool = False) -> None:
    """Write a study file, with its paths relative to its folder."""
    folder = path.resolve().parent
    text = "\n\n".join("\n".join(_lines(block, folder)) for block in blocks) + "\n"
    if not replace:
        refuse_to_replace(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with path.open("w" if replace else "x", encoding="utf-8", errors="replace") as file:
            file.write(text)
    except OSError as error:
        raise InputError(
            f"The study file could not be written ({error.strerror}).",
            "Use --out to name a place that you can write to, on a disk with space.",
            path,
        ) from error


def _lines(block: Block, folder: Path) -> Iterator[str]:
    yield from (f"# {line}" for line in wrap(_printable(block.remark), _WIDTH - 2))
    if block.heading:
        yield f"{'' if block.used else '# '}[{block.heading}]"
    for setting in block.settings:
        start = "" if block.used and setting.used else "# "
        line = f"{start}{setting.key} = {_toml(setting.value, folder)}"
        if len(line) > _WIDTH and isinstance(setting.value, list):
            yield f"{start}{setting.key} = ["
            yield from (f"{start}    {_toml(item, folder)}," for item in setting.value)
            line = f"{start}]"
        remark = _printable(setting.remark)
        yield f"{line:<{_REMARK_COLUMN}}  # {remark}" if remark else line


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _toml(value: object, folder: Path) -> str:
    if isinstance(value, Path):
        return _quoted(_relative(value, folder))
    if isinstance(value, list):
        return f"[{', '.join(_toml(item, folder) for item in value)}]"
    if isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {_toml(item, folder)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    return _quoted(value) if isinstance(value, str) else str(value)


def _key(name: str) -> str:
    return name if re.fullmatch("[A-Za-z0-9_-]+", name) else _quoted(name)


def _quoted(text: str) -> str:
    """Control characters go by number, as the reader may take \\t for part of a Windows path."""
    text = re.sub(r'["\\]', r"\\\g<0>", text)
    return '"' + re.sub(r"[\x00-\x1f\x7f]", lambda found: f"\\u{ord(found[0]):04x}", text) + '"'


def _relative(path: Path, folder: Path) -> str:
    path = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()
