"""The units that activity is measured in, and that factors are stated for."""

import re

from airshed.glossary import fold

# Each spelling's base unit, and how many of that unit it is.
_UNITS = {
    **dict.fromkeys(["kg", "kilogram", "kilograms"], ("kg", 1.0)),
    **dict.fromkeys(["t", "tonne", "tonnes"], ("kg", 1000.0)),
    **dict.fromkeys(["m3", "cubicmetre", "cubicmetres"], ("m3", 1.0)),
    **dict.fromkeys(["l", "litre", "litres"], ("litre", 1.0)),
    **dict.fromkeys(["h", "hr", "hour", "hours"], ("hour", 1.0)),
    **dict.fromkeys(["km", "vkt"], ("km", 1.0)),
    **dict.fromkeys(["household", "householdday", "hh", "hhday"], ("household", 1.0)),
}
_GRAMS = {"mg": 0.001, "g": 1.0, "kg": 1000.0}

ACTIVITY_UNITS = ("kg", "tonne", "m3", "litre", "hour")

FACTOR_UNITS = {"heating": "kg", "traffic": "km", "outdoor_burning": "kg", "other": "household"}

# The words for each unit, in groups of which a quantity has no more than one.
_MEASURES = (
    {
        "mg": "mg|ug|milligrams?",
        "g": "g|grams?",
        "kg": "kgs?|kilos?|kilograms?",
        "t": "t|tonnes?|tons?|kt|tpa|tpd",
        "lb": "lbs?|pounds",
        "m3": "m3|cubic|cords?",
        "litre": "l|litres?|liters?",
        "log": "logs|pieces",
        "bucket": "buckets?",
        "bag": "bags?",
        "km": "km|vkt|kilometres?",
        "mile": "miles?|vmt",
        "%": "%|percent|percentage",
    },
    {"m": "m|metres?", "mm": "mm", "cm": "cm", "ft": "ft|feet|inch|inches"},
    {"c": "c|celsius", "k": "k|kelvin", "f": "f|fahrenheit"},
    {
        "s": "s|sec|second",
        "hour": "h|hr|hour|hourly",
        "day": "d|day|daily|night|evening|tpd",
        "week": "wk|week|weekly",
        "month": "month|monthly",
        "year": "a|y|yr|year|yearly|annum|tpa",
    },
)
_MULTIPLE = re.compile(r"(?i)thousand|million|(?<![\d,.])(1,?)?000s?\b")


def contradicts(name: str, stated: str) -> bool:
    """Whether words such as 't/yr' or '%' give another unit than a name such as 'kg_per_day'."""
    ours, theirs = name.lower().replace("_ms", "_m_s").split("_"), _unit_words(stated)
    for group in _MEASURES:
        wanted, given = (
            {unit for unit, way in group.items() if any(re.fullmatch(way, w) for w in words)}
            for words in (ours, theirs)
        )
        if given and not given & wanted and (wanted or given == {"%"}):
            return True
    return bool(_MULTIPLE.search(stated))


def _unit_words(text: str) -> list[str]:
    """A lone letter is a unit only in a short text: 'Q3 (a) How many a day?' has no year."""
    words = re.findall(r"[a-z]+3?|%", text.lower().replace("³", "3"))
    short = len(words) <= 3 and not re.search(r"\d[\W_]*[a-z]\b|'s\b", text.lower())
    return [word for word in words if len(word) > 1 or word == "%" or short]


def activity_unit(text: str) -> tuple[str, float] | None:
    """('kg', 1000) for 'tonnes', and so on; None for anything else."""
    return _UNITS.get(fold(text))


def factor_unit(text: str) -> tuple[str, float] | None:
    """The unit of activity, and what turns the factor into grams for each: ('kg', 1) for 'kg/t'."""
    mass, *per = re.split(r"/|[ _]per[ _]", text.lower(), maxsplit=1)
    unit = activity_unit(per[0]) if per else None
    if unit is None or fold(mass) not in _GRAMS:
        return None
    return unit[0], _GRAMS[fold(mass)] / unit[1]
