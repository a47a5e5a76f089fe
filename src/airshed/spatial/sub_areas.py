"""Which polygons make up each of the inventory's sub-areas."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain

import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed, suggest
from airshed.glossary import fold, fold_value
from airshed.inventory.result import Inventory

_COLUMN_KEY, _MEMBERS_KEY = "[areas] sub_area", "[areas] sub_areas"


def sub_area_names(inventory: Inventory) -> list[str]:
    """The inventory's areas other than the whole."""
    return [name for name in inventory.emissions["area"].unique() if name != inventory.whole_area]


def assign_sub_areas(
    areas: pd.DataFrame,
    names: Collection[str],
    column: str | None = None,
    members: Mapping[str, Sequence[str]] | None = None,
) -> pd.Series:
    """The sub-area of each polygon, or "" for none.

    A polygon is in the sub-area that its `column` names, or whose `members` list that value.
    Without `column`, one that holds every name is looked for.
    """
    members = members or {}
    name_of = _sub_area_of_value(names, members)
    column = column or _find_column(areas, name_of, names)
    column = {fold(str(heading)): heading for heading in areas}.get(fold(column), column)
    if column not in areas:
        cause, remedy = f"The areas have no column '{column}'.", suggest(column, map(str, areas))
        raise InputError(cause, remedy, place=_COLUMN_KEY, code="unknown_column")
    values = _folded(areas[column])
    for value in chain(*members.values()):
        if fold_value(value) not in set(values):
            cause = f"No polygon has '{value}' in {column}."
            remedy = suggest(value, areas[column].dropna().astype(str).unique())
            raise InputError(cause, remedy, place=_MEMBERS_KEY, code="unknown_value")
    assigned = values.map(name_of).fillna("")
    if unplaced := [name for name in names if name not in set(assigned)]:
        raise InputError(
            f"No polygon has {listed(unplaced)} in its {column} column.",
            "List the values of that column for each sub-area under [areas.sub_areas].",
            place=_COLUMN_KEY,
            code="empty_sub_area",
        )
    if outside := (assigned == "").sum():
        notes.warn(
            "areas",
            f"No sub-area includes {counted(outside, 'polygon')}, which therefore got only the "
            "emissions that belong to the whole study.",
            code="in_no_sub_area",
        )
    return assigned


def _sub_area_of_value(
    names: Collection[str], members: Mapping[str, Sequence[str]]
) -> dict[str, str]:
    """By folded value. A sub-area with no `members` is known by its own name."""
    for name in members:
        if fold_value(name) not in map(fold_value, names):
            cause, remedy = f"The inventory has no sub-area '{name}'.", suggest(name, names)
            raise InputError(cause, remedy, place=_MEMBERS_KEY, code="unknown_sub_area")
    listed_values = {fold_value(name): values for name, values in members.items()}
    name_of: dict[str, str] = {}
    for name in names:
        for value in listed_values.get(fold_value(name), [name]):
            if (other := name_of.setdefault(fold_value(value), name)) != name:
                cause, remedy = f"'{value}' is in both {other} and {name}.", "List it under one."
                raise InputError(cause, remedy, place=_MEMBERS_KEY, code="value_twice")
    return name_of


def _find_column(areas: pd.DataFrame, name_of: Mapping[str, str], names: Collection[str]) -> str:
    folded = {column: _folded(areas[column]) for column in areas.columns.drop("geometry")}
    fitting = [column for column, values in folded.items() if set(name_of) <= set(values)]
    if len({tuple(folded[column].map(name_of).fillna("")) for column in fitting}) > 1:
        raise InputError(
            f"The columns {listed(fitting)} each name the sub-areas, but divide them differently.",
            "Set sub_area to one of them.",
            place=_COLUMN_KEY,
            code="several_columns",
        )
    if fitting:
        notes.assumed("areas", f"Polygons were matched to sub-areas by the column {fitting[0]}.")
        return fitting[0]
    raise InputError(
        f"The inventory has sub-areas ({listed(names)}), but no column of the areas names them.",
        "Set sub_area to the column that tells them apart. If its values are other names, list "
        "them for each sub-area under [areas.sub_areas].",
        place=_COLUMN_KEY,
        code="no_column",
    )


def _folded(values: pd.Series) -> pd.Series:
    return values.map(lambda value: fold_value(str(value).removesuffix(".0")))
