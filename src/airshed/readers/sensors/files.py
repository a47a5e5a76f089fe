"""One file of readings."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.glossary import POLLUTANTS
from airshed.readers.layers.places import coordinate_headings, open_table_or_layer, row_positions
from airshed.readers.sensors import headings
from airshed.readers.sensors.headings import headed, pollutant_in
from airshed.readers.tables import Table
from airshed.readers.times import time_headings
from airshed.readers.times.long import read_long_times
from airshed.readers.wording import quoted
from airshed.sensors.readings import Series, usual_place
from airshed.settings import Limits
from airshed.study.sensors import SensorsSection

Sensors = dict[str, tuple[np.ndarray, list[str]]]  # each one's rows, and its headings of values


def read_file(
    path: Path, section: SensorsSection, wanted: list[str], areas: gpd.GeoDataFrame, limits: Limits
) -> tuple[str, pd.DataFrame, dict[str, Series]]:
    """The pollutant, a row for each sensor, and their time series unless the file gives means."""
    table = open_table_or_layer(path, limits, section.sheet, section.crs, headings.USUAL, "sensors")
    top, publisher, named = table.top, headings.publisher_of(table.top), section.columns
    name = [top.require(named.name)] if named.name else headed(top, publisher.sensor)[:1]
    time = time_headings(top, named.time or headed(top, publisher.time))
    name = name or ([] if time else [top.require("name")])
    parameter = headed(top, headings.PARAMETER)[:1]
    coordinates = [] if section.positions else coordinate_headings(top)
    pollutant, columns = headings.value_columns(top, section, wanted, time, bool(name))
    values = [heading for channels in columns.values() for heading in channels]
    stamps = [*time, *headed(top, headings.ZONE)]
    table = table.load([*name, *stamps, *parameter, *coordinates, *values])

    chosen = np.ones(len(table.rows), bool)
    if pollutant is None and parameter:
        texts, at = table.labels(parameter[0])
        keys = np.array(list(map(pollutant_in, texts)))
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
    moments, times = read_long_times(table, section, time, stamps, publisher.custom)
    notes.understood(path, "sensor readings", **facts | times.facts)
    xy, spot = row_positions(table, coordinates, section.crs, areas)
    places, series = {}, {}
    for sensor, (rows, channels) in sensors.items():
        position, there = usual_place(xy[spot[rows]])
        places[sensor], rows = (*position, (~there).sum()), rows[there]
        frame = pd.DataFrame(np.column_stack([numbers[c][rows] for c in channels]), moments[rows])
        series[sensor] = Series.of(frame, times.stamp)
    return pollutant, pd.DataFrame.from_dict(places, "index", columns=["x", "y", "moved"]), series


def _means(table: Table, sensors: Sensors, numbers: dict[str, np.ndarray]) -> pd.DataFrame:
    means, dates = {}, table.cells[headed(table, headings.TIMELIKE)]
    for sensor, ((row, *others), channels) in sensors.items():
        if others:
            raise table.error(
                f"'{sensor}' has a second reading here, but no column of times was found.",
                "Give each place a name of its own, or set name or time under [sensors.columns].",
                table.cells.index[others[0]],
            )
        means[sensor] = np.mean([numbers[c][row] for c in channels]), " ".join(dates.iloc[row])
    return pd.DataFrame.from_dict(means, "index", columns=["measured_ug_m3", "period"])
