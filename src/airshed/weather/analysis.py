"""The weather stage: from hourly weather, or a stated wind, to the hours that the plume uses."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.glossary import compass_word
from airshed.weather import checks, quality
from airshed.weather.episodes import check_episodes, is_episode, night_of
from airshed.weather.hourly import ESSENTIAL
from airshed.weather.roses import commonest_from_deg
from airshed.weather.settings import Episodes, StatedWind
from airshed.weather.stability import night_stability, stability_class
from airshed.weather.sun import SUNSET_ELEVATION_DEG, season_of, sun_elevation_deg, sun_heats_ground

NIGHT_HOURS = (18, 19, 20, 21, 22, 23, 0, 1, 2, 3, 4, 5)
STATED_DIRECTIONS = 360
PREVAILING_STEADINESS = 0.5


@dataclass(frozen=True)
class EpisodeWind:
    """The wind in episode hours.

    Attributes:
        wind_from_deg: the circular mean of the directions; None if no hour has a direction.
        commonest_from_deg: the middle of the 30° sector with the most hours, or likewise None.
        steadiness: the mean resultant length: 1 if the wind never varies, 0 if no side prevails.
        undirected_share: the share of hours that are calm or have no direction.
        hours, nights: how many there are; None for a stated wind.
    """

    wind_from_deg: float | None
    commonest_from_deg: float | None
    steadiness: float
    mean_speed_ms: float
    undirected_share: float
    hours: int | None
    nights: int | None

    @property
    def prevails(self) -> bool:
        """Whether one direction is common enough to be worth naming."""
        return self.wind_from_deg is not None and self.steadiness >= PREVAILING_STEADINESS


def find_episodes(
    hours: pd.DataFrame,
    latitude: float,
    longitude: float,
    episodes: Episodes | None = None,
    *,
    keep_stuck: bool = False,
    calm_below_ms: float = 0.0,
) -> pd.DataFrame:
    """Add `episode`, `hour`, `daytime`, `season` and `stability` to hourly weather.

    `hours` has `wind_speed_ms`, `wind_from_deg` and `temperature_c`, and is indexed by the start of
    each hour in standard time, with its offset. Unless it has `flags` already, it is screened as a
    weather file is, with the last two arguments as under [weather], and gains that column.
    """
    episodes = episodes or Episodes()
    times = hours.index
    if not isinstance(times, pd.DatetimeIndex) or times.tz is None:
        raise InputError(
            "The weather is not indexed by times with a zone.",
            "Index it by the start of each hour, then use tz_localize('+12:00').",
            code="no_zone",
        )
    if absent := [name for name in ESSENTIAL if name not in hours]:
        raise InputError(
            f"The weather has no column {listed(absent)}.",
            "Add it, or rename one.",
            code="no_column",
        )
    checks.warn_of_northern_town(latitude, episodes)
    if "flags" not in hours:
        checks.warn_of_odd_index(times, longitude)
        hours = quality.screened(hours, keep_stuck=keep_stuck, calm_below_ms=calm_below_ms)
        checks.warn_of_wrong_zone(hours, "the weather")
    return with_sun(with_episodes(hours, episodes), latitude, longitude)


def with_episodes(hours: pd.DataFrame, episodes: Episodes) -> pd.DataFrame:
    """Add `episode` and `hour` to screened hours, and check them. The place makes no difference."""
    hours = hours.assign(
        wind_from_deg=hours["wind_from_deg"].mask(hours["wind_speed_ms"] == 0),
        episode=is_episode(hours, episodes),
        hour=hours.index.hour,
    )
    check_episodes(hours, episodes)
    checks.check_hours(hours, episodes)
    return hours


def with_sun(hours: pd.DataFrame, latitude: float, longitude: float) -> pd.DataFrame:
    """Add `daytime`, `season` and `stability`, which depend on the place."""
    middles = hours.index + pd.Timedelta(minutes=30)
    elevation_deg = sun_elevation_deg(middles, latitude, longitude)
    heated = sun_heats_ground(middles, elevation_deg, latitude, longitude)
    return hours.assign(
        daytime=elevation_deg > SUNSET_ELEVATION_DEG,
        season=season_of(hours.index, latitude),
        stability=stability_class(hours["wind_speed_ms"].to_numpy(float), elevation_deg, heated),
    )


def stated_hours(wind: StatedWind, episodes: Episodes | None = None) -> pd.DataFrame:
    """Equally likely night hours whose directions are normally spread about the stated one."""
    hours_of_day = (episodes and episodes.hours) or NIGHT_HOURS
    quantiles = (np.arange(STATED_DIRECTIONS) + 0.5) / STATED_DIRECTIONS
    deviations = np.array([NormalDist().inv_cdf(quantile) for quantile in quantiles])
    directions_deg = (wind.wind_from_deg + wind.spread_deg * deviations) % 360
    if wind.wind_speed_ms == 0:
        directions_deg[:] = np.nan
    hours = pd.DataFrame(
        {
            "wind_speed_ms": wind.wind_speed_ms,
            "wind_from_deg": np.tile(directions_deg, len(hours_of_day)),
            "hour": np.repeat(hours_of_day, STATED_DIRECTIONS),
            "episode": True,
        }
    )
    notes.assumed(
        "weather",
        f"A stated wind stands in for a record: {wind.wind_speed_ms:g} m/s from the "
        f"{compass_word(wind.wind_from_deg)} ({wind.wind_from_deg:g}°, standard deviation "
        f"{wind.spread_deg:g}°) on a clear night. The ranking is only as good as that statement.",
    )
    return hours.assign(stability=night_stability(hours["wind_speed_ms"].to_numpy()))


def is_record(hours: pd.DataFrame) -> bool:
    """Whether the hours really happened, and so fall into nights, days and winters."""
    return isinstance(hours.index, pd.DatetimeIndex)


def episode_wind(hours: pd.DataFrame) -> EpisodeWind:
    """Sum up the episode hours. Speed does not weight direction: the slowest hours matter most."""
    chosen = hours.loc[hours["episode"], ["wind_speed_ms", "wind_from_deg"]]
    directions_deg = chosen["wind_from_deg"].dropna().to_numpy()
    mean = np.exp(1j * np.radians(directions_deg)).mean() if directions_deg.size else 0j
    return EpisodeWind(
        wind_from_deg=round(float(np.angle(mean, deg=True)), 6) % 360 if mean else None,
        commonest_from_deg=commonest_from_deg(directions_deg) if mean else None,
        steadiness=float(abs(mean)),
        mean_speed_ms=float(chosen["wind_speed_ms"].mean()),
        undirected_share=1 - directions_deg.size / len(chosen),
        hours=len(chosen) if is_record(hours) else None,
        nights=night_of(chosen.index).nunique() if is_record(hours) else None,
    )


def describe_wind(wind: EpisodeWind) -> str:
    """As in 'mostly from the east (92°)'."""
    if wind.wind_from_deg is None or wind.commonest_from_deg is None:
        return "calm or of no fixed direction"
    mean, commonest = (
        f"from the {compass_word(bearing_deg)} ({round(bearing_deg) % 360}°)"
        for bearing_deg in (wind.wind_from_deg, wind.commonest_from_deg)
    )
    # The mean of two opposed winds is a direction that neither blows from.
    return f"mostly {mean}" if wind.prevails else f"varied, but most often {commonest}"
