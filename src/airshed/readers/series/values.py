"""A series of readings as numbers in our units, from words, codes and the units that are stated."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed, quoted
from airshed.glossary import COMPASS_POINTS, fold
from airshed.measurements.compliance import LEAST_CAPTURE
from airshed.readers.series.columns import HEADED, Offer
from airshed.readers.series.headings import PARTICLES, unit_in, words_of
from airshed.readers.series.publishers import Publisher
from airshed.readers.series.times import Times
from airshed.readers.tables import Table, numbers
from airshed.weather.hourly import DIRECTION, QUANTITIES, SPEED, TEMPERATURE

_OVER_RANGE = r"> ?(\d[\d., ]*)"
_MISSING_CODES = [-99, -99.9, -99.99, -999, -999.9, -6999, -7999, -9999, -99999, 7999, 9999, 99999]
_MISSING_CODES += [-9999.9, 9999.9, 65535, 6553.5, 32767, 3276.7, -32768, -3276.8]  # 16 bits, full
_FILLERS = ["0", "0.0", "0.00", *(f"{code:g}" for code in _MISSING_CODES)]
_UNLESS_AMONG_SUCH_READINGS = [985, 995, 999, 999.9]  # which thick smoke can reach
_DECLARED_CODE = re.compile(
    r"(?:missing|no ?data|invalid)\D{0,40}?(-\d[\d.]*\b|\b99[9.]*\b)|(-\d[\d.]*)\D{0,20}missing"
)
_VARIABLE_DEG = 990
_CALM_MS, _NO_CALM_MS = 0.5, 1.5
_CALM = ("calm", "clm")
_VARIABLE = {"vrb", "var", "variable", "v"}
_NUMBER_AND_UNIT = r"^([-+−]?[\d.,]*\d) ?([^\d.,\s]\D*(?:-1)?)$"
_OTHER_UNITS = re.compile(r"°t?|deg\w*", re.IGNORECASE)
_MS_PER_UNIT = {"m/s": 1.0, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704}
_MS_PER_UNIT |= {"cm/s": 0.01, "mm/s": 0.001}  # as some Hilltop servers give it
_UG_PER_UNIT = {"µg/m³": 1.0, "mg/m³": 1e3, "ng/m³": 1e-3}
_HIGH_MEDIAN_MS = 6.0
_CONVERTIBLE = {SPEED: "m/s, km/h, knots or mph", TEMPERATURE: "°C, °F or K"}
_SPOKEN_OF = {SPEED: "wind|speed|unit", TEMPERATURE: "temp|unit", DIRECTION: "direction"}
_SPOKEN_OF |= dict.fromkeys(PARTICLES, r"\bpm|particle|unit")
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


def filled(offers: Mapping[str, Offer], names: list[str], share: float = 0.1) -> list[str]:
    """Those that have over a share of the fullest's numbers, else of its compass points."""
    for kind in (r"\d", r"(?i)^[nsew]{1,3}$|north|south|east|west") if names[1:] else ():
        texts = {name: offers[name].text for name in names}
        counts = {n: (t.str.contains(kind) & ~t.isin(_FILLERS)).sum() for n, t in texts.items()}
        if found := [name for name in names if counts[name] > share * max(counts.values())]:
            return found
    return names[:1]


def read_values(
    table: Table,
    offer: Offer,
    quantity: str,
    publisher: Publisher,
    times: Times | None,
    setting: str | None = None,
) -> tuple[pd.Series, str]:
    """A series by dated row in our unit, and the unit or units that it was in.

    `setting` is the study's unit, for files that name none.
    """
    text, heading, units = offer.text, str(offer.text.name), offer.units
    if times and len(times.moments) < len(table):
        text = text[text.index.isin(times.moments.index)]
    for marks in offer.marks:
        text = text.mask(_marked_bad(table, marks[text.index], publisher), "")
    if (values := numbers.parse_plain(text)) is None:
        units = pd.Series("", text.index) if units is None else units[text.index]
        typed = text[text.str.contains(r"\d ?[^\d.,]")].str.extract(_NUMBER_AND_UNIT).dropna()
        known = [u for u in typed[1].unique() if unit_in(u, quantity) or _OTHER_UNITS.fullmatch(u)]
        is_typed = text.index.isin(typed.index[typed[1].isin(known)])
        text, units = text.mask(is_typed, typed[0]), units.mask(is_typed, typed[1])
        if is_typed.mean() > 0.5 and units[is_typed].nunique() == 1:
            units = units.replace("", units[is_typed].iloc[0])
        text = text.mask(text.str.lower().isin(publisher.missing), "")
        text = _without_words(table, text, quantity)
    if values is None or table.sheet.separator not in (",", None):  # 1.234 may be in doubt
        cells = table.cells.loc[text.index].assign(**{heading: text})
        values = replace(table, cells=cells).numbers(heading)
    values = _without_codes(table, values, quantity)
    parts = offer.parts if heading.startswith(offer.parts[0]) else (*offer.parts, heading)
    groups = [("", values)] if units is None or values.empty else list(values.groupby(units))
    if quantity in PARTICLES:  # an index or a count may go by the same name as the mass
        groups = [each for each in groups if unit_in(each[0], quantity) != ""] or groups
    try:
        converted = [
            _in_our_unit(part, quantity, (*parts, unit), table, publisher, setting)
            for unit, part in groups
        ]
    except InputError as error:
        raise table.error(error.cause, error.remedy, column=heading, code=error.code) from None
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


