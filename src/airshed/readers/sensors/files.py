"""One file of readings, whose columns are found by its publisher's entry in publishers.toml."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import POLLUTANTS, pollutant_key
from airshed.readers.layers import load
from airshed.readers.layers.columns import as_table
from airshed.readers.layers.files import find_datasets
from airshed.readers.layers.from_table import coordinate_columns, table_points
from airshed.readers.layers.placing import parse_crs
from airshed.readers.tables import Table, fitting
from airshed.readers.tables.long import LongTable, open_long_table
from airshed.readers.tables.numbers import NO_VALUE
from airshed.readers.times import Custom, time_headings
from airshed.readers.times.long import read_long_times
from airshed.readers.wording import quoted
from airshed.sensors.readings import Series, usual_place
from airshed.settings import Limits
from airshed.study.places import LayerSection
from airshed.study.sensors import SensorsSection

Sensors = dict[str, tuple[np.ndarray, list[str]]]  # each one's rows, and its headings of values
_MEAN = "(mean|average|avg|measured|winter|daily|hourly|conc|concentration|(in)?[uμ]g(per)?m3)*"
_POLLUTANT = re.compile(r"(?i)pm[ _]?(2[._,]?5|10)(?!\d)")
_NOT_THE_NAME = re.compile(rf"{_POLLUTANT.pattern}|[(\[]?[uµμ]g[ _/.]*m[^\s_]*")

_USUAL = ("name", "time", "date", "longitude", "latitude", "easting", "northing", "pm25", "pm10")
_PARAMETER = ("indicator|parameter|pollutant|variable",)
_TIMELIKE = ("(start|end|first|last|from|to|date|day|time|utc|nzst|nzdt|local|stamp)+",)
_ZONE = ("(time)?zone|tz|(utc|gmt|tz|timezone)offset",)


@dataclass(frozen=True)
class Publisher(Custom):
    """An entry of publishers.toml, which explains each key."""

    mark: str = ""
    sensor: Sequence[str] = ()
    time: Sequence[str] = ()
    values: Mapping[str, Sequence[str]] = field(default_factory=dict)
    has_channels: bool = False


def read_file(
    path: Path, section: SensorsSection, wanted: list[str], areas: gpd.GeoDataFrame, limits: Limits
) -> tuple[str, pd.DataFrame, dict[str, Series]]:
    """The pollutant, a row for each sensor, and their time series unless the file gives means."""
    table = _opened(path, section, limits)
    top, publisher, named = table.top, _publisher_of(table.top), section.columns
    name = [top.require(named.name)] if named.name else _headed(top, publisher.sensor)[:1]
    time = time_headings(top, named.time or _headed(top, publisher.time))
    name = name or ([] if time else [top.require("name")])
    parameter = _headed(top, _PARAMETER)[:1]
    coordinates = [] if section.positions else _coordinate_headings(top)
    pollutant, columns = _value_columns(top, section, wanted, time, bool(name))
    values = [heading for channels in columns.values() for heading in channels]
    stamps = [*time, *_headed(top, _ZONE)]
    table = table.load([*name, *stamps, *parameter, *coordinates, *values])

    chosen = np.ones(len(table.rows), bool)
    if pollutant is None and parameter:
        texts, at = table.labels(parameter[0])
        keys = np.array(list(map(_pollutant_in, texts)))
        if not (pollutant := next((each for each in wanted if each in keys), None)):
            cause = f"No row is of {POLLUTANTS[wanted[-1]]}, only of {quoted(texts)}."
            raise top.error(cause, "Check pollutant under [sensors].", column=parameter[0])
        chosen = (keys == pollutant)[at]
    elif not (pollutant := pollutant or section.pollutant):
        pollutant = "pm25"
        notes.warn("sensors", "The readings were taken as PM2.5. Set pollutant under [sensors].")
    sensors: Sensors = {}
    for label, rows in table.groups(name[0], chosen) if name else [("", np.flatnonzero(chosen))]:
        sensors |= {label or own: (rows, channels) for own, channels in columns.items()}
    numbers = {heading: table.numbers(heading, "µg/m³") for heading in values}
    found_in = quoted(values) if len(columns) == 1 else "a column for each"  # names may be private
    facts = {**table.facts, "layout": publisher.name, POLLUTANTS[pollutant]: found_in}

    if not time or (name and all(len(rows) == 1 for rows, _ in sensors.values())):
        notes.understood(path, "sensor means", **facts)
        return pollutant, _means(table.top, sensors, numbers), {}
    moments, times = read_long_times(table, section, time, stamps, publisher)
    notes.understood(path, "sensor readings", **facts | times.facts)
    xy, spot = _row_positions(table, coordinates, section.crs, areas)
    places, series = {}, {}
    for sensor, (rows, channels) in sensors.items():
        position, there = usual_place(xy[spot[rows]])
        places[sensor], rows = (*position, (~there).sum()), rows[there]
        frame = pd.DataFrame(np.column_stack([numbers[c][rows] for c in channels]), moments[rows])
        series[sensor] = Series.of(frame, times.stamp)
    return pollutant, pd.DataFrame.from_dict(places, "index", columns=["x", "y", "moved"]), series


def _means(table: Table, sensors: Sensors, numbers: dict[str, np.ndarray]) -> pd.DataFrame:
    means, dates = {}, table.cells[_headed(table, _TIMELIKE)]
    for sensor, ((row, *others), channels) in sensors.items():
        if others:
            raise table.error(
                f"'{sensor}' has a second reading here, but no column of times was found.",
                "Give each place a name of its own, or set name or time under [sensors.columns].",
                table.cells.index[others[0]],
            )
        means[sensor] = np.mean([numbers[c][row] for c in channels]), " ".join(dates.iloc[row])
    return pd.DataFrame.from_dict(means, "index", columns=["measured_ug_m3", "period"])


def _publisher_of(table: Table) -> Publisher:
    """The first whose mark is among the headings."""
    known = Publisher.declared_in("sensors/publishers.toml").values()
    return next(publisher for publisher in known if _headed(table, [publisher.mark]))


def _headed(table: Table, patterns: Iterable[str]) -> list[str]:
    """The headings that fit the first pattern that any does."""
    names = {h: (h, *table.parts[h][-1:]) for h in table.headings}
    patterns = (pattern.replace("<mean>", _MEAN) for pattern in patterns)
    return next(filter(None, ([h for h in names if fitting(names[h], p)] for p in patterns)), [])


def _pollutant_in(text: str) -> str | None:
    """'pm25' for 'S1 PM2.5 (µg/m³)'."""
    return pollutant_key(found[0]) if (found := _POLLUTANT.search(text)) else None


def _value_columns(
    table: Table, section: SensorsSection, wanted: list[str], time: list[str], has_names: bool
) -> tuple[str | None, dict[str, list[str]]]:
    """The pollutant if the headings show it, and the columns by the sensor of a nameless row."""
    publisher, own = _publisher_of(table), re.sub(r" \d{4}-\d\d-\d\d .*", "", table.path.stem)
    if section.columns.value:
        return _pollutant_in(section.columns.value), {own: [table.require(section.columns.value)]}
    for pollutant in wanted:
        found = _headed(table, publisher.values.get(pollutant, ()))
        if len(found) == 1 or (found and publisher.has_channels):
            return pollutant, {own: found}
    if has_names and len(found := _headed(table, ["(?=.)(value|reading)?<mean>"])) == 1:
        return None, {own: found}
    others = [h for h in table.headings if h not in [*time, *_headed(table, _TIMELIKE + _ZONE)]]
    others = [h for h in others if not _is_wordy(table.text(h))]
    for shown in [*wanted, None] if time and section.positions and not has_names else []:
        if found := [heading for heading in others if _pollutant_in(heading) == shown]:
            return shown, {_NOT_THE_NAME.sub("", h).strip(" _-:.()"): [h] for h in found}
    raise table.error(
        f"No one column of particles in µg/m³ was found among {quoted(table.headings, 12)}.",
        "Head it pm25_ug_m3 or pm10_ug_m3, or set value under [sensors.columns]. For a table with "
        "a column for each sensor, set positions under [sensors].",
    )


def _is_wordy(column: pd.Series) -> bool:
    texts = column.iloc[:200].str.lower()
    return not texts.isin(NO_VALUE).all() and not texts.str.contains(r"\d").any()


def _opened(path: Path, section: SensorsSection, limits: Limits) -> LongTable:
    """A table, or the columns of a GIS layer as one."""
    if not find_datasets(path, limits):
        return open_long_table(path, limits, sheet=section.sheet, expect=_USUAL, topic="sensors")
    own = LayerSection(file=path, layer=section.sheet, crs=section.crs)
    loaded = load(own, "places", limits, "sensors")
    return LongTable(as_table(loaded.rows, path, "sensors", **loaded.facts), limits)


def _coordinate_headings(table: Table) -> list[str]:
    """The columns that hold positions, if there are any."""
    try:
        pairs = coordinate_columns(table)[1]
    except InputError:
        return []
    return [h for h in table.headings if any({h, f"{h} (first)"} & set(pair) for pair in pairs)]


def _row_positions(
    table: LongTable, headings: list[str], crs: str | None, near: gpd.GeoDataFrame
) -> tuple[np.ndarray, np.ndarray]:
    """Each distinct (x, y), which is NaN where none is given, and which of them each row has."""
    if not headings:
        return np.full((1, 2), np.nan), np.zeros(len(table.rows), np.int8)
    texts, at = table.distinct(*headings)
    cells = texts.cells[headings].drop_duplicates()
    given = replace(texts, cells=cells[(cells != "").any(axis=1)])
    points = table_points(given, parse_crs(crs, texts.path, "crs") if crs else None, near)[0]
    xy = points.get_coordinates().reindex(cells.index).to_numpy()
    return xy, texts.cells.groupby(headings, sort=False).ngroup().to_numpy(np.int32)[at]
