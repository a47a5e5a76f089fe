"""The sensor stage's checks. A sensor that fails one is named, and gets a flag."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import counted, listed
from airshed.glossary import POLLUTANTS
from airshed.sensors.readings import DAY, MOVED_M, Readings, Series
from airshed.weather.hourly import HOUR

POSSIBLE_UG_M3 = (-20.0, 2_000.0)  # reference monitors read a little below zero in clean air
_FAULTY_SHARE = 0.05  # of a sensor's readings, if they are impossible
_DEAD_SHARE, _WILD_TIMES = 0.05, 4.0  # of the median sensor's mean
_FEWEST_FOR_A_MEDIAN = 3
_STUCK_STEPS = {HOUR: 12, DAY: 5}
_CHANGE_UG_M3 = 5.0
_SPIKE_TIMES, _SPIKE_UG_M3 = 5.0, 300.0
_CHANNELS_APART = 0.7  # of their mean
_IN_STEP, _OUT_OF_STEP = 0.7, 0.3  # a sensor's median rank correlation with the others
_SURPRISE_TIMES, _SURPRISE_SHARE = 4.0, 0.3
_ALIKE_SHARE = 0.8  # as for a site that is good enough
_DEVIATIONS_PER_MEDIAN = 1.48  # for the sizes of normal errors

_KEEP = "If that is real, list it in keep under [sensors]."
_FAULTS = {  # for each flag, the words that follow "a sensor", and the remedy
    "no position": ("whose place is not known", "Check the names and the coordinates."),
    "no readings": ("with no usable values", "Check the names and the values."),
    "indoors": ("that a file says was indoors", "If it was not, list it in keep under [sensors]."),
    "faulty": ("with many impossible values, so that the rest are in doubt", _KEEP),
    "two in one": (
        "whose readings take turns at two levels, as if two instruments shared a name",
        f"Give each a name of its own. {_KEEP}",
    ),
    "stuck": ("whose readings hardly ever change", _KEEP),
    "dead": ("whose readings are next to nothing", _KEEP),
    "wild": ("whose readings are many times those of the rest", _KEEP),
    "out of step": (
        "whose readings do not rise and fall with the rest",
        f"The clock may be wrong. {_KEEP}",
    ),
    "too few hours": ("that seldom ran at the same time as the rest", "Check the dates."),
}


def tell_of_places(readings: Readings) -> None:
    """Note far sensors, sensors that were moved, and means that cover different weeks."""
    places = readings.places
    if readings.far:
        notes.left_out("sensors", f"Far from the areas: {counted(len(readings.far), 'sensor')}.")
    if "moved" in places and (moved := places.index[places["moved"] > 0]).size:
        notes.warn(
            "sensors",
            f"During the survey, sensors were moved by over {MOVED_M:g} m: {listed(moved)}. Only "
            "the readings from where each stood longest were used. To use the others, give each "
            "place a name of its own.",
            code="sensor_moved",
        )
    if "period" in places and places["period"].nunique() > 1:
        notes.warn(
            "sensors",
            "The sensors' means cover different dates, so one that ran in smokier weeks looks "
            "worse than its place is. Give the time series, which can be compared over like hours.",
            code="unlike_dates",
        )


def warn_of_sizes(
    pm10: Mapping[str, Series], pm25: Mapping[str, Series], topic: notes.Topic
) -> None:
    """PM2.5 is a part of PM10, so it cannot usually be the greater."""
    excess = {
        name: (each.values.mean(axis=1) - 1.1 * pm10[name].values.mean(axis=1)).dropna()
        for name, each in pm25.items()
        if name in pm10
    }
    if names := [name for name, its in excess.items() if len(its) >= 20 and (its > 0).mean() > 0.7]:
        notes.warn(
            topic,
            f"PM2.5 is usually above PM10 at {listed(names)}, which cannot be. Check that the two "
            "are not swapped, and that the PM10 is not PM1.0.",
            code="sizes_swapped",
        )


def series_fault(series: Series) -> str:
    """The flag that a sensor earns by its own readings, or ""."""
    values = series.values.dropna(how="all").to_numpy()
    is_possible = ((values >= POSSIBLE_UG_M3[0]) & (values <= POSSIBLE_UG_M3[1])).any(axis=1)
    is_code = (values <= -99).all(axis=1)  # for no reading, which casts no doubt on the rest
    if (~is_possible & ~is_code).sum() > max(_FAULTY_SHARE * len(values), 3):
        return "faulty"
    first = values[is_possible, 0]
    first = first[~np.isnan(first)]
    if len(first) >= 48 and series.interval <= HOUR:
        to_next, to_second = (np.median(abs(first[lag:] - first[:-lag])) for lag in (1, 2))
        return "two in one" * bool(to_next > max(2 * to_second, _CHANGE_UG_M3))
    return ""


def possible_values(name: str, channels: pd.DataFrame) -> pd.Series:
    """The mean of a sensor's channels, without codes such as -999 or readings that they dispute."""
    values = channels.to_numpy()
    impossible = (values < POSSIBLE_UG_M3[0]) | (values > POSSIBLE_UG_M3[1])
    channels = channels.mask(impossible)
    mean = channels.iloc[:, 0] if channels.shape[1] == 1 else channels.mean(axis=1)
    if count := int(impossible.sum()):
        notes.left_out("sensors", f"{name} has {counted(count, 'impossible value')}.")
    if channels.shape[1] > 1:
        gap = channels.max(axis=1) - channels.min(axis=1)
        disputed = (gap > _CHANGE_UG_M3) & (gap > _CHANNELS_APART * mean)
        if disputed.any():
            tell = notes.warn if disputed.mean() > 0.1 else notes.left_out
            count_words = counted(disputed.sum(), "reading")
            tell(
                "sensors",
                f"The survey leaves out {count_words} of {name}, whose channels disagree.",
                code="channels_disagree",
            )
        mean = mean.mask(disputed)
    return mean


