"""Whether the files, taken together, make a record that can be trusted."""

from datetime import timezone
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import fold
from airshed.readers.weather.headings import COLUMN_KEYS
from airshed.readers.weather.source import Files, time_span
from airshed.readers.wording import quoted
from airshed.study.weather import WeatherSection
from airshed.weather import quality
from airshed.weather.hourly import (
    DIRECTION,
    PM10,
    PM25,
    QUANTITIES,
    SPEED,
    TEMPERATURE,
    hourly_means,
)

_AGREEMENT = {SPEED: 0.3, DIRECTION: 15.0, TEMPERATURE: 0.6, PM10: 1.0, PM25: 1.0}  # > rounding
_WINDY_MS = 2.0


def check_mapping(files: Files, section: WeatherSection) -> None:
    """Refuse a name under [weather.columns] that no file has."""
    used = {fold(c.name) for found in files.values() for source in found for c in source.channels}
    for key in COLUMN_KEYS.values():
        if (name := getattr(section.columns, key)) and fold(name) not in used:
            raise InputError(
                f"[weather.columns] names '{name}' as {key}, but no weather file has that heading.",
                f"Check its spelling. As it is, {_found(files)}.",
                _only(files),
            )


def check_complete(files: Files, absent: list[str]) -> None:
    """Refuse a record that lacks the `absent` quantities."""
    if absent:
        names = " and no ".join(QUANTITIES[quantity] for quantity in absent)
        raise InputError(
            f"The weather record has no {names}: {_found(files)}. Gusts, extremes, and grass or "
            "soil temperatures are never used.",
            "Add the file that has it to 'files', or name its column under [weather.columns], as "
            f"in {COLUMN_KEYS[absent[0]]} = \"...\". If there is none, use a 'stated' wind.",
            _only(files),
        )


def check_usable(hours: pd.DataFrame, files: Files) -> None:
    """Refuse hours that cannot show a cold, calm night, and warn of large holes in them."""
    for name in (SPEED, TEMPERATURE):
        if not hours[name].count():
            raise InputError(
                f"Every {QUANTITIES[name]} reading is impossible.",
                "Check its unit, and name the right column under [weather.columns].",
                _only(files),
            )
    wind, temperature = (hours[name].dropna().index for name in (SPEED, TEMPERATURE))
    if wind.intersection(temperature).empty:
        raise InputError(
            f"No hour has both wind ({time_span(wind[0], wind[-1])}) and temperature "
            f"({time_span(temperature[0], temperature[-1])}).",
            "Download the same period for both.",
            _only(files),
        )
    undirected = hours.loc[hours[SPEED] >= _WINDY_MS, DIRECTION].isna()
    if undirected.any() and not hours[DIRECTION].count():
        check_complete(files, [DIRECTION])
    if undirected.mean() > 0.1:
        notes.warn(
            "weather",
            f"{undirected.mean():.0%} of the hours with wind of {_WINDY_MS:g} m/s or more have no "
            "direction, so the record is a weak guide to where the wind comes from.",
        )
    gaps = wind[1:] - wind[:-1]
    if len(gaps) and gaps.max() > pd.Timedelta(days=366):
        at = gaps.argmax()
        notes.warn(
            "weather",
            f"There is no wind from {time_span(wind[at], wind[at + 1])}. If no such gap is "
            "expected, look for a mistyped year.",
        )


def warn_of_disagreement(
    quantity: str, series: list[tuple[Path, pd.Series]], zone: timezone
) -> None:
    """Overlapping files should say the same. If not, one has another station, zone or unit."""
    for (one, first), (other, second) in combinations(sorted(series, key=lambda s: s[0]), 2):
        if first.index.max() < second.index.min() or second.index.max() < first.index.min():
            continue
        pair = [values[~values.index.duplicated()] for values in (first, second)]
        tolerated = 0.0
        if pair[0].index.intersection(pair[1].index).empty:  # their intervals differ
            pair = [hourly_means({quantity: values}, zone)[quantity] for values in pair]
            tolerated = 0.25  # publishers have their own ways with part hours and directions
        difference = (pair[0] - pair[1]).dropna().abs()
        if quantity == DIRECTION:
            difference = np.minimum(difference, 360 - difference)
        count = (difference > _AGREEMENT[quantity]).sum()
        if count > tolerated * len(difference):
            where = listed([one.name, other.name]) if one != other else f"Two parts of {one.name}"
            notes.warn(
                "weather",
                f"{where} disagree on the {QUANTITIES[quantity]} at {count:,} of the "
                f"{counted(len(difference), 'time')} that they share, and their mean was used. "
                "Check that they are from one station and in the zones shown.",
            )


def warn_of_wrong_zone(path: Path, hours: pd.DataFrame) -> None:
    """UTC taken for local time, or the reverse, puts the warmest hour in the night."""
    if quality.peaks_at_night(hours):
        notes.warn(
            "weather",
            f"As {path.name} was read, the warmest time of day is {quality.warmest_hour(hours):02}"
            ":00, so its time zone is probably wrong. Set the true one as timezone under "
            "[weather], with overrule_timezone = true if the file states a false one.",
        )


def _only(files: Files) -> Path | None:
    return next(iter(files)) if len(files) == 1 else None


def _found(files: Files) -> str:
    """What each file gave, for a message about what none of them gave."""
    return "; ".join(
        f"{path.name} gives "
        + (quoted(c.name for s in found for c in s.channels if c.values.count()) or "no readings")
        for path, found in files.items()
    )
