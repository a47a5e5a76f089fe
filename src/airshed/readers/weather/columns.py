"""Where in a table each quantity's readings are: which station, which column or which rows."""

import re
from dataclasses import replace

import pandas as pd

from airshed.glossary import fold
from airshed.readers.tables import Table
from airshed.readers.tables.numbers import NO_VALUE
from airshed.readers.weather import preamble
from airshed.readers.weather.headings import choose, recognise, unit_in, words_of
from airshed.readers.weather.source import Channel, OtherRecordError, choose_stations
from airshed.readers.weather.values import read_readings, says_calm
from airshed.readers.wording import quoted
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import DIRECTION, ESSENTIAL, SPEED

Offered = dict[str, tuple[str, ...]]  # each name, and its text in each header row

_STATION = re.compile(
    r"(monitoring|weather)?(station|site|location|agent)(name|id|code|no|number)?"
)
_PARAMETER = re.compile(
    r"(parameter|param|variable|measurement|measure|quantity|determinand|element|metric|sensor"
    r"|channel|series|indicator|pollutant|observedproperty)(name|type)?|name|type"
)
_VALUE = re.compile(
    r"((obs|observed|observation|mean|average|raw|data|measured) )?"
    r"(value|val|result|reading|measurement|concentration|data)s?\b"
    r"(?! (id|no|number|type|qualifier|flag|code|status|quality|source|units?|time|date)\b)"
)
_UNIT = re.compile(r"\b(units?|uom)\b")


def one_station(table: Table, section: WeatherSection) -> tuple[Table, list[str]]:
    """The rows of the station that is wanted, and its names. A table of one needs no setting."""
    named = section.columns.station and table.find(section.columns.station)
    columns = [table.text(h) for h in ([named] if named else _heading_like(table, _STATION))]
    if not columns:
        return table, []
    wanted = set(map(fold, section.station))
    # A station may be given by its name in one column or by its number in another.
    text = max(
        columns, key=lambda text: (bool(wanted & set(map(fold, text.unique()))), text.nunique())
    )
    present = {fold(name): name for name in text.unique() if name}
    chosen = choose_stations(list(present.values()), section.station)
    if len(chosen) < len(present):
        spellings = [name for name in text.unique() if present.get(fold(name)) in chosen]
        table = replace(table, cells=table.cells[_filled_down(text).isin(spellings)])
    return table, chosen


def parameter_and_value(table: Table, section: WeatherSection) -> tuple[str | None, str | None]:
    """The columns of a long table that say what was measured and how much."""
    value = section.columns.value and table.find(section.columns.value)
    values = (
        heading
        for heading, parts in table.parts.items()
        if any(_VALUE.match(words_of(part)) for part in parts)
        and not table.text(heading).str.match("[A-Za-z]").all()  # "Measurement" can hold names
    )
    value = value or next(values, None)
    if value is None:
        return None, None
    if named := section.columns.parameter and table.find(section.columns.parameter):
        return named, value
    likely = _heading_like(table, _PARAMETER)
    for heading in likely + [h for h in table.headings if h not in (*likely, value)]:
        names = table.text(heading).unique()
        if len(names) <= 500 and any(map(recognise, names)):
            return heading, value
    is_wide = any(recognise(*parts) for parts in table.parts.values())
    return next(iter(likely), None) if not is_wide else None, value


def wide_readings(
    table: Table, value: str | None, title: str, section: WeatherSection
) -> list[Channel]:
    """Each quantity's readings by row, from the column that is headed with it."""
    offered = {heading: parts or (heading,) for heading, parts in table.parts.items()}
    if value and not any(recognise(*parts) for parts in offered.values()):
        offered[value] = (title, value)  # one series, which only its title names
    empty = {name for name in offered if not _has_readings(table.text(name))}
    chosen = _chosen(table, offered, empty, title, section)
    channels = []
    for quantity, name in chosen.items():
        label = " ".join([*offered[name], _unit_beside(table, name, quantity)]).strip()
        if quantity == SPEED and unit_in(label, SPEED) is None and not section.wind_speed_unit:
            label = f"{label} {preamble.speed_unit(table)}".strip()
        values, unit = read_readings(table, name, quantity, label, section)
        if quantity == SPEED and DIRECTION in chosen:
            values = values.mask(says_calm(table.text(chosen[DIRECTION])) & values.isna(), 0.0)
        channels.append(Channel(quantity, name, unit, values))
    return channels


def long_readings(
    table: Table, parameter: str, value: str, title: str, section: WeatherSection
) -> list[Channel]:
    """Each quantity's readings by row, from the rows that name it. Their units may differ."""
    names = _parameter_names(table, parameter)
    offered: Offered = {name: (name,) for name in names.unique() if name}
    empty = set(offered) - set(names[table.text(value) != ""].unique())
    unit = next((heading for heading in table.headings if _UNIT.search(words_of(heading))), None)
    units = table.text(unit) if unit else pd.Series("", table.cells.index)
    channels = []
    for quantity, name in _chosen(table, offered, empty, title, section).items():
        rows = names == name
        parts = [
            read_readings(
                replace(table, cells=cells), value, quantity, f"{name} {value} {text}", section
            )
            for text, cells in table.cells[rows].groupby(_filled_down(units[rows]))
        ]
        found_units = " and ".join(dict.fromkeys(each for _, each in parts))
        values = pd.concat(values for values, _ in parts).sort_index()
        channels.append(Channel(quantity, name, found_units, values))
    return channels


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


def _unit_beside(table: Table, heading: str, quantity: str) -> str:
    """A unit that has a column of its own, named for its readings or just to their right."""
    following = table.headings[table.headings.index(heading) + 1 :][:1]
    named = [h for h in table.headings if recognise(_UNIT.sub("", words_of(h))) == quantity]
    column = next((h for h in named + following if _UNIT.search(words_of(h))), None)
    if column is None:
        return ""
    units = [unit for unit in table.text(column).unique() if unit]
    if len(units) > 1:
        raise table.error(
            f"The readings are in several units: {quoted(units)}.",
            "Put the rows for each unit in a file of their own.",
            column=column,
        )
    return "".join(units)


def _chosen(
    table: Table, offered: Offered, empty: set[str], title: str, section: WeatherSection
) -> dict[str, str]:
    title = " ".join([title, *table.remarks[:1]])
    if any(re.fullmatch("depth( [cm]?m)?", words_of(heading)) for heading in table.headings):
        title += " soil"
    if chosen := choose(offered, empty, title, table.path.name, section):
        return chosen
    names = quoted(offered or table.headings, 12)
    cause = f"No mean wind or air temperature was found among {names}."
    if any(recognise(*parts) in ESSENTIAL for parts in offered.values()):
        cause = "Its name, title or columns suggest gusts, or the temperature of ground or water."
    raise OtherRecordError(
        cause,
        "If it does have mean wind or air temperature, name the columns under [weather.columns], "
        'as in wind_speed = "...".',
        table.path,
    )


def _filled_down(text: pd.Series) -> pd.Series:
    return text.replace("", None).ffill().fillna("")


def _has_readings(text: pd.Series) -> bool:
    return not text.str.lower().isin(NO_VALUE).all()


def _heading_like(table: Table, pattern: re.Pattern[str]) -> list[str]:
    return [h for h, parts in table.parts.items() if any(pattern.fullmatch(fold(p)) for p in parts)]
