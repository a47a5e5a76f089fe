"""Which polygons make up each of the inventory's sub-areas."""

from collections.abc import Collection, Mapping, Sequence

import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed, suggest
from airshed.glossary import fold
from airshed.inventory.result import Inventory

PLACE = "[areas] sub_area"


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
    for name in members:
        if fold(name) not in map(fold, names):
            raise InputError(
                f"The inventory has no sub-area '{name}'.",
                suggest(name, names),
                place="[areas] sub_areas",
            )
    listed_values = {fold(name): values for name, values in members.items()}
    name_of: dict[str, str] = {}
    for name in names:
        for value in listed_values.get(fold(name), [name]):
            if name_of.setdefault(fold(value), name) != name:
                raise InputError(
                    f"'{value}' is in both {name_of[fold(value)]} and {name}.",
                    "List it under one sub-area.",
                    place="[areas] sub_areas",
                )

    column = column or _find_column(areas, name_of, names)
    column = {fold(str(heading)): heading for heading in areas}.get(fold(column), column)
    if column not in areas:
        remedy = suggest(column, map(str, areas.columns))
        raise InputError(f"The areas have no column '{column}'.", remedy, place=PLACE)
    values = _folded(areas[column])
    for value in (value for listed_here in members.values() for value in listed_here):
        if fold(value) not in set(values):
            remedy = suggest(value, areas[column].dropna().astype(str).unique())
            raise InputError(
                f"No polygon has '{value}' in {column}.", remedy, place="[areas] sub_areas"
            )
    assigned = values.map(name_of).fillna("")
    if unplaced := [name for name in names if name not in set(assigned)]:
        raise InputError(
            f"No polygon has {listed(unplaced)} in its {column} column.",
            "List the values of that column for each sub-area under [areas.sub_areas].",
            place=PLACE,
        )
    if outside := (assigned == "").sum():
        notes.warn(
            "areas",
            f"No sub-area includes {counted(outside, 'polygon')}, which therefore got only the "
            "emissions that belong to the whole study.",
        )
    return assigned


def _find_column(areas: pd.DataFrame, name_of: Mapping[str, str], names: Collection[str]) -> str:
    folded = {column: _folded(areas[column]) for column in areas.columns.drop("geometry")}
    fitting = [column for column, values in folded.items() if set(name_of) <= set(values)]
    if len({tuple(folded[column].map(name_of).fillna("")) for column in fitting}) > 1:
        raise InputError(
            f"The columns {listed(fitting)} each name the sub-areas, but divide them differently.",
            "Set sub_area to one of them.",
            place=PLACE,
        )
    if fitting:
        notes.assumed("areas", f"Polygons were matched to sub-areas by the column {fitting[0]}.")
        return fitting[0]
    raise InputError(
        f"The inventory has sub-areas ({listed(names)}), but no column of the areas names them.",
        "Set sub_area to the column that tells them apart. If its values are other names, list "
        "them for each sub-area under [areas.sub_areas].",
        place=PLACE,
    )


def _folded(values: pd.Series) -> pd.Series:
    return values.map(lambda value: fold(str(value).removesuffix(".0")))
