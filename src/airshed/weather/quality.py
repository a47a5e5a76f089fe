"""Quality control of a weather record: named flags, signs of a wrong clock, and data capture."""

from collections.abc import Mapping
from datetime import timezone
from typing import NamedTuple

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import counted
from airshed.glossary import day_in_words
from airshed.weather.hourly import (
    DIRECTION,
    ESSENTIAL,
    PM10,
    PM25,
    QUANTITIES,
    SPEED,
    TEMPERATURE,
    hourly_means,
)
from airshed.weather.seasons import season_of


class _Range(NamedTuple):
    lowest: float
    highest: float
    unit: str


_POSSIBLE = {
    SPEED: _Range(0, 75, " m/s"),
    DIRECTION: _Range(0, 360, "°"),
    TEMPERATURE: _Range(-60, 55, " °C"),
    PM10: _Range(-50, 5_000, " µg/m³"),  # small negative readings are noise, and belong in a mean
    PM25: _Range(-50, 5_000, " µg/m³"),
}

_STUCK_HOURS = 18
_STUCK_SHARE_TO_WARN = 0.01  # more than this, if it fell on cold nights, could move a ranking
_STUCK_HOURS_IF_COARSE = 36  # whole degrees or whole knots repeat for longer by chance
_COARSE_STEP = {SPEED: 0.25, DIRECTION: 5.0, TEMPERATURE: 0.5}
_HOURS_PER_MONTH = 730
_STALLED_MS = 1.0  # under this, cups and vanes may rest though they are sound
_LONG_CALM_HOURS = 24
_STUCK_CALM_HOURS = 72  # no real calm lasts through three afternoons
_DROPOUT_JUMP_C = 8.0
_NEAR_FREEZING_C = 1.0
_FULL_HOUR_SHARE = 0.75
_DAYLIGHT_PEAK_HOURS = range(9, 20)


def screened_hours(
    readings: Mapping[str, pd.Series], zone: timezone, *, keep_stuck: bool = False
) -> pd.DataFrame:
    """Hourly means without impossible or stuck readings, and a `flags` column that says why."""
    impossible = {
        name: (values < _POSSIBLE[name].lowest) | (values > _POSSIBLE[name].highest)
        for name, values in readings.items()
    }
    possible = {name: values.mask(impossible[name].to_numpy()) for name, values in readings.items()}
    hours = hourly_means(possible, zone)
    flags: dict[str, np.ndarray] = {}
    for name, is_bad in impossible.items():
        if is_bad.any():
            times = is_bad.index[is_bad].tz_convert(zone).floor("h")
            flags[_flag("impossible", name)] = hours.index.isin(times)
            _note_impossible(name, times.sort_values(), readings[name].count())
    _warn_of_lost_frosts(possible[TEMPERATURE])
    stuck = {name: _stuck(hours, name) for name in ESSENTIAL}
    long_calm = _long_calm(hours) & ~stuck[SPEED]
    for name, is_stuck in stuck.items():
        if is_stuck.any():
            flags[_flag("stuck", name)] = is_stuck.to_numpy()
            hours[name] = _without_stuck(hours[name], is_stuck, keep_stuck)
    if long_calm.any():
        flags["long_calm"] = long_calm.to_numpy()
        notes.warn(
            "weather",
            f"The wind stayed at one very low speed for {_LONG_CALM_HOURS} hours or more "
            f"({_extent(long_calm)}). These hours were kept as calm, but the anemometer may have "
            "been frozen or seized.",
        )
    partial_wind, partial_air = (_partial(possible[name], hours) for name in (SPEED, TEMPERATURE))
    flags["partial_hour"] = partial_wind | partial_air
    hours.insert(len(ESSENTIAL), "flags", _joined(flags, hours.index))
    return hours


def warmest_hour(hours: pd.DataFrame) -> int | None:
    """The hour of day at which the daily cycle of temperature peaks, if there is a clear one."""
    days = hours[TEMPERATURE].dropna()
    anomaly = days - days.groupby(days.index.normalize()).transform("mean")
    cycle = anomaly.groupby(anomaly.index.hour).agg(["mean", "size"])
    if len(cycle) < 8 or cycle["size"].median() < 3 or np.ptp(cycle["mean"]) < 1.5:
        return None
    return int(cycle["mean"].idxmax())


def peaks_at_night(hours: pd.DataFrame) -> bool:
    """Whether the warmest time of day is one that betrays a wrong time zone."""
    peak = warmest_hour(hours)
    return peak is not None and peak not in _DAYLIGHT_PEAK_HOURS


def data_capture(hours: pd.DataFrame, latitude: float) -> pd.DataFrame:
    """For each season in the record: its `hours`, `wind_percent` and `temperature_percent`.

    An hour has wind if it has a speed, because calm and variable hours have no direction.
    """
    seasons = (
        hours[[SPEED, TEMPERATURE]].notna().groupby(season_of(hours.index, latitude), observed=True)
    )
    percent = 100 * seasons.mean()
    return pd.DataFrame(
        {
            "hours": seasons.size(),
            "wind_percent": percent[SPEED],
            "temperature_percent": percent[TEMPERATURE],
        }
    ).rename_axis("season")


def _flag(fault: str, name: str) -> str:
    return f"{fault}_{QUANTITIES[name].lower().replace(' ', '_').replace('.', '')}"


