"""Readings in our units, by whatever the file, the study or the publisher says of theirs."""

import re

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.readers.tables import Table
from airshed.readers.weather.headings import unit_in, words_of
from airshed.readers.weather.publishers import Publisher
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import DIRECTION, PM10, PM25, QUANTITIES, SPEED, TEMPERATURE

_MS_PER_UNIT = {"m/s": 1.0, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704}
_HIGH_MEDIAN_MS = 6.0
_CONVERTIBLE = {SPEED: "m/s, km/h, knots or mph", TEMPERATURE: "°C, °F or K"}
_SPOKEN_OF = {SPEED: "wind|speed|unit", TEMPERATURE: "temp|unit", DIRECTION: "direction"}
_TENTHS = re.compile(
    r"tenths|(^|[(\[]|\bin |(?<=[\])]) )(0[.,]1|1/10(th)?) ?(of )?(°|deg|m/s|m s|k|c\b|\))"
    r"|(\bx|[×*]) ?10\b(?!\^|\d)"
)
_TENS = re.compile(r"\b(tens|10 s|deca ?deg\w*|deg\w* 10(?! m))\b|\b10 deg")
_NORTH = r"(to|towards?|from) (the )?(true |grid |magnetic |mag )?(north|n|nearest|\d+)\b"
_BLOWS_TO = re.compile(
    r"\b(dir|direction|wind|wd|deg|degrees|going|blow\w*|heading) to\b"
    r"|\b(to$|towards?|downwind|flow vector|oceanographic)"
)
_SAID_TO_BLOW_TO = re.compile(
    r"\b(blow\w*|going|heading|directions?( is| are)?) (to|towards?)\b|\btowards? which|\bto which"
)


def in_our_unit(
    values: pd.Series,
    quantity: str,
    texts: tuple[str, ...],
    table: Table,
    publisher: Publisher,
    section: WeatherSection,
) -> tuple[pd.Series, str]:
    """Readings in our unit, and the unit that they were in. `texts` is all that describes them."""
    label = " ".join(texts).strip()
    if quantity == DIRECTION:
        return _as_bearing(values, label, table)
    if quantity in (PM10, PM25):
        in_milligrams = re.search(r"\bmg m\b", words_of(label))
        return (values * 1000, "mg/m³") if in_milligrams else (values, "µg/m³")
    prefix = "tenths of " if _in_tenths(values, texts, quantity, table) else ""
    values = values / 10 if prefix else values
    if quantity == TEMPERATURE:
        unit = _unit(texts, quantity, section.temperature_unit, table, publisher)
        unit = unit or _likely_temperature_unit(values, table)
        celsius = {"C": values, "K": values - 273.15, "F": (values - 32) / 1.8}[unit]
        return celsius, prefix + (unit if unit == "K" else f"°{unit}")
    unit = _unit(texts, SPEED, section.wind_speed_unit, table, publisher)
    unit = unit or _likely_speed_unit(values, table, publisher)
    return values * _MS_PER_UNIT[unit], prefix + unit


def _in_tenths(values: pd.Series, texts: tuple[str, ...], quantity: str, table: Table) -> bool:
    """A title may give 0.1 as the precision, so it counts only if the readings are whole."""
    remarks = _remarks_on(table, quantity) if (values.dropna() % 1 == 0).all() else []
    subject = "temp" if quantity == TEMPERATURE else "speed"
    about = [line for line in remarks if subject in line.lower()]
    return any(_TENTHS.search(text.lower()) for text in (*texts, *about))


