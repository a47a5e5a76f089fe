"""The study file: its text, and every problem in it, each with its key and line."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from airshed.errors import InputError, listed, raise_all, suggest
from airshed.readers.decoding import decode
from airshed.readers.toml_text import key_lines, mend
from airshed.study import Study

Model = TypeVar("Model", bound=BaseModel)
Key = tuple[str, ...]

_ANY_NAME = "*"
_LARGEST_BYTES = 5_000_000
_START_ONE = "`airshed init` writes a study file from your data files."

_WANTED = {
    "string": 'text in quotes, as in "Dargaville"',
    "path": 'the name of a file in quotes, as in "data/counts.csv"',
    "int": "a whole number",
    "float": "a number, with a point for decimals and no unit",
    "finite": "an ordinary number",
    "bool": "true or false",
    "list": "a list in square brackets, even for one item",
    "tuple": "a list in square brackets",
    "dict": "a section, or keys and values in braces",
    "model": "a section of keys under a [heading], not a single value",
}
_BOUNDS = {
    "greater_than": "a number above {gt:g}",
    "greater_than_equal": "a number of at least {ge:g}",
    "less_than": "a number below {lt:g}",
    "less_than_equal": "a number of at most {le:g}",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "literal_error": "{expected}",
}
_SYNTAX_REMEDIES = {
    r"overwrite|twice|Duplicate|redefine": "A key or section is given twice. Keep one.",
    r"=\s*-?\d+,\d": "Write decimals with a point, and thousands with no comma.",
    r"=\s*(#.*)?$": "Give the key a value, or remove the line.",
    r"Expected '='": "Write each setting as key = value, and start a comment with #.",
    r"Illegal character|Unterminated": "Close the quotation marks.",
}


def read_study(path: Path | str) -> Study:
    """Read and check a study file. Paths in it become absolute."""
    file = Path(path).absolute()
    return validate(Study, read_toml(file), file)


def read_toml(path: Path) -> dict[str, Any]:
    """The keys of a TOML file in any encoding that Notepad offers, with Windows paths intact."""
    text = _read_text(path)
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(str(error), text, path) from None
    if not data:
        raise InputError("The study file is empty.", _START_ONE, path)
    return data


def validate(model: type[Model], data: Mapping[str, Any], file: Path | None) -> Model:
    """Check `data` against `model`, raising all its problems together."""
    folder = file.absolute().parent if file else Path.cwd()
    try:
        checked = model.model_validate(data, context={"folder": folder, "file": file})
        faults: list[Any] = list(_truths_as_numbers(data, checked))
        if not faults:
            return checked
    except ValidationError as error:
        faults = error.errors()
    lines: dict[Key, int] = {}
    with suppress(InputError):  # the data need not have come from the file as it stands
        lines = key_lines(_read_text(file)) if file else {}
    known = dict(_known_keys(model))
    by_key = _one_fault_a_key(faults, data)
    meant = {
        key: _key_meant(key, known)
        for key, fault in by_key.items()
        if fault["type"] == "extra_forbidden"
    }
    problems = []
    for key, fault in sorted(by_key.items(), key=lambda item: _line(item[0], lines) or 0):
        if fault["type"] == "missing" and key in meant.values():
            continue  # told once, as the misspelling
        cause, remedy = _unknown(key, meant[key], known) if key in meant else _bad(key, fault)
        place = [f"line {line}"] if (line := _line(key, lines)) else []
        place += [_written(key, known.get(key, False))] if key else []
        problems.append(InputError(cause, remedy, file, ", ".join(place) or None))
    raise_all(problems)
    raise AssertionError("A failed validation has at least one problem.")


def _truths_as_numbers(given: Any, checked: Any, key: Key = ()) -> Iterator[dict[str, Any]]:
    """Pydantic takes true for 1, which would turn `from_roads_m = true` into one metre."""
    if isinstance(given, bool) and type(checked) in (int, float):
        yield {"type": "float_type", "loc": key, "input": given}
    elif isinstance(given, Mapping) and isinstance(checked, Mapping | BaseModel):
        values = dict(checked)
        for name, value in given.items():
            yield from _truths_as_numbers(value, values.get(name), (*key, name))


def _read_text(path: Path) -> str:
    if path.is_dir():
        raise InputError("This is a folder.", "Name the study file, such as study.toml.", path)
    try:
        with path.open("rb") as stream:
            raw = stream.read(_LARGEST_BYTES + 1)
    except FileNotFoundError:
        hidden = path.with_name(path.name + ".txt")  # Notepad adds this, and Explorer hides it
        remedy = f"Did you mean '{hidden.name}'?" if hidden.exists() else _START_ONE
        raise InputError("There is no such file.", remedy, path) from None
    except OSError as error:
        raise InputError(
            f"The file cannot be opened ({error.strerror}).", "Check that you may read it.", path
        ) from None
    with suppress(InputError):
        text, _ = decode(path, raw)
        if len(raw) <= _LARGEST_BYTES and not text.startswith("{\\rtf"):
            return mend(text)
    raise InputError(
        "This is not a study file in plain text.", f"Save it from Notepad. {_START_ONE}", path
    )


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


def _known_keys(annotation: Any, under: Key = ()) -> Iterator[tuple[Key, bool]]:
    """Every key that a model takes, and whether it is a section."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield under, True
        for name, field in annotation.model_fields.items():
            key = (*under, field.alias or name)
            yield key, False
            yield from _known_keys(field.annotation, key)
    elif get_origin(annotation) is dict:
        yield from _known_keys(get_args(annotation)[1], (*under, _ANY_NAME))
    else:
        for inner in get_args(annotation):
            yield from _known_keys(inner, under)


