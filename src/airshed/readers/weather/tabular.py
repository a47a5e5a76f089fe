"""Weather in a table: wide, with a column for each quantity, or long, with a row for each."""

from dataclasses import replace
from datetime import UTC, tzinfo

import pandas as pd

from airshed import notes
from airshed.errors import counted
from airshed.glossary import fold
from airshed.readers.tables import Table
from airshed.readers.weather import clocks, preamble
from airshed.readers.weather.columns import (
    long_readings,
    one_station,
    parameter_and_value,
    wide_readings,
)
from airshed.readers.weather.source import OtherRecordError, Source
from airshed.readers.weather.stamps import Stamps, read_stamps
from airshed.readers.weather.time_columns import stamp_in, time_headings
from airshed.readers.wording import quoted
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import ESSENTIAL

_OUR_OWN, _ERA5 = "airshed's own weather.csv", "ERA5 table"
_LAYOUTS = {  # each by some of its headings
    _OUR_OWN: {"time", "episode", *map(fold, ESSENTIAL)},
    "NIWA DataHub": {"observationtimeutc"},
    "Environment Canterbury": {"datetime", "stationname"},
    "openair": {"date", "ws", "wd"},
    "plain table": {"time", *map(fold, ESSENTIAL)},
}


def read_tabular(table: Table, section: WeatherSection, title: str = "") -> Source:
    """The weather in a table. `title` says what it holds, if the file's name does not."""
    title = title or f"{table.path.stem} {table.sheet.name}"
    headings = time_headings(table, section)
    table, stations = one_station(_without_daily_rows(table), section)
    parameter, value = parameter_and_value(table, section)
    stamps = read_stamps(table, headings, section)
    table = replace(table, cells=table.cells.loc[stamps.clock.index])
    if parameter and value:
        readings = long_readings(table, parameter, value, title, section)
    else:
        readings = wide_readings(table, value, title, section)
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
    facts = {key: text for key, text in table.facts.items() if key not in ("header", "rows")}
    facts |= {"time": quoted(headings)} | ({"station": quoted(stations)} if stations else {})
    stamp = "start" if layout == _OUR_OWN else stamps.marks or stamp_in(headings)
    return Source(layout, channels, zone, origin, stamp, preamble.lat_lon(table), facts)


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
