"""The cold, low-wind hours in which smoke builds up."""

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed
from airshed.glossary import MONTHS
from airshed.weather.settings import Episodes

FEW_HOURS = 100
FEW_NIGHTS = 15


def in_season(hours: pd.DataFrame, episodes: Episodes) -> np.ndarray:
    """Whether each hour is in the months, and hours of the day, that can be an episode."""
    chosen = hours.index.month.isin(episodes.months)
    return chosen if episodes.hours is None else chosen & hours.index.hour.isin(episodes.hours)


def is_episode(hours: pd.DataFrame, episodes: Episodes) -> np.ndarray:
    """Whether each hour is in season and below both thresholds. A gap is not an episode."""
    still = hours["wind_speed_ms"].to_numpy() < episodes.wind_below_ms
    cold = hours["temperature_c"].to_numpy() < episodes.temperature_below_c
    return in_season(hours, episodes) & still & cold


def night_of(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The date on which each hour's night began. A night runs from noon to noon."""
    return (times - pd.Timedelta(hours=12)).normalize()


def describe_episodes(episodes: Episodes) -> str:
    """As in 'below 2 m/s and 10 °C in May, June, July and August'."""
    names = list(MONTHS.values())
    text = (
        f"below {episodes.wind_below_ms:g} m/s and {episodes.temperature_below_c:g} °C in "
        f"{listed((names[month - 1] for month in episodes.months), most=12)}"
    )
    if episodes.hours is not None:
        starts = listed((f"{hour:02}:00" for hour in episodes.hours), most=24)
        text += f", in the hours that start at {starts}"
    return text


def check_episodes(hours: pd.DataFrame, episodes: Episodes) -> None:
    """Stop if no hour is an episode, warn if few are, and count those that cannot be judged."""
    season = hours[in_season(hours, episodes)]
    complete = season.dropna(subset=["wind_speed_ms", "temperature_c"])
    chosen = hours[hours["episode"]]
    if complete.empty:
        raise InputError(
            f"No hour is {describe_episodes(episodes)}: in those months the record has no hour "
            f"with both wind and temperature. It runs from {hours.index[0]:%d %B %Y} to "
            f"{hours.index[-1]:%d %B %Y}.",
            "Give a record that covers a winter, or change months.",
            place="[episodes] months",
            code="no_winter",
        )
    if chosen.empty:
        raise InputError(
            f"No hour is {describe_episodes(episodes)}.",
            f"Raise the thresholds: {_thresholds_that_work(complete, episodes)}.",
            place="[episodes]",
            code="no_episodes",
        )

    nights = night_of(chosen.index).nunique()
    if len(chosen) < FEW_HOURS or nights < FEW_NIGHTS:
        notes.warn(
            "weather",
            f"The record has only {counted(len(chosen), 'episode hour')}, on "
            f"{counted(nights, 'night')}, so another winter could give another answer. Add more "
            "winters, or raise the thresholds under [episodes].",
            code="few_episodes",
        )
    if gaps := len(season) - len(complete):
        notes.left_out(
            "weather",
            f"Wind speed or temperature is missing in {gaps:,} of the {len(season):,} hours in the "
            "episode months, so they could not be episodes.",
            code="episode_gaps",
        )
    if undirected := int(chosen["wind_from_deg"].isna().sum()):
        tell = notes.warn if undirected > len(chosen) / 2 else notes.assumed
        tell(
            "weather",
            f"The wind is calm or has no direction in {undirected:,} of the "
            f"{counted(len(chosen), 'episode hour')}. Their smoke was spread evenly all round.",
            code="episodes_undirected",
        )


def _thresholds_that_work(complete: pd.DataFrame, episodes: Episodes) -> str:
    """Round thresholds that admit the calmest and coldest quarter, half and whole of the hours."""
    offers = {}
    for share in (0.25, 0.5, 0.75, 1.0):
        wind_ms = np.floor(complete["wind_speed_ms"].quantile(share) * 2 + 1) / 2
        temperature_c = np.floor(complete["temperature_c"].quantile(share) + 1)
        wider = {
            "wind_below_ms": max(wind_ms, episodes.wind_below_ms),
            "temperature_below_c": max(temperature_c, episodes.temperature_below_c),
        }
        if count := int(is_episode(complete, episodes.model_copy(update=wider)).sum()):
            offers[" with ".join(f"{key} = {value:g}" for key, value in wider.items())] = count
    return "; ".join(
        f"{setting} gives {counted(count, 'hour')}" for setting, count in list(offers.items())[:3]
    )
