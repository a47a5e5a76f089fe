"""What a table says about itself, above its header or in a column that never changes."""

import re

from airshed.readers.tables import Table

_ABOUT_ZONE = re.compile(r"time ?zone|\btz\b|\btimes? (are|is|in)\b|all times", re.IGNORECASE)
_DEGREES = r"([-+−]?\d{1,3}[.,]\d+) ?°? ?([NSEW]\b)?"


def about_zone(table: Table) -> str:
    """The text that speaks of the time zone. The time of an export is no guide to it."""
    return " ".join(_labelled(table, _ABOUT_ZONE))


def position(table: Table) -> tuple[float, float] | None:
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
