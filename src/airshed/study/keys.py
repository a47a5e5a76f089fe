"""Every key of a study, described by its own field, for the manual, the page and error messages."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from airshed.study import Study

KeyPath = tuple[str, ...]
ANY_NAME = "*"  # stands for a name of the user's own, such as a scenario's

# A key's unit ends its name. Where it does not, the field has json_schema_extra={"unit": ...}.
_UNITS = {
    "ug_m3": "µg/m³",
    "kg_m3": "kg/m³",
    "kg_per_litre": "kg/litre",
    "g_per_km": "g/km",
    "percent": "%",
    "percent_per_year": "% a year",
    "years": "years",
    "hours": "hours",
    "m": "m",
    "km": "km",
    "ha": "ha",
    "ms": "m/s",
    "deg": "°",
    "c": "°C",
    "kg": "kg",
    "days": "days",
    "mb": "MB",
}


@dataclass(frozen=True)
class Key:
    """One key or section. `field` has its type and bounds."""

    path: KeyPath
    field: FieldInfo

    @property
    def title(self) -> str:
        return self.field.title or ""

    @property
    def help(self) -> str:
        """Whole sentences, with anything to be typed between backticks."""
        return " ".join((self.field.description or "").split())

    @property
    def unit(self) -> str:
        if isinstance(extra := self.field.json_schema_extra, dict) and "unit" in extra:
            return str(extra["unit"])
        is_number = not {int, float}.isdisjoint(_types_in(self.field.annotation))
        units = (unit for end, unit in _UNITS.items() if self.path[-1].endswith(f"_{end}"))
        return next(units, "") if is_number and not self.is_section else ""

    @property
    def required(self) -> bool:
        return self.field.is_required()

    @property
    def default(self) -> Any:
        """None if the key is required, or empty unless it is given."""
        return None if self.required or self.field.default_factory else self.field.default

    @property
    def choices(self) -> tuple[Any, ...]:
        """The only values that the key takes, if it has such a list."""
        kinds = (self.field.annotation, *get_args(self.field.annotation))
        lists = [get_args(kind) for kind in kinds if get_origin(kind) is Literal]
        return lists[0] if lists and get_origin(self.field.annotation) is not dict else ()

    @property
    def is_section(self) -> bool:
        """Whether it holds keys of its own."""
        return any(map(_is_model, _types_in(self.field.annotation)))

    def takes(self, value: Any) -> bool:
        """Whether a value is of the right kind for this key."""
        if self.is_section:
            return isinstance(value, dict)
        try:
            TypeAdapter(self.field.rebuild_annotation()).validate_python(value)
        except ValidationError:
            return False
        return True


@cache
def study_keys() -> dict[str, Key]:
    """Each key by its dotted name, as in "projection.scenarios.*.bans"."""
    return {".".join(key.path): key for key in keys_of(Study)}


def key_at(dotted: str) -> Key:
    """As `study_keys()[dotted]`, but the user's own names may stand in it."""
    if dotted in (keys := study_keys()):
        return keys[dotted]
    for pattern, key in keys.items():
        before, is_named, after = pattern.partition(ANY_NAME)
        if is_named and dotted.startswith(before) and dotted.endswith(after):
            return key
    for pattern, key in keys.items():  # one of the named sections itself
        if dotted.startswith(f"{pattern}.") and any(f"{pattern}.{ANY_NAME}." in k for k in keys):
            return key
    raise KeyError(dotted)


def keys_of(annotation: Any, under: KeyPath = ()) -> Iterator[Key]:
    """Every key that a model takes, with each section before its own keys."""
    if _is_model(annotation):
        for name, field in annotation.model_fields.items():
            yield (key := Key((*under, field.alias or name), field))
            yield from keys_of(field.annotation, key.path)
    elif get_origin(annotation) is dict:
        yield from keys_of(get_args(annotation)[1], (*under, ANY_NAME))
    else:
        for inner in get_args(annotation):
            yield from keys_of(inner, under)


def _types_in(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is None and isinstance(annotation, type):
        yield annotation
    for inner in get_args(annotation):
        yield from _types_in(inner)


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def changed(keys: Any, changes: Any) -> Any:
    """Sections are merged, None takes a key out, and any other value replaces the old one."""
    if not isinstance(changes, Mapping):
        return changes
    keys = keys if isinstance(keys, Mapping) else {}
    merged = {**keys, **{key: changed(keys.get(key), new) for key, new in changes.items()}}
    return {key: value for key, value in merged.items() if value is not None}
