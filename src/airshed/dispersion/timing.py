"""When smoke is emitted, and how long it lingers."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import sparse

from airshed.dispersion.settings import Dispersion
from airshed.dispersion.spreading import age_classes
from airshed.inventory.time_of_day import HOURS, PARTS_OF_DAY, hours_of
from airshed.weather.analysis import is_record

_HALF_LIVES = 8  # after which under half a per cent is left, and is forgotten
_FEWEST_DAYS = 14  # for a month to stand for midwinter
_SMOOTHING_PASSES = 300


def heating_degree_days(daily_mean_c: pd.Series, base_c: float) -> pd.Series:
    """HDD = max(base − daily mean, 0), in °C·day: the usual measure of the demand for heating."""
    return (base_c - daily_mean_c).clip(lower=0)


def with_heating_demand(hours: pd.DataFrame, dispersion: Dispersion) -> pd.DataFrame:
    """Add `heating_demand`: each day's degree-days, over their mean in the coldest month.

    The inventory's winter day is a mean day of midwinter, so it is the day on which this is 1.
    """
    if not is_record(hours) or "temperature_c" not in hours:
        return hours.assign(heating_demand=1.0)
    dates = hours.index.normalize()
    daily_c = hours["temperature_c"].groupby(dates).mean().dropna()
    degree_days = heating_degree_days(daily_c, dispersion.heating_below_c)
    months = degree_days.groupby(degree_days.index.month).agg(["mean", "size"])
    whole = months.loc[months["size"] >= _FEWEST_DAYS, "mean"]
    midwinter = whole.max() if len(whole) else degree_days.mean()
    if not midwinter >= 1:  # too warm for the cold to be what sets the burning
        return hours.assign(heating_demand=1.0)
    demand = (degree_days / midwinter).reindex(dates).fillna(1)
    return hours.assign(heating_demand=demand.to_numpy())


def emission_rates(
    hours: pd.DataFrame, hourly_shares: pd.DataFrame, dispersion: Dispersion
) -> dict[str, np.ndarray]:
    """For each sector, by (class of age, hour), the emission over a winter day's mean rate."""
    kept, ages = _kept(dispersion)
    rates = {}
    for sector, row in hourly_shares.iterrows():
        shares, heating = row.to_numpy(float), dispersion.night and sector == "heating"
        if heating:
            shares = smoothed(shares)
        by_age = np.tile(shares, (ages.shape[1], 1))
        if not is_record(hours):
            # A stated wind blows all night, so what lingers is only the earlier hours' emission.
            earlier = [np.roll(shares, lag) for lag in range(len(kept))]
            by_age = (ages.T * kept / kept.sum()) @ earlier
        rates[sector] = HOURS * by_age[:, hours["hour"].to_numpy()]
        if heating:
            rates[sector] *= hours["heating_demand"].to_numpy()
    return rates


def smoothed(shares: np.ndarray) -> np.ndarray:
    """A smooth day in which every step, and every part of the day, keeps its share."""
    return np.array(_smoothed(*shares))


@lru_cache
def _smoothed(*steps: float) -> np.ndarray:
    shares = np.array(steps)
    starts = ~np.isclose(shares, np.roll(shares, 1))
    starts[[hours_of(part)[0] for part in PARTS_OF_DAY]] = True
    span = starts.cumsum() % starts.sum()  # the last span runs on past midnight into the first
    totals = np.bincount(span, shares)
    before, after = np.roll(np.arange(HOURS), 1), np.roll(np.arange(HOURS), -1)
    for _ in range(_SMOOTHING_PASSES):
        shares = shares[before] + 2 * shares + shares[after]
        shares *= (totals / np.bincount(span, shares).clip(min=1e-300))[span]
    return shares


def lingering(hours: pd.DataFrame, dispersion: Dispersion) -> sparse.csr_array:
    """Hours by (class of age, hour): the share of each hour's smoke from each earlier hour's plume.

    In a record every row adds to 1, so lingering delays smoke and makes none, and a gap is skipped.
    A stated wind's hours feel only themselves, and `emission_rates` gives each age its share.
    """
    kept, ages = _kept(dispersion)
    if len(kept) == 1 or not is_record(hours):
        return sparse.hstack([sparse.eye_array(len(hours), format="csr")] * ages.shape[1], "csr")
    clock = np.rint((hours.index - hours.index[0]) / pd.Timedelta(hours=1)).to_numpy(np.int64)
    return _lingering(clock.tobytes(), dispersion.half_life_hours, dispersion.spread_ms)


@lru_cache(maxsize=2)  # the tests of a town share it, and so do towns that share a station
def _lingering(clock_bytes: bytes, half_life_hours: float, spread_ms: float) -> sparse.csr_array:
    kept, ages = _kept(Dispersion(half_life_hours=half_life_hours, spread_ms=spread_ms))
    clock = np.frombuffer(clock_bytes, np.int64)
    lags, classes = np.nonzero(ages)
    row_at = np.full(np.ptp(clock) + len(kept), -1)  # the spare end serves for before the start
    row_at[clock - clock.min()] = np.arange(len(clock))
    earlier = row_at[(clock - clock.min())[:, None] - lags]
    earlier[:, 0] = np.arange(len(clock))
    felt = earlier >= 0
    weights = felt * (kept[lags] * ages[lags, classes])
    weights /= weights.sum(axis=1, keepdims=True)
    entries = weights[felt], (earlier + classes * len(clock))[felt]
    row_starts = np.r_[0, felt.sum(axis=1).cumsum()]
    return sparse.csr_array((*entries, row_starts), (len(clock), ages.shape[1] * len(clock)))


def _kept(dispersion: Dispersion) -> tuple[np.ndarray, np.ndarray]:
    """How much of an hour's smoke is left after 0, 1, 2... hours, and its classes of age then."""
    half_life = dispersion.half_life_hours * dispersion.night
    oldest = math.ceil(_HALF_LIVES * half_life)
    kept = 0.5 ** (np.arange(oldest + 1) / (half_life or 1))
    return kept, age_classes(oldest, dispersion.spread_ms)