def _joined(flags: Mapping[str, np.ndarray], times: pd.Index) -> pd.Series:
    text = np.full(len(times), "", dtype=object)
    for name, raised in flags.items():
        text[raised] += f";{name}"
    return pd.Series(text, times, dtype="str").str.removeprefix(";")


def _extent(is_flagged: pd.Series) -> str:
    first = day_in_words(is_flagged.idxmax())
    return f"{counted(is_flagged.sum(), 'hour')} in all, the first on {first}"


def _note_impossible(name: str, times: pd.DatetimeIndex, total: int) -> None:
    lowest, highest, unit = _POSSIBLE[name]
    text = (
        f"{counted(len(times), f'{QUANTITIES[name]} reading')} outside {lowest:,} to "
        f"{highest:,}{unit} {'was' if len(times) == 1 else 'were'} left out as impossible, the "
        f"first on {day_in_words(times[0])}."
    )
    if len(times) > 0.05 * total:
        notes.warn("weather", f"{text} So many suggest a wrong unit or a wrong column.")
    else:
        notes.left_out("weather", text)


def _warn_of_lost_frosts(temperature_c: pd.Series) -> None:
    """A publisher that blanks negative concentrations may blank negative temperatures too."""
    if not 0 <= temperature_c.min() < _NEAR_FREEZING_C:
        return
    warmer_side_c = np.maximum(temperature_c.ffill(), temperature_c.bfill())
    count = (temperature_c.isna() & (warmer_side_c < _NEAR_FREEZING_C)).sum()
    if count >= 3:
        notes.warn(
            "weather",
            f"The temperature is never below 0 °C, and {count:,} readings are missing just when it "
            "is near it. If frosts were blanked at the source, the coldest hours are lost: ask the "
            "publisher for them.",
        )


def _run_numbers(values: pd.Series) -> pd.Series:
    return (values != values.shift()).cumsum()


def _run_lengths(values: pd.Series) -> pd.Series:
    """For each hour, how many readings in a row have its value. Gaps do not end a run."""
    runs = _run_numbers(values.dropna())
    return pd.Series(np.bincount(runs)[runs], runs.index).reindex(values.index, fill_value=0)


def _long_calm(hours: pd.DataFrame) -> pd.Series:
    return (hours[SPEED] < _STALLED_MS) & (_run_lengths(hours[SPEED]) >= _LONG_CALM_HOURS)


def _stuck(hours: pd.DataFrame, name: str) -> pd.Series:
    values, stalled = hours[name], hours[SPEED] < _STALLED_MS
    change = values.dropna().diff().abs()
    is_fine = (change < 0.9 * _COARSE_STEP[name]).astype(float).where(change > 0)
    month = np.arange(len(values)) // _HOURS_PER_MONTH  # instruments get replaced
    fine_share = is_fine.reindex(values.index).groupby(month).transform("mean")
    is_coarse = fine_share.fillna(0) < 0.03
    longest = np.where(is_coarse, _STUCK_HOURS_IF_COARSE, _STUCK_HOURS)
    lengths = _run_lengths(values)
    if name == SPEED:
        return lengths >= np.where(stalled, _STUCK_CALM_HOURS, longest)
    if name == DIRECTION:  # only hours with wind enough to turn the vane count against it
        present = values.dropna()
        windy = (~stalled[present.index]).groupby(_run_numbers(present)).transform("sum")
        return windy.reindex(values.index, fill_value=0) >= longest
    return (lengths >= longest) | (_dropouts(values) & (lengths >= 3))


def _dropouts(temperature_c: pd.Series) -> pd.Series:
    """Runs of exactly zero that start or end with a leap: a logger's way to say 'no signal'."""
    present = temperature_c.dropna()
    leap = np.fmax(temperature_c.diff().abs(), temperature_c.diff(-1).abs())[present.index]
    found = (present == 0) & (
        leap.groupby(_run_numbers(present)).transform("max") > _DROPOUT_JUMP_C
    )
    return found.reindex(temperature_c.index, fill_value=False)


def _without_stuck(values: pd.Series, is_stuck: pd.Series, keep: bool) -> pd.Series:
    """A series that is mostly constant is an idealised one, or else has nothing to fall back on."""
    found = f"The {QUANTITIES[values.name]} did not change for long spells ({_extent(is_stuck)})"
    if keep or is_stuck.sum() > 0.5 * values.count():
        reason = "keep_stuck is set" if keep else "they are most of the record"
        notes.warn(
            "weather", f"{found}, as if the sensor had stuck. They were kept because {reason}."
        )
        return values
    tell = notes.warn if is_stuck.sum() > _STUCK_SHARE_TO_WARN * values.count() else notes.left_out
    tell(
        "weather",
        f"{found}, so those readings were left out as coming from a stuck sensor. If they are "
        "real, set keep_stuck = true under [weather].",
    )
    return values.mask(is_stuck)


def _partial(values: pd.Series, hours: pd.DataFrame) -> np.ndarray:
    """Hours with too few readings, judged by the hour of their day that has the most rows."""
    present = values.notna().groupby(level=0).any()
    by_hour = present.groupby(present.index.tz_convert(hours.index.tz).floor("h"))
    counts, rows = by_hour.sum().reindex(hours.index), by_hour.size().reindex(hours.index)
    fullest = rows.groupby(hours.index.normalize()).transform("max")
    return ((counts > 0) & (counts < _FULL_HOUR_SHARE * fullest)).to_numpy()
