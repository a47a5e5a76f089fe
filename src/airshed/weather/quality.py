"""Readings that cannot be true, the flags that say why, and data capture."""

from collections.abc import Mapping
from datetime import timezone

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import counted
from airshed.glossary import day_in_words
from airshed.weather.checks import warn_of_lost_frosts
from airshed.weather.hourly import (
    COLUMN_KEYS,
    DIRECTION,
    ESSENTIAL,
    HOUR,
    PM10,
    PM25,
    QUANTITIES,
    SPEED,
    TEMPERATURE,
    hourly_means,
)
from airshed.weather.sun import season_of

_POSSIBLE = {  # lowest, highest and unit
    SPEED: (0, 75, " m/s"),
    DIRECTION: (0, 360, "°"),
    TEMPERATURE: (-60, 55, " °C"),
    PM10: (-50, 5_000, " µg/m³"),  # small negative readings are noise, and belong in a mean
    PM25: (-50, 5_000, " µg/m³"),
}

_STUCK_HOURS = 18
_STUCK_SHARE_TO_WARN = 0.01  # more than this, if it fell on cold nights, could move a ranking
_STUCK_HOURS_IF_COARSE = 36  # whole degrees or whole knots repeat for longer by chance
_COARSE_STEP = {SPEED: 0.25, DIRECTION: 5.0, TEMPERATURE: 0.5}
_HOURS_PER_MONTH = 730
_STALLED_MS = 1.0  # under this, cups and vanes may rest though they are sound
_LONG_CALM_HOURS = 24
_STUCK_CALM_HOURS = 72  # no real calm lasts through three afternoons
_JITTER_DEG = 6.0  # the band within which a seized vane's readings wander
_JITTER_HOURS = 24
_DROPOUT_JUMP_C = 8.0
_DROPOUT_DIP_C = 5.0
_FAR_FROM_ZERO_C = 3.0
_LONGEST_FREEZING_CALM = pd.Timedelta(hours=12)
_DEAD_BELOW_C, _DEAD_GAP_C = -20.0, 12.0
_ZERO_FAHRENHEIT_C = -160 / 9
_FULL_HOUR_SHARE = 0.75

Readings = Mapping[str, pd.Series]
Faults = dict[str, pd.DatetimeIndex]  # for each flag, the times of the readings that raised it


def screened_hours(
    readings: Readings, zone: timezone, *, keep_stuck: bool = False, calm_below_ms: float = 0.0
) -> pd.DataFrame:
    """Hourly means without false or stuck readings, and a `flags` column that says why."""
    local = {name: values.tz_convert(zone) for name, values in readings.items()}
    sound, faults = _sound_readings(local, calm_below_ms)
    hours = hourly_means(sound, zone)
    partial = _partial(sound[SPEED], hours) | _partial(sound[TEMPERATURE], hours)
    flags = {flag: hours.index.isin(times.floor("h")) for flag, times in faults.items()}
    flags |= _leave_out_stuck(hours, keep_stuck) | {"partial_hour": partial}
    hours.insert(len(ESSENTIAL), "flags", _joined(flags, hours.index))
    return hours


def screened(
    hours: pd.DataFrame, *, keep_stuck: bool = False, calm_below_ms: float = 0.0
) -> pd.DataFrame:
    """As `screened_hours`, for weather that is hourly already. Its rows stay as they are."""
    times = hours.index
    distinct = hours[~times.duplicated()].sort_index()
    readings = {name: distinct[name].astype(float) for name in QUANTITIES if name in hours}
    sound, faults = _sound_readings(readings, calm_below_ms)
    kept = pd.DataFrame(sound)
    flags = {flag: kept.index.isin(found) for flag, found in faults.items()}
    flags |= _leave_out_stuck(kept, keep_stuck)
    is_kept = kept.notna().reindex(times) | distinct[list(kept)].isna().reindex(times)
    return hours.assign(
        **{name: hours[name].where(is_kept[name].to_numpy()) for name in kept},
        flags=_joined(flags, kept.index).reindex(times).array,
    )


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


