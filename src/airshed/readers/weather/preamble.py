"""What a table says about itself, in titles, in footnotes or in a column beside the readings."""

import re

import pandas as pd

from airshed.glossary import fold
from airshed.readers.tables import Table
from airshed.readers.weather.headings import unit_in
from airshed.weather.hourly import SPEED
from airshed.weather.zones import zone_named

_ABOUT_ZONE = re.compile(r"time ?zone|\btz\b|\btimes? (are|is|in)\b|all times", re.IGNORECASE)
_ZONE_WITHOUT_A_TIME = re.compile(r"^(?!.*\d:\d\d).*\b(utc|gmt|nz[sd]t)\b", re.IGNORECASE)
_ABOUT_SPEED = re.compile("wind|speed|unit", re.IGNORECASE)
_ZONE_HEADING = re.compile(r"(time)?zone|tz|(utc|gmt|tz|timezone)offset")
_DEGREES = r"([-+−]?\d{1,3}[.,]\d+) ?°? ?([NSEW]\b)?"


def about_zone(table: Table) -> str:
    """The text that speaks of the time zone. The time of an export is no guide to it."""
    texts = _labelled(table, _ABOUT_ZONE) or list(filter(_ABOUT_ZONE.search, table.remarks))
    return " ".join(texts or filter(_ZONE_WITHOUT_A_TIME.search, table.remarks))


def speed_unit(table: Table) -> str:
    """The one unit of speed that the file's name, titles and footnotes give, or ""."""
    lines = filter(_ABOUT_SPEED.search, [table.path.stem, table.sheet.name, *table.remarks])
    units = {unit for line in lines if (unit := unit_in(line, SPEED))}
    return units.pop() if len(units) == 1 else ""


def zones_by_row(table: Table) -> pd.Series | None:
    """A column that gives the zone of each row, as in NZDT or 13."""
    for heading in table.headings:
        if _ZONE_HEADING.fullmatch(fold(heading)):
            text = table.text(heading).str.replace(r"^(\d)", r"+\1", regex=True)
            is_about_time = fold(heading) != "zone" or not text.str.startswith("+").any()
            if is_about_time and all(zone_named(name) for name in text.unique() if name):
                return text
    return None


def lat_lon(table: Table) -> tuple[float, float] | None:
    """The station's latitude and longitude, if both are given."""
    latitude, longitude = (
        _degrees(table, "lat(itude)?"),
        _degrees(table, "(lon|long|lng|longitude)"),
    )
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 360:
        return None
    return latitude, longitude - 360 if longitude > 180 else longitude


def _degrees(table: Table, word: str) -> float | None:
    label = re.compile(rf"\b{word}\b", re.IGNORECASE)
    for text in _labelled(table, label):
        if found := re.search(_DEGREES, label.split(text)[-1]):
            degrees = float(found[1].replace(",", ".").replace("−", "-"))
            return -abs(degrees) if found[2] in ("S", "W") else degrees
    return None


def _labelled(table: Table, label: re.Pattern[str]) -> list[str]:
    """Each cell with the label, joined to the value that stands beside it or under it."""
    rows = {n: row for n, row in table.sheet.top().items() if n < table.header_rows[0]}
    found = []
    for number, row in rows.items():
        is_header = sum(map(bool, row)) > 2 and not re.search(r"\d", "".join(row))
        for at, cell in enumerate(row):
            if label.search(cell):
                under = rows.get(number + 1) if is_header else None
                found.append(
                    " ".join([cell, *(under[at : at + 1] if under else row[at + 1 : at + 2])])
                )
    for heading in table.headings:
        if label.search(heading) and len(distinct := table.text(heading).unique()) == 1:
            found.append(f"{heading} {distinct[0]}")
    return found
