"""Units as people write them in a table's header."""

import re
import unicodedata

_USUAL = {
    **dict.fromkeys(("d", "dy"), "day"),
    **dict.fromkeys(("y", "yr", "annum"), "year"),
    **dict.fromkeys(("h", "hr"), "hour"),
    **dict.fromkeys(("hh", "home", "dwelling"), "household"),
    "wk": "week",
    "tonne": "t",
    "kilogram": "kg",
    "metre": "m",
    "degree": "deg",
    "μg": "ug",
}
NO_UNIT = {"number", "no", "n", "count", "of"}


def unit_words(text: str) -> list[str]:
    """['kg', 'per', 'day'] for 'kg/d', '(kg day-1)' or 'kg_per_day'."""
    text = unicodedata.normalize("NFKC", text).casefold()
    text = re.sub(r"([a-z]+)\^?[-−]1\b", r" per \1", text)
    words = re.findall(r"[^\W_]+", text.replace("/", " per ").replace("%", " percent "))
    return [_USUAL.get(word, word) for word in (re.sub("(?<=..)s$", "", word) for word in words)]


def same_unit(written: str, unit: str) -> bool:
    """Whether two units differ only in spelling."""
    return unit_words(written) == unit_words(unit)
