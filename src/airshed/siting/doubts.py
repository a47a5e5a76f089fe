"""What is doubtful about a town's inputs, and how much that adds to the model's error."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from airshed.dispersion.model import Model
from airshed.siting.settings import Robustness
from airshed.spatial.checks.ranking import areas_too_coarse
from airshed.spatial.sampling import centres
from airshed.spatial.terrain import Terrain
from airshed.weather.analysis import is_record
from airshed.weather.checks import has_false_directions
from airshed.weather.episodes import FEW_HOURS, FEW_NIGHTS, night_of
from airshed.weather.settings import Episodes

NEAR_STATION_KM = 3.0
MODEL_CELL_KM = 9.0  # the finest of the weather models that reach back for years
# With this error, places whose scores are as 3 to 2 are truly the other way round one time in four.
TOO_UNSURE_PERCENT = 42.0

# What each doubt adds, in quadrature, to the model's error. These are judgements, not measurements.
_ERROR_PERCENT = {
    "stated_wind": 10.0,
    "far_station": 10.0,
    "short_record": 10.0,
    "faulty_vane": 10.0,
    "coarse_areas": 30.0,
}
_GRAVE = {"coarse_areas", "faulty_vane"}
_HILLS_ERROR_PERCENT = 30.0  # where homes stand on a mean slope of _STEEP, or more
_STEEP = 0.10
_STATED_TURN_DEG = 30.0
_TURN_DEG_PER_KM = 3.0
_NIGHTS_OF_A_WINTER = 5  # a stray night or two of another year is not a second winter


@dataclass(frozen=True)
class Doubts:
    """They belong to the town, and are the same for every place in it.

    Attributes:
        codes: each doubt, by name.
        error_percent: the model's error, with what the doubts add.
        turn_deg: the standard deviation of the angle by which all its winds may truly be turned.
    """

    codes: tuple[str, ...]
    error_percent: float
    turn_deg: float

    @property
    def grave(self) -> bool:
        """Whether the map says too little to choose by."""
        return not _GRAVE.isdisjoint(self.codes) or self.error_percent >= TOO_UNSURE_PERCENT


def town_doubts(
    model: Model,
    lived: np.ndarray,
    terrain: Terrain | None,
    station_km: float | None,
    episodes: Episodes,
    robustness: Robustness,
) -> Doubts:
    """The doubts about the weather, the census areas and the lie of the land."""
    codes = _weather_doubts(model.hours, episodes.months, station_km)
    codes += ["coarse_areas"] * areas_too_coarse(model.gridded, model.pollutant)
    percents = [robustness.model_error_percent, *(_ERROR_PERCENT[code] for code in codes)]
    if terrain:  # in proportion to the slope, so that level ground adds nothing
        slope = terrain.mean_slope(centres(model.gridded.grid, lived)).mean()
        percents.append(_HILLS_ERROR_PERCENT * min(slope / _STEEP, 1))
        codes += ["hilly"] * bool(slope >= _STEEP / 2)
    return Doubts(tuple(codes), math.hypot(*percents), _turn_deg(codes, station_km))


def winter_of(times: pd.DatetimeIndex, months: Collection[int]) -> np.ndarray:
    """The year in which each time's winter began. A northern one runs on into the next."""
    spans_new_year = {12, 1} <= set(months) and 7 not in months
    return np.asarray(times.year - (spans_new_year & (times.month < 7)))


def _weather_doubts(
    hours: pd.DataFrame, months: Collection[int], station_km: float | None
) -> list[str]:
    """Whether the wind is stated or false, from beyond the town, or from too few nights."""
    if not is_record(hours):
        return ["stated_wind"]
    nights = night_of(hours.index[hours["episode"]])
    few = len(nights) < FEW_HOURS or nights.nunique() < FEW_NIGHTS
    _, per_winter = np.unique(winter_of(nights.unique(), months), return_counts=True)
    one_winter = bool((per_winter >= _NIGHTS_OF_A_WINTER).sum() < 2)
    far = station_km is not None and station_km >= NEAR_STATION_KM
    false = has_false_directions(hours)
    return ["faulty_vane"] * false + ["far_station"] * far + ["short_record"] * (few or one_winter)


def _turn_deg(codes: Collection[str], station_km: float | None) -> float:
    if "faulty_vane" in codes:
        return 180.0
    if "stated_wind" in codes:
        return _STATED_TURN_DEG
    return min(_TURN_DEG_PER_KM * (station_km or 0), 180) * ("far_station" in codes)
