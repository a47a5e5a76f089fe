"""How sure the ranking is, by a bootstrap of the weather, the census and the sector totals."""

from copy import deepcopy
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from airshed.dispersion.model import Model
from airshed.dispersion.series import SiteSeries
from airshed.siting.regulation import wins
from airshed.siting.settings import Robustness

INTERVAL = (0.05, 0.95)
# A count rounded at random to base 3 was within 2 of its true value, and nearer is likelier.
_ROUNDING_ERRORS = np.array([-2, -1, -1, 0, 0, 0, 1, 1, 2], float)


def bootstrap_scores(
    series: SiteSeries, model: Model, xy: np.ndarray, robustness: Robustness
) -> np.ndarray:
    """Scores by (draw, site), each draw with its own nights, census counts and sector totals.

    It is a block bootstrap (Künsch 1989): a night's hours are alike, so whole nights are resampled.
    """
    nights = len(series.night_hours)
    repeats, random = deepcopy(_resample(nights, robustness.draws, robustness.seed))
    night_weights = repeats / (repeats @ series.night_hours)[:, None]

    census_changes = _census_changes(model, xy, robustness.draws, random)
    uncertainty = model.gridded.allocation.inventory.uncertainty.set_index(["pollutant", "sector"])
    scores = np.zeros((robustness.draws, len(xy)))
    for sector, central in series.by_sector.items():
        weather = night_weights @ series.night_sums[sector]
        census = 1 + census_changes.get(sector, 0) / central.where(central > 0, 1).to_numpy()
        percent = np.nan_to_num(uncertainty["shared_percent"].get((model.pollutant, sector), 0))
        scores += weather * census.clip(min=0) * _totals(percent / 100, robustness.draws, random)
    return scores


@lru_cache(maxsize=1)  # towns that share a station share this
def _resample(nights: int, draws: int, seed: int) -> tuple[np.ndarray, np.random.Generator]:
    """How often each night comes up, by (draw, night), and the generator to carry on with."""
    random = np.random.default_rng(seed)
    return random.multinomial(nights, np.full(nights, 1 / nights), draws), random


def summarise_draws(
    draws: np.ndarray, first: int, eligible: np.ndarray, tolerance: float
) -> pd.DataFrame:
    """`p_best`, 90% intervals of score and rank, and whether each site `can_beat_first`.

    A gap smaller than `tolerance` is beyond what the model can tell: such sites share a win, and
    each may hold the other's rank.
    """
    low, high = np.quantile(draws, INTERVAL, axis=0)
    rivals = np.sort(draws[:, eligible], axis=1)
    clearly_ahead = _count_above(rivals, draws / (1 - tolerance), "right")
    not_behind = _count_above(rivals, draws * (1 - tolerance), "left")
    ranks = pd.DataFrame(
        {
            "rank_best": np.quantile(1 + clearly_ahead, INTERVAL[0], axis=0, method="lower"),
            "rank_worst": np.quantile(not_behind, INTERVAL[1], axis=0, method="higher"),
        },
        dtype="Int64",
    )
    return (
        ranks[eligible]
        .reindex(ranks.index)
        .assign(
            p_best=wins(draws, eligible, tolerance),
            score_low_ug_m3=low,
            score_high_ug_m3=high,
            can_beat_first=(draws >= draws[:, [first]]).mean(axis=0) >= INTERVAL[0],
        )
    )


def _count_above(
    ordered: np.ndarray, bars: np.ndarray, side: Literal["left", "right"]
) -> np.ndarray:
    """Row by row, how many of the sorted scores pass each bar. With "left", equalling it passes."""
    places = [np.searchsorted(row, bar, side) for row, bar in zip(ordered, bars, strict=True)]
    return ordered.shape[1] - np.array(places)


def _totals(half_width: float, draws: int, random: np.random.Generator) -> np.ndarray:
    """Factors on a sector's total: log-normal, mean 1, with that 95% half-width as its spread."""
    sigma = np.sqrt(np.log1p((half_width / 1.96) ** 2))
    return random.lognormal(-(sigma**2) / 2, sigma, (draws, 1))


def _census_changes(
    model: Model, xy: np.ndarray, draws: int, random: np.random.Generator
) -> dict[str, np.ndarray]:
    """For each sector that follows a census count, the change in score by (draw, site)."""
    allocation = model.gridded.allocation
    layers = allocation.layers.assign(kg_per_day=model.kg_per_day)
    layers = layers[layers["rule"].isin(allocation.census.columns) & (layers["kg_per_day"] > 0)]
    changes: dict[str, np.ndarray] = {}
    for rule, same_rule in layers.groupby("rule"):
        counts = _plausible_counts(
            allocation.census[rule].to_numpy(),
            allocation.suppressed[rule].to_numpy(),
            draws,
            random,
        )
        for (sector, place), alike in same_rule.groupby(["sector", "place"]):
            moved_kg = np.zeros(counts.shape)
            for layer, kg_per_day in alike["kg_per_day"].items():
                weights = counts * allocation.members[layer]
                total = weights.sum(axis=1, keepdims=True)
                weights /= np.where(total > 0, total, 1)  # in place, as a city's are large
                weights -= allocation.shares[layer]
                weights *= kg_per_day * (total > 0)
                moved_kg += weights
            # Farther off than this reaches, the rounding errors of many polygons cancel.
            influence = model.influence(sector, xy) @ model.gridded.polygon_cells[place].T
            changes[sector] = changes.get(sector, 0) + (influence @ moved_kg.T).T
    return changes


def _plausible_counts(
    counts: np.ndarray, suppressed: np.ndarray, draws: int, random: np.random.Generator
) -> np.ndarray:
    """Zeros stay zero, and a shrunk count near zero barely moves. An estimate may double."""
    errors = random.choice(_ROUNDING_ERRORS, (draws, len(counts)))
    plausible = counts + errors * np.minimum(counts / 3, 1)
    plausible[:, suppressed] = counts[suppressed] * random.uniform(0, 2, (draws, suppressed.sum()))
    return plausible.clip(min=0)
