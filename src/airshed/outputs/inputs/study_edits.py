"""Changing a user's study file, and leaving all else in it as it was typed.

tomlkit edits one statement at a time. Given the whole file, it would put a new key under the
comment that introduces the next section, and take that comment away with the section before.
"""

import os
import re
import shutil
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Array

from airshed.errors import InputError
from airshed.locks import patiently
from airshed.readers.files import reading
from airshed.readers.study_file import parse_toml, read_text
from airshed.study.keys import KeyPath, changed, key_at
from airshed.study.statements import Statement, statements_of

_LONGEST_LIST = 80  # in characters; a longer one has a line for each item
_CONTROLS = {"b": 8, "t": 9, "n": 10, "f": 12, "r": 13, "e": 27}


def open_study(path: Path) -> tuple[dict[str, Any], str]:
    """The keys as they are written, and the version of the file to give to `edit_study`."""
    text = read_text(path)
    return parse_toml(text, path), _version(text)


def edit_study(path: Path, changes: Mapping[str, Any], version: str | None) -> str:
    """Save changes, given as to `airshed.run`, and return the new version. Nothing is validated.

    A file that is no longer `version` is refused. None applies the changes to whatever is there.
    """
    text = read_text(path)
    if version not in (None, _version(text)):
        raise InputError(
            "The study file was changed by something else, so it was left alone.",
            "Open it again to see those changes.",
            path,
            code="changed_outside",
        )
    keys, statements = parse_toml(text, path), statements_of(text.rstrip("\n"))
    _merge(statements, (), keys, plain(changes, path.resolve().parent))
    text = "\n".join(statement.text for statement in statements) + "\n"
    tomllib.loads(text)  # a fault of ours must not cost the user their file
    with reading(path):
        newline = "\r\n" if b"\r" in path.read_bytes() else "\n"
    save(path, text, newline)
    return _version(read_text(path))


def save(path: Path, text: str, newline: str | None = None) -> None:
    """Write the whole of a study file, or leave it as it was."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.saving")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("w", encoding="utf-8", errors="replace", newline=newline) as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            target.open("ab").close()  # a read-only file could still be replaced
            shutil.copymode(target, draft)
        patiently(draft.replace, target)
    except OSError as error:
        raise InputError(
            f"The study file could not be written ({error.strerror}).",
            "Close it in any other program, or choose a place that you can write to, on a disk "
            "with space.",
            path,
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def plain(value: Any, folder: Path) -> Any:
    """The value with each Path as text, starting from `folder` if it is on the same drive."""
    if isinstance(value, Mapping):
        return {key: plain(item, folder) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, folder) for item in value]
    if isinstance(value, Path):
        value = value.parent.resolve() / value.name
        with suppress(ValueError):
            value = Path(os.path.relpath(value, folder))
        return value.as_posix()
    return value


def assignment(names: KeyPath, value: Any) -> str:
    """`key = value`, in TOML."""
    return f"{_dotted(names)} = {_as_toml(value)}"


def _version(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()


def _merge(statements: list[Statement], path: KeyPath, old: Any, new: Any) -> None:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for name, value in new.items():
            _merge(statements, (*path, name), old.get(name), value)
        return
    new = changed(None, new)
    if repr(new) == repr(old):
        return
    holders = (s for s in statements if s.path != s.section and s.path == path[: len(s.path)])
    holder = next((one for one in holders if one.path), None)
    if holder and (new is not None or holder.path != path):
        holder.text = _edited(holder.text, path[len(holder.section) :], new)
        return
    statements[:] = [statement for statement in statements if not statement.is_within(path)]
    if new is not None:
        _add(statements, path, new)


def _edited(statement: str, names: KeyPath, new: Any) -> str:
    document = table = tomlkit.parse(statement)
    for name in names[:-1]:
        table = table[name]
    old = table.get(names[-1])
    if new is None:
        del table[names[-1]]
    elif isinstance(old, Array) and isinstance(new, list) and "#" in old.as_string():
        for at in reversed(range(len(old))):  # item by item, so that their comments stay
            if old[at] not in new:
                del old[at]
        for at, item in enumerate(new):
            if at == len(old) or old[at] != item:
                old.insert(at, tomlkit.value(_as_toml(item)))
        del old[len(new) :]
    else:
        table[names[-1]] = tomlkit.value(_as_toml(new))
    return document.as_string().rstrip("\n")


def _add(statements: list[Statement], path: KeyPath, value: Any) -> None:
    """A section follows its relatives, and a key follows the others of its section."""
    if isinstance(value, Mapping) and (key := key_at(path)) and key.is_section:
        if not value:
            _add_heading(statements, path)
        for name, item in value.items():
            _add(statements, (*path, name), item)
        return
    parent = path[:-1]
    beside = [
        at
        for at, statement in enumerate(statements)
        if statement.is_within(parent) and len(statement.section) <= len(parent)
    ]
    at = beside[-1] if beside else _add_heading(statements, parent) if parent else -1
    section = statements[at].section if parent else ()
    statements.insert(at + 1, Statement(assignment(path[len(section) :], value), section, path))


def _add_heading(statements: list[Statement], path: KeyPath) -> int:
    """It goes before any blank line, as the comments after that are about the next section."""
    relatives = [
        at for at, one in enumerate(statements) if one.section[:1] == path[:1] and one.path
    ]
    at = relatives[-1] + 1 if relatives else len(statements)
    while at < len(statements) and statements[at].text.lstrip().startswith("#"):
        at += 1
    statements[at:at] = [Statement(""), Statement(f"[{_dotted(path)}]", path, path)]
    return at + 1


def _dotted(names: KeyPath) -> str:
    return _controls_by_number(tomlkit.key(list(names)).as_string())


def _as_toml(value: Any) -> str:
    text = _item(value).as_string()
    if isinstance(value, list) and len(text) > _LONGEST_LIST:
        text = _item(value).multiline(True).as_string()
    return _controls_by_number(text)


def _item(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: _item(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_item, value))
        return array
    return tomlkit.item(value)


def _controls_by_number(text: str) -> str:
    """The reader may take \\t for part of a Windows path."""
    return re.sub(
        r"\\(.)", lambda m: f"\\u{_CONTROLS[m[1]]:04x}" if m[1] in _CONTROLS else m[0], text
    )
