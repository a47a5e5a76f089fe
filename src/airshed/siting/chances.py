"""How each place stands beside the town, once the model's own error is counted."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import spatial

from airshed.dispersion.receptors import Receptors
from airshed.siting.air import Air
from airshed.siting.estimates import FLAT, TERRAIN
from airshed.siting.places import is_yardstick
from airshed.spatial.sampling import sample

RANGE = (0.1, 0.9)
NEIGHBOURHOOD_M = 300.0  # a radius
_TURNS_DEG = range(0, 360, 30)
_TINY = 1e-12


@dataclass(frozen=True)
class Chances:
    """The Monte Carlo draws of the truth, and what they say of each place.

    Attributes:
        draws: µg/m³ by (draw, place).
        table: each place's `share_low`, `share_high` and `chance_good_enough`.
    """

    draws: np.ndarray
    table: pd.DataFrame


def chances_of(
    places: gpd.GeoDataFrame, bootstrap: np.ndarray, receptors: Receptors, air: Air, proposed: bool
) -> Chances:
    """Draw the truth at the places and over the town, and compare the two.

    A place's *range* is of its share of each draw's worst neighbourhood. It is *good enough* in a
    draw if it is within the margin of that draw's modelled peak, which another wind or the hills
    can move. Only the yardstick is compared with, so no place bears on another's figures.

    Args:
        bootstrap: the flat scores by (draw, place), from other nights, counts and totals.
        proposed: whether the sites are peaks of the map, highest first.
    """
    robustness, yardstick = air.options.robustness, air.yardstick
    departures = _log_ratio(bootstrap, places[FLAT]) + _turned(places[FLAT], receptors, air)
    peaks = np.flatnonzero(is_yardstick(places))

    # The town's points are too many to model singly, so each varies as the nearest peak does.
    town_xy = np.vstack([yardstick.in_zone, yardstick.lattice])
    nearest = peaks[spatial.KDTree(receptors.xy[peaks]).query(town_xy)[1]]
    points = pd.concat([places, _points_at(town_xy, air)], ignore_index=True)
    departures = np.hstack([departures, departures[:, nearest]])
    if air.hilly:  # nothing says whether flat or hilly is right, so each gets half the draws
        departures[::2] += _log_ratio(points[TERRAIN], points[FLAT])
    draws = air.deciding.draws(points, departures, robustness)
    of_places, of_town = np.hsplit(draws, [len(places)])

    modelled = places[air.deciding.column].to_numpy()[peaks] * np.exp(departures[:, peaks])
    at_peak = np.take_along_axis(draws[:, peaks], modelled.argmax(axis=1)[:, None], axis=1)
    chance = (draws >= robustness.good_enough_share * at_peak).mean(axis=0)
    town_scores = points[air.deciding.column].to_numpy()[len(places) :]
    highest = _by_neighbourhood(of_town, town_scores, town_xy).max(axis=1)
    low, high = np.quantile((of_places / highest[:, None]).clip(max=1), RANGE, axis=0)
    table = pd.DataFrame(
        {"share_low": low, "share_high": high, "chance_good_enough": chance[: len(places)]}
    )
    # The peak would be good enough by definition. What a council can have is some site near it.
    in_zone = chance[len(places) :][: len(yardstick.in_zone)].mean()
    table.loc[places["kind"] == "peak", "chance_good_enough"] = in_zone
    if proposed:  # nor are these real sites, so the first is the peak and no other can do better
        is_site, own = places["kind"] == "site", table["chance_good_enough"]
        table.loc[is_site, "chance_good_enough"] = own.clip(upper=in_zone)
        table.loc[0, "chance_good_enough"] = in_zone
    return Chances(of_places, table)


def _by_neighbourhood(draws: np.ndarray, scores: np.ndarray, xy: np.ndarray) -> np.ndarray:
    """The draws, with each point's error averaged over those around it.

    A monitor is meant to stand for a neighbourhood, and must keep clear of any one chimney. So the
    worst air that it should find is not the worst of some hundreds of back gardens.
    """
    near = (spatial.distance.cdist(xy, xy) <= NEIGHBOURHOOD_M).astype(np.float32)
    errors = _log_ratio(draws, scores).astype(np.float32)
    return scores * np.exp(errors @ (near / near.sum(axis=0)))


def _points_at(xy: np.ndarray, air: Air) -> gpd.GeoDataFrame:
    scores = {estimate.column: sample(estimate.surface.fillna(0), xy) for estimate in air.estimates}
    return gpd.GeoDataFrame(scores, geometry=shapely.points(xy), crs=air.model.gridded.grid.crs)


def _turned(scores: pd.Series, receptors: Receptors, air: Air) -> np.ndarray | float:
    """Log departures by (draw, place), with each draw's winds all turned by an angle of its own."""
    if not air.doubts.turn_deg:
        return 0.0
    model, robustness = air.model, air.options.robustness
    turned = receptors.means([model.case(turn_deg=turn) for turn in _TURNS_DEG]) @ model.kg_per_day
    random = np.random.default_rng([robustness.seed, 2])  # apart from the other draws
    turn_deg = random.normal(0, air.doubts.turn_deg, robustness.draws)
    by_place = [np.interp(turn_deg, _TURNS_DEG, row, period=360) for row in turned.T]
    return _log_ratio(np.transpose(by_place), scores)


def _log_ratio(changed: np.ndarray | pd.Series, scores: np.ndarray | pd.Series) -> np.ndarray:
    return np.log((np.asarray(changed) + _TINY) / (np.asarray(scores) + _TINY))
