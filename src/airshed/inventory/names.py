"""The ways in which people write sectors, fuels and periods, and the one key for each."""

import re
from collections.abc import Iterable

from airshed.errors import suggest
from airshed.glossary import MONTHS, PERIODS, SECTORS, fold

SEASONS = {
    "summer": ("dec", "jan", "feb"),
    "autumn": ("mar", "apr", "may"),
    "winter": ("jun", "jul", "aug"),
    "spring": ("sep", "oct", "nov"),
}

EVERY_DAY = "every_day"
CENSUS_FUELS = ("wood", "coal")  # the fuels whose homes are taken from the census

_SECTOR_SPELLINGS = {
    "heating": "domestic heating, domestic home heating, domestic, residential heating",
    "traffic": "motor vehicles, motor vehicle, vehicles, transport, road transport, road traffic",
    "industry": "industrial, industrial and commercial, industry and commerce, commercial",
    "outdoor_burning": "domestic outdoor burning, open burning, backyard burning, rubbish burning",
    "other": "other domestic, other domestic sources, minor sources, miscellaneous",
}
_SECTOR_KEYS = {
    fold(spelling): key
    for key, spellings in _SECTOR_SPELLINGS.items()
    for spelling in (key, SECTORS[key], *spellings.split(","))
}

_PERIOD_KEYS = {
    **{fold(spelling): key for key, label in PERIODS.items() for spelling in (key, label)},
    **dict.fromkeys(["winteraverage", "averagewinter", "averagewinterday"], "winter"),
    **dict.fromkeys(["year", "yearly", "annualmean", "annualaverage"], "annual"),
    **{season: season for season in SEASONS},
    "everyday": EVERY_DAY,
    "worst": "worst_case",
    "sept": "sep",
}

_FUEL_SPELLINGS = {
    "wood": "firewood, logs, fuelwood, fuel wood, wood logs",
    "coal": "lignite, bituminous coal, sub-bituminous coal",
    "pellets": "pellet, wood pellets, wood pellet",
    "gas": "natural gas, bottled gas, mains gas",
    "oil": "fuel oil, heating oil",
    "": "none, na, not applicable",
}
_FUEL_KEYS = {
    fold(spelling): key
    for key, spellings in _FUEL_SPELLINGS.items()
    for spelling in (key, *spellings.split(","))
}

_WOOD = re.compile(r"wood|\blogs?\b|timber|\bpine\b|macrocarpa|\bgum\b|m[aā]nuka")
_COAL = re.compile(r"\bcoal\b|lignite|anthracite")

# Words of a source's name, without a last "s", and the fuel that each tells of.
_FUEL_WORDS = {
    **dict.fromkeys(["wood", "log", "woodburner", "logburner"], "wood"),
    "coal": "coal",
    "pellet": "pellets",
    "ga": "gas",
    "oil": "oil",
}
_SAID_BY_THE_FUEL = {*_FUEL_WORDS, "burner", "heater", "fired"}

# Punctuation that tells one name from another.
_SIGNS = {
    r"<=?|≤": " below ",
    r">=?|≥": " above ",
    r"(?<=\d)\+": " plus ",
    r"(?<=\d)\.(?=\d)": " point ",
    r"(?<=\d)[\W_]+(?=\d)": " to ",
}

_CONGESTION = {
    **dict.fromkeys(["ab", "free", "freeflow", "freeflowing"], "free flow"),
    **dict.fromkeys(["cd", "interrupted", "interruptedflow"], "interrupted"),
    **dict.fromkeys(["ef", "congested", "congestedflow"], "congested"),
}

_TOTAL = re.compile(r"^\W*((grand|sub)[ -]?)?totals?\b|\b(sub-?)?totals?\W*$|^(all|sum)$", re.I)


def sector_key(text: str) -> str | None:
    """'traffic' for 'Motor vehicles', and so on; None for anything else."""
    return _SECTOR_KEYS.get(fold(text.replace("&", "and")))


def sectors_among(keys: Iterable[str]) -> list[str]:
    """The sectors that are present, once each and in their usual order."""
    present = set(keys)
    return [sector for sector in SECTORS if sector in present]


def period_key(text: str) -> str | None:
    """'worst_case' for 'Worst case', 'jul' for 'July', or a season; None for anything else."""
    return _PERIOD_KEYS.get(fold(text))


def month_key(text: str) -> str | None:
    """'jul' for 'July', 'Jul' or '7'; None for anything else."""
    if text.isdecimal() and 1 <= int(text) <= len(MONTHS):
        return list(MONTHS)[int(text) - 1]
    key = period_key(text)
    return key if key in MONTHS else None


def fuel_key(text: str) -> str:
    """'wood' for 'Firewood', and so on. A fuel that is not known keeps its name, in lower case."""
    return _FUEL_KEYS.get(fold(text), " ".join(text.lower().split()))


def names_a_total(text: str) -> bool:
    """Whether a label such as 'Total wood' or 'Subtotal' marks a sum of other rows."""
    return bool(_TOTAL.search(text))


def remedy_for(unknown: str, known: Iterable[str]) -> str:
    """What to do with a row whose sector, pollutant or period is not known."""
    if names_a_total(unknown):
        return "Delete rows of totals."
    if re.fullmatch(r"pm\d+", fold(unknown)):  # the nearest spelling would be another pollutant
        return "Delete its rows: the only sizes of particle that are used are PM10 and PM2.5."
    return suggest(unknown, known)


def congestion_key(text: str) -> str:
    """'free flow' for 'A-B', and so on. A level that is not known keeps its name."""
    return _CONGESTION.get(fold(text).removeprefix("los"), text.strip().lower())


def census_fuel(fuel: str) -> str | None:
    """Whose homes a fuel follows: 'wood' for 'dry wood' or for no stated fuel, and so on."""
    if "pellet" in fuel:
        return None
    return "wood" if not fuel or _WOOD.search(fuel) else "coal" if _COAL.search(fuel) else None


def name_key(text: str) -> str:
    """As `fold`, but '<1.5', '>1.5' and '15' stay apart."""
    return "".join(_words(text))


def source_key(text: str) -> str:
    """A source's name without the words that its fuel already tells.

    'Pre-2006 burners' and 'Pre 2006 wood burner' have one key, as do 'Open fire - coal' and
    'Open fires'.
    """
    words = [word.removesuffix("s") for word in _words(text)]
    return "".join(word for word in words if word not in _SAID_BY_THE_FUEL)


def fuels_named(source: str) -> set[str]:
    """The fuels that a source's name tells of. A 'wood pellet burner' burns only pellets."""
    words = {word.removesuffix("s") for word in _words(source)}
    fuels = {fuel for word, fuel in _FUEL_WORDS.items() if word in words}
    return fuels - {"wood"} if "pellets" in fuels else fuels


def source_label(source: str, fuel: str) -> str:
    """A source's name for people, with its fuel unless the name tells it."""
    return source if fuel.removesuffix("s") in source.lower() else f"{source} ({fuel})"


def _words(text: str) -> list[str]:
    for sign, word in _SIGNS.items():
        text = re.sub(sign, word, text)
    return [fold(word) for word in re.split(r"[\W_]+", text)]
