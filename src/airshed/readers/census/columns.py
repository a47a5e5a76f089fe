"""The counts that a table offers, whether it is flat, has a row for each year, or is long."""

import re
from dataclasses import dataclass

import pandas as pd

from airshed.glossary import fold
from airshed.readers.census.headings import Measure, meaning_of, year_in
from airshed.readers.tables import Table

_VALUE_HEADINGS = ("OBS_VALUE", "Observation value", "Value", "Count", "Number", "Dwellings")
_YEAR_HEADING = re.compile(r"(census)?year|cen\d\dyear.*|timeperiod.*")
_TOPICS = {"fuel": "Fuel types", "heat|hed00": "Main types of heating"}
_NOT_HOMES = re.compile(
    r"(?i)%|per ?cent|share|proportion|rate|change|kg|tonne|emission|unoccupied|\bnon?\b|tenure"
)
_MOST_CATEGORIES = 500
# Data Explorer can leave the labels out. These are its codes for the main types of heating.
_HEATING_DIMENSION = "cen23hed003"
_HEATING_CODES = {"5": "Wood burner", "7": "Coal burner", "77": "Total stated"}


@dataclass(eq=False)
class Column:
    """One count for every area: a column of a flat table, or some rows of a long one."""

    parts: tuple[str, ...]  # its name, from the broadest part to the narrowest
    heading: str  # where its numbers are
    rows: pd.Index | None = None
    stands_alone: bool = False  # whether the last part of its name is enough to know it by

    def __post_init__(self) -> None:
        self.name = " ".join(self.parts)  # as it is shown, and as a study file names it
        self.year = year_in(self.name)  # of the census, if the name says
        alone = meaning_of(self.parts[-1]) if self.stands_alone else None
        # Which of `COUNTS` it is, or "" if that is not recognised, and how it was counted.
        self.count, self.measure = meaning_of(self.name) or alone or ("", Measure.UNKNOWN)


def columns_of(table: Table) -> tuple[str, list[Column]]:
    """The table's layout in words, and its counts."""
    flat = [
        Column(parts or (heading,), heading, stands_alone=_stands_alone(parts, table))
        for heading, parts in table.parts.items()
        if not re.search(r" \[\d+\]$", heading)  # a repeated heading is checked when it is read
    ]
    years = _years(table)
    is_wide = any(column.count not in ("", "households") for column in flat)
    if not is_wide and (long := _long_columns(table, years)):
        return "long, with a row for each area and category", long
    if years is None:
        return "a row for each area", flat
    return "a row for each area and year", [
        Column((str(year), *column.parts), column.heading, rows, column.stands_alone)
        for year, rows in years.groupby(years).groups.items()
        for column in flat
    ]


def last_part(table: Table, heading: str) -> str:
    """A column's own name, folded, without that of any group in the header row above."""
    return fold("".join(table.parts[heading][-1:]))


def _stands_alone(parts: tuple[str, ...], table: Table) -> bool:
    """Whether a header's upper row only groups the columns, and does not change what they are."""
    if len(parts) < 2 or _NOT_HOMES.search(" ".join(parts[:-1])):
        return False
    return sum(other[-1:] == parts[-1:] for other in table.parts.values()) == 1


def _years(table: Table) -> pd.Series | None:
    for heading in table.headings:
        if _YEAR_HEADING.fullmatch(last_part(table, heading)):
            cells = table.text(heading)
            years = cells.map({cell: str(year_in(cell) or "") for cell in cells.unique()})
            if (years != "").any():
                return years[years != ""]
    return None


def _long_columns(table: Table, years: pd.Series | None) -> list[Column]:
    value = next(filter(None, map(table.find, _VALUE_HEADINGS)), None)
    value = value or next((h for h in table.headings if fold(h).startswith("obsvalue")), None)
    found = []
    for heading in table.headings:
        topic = next((name for sign, name in _TOPICS.items() if re.search(sign, fold(heading))), "")
        if (value or topic) and (labels := _labels(table, heading)) is not None:
            meanings = filter(None, (meaning_of(f"{topic} {label}") for label in labels.unique()))
            if measures := [meaning.measure for meaning in meanings]:
                found.append((min(measures), topic, labels))
    if not found:
        return []
    _, topic, labels = min(found, key=lambda entry: entry[0])
    keys = pd.DataFrame({"year": "" if years is None else years, "label": labels}).dropna()
    columns = []
    for (year, label), rows in keys.groupby(["year", "label"], sort=False):
        parts = (year, "" if fold(topic) in fold(label) else topic, label)
        columns.append(Column(tuple(filter(None, parts)), value or table.headings[-1], rows.index))
    return columns


def _labels(table: Table, heading: str) -> pd.Series | None:
    """A column as the names of categories, if it could be that."""
    cells = table.text(heading)
    if fold(heading) == _HEATING_DIMENSION and not table.find("Main types of heating used"):
        return cells.replace(_HEATING_CODES)
    if cells.nunique() > _MOST_CATEGORIES:
        return None
    labels = cells.str.replace(r"^\w+: ", "", regex=True)  # as in '5: Wood burner'
    return labels if labels.str.contains("[a-zA-Z]{3}").any() else None
