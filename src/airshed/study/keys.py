"""Every key of a study, described by its own field, for the manual, the page and error messages."""

import ast
import inspect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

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
    """One key or section. `field` has its type and bounds, and is called `name` in `model`."""

    path: KeyPath
    field: FieldInfo
    model: type[BaseModel]
    name: str

    @property
    def title(self) -> str:
        return self.field.title or ""

    @property
    def help(self) -> str:
        """Whole sentences, with anything to be typed between backticks."""
        text = self.field.description or _docstrings(self.model).get(self.name, "")
        return " ".join(text.split())

    @cached_property
    def types(self) -> set[Any]:
        """Every plain type and model that it takes, with list and dict among them."""
        return _types_in(self.field.annotation)

    @property
    def unit(self) -> str:
        if isinstance(extra := self.field.json_schema_extra, dict) and "unit" in extra:
            return str(extra["unit"])
        is_number = not {int, float}.isdisjoint(self.types)
        units = (unit for end, unit in _UNITS.items() if self.path[-1].endswith(f"_{end}"))
        return next(units, "") if is_number and not self.is_section else ""

    @property
    def default(self) -> Any:
        """None if the key is required, or empty unless it is given."""
        is_empty = self.field.is_required() or self.field.default_factory
        return None if is_empty else self.field.default

    @property
    def choices(self) -> tuple[Any, ...]:
        """The only values that the key takes, if it has such a list."""
        kinds = (self.field.annotation, *get_args(self.field.annotation))
        lists = [get_args(kind) for kind in kinds if get_origin(kind) is Literal]
        return lists[0] if lists and get_origin(self.field.annotation) is not dict else ()

    @property
    def is_section(self) -> bool:
        """Whether it holds keys of its own."""
        return any(map(_is_model, self.types))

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


@cache
def keys_under(section: KeyPath) -> dict[str, Key]:
    """The keys that one of a study's sections takes, by their own names."""
    return {key.path[-1]: key for key in study_keys().values() if key.path[:-1] == section}


def key_at(path: KeyPath) -> Key | None:
    """The key at a path, in which the user's own names may stand. None if there is no such key."""
    key = None
    for name in path:
        keys = keys_under(key.path if key else ())
        if (key := keys.get(name) or keys.get(ANY_NAME)) is None:
            break
    return key


def keys_of(model: type[BaseModel], under: KeyPath = ()) -> Iterator[Key]:
    """Every key that a model takes, with each section before its own keys."""
    for name, field in model.model_fields.items():
        yield (key := Key((*under, field.alias or name), field, model, name))
        for inner in filter(_is_model, key.types):
            if dict in key.types:  # a section for each name that the user gives
                yield (key := replace(key, path=(*key.path, ANY_NAME)))
            yield from keys_of(inner, key.path)


@cache
def _docstrings(model: type) -> dict[str, str]:
    """The text below each field. Pydantic would read it on import, at a cost to every run."""
    texts: dict[str, str] = {}
    for parent in reversed(model.__bases__):
        texts |= {} if parent is BaseModel else _docstrings(parent)
    (definition,) = ast.parse(inspect.getsource(model)).body
    for field, below in pairwise(ast.iter_child_nodes(definition)):
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr):
            texts[ast.unparse(field.target)] = ast.literal_eval(below.value)
    return texts


def _types_in(annotation: Any) -> set[Any]:
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is None:
        return {annotation} - {NoneType, Ellipsis}
    if origin is Literal:
        return {Literal}
    if origin is Annotated:
        return _types_in(inner[0])
    if origin is dict:
        return {dict} | _types_in(inner[1])
    return (set() if origin in (Union, UnionType) else {list}).union(*map(_types_in, inner))


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def changed(keys: Any, changes: Any) -> Any:
    """Sections are merged, None takes a key out, and any other value replaces the old one."""
    if not isinstance(changes, Mapping):
        return changes
    keys = keys if isinstance(keys, Mapping) else {}
    merged = {**keys, **{key: changed(keys.get(key), new) for key, new in changes.items()}}
    return {key: value for key, value in merged.items() if value is not None}
