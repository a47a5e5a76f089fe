"""Weather in a table: wide, with a column for each quantity, or long, with a row for each."""

import re
from dataclasses import replace
from datetime import UTC, tzinfo

import pandas as pd

from airshed import notes
from airshed.errors import counted
from airshed.glossary import fold
from airshed.readers.tables import Table
from airshed.readers.tables.numbers import NO_VALUE
from airshed.readers.weather import clocks, preamble
from airshed.readers.weather.headings import choose, recognise, unit_in, words_of
from airshed.readers.weather.source import (
    Channel,
    OtherRecordError,
    Source,
    choose_stations,
    quoted,
)
from airshed.readers.weather.stamps import Stamps, read_stamps
from airshed.readers.weather.time_columns import stamp_in, time_headings
from airshed.readers.weather.values import read_readings, says_calm
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import DIRECTION, ESSENTIAL, SPEED

Offered = dict[str, tuple[str, ...]]  # each name, and its text in each header row

_OUR_OWN, _ERA5 = "airshed's own weather.csv", "ERA5 table"
_LAYOUTS = {  # each by some of its headings
    _OUR_OWN: {"time", "episode", *map(fold, ESSENTIAL)},
    "NIWA DataHub": {"observationtimeutc"},
    "Environment Canterbury": {"datetime", "stationname"},
    "openair": {"date", "ws", "wd"},
    "plain table": {"time", *map(fold, ESSENTIAL)},
}
_STATION = re.compile(
    r"(monitoring|weather)?(station|site|location|agent)(name|id|code|no|number)?"
)
_PARAMETER = re.compile(
    r"(parameter|param|variable|measurement|measure|quantity|determinand|element|metric|sensor"
    r"|channel|series|indicator|pollutant|observedproperty)(name|type)?|name|type"
)
_VALUE = re.compile(r"(obs |observed |observation |mean |average )?(value|result|reading)s?\b")


def read_tabular(table: Table, section: WeatherSection, title: str = "") -> Source:
    """The weather in a table. `title` says what it holds, if the file's name does not."""
    title = title or f"{table.path.stem} {table.sheet.name}"
    headings = time_headings(table, section)
    table, stations = _one_station(_without_daily_rows(table), section)
    parameter, value = _parameter_and_value(table, section)
    stamps = read_stamps(table, headings, section)
    table = replace(table, cells=table.cells.loc[stamps.clock.index])
    if parameter and value:
        readings = _long_readings(table, parameter, value, title, section)
    else:
        readings = _wide_readings(table, value, title, section)
    layout = _layout(table, is_long=bool(parameter))
    labels = _zone_labels(table, stamps)
    zone, origin, zones = _zones(table, headings, labels, layout, section)
    channels = []
    for channel in readings:
        rows = channel.values.index
        if origin == "assumed" and channel.quantity in ESSENTIAL:
            clocks.warn_of_daylight_saving(stamps.clock[rows], table.path.name)
        timed = channel.values.set_axis(_moments(stamps.clock[rows], labels[rows], zones, table))
        _check_repeats(table, timed, rows, channel.quantity)
        channels.append(replace(channel, values=timed))
    facts = {key: table.facts[key] for key in ("format", "encoding", "sheet") if key in table.facts}
    facts |= {"time": quoted(headings)} | ({"station": quoted(stations)} if stations else {})
    stamp = "start" if layout == _OUR_OWN else stamps.marks or stamp_in(headings)
    return Source(layout, channels, zone, origin, stamp, preamble.position(table), facts)


def _chosen(
    table: Table, offered: Offered, empty: set[str], title: str, section: WeatherSection
) -> dict[str, str]:
    title = " ".join([title, *table.remarks[:1]])
    if chosen := choose(offered, empty, title, table.path.name, section):
        return chosen
    raise OtherRecordError(
        f"No mean wind or air temperature was found among {quoted(offered, 12)}.",
        'If it has any, name the columns under [weather.columns], as in wind_speed = "...".',
        table.path,
    )


