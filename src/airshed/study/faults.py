"""Pydantic's faults in a user's words: which key, on which line, and what was probably meant."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from airshed.errors import InputError, listed, suggest
from airshed.study.keys import ANY_NAME, Key, KeyPath, keys_of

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


def explained(
    faults: list[Any],
    model: type[BaseModel],
    data: Mapping[str, Any],
    file: Path | None,
    lines: Mapping[KeyPath, int],
) -> list[InputError]:
    """One problem for each faulty key of `data`, in the order of its `lines`."""
    keys = list(keys_of(model))
    known = {key.path: key.is_section for key in keys}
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
        is_astray = key in meant or (isinstance(fault["input"], Mapping) and key[1:])
        if is_astray and fault["type"].endswith(("_type", "forbidden")):
            remedy = _homes(key, fault["input"], keys, meant.get(key)) or remedy
        place = [f"line {line}"] if (line := _line(key, lines)) else []
        place += [_written(key, known.get(key, False))] if key else []
        where = ", ".join(place) or None
        problems.append(
            InputError(cause, remedy, file, where, code=fault["type"], key=".".join(key) or None)
        )
    return problems


def truths_as_numbers(given: Any, checked: Any, key: KeyPath = ()) -> Iterator[dict[str, Any]]:
    """Pydantic takes true for 1, which would turn `from_roads_m = true` into one metre."""
    if isinstance(given, bool) and type(checked) in (int, float):
        yield {"type": "float_type", "loc": key, "input": given}
    elif isinstance(given, Mapping) and isinstance(checked, Mapping | BaseModel):
        values = dict(checked)
        for name, value in given.items():
            yield from truths_as_numbers(value, values.get(name), (*key, name))


def _one_fault_a_key(faults: list[Any], data: Mapping[str, Any]) -> dict[KeyPath, Any]:
    """Where a key takes several types, pydantic faults each. Keep the most telling."""
    by_key: dict[KeyPath, Any] = {}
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


def _beside(key: KeyPath, known: Mapping[KeyPath, bool]) -> list[str]:
    """The names that the section of `key` takes."""
    return [
        other[-1]
        for other in known
        if len(other) == len(key)
        and all(a in (b, ANY_NAME) for a, b in zip(other[:-1], key[:-1], strict=True))
    ]


def _key_meant(key: KeyPath, known: Mapping[KeyPath, bool]) -> KeyPath | None:
    """A near spelling in the same section, else the key in another, else a looser likeness."""
    name = key[-1].casefold()
    here = {other: (*key[:-1], other) for other in _beside(key, known)}
    # Where a name has several homes, the shallowest wins, and then the earliest.
    anywhere = {other[-1]: other for other in sorted(filter(None, known), key=len)[::-1]}
    if sum(other[-1:] == (name,) and not section for other, section in known.items()) > 2:
        anywhere = {}  # a key that many sections take, such as `file`, points to none of them
    for keys, cutoff in ((here, 0.8), (anywhere, 0.85), (here, 0.55)):
        if nearest := get_close_matches(name, keys, n=1, cutoff=cutoff):
            return keys[nearest[0]]
    return next((full for other, full in here.items() if other.startswith(name)), None)


def _homes(key: KeyPath, value: Any, keys: list[Key], meant: KeyPath | None) -> str | None:
    """Where a name has several homes, its value tells which: a stated wind is no census column."""
    if meant and meant[-1] != key[-1]:
        return None
    namesakes = [one for one in keys if one.path[-1] == key[-1] and one.path[1:]]
    homes = [f"[{'.'.join(one.path[:-1])}]" for one in namesakes if one.takes(value)]
    if len(namesakes) < 2 or not 0 < len(homes) <= 2:
        return None
    return f"It belongs under {' or '.join(homes)}. Check for a heading that is missing or has a #."


def _unknown(key: KeyPath, meant: KeyPath | None, known: Mapping[KeyPath, bool]) -> tuple[str, str]:
    cause = f"'{key[-1]}' is not a known key or section here."
    if meant is None:
        return cause, f"Use one of: {listed(_beside(key, known), most=30)}."
    if meant[:-1] == key[:-1]:
        return cause, f"Did you mean '{meant[-1]}'?"
    if known[meant] and (len(meant) == 1 or meant[-1] != key[-1]):
        return cause, f"Did you mean the section [{'.'.join(meant)}]?"
    home = f"under [{'.'.join(meant[:-1])}]" if meant[:-1] else "above the first [section]"
    spelling = "" if meant[-1] == key[-1] else f"Did you mean '{meant[-1]}'? "
    return cause, f"{spelling}It belongs {home}."


def _bad(key: KeyPath, fault: Any) -> tuple[str, str]:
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


def _line(key: KeyPath, lines: Mapping[KeyPath, int]) -> int | None:
    return next((lines[key[:n]] for n in range(len(key), 0, -1) if key[:n] in lines), None)


def _written(key: KeyPath, is_section: bool) -> str:
    if is_section:
        return f"[{'.'.join(key)}]"
    return f"[{'.'.join(key[:-1])}] {key[-1]}" if key[:-1] else key[-1]
