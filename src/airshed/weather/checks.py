"""Signs that hourly weather cannot be true, whichever file or program it came from."""

from datetime import timezone
from itertools import combinations

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import counted, listed
from airshed.weather.hourly import (
    DIRECTION,
    ESSENTIAL,
    HOUR,
    QUANTITIES,
    SPEED,
    TEMPERATURE,
    interval_in_words,
    time_span,
    usual_interval,
)
from airshed.weather.settings import Episodes
from airshed.weather.zones import suits

WINDY_MS = 2.0
_BREEZE_MS = 2.5
_FEWEST_HOURS = 48  # under this, a pattern may be chance
_WARMEST_HOURS = range(9, 20)
_WINDIEST_HOURS = range(6, 22)
_NIGHT_QUARTERS = {3: "evening (18:00 to 24:00)", 0: "night (00:00 to 06:00)"}
_HIGHEST_MEDIAN = {SPEED: (12.0, "m/s", "km/h or knots"), TEMPERATURE: (32.0, "°C", "°F or tenths")}
_HIGHEST_CODE = 36  # directions in tens of degrees, compass points or radians end here or sooner
_NEAR_FREEZING_C = 1.0
_ROUGHER_TIMES = 1.2  # in six years of real months it is 0.5 to 0.94


def check_hours(hours: pd.DataFrame, episodes: Episodes) -> None:
    """Run every check on hours whose episodes have been found."""
    hours = hours.sort_index()
    hours = hours.assign(month=hours.index.tz_localize(None).to_numpy().astype("datetime64[M]"))
    _warn_of_missing_nights(hours, episodes)
    _warn_of_long_gap(hours)
    _warn_of_wrong_unit(hours)
    _warn_of_twin_columns(hours)
    _warn_of_swapped_columns(hours)
    _warn_of_sudden_calms(hours)
    _warn_of_missing_directions(hours)
    _warn_of_directions_not_in_degrees(hours)
    _warn_of_one_direction(hours)
    _warn_of_held_directions(hours)


def has_false_directions(hours: pd.DataFrame) -> bool:
    """Whether a third of the episodes' directions are ones that a check has warned of.

    A record with one direction throughout is an idealised one, and is taken at its word.
    """
    bearings = hours[DIRECTION][hours["episode"]]
    if "flags" not in hours or bearings.nunique() < 2:
        return False
    free = _with_stuck_vane_blank(hours)
    false = bearings.count() - free[DIRECTION][free["episode"]].count()
    false += max(len(_one_direction(free)), len(_held_directions(free)))
    return bool(false > bearings.count() / 3 or hours[DIRECTION].max() <= _HIGHEST_CODE)


def warn_of_northern_town(latitude: float, episodes: Episodes) -> None:
    """The default months are the southern winter."""
    if latitude > 0 and "months" not in episodes.model_fields_set:
        notes.warn(
            "weather",
            "The town is north of the equator, but episodes were sought in the southern winter. "
            "Set months under [episodes] or, if the town is in New Zealand, give its latitude a "
            "minus sign.",
            code="northern_town",
        )


def warn_of_odd_index(times: pd.DatetimeIndex, longitude: float) -> None:
    """A program's table should have one row an hour, in the town's own time."""
    if (interval := usual_interval(times)) < 0.9 * HOUR:
        notes.warn(
            "weather",
            f"The rows of the weather are {interval_in_words(interval)} apart, but each was "
            "counted as an hour. Average them by the hour first.",
            code="not_hourly",
        )
    if len(times) and not suits(zone := timezone(times[0].utcoffset()), longitude):
        notes.warn(
            "weather",
            f"The weather is indexed in {zone}, which is not the time at longitude "
            f"{longitude:.0f}, so evening smoke will meet the wrong hours' wind. Use tz_convert.",
            code="index_zone",
        )


def warn_of_wrong_zone(hours: pd.DataFrame, name: str) -> None:
    """UTC taken for local time, or the reverse, puts the warmest and windiest hours at night."""
    if TEMPERATURE in hours:
        word, peak, usual = "warmest", _peak_hour(hours[TEMPERATURE], 1.5, 3), _WARMEST_HOURS
    else:  # wind follows the sun less closely, so it takes a strong cycle in a longer record
        peak = _peak_hour(hours[SPEED], 0.6 * hours[SPEED].mean(), 7, smoothed_hours=7)
        word, usual = "windiest", _WINDIEST_HOURS
    if peak is not None and peak not in usual:
        notes.warn(
            "weather",
            f"As {name} was read, the {word} time of day is {peak:02}:00, so its time zone is "
            "probably wrong. Set the true one as timezone under [weather], with "
            "overrule_timezone = true if the file states a false one.",
            code="zone_against_sun",
        )


def warn_of_lost_frosts(temperature_c: pd.Series) -> None:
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
            code="frosts_blanked",
        )


