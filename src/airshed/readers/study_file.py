"""The study file as people type it on Windows, and every problem in it, with its key and line."""

import json
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from airshed.errors import InputError, raise_all
from airshed.readers.files import decode, first_bytes, reading
from airshed.study import Study
from airshed.study.faults import explained, truths_as_numbers
from airshed.study.keys import KeyPath, changed

Model = TypeVar("Model", bound=BaseModel)

_LARGEST_BYTES = 5_000_000
_START_ONE = "`airshed init` writes a study file from your data files."

_SYNTAX_REMEDIES = {
    r"overwrite|twice|Duplicate|redefine": "A key or section is given twice. Keep one.",
    r"=\s*-?\d+,\d": "Write decimals with a point, and thousands with no comma.",
    r"=\s*(#.*)?$": "Give the key a value, or remove the line.",
    r"Expected '='": "Write each setting as key = value, and start a comment with #.",
    r"Illegal character|Unterminated": "Close the quotation marks.",
}
_TOKEN = re.compile(
    r"""
    (?P<verbatim> \#[^\n]* | \"\"\"(?:\\.|[^\\])*?\"\"\" | '''.*?''' | '[^'\n]*' )
    | "" (?P<pasted> [^"\s,\]}\#] [^"\n]* ) ""  # Explorer's "Copy as path" brings its own quotes
    | " (?P<double> (?:\\[^\n]|[^"\\\n])* ) "
    | ["“”„] (?P<curly> [^"“”\n]* ) ["“”]      # also a path that ends in a backslash
    | ['‘’] (?P<curly_single> [^\n]*? ) ['‘’] (?!\w)
    | (?P<space> [\u00a0\u2007\u202f] )
    | (?P<invisible> \u200b | ^```\w*$ )           # the fence comes with text copied from a page
    | (?P<minus> [–−] (?=\d) )
    | (?P<truth> \b(?:True|False|TRUE|FALSE)\b (?![ \t]*=) )
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_DELIBERATE_ESCAPE = re.compile(r'\\(?:[\\"]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})')
_CONTROL_ESCAPE = re.compile(r"\\[bfnrt]")
_PATH = re.compile(r"^(?:[A-Za-z]:|\.{1,2}|~|\\)\\|\.[A-Za-z]\w{1,7}\s*$")


def read_study(path: PathLike[str] | str, changes: Mapping[str, Any] | None = None) -> Study:
    """Read and check a study file, with any changes to its keys. Paths in it become absolute."""
    file = Path(path).absolute()
    return validate(Study, changed(read_toml(file), changes or {}), file)


def read_toml(path: Path) -> dict[str, Any]:
    """The keys of a TOML file in any encoding that Notepad offers, with Windows paths intact."""
    return parse_toml(read_text(path), path)


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    """The keys of what `read_text` gave."""
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(str(error), text, path) from None
    except (RecursionError, ValueError):
        raise InputError(
            "The study file has brackets nested too deeply, or a number too long, to be read.",
            f"Check that this is the right file. {_START_ONE}",
            path,
        ) from None
    if not data:
        raise InputError("The study file is empty.", _START_ONE, path, code="empty")
    return data


def validate(model: type[Model], data: Mapping[str, Any], file: Path | None) -> Model:
    """Check `data` against `model`, raising all its problems together."""
    folder = file.absolute().parent if file else Path.cwd()
    try:
        checked = model.model_validate(data, context={"folder": folder, "file": file})
        faults: list[Any] = list(truths_as_numbers(data, checked))
        if not faults:
            return checked
    except ValidationError as error:
        faults = error.errors()
    from airshed.study.statements import key_lines  # tomlkit is not needed by a sound study

    lines: dict[KeyPath, int] = {}
    with suppress(InputError):  # the data need not have come from the file as it stands
        lines = key_lines(read_text(file)) if file else {}
    raise_all(explained(faults, model, data, file, lines))
    raise AssertionError("A failed validation has at least one problem.")


def read_text(path: Path) -> str:
    """The text of a study file, mended."""
    if path.is_dir():
        remedy = "Name the study file, such as study.toml."
        raise InputError("This is a folder.", remedy, path, code="folder")
    if not path.exists():
        hidden = path.with_name(path.name + ".txt")  # Notepad adds this, and Explorer hides it
        remedy = f"Did you mean '{hidden.name}'?" if hidden.exists() else _START_ONE
        raise InputError("There is no such file.", remedy, path, code="no_file")
    with reading(path):
        raw = first_bytes(path, _LARGEST_BYTES + 1)
    with suppress(InputError):
        text, _ = decode(path, raw)
        if len(raw) <= _LARGEST_BYTES and not text.startswith("{\\rtf"):
            return mend(text)
    remedy = f"Save it from Notepad. {_START_ONE}"
    raise InputError("This is not a study file in plain text.", remedy, path, code="not_text")


def _syntax_error(message: str, text: str, path: Path) -> InputError:
    lines = text.rstrip().split("\n")
    found = re.search(r"at line (\d+)", message)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()[:120]
    remedy = next(
        (cure for sign, cure in _SYNTAX_REMEDIES.items() if re.search(sign, f"{message} {line}")),
        'Put text in "quotes" and lists in [brackets], with commas between the items.',
    )
    reason = message.partition(" (at ")[0]
    return InputError(f"`{line}` cannot be read ({reason}).", remedy, path, f"line {number}")


def mend(text: str) -> str:
    """Straighten curly quotes and keep the backslashes of paths. Every line stays where it was."""
    return _TOKEN.sub(_mended, text)


def _mended(token: re.Match[str]) -> str:
    kind = token.lastgroup or ""
    text = token[kind]
    is_path = kind == "pasted" or (kind == "double" and _backslashes_are_literal(text))
    if is_path or kind in ("curly", "curly_single"):
        return json.dumps(text, ensure_ascii=False)
    return {"space": " ", "invisible": "", "minus": "-", "truth": text.lower()}.get(kind, token[0])


def _backslashes_are_literal(text: str) -> bool:
    """True of 'data\\temperature.csv', which holds no tab; false of 'Draft\\nNot for release'."""
    rest = _DELIBERATE_ESCAPE.sub("", text)
    if "\\" not in rest:
        return False
    return bool(_PATH.search(text)) or "\\" in _CONTROL_ESCAPE.sub("", rest)
