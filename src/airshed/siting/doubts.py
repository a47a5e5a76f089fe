"""How sure a choice is, once the model's own error is counted."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from airshed.dispersion.model import Model
from airshed.dispersion.receptors import Receptors
from airshed.siting.settings import Robustness
from airshed.weather.analysis import is_record
from airshed.weather.checks import has_false_directions
from airshed.weather.episodes import FEW_HOURS, FEW_NIGHTS, night_of

SHARED_WITHIN_M = 1_000.0  # the correlation of two places' errors falls to 1/e over this distance
NEAR_STATION_KM = 3.0

# What each doubt adds, in quadrature, to the model's error. These are judgements, not measurements.
_ERROR_PERCENT = {
    "stated_wind": 10.0,
    "far_station": 10.0,
    "short_record": 10.0,
    "faulty_vane": 10.0,
    "terrain_disagrees": 10.0,
    "coarse_areas": 30.0,
}
_TURNS_DEG = range(0, 360, 30)
_STATED_TURN_DEG = 30.0
_TURN_DEG_PER_KM = 3.0


def weather_doubts(hours: pd.DataFrame, station_km: float | None) -> list[str]:
    """Whether the wind is stated or false, from beyond the town, or from too few nights."""
    if not is_record(hours):
        return ["stated_wind"]
    nights = night_of(hours.index[hours["episode"]])
    few = len(nights) < FEW_HOURS or nights.nunique() < FEW_NIGHTS
    one_winter = (nights.max() - nights.min()).days < 200
    far = station_km is not None and station_km > NEAR_STATION_KM
    false = has_false_directions(hours)
    return ["faulty_vane"] * false + ["far_station"] * far + ["short_record"] * (few or one_winter)


def doubtful_draws(
    draws: np.ndarray,
    places: pd.DataFrame,
    model: Model,
    receptors: Receptors,
    doubts: Collection[str],
    station_km: float | None,
    robustness: Robustness,
) -> np.ndarray:
    """Scores by (draw, place), each draw with its own error, turn of the wind and view of hills."""
    random = np.random.default_rng([robustness.seed, 1])  # apart from the draws behind p_best
    percents = [robustness.model_error_percent, *(_ERROR_PERCENT[doubt] for doubt in doubts)]
    errors = _shared_errors(receptors.xy, len(draws), random)
    draws = draws * np.exp(errors * np.linalg.norm(percents) / 100)
    scores = places["score_ug_m3"].where(places["score_ug_m3"] > 0, np.inf).to_numpy()

    if spread_deg := _doubt_in_direction_deg(doubts, station_km):
        turned = receptors.means([model.case(turn_deg=turn) for turn in _TURNS_DEG])
        turn_deg = random.normal(0, spread_deg, len(draws))
        by_place = (turned @ model.kg_per_day / scores).T
        draws *= np.transpose(
            [np.interp(turn_deg, _TURNS_DEG, row, period=360) for row in by_place]
        )
    if "terrain_disagrees" in doubts:  # nothing says which is right, so each gets half the draws
        draws[::2] *= places["score_terrain_ug_m3"].to_numpy() / scores
    return draws


def _doubt_in_direction_deg(doubts: Collection[str], station_km: float | None) -> float:
    """The standard deviation of the angle by which all the town's winds may truly be turned."""
    if "faulty_vane" in doubts:
        return 180.0
    if "stated_wind" in doubts:
        return _STATED_TURN_DEG
    return min(_TURN_DEG_PER_KM * (station_km or 0), 180) * ("far_station" in doubts)


def _shared_errors(xy: np.ndarray, draws: int, random: np.random.Generator) -> np.ndarray:
    """Standard normal errors by (draw, place), which are alike for places near each other."""
    apart_m = np.hypot(*(xy[:, None] - xy).T)
    likeness = np.exp(-apart_m / SHARED_WITHIN_M) + 1e-9 * np.eye(len(xy))
    return random.standard_normal((draws, len(xy))) @ np.linalg.cholesky(likeness).T