def _marked_bad(table: Table, marks: pd.Series, publisher: Publisher) -> pd.Series:
    """The rows that a column of status disowns. Codes that could mean either get a warning."""
    heading = str(marks.name)
    cells, words = {cell: fold(cell) for cell in marks.unique()}, words_of(heading)
    bad, sound = HEADED["bad"], HEADED["sound"]
    if re.search(HEADED["captured"], words) or re.search(r"(?i)%.*\bvalid|\bvalid.*%", heading):
        share = pd.to_numeric(marks.str.rstrip("% "), errors="coerce")
        whole = 24 if re.search(r"\bh", words) else 100 if share.max() > 1 else 1
        is_short = (share < LEAST_CAPTURE * whole) & (table.topic == "measurements")
        cells = dict.fromkeys(cells, "ok") | dict.fromkeys(marks[is_short], "bad")
    elif re.search(HEADED["comment"], words):  # too free to act on, and too private to quote
        if any(re.fullmatch(f"(?!no[ef])({bad})", key) for key in cells.values()):
            text = f"'{heading}' speaks of faults, but its rows were used. Blank any that are bad."
            table.note(notes.warn, text, "fault_in_comment")
        cells = {}
    elif re.search(r"\bvalid(ity)?\b", words):
        bad, sound = f"{bad}|0|false|no?", f"{sound}|1"
    elif re.search(r"\b(invalid|flag|exclude|reject|error|fault)", words):
        bad += "|true|y(es)?" + "|1|x" * bool(re.search("inval|excl|reject|error|fault", words))
    if publisher.failed is not None:
        bad, sound = "|".join(publisher.failed) or "(?!)", ".*"
    is_bad = {cell: re.fullmatch(f"(?!no[ef])({bad})", key) for cell, key in cells.items()}
    unknown = [c for c, key in cells.items() if not (is_bad[c] or re.fullmatch(sound, key))]
    if unknown and len(cells) > 1:
        text = f"'{heading}' has codes whose meaning is not known: {quoted(unknown, 4)}."
        remedy = "Those readings were used. Blank any that the codes mark as bad."
        table.note(notes.warn, f"{text} {remedy}", "unknown_status")
    if (rows := marks.isin(disowned := [cell for cell in cells if is_bad[cell]])).any():
        text = f"{counted(rows.sum(), 'reading')} with {quoted(disowned, 4)} under '{heading}'"
        tell = notes.warn if rows.mean() > 0.5 else notes.left_out
        table.note(tell, f"{text} went unused.", "marked_bad")
    return rows


def _without_words(table: Table, text: pd.Series, quantity: str) -> pd.Series:
    """Put numbers for the words that have one, and blanks for status words and damage."""
    heading = str(text.name)
    wordy = text[(text != "") & text.str.match(r"\D*$|[#<>]")]
    meanings = {word: _meaning(word, quantity) for word in wordy.unique()}
    unknown = wordy[wordy.isin([word for word, meaning in meanings.items() if meaning is None])]
    is_status = unknown.map(lambda word: word[0] == "#" or re.fullmatch(HEADED["bad"], fold(word)))
    if len(unknown) - is_status.astype(bool).sum() > 0.5 * (text != "").sum():
        raise table.error(
            f"'{unknown.iloc[0][:60]}' is not a reading, and nor is most of the column.",
            f"Name the right column under [{table.topic}.columns].",
            unknown.index[0],
            heading,
            code="not_a_number",
        )
    if len(unknown):
        table.note(
            notes.left_out,
            f"{counted(len(unknown), 'cell')} under '{heading}' held "
            f"{quoted((word[:30] for word in unknown.unique()), 4)} in place of a reading, and "
            "counted as missing.",
            code="words_missing",
        )
    given = f"readings under '{heading}' that are given as"
    if wordy.str.match(r"< ?\d").any():
        table.note(notes.assumed, f"{given} less than a limit were taken as half of it.")
    if wordy.str.fullmatch(_OVER_RANGE).any() and quantity != TEMPERATURE:
        table.note(notes.warn, f"{given} over a limit were taken as only that.", "over_range")
    text = text.mask(text.index.isin(wordy.index), wordy.map(meanings).fillna("").astype("str"))
    if (is_bad := numbers.parse(numbers.tidy(text), ".").isna() & ~text.isin(["", "#N/A"])).any():
        cause = f"'{text[is_bad.idxmax()][:60]}' is not a number."
        table.tolerate(cause, "Write the number alone.", is_bad, heading)
    return text.mask(is_bad, "")


