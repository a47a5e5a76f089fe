"""A column of readings as numbers in our units: codes, compass points and conversions."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted
from airshed.glossary import COMPASS_POINTS, fold
from airshed.readers.tables import Table
from airshed.readers.tables.numbers import NO_VALUE
from airshed.readers.weather.headings import unit_in, words_of
from airshed.readers.wording import quoted
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import DIRECTION, PM10, PM25, QUANTITIES, SPEED, TEMPERATURE

_MS_PER_UNIT = {"m/s": 1.0, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704}
_CONVERTIBLE = {SPEED: "m/s, km/h, knots or mph", TEMPERATURE: "°C, °F or K"}
_MISSING_CODES = [-99, -99.9, -99.99, -999, -999.9, -6999, -7999, -9999, -99999, 7999, 9999, 99999]
_MISSING_CODES_UNLESS_PM = [999, 999.9]
_VARIABLE_DEG = 990
_CALM = ("calm", "clm")
_VARIABLE = {"vrb", "var", "variable", "v"}
_NUMBER_AND_UNIT = r"^([-+−]?[\d.,]*\d) ?([^\d.,\s]\D*(?:-1)?)$"
_OTHER_UNITS = re.compile(r"°t?|deg\w*|[uμ]g.*", re.IGNORECASE)


def read_readings(
    table: Table, heading: str, quantity: str, label: str, section: WeatherSection
) -> tuple[pd.Series, str]:
    """A column in our unit, and the unit that it was in. `label` is all the text that names it."""
    text = table.text(heading)
    if text.str.contains("[^-0-9.]|^[-.]+$").any():
        text, label = _without_units(text, quantity, label)
        text = _without_words(table, heading, text, quantity)
        table = replace(table, cells=table.cells.assign(**{heading: text}))
    values = _without_codes(table.numbers(heading), quantity, table.path.name)
    try:
        return in_our_unit(values, quantity, label, table.path.name, section)
    except InputError as error:
        raise table.error(error.cause, error.remedy, column=heading) from None


def says_calm(text: pd.Series) -> pd.Series:
    """Which cells hold the word rather than a number."""
    return text.str.lower().isin(_CALM)


def in_our_unit(
    values: pd.Series, quantity: str, label: str, file_name: str, section: WeatherSection
) -> tuple[pd.Series, str]:
    """Readings in our unit, and the unit that they were in."""
    if quantity == DIRECTION:
        return _as_bearing(values, label, file_name), "degrees"
    if quantity in (PM10, PM25):
        in_milligrams = re.search(r"\bmg m\b", words_of(label))
        return (values * 1000, "mg/m³") if in_milligrams else (values, "µg/m³")
    if quantity == TEMPERATURE:
        unit = _unit(label, quantity, section.temperature_unit, "temperature_unit", file_name)
        unit = unit or _likely_temperature_unit(values, file_name)
        celsius = {"C": values, "K": values - 273.15, "F": (values - 32) / 1.8}[unit]
        return celsius, unit if unit == "K" else f"°{unit}"
    unit = _unit(label, SPEED, section.wind_speed_unit, "wind_speed_unit", file_name)
    unit = unit or _likely_speed_unit(values, file_name)
    return values * _MS_PER_UNIT[unit], unit


def _without_units(text: pd.Series, quantity: str, label: str) -> tuple[pd.Series, str]:
    """Move a unit that is typed beside the numbers into the label."""
    typed = text[text.str.contains(r"\d ?[^\d.,]")].str.extract(_NUMBER_AND_UNIT).dropna()
    spellings = list(typed[1].unique())
    units = {
        unit_in(unit, quantity) if quantity in (SPEED, TEMPERATURE) else None for unit in spellings
    }
    is_unit = all(units) or all(map(_OTHER_UNITS.fullmatch, spellings))
    agrees = unit_in(label, quantity) in (None, *units) or units == {None}
    on_most = len(typed) > 0.5 * (text != "").sum() or unit_in(label, quantity) in units
    if len(units) != 1 or not (is_unit and agrees and on_most):
        return text, label  # anything odd is then refused, with its row, as not being a number
    return text.mask(text.index.isin(typed.index), typed[0]), f"{label} {spellings[0]}"


def _without_words(table: Table, heading: str, text: pd.Series, quantity: str) -> pd.Series:
    """Put numbers for the words that have one, and blanks for a logger's status words."""
    wordy = text[(text != "") & text.str.match(r"\D*$|#|<")]
    meanings = {word: _meaning(word, quantity) for word in wordy.unique()}
    unknown = wordy[wordy.isin([word for word, meaning in meanings.items() if meaning is None])]
    if len(unknown) > 0.5 * (text != "").sum():
        raise table.error(
            f"'{unknown.iloc[0][:60]}' is not a reading, and nor is most of the column.",
            "Name the right column under [weather.columns].",
            unknown.index[0],
            heading,
        )
    if len(unknown):
        notes.left_out(
            "weather",
            f"In {table.path.name}, {counted(len(unknown), 'cell')} under '{heading}' held "
            f"{quoted((word[:30] for word in unknown.unique()), 4)} in place of a reading, and "
            "counted as missing.",
        )
    if wordy.str.match(r"< ?\d").any():
        notes.assumed(
            "weather",
            f"In {table.path.name}, readings under '{heading}' that are given as less than a "
            "limit were taken as half of it.",
        )
    return text.mask(text.index.isin(wordy.index), wordy.map(meanings).fillna("").astype("str"))


