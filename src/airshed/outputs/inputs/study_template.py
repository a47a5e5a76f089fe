"""A commented study file, written from its sections."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from textwrap import wrap

from airshed.errors import InputError
from airshed.outputs.inputs.study_edits import assignment, plain, save
from airshed.study.keys import study_keys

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
    settings: list[Setting]
    used: bool = True


def refuse_to_replace(path: Path) -> None:
    """A study file holds a user's own work, so none is ever written over."""
    if os.path.lexists(path):
        raise InputError(
            "This is already here, and was left alone.",
            "Give the new study file another name, as in --out other.toml.",
            path,
            code="already_here",
        )


def write_study(path: Path, blocks: Sequence[Block]) -> None:
    """Write a study file, with its paths relative to its folder."""
    folder = path.resolve().parent
    text = "\n\n".join("\n".join(_lines(block, folder)) for block in blocks) + "\n"
    save(path, text)


def _lines(block: Block, folder: Path) -> Iterator[str]:
    """A section's own help comes before its remark. A key with no remark is given its title."""
    keys = study_keys()
    own = keys[block.heading].help if block.heading in keys else ""
    about = _printable(f"{own} {block.remark}".strip())
    yield from (f"# {line}" for line in wrap(about, _WIDTH - 2))
    if block.heading:
        yield f"{'' if block.used else '# '}[{block.heading}]"
    for setting in block.settings:
        start = "" if block.used and setting.used else "# "
        *lines, last = assignment((setting.key,), plain(setting.value, folder)).split("\n")
        yield from (start + line for line in lines)
        remark, key = _printable(setting.remark), keys.get(f"{block.heading}.{setting.key}")
        if key and not remark and setting.key != "file":
            remark = f"{key.title}, {key.unit}" if key.unit else key.title
        yield f"{start + last:<{_REMARK_COLUMN}}  # {remark}" if remark else start + last


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text).replace("`", "")
