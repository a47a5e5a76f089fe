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