def _unit(
    texts: tuple[str, ...], quantity: str, setting: str | None, table: Table, publisher: Publisher
) -> str | None:
    """The word nearest to the readings; else the publisher's rule, the study's or a title's."""
    label, name = " ".join(texts).strip(), table.path.name
    key = "temperature_unit" if quantity == TEMPERATURE else "wind_speed_unit"
    stated = [unit for text in texts if (unit := unit_in(text, quantity)) is not None]
    # A heading may end in its unit's letter, but a title that does so ends in a site's.
    remarked = {unit_in(f"{line} etc", quantity): line for line in _remarks_on(table, quantity)}
    remarked.pop(None, None)
    is_open = not stated and not setting
    if is_open and re.search(r"(?i)speeds?( \w+)?( in |: | \()", remarked.get("", "")):
        stated, label = [""], remarked[""]
    if "" in stated or (is_open and re.search(r"[(\[][^)\]]*\D/", label)):
        raise InputError(
            f"The unit of '{label}' is not one that can be converted.",
            f"Give it in {_CONVERTIBLE[quantity]}, and say which in the heading.",
        )
    titled = [unit for unit in remarked if unit] if len(remarked.keys() - {""}) == 1 else []
    fixed = unit_in(publisher.units, quantity) if publisher.is_fixed else None
    unit = next(filter(None, [*stated[::-1], fixed, setting, *titled]), None)
    if others := {*(stated or titled), setting or unit} - {unit}:
        notes.warn(
            "weather",
            f"The {QUANTITIES.get(quantity, quantity)} in {name} was read as {unit}, although "
            f"{listed(sorted(map(str, others)))} is also given for '{label}'. The setting {key} is "
            "only for files that give no unit.",
        )
    return unit


def _remarks_on(table: Table, quantity: str) -> list[str]:
    """The titles and footnotes, and for wind the names of file and sheet, that speak of it."""
    names = [table.path.stem, table.sheet.name] if quantity == SPEED else []
    subject = re.compile(_SPOKEN_OF.get(quantity, _SPOKEN_OF[SPEED]), re.IGNORECASE)
    return list(filter(subject.search, [*names, *table.remarks]))


def _likely_speed_unit(values: pd.Series, table: Table, publisher: Publisher) -> str:
    usual = unit_in(publisher.units, SPEED)
    is_doubtful = not usual or values.median() * _MS_PER_UNIT[usual] > _HIGH_MEDIAN_MS
    (notes.warn if is_doubtful and values.count() else notes.assumed)(
        "weather",
        f"{table.path.name} gives no unit for wind speed, so it was taken as {usual or 'm/s'}"
        + (f", as is usual for {publisher.name}" if usual else "")
        + ". The unit decides which hours are episodes: set wind_speed_unit under [weather].",
    )
    return usual or "m/s"


def _likely_temperature_unit(values: pd.Series, table: Table) -> str:
    median = values.median()
    if 35 < median < 200:
        raise InputError(
            f"The temperatures have no unit, and their median of {median:.0f} is too high for °C.",
            'If they are Fahrenheit, set temperature_unit = "F" under [weather].',
        )
    unit, name = ("K", "kelvin") if median >= 200 else ("C", "°C")
    notes.assumed(
        "weather", f"{table.path.name} gives no unit for temperature, so it was taken as {name}."
    )
    return unit


def _as_bearing(values: pd.Series, label: str, table: Table) -> tuple[pd.Series, str]:
    name, words, unit = table.path.name, words_of(label), "degrees"
    remarks = words_of(" ".join(_remarks_on(table, DIRECTION)))
    in_tenths = _TENTHS.search(label.lower())
    if re.search(r"\b(gons?|gradians?|mils)\b", words):
        raise InputError(f"The unit of '{label}' cannot be converted.", "Give it in degrees.")
    if re.search(r"\brad(ians?)?\b", words):
        values, unit = np.degrees(values), "radians"
    elif (in_tenths or _TENS.search(f"{words} {remarks}")) and (values > 36).mean() < 0.2:
        values, unit = 10 * values.mask(values.isin([0, 99])), "tens of degrees"  # calm, variable
    elif in_tenths and (values > 360).mean() > 0.2:
        values, unit = values / 10, "tenths of a degree"
    own, said = (re.sub(_NORTH, "", text) for text in (words, remarks))
    is_to = _BLOWS_TO.search(own) or (_SAID_TO_BLOW_TO.search(said) and "from" not in said)
    if is_to and not re.search(r"\bfrom\b", own):
        notes.repaired(
            "weather", f"{name} gives where the wind blows to, so its directions were reversed."
        )
        values = values.mask(values.between(0, 360), (values + 180) % 360)
    if re.search(r"\bmag(netic)?\b|\bdeg m\b", words) or re.search("magnetic(?!.*true)", remarks):
        notes.warn(
            "weather",
            f"Wind directions in {name} seem to be magnetic, but were used as true bearings. In "
            "New Zealand the two differ by 20° or so: correct them in the file.",
        )
    if "arithmetic" in words:
        notes.warn(
            "weather",
            f"Wind directions in {name} are plain averages, which make south of 350° and 10°. Use "
            "a vector mean if the logger has one.",
        )
    return values, unit