def _meaning(word: str, quantity: str) -> str | None:
    if word.lower() in NO_VALUE:
        return ""
    if quantity != TEMPERATURE and (limit := re.fullmatch(r"< ?(\d+(?:[.,]\d+)?)", word)):
        return f"{float(limit[1].replace(',', '.')) / 2:.6f}"
    name = fold(word)
    if name in _CALM and quantity in (SPEED, DIRECTION):
        return "0" if quantity == SPEED else ""
    if quantity != DIRECTION:
        return None
    point = re.sub(r"(n)orth|(e)ast|(s)outh|(w)est|erly$", lambda m: m[m.lastindex or 0], name)
    point = point.removesuffix("erly").upper()
    if point in COMPASS_POINTS:
        return str(22.5 * COMPASS_POINTS.index(point))
    return "" if name in _VARIABLE else None


def _without_codes(values: pd.Series, quantity: str, file_name: str) -> pd.Series:
    if quantity == DIRECTION:
        values = values.mask(values == _VARIABLE_DEG)
    coded = values.isin(_MISSING_CODES + _MISSING_CODES_UNLESS_PM * (quantity not in (PM10, PM25)))
    if coded.any():
        noun = f"{QUANTITIES.get(quantity, quantity)} value"
        notes.left_out(
            "weather",
            f"In {file_name}, {counted(coded.sum(), noun)} of "
            f"{quoted(f'{code:g}' for code in values[coded].unique())} counted as missing.",
        )
    return values.mask(coded)


def _as_bearing(values: pd.Series, label: str, file_name: str) -> pd.Series:
    words = words_of(label)
    if re.search(r"\brad(ians?)?\b", words):
        values = np.degrees(values)
    if re.search(r"\bwind to\b|\btowards?\b|\bblowing to\b", words):
        notes.repaired(
            "weather",
            f"{file_name} gives where the wind blows to, so its directions were reversed.",
        )
        values = values.mask(values.between(0, 360), (values + 180) % 360)
    if re.search(r"\bmag(netic)?\b|\bdeg m\b", words):
        notes.warn(
            "weather",
            f"Wind directions in {file_name} seem to be magnetic, but were used as true bearings. "
            "In New Zealand the two differ by 20° or so: correct them in the file.",
        )
    return values


def _unit(label: str, quantity: str, setting: str | None, key: str, file_name: str) -> str | None:
    stated = unit_in(label, quantity)
    if stated == "" or (not stated and not setting and re.search(r"[(\[][^)\]]*/", label)):
        raise InputError(
            f"The unit of '{label}' is not one that can be converted.",
            f"Give it in {_CONVERTIBLE[quantity]}, and say which in the heading.",
        )
    if stated and setting and stated != setting:
        notes.warn(
            "weather",
            f"{file_name} gives its {QUANTITIES[quantity]} in {stated}, which was used although "
            f"{key} is {setting}. That setting is only for files that give no unit.",
        )
    return stated or setting


def _likely_speed_unit(values: pd.Series, file_name: str) -> str:
    text = f"{file_name} gives no unit for wind speed, so it was taken as m/s."
    remedy = "If it is km/h or knots, set wind_speed_unit under [weather]."
    if values.median() > 6:
        notes.warn(
            "weather", f"{text} A median of {values.median():.1f} is high for that. {remedy}"
        )
    else:
        notes.assumed("weather", f"{text} {remedy}")
    return "m/s"


def _likely_temperature_unit(values: pd.Series, file_name: str) -> str:
    median = values.median()
    if 35 < median < 200:
        raise InputError(
            f"The temperatures have no unit, and their median of {median:.0f} is too high for °C.",
            'If they are Fahrenheit, set temperature_unit = "F" under [weather].',
        )
    unit, name = ("K", "kelvin") if median >= 200 else ("C", "°C")
    notes.assumed(
        "weather", f"{file_name} gives no unit for temperature, so it was taken as {name}."
    )
    return unit
