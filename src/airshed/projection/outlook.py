"""One scenario against the standard: when it is met, how surely, and what the record says."""

from typing import Literal

import numpy as np
import pandas as pd
import scipy

from airshed.inventory.settings import Uncertainty
from airshed.projection.record import RECENT_YEARS
from airshed.projection.rollback import Rollback, drawn_shares

Verdict = Literal["breached", "higher", "lower", "agrees"]
YEARS_MET = ("year_met", "earliest_year", "latest_year")

_RANGE = (0.025, 0.975)
_TESTED_YEARS = 3  # the latest, in which a scenario has had longest to go astray
_LEAST = 1e-9


def outlook(
    kg_per_day: pd.DataFrame,
    rollback: Rollback,
    record: pd.DataFrame | None,
    uncertainty: Uncertainty,
    spread_percent: float,
) -> tuple[dict[str, np.ndarray], dict[str, object]]:
    """A scenario's columns of `Projection.years`, and of `Projection.outcomes`.

    `kg_per_day` is (`sector`, `source`) by year, and `record` is from `measured_years`.
    """
    years = range(kg_per_day.columns[0], kg_per_day.columns[-1] + 1)
    total = kg_per_day.sum().to_numpy()
    shares = np.vstack([total / total[0], drawn_shares(kg_per_day, uncertainty)]).clip(_LEAST)
    # A day that was measured after the base year has had some of the cut already.
    shares /= shares[:, [years.index(min(rollback.year or years[0], years[-1]))]]
    low, high = np.quantile(shares[1:], _RANGE, axis=0)
    courses = np.array([shares[0], np.minimum(low, shares[0]), np.maximum(high, shares[0])])
    columns = dict(zip(("ug_m3", "low_ug_m3", "high_ug_m3"), rollback.ug_m3(courses), strict=True))
    met = rollback.year_met(courses, years)
    outcome: dict[str, object] = dict(
        zip(YEARS_MET, np.where(np.isinf(met), np.nan, met), strict=True)
    )

    drawn, spread = np.log(rollback.ug_m3(shares[1:])), np.log1p(spread_percent / 100)
    whole = pd.Series() if record is None else np.log(record.loc[record["complete"], "ug_m3"])
    # The starting day is that of a bad winter. The latest measured ones show what is ordinary,
    # and keep the chances honest where a scenario has gone astray.
    recent = whole[whole.index.isin([*rollback.from_years, *years])].tail(RECENT_YEARS)
    margin = np.log(rollback.target_ug_m3) - drawn - _residual(recent, drawn, years)[:, None]
    chances = chance_below(margin, spread, 1, max(len(recent), 1))
    columns["chance_met"], outcome["chance_met"] = chances, chances[-1]
    if record is not None:
        verdict = _verdict(whole, drawn, years, rollback.from_years, spread)
        is_breached = record.loc[record.index >= met[0], "breach"].any()
        outcome["record"] = "breached" if is_breached else verdict
    return columns, outcome


def _verdict(
    measured: pd.Series, drawn: np.ndarray, years: range, from_years: range, spread: float
) -> Verdict | None:
    """A two-sided test of whether the residuals have moved since the starting years. In logs."""
    since = max([years[0], *from_years]) + 1
    first = measured[measured.index.isin(from_years)]
    later = measured[measured.index.isin(range(since, years.stop))].tail(_TESTED_YEARS)
    if later.empty:
        return None
    shift = _residual(later, drawn, years) - _residual(first, drawn, years)
    quantile = chance_below(shift, spread, len(later), max(len(first), 1))
    return "lower" if quantile < _RANGE[0] else "higher" if quantile > _RANGE[1] else "agrees"


def chance_below(log_margin: np.ndarray, spread: float, coming: int, known: int) -> np.ndarray:
    """The chance that the mean of `coming` winters is under a level, averaged over the first axis.

    Φ(margin / (s √(1/m + 1/n))), the normal prediction interval for the mean of m new values
    from the mean of n. `log_margin` is ln(level / an ordinary winter's day), and s is the `spread`
    of that logarithm from winter to winter.
    """
    standard_error = spread * np.sqrt(1 / coming + 1 / known)
    return scipy.special.ndtr(log_margin / standard_error).mean(axis=0)


def _residual(measured: pd.Series, drawn: np.ndarray, years: range) -> np.ndarray:
    """In each draw, the mean of measured less drawn. The base year stands for earlier years."""
    if measured.empty:
        return np.zeros(len(drawn))
    at = np.clip(measured.index.to_numpy() - years[0], 0, len(years) - 1)
    return (measured.to_numpy() - drawn[:, at]).mean(axis=1)
