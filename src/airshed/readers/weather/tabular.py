"""The one path from a table, wide or long, to its series of weather."""

import re
from dataclasses import replace

import pandas as pd

from airshed import notes
from airshed.errors import counted
from airshed.readers.tables import Table
from airshed.readers.times import no_times, read_times, time_headings
from airshed.readers.times.columns import labelled
from airshed.readers.weather import publishers
from airshed.readers.weather.columns import Offer, offers_in, one_station
from airshed.readers.weather.headings import choose, named_in, recognise, words_of
from airshed.readers.weather.publishers import NoWeatherError, OtherRecordError, Publisher
from airshed.readers.weather.values import read_values, with_calms
from airshed.readers.wording import quoted
from airshed.study.weather import WeatherSection
from airshed.weather import hourly
from airshed.weather.hourly import DIRECTION, ESSENTIAL, HOUR, QUANTITIES, SPEED, usual_interval
from airshed.weather.sources import Channel, Source, Standing

_DEGREES = r"([-+−]?\d{1,3}[.,]\d+) ?°? ?([NSEW]\b)?"
_HOURLY = "Download the hourly record instead."


def read_tabular(table: Table, publisher: Publisher, section: WeatherSection) -> Source:
    """The weather in a table, by what it says of itself and then by its publisher's habits."""
    named = section.columns.time
    if len(section.files) > 1 or publisher in (publishers.HILLTOP, publishers.NETCDF):
        named = named if all(map(table.find, named)) else []
    if not time_headings(table, named):
        raise _undated(table)
    table, station = one_station(_without_daily_rows(table), section)
    names = [table.path.stem, table.sheet.name] if table.header_rows else []
    title = " ".join([*names, *table.remarks[:1]])
    offers, series = offers_in(table, title, section)
    times = read_times(table, section, named, publisher, series)
    offers = {name: _dated(offer, times.moments, name, publisher) for name, offer in offers.items()}
    chosen = _chosen(table, offers, title, section)
    read, units = {}, {}
    for key, name in chosen.items():
        read[key], units[key] = read_values(table, offers[name], key, publisher, section)
    if SPEED in read and DIRECTION in read:
        written = offers[chosen[DIRECTION]].text
        read[SPEED], read[DIRECTION] = with_calms(read[SPEED], read[DIRECTION], written, publisher)
    channels = []
    for quantity, name in chosen.items():
        values, unit = read[quantity], units[quantity]
        stamps = pd.DatetimeIndex(times.moments[values.index])
        if usual_interval(stamps) > 12 * HOUR and stamps.hour.nunique() <= 2:
            table.note(notes.left_out, f"the daily '{name}' went unused.")
            continue
        standing = Standing.USUAL
        if named_in({name: offers[name].parts}, quantity, section):
            standing = Standing.NAMED
        elif publisher.spot_readings and re.search(publisher.spot_readings, name.lower()):
            standing = Standing.SPOT
        timed = values.set_axis(hourly.within_period(stamps, times.stamp))
        channels.append(Channel(quantity, table.path.name, name, unit, timed, standing))
    if not channels:
        raise OtherRecordError(
            "The readings are a day or more apart, or their times of day were not found.",
            "Download the hourly record or, if the times are in a column of their own, name both "
            'columns under [weather.columns], as in time = ["Date", "Clock"].',
        )
    lat_lon = _lat_lon(table)
    labels = [(QUANTITIES.get(each.quantity, each.quantity), each) for each in channels]
    intervals = {hourly.interval_in_words(usual_interval(each.values.index)) for each in channels}
    facts = {
        "layout": publisher.name or ("plain table" if series is None else "long table"),
        **table.sheet.facts,
        "station": station,
        "position": lat_lon and "{:.4f}, {:.4f}".format(*lat_lon),
        "columns": "; ".join(f"{label} from '{each.name}'" for label, each in labels),
        "units": "; ".join(f"{label} in {each.unit}" for label, each in labels),
        "interval": "; ".join(sorted(intervals)),
        **times.facts,
    }
    return Source(channels, times.zone, station, lat_lon, {k: v for k, v in facts.items() if v})


def _undated(table: Table) -> NoWeatherError:
    """A table with no times may be passed over, unless it may be part of the hourly record."""
    if table.find("year", "month") and not table.find("day", "hour"):
        return OtherRecordError("The readings are monthly or yearly.", _HOURLY)
    may_be_weather = table.find("value") or any(recognise(*each) for each in table.parts.values())
    return (NoWeatherError if may_be_weather else OtherRecordError)(*no_times(table).args)


def _without_daily_rows(table: Table) -> Table:
    """NIWA marks each row as daily or hourly, and one file can have both."""
    frequency = table.find("Frequency [D/H]", "Freq", "Frequency")
    if frequency is None or not (daily := table.text(frequency).str.upper() == "D").any():
        return table
    if daily.all():
        raise OtherRecordError("The readings are daily.", _HOURLY)
    notes.left_out(
        "weather", f"{table.path.name} has {counted(daily.sum(), 'daily row')}, which went unused."
    )
    return table.only(~daily)


def _dated(offer: Offer, moments: pd.Series, name: str, publisher: Publisher) -> Offer:
    """Without the rows that have no time, and with the publisher's meaning of its heading."""
    meaning = publisher.meanings.get(name.lower())
    return replace(
        offer,
        parts=(*offer.parts, meaning) if meaning else offer.parts,
        text=offer.text[offer.text.index.isin(moments.index)],
    )


def _chosen(
    table: Table, offers: dict[str, Offer], title: str, section: WeatherSection
) -> dict[str, str]:
    if any(re.fullmatch("depth( [cm]?m)?", words_of(heading)) for heading in table.headings):
        title += " soil"
    parts = {name: offer.parts for name, offer in offers.items() if len(offer.text)}

    def filled(names: list[str]) -> list[str]:
        """Those with numbers, else those with compass points, else any one."""
        kinds = (r"\d", r"(?i)^[nsew]{1,3}$|north|south|east|west")
        found = ([n for n in names if offers[n].text.str.contains(kind).any()] for kind in kinds)
        return next(filter(None, found), names[:1])

    if chosen := choose(parts, title, table.path.name, section, filled):
        return chosen
    names = [name for name in parts if name not in ("Agent number", "Latitude", "Longitude")]
    cause = f"No mean wind or air temperature was found among {quoted(names, 12)}."
    if any(recognise(*texts) in ESSENTIAL for texts in parts.values()):
        cause = "Its name, title or columns suggest gusts, or the temperature of ground or water."
    raise OtherRecordError(
        cause,
        "If it does have mean wind or air temperature, name the columns under [weather.columns], "
        'as in wind_speed = "...".',
    )


def _lat_lon(table: Table) -> tuple[float, float] | None:
    """The station's latitude and longitude, if both are given."""
    latitude, longitude = (_degrees(table, word) for word in ("lat(itude)?", "lon(g|gitude)?|lng"))
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 360:
        return None
    return latitude, longitude - 360 if longitude > 180 else longitude


def _degrees(table: Table, word: str) -> float | None:
    label = re.compile(rf"\b({word})\b", re.IGNORECASE)
    for text in labelled(table, label):
        if found := re.search(_DEGREES, label.split(text)[-1]):
            degrees = float(found[1].replace(",", ".").replace("−", "-"))
            return -abs(degrees) if found[2] in ("S", "W") else degrees
    return None
