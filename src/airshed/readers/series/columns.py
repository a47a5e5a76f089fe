"""The series that a table offers: whose they are, and their columns or rows, units and status."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from airshed.errors import InputError, listed, suggest
from airshed.glossary import fold
from airshed.readers.series.headings import PARTICLES, recognise, words_of
from airshed.readers.series.publishers import Publisher
from airshed.readers.tables import Table, fitting, spellings
from airshed.study.sensors import SensorColumns
from airshed.study.weather import WeatherColumns

HEADED = spellings("long")
_UNIT, _STATUS = (re.compile(rf"\b({HEADED[kind]})\b") for kind in ("unit", "status"))
_DEGREES = r"([-+−]?\d{1,3}[.,]\d+) ?°? ?([NSEW]\b)?"


@dataclass(frozen=True)
class Offer:
    """One series: the texts that describe it, and by row its readings, units and status."""

    parts: tuple[str, ...]
    text: pd.Series  # named for its column
    units: pd.Series | None
    marks: list[pd.Series]


def station_column(table: Table, headings: list[str], wanted: Collection[str]) -> str | None:
    """The first that has a wanted name, which is folded; else the first that tells rows apart."""

    def merit(heading: str) -> tuple[bool, bool]:
        names = table.text(heading).unique()
        return any(fold(name) in wanted for name in names), len(names) > 1

    return max(headings, key=merit, default=None) if len(headings) != 1 else headings[0]


def choose_stations(present: list[str], wanted: list[str]) -> list[str]:
    """Which of a file's stations to read. The error does not yet name the file."""
    if len(present) < 2:
        return present
    if not wanted:
        raise InputError(
            f"There are {len(present)} stations: {listed(present)}.",
            f'Choose one under [weather], as in station = "{present[0]}".',
            code="several_stations",
        )
    chosen = [name for name in present if fold(name) in map(fold, wanted)]
    if not chosen:
        raise InputError(
            f"There is no station named '{wanted[0]}'.",
            suggest(wanted[0], present),
            code="unknown_station",
        )
    return chosen


def title_of(table: Table) -> str:
    """What a table is called, by its file, its sheet and its first line."""
    names = [table.path.stem, table.sheet.name] if table.header_rows else []
    return " ".join([*names, *table.remarks[:1]])


def labelled(table: Table, label: re.Pattern[str]) -> list[str]:
    """Each cell or heading with the label, joined to the one value beside it or under it."""
    found = [
        f"{heading} {distinct[0]}"
        for heading in table.headings
        if label.search(heading) and len(distinct := table.text(heading).unique()) == 1
    ]
    rows = {n: row for n, row in table.sheet.top().items() if n < min(table.header_rows or [0])}
    for number, row in rows.items():
        is_header = sum(map(bool, row)) > 2 and not re.search(r"\d", "".join(row))
        values = rows[number + 1] if is_header and number + 1 in rows else [*row[1:], ""]
        found += [f"{a} {b}" for a, b in zip(row, values, strict=True) if label.search(a)]
    return found


def degrees_in(table: Table) -> tuple[float, float] | None:
    """The station's latitude and longitude, if both are given."""
    latitude, longitude = (_degrees(table, word) for word in ("lat(itude)?", "lon(g|gitude)?|lng"))
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 360:
        return None
    return latitude, longitude - 360 if longitude > 180 else longitude


def _degrees(table: Table, word: str) -> float | None:
    label = re.compile(rf"\b({word})\b", re.IGNORECASE)
    for text in [*labelled(table, label), *filter(label.search, table.remarks)]:
        if found := re.search(_DEGREES, label.split(text)[-1]):
            degrees = float(found[1].replace(",", ".").replace("−", "-"))
            return -abs(degrees) if found[2] in ("S", "W") else degrees
    return None


