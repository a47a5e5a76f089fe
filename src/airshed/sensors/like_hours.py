"""Means that can be compared, from sensors that ran at different times."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from airshed.errors import counted
from airshed.glossary import day_in_words
from airshed.sensors.readings import DAY
from airshed.weather.hourly import HOUR
from airshed.weather.settings import Episodes

_FEWEST = {HOUR: 24, DAY: 5}
_SHARE_KEPT = 0.8  # of the sensors, for a narrower choice of hours to be worth it
_ROUNDS = 500


@dataclass(frozen=True)
class LikeHours:
    """Each sensor's mean over one shared period.

    Attributes:
        table: by name, `measured_ug_m3`, which is NaN for a sensor that ran too little beside the
            others, and how many of the period's `hours` it has.
        weather_hours: the period as a mask of the weather's hours, if they cover it.
        in_season: whether the period is within the episode months.
    """

    table: pd.DataFrame
    in_season: bool
    period: str | None = None
    weather_hours: np.ndarray | None = None


def over_like_hours(
    periods: pd.DataFrame, step: pd.Timedelta, weather: pd.DataFrame | None, episodes: Episodes
) -> LikeHours:
    """Compare over episodes if the weather covers enough, else the episode months, else all.

    `periods` has a row for each hour or day, and a column for each sensor.
    """
    choices = [
        (words, _in_company(periods[chosen], step), covered)
        for words, chosen, covered in _choices(periods.index, step, weather, episodes)
    ]
    all_rows, all_sensors = choices[-1][1].shape
    long_enough = [c for c in choices if len(c[1]) >= min(3 * _FEWEST[step], all_rows / 10)]
    # The season's hours are worth any loss of sensors, since no others can correct the model.
    words, shared, covered = next(
        (words, shared, covered)
        for words, shared, covered in long_enough
        if not covered or shared.shape[1] >= _SHARE_KEPT * all_sensors
    )
    weather_hours = None
    if covered and weather is not None:
        weather_hours = weather.index.floor(step).isin(shared.index)
    if not shared.empty:
        first, last = (day_in_words(shared.index[at]) for at in (0, -1))
        unit = "hour" if step == HOUR else "day"
        words = f"{counted(len(shared), unit)}{words}, from {first} to {last}"
    table = levels(shared).reindex(periods.columns).to_frame("measured_ug_m3")
    table["hours"] = (shared.count() * (step // HOUR)).reindex(periods.columns, fill_value=0)
    in_season = covered or bool(shared.index.month.isin(episodes.months).all())
    return LikeHours(table, in_season, words, weather_hours)


def levels(periods: pd.DataFrame) -> pd.Series:
    """The mean that each sensor would have had with no gaps.

    A reading is taken as the sensor's level times the town's smokiness in that hour, and the two
    are found by iterative proportional fitting. With no gaps, this is the plain mean.
    """
    present, values = periods.notna().to_numpy(float), periods.fillna(0).to_numpy()
    by_sensor, by_hour = values.sum(axis=0), values.sum(axis=1).clip(min=1e-9)
    level = np.ones(periods.shape[1])
    for _ in range(_ROUNDS if len(periods) else 0):
        smokiness = by_hour / (present @ level)
        smokiness /= smokiness.mean()
        level, before = (by_sensor / (smokiness @ present)).clip(min=1e-9), level
        if np.allclose(level, before, rtol=1e-9):
            break
    return pd.Series(level, periods.columns)


def _choices(
    times: pd.DatetimeIndex, step: pd.Timedelta, weather: pd.DataFrame | None, episodes: Episodes
) -> Iterator[tuple[str, np.ndarray, bool]]:
    if weather is not None:
        with_episode = times.isin(weather.index[weather["episode"]].floor(step))
        yield " of episodes" if step == HOUR else " with episodes", with_episode, True
    yield " in the episode months", times.month.isin(episodes.months), False
    yield "", np.ones(len(times), bool), False


def _in_company(periods: pd.DataFrame, step: pd.Timedelta) -> pd.DataFrame:
    """The largest group of sensors that shared hours link, and the hours that they share."""
    company = min(2, periods.shape[1])
    present = periods[periods.count(axis=1) >= company].notna().to_numpy(float)
    together = present.T @ present
    enough = min(_FEWEST[step], max(together.max(initial=0) / 2, 1))
    if not (together >= enough).any():
        return periods.iloc[:0, :0]
    group = scipy.sparse.csgraph.connected_components(together >= enough)[1]
    largest = np.bincount(group, together.diagonal() >= enough).argmax()
    linked = periods.loc[:, group == largest]
    return linked[linked.count(axis=1) >= min(company, linked.shape[1])]