def _one_fault_a_key(faults: list[Any], data: Mapping[str, Any]) -> dict[Key, Any]:
    """Where a key takes several types, pydantic faults each. Keep the most telling."""
    by_key: dict[Key, Any] = {}
    for fault in sorted(faults, key=lambda fault: fault["type"].endswith("_type")):
        key: list[str] = []
        value: Any = data
        for part in fault["loc"]:
            if isinstance(value, Mapping) and part in value:
                key.append(part)
                value = value[part]
            elif isinstance(value, list) and isinstance(part, int) and part < len(value):
                value = value[part]
        if fault["type"] == "missing":
            key.append(str(fault["loc"][-1]))
        by_key.setdefault(tuple(key), fault)
    return by_key


def _beside(key: Key, known: Mapping[Key, bool]) -> list[str]:
    """The names that the section of `key` takes."""
    return [
        other[-1]
        for other in known
        if len(other) == len(key)
        and all(a in (b, _ANY_NAME) for a, b in zip(other[:-1], key[:-1], strict=True))
    ]


def _key_meant(key: Key, known: Mapping[Key, bool]) -> Key | None:
    """A near spelling in the same section, else the key in another, else a looser likeness."""
    name = key[-1].casefold()
    here = {other: (*key[:-1], other) for other in _beside(key, known)}
    anywhere = {other[-1]: other for other in sorted(filter(None, known), key=len, reverse=True)}
    if sum(other[-1:] == (name,) and not section for other, section in known.items()) > 2:
        anywhere = {}  # a key that many sections take, such as `file`, points to none of them
    for keys, cutoff in ((here, 0.8), (anywhere, 0.85), (here, 0.55)):
        if nearest := get_close_matches(name, keys, n=1, cutoff=cutoff):
            return keys[nearest[0]]
    return next((full for other, full in here.items() if other.startswith(name)), None)


def _unknown(key: Key, meant: Key | None, known: Mapping[Key, bool]) -> tuple[str, str]:
    cause = f"'{key[-1]}' is not a known key or section here."
    if meant is None:
        return cause, f"Use one of: {listed(_beside(key, known), most=30)}."
    if meant[:-1] == key[:-1]:
        return cause, f"Did you mean '{meant[-1]}'?"
    if known[meant]:
        return cause, f"Did you mean the section [{'.'.join(meant)}]?"
    home = f"under [{'.'.join(meant[:-1])}]" if meant[:-1] else "above the first [section]"
    return cause, f"Did you mean '{meant[-1]}'? It belongs {home}."


def _bad(key: Key, fault: Any) -> tuple[str, str]:
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "missing":
        return f"'{key[-1]}' is needed and is not given.", "Add it."
    if kind == "value_error":
        cause, _, remedy = str(context["error"]).partition(". ")
        return (f"{cause}.", remedy) if remedy else (cause, "Change it and run again.")
    cause = f"{repr(fault['input'])[:80]} cannot be used."
    if kind == "literal_error" and (choices := re.findall(r"'([^']*)'", context["expected"])):
        return cause, suggest(str(fault["input"]), choices)
    wanted = _BOUNDS[kind].format(**context) if kind in _BOUNDS else _WANTED.get(kind.split("_")[0])
    return cause, f"Give {wanted}." if wanted else f"{fault['msg']}."


def _line(key: Key, lines: Mapping[Key, int]) -> int | None:
    return next((lines[key[:n]] for n in range(len(key), 0, -1) if key[:n] in lines), None)


def _written(key: Key, is_section: bool) -> str:
    if is_section:
        return f"[{'.'.join(key)}]"
    return f"[{'.'.join(key[:-1])}] {key[-1]}" if key[:-1] else key[-1]