def offers_in(
    table: Table, publisher: Publisher, named: WeatherColumns | SensorColumns, station: str = ""
) -> tuple[dict[str, Offer], pd.Series | None]:
    """Each series by its name and, if the table is long, the name on each row."""
    units, marks = (_headed(table, pattern) for pattern in (_UNIT, _STATUS))
    parameter, value = _parameter_and_value(table, named, station, publisher)
    if parameter and value:
        names, unit = _parameter_names(table, parameter), next(iter(units), None)
        return {
            name: Offer(
                publisher.meant(name),
                rows[value],
                filled_down(rows[unit]) if unit else None,
                [rows[heading] for heading in marks],
            )
            for name, rows in table.cells[[value, *units, *marks]].groupby(names, sort=False)
            if name
        }, names
    parts = {h: publisher.meant(*texts or (h,)) for h, texts in table.parts.items()}
    if value and not any(recognise(*texts) for texts in parts.values()):
        parts[value] = (title_of(table), value)  # one series, which only its title names
    return {
        heading: Offer(
            texts,
            table.text(heading),
            next(map(filled_down, _about(table, heading, units)), None),
            _about(table, heading, marks),
        )
        for heading, texts in parts.items()
    }, None


def filled_down(text: pd.Series) -> pd.Series:
    """With each blank given the text above it."""
    return text.replace("", None).ffill().bfill().fillna("")


def _headed(table: Table, pattern: re.Pattern[str]) -> dict[str, str]:
    """Each column of units, or of status, with the other words of its heading."""
    undated = [h for h in table.headings if not re.search(r"\d:\d\d", table.text(h).iloc[0])]
    found = {h: pattern.subn("", words_of(" ".join(table.parts[h]))) for h in undated}
    return {h: rest.strip() for h, (rest, count) in found.items() if count}


def _about(table: Table, heading: str, others: dict[str, str]) -> list[pd.Series]:
    """Those of `_headed` that are named for a series or stand to its right; else the row's."""
    if not others:
        return []
    words, quantity = set(words_of(heading).split()), recognise(heading)
    following = table.headings[table.headings.index(heading) + 1 :][:1]
    named = [h for h, rest in others.items() if rest and set(rest.split()) <= words]
    alike = [h for h, rest in others.items() if quantity and recognise(rest) == quantity]
    beside = [h for h in following if h in others and not (quantity and recognise(others[h]))]
    general = [h for h, rest in others.items() if re.fullmatch(HEADED["general"], rest)]
    beside = [h for h in beside if not re.search(HEADED["other_thing"], others[h])]
    general *= len({table.parts[h] for h in general}) == len(general)  # else each has its own
    found = named or alike * (len(alike) == 1) or beside
    found += [h for h in general if h not in found and set(found) <= set(general)]
    return [table.text(other) for other in found]


def _parameter_and_value(
    table: Table, named: WeatherColumns | SensorColumns, station: str, publisher: Publisher
) -> tuple[str | None, str | None]:
    """The columns of a long table that say what was measured and how much."""
    values = (
        heading
        for heading, parts in table.parts.items()
        if any(re.match(HEADED["value"], words_of(part)) for part in parts)
        and not table.text(heading).str.match("[A-Za-z]").all()  # "Measurement" can hold names
    )
    value = named.value and table.find(named.value)
    value = value or next(values, None) or next(iter(fitting(table.headings, HEADED["bare"])), None)
    if value is None:
        return None, None
    if parameter := named.parameter and table.find(named.parameter):
        return parameter, value
    likely = [h for h in table.like(HEADED["parameter"]) if h != station and any(table.text(h))]
    for heading in likely + [h for h in table.headings if h not in (*likely, value, station)]:
        names = table.text(heading).unique()
        if len(names) <= 500 and any(recognise(*publisher.meant(name)) for name in names):
            return heading, value
    is_wide = any(recognise(*parts) for parts in table.parts.values())
    likely = [h for h in likely if not (station and fold(h) in ("name", "type", "sensor"))]
    return next(iter(likely), None) if not is_wide else None, value


def _parameter_names(table: Table, parameter: str) -> pd.Series:
    """Each row's parameter in one spelling, with whatever else sets its series apart."""
    names = table.text(parameter)
    keys = {name: (fold(name), recognise(name) in PARTICLES) for name in names.unique()}  # PM1.0
    spelling = {key: name for name, key in reversed(keys.items())}
    if len(spelling) < len(keys):
        names = names.map({name: spelling[key] for name, key in keys.items()}).astype("str")
    for statistic in fitting(table.headings, HEADED["statistic"]):
        names = (names + " " + table.text(statistic)).str.strip()
    if height := table.find("height", "height (m)", "sensor height"):
        metres = table.text(height).str.replace(r"(\d) ?m?$", r"\1 m", regex=True)
        names = (names + " " + metres).str.strip()
    return names