def _sound_readings(
    readings: Readings, calm_below_ms: float
) -> tuple[dict[str, pd.Series], Faults]:
    """Each reading is judged on its own, before it can spoil the mean of its hour."""
    sound, faults = {}, {}
    for name, values in readings.items():
        lowest, highest, _ = _POSSIBLE[name]
        impossible = (values < lowest) | (values > highest)
        sound[name] = values.mask(impossible.to_numpy())
        if impossible.any():
            faults[_flag("impossible", name)] = times = values.index[impossible]
            _note_impossible(name, times.sort_values(), values.count())
    if (is_dead := _dead_thermometer(sound[TEMPERATURE])).any():
        sound[TEMPERATURE] = sound[TEMPERATURE].mask(is_dead)
        flag, times = _flag("impossible", TEMPERATURE), sound[TEMPERATURE].index[is_dead]
        faults[flag] = times.union(faults.get(flag, times))
    warn_of_lost_frosts(sound[TEMPERATURE])
    if len(outages := _zero_filled(sound[SPEED], sound[TEMPERATURE])):
        faults["zero_filled"] = outages
        still = outages.difference(sound[SPEED].index[sound[SPEED] > 0])
        for name, values in sound.items():
            is_filler = (name in ESSENTIAL) | (values == 0).to_numpy()
            times = outages if name == TEMPERATURE else still
            sound[name] = values.mask(values.index.isin(times) & is_filler)
    if calm_below_ms:
        is_calm = sound[SPEED].groupby(level=0).mean().round(4) < calm_below_ms
        directions = sound[DIRECTION]
        sound[DIRECTION] = directions.mask(directions.index.isin(is_calm.index[is_calm]))
        notes.assumed("weather", f"Wind under {calm_below_ms:g} m/s was given no direction.")
    return sound, faults


def _dead_thermometer(temperature_c: pd.Series) -> np.ndarray:
    """A probe with no signal reads the bottom of its range, often -40 °C, far under any frost."""
    seen_c = np.unique(temperature_c.dropna())
    under_gaps_c = seen_c[:-1][(seen_c[:-1] < _DEAD_BELOW_C) & (np.diff(seen_c) > _DEAD_GAP_C)]
    is_dead = temperature_c <= under_gaps_c.max(initial=-np.inf)
    if is_dead.any():
        tell = notes.warn if is_dead.mean() > _STUCK_SHARE_TO_WARN else notes.left_out
        tell(
            "weather",
            f"The temperature is {under_gaps_c.max():.0f} °C or less, far below the rest, in "
            f"{counted(is_dead.sum(), 'reading')}, the first on "
            f"{day_in_words(is_dead.index[is_dead].min())}. These were left out as coming from a "
            "failed sensor.",
            code="dead_thermometer",
        )
    return is_dead.to_numpy()


def _zero_filled(speed_ms: pd.Series, temperature_c: pd.Series) -> pd.DatetimeIndex:
    """The times at which a logger wrote zeros for an outage.

    A true calm at 0 °C is told by the temperatures on either side of it, and by being short.
    """
    air_c = temperature_c.groupby(level=0).mean().dropna()
    is_zero = (air_c == 0) | np.isclose(air_c, _ZERO_FAHRENHEIT_C)
    suspect = is_zero & air_c.index.isin(speed_ms.index[speed_ms == 0])
    others_c = air_c.mask(is_zero)
    nearest_c = np.fmin((others_c.ffill() - air_c).abs(), (others_c.bfill() - air_c).abs())
    false = suspect & (nearest_c > _FAR_FROM_ZERO_C)
    spells = air_c.index.to_series().where(suspect).groupby(_run_numbers(suspect))
    false |= spells.transform("max") - spells.transform("min") >= _LONGEST_FREEZING_CALM
    if false.sum() > 0.25 * suspect.sum():  # then it is the logger's habit, on frosty nights too
        false = suspect
    if false.any():
        tell = notes.warn if false.mean() > _STUCK_SHARE_TO_WARN else notes.left_out
        tell(
            "weather",
            f"Wind speed and temperature are both exactly 0 in {counted(false.sum(), 'reading')}, "
            f"the first on {day_in_words(false.idxmax())}. These were left out as outages that "
            "were filled with zeros.",
            code="zero_filled",
        )
    # The anemometer may come back before the thermometer does.
    return air_c.index[false.groupby(_run_numbers(is_zero)).transform("any").to_numpy(bool)]


