"""A series of readings as numbers: words, compass points and codes for no reading."""

import re
from dataclasses import replace

import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted
from airshed.glossary import COMPASS_POINTS, fold
from airshed.readers.tables import Table
from airshed.readers.tables.numbers import NO_VALUE
from airshed.readers.weather.columns import Offer
from airshed.readers.weather.headings import unit_in
from airshed.readers.weather.publishers import Publisher
from airshed.readers.weather.units import in_our_unit
from airshed.readers.wording import quoted
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import DIRECTION, PM10, PM25, QUANTITIES, SPEED, TEMPERATURE

_MISSING_CODES = [-99, -99.9, -99.99, -999, -999.9, -6999, -7999, -9999, -99999, 7999, 9999, 99999]
_MISSING_CODES_UNLESS_PM = [999, 999.9]
_DECLARED_CODE = re.compile(
    r"(?:missing|no ?data|invalid)\D{0,40}?(-\d[\d.]*\b|\b99[9.]*\b)|(-\d[\d.]*)\D{0,20}missing"
)
_VARIABLE_DEG = 990
_CALM_MS, _NO_CALM_MS = 0.5, 1.5
_CALM = ("calm", "clm")
_VARIABLE = {"vrb", "var", "variable", "v"}
_NUMBER_AND_UNIT = r"^([-+−]?[\d.,]*\d) ?([^\d.,\s]\D*(?:-1)?)$"
_OTHER_UNITS = re.compile(r"°t?|deg\w*|[uμµ]g.*", re.IGNORECASE)


def read_values(
    table: Table, offer: Offer, quantity: str, publisher: Publisher, section: WeatherSection
) -> tuple[pd.Series, str]:
    """A series by row in our unit, and the unit or units that it was in."""
    text, heading = offer.text, str(offer.text.name)
    units = pd.Series("", text.index) if offer.units is None else offer.units[text.index]
    if text.str.contains("[^-0-9.]|^[-.]+$").any():
        typed = text[text.str.contains(r"\d ?[^\d.,]")].str.extract(_NUMBER_AND_UNIT).dropna()
        known = [u for u in typed[1].unique() if unit_in(u, quantity) or _OTHER_UNITS.fullmatch(u)]
        is_typed = text.index.isin(typed.index[typed[1].isin(known)])
        text, units = text.mask(is_typed, typed[0]), units.mask(is_typed, typed[1])
        if is_typed.mean() > 0.5 and units[is_typed].nunique() == 1:
            units = units.replace("", units[is_typed].iloc[0])
        text = text.mask(text.str.lower().isin(publisher.missing), "")
        text = _without_words(table, text, quantity)
    cells = table.cells.loc[text.index].assign(**{heading: text})
    values = _without_codes(table, replace(table, cells=cells).numbers(heading), quantity)
    parts = offer.parts if heading.startswith(offer.parts[0]) else (*offer.parts, heading)
    try:
        converted = [
            in_our_unit(part, quantity, (*parts, unit), table, publisher, section)
            for unit, part in values.groupby(units)
        ]
    except InputError as error:
        raise table.error(error.cause, error.remedy, column=heading) from None
    names = " and ".join(dict.fromkeys(unit for _, unit in converted))
    return pd.concat(part for part, _ in converted).sort_index(), names


def with_calms(
    speed_ms: pd.Series, from_deg: pd.Series, written: pd.Series, publisher: Publisher
) -> tuple[pd.Series, pd.Series]:
    """Speed and direction, given the calms that are `written` in place of a direction."""
    says_calm = written.str.lower().isin(_CALM).reindex(speed_ms.index, fill_value=False)
    is_zero, its_speed_ms = from_deg == 0, speed_ms.reindex(from_deg.index)
    if (from_deg != 360).all() and (its_speed_ms[is_zero] >= _NO_CALM_MS).any():
        is_zero &= its_speed_ms < _CALM_MS  # this copy has had its north rewritten as 0
    speed_ms = speed_ms.mask(says_calm & speed_ms.isna(), 0.0)
    return speed_ms, from_deg.mask(is_zero) if publisher.zero_is_calm else from_deg


def _without_words(table: Table, text: pd.Series, quantity: str) -> pd.Series:
    """Put numbers for the words that have one, and blanks for a logger's status words."""
    heading = str(text.name)
    wordy = text[(text != "") & text.str.match(r"\D*$|#|<")]
    meanings = {word: _meaning(word, quantity) for word in wordy.unique()}
    unknown = wordy[wordy.isin([word for word, meaning in meanings.items() if meaning is None])]
    if (~unknown.str.startswith("#")).sum() > 0.5 * (text != "").sum():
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
        return str(22.5 * COMPASS_POINTS.index(point) or 360)
    return "" if name in _VARIABLE else None


def _without_codes(table: Table, values: pd.Series, quantity: str) -> pd.Series:
    if quantity == DIRECTION:
        values = values.mask(values == _VARIABLE_DEG)
    declared = [
        "".join(found) for found in _DECLARED_CODE.findall("\n".join(table.remarks).lower())
    ]
    codes = [*_MISSING_CODES, *pd.to_numeric(pd.Series(declared), errors="coerce").dropna()]
    coded = values.isin(codes + _MISSING_CODES_UNLESS_PM * (quantity not in (PM10, PM25)))
    if coded.any():
        noun = f"{QUANTITIES.get(quantity, quantity)} value"
        notes.left_out(
            "weather",
            f"In {table.path.name}, {counted(coded.sum(), noun)} of "
            f"{quoted(f'{code:g}' for code in values[coded].unique())} counted as missing.",
        )
    return values.mask(coded)
