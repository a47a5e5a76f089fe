"""What a heading says was measured, how high up, and in which unit: see headings.toml."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache

from airshed import notes
from airshed.errors import InputError, quoted
from airshed.glossary import fold
from airshed.readers.files import declared
from airshed.study.sensors import SensorColumns
from airshed.study.weather import WeatherColumns, WeatherSection
from airshed.weather import hourly
from airshed.weather.hourly import (
    COLUMN_KEYS,
    DIRECTION,
    EASTWARD,
    NORTHWARD,
    PM10,
    PM25,
    SPEED,
    TEMPERATURE,
)

PARTICLES = (PM10, PM25)


def _any_of(words: list[str]) -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(words)})\b".replace("<mean>", "(avg|ave|av|mean)?"))


_WORDS = declared("series/headings.toml")
_NOT_A_MEAN, _DAILY, PLAINLY_OURS, _PREFERRED, _SECOND_BEST = (
    _any_of(_WORDS[kind])
    for kind in ("not_a_mean", "daily", "plainly_ours", "preferred", "second_best")
)
_NAMES, _LOOK_ALIKES, _OTHER_RECORDS, SCALES = (
    {key: _any_of(words) for key, words in _WORDS[kind].items()}
    for kind in ("names", "look_alikes", "other_records", "scales")
)
_UNITS = {
    kind: {unit: _any_of(words) for unit, words in units.items()}
    for kind, units in _WORDS["units"].items()
}
_KIND_OF_UNIT = {TEMPERATURE: "temperature", PM10: "particles", PM25: "particles"}
_NO_NAME = re.compile(rf"(?i)(?<![^\W_])({'|'.join(_WORDS['no_name'])})+(?![^\W_])")
_BESIDE_THE_POINT = re.compile(
    r"\b(\d+ min(ute)?s?|above (the )?ground|air quality|(high|water) (street|st))\b ?"
)
_NIWA_MEAN = re.compile("^mn(?= (dir deg t|spd mps|temp deg c)$)")  # elsewhere, a minimum
_MICRO = r"(Î¼|Â?µ|[μ\u039c?\ufffd])(?=[gGm])"  # also as other code pages leave it
_SCREEN_HEIGHT_M, _MAST_HEIGHT_M = 2.0, 10.0


def words_in(heading: str) -> str:
    """'air temp 2 m' for 'AirTemp_2m'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading)
    return " ".join(re.findall(r"[a-z]+|\d+", text.casefold()))


@cache
def words_of(heading: str) -> str:
    """As `words_in`, with units spelt one way: 'air temp 2 m deg c' for 'AirTemp_2m (°C)'."""
    text = unicodedata.normalize("NFKD", re.sub(_MICRO, "u", heading))
    text = re.sub(r"°|[(\[](?=[CFK][)\]])", " deg ", text)
    text = re.sub(r"(?i)(?<=[a-z]{2})(kmh|kph|mph)\b|\bunits? ?:", r" \1", text)
    text = words_in(text).replace("w vc", "wvc")
    return _BESIDE_THE_POINT.sub("", _NIWA_MEAN.sub("mean", text)).strip()


def recognise(*parts: str) -> str | None:
    """The quantity that a heading names, given its text in each header row from the top down."""
    whole = words_of(" ".join(parts))
    if _NOT_A_MEAN.search(whole) or _DAILY.search(whole):
        return None
    for words in (*map(words_of, reversed(parts)), whole):
        for quantity, pattern in _NAMES.items():
            if pattern.search(words):
                other = _LOOK_ALIKES.get(_KIND_OF_UNIT.get(quantity, quantity))
                return None if other and other.search(whole) else quantity
    return None


def for_a_day(parts: tuple[str, ...]) -> tuple[str, ...]:
    """A heading without words such as '24-hour', which go without saying in a daily record."""
    return tuple(" ".join(_DAILY.sub("", words_of(part)).split()) for part in parts)


def unit_in(text: str, quantity: str) -> str | None:
    """The unit of a quantity that a text names: "" if we cannot convert it."""
    units, words = _UNITS[_KIND_OF_UNIT.get(quantity, "speed")], words_of(text)
    return next((unit for unit, pattern in units.items() if pattern.search(words)), None)


def size_in(title: str) -> str | None:
    """The size of particle that a title names, if it names only one."""
    sizes = [size for size in PARTICLES if _NAMES[size].search(words_of(title))]
    return sizes[0] if len(sizes) == 1 else None


def scale_of(text: str) -> str:
    """Which of its maker's scales of particles a heading names, or ""."""
    return next((scale for scale, pattern in SCALES.items() if pattern.search(words_of(text))), "")


def name_in(text: str) -> str:
    """'Mill Rd' for 'Mill Rd PM2.5 (µg/m³)', or for 'Mill Rd 2024-07-01.csv'."""
    return _NO_NAME.sub("", re.sub(_MICRO, "u", text).replace("³", "3")).strip(" _-:.,()[]/")


