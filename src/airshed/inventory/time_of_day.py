"""How a winter day's emission is shared among its hours, in standard time."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import SECTORS
from airshed.inventory.names import sectors_among

HOURS = 24

PARTS_OF_DAY = {
    "morning": "6am-10am",
    "daytime": "10am-4pm",
    "evening": "4pm-10pm",
    "overnight": "10pm-6am",
}

# Per cent in each part of the day, and the table of the Hamilton 2005 inventory that gives it.
_HAMILTON = {
    "heating": ((8, 12, 65, 15), "3-16"),
    "traffic": ((24.3, 38.4, 32.2, 5.1), "4-4"),
    "outdoor_burning": ((25, 75, 0, 0), "7-1"),
}

_CLOCK = r"(\d{1,2})(?:[:.]00)?\s*(am|pm)?"
_SPAN = re.compile(rf"{_CLOCK}\s*(?:-|–|to)\s*{_CLOCK}")


def hours_of(span: str) -> list[int]:
    """The hours that start within '22-6', '10pm-6am' or 'overnight'."""
    text = span.strip().lower()
    found = _SPAN.fullmatch(PARTS_OF_DAY.get(text, "0-24" if text == "all day" else text))
    if not found or max(int(found[1]), int(found[3])) > HOURS or bool(found[2]) != bool(found[4]):
        raise InputError(
            f"'{span}' is not a span of whole hours.",
            "Write it as 16-22 or 4pm-10pm, or use morning, daytime, evening or overnight.",
            code="not_hours",
        )
    start, end = (
        int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
        for hour, half in (found.group(1, 2), found.group(3, 4))
    )
    return [(start + step) % HOURS for step in range((end - start) % HOURS or HOURS)]


def shares_by_hour(amounts: Mapping[str, float]) -> np.ndarray:
    """24 shares that add to 1. Each span's amount is spread evenly over its hours."""
    shares = np.zeros(HOURS)
    for span, amount in amounts.items():
        hours = hours_of(span)
        shares[hours] += amount / len(hours)
    return shares / shares.sum()


def hourly_shares(sectors: Iterable[str], known: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """A row for each sector and a column for each hour, with defaults where none is `known`."""
    order = sectors_among(sectors)
    return pd.DataFrame(
        [known[sector] if sector in known else _assumed(sector) for sector in order],
        index=pd.Index(order, name="sector"),
        columns=range(HOURS),
    )


def _assumed(sector: str) -> np.ndarray:
    label = SECTORS[sector].lower()
    if sector not in _HAMILTON:
        notes.assumed("inventory", f"Emissions from {label} were spread evenly over the day.")
        return np.full(HOURS, 1 / HOURS)
    percents, table = _HAMILTON[sector]
    by_span = dict(zip(PARTS_OF_DAY.values(), percents, strict=True))
    pattern = ", ".join(f"{percent:.0f}% in {span}" for span, percent in by_span.items() if percent)
    notes.assumed(
        "inventory",
        f"Emissions from {label} were spread over the day as in Hamilton in 2005 (table {table} "
        f"of its inventory): {pattern}.",
        code="hamilton_hours",
    )
    return shares_by_hour(by_span)
