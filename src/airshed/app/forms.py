"""Forms from the study's models, and what is typed into them as changes to the study file."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from airshed.study.keys import ANY_NAME, Key, KeyPath, key_at, keys_under
from airshed.study.paths import as_list

# The short forms, by the keys and sections in each. Every other key is under "Advanced".
SHORT_FORMS = {
    "Emissions": (
        *("inventory.totals", "inventory.heating.activity"),
        *("inventory.heating.kg_per_household", "inventory.heating.factors"),
        *("inventory.traffic.vkt_per_household", "inventory.traffic.factors"),
    ),
    "Wind": ("weather.files", "weather.stated"),
    "Cold, still hours": ("episodes",),
    "Constraints": (
        *("constraints.from_roads_m", "constraints.from_stacks_m"),
        "constraints.excluded_land.file",
    ),
    "Sensor survey": ("survey", "sensors.file", "sensors.reference"),
    "Scenarios": (
        *("projection.base_year", "projection.to_year", "projection.measured_ug_m3"),
        *("projection.background_ug_m3", "projection.scenarios.*.burner_life_years"),
        *("projection.scenarios.*.bans", "projection.scenarios.*.stay_percent"),
    ),
}
REPORT = ("name", "report")  # on the Finish screen, where these few come first
OWN_WORDS = ("report.local_knowledge", "report.purpose", "report.author", "report.client")
_ELSEWHERE = ("format", "batch", "sites.add")  # not for the page, or edited on the map
# Ways to give one thing. Setting any of them takes the others out.
_RIVALS = {
    ("weather",): {"files", "stated"},
    ("inventory", "heating"): {"activity", "survey", "kg_per_household"},
    ("inventory", "traffic"): {"vkt_per_day", "vkt_per_household"},
}
_OF_THE_STATION = {
    ("weather", key) for key in ("station_name", "station_kind", "latitude", "longitude")
}


@dataclass
class Node:
    """A field or, with `children`, a section. `kind` names the control that shows it."""

    place: KeyPath
    kind: str
    title: str
    value: Any = None
    key: Key | None = None
    children: list["Node"] = field(default_factory=list)


def form(keys: Mapping[str, Any], only: tuple[str, ...], but: tuple[str, ...] = ()) -> list[Node]:
    """The fields of the keys and sections in `only`, with the values that the study has."""

    def is_wanted(pattern: KeyPath) -> bool:
        """Whether it is within one of `only`, or is a section on the way to one."""
        is_related = any(one[: len(pattern)] == pattern[: len(one)] for one in paths)
        return is_related and ".".join(pattern) not in but + _ELSEWHERE

    def nodes(pattern: KeyPath, place: KeyPath, values: Any) -> list[Node]:
        values, known = values if isinstance(values, Mapping) else {}, keys_under(pattern)
        found = []
        for name in values if ANY_NAME in known else {**known, **values}:
            key = known.get(name) or known.get(ANY_NAME)
            if not is_wanted(key.path if key else (*pattern, name)):
                continue
            title = key.title if key and name in known else name
            node = Node(
                (*place, name), _kind(key) if key else "unknown", title, values.get(name), key
            )
            if key and node.kind in ("section", "named"):
                node.children = nodes(key.path, node.place, node.value)
            if node.children or node.kind != "section":
                found.append(node)
        return sorted(found, key=lambda node: paths.get(node.place, len(paths)))

    paths = {tuple(dotted.split(".")): at for at, dotted in enumerate(only)}
    return nodes((), (), keys)


def advanced(keys: Mapping[str, Any]) -> list[Node]:
    """Every section, without the keys that a short form has."""
    return form(keys, (*keys_under(()), *keys), sum(SHORT_FORMS.values(), REPORT))


def files_named(value: Any, place: KeyPath = ()) -> Iterator[str]:
    """Each name of a file within a study's keys."""
    if isinstance(value, Mapping):
        for name, inner in value.items():
            yield from files_named(inner, (*place, name))
    elif (key := key_at(place) or key_at(place[:-1])) and (Path in key.types or key.is_section):
        yield from (name for name in as_list(value) if isinstance(name, str))


