"""Heating appliances by their usual names, and the years in which they were installed."""

import math
import re
from collections.abc import Mapping

from airshed.glossary import fold
from airshed.inventory.names import source_key

Years = tuple[float, float]  # the first and the last, either of which may be infinite
ANY_YEAR: Years = (-math.inf, math.inf)

WOOD_BURNER = "Wood burner"
ULTRA_LOW = "Ultra-low-emission burner"
MULTI_FUEL = "Multi-fuel burner"
OPEN_FIRE = "Open fire"
COOKER = "Wood-fired cooker"

_STOVE = "(burner|fire|stove|heater)s?"
_LOW_EMISSION = "nes(compliant|approved)?|lowemissions?"
_FIRST_LOW_EMISSION_YEAR = 2006  # the first winter of the national design standard

# Each pattern is for a whole name, once it is folded and has lost its years.
_USUAL_NAMES = {
    ULTRA_LOW: "(.*burner)?ulebs?(.*burners?)?|.*ultralow.*",
    "Pellet burner": f"(wood)?pellets?({_STOVE})?",
    OPEN_FIRE: "(open(wood|coal)?fire(place)?|fireplace|visor(fireplace)?)s?(wood|coal)?",
    MULTI_FUEL: f"multifuel({_STOVE})?(wood|coal)?|(enclosed)?coal(range|burner|stove)s?"
    "|potbelly(stove)?",
    COOKER: "wood(fired|burning)?(cooker|range)s?",
    WOOD_BURNER: f"(enclosed|freestanding|inbuilt)?(wood|log)(burning)?{_STOVE}({_LOW_EMISSION})?"
    f"|({_LOW_EMISSION})(wood|log)?burners?(leb)?|lebs?",
    "Gas": f"(flued|unflued|portable|fixed|bottled|mains)?(gas|lpg)({_STOVE}|heating)?"
    "((un)?flued)?",
    "Oil": f"(oil|diesel)(fired)?({_STOVE}|heating)?",
}
_BURNS_NOTHING = re.compile(
    "|no|none(oftheabove|ofthese)?|nothing|noheat(ing|er)?|(dont|donot)heat.*|electric.*|solar"
    "|.*heatpumps?|(oil(filled)?column|panel|fan|nightstore|radiant)(heaters?)?"
)

_Y = r"((?:19|20)\d\d)"
# Each way to write a span of years, with what to add to its year for the first and the last.
_SPANS = {
    rf"(?:\b(?:pre|before|prior to|earlier than)|<)[- ]*{_Y}": (-math.inf, -1),
    rf"\b(?:up to|until) {_Y}|{_Y} (?:or|and) (?:earlier|before|older)": (-math.inf, 0),
    rf"(?:\b(?:after|later than)|>) ?{_Y}": (1, math.inf),
    rf"\b(?:post|since)[- ]*{_Y}|(?:from )?{_Y} ?(?:\+|onwards?|(?:or|and) (?:later|after|newer)"
    r"|(?:to|-|–) ?(?:now|present|date))|\bfrom " + _Y + "$": (0, math.inf),
    rf"{_Y}'?s\b": (0, 9),
    rf"\b{_Y}(?:\.0)?\b": (0, 0),
}
_BETWEEN = re.compile(rf"(?:between |from )?{_Y} ?(?:[-–/]|to|and) ?((?:19|20)?\d\d)\b", re.I)


def split_years(text: str) -> tuple[str, Years | None]:
    """'wood burner' and (2006, 2018) for '2006-2018 wood burner', and so on."""
    if found := _BETWEEN.search(text):
        first = int(found[1])
        last = int(found[2]) if len(found[2]) == 4 else first + (int(found[2]) - first) % 100
        return text.replace(found[0], "").strip(), (min(first, last), max(first, last))
    for pattern, (to_first, to_last) in _SPANS.items():
        if found := re.search(pattern, text, re.IGNORECASE):
            year = int(next(filter(None, found.groups())))
            return text.replace(found[0], "").strip(), (year + to_first, year + to_last)
    return text, None


def years_of(source: str) -> Years:
    """When an appliance was installed, as far as its name tells."""
    if years := split_years(source)[1]:
        return years
    if kind_of(source) == WOOD_BURNER and re.search(f"{_LOW_EMISSION}|leb", fold(source)):
        return (_FIRST_LOW_EMISSION_YEAR, math.inf)
    return ANY_YEAR


def usual_name(source: str, fuel: str = "") -> str | None:
    """'Pellet burner' for 'Pellet fire', and so on, whatever its age. None if it is not known."""
    name, years = split_years(source)
    name = fold(name).replace("installed", "")
    if re.fullmatch("burners?", name) and (fuel == "wood" or (years and not fuel)):
        return WOOD_BURNER
    return next((usual for usual, way in _USUAL_NAMES.items() if re.fullmatch(way, name)), None)


def kind_of(source: str, fuel: str = "") -> str:
    """A key that all ages and spellings of an appliance share."""
    return usual_name(source, fuel) or source_key(split_years(source)[0]) or fuel


def burns_nothing(source: str) -> bool:
    """Whether an answer such as 'Heat pump', 'None' or a blank names no burning appliance."""
    return bool(_BURNS_NOTHING.fullmatch(fold(source)))


def holds(outer: Years, inner: Years) -> bool:
    """Whether every year of `inner` is in `outer`."""
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def narrowest(classes: Mapping[str, Years], years: Years) -> str | None:
    """The closest age class that holds the years. 2018 is in '2006-2018', not in 'Post 2018'."""
    holding = [name for name, span in classes.items() if holds(span, years)]
    return min(holding, key=lambda name: (classes[name][1], -classes[name][0]), default=None)