def _leave_out_stuck(hours: pd.DataFrame, keep: bool) -> dict[str, np.ndarray]:
    """Blank the stuck readings in `hours`, and give their flags."""
    stuck = {name: _stuck(hours, name) for name in ESSENTIAL}
    long_calm = _long_calm(hours) & ~stuck[SPEED]
    for name, is_stuck in stuck.items():
        if is_stuck.any():
            hours[name] = _without_stuck(hours[name], is_stuck, keep)
    if long_calm.any():
        notes.warn(
            "weather",
            f"The wind stayed at one very low speed for {_LONG_CALM_HOURS} hours or more "
            f"({_extent(long_calm)}). These hours were kept as calm, but the anemometer may have "
            "been frozen or seized.",
            code="long_calm",
        )
    flags = {_flag("stuck", name): is_stuck.to_numpy() for name, is_stuck in stuck.items()}
    return flags | {"long_calm": long_calm.to_numpy()}


def _flag(fault: str, name: str) -> str:
    return f"{fault}_{COLUMN_KEYS[name]}"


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
        notes.warn(
            "weather",
            f"{text} So many suggest a wrong unit or a wrong column.",
            code="impossible_readings",
        )
    else:
        notes.left_out("weather", text, code="impossible_readings")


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
        is_fixed = windy.reindex(values.index, fill_value=0) >= longest
        return is_fixed | (_jittering(values, stalled) & ~is_coarse)
    return (lengths >= longest) | _dropouts(values, lengths)


def _jittering(from_deg: pd.Series, stalled: pd.Series) -> pd.Series:
    """Spells in which the direction stays in a narrow band, through a day's worth of wind."""
    present = from_deg.dropna()
    turned = pd.Series(np.unwrap(present, period=360), present.index)
    window = turned.rolling(_JITTER_HOURS)
    ends_window = window.max() - window.min() <= _JITTER_DEG
    narrow = ends_window[::-1].rolling(_JITTER_HOURS, min_periods=1).max()[::-1] > 0
    windy = (narrow & ~stalled[present.index]).groupby(_run_numbers(narrow)).transform("sum")
    return (windy >= _STUCK_HOURS).reindex(from_deg.index, fill_value=False)


def _dropouts(temperature_c: pd.Series, lengths: pd.Series) -> pd.Series:
    """Zeros that a logger wrote for 'no signal': a run next to a leap, or any between two."""
    present = temperature_c.dropna()
    steps = pd.DataFrame({side: temperature_c.diff(side).abs() for side in (1, -1)})
    leaps = steps.loc[present.index].groupby(_run_numbers(present)).transform("max")
    next_to_one = (leaps > _DROPOUT_JUMP_C).any(axis="columns") & (lengths[present.index] >= 3)
    dip_c = max(_DROPOUT_DIP_C, 5 * steps[1].fillna(0).median())  # well beyond the usual step
    found = (present == 0) & (next_to_one | (leaps > dip_c).all(axis="columns"))
    if found.sum() >= max(10, (present == 0).sum() / 2):  # a habit, so on colder nights too
        found = present == 0
    return found.reindex(temperature_c.index, fill_value=False)


def _without_stuck(values: pd.Series, is_stuck: pd.Series, keep: bool) -> pd.Series:
    """A series that is mostly constant is an idealised one, or else has nothing to fall back on."""
    is_zero = values.name == TEMPERATURE and (values[is_stuck] == 0).all()
    fault = "dropped to exactly 0 °C" if is_zero else "hardly changed for long spells"
    found = f"The {QUANTITIES[values.name]} {fault} ({_extent(is_stuck)})"
    if keep or is_stuck.sum() > 0.5 * values.count():
        reason = "keep_stuck is set" if keep else "they are most of the record"
        text = f"{found}, as if the sensor had stuck. They were kept because {reason}."
        notes.warn("weather", text, code="stuck_kept")
        return values
    tell = notes.warn if is_stuck.sum() > _STUCK_SHARE_TO_WARN * values.count() else notes.left_out
    tell(
        "weather",
        f"{found}, so those readings were left out as coming from a stuck sensor.",
        advice="If they are real, set keep_stuck = true under [weather].",
        code="stuck_left_out",
    )
    return values.mask(is_stuck)


def _partial(values: pd.Series, hours: pd.DataFrame) -> np.ndarray:
    """Hours with too few readings, judged by the hour of their day that has the most rows."""
    present = values.notna() if values.index.is_unique else values.notna().groupby(level=0).any()
    hour = (present.index - hours.index[0]) // HOUR
    counts, rows = np.bincount(hour, present, len(hours)), np.bincount(hour, None, len(hours))
    fullest = pd.Series(rows).groupby(hours.index.normalize()).transform("max").to_numpy()
    return (counts > 0) & (counts < _FULL_HOUR_SHARE * fullest)
