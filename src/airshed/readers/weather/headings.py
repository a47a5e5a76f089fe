"""What a heading says was measured, how high up, and in which unit."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import fold
from airshed.readers.times.statements import words_in
from airshed.readers.wording import quoted
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import (
    DIRECTION,
    EASTWARD,
    NORTHWARD,
    PM10,
    PM25,
    QUANTITIES,
    SPEED,
    TEMPERATURE,
)

COLUMN_KEYS = {
    SPEED: "wind_speed",
    DIRECTION: "wind_direction",
    TEMPERATURE: "temperature",
    PM10: "pm10",
    PM25: "pm25",
}


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b({words})\b")


_AVERAGE = "(avg|ave|av|mean)?"
_NAMES = {  # the first that fits wins
    PM25: _any_of(r"pm 2 5|pm 25"),
    PM10: _any_of(r"pm 10"),
    EASTWARD: _any_of(
        r"^u( 10| wind|$| m s)|^10 u$|uas|uwnd|u (wind )?component"
        "|eastward (near surface )?wind"
    ),
    NORTHWARD: _any_of(
        r"^v( 10| wind|$| m s)|^10 v$|vas|vwnd|v (wind )?component"
        "|northward (near surface )?wind"
    ),
    DIRECTION: _any_of(
        rf"{_AVERAGE}(wind|wnd|w)?(direction|dirn?){_AVERAGE}|v?wd[rv]?{_AVERAGE}|drct"
        "|wind (blowing )?(from|bearing|heading|deg|degrees|to deg|towards)|^bearing"
    ),
    TEMPERATURE: _any_of(
        rf"{_AVERAGE}(a|air|amb|ambient)?(temperature|temp|tmp)[cf]?{_AVERAGE}"
        r"|t ?(mean|avg|air|dry|amb)|dry ?bulb"
        r"|air t[cf]?|^air deg [cfk]|^(t|ta|at|tas|tc)( \d+)*( m)?( deg)?( ?[cfk])?$|^2 t$"
    ),
    SPEED: _any_of(
        rf"{_AVERAGE}(wind|wnd|w)?(speed|spd){_AVERAGE}|[sv]?ws[pv]?{_AVERAGE}|sknt|^si 10$"
        r"|wind (vel|strength)|(^|wind )velocity|sfc wind"
        r"|^(mean |average |avg |sustained )?wind( mean| average| avg)?"
        r"( m s| ms| km hr?| kmh| kph| knots| kts?| mph|$)"
    ),
}
_NOT_A_MEAN = _any_of(
    "t?(max|min)(imum)?|mx|mn|hi|high(est)?|low(est)?|peak|gusts?|[13] (s|sec|second)$|lull|std"
    "|stdev|stddev|sd|sig|sigma|dev|deviation|variance|range|source|period|flags?|quality|qc|qa"
    "|qual|code|grade|status|count|error|uncertainty|units?|daily|24 (h|hr|hour)|time|date|capture"
    "|valid|humidity|rh|sdu|report|samp|samples|tx|limit|threshold|set ?point|offset|correction"
    "|anomaly|percentile|duration|inversion"
    "|(speed|direction|dir|temp|temperature|sensor) height$"
)
_NOT_THE_AIR = {
    TEMPERATURE: _any_of(
        "grass|soil|earth|gro?u?nd|gnd|terrestrial|skin|road|concrete"
        "|(?<!near )(surface|surf|sfc)(?! air)"
        r"|depth|cm|mm|0 [0-4]\d* m|water|sea|river|lake|leaf|canopy|globe"
        "|dew|dewpoint|frost|wet|wetbulb|chill|apparent|feels?|index|virtual|potential"
        "|delta|diff|difference|gradient"
        "|indoor|inside|internal|int|room|shed|shelter|enclosure|cab|cabinet|rack|box|panel|cpu"
        "|logger|battery|heater|instrument|sample|filter|inlet|stack|bam|teom|fdms"
        "|chassis|case|board|2 nd|^(p|in) temp|temp in$"
    ),
    SPEED: _any_of("run|vertical|fan|pump|current|vehicle|traffic|sound"),
    DIRECTION: _any_of("current|wave|swell|radiation|solar"),
    PM10: _any_of("coarse|ratio|flow|temp|temperature"),
    PM25: _any_of("coarse|ratio|flow|temp|temperature"),
}
_OTHER_RECORD = {  # a file or section of these has the same bare headings as one of wind or air
    SPEED: _any_of("gusts?"),
    DIRECTION: _any_of("gusts?"),
    TEMPERATURE: _any_of(r"soil|grass|(earth|water|sea|river) temp\w*|dew ?point"),
}
PLAINLY_OURS = _any_of("air|dry|tdry|tair|wind (speed|dir|direction|from)|temperature c")
_PREFERRED = _any_of("t?mean|avg|average|air|ambient|scalar|outdoor|outside|out")
_SECOND_BEST = _any_of(
    "smp|spot|inst|instantaneous|type|method|id|class|category|bin|sector|normal|forecast|^sensor"
)
_BESIDE_THE_POINT = re.compile(
    r"\b(\d+ min(ute)?s?|above (the )?ground|air quality|(high|water) (street|st))\b ?"
)
_NIWA_MEAN = re.compile("^mn(?= (dir deg t|spd mps|temp deg c)$)")  # elsewhere, a minimum
_USUAL_HEIGHT_M = {TEMPERATURE: 2.0}
_MAST_HEIGHT_M = 10.0

_PER_HOUR = "(per |an )?(h|hr|hour)"
_SPEED_UNITS = {
    "": _any_of("cm s|ft s|fps|ft min|m min|beaufort|bft|km d|km day"),
    "km/h": _any_of(f"(k|kms?|kilomet(re|er)s?) {_PER_HOUR}|kmh|kmhr|kph|kmph"),
    "knots": _any_of("knots?|kts?|kn|sknt"),
    "mph": _any_of(f"mph|(mi|mp|miles?) {_PER_HOUR}"),
    "m/s": _any_of("m (per )?(s|sec)|ms|mps|met(re|er)s? (per )?sec(ond)?"),
}
_DEGREES = "(deg|degrees?|o|te?mp|temperature) ?"  # a letter on its own may be a site's
_TEMPERATURE_UNITS = {
    "C": _any_of(f"{_DEGREES}c|c$|celsius|centigrade"),
    "F": _any_of(f"{_DEGREES}f|f$|fahrenheit"),
    "K": _any_of(f"{_DEGREES}k|k$|kelvins?"),
}


@cache
def words_of(heading: str) -> str:
    """'air temp 2 m deg c' for 'AirTemp_2m (DegC)'."""
    text = re.sub(r"°|[(\[](?=[CFK][)\]])", " deg ", unicodedata.normalize("NFKD", heading))
    text = re.sub(r"(?i)(?<=[a-z]{2})(kmh|kph|mph)\b|\bunits? ?:", r" \1", text)
    text = words_in(text).replace("w vc", "wvc")
    return _BESIDE_THE_POINT.sub("", _NIWA_MEAN.sub("mean", text)).strip()


def recognise(*parts: str) -> str | None:
    """The quantity that a heading names, given its text in each header row from the top down."""
    whole = words_of(" ".join(parts))
    if _NOT_A_MEAN.search(whole):
        return None
    for words in (*map(words_of, reversed(parts)), whole):
        for quantity, pattern in _NAMES.items():
            if pattern.search(words):
                other = _NOT_THE_AIR.get(quantity)
                return None if other and other.search(whole) else quantity
    return None


def unit_in(text: str, quantity: str) -> str | None:
    """The unit of speed or temperature that a text names: "" if we cannot convert it."""
    units = _TEMPERATURE_UNITS if quantity == TEMPERATURE else _SPEED_UNITS
    words = words_of(text)
    return next((unit for unit, pattern in units.items() if pattern.search(words)), None)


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
    named = {quantity: named_in(names, quantity, section) for quantity in _NAMES}
    chosen = {}
    for quantity in _NAMES:
        if name := named[quantity]:
            chosen[quantity] = name
            continue
        found = [n for n in names if recognise(*names[n]) == quantity and n not in named.values()]
        other = _OTHER_RECORD.get(quantity)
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
    names: Mapping[str, tuple[str, ...]], quantity: str, section: WeatherSection
) -> str | None:
    """The heading that the study gives for a quantity: in whole, as one row, or less its unit."""
    wanted = getattr(section.columns, COLUMN_KEYS[quantity]) if quantity in COLUMN_KEYS else None
    if wanted is None or wanted in names:
        return wanted
    bare = {name: re.sub(r" ?(\(.*\)|\[.*\])$", "", name) for name in names}
    found = [name for name in names if fold(name) == fold(wanted)] or [
        name for name in names if fold(wanted) in map(fold, (*names[name], bare[name]))
    ]
    if len(found) > 1:
        raise _undecided(found, quantity)
    return next(iter(found), None)


def _best(names: Mapping[str, tuple[str, ...]], quantity: str, file_name: str) -> str:
    ranks = {name: _rank(" ".join(parts), quantity) for name, parts in names.items()}
    best, *others = sorted(
        names, key=lambda n: (ranks[n], unit_in(n, quantity) not in ("m/s", "C"))
    )
    if not others:
        return best
    rivals = [n for n in others if ranks[n] == ranks[best] and not _is_twin(n, best, quantity)]
    if rivals and quantity not in (PM10, PM25):  # which a ranking can do without
        raise _undecided([best, *rivals], quantity)
    (notes.warn if rivals else notes.assumed)(
        "weather",
        f"In {file_name}, the {QUANTITIES.get(quantity, quantity)} was taken from '{best}' rather "
        f"than {quoted(others)}.",
    )
    return best


def _undecided(names: list[str], quantity: str) -> InputError:
    return InputError(
        f"The {QUANTITIES.get(quantity, quantity)} could be any of {quoted(names)}.",
        f'Choose one under [weather.columns], as in {COLUMN_KEYS[quantity]} = "{names[0]}".'
        if quantity in COLUMN_KEYS
        else "Keep only one.",
    )


def _rank(text: str, quantity: str) -> tuple[bool, float, bool, bool, bool]:
    """Lowest is best: nearest the standard height, then the right kind of mean."""
    words = words_of(text)
    height = re.search(r"(\d+(?:[.,]\d+)?)[ _]?m(?:et(?:re|er)s?)?(?![a-z/]|[ .]s\b)", text.lower())
    height = height or re.match(r"[uv](\d+)\b", text)
    usual_m = _USUAL_HEIGHT_M.get(quantity, _MAST_HEIGHT_M)
    by_logger = quantity == DIRECTION and re.search(r"\bwv[ct]\b", words)
    is_vector = by_logger or re.search(r"\b(vector|vec|resultant|vw[sd]|w[sd]v|u wvt)\b", words)
    return (
        "arithmetic" in words,
        abs(float(height[1].replace(",", ".")) - usual_m) if height else 1.0,
        bool(_SECOND_BEST.search(words)),
        bool(is_vector) != (quantity == DIRECTION),
        not _PREFERRED.search(words),
    )


def _is_twin(name: str, other: str, quantity: str) -> bool:
    """Whether two headings are of one series in two units."""
    units = _TEMPERATURE_UNITS if quantity == TEMPERATURE else _SPEED_UNITS
    patterns = [*units.values(), _NAMES[quantity], _any_of("wind|sped")]
    rest = {re.sub("|".join(p.pattern for p in patterns), "", words_of(n)) for n in (name, other)}
    return unit_in(name, quantity) != unit_in(other, quantity) and len(set(map(fold, rest))) == 1