def stuck_periods(periods: pd.DataFrame, step: pd.Timedelta) -> pd.DataFrame:
    """Where a sensor repeats one value for long, while the town's air changes."""
    stuck = np.zeros(periods.shape, bool)
    town = (periods.median(axis=1) if periods.shape[1] > 2 else periods.mean(axis=1)).to_numpy()
    for sensor, values in enumerate(periods.to_numpy().round(6).T):
        rows = np.flatnonzero(~np.isnan(values))
        starts = np.flatnonzero(np.diff(values[rows], prepend=np.nan))
        lengths = np.diff(starts, append=len(rows))
        change = np.maximum.reduceat(town[rows], starts) - np.minimum.reduceat(town[rows], starts)
        is_stuck = (lengths >= _STUCK_STEPS[step]) & (change > _CHANGE_UG_M3)
        stuck[rows, sensor] = is_stuck.repeat(lengths)
    return pd.DataFrame(stuck, periods.index, periods.columns)


def spikes(periods: pd.DataFrame) -> pd.DataFrame:
    """Where a sensor reads far more than smoke from a neighbour's chimney could explain."""
    town = periods.median(axis=1).where(periods.count(axis=1) >= _FEWEST_FOR_A_MEDIAN)
    return periods.gt(_SPIKE_TIMES * town + _SPIKE_UG_M3, axis=0)


def out_of_step(periods: pd.DataFrame) -> pd.Index:
    """The sensors that do not follow the town's ups and downs, where most do."""
    periods = periods[periods.count(axis=1) > _FEWEST_FOR_A_MEDIAN]
    pairs = periods.rank().corr(min_periods=24)
    agreement = pairs.mask(np.eye(len(pairs), dtype=bool)).dropna(axis=1, how="all").median()
    return agreement.index[(agreement < _OUT_OF_STEP) & (agreement.median() > _IN_STEP)]


def level_faults(means_ug_m3: pd.Series) -> pd.Series:
    """'dead' or 'wild' for each sensor whose mean no place in the town could have."""
    known = means_ug_m3.dropna()
    usual = known.median() if len(known) >= _FEWEST_FOR_A_MEDIAN else np.nan
    wild = (known > _WILD_TIMES * usual) | (known > POSSIBLE_UG_M3[1])
    dead = (known < _DEAD_SHARE * usual) | (known < 1e-6)
    return pd.Series(np.where(dead, "dead", "wild"), known.index)[wild | dead]


