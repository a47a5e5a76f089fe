"""Readings in our units, by whatever the file, the study or the publisher says of theirs."""

import re

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.readers.tables import Table
from airshed.readers.weather.headings import unit_in, words_of
from airshed.readers.weather.publishers import Publisher
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import DIRECTION, PM10, PM25, QUANTITIES, SPEED, TEMPERATURE

_MS_PER_UNIT = {"m/s": 1.0, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704}
_CONVERTIBLE = {SPEED: "m/s, km/h, knots or mph", TEMPERATURE: "°C, °F or K"}
_SPOKEN_OF = {SPEED: "wind|speed|unit", TEMPERATURE: "temp|unit", DIRECTION: "direction"}
_TENTHS = re.compile(r"tenths|(\b0[.,]1|1/10(th)?) ?(of )?(°|deg|m/s|m s|k|c\b|\))|[x×*] ?10\b")
_TENS = re.compile(r"\b(tens|10 s|deca ?deg\w*|deg\w* 10(?! m))\b|\b10 deg")
_NORTH = r"(to|towards?|from) (the )?(true |grid |magnetic |mag )?(north|n|nearest|\d+)\b"
_BLOWS_TO = re.compile(r"\b(to|towards?|downwind|flow vector|oceanographic)\b")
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
    prefix = "tenths of " if _TENTHS.search(label.lower()) else ""
    values = values / 10 if prefix else values
    if quantity == TEMPERATURE:
        unit = _unit(texts, quantity, section.temperature_unit, table, publisher)
        unit = unit or _likely_temperature_unit(values, table)
        celsius = {"C": values, "K": values - 273.15, "F": (values - 32) / 1.8}[unit]
        return celsius, prefix + (unit if unit == "K" else f"°{unit}")
    unit = _unit(texts, SPEED, section.wind_speed_unit, table, publisher)
    if not unit and values.count():
        notes.warn(
            "weather",
            f"{table.path.name} gives no unit for wind speed, so it was taken as m/s. The unit "
            "decides which hours are episodes: set wind_speed_unit under [weather].",
        )
    return values * _MS_PER_UNIT[unit or "m/s"], prefix + (unit or "m/s")


def _unit(
    texts: tuple[str, ...], quantity: str, setting: str | None, table: Table, publisher: Publisher
) -> str | None:
    """The word nearest to the readings; else the study's, a title's, or the publisher's habit."""
    label, name = " ".join(texts).strip(), table.path.name
    key = "temperature_unit" if quantity == TEMPERATURE else "wind_speed_unit"
    stated = [unit for text in texts if (unit := unit_in(text, quantity)) is not None]
    if "" in stated or (not stated and not setting and re.search(r"[(\[][^)\]]*\D/", label)):
        raise InputError(
            f"The unit of '{label}' is not one that can be converted.",
            f"Give it in {_CONVERTIBLE[quantity]}, and say which in the heading.",
        )
    if len(set(stated)) > 1:
        notes.warn("weather", f"In {name}, '{label}' has two units. {stated[-1]} was used.")
    remarked = {unit_in(line, quantity) for line in _remarks_on(table, quantity)} - {None, ""}
    habit = unit_in(publisher.units, quantity)
    if not stated and not setting and len(remarked) == 1:
        return remarked.pop()
    if stated and setting and stated[-1] != setting:
        notes.warn(
            "weather",
            f"{name} gives its {QUANTITIES[quantity]} in {stated[-1]}, which was used although "
            f"{key} is {setting}. That setting is only for files that give no unit.",
        )
    elif not stated and setting and len(remarked) == 1 and setting not in remarked:
        notes.warn("weather", f"{name} speaks of {remarked.pop()}, but {key} is {setting}.")
    if stated or (setting and not (habit and publisher.is_fixed)):
        return stated[-1] if stated else setting
    if habit and not publisher.is_fixed and quantity == SPEED:
        notes.assumed(
            "weather",
            f"Wind speed in {name} was taken as {habit}, as is usual for {publisher.name}. If it "
            f"is not, set {key} under [weather].",
        )
    return habit if publisher.is_fixed or quantity == SPEED else None


def _remarks_on(table: Table, quantity: str) -> list[str]:
    """The titles and footnotes, and for wind the names of file and sheet, that speak of it."""
    subject = quantity if quantity in _SPOKEN_OF else SPEED
    names = [table.path.stem, table.sheet.name] if subject == SPEED else []
    lines = [*names, *table.remarks]
    return [line for line in lines if re.search(_SPOKEN_OF[subject], line, re.IGNORECASE)]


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
    if re.search(r"\b(gons?|grads?|gradians?|mils)\b", words):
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