def choose(
    names: Mapping[str, tuple[str, ...]],
    title: str,
    file_name: str,
    section: WeatherSection,
    filled: Callable[[list[str]], list[str]] = list,
) -> dict[str, str]:
    """For each quantity, the best of a file's headings. `title` is what the table is called.

    `filled` keeps, of several headings, those that have readings under them.
    """
    named = {quantity: named_in(names, quantity, section.columns) for quantity in _NAMES}
    chosen = {}
    for quantity in _NAMES:
        if name := named[quantity]:
            chosen[quantity] = name
            continue
        found = [n for n in names if recognise(*names[n]) == quantity and n not in named.values()]
        other = _OTHER_RECORDS.get(quantity)
        if other and other.search(words_of(title)) and not other.search(words_of(" ".join(names))):
            found = [name for name in found if PLAINLY_OURS.search(words_of(name))]
        found = filled(found) if len(found) > 1 else found
        stations = [fold(station) for station in section.station]
        found = [name for name in found if any(s in fold(name) for s in stations)] or found
        if found:
            chosen[quantity] = _best({name: names[name] for name in found}, quantity, file_name)
    components = {EASTWARD, NORTHWARD} & set(chosen)
    # One component alone may have its partner in another file.
    uses_components = not {SPEED, DIRECTION} & set(chosen) or (
        len(components) == 2 and not {SPEED, DIRECTION} <= set(chosen)
    )
    unwanted = (SPEED, DIRECTION) if uses_components else (EASTWARD, NORTHWARD)
    return {quantity: name for quantity, name in chosen.items() if quantity not in unwanted}


def named_in(
    names: Mapping[str, tuple[str, ...]], quantity: str, columns: WeatherColumns | SensorColumns
) -> str | None:
    """The heading that the study gives for a quantity: in whole, as one row, or less its unit."""
    wanted = getattr(columns, COLUMN_KEYS.get(quantity, ""), None)
    if wanted is None or wanted in names:
        return wanted
    bare = {name: re.sub(r" ?(\(.*\)|\[.*\])$", "", name) for name in names}
    found = [name for name in names if fold(name) == fold(wanted)] or [
        name for name in names if fold(wanted) in map(fold, (*names[name], bare[name]))
    ]
    found = [name for name in found if words_of(name) == words_of(wanted)] or found  # not PM1.0
    if len(found) > 1:
        raise undecided(found, quantity)
    return next(iter(found), None)


def _best(names: Mapping[str, tuple[str, ...]], quantity: str, file_name: str) -> str:
    ranks = {name: rank(" ".join(parts), quantity) for name, parts in names.items()}
    best, *others = sorted(
        names, key=lambda n: (ranks[n], unit_in(n, quantity) not in ("m/s", "C"))
    )
    if not others:
        return best
    rivals = [n for n in others if ranks[n] == ranks[best] and not _is_twin(n, best, quantity)]
    if rivals and quantity not in PARTICLES:  # which a ranking can do without
        raise undecided([best, *rivals], quantity)
    (notes.warn if rivals else notes.assumed)(
        "weather",
        f"In {file_name}, the {hourly.QUANTITIES.get(quantity, quantity)} was taken from '{best}' "
        f"rather than {quoted(others)}.",
        code="column_chosen",
    )
    return best


def undecided(names: list[str], quantity: str, topic: str = "weather") -> InputError:
    """The error for headings that are equally likely."""
    return InputError(
        f"The {hourly.QUANTITIES.get(quantity, quantity)} could be any of {quoted(names)}.",
        f'Choose one under [{topic}.columns], as in {COLUMN_KEYS[quantity]} = "{names[0]}".'
        if quantity in COLUMN_KEYS
        else "Keep only one.",
        code="several_columns",
    )


def rank(text: str, quantity: str) -> tuple[bool, float, bool, int, bool, bool]:
    """Lowest is best: nearest the standard height, then the right kind of mean."""
    words = words_of(text)
    height = re.search(r"(\d+(?:[.,]\d+)?)[ _]?m(?:et(?:re|er)s?)?(?![a-z/]|[ .]s\b)", text.lower())
    height = height or re.match(r"[uv](\d+)\b", text)
    usual_m = _SCREEN_HEIGHT_M if quantity == TEMPERATURE else _MAST_HEIGHT_M
    by_logger = quantity == DIRECTION and re.search(r"\bwv[ct]\b", words)
    is_vector = by_logger or re.search(r"\b(vector|vec|resultant|vw[sd]|w[sd]v|u wvt)\b", words)
    return (
        "arithmetic" in words,
        abs(float(height[1].replace(",", ".")) - usual_m) if height else 1.0,
        bool(_SECOND_BEST.search(words) or _DAILY.search(words)),
        list(SCALES).index(scale_of(text)),
        bool(is_vector) != (quantity == DIRECTION),
        not _PREFERRED.search(words),
    )


def _is_twin(name: str, other: str, quantity: str) -> bool:
    """Whether two headings are of one series in two units."""
    units = _UNITS[_KIND_OF_UNIT.get(quantity, "speed")]
    patterns = [*units.values(), _NAMES[quantity], _any_of(["wind", "sped"])]
    rest = {re.sub("|".join(p.pattern for p in patterns), "", words_of(n)) for n in (name, other)}
    return unit_in(name, quantity) != unit_in(other, quantity) and len(set(map(fold, rest))) == 1
