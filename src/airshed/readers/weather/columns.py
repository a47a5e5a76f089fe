"""The series that a table offers: which station's rows, and which column or which rows."""

import re
from dataclasses import dataclass

import pandas as pd

from airshed.errors import InputError, listed, suggest
from airshed.glossary import fold
from airshed.readers.tables import Table, spellings
from airshed.readers.weather.headings import recognise, words_of
from airshed.study.weather import WeatherSection

_HEADED = spellings("long")
_UNIT = re.compile(r"\b(units?|uom)\b")


@dataclass(frozen=True)
class Offer:
    """One series: the texts that describe it, and where its readings and their units are."""

    parts: tuple[str, ...]
    text: pd.Series  # by row, and named for its column
    units: pd.Series | None


def one_station(table: Table, section: WeatherSection) -> tuple[Table, str | None]:
    """The rows of the station that is wanted, and its name. A table of one needs no setting."""
    named = section.columns.station and table.find(section.columns.station)
    headings = [named] if named else table.like(_HEADED["station"])
    if not headings:
        return table, None
    wanted = set(map(fold, section.station))
    # A station may be given by its name in one column or by its number in another.
    text = max(
        map(table.text, headings),
        key=lambda text: (bool(wanted & set(map(fold, text.unique()))), text.nunique()),
    )
    present = {fold(name): name for name in text.unique() if name}
    chosen = choose_stations(list(present.values()), section.station)
    if len(chosen) < len(present):
        spellings = [name for name in text.unique() if present.get(fold(name)) in chosen]
        table = table.only(_filled_down(text).isin(spellings))
    names = (table.text(heading).iloc[0] for heading in headings)
    return table, min(names, key=lambda name: not name or bool(re.search(r"\d", name))) or None


def choose_stations(present: list[str], wanted: list[str]) -> list[str]:
    """Which of a file's stations to read. The error does not yet name the file."""
    if len(present) < 2:
        return present
    if not wanted:
        raise InputError(
            f"There are {len(present)} stations: {listed(present)}.",
            f'Choose one under [weather], as in station = "{present[0]}".',
        )
    chosen = [name for name in present if fold(name) in map(fold, wanted)]
    if not chosen:
        raise InputError(f"There is no station named '{wanted[0]}'.", suggest(wanted[0], present))
    return chosen


def offers_in(
    table: Table, title: str, section: WeatherSection
) -> tuple[dict[str, Offer], pd.Series | None]:
    """Each series by its name and, if the table is long, the name on each row."""
    parameter, value = _parameter_and_value(table, section)
    if not (parameter and value):
        parts = {heading: texts or (heading,) for heading, texts in table.parts.items()}
        if value and not any(recognise(*texts) for texts in parts.values()):
            parts[value] = (title, value)  # one series, which only its title names
        return {h: Offer(parts[h], table.text(h), _units_beside(table, h)) for h in parts}, None
    names = _parameter_names(table, parameter)
    unit = next((heading for heading in table.headings if _UNIT.search(words_of(heading))), None)
    return {
        name: Offer((name,), rows[value], _filled_down(rows[unit]) if unit else None)
        for name, rows in table.cells.groupby(names, sort=False)
        if name
    }, names


def _parameter_and_value(table: Table, section: WeatherSection) -> tuple[str | None, str | None]:
    """The columns of a long table that say what was measured and how much."""
    value = section.columns.value and table.find(section.columns.value)
    values = (
        heading
        for heading, parts in table.parts.items()
        if any(re.match(_HEADED["value"], words_of(part)) for part in parts)
        and not table.text(heading).str.match("[A-Za-z]").all()  # "Measurement" can hold names
    )
    value = value or next(values, None)
    if value is None:
        return None, None
    if named := section.columns.parameter and table.find(section.columns.parameter):
        return named, value
    likely = table.like(_HEADED["parameter"])
    for heading in likely + [h for h in table.headings if h not in (*likely, value)]:
        names = table.text(heading).unique()
        if len(names) <= 500 and any(map(recognise, names)):
            return heading, value
    is_wide = any(recognise(*parts) for parts in table.parts.values())
    return next(iter(likely), None) if not is_wide else None, value


def _parameter_names(table: Table, parameter: str) -> pd.Series:
    """Each row's parameter in one spelling, with whatever else sets its series apart."""
    names = table.text(parameter)
    spelling = {fold(name): name for name in reversed(names.unique())}
    names = names.map({name: spelling[fold(name)] for name in names.unique()}).astype("str")
    if statistic := table.find("statistic", "aggregation", "stat"):
        names = (names + " " + table.text(statistic)).str.strip()
    if height := table.find("height", "height (m)", "sensor height"):
        metres = table.text(height).str.replace(r"(\d) ?m?$", r"\1 m", regex=True)
        names = (names + " " + metres).str.strip()
    return names


def _units_beside(table: Table, heading: str) -> pd.Series | None:
    """Units that have a column of their own, named for the readings or just to their right."""
    quantity, at = recognise(heading), table.headings.index(heading)
    about = {
        h: recognise(_UNIT.sub("", w)) for h in table.headings if _UNIT.search(w := words_of(h))
    }
    own = [other for other in about if quantity and about[other] == quantity]
    own += [
        h for h in table.headings[at + 1 : at + 2] if h in about and not (quantity and about[h])
    ]
    return _filled_down(table.text(own[0])) if own else None


def _filled_down(text: pd.Series) -> pd.Series:
    return text.replace("", None).ffill().bfill().fillna("")