def _peak_hour(
    values: pd.Series, least_range: float, fewest_days: int, smoothed_hours: int = 1
) -> int | None:
    """The hour of day at which the daily cycle peaks, if there is a clear one."""
    values = values.dropna()
    anomaly = values - values.groupby(values.index.normalize()).transform("mean")
    cycle = anomaly.groupby(anomaly.index.hour).agg(["mean", "size"])
    if len(cycle) < 8 or cycle["size"].median() < fewest_days:
        return None
    three_days = pd.concat([cycle["mean"].reindex(range(24))] * 3)
    means = three_days.rolling(smoothed_hours, center=True, min_periods=1).mean().iloc[24:48]
    return int(means.idxmax()) if means.max() - means.min() >= least_range else None


def _warn_of_missing_nights(hours: pd.DataFrame, episodes: Episodes) -> None:
    times = hours.dropna(subset=[SPEED, TEMPERATURE]).index
    counts = np.bincount(times[times.month.isin(episodes.months)].hour // 6, minlength=4)
    wanted = {hour // 6 for hour in episodes.hours or range(24)}
    thin = [
        name
        for quarter, name in _NIGHT_QUARTERS.items()
        if quarter in wanted and counts[quarter] < 0.25 * counts.max()
    ]
    if thin and counts.max() > 6:  # more than one day's worth
        notes.warn(
            "weather",
            f"The record has few or no hours in the {' or the '.join(thin)}, when smoke builds "
            "up, so its winds may point to the wrong site. Use a record of the whole day, and "
            "check that its times have not lost their am and pm.",
            code="nights_missing",
        )


def _warn_of_long_gap(hours: pd.DataFrame) -> None:
    times = hours[SPEED].dropna().index
    gaps = times[1:] - times[:-1]
    if len(gaps) and gaps.max() > pd.Timedelta(days=366):
        at = gaps.argmax()
        notes.warn(
            "weather",
            f"There is no wind from {time_span(times[at], times[at + 1])}. If no such gap is "
            "expected, look for a mistyped year.",
            code="long_gap",
        )


def _warn_of_wrong_unit(hours: pd.DataFrame) -> None:
    """Month by month, as one file of several may be the one at fault."""
    for name, (highest, unit, likelier) in _HIGHEST_MEDIAN.items():
        medians = _monthly_quantile(hours, name, 0.5)
        if (medians > highest).any():
            notes.warn(
                "weather",
                f"The median {QUANTITIES[name]} in {medians.idxmax()} is {medians.max():.0f} "
                f"{unit}, which is too high for a town. Check that it is not in {likelier}.",
                code="unit_unlikely",
            )


def _warn_of_twin_columns(hours: pd.DataFrame) -> None:
    for pair in combinations(ESSENTIAL, 2):
        one, other = (values for _, values in hours[list(pair)].dropna().items())
        if one.nunique() > 5 and (one == other).mean() > 0.9:
            notes.warn(
                "weather",
                f"The {listed(QUANTITIES[name] for name in pair)} have the same values, so one "
                "was taken from the wrong column.",
                code="twin_columns",
            )


def _warn_of_swapped_columns(hours: pd.DataFrame) -> None:
    """Wind changes more from hour to hour than air temperature does, for its spread.

    Month by month, as one file of several may be the one at fault.
    """
    both = hours[[SPEED, TEMPERATURE, "month"]].dropna()
    months = both.groupby("month")
    temperatures = months[TEMPERATURE]
    roughness = months.diff().abs().groupby(both["month"]).mean() / months.std()
    is_swapped = (
        (months.size() >= 3 * _FEWEST_HOURS)
        & (months.nunique().min(axis=1) >= 10)
        & (temperatures.min() >= 0)
        & (temperatures.quantile(0.05) < 0.5 * temperatures.mean())  # so it could be wind
        & (roughness[TEMPERATURE] > _ROUGHER_TIMES * roughness[SPEED])
    )
    if is_swapped.any():
        notes.warn(
            "weather",
            f"The wind speed and the temperature may be swapped. In {is_swapped.idxmax():%B %Y} "
            "the speed changes smoothly, as temperature does, while the temperature jumps about "
            "and is never below 0. Check the headings.",
            code="speed_temperature_swapped",
        )


def _warn_of_sudden_calms(hours: pd.DataFrame) -> None:
    """A true calm comes between light winds, but an outage comes at any time."""
    is_zero = hours[SPEED] == 0
    others_ms = hours[SPEED].mask(is_zero).where(is_zero | hours[SPEED].notna(), 0.0)
    sudden = is_zero & (np.minimum(others_ms.ffill(), others_ms.bfill()) >= _BREEZE_MS)
    if sudden.sum() >= max(10, 0.25 * is_zero.sum()):
        notes.warn(
            "weather",
            f"In {counted(sudden.sum(), 'hour')} the wind drops from {_BREEZE_MS:g} m/s or more to "
            "exactly 0 and straight back. They were kept as calms. If the logger writes 0 for an "
            "outage, blank those readings.",
            code="sudden_calms",
        )


def _warn_of_missing_directions(hours: pd.DataFrame) -> None:
    share = hours.loc[hours[SPEED] >= WINDY_MS, DIRECTION].isna().mean()
    if share > 0.1:
        notes.warn(
            "weather",
            f"{share:.0%} of the hours with wind of {WINDY_MS:g} m/s or more have no direction, "
            "so the record is a weak guide to where the wind comes from.",
            code="directions_missing",
        )


def _warn_of_directions_not_in_degrees(hours: pd.DataFrame) -> None:
    highest = _monthly_quantile(hours, DIRECTION, 0.9)  # 99 may stand for 'variable'
    narrow = highest.index[highest <= _HIGHEST_CODE]
    if len(narrow) and hours[DIRECTION].nunique() > 3:
        notes.warn(
            "weather",
            f"Wind directions hardly ever pass {_HIGHEST_CODE}° in {listed(narrow, 3)}, so all "
            "that wind seems northerly. If they are tens of degrees or radians, say so in the "
            "heading, as in 'Direction (tens of degrees)'.",
            code="directions_not_degrees",
        )


def _warn_of_one_direction(hours: pd.DataFrame) -> None:
    if len(found := _one_direction(_with_stuck_vane_blank(hours))):
        notes.warn(
            "weather",
            f"The direction is exactly {found[DIRECTION].iloc[0] % 360:g}° in {len(found):,} of "
            f"the {counted(hours.loc[hours['episode'], DIRECTION].count(), 'episode hour')} that "
            "have one. If the logger writes that when the wind is too light for its vane, the "
            f"ranking follows a false wind: {_calm_advice(found)}",
            code="one_direction",
        )


def _warn_of_held_directions(hours: pd.DataFrame) -> None:
    if len(found := _held_directions(_with_stuck_vane_blank(hours))):
        notes.warn(
            "weather",
            f"In {len(found):,} of the {counted(hours['episode'].sum(), 'episode hour')} the "
            "direction is exactly that of the hour before. If the vane stays where it was when the "
            f"wind dropped, the ranking follows a false wind: {_calm_advice(found)}",
            code="vane_holds_bearing",
        )


def _calm_advice(false: pd.DataFrame) -> str:
    above_ms = np.floor(10 * false[SPEED].quantile(0.95) + 1) / 10
    return f"set calm_below_ms = {above_ms:g} under [weather]."


def _held_directions(hours: pd.DataFrame) -> pd.DataFrame:
    """The episode hours in which a stiff vane kept its last bearing. Light winds really wander."""
    change = hours[DIRECTION].diff()
    is_held = (change == 0).astype(float).where(change.notna())
    found = hours[hours["episode"] & (is_held == 1)]
    share, in_wind = is_held[hours["episode"]].mean(), is_held[hours[SPEED] >= _BREEZE_MS].mean()
    usual = 0.85 if hours[DIRECTION].nunique() <= 37 else 0.25  # coarse bearings repeat by chance
    is_false = (
        len(found) >= 24 and found[DIRECTION].nunique() > 3 and share > max(usual, in_wind + 0.2)
    )
    return found if is_false else hours.iloc[:0]


def _one_direction(hours: pd.DataFrame) -> pd.DataFrame:
    """The episode hours in which a logger wrote 0, or any one value, for too light a wind."""
    chosen = hours[hours["episode"] & hours[DIRECTION].notna()]
    counts = (chosen[DIRECTION] % 360).value_counts()
    if counts.empty or counts.iloc[0] < 12:
        return chosen.iloc[:0]
    found = chosen[chosen[DIRECTION] % 360 == counts.index[0]]
    if hours[DIRECTION].nunique() <= 17:  # a valley's wind may keep to one point of the compass
        is_false = len(found) > 0.9 * len(chosen)
    else:
        lightest = chosen[chosen[SPEED] <= found[SPEED].median()]
        is_false = len(found) > 0.1 * len(chosen) and (
            len(found) > 5 * counts.iloc[1:2].sum() or lightest.index.isin(found.index).mean() > 0.9
        )
    return found if is_false else chosen.iloc[:0]


def _with_stuck_vane_blank(hours: pd.DataFrame) -> pd.DataFrame:
    """The wind and the episodes, without directions that are flagged already but were kept."""
    flags = hours["flags"]  # a long record has few different ones
    stuck = [flag for flag in flags.unique() if "stuck_wind_direction" in str(flag)]
    return hours[[SPEED, "episode"]].assign(**{DIRECTION: hours[DIRECTION].mask(flags.isin(stuck))})


def _monthly_quantile(hours: pd.DataFrame, name: str, share: float) -> pd.Series:
    """By the name of each month that has enough hours to judge."""
    months = hours.groupby("month")[name]
    found = months.quantile(share)[months.count() >= _FEWEST_HOURS]
    return found.set_axis(found.index.strftime("%B %Y"))