def tell_of_clock(periods: pd.DataFrame, episode: pd.Series) -> None:
    """Smoke builds up in episodes. Hourly readings that are cleaner then are at the wrong times."""
    town = periods.median(axis=1)
    in_episodes, in_others = (town[town.index.isin(episode.index[h])] for h in (episode, ~episode))
    if min(len(in_episodes), len(in_others)) >= 48 and in_episodes.mean() < 0.8 * in_others.mean():
        notes.warn(
            "sensors",
            f"The sensors' clocks may be wrong, as they average {in_episodes.mean():.1f} µg/m³ in "
            f"cold, still hours and {in_others.mean():.1f} in others. Check timezone under "
            "[sensors]: UTC is 12 hours behind NZST.",
            code="sensor_clock",
        )


def tell_of_masked(masked: pd.DataFrame, step: pd.Timedelta, fault: str) -> None:
    """Name the sensors that lost some hours or days to a fault."""
    unit = "hour" if step == HOUR else "day"
    if lost := [f"{name} ({counted(n, unit)})" for name, n in masked.sum().items() if n]:
        text = f"The survey leaves out the times when a sensor was {fault}: {listed(lost, 50)}."
        notes.warn("sensors", text, code="faulty_hours")


def tell_of_faults(flags: pd.Series) -> None:
    """Name the sensors that play no part, and say why."""
    for flag, (fault, remedy) in _FAULTS.items():
        if (names := flags.index[flags == flag]).size:
            which = f"{counted(names.size, 'sensor')} {fault} ({flag}): {listed(names, 50)}"
            notes.warn("sensors", f"The survey leaves out {which}. {remedy}", code="sensor_flagged")


def surprises(sensors: pd.DataFrame) -> list[str]:
    """Name the sensors that neither the model nor their neighbours explain."""
    measured = sensors["measured_ug_m3"]
    misses = (measured - sensors["left_out_ug_m3"]).abs()
    deviation = _DEVIATIONS_PER_MEDIAN * misses.median()
    odd = sensors[misses > max(_SURPRISE_TIMES * deviation, _SURPRISE_SHARE * measured.median())]
    for sensor in odd.itertuples():
        notes.warn(
            "sensors",
            f"{sensor.name} read {sensor.measured_ug_m3:.1f} µg/m³, where the model and the other "
            f"sensors give {sensor.left_out_ug_m3:.1f}. It was used. Look for a local cause or a "
            "fault, and if need be list it in leave_out under [sensors].",
            code="unexplained_reading",
        )
    return odd["name"].tolist()


def tell_of_stand_in(measured: str, modelled: str) -> None:
    """Say that the inventory lacks the pollutant that the sensors measure."""
    notes.assumed(
        "sensors",
        f"The inventory has no {POLLUTANTS[measured]}, so the sensors are compared with modelled "
        f"{POLLUTANTS[modelled]}. Compare the pattern, not the levels.",
    )


def tell_of_ranking_pollutant(measured: str, ranked: str, lies_alike: bool) -> None:
    """Say when the decision on one pollutant rests on measurements of another."""
    text = (
        f"The corrected scores are of {POLLUTANTS[measured]}, which the sensors measure, and the "
        f"worst place for {POLLUTANTS[ranked]} was taken to be the same."
    )
    if not lies_alike:
        notes.warn(
            "sensors",
            f"The decision follows {POLLUTANTS[measured]}, and so misses a source that makes some "
            f"places much worse for {POLLUTANTS[ranked]}. {text} Check that each source has both "
            "in the inventory, and run the study without [sensors] too.",
            code="pollutants_lie_apart",
        )
    elif measured != ranked:
        tell = notes.assumed if ranked in ("pm10", "pm25") else notes.warn
        tell("sensors", text, code="ranked_on_another_pollutant")


def lies_alike(ranked_ug_m3: np.ndarray, measured_ug_m3: np.ndarray, lived: np.ndarray) -> bool:
    """Whether, wherever the ranked pollutant is high, the measured one's map is about as high.

    Dust from a quarry is nearly all coarse, so a map of PM2.5 does not show it.
    """
    ranked_peak, measured_peak = ranked_ug_m3[lived].max(), measured_ug_m3[lived].max()
    high = ranked_ug_m3 >= _ALIKE_SHARE * ranked_peak
    # Each as a share of its own peak among homes, multiplied out in case one peak is 0.
    alike = measured_ug_m3 * ranked_peak >= _ALIKE_SHARE * ranked_ug_m3 * measured_peak
    return bool(alike[high].all())