def _wide_readings(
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
        label = " ".join([*offered[name], _unit_beside(table, name)]).strip()
        if quantity == SPEED and unit_in(label, SPEED) is None and not section.wind_speed_unit:
            label = f"{label} {preamble.speed_unit(table)}".strip()
        values, unit = read_readings(table, name, quantity, label, section)
        if quantity == SPEED and DIRECTION in chosen:
            values = values.mask(says_calm(table.text(chosen[DIRECTION])) & values.isna(), 0.0)
        channels.append(Channel(quantity, name, unit, values))
    return channels


def _long_readings(
    table: Table, parameter: str, value: str, title: str, section: WeatherSection
) -> list[Channel]:
    """Each quantity's readings by row, from the rows that name it. Their units may differ."""
    names = _parameter_names(table, parameter)
    offered: Offered = {name: (name,) for name in names.unique() if name}
    empty = set(offered) - set(names[table.text(value) != ""].unique())
    unit = table.find("unit", "units", "uom", "unit of measure", "unit name")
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


def _filled_down(text: pd.Series) -> pd.Series:
    return text.replace("", None).ffill().fillna("")


def _has_readings(text: pd.Series) -> bool:
    return not text.str.lower().isin(NO_VALUE).all()


def _layout(table: Table, is_long: bool) -> str:
    headings = {fold(heading) for heading in table.headings}
    if "validtime" in headings and headings & {"u10", "v10", "t2m"}:
        return _ERA5
    known = (layout for layout, marks in _LAYOUTS.items() if marks <= headings)
    return "long table" if is_long else next(known, "table with a column for each quantity")


def _without_daily_rows(table: Table) -> Table:
    """NIWA marks each row as daily or hourly, and one file can have both."""
    frequency = table.find("Frequency [D/H]", "Freq", "Frequency")
    if frequency is None or not (daily := table.text(frequency).str.upper() == "D").any():
        return table
    if daily.all():
        raise OtherRecordError(
            "The readings are daily.", "Download the hourly record instead.", table.path
        )
    notes.left_out(
        "weather", f"{table.path.name} has {counted(daily.sum(), 'daily row')}, which went unused."
    )
    return replace(table, cells=table.cells[~daily])


def _heading_like(table: Table, pattern: re.Pattern[str]) -> list[str]:
    return [h for h, parts in table.parts.items() if any(pattern.fullmatch(fold(p)) for p in parts)]


def _one_station(table: Table, section: WeatherSection) -> tuple[Table, list[str]]:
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


def _parameter_and_value(table: Table, section: WeatherSection) -> tuple[str | None, str | None]:
    """The columns of a long table that say what was measured and how much."""
    value = section.columns.value and table.find(section.columns.value)
    values = (
        h for h, parts in table.parts.items() if any(_VALUE.match(words_of(p)) for p in parts)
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


def _unit_beside(table: Table, heading: str) -> str:
    """A unit that has a column of its own, just to the right of its readings."""
    following = table.headings[table.headings.index(heading) + 1 :][:1]
    if not following or not re.search(r"\bunits?\b", words_of(following[0])):
        return ""
    units = [unit for unit in table.text(following[0]).unique() if unit]
    if len(units) > 1:
        raise table.error(
            f"The readings are in several units: {quoted(units)}.",
            "Put the rows for each unit in a file of their own.",
            column=following[0],
        )
    return "".join(units)


def _zone_labels(table: Table, stamps: Stamps) -> pd.Series:
    """The zone written on each row, beside its stamp or in a column; "" if there is none."""
    column = preamble.zones_by_row(table)
    return stamps.zones if column is None else stamps.zones.mask(stamps.zones == "", column)


def _moments(
    clock: pd.Series, labels: pd.Series, zones: dict[str, tzinfo], table: Table
) -> pd.DatetimeIndex:
    if len(set(zones.values())) == 1:
        return pd.DatetimeIndex(clocks.to_utc(clock, next(iter(zones.values())), table.path.name))
    parts = (
        clocks.to_utc(part, zones[label], table.path.name) for label, part in clock.groupby(labels)
    )
    return pd.DatetimeIndex(pd.concat(parts)[clock.index])


def _zones(
    table: Table, headings: list[str], by_row: pd.Series, layout: str, section: WeatherSection
) -> tuple[tzinfo, str, dict[str, tzinfo]]:
    """The file's main zone, how it is known, and the zone for each label beside its stamps."""
    labels = list(by_row.value_counts().index)
    written = {label: clocks.zone_of_stamp(label) for label in labels if label}
    stated: tzinfo | None
    if written:
        stated, origin = next(iter(written.values())), "from the stamps"
    elif heading_zone := clocks.zone_in(" ".join(headings), section):
        stated, origin = heading_zone, "from the heading"
    elif layout == _ERA5:
        stated, origin = UTC, "as ERA5 always is"
    else:
        stated, origin = clocks.zone_in(preamble.about_zone(table), section), "from the file"
    zone, origin = clocks.settle_zone(stated, origin, table.path.name, section)
    overruled = section.overrule_timezone
    return (
        zone,
        origin,
        {label: zone if overruled else written.get(label, zone) for label in labels},
    )


def _check_repeats(table: Table, values: pd.Series, rows: pd.Index, quantity: str) -> None:
    """Many different readings for one moment mean that something else tells them apart."""
    if quantity not in ESSENTIAL or values.index.is_unique:
        return
    differs = (values.groupby(level=0).transform("nunique") > 1).to_numpy()
    if not differs.any():
        return
    same_time = rows[values.index == values.index[differs][0]]
    example = f"rows {same_time[0]} and {same_time[1]}"
    if differs.sum() > max(0.3 * len(values), 12):
        raise table.error(
            f"Many rows have the same time but different readings, such as {example}.",
            "Check that the times have their minutes and any am or pm. If there are several "
            "stations, name their column as 'station' under [weather.columns].",
        )
    notes.warn(
        "weather",
        f"Some rows of {table.path.name} have the same time but different readings, such as "
        f"{example}. Their mean was used.",
    )
