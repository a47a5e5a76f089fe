"""The fixed names of sectors, pollutants and periods, and how each is written for people."""

import re
import unicodedata
from datetime import date

SECTORS = {
    "heating": "Home heating",
    "traffic": "Traffic",
    "industry": "Industry",
    "outdoor_burning": "Outdoor burning",
    "other": "Other sources",
}

POLLUTANTS = {
    "pm10": "PM10",
    "pm25": "PM2.5",
    "co": "CO",
    "nox": "NOx",
    "sox": "SOx",
    "voc": "VOC",
    "co2": "CO2",
    "benzene": "Benzene",
    "bap": "BaP",
}

MONTHS = {
    "jan": "January",
    "feb": "February",
    "mar": "March",
    "apr": "April",
    "may": "May",
    "jun": "June",
    "jul": "July",
    "aug": "August",
    "sep": "September",
    "oct": "October",
    "nov": "November",
    "dec": "December",
}

PERIODS = {"winter": "Winter day", "worst_case": "Worst-case day", "annual": "Annual", **MONTHS}

DAYS_PER_YEAR = 365

Bounds = tuple[float, float, float, float]  # west, south, east and north

COMPASS_POINTS = (
    *("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"),
    *("S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"),
)

_COMPASS_WORDS = (
    *("north", "north-east", "east", "south-east"),
    *("south", "south-west", "west", "north-west"),
)

_POLLUTANT_SPELLINGS = {
    "carbonmonoxide": "co",
    "carbondioxide": "co2",
    "nitrogenoxides": "nox",
    "oxidesofnitrogen": "nox",
    "so2": "sox",
    "sulphurdioxide": "sox",
    "sulphuroxides": "sox",
    "vocs": "voc",
    "nmvoc": "voc",
    "c6h6": "benzene",
    "benzoapyrene": "bap",
}

_MARKS = r"(?:[^\w>≥]|_)*"
_SIZES = {
    "pm10": rf"{_MARKS}p{_MARKS}m{_MARKS}10(?:[\W_]0+)?{_MARKS}",
    "pm25": rf"{_MARKS}p{_MARKS}m{_MARKS}(?:25|2[\W_p]+50*){_MARKS}",
}

# What, besides its height, decides how far a stack's plume rises.
STACK_EXIT = ("exit_speed_ms", "diameter_m", "exit_temperature_c")

SCREENING_CAVEAT = (
    "Scores rank places; they do not predict compliance. They take the ground as flat, and so miss "
    "any pooling of cold air."
)


def fold(text: str) -> str:
    """Only the letters and digits of a name, so that case, spacing and macrons do not matter."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text).casefold())


def fold_value(text: str) -> str:
    """As `fold`, but a mark between digits still parts them, so that ward 1.1 is not ward 11."""
    return ".".join(map(fold, re.split(r"(?<=\d)[\W_]+(?=\d)", text)))


def pollutant_key(text: str) -> str | None:
    """'pm25' for 'PM2.5', 'sox' for 'SO₂', and so on; None for anything else, such as 'PM1.0'."""
    folded = fold(text)
    if folded.startswith("pm"):  # where a point or a sign tells one size from another
        plain = unicodedata.normalize("NFKC", text).casefold()
        return next((key for key, size in _SIZES.items() if re.fullmatch(size, plain)), None)
    return folded if folded in POLLUTANTS else _POLLUTANT_SPELLINGS.get(folded)


def compass_word(bearing_deg: float) -> str:
    """The nearest of the eight main compass points, as in 'north-east'."""
    return _COMPASS_WORDS[int((bearing_deg % 360 + 22.5) // 45) % 8]


def day_in_words(day: date) -> str:
    """As in '4 July 2021'."""
    return f"{day.day} {day:%B %Y}"