def as_text(value: Any) -> str:
    """A value as a form shows it. Names may hold commas, so semicolons go between those."""
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {as_text(inner)}" for name, inner in value.items())
    if isinstance(value, list | tuple):
        return ("; " if any(isinstance(v, str) for v in value) else ", ").join(map(as_text, value))
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def rows(node: Node) -> tuple[list[str], list[Any]]:
    """The headings and rows of a list of records, or of names with their values."""
    if columns := keys_under(node.place):
        first = next(iter(columns))  # a date alone stands for a record
        given = (v if isinstance(v, Mapping) else {first: v} for v in as_list(node.value or []))
        return [key.title for key in columns.values()], [list(map(v.get, columns)) for v in given]
    pairs = node.value.items() if isinstance(node.value, Mapping) else [(node.value, "")]
    return ["Name", "Value"], list(pairs) if node.value else []


def edited(keys: Mapping[str, Any], entries: Mapping[KeyPath, Any]) -> dict[str, Any]:
    """The study's keys once a form's entries are in them. A blank entry takes its key out."""
    new = dict(keys)
    for place, entry in entries.items():
        key = key_at(place)
        value = _parsed(entry, key) if key and entry != {} else entry
        new = with_value(new, place, value)
        for depth, name in enumerate(place):
            if value is not None and name in (rivals := _RIVALS.get(place[:depth], set())):
                for rival in rivals - {name}:
                    new = with_value(new, (*place[:depth], rival), None)
    if _has_downloaded_weather(keys) and not _has_downloaded_weather(new):
        for place in _OF_THE_STATION - entries.keys():  # or the new record would pass for its own
            new = with_value(new, place, None)
    return new


def with_value(table: Any, place: KeyPath, value: Any, under: KeyPath = ()) -> dict[str, Any]:
    """A copy with one key set, or taken out by None. An emptied section goes, unless named."""
    name, new = place[0], dict(table) if isinstance(table, Mapping) else {}
    if place[1:]:
        value = with_value(new.get(name), place[1:], value, (*under, name))
        key = key_at((*under, name))
        value = value if value or (key and key.path[-1] == ANY_NAME) else None
    if value is None:
        new.pop(name, None)
    elif value != {} or place[1:] or name not in new:
        new[name] = value
    return new


def _has_downloaded_weather(keys: Mapping[str, Any]) -> bool:
    names = files_named(keys.get("weather"), ("weather",))
    return any(name.startswith("downloads/") for name in names)


def _kind(key: Key) -> str:
    types = key.types
    if (under := keys_under(key.path)) and list not in types:
        return "named" if ANY_NAME in under else "section"
    if under or dict in types:
        return "rows"
    if Path in types:
        return "files" if list in types else "file"
    if list not in types and (key.choices or types == {bool}):
        return "choice"
    if types == {str} and key.path[0] == "report":
        return "prose"
    return "date" if types == {date} else "text"


def _parsed(entry: Any, key: Key) -> Any:
    """What cannot be read as its key's type stays text, for the model to refuse in its words."""
    types = key.types

    def one(text: str) -> Any:
        if types == {bool}:
            return {"Yes": True, "No": False}.get(text, text)
        if str not in types and re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", text):
            return int(text) if text.lstrip("+-").isdigit() else float(text)
        return text

    def some(text: str) -> Any:
        if list not in types:
            return one(text.strip())
        parts = re.split(";" if str in types else r"[;,\s]", text)
        return [one(part.strip()) for part in parts if part.strip()]

    if isinstance(entry, list) and (columns := keys_under(key.path)):
        typed = (zip(columns, row, strict=False) for row in entry if "".join(row).strip())
        return [{n: _parsed(t, columns[n]) for n, t in row if t.strip()} for row in typed] or None
    if isinstance(entry, list) and dict in types:
        return {name.strip(): some(text) for name, text in entry if name.strip()} or None
    if isinstance(entry, list):
        return list(dict.fromkeys(filter(None, entry))) or None
    return some(entry) if entry and entry.strip() else None
