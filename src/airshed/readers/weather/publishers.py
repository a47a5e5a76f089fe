"""Each known publisher: how to recognise its files, and what they do not say for themselves."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC
from functools import partial

from airshed.readers.tables import Table
from airshed.readers.tables.sheets import Sheet
from airshed.readers.times import Custom
from airshed.readers.weather import layouts
from airshed.weather.zones import NZST


@dataclass(frozen=True)
class Publisher(Custom):
    """A publisher's habits, beside those of its times. What a file itself says comes first."""

    marks: str = ""  # of a row near the top, as `layouts.has` takes them
    units: str = ""  # of speed and temperature
    meanings: Mapping[str, str] = field(default_factory=dict)  # of headings, in plain words
    missing: tuple[str, ...] = ()
    zero_is_calm: bool = False  # as a direction, because north is 360
    spot_readings: str | None = None  # a pattern for headings that are not the hour's mean
    sections: Callable[[Sheet], dict[str, Sheet]] = layouts.whole
    table: Callable[[Sheet, tuple[str, ...]], Table] = layouts.plain


HILLTOP = Publisher("Hilltop XML", NZST)
NETCDF = Publisher("NetCDF", UTC)
_BY_HEADINGS = (  # the first that fits is taken
    Publisher(
        "airshed's own weather.csv", stamp="start", marks="time,episode,wind_speed_ms,wind_from_deg"
    ),
    Publisher(
        "NIWA DataHub",
        marks="observation time utc|stats_value",
        zero_is_calm=True,
        spot_readings="^(?!.*mean).*temp",
    ),
    Publisher(
        "NIWA CliFlo",
        marks=layouts.CLIFLO_HEADER,
        zero_is_calm=True,
        spot_readings="^t(air|dry)",
        sections=partial(layouts.sections, marks=layouts.CLIFLO_HEADER, title_rows=1),
        table=layouts.cliflo,
    ),
    Publisher("Environment Canterbury", marks="datetime,stationname", is_fixed=False, units="m/s"),
    Publisher("Campbell TOA5", stamp="end", marks="toa5|timestamp,toa5|record", table=layouts.toa5),
    Publisher(
        "Davis WeatherLink", stamp="end", marks=r"date,time,out,dir,pt\.", table=layouts.davis
    ),
    Publisher(
        "Open-Meteo",
        marks="latitude,utc_offset_seconds,!time",
        sections=partial(layouts.sections, marks="time"),
        table=layouts.open_meteo,
    ),
    Publisher("ERA5 table", UTC, marks="valid_time,u10|v10|t2m", units="m/s"),
    Publisher("Meteostat bulk data", UTC, marks="hour,wspd,wspd_source", units="km/h °C"),
    Publisher("Meteostat", marks="wspd,dwpt|rhum|wpgt|coco|tsun", is_fixed=False, units="km/h"),
    Publisher(
        "Iowa Environmental Mesonet",
        UTC,
        marks=r"station,valid(\(.*\))?,tmp[cf]|drct|sknt|sped",
        is_fixed=False,
        meanings={"sped": "wind speed mph"},
        missing=("m",),
        zero_is_calm=True,
    ),
    Publisher(
        "NOAA GHCNh",
        UTC,
        marks="(temperature|wind_speed)_quality_code",
        zero_is_calm=True,
        table=layouts.ghcnh,
        units="m/s °C",
    ),
    Publisher("NOAA ISD", UTC, marks="date,wnd,tmp", zero_is_calm=True, table=layouts.isd),
    Publisher("EnergyPlus EPW", stamp="end", marks="data periods", table=layouts.epw),
    Publisher(
        "openair",
        stamp="start",
        marks="(?-i:date),(?-i:ws),(?-i:wd),!time|hour",
        is_fixed=False,
        units="m/s",
    ),
)


def publisher_of(sheet: Sheet) -> Publisher:
    """The publisher of a sheet, which has no name and no habits if it is not a known one."""
    rows = [row for row in sheet.top().values() if not re.match(r"\d", row[0])]
    known = (each for each in _BY_HEADINGS if any(layouts.has(row, each.marks) for row in rows))
    return next(known, Publisher())
