"""What a census heading counts, and in which year.

A heading is recognised only if every word in it is known. So 'wood_pct', 'wood or coal' and
'unoccupied dwellings' are never taken for counts of homes.
"""

import re
from enum import IntEnum
from typing import NamedTuple

from airshed.inventory.names import CENSUS_FUELS
from airshed.readers.layers.columns import SHAPEFILE_LETTERS

COUNTS = (*CENSUS_FUELS, "households")
KEYS = (*COUNTS, "stated")  # the columns that [census] can name
FOOTNOTE_MARK = r"\(\d{1,2}\)"


class Measure(IntEnum):
    """The ways to count the same homes, best first."""

    UNKNOWN = 0  # as of a column that the user named
    BURNERS = 1  # "main types of heating"
    FUEL = 2  # "fuel types"
    HOUSEHOLDS = 3
    PRIVATE_DWELLINGS = 4
    DWELLINGS = 5
    STATED = 6  # only the homes that answered the question


QUESTIONS = {Measure.BURNERS: "main types of heating (burners)", Measure.FUEL: "fuel types"}


class Meaning(NamedTuple):
    """Which of `COUNTS` a heading is, and how it was measured."""

    what: str
    measure: Measure


_SPELLINGS = {
    FOOTNOTE_MARK: " ",
    r"total[\W_]*responses?|\b(no|num)\.? of\b": " ",
    r"(wood|coal)(burn|fuel)": r"\1 \2",
    r"\b(hh|hhs|hhlds?|hholds?)\b": "households",
    r"\bfire ?wood\b": "wood",
}
_HOMES = {"household", "dwelling", "home", "house"}
_TOPICS = {"main", "heating", "heat", "fuel"}
_PLAIN = {
    *("census", "c", "n", "count", "number", "total", "all", "of", "for", "in", "to", "by"),
    *("occupied", "private", "type", "used", "record", *_HOMES, *_TOPICS),
}
_BURNING = {"burner", "burning", "burn", "fire", "use", "user", "using", "with", "that"}
_KNOWN = sorted({*_PLAIN, *_BURNING, "stated"})
_TOTAL_CODE = re.compile(r"7{2,}|9{2,}")


def year_in(text: str) -> int | None:
    """The year of 'Census 2018', 'SA12018_V1_00', 'C18_wood' or 'wood_13'."""
    text = re.sub(r"(?i)SA[123]", " ", text)
    if found := re.search(r"(?<!\d)(19|20)\d\d(?!\d)", text):
        return int(found[0])
    found = re.search(r"(?i)^c(?:en)?(06|13|18|23)(?!\d)|[a-z_ ](06|13|18|23)$", text)
    return 2000 + int(found[1] or found[2]) if found else None


def meaning_of(heading: str) -> Meaning | None:
    """What a heading counts, or None if it is not surely wood, coal or households."""
    words = _words(heading)
    numbers = {word for word in words if word.isdigit()}
    words -= numbers
    for fuel in CENSUS_FUELS:
        if fuel in words and words <= {fuel, *_PLAIN, *_BURNING}:
            is_burner = "burner" in words and "fuel" not in words
            return Meaning(fuel, Measure.BURNERS if is_burner else Measure.FUEL)
    year = str(year_in(heading))
    is_category = any(n not in (year, year[2:]) and not _TOTAL_CODE.fullmatch(n) for n in numbers)
    if is_category or not words <= {*_PLAIN, "stated"}:
        return None
    measure = _measure_of_homes(words)
    return Meaning("households", measure) if measure else None


def _measure_of_homes(words: set[str]) -> Measure | None:
    if "stated" in words:
        return Measure.STATED
    if words & _TOPICS:  # the total of a heating question is every occupied private dwelling
        return Measure.PRIVATE_DWELLINGS if "total" in words else None
    if "household" in words:
        return Measure.HOUSEHOLDS
    if words >= {"occupied", "private"}:
        return Measure.PRIVATE_DWELLINGS
    return Measure.DWELLINGS if words & _HOMES or words == {"total", "occupied"} else None


def _words(heading: str) -> set[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading).casefold()
    for spelling, usual in _SPELLINGS.items():
        text = re.sub(spelling, usual, text)
    words = [word.removesuffix("s") for word in re.findall(r"[^\W\d]+|\d+|%", text)]
    words = ["census" if word == "censu" else word for word in words]
    if len(heading) == SHAPEFILE_LETTERS and len(words) > 1 and len(words[-1]) > 2:
        words[-1] = next((word for word in _KNOWN if word.startswith(words[-1])), words[-1])
    return set(words)