def _meaning(word: str, quantity: str) -> str | None:
    if word.lower() in numbers.NO_VALUE:
        return word if word == "#N/A" else ""  # which `Table.numbers` warns of
    if quantity != TEMPERATURE and (limit := re.fullmatch(r"< ?(\d+(?:[.,]\d+)?)", word)):
        return f"{float(limit[1].replace(',', '.')) / 2:.6f}"
    if quantity != TEMPERATURE and (limit := re.fullmatch(_OVER_RANGE, word)):
        return limit[1]  # as it is written, since only the whole table can say what 1,000 is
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
    declared = list(map("".join, _DECLARED_CODE.findall("\n".join(table.remarks).lower())))
    codes = [*_MISSING_CODES, *pd.to_numeric(pd.Series(declared), errors="coerce").dropna()]
    coded = pd.Series(np.isin(values, codes), values.index)
    if (high := values[values.between(700, 2_000)]).isin(_UNLESS_AMONG_SUCH_READINGS).all():
        coded |= values.isin(high)
    elif quantity not in PARTICLES:
        coded |= values.isin(_UNLESS_AMONG_SUCH_READINGS)
    below = values[values.between(-20, 0, "left")] if quantity in PARTICLES else values.iloc[:0]
    if below.isin([-1, -9]).all() and len(below) > 2 * values.between(0, 1).sum():  # so not noise
        coded |= values.isin(below)
    if coded.any():
        noun = f"{QUANTITIES.get(quantity, quantity)} value"
        found = quoted(f"{code:g}" for code in values[coded].unique())
        table.note(notes.left_out, f"{counted(coded.sum(), noun)} of {found} counted as missing.")
    return values.mask(coded)


def _in_our_unit(
    values: pd.Series,
    quantity: str,
    texts: tuple[str, ...],
    table: Table,
    publisher: Publisher,
    setting: str | None,
) -> tuple[pd.Series, str]:
    """Readings in our unit, and the unit that they were in. `texts` is all that describes them."""
    label = " ".join(texts).strip()
    if quantity == DIRECTION:
        return _as_bearing(values, label, table)
    if quantity in PARTICLES:
        mass = _unit(texts, quantity, None, table, publisher) or "µg/m³"
        return values * _UG_PER_UNIT[mass], mass
    prefix = "tenths of " if _in_tenths(values, texts, quantity, table) else ""
    values = values / 10 if prefix else values
    if quantity == TEMPERATURE:
        unit = _unit(texts, quantity, setting, table, publisher)
        unit = unit or _likely_temperature_unit(values, table)
        celsius = {"C": values, "K": values - 273.15, "F": (values - 32) / 1.8}[unit]
        return celsius, prefix + (unit if unit == "K" else f"°{unit}")
    unit = _unit(texts, SPEED, setting, table, publisher)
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
            f"Give it in {_CONVERTIBLE.get(quantity, 'µg/m³')}, and say which in the heading.",
            code="unknown_unit",
        )
    titled = [unit for unit in remarked if unit] if len(remarked.keys() - {""}) == 1 else []
    fixed = unit_in(publisher.units, quantity) if publisher.is_fixed else None
    unit = next(filter(None, [*stated[::-1], fixed, setting, *titled]), None)
    if others := {*(stated or titled), setting or unit} - {unit}:
        advice = f" The setting {key} is only for files that give no unit." if setting else ""
        notes.warn(
            table.topic,
            f"The {QUANTITIES.get(quantity, quantity)} in {name} was read as {unit}, although "
            f"{listed(sorted(map(str, others)))} is also given for '{label}'.{advice}",
            code="units_differ",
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
    taken = f"{usual}, as is usual for {publisher.name}" if usual else "m/s"
    (notes.warn if is_doubtful and values.count() else notes.assumed)(
        "weather",
        f"{table.path.name} gives no unit for wind speed, so it was taken as {taken}.",
        advice="The unit decides which hours are episodes: set wind_speed_unit under [weather].",
        code="no_unit",
    )
    return usual or "m/s"


def _likely_temperature_unit(values: pd.Series, table: Table) -> str:
    median = values.median()
    if 35 < median < 200:
        raise InputError(
            f"The temperatures have no unit, and their median of {median:.0f} is too high for °C.",
            'If they are Fahrenheit, set temperature_unit = "F" under [weather].',
            code="no_unit",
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
        raise InputError(
            f"The unit of '{label}' cannot be converted.",
            "Give it in degrees.",
            code="unknown_unit",
        )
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
            code="magnetic_directions",
        )
    if "arithmetic" in words:
        notes.warn(
            "weather",
            f"Wind directions in {name} are plain averages, which make south of 350° and 10°. Use "
            "a vector mean if the logger has one.",
            code="arithmetic_directions",
        )
    return values, unit
