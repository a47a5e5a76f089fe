"""How each publisher heads its columns. A heading is folded, and must match a pattern in whole."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC

import pandas as pd

from airshed.glossary import fold, pollutant_key
from airshed.readers.tables import Table
from airshed.readers.tables.numbers import NO_VALUE
from airshed.readers.times import Custom
from airshed.readers.wording import quoted
from airshed.study.sensors import SensorsSection
from airshed.weather.zones import NZST

_MEAN = "(mean|average|avg|measured|winter|daily|hourly|conc|concentration|(in)?[uμ]g(per)?m3)*"
_THING = "(sensor|device|node|site|station|monitor|location|place)"
_ID = "(id|code|number|no)"
_CLARITY = "concmass(individual|1hourmean|24hourmean)"
_POLLUTANT = re.compile(r"(?i)pm[ _]?(2[._,]?5|10)(?!\d)")
_NOT_THE_NAME = re.compile(rf"{_POLLUTANT.pattern}|[(\[]?[uµμ]g[ _/.]*m[^\s_]*")

USUAL = ("name", "time", "date", "longitude", "latitude", "easting", "northing", "pm25", "pm10")
PARAMETER = ("indicator|parameter|pollutant|variable",)
TIMELIKE = ("(start|end|first|last|from|to|date|day|time|utc|nzst|nzdt|local|stamp)+",)
ZONE = ("(time)?zone|tz|(utc|gmt|tz|timezone)offset",)


@dataclass(frozen=True)
class Publisher:
    """`mark` gives a file away. In each tuple the first pattern that fits is used."""

    name: str
    mark: str
    sensor: tuple[str, ...]
    values: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    time: tuple[str, ...] = ()
    custom: Custom | None = None
    has_channels: bool = False


PUBLISHERS = (
    Publisher(
        "PurpleAir",
        mark="pm25(atm|cf1|alt)[ab]?",
        sensor=("sensorindex", "macaddress", "name"),
        values={"pm25": ("pm25atm[ab]?", "pm25cf1[ab]?", "pm25alt[ab]?")},
        time=("timestamp", "utcdatetime"),
        custom=Custom("PurpleAir", UTC, "start", is_fixed=False),
        has_channels=True,
    ),
    Publisher(
        "Clarity",
        mark=f"pm25{_CLARITY}.*",
        sensor=("datasourceid", "sourceid"),
        values={p: (f"{p}{_CLARITY}value", f"{p}{_CLARITY}raw") for p in ("pm25", "pm10")},
        time=("startofperiod", "time"),
        custom=Custom("Clarity", UTC, is_fixed=False),
    ),
    Publisher(
        "LAWA", mark="lawasiteid", sensor=("sitename",), custom=Custom("LAWA", NZST, "start")
    ),
    Publisher(
        "plain",
        mark=".*",
        sensor=(
            "name",
            f"{_THING}name",
            f"(sensor|device){_ID}?",
            _THING,
            f"{_THING}?{_ID}|serial.*",
        ),
        values={p: (f"{_MEAN}{p}{_MEAN}",) for p in ("pm25", "pm10")},
    ),
)


def publisher_of(table: Table) -> Publisher:
    """The first whose mark is among the headings."""
    return next(publisher for publisher in PUBLISHERS if headed(table, [publisher.mark]))


def headed(table: Table, patterns: Iterable[str]) -> list[str]:
    """The headings that fit the first pattern that any does."""
    names = {h: {fold(h), *map(fold, table.parts[h][-1:])} for h in table.headings}
    fitting = ([h for h in names if any(re.fullmatch(p, n) for n in names[h])] for p in patterns)
    return next(filter(None, fitting), [])


def pollutant_in(text: str) -> str | None:
    """'pm25' for 'S1 PM2.5 (µg/m³)'."""
    return pollutant_key(found[0]) if (found := _POLLUTANT.search(text)) else None


def value_columns(
    table: Table, section: SensorsSection, wanted: list[str], time: list[str], has_names: bool
) -> tuple[str | None, dict[str, list[str]]]:
    """The pollutant if the headings show it, and the columns by the sensor of a nameless row."""
    publisher, own = publisher_of(table), re.sub(r" \d{4}-\d\d-\d\d .*", "", table.path.stem)
    if section.columns.value:
        return pollutant_in(section.columns.value), {own: [table.require(section.columns.value)]}
    for pollutant in wanted:
        found = headed(table, publisher.values.get(pollutant, ()))
        if len(found) == 1 or (found and publisher.has_channels):
            return pollutant, {own: found}
    if has_names and len(found := headed(table, [f"(?=.)(value|reading)?{_MEAN}"])) == 1:
        return None, {own: found}
    others = [h for h in table.headings if h not in [*time, *headed(table, TIMELIKE + ZONE)]]
    others = [h for h in others if not _is_wordy(table.text(h))]
    for shown in [*wanted, None] if time and section.positions and not has_names else []:
        if found := [heading for heading in others if pollutant_in(heading) == shown]:
            return shown, {_NOT_THE_NAME.sub("", h).strip(" _-:.()"): [h] for h in found}
    raise table.error(
        f"No one column of particles in µg/m³ was found among {quoted(table.headings, 12)}.",
        "Head it pm25_ug_m3 or pm10_ug_m3, or set value under [sensors.columns]. For a table with "
        "a column for each sensor, set positions under [sensors].",
    )


def _is_wordy(column: pd.Series) -> bool:
    texts = column.iloc[:200].str.lower()
    return not texts.isin(NO_VALUE).all() and not texts.str.contains(r"\d").any()
