"""The long-term trend, and steps that may be a change of instrument.

The method is that of LAWA's draft guidance on trends (2023): the Theil-Sen slope of deseasonalised
monthly means, over ten calendar years of which six are complete.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from airshed.measurements.compliance import LEAST_CAPTURE, complete_years
from airshed.measurements.settings import InstrumentChange

YEARS, FEWEST_COMPLETE_YEARS = 10, 6
SIGNIFICANT = 0.05
LEAST_STEP = 1.25  # as a ratio, up or down
LEAST_STEP_T = 3.5  # above the usual 2, since the step is the best of many dates
_MONTHS_BESIDE_A_STEP, _MONTHS_FOR_A_STEP = 12, 36


@dataclass(frozen=True)
class Trend:
    """A slope with its 95% interval. `months` has the deseasonalised means and the line."""

    first_year: int
    last_year: int
    ug_m3_per_year: float
    low_ug_m3_per_year: float
    high_ug_m3_per_year: float
    p_value: float
    months: pd.DataFrame

    @property
    def finding(self) -> str:
        """In Stats NZ's classes of likelihood."""
        likelihood = 1 - self.p_value / 2
        if likelihood <= 0.66 or self.ug_m3_per_year == 0:
            return "indeterminate"
        way = "improving" if self.ug_m3_per_year < 0 else "worsening"
        return f"{'very likely' if likelihood > 0.90 else 'likely'} {way}"


def comparable_stretches(daily: pd.Series, changes: Sequence[InstrumentChange]) -> list[pd.Series]:
    """The record, corrected across each change that has a factor and cut at each that has none."""
    cuts = {0, len(daily)}
    for change in changes:
        before = daily.index < pd.Timestamp(change.date)
        if change.factor:
            daily = daily.mask(before, daily * change.factor)
        else:
            cuts.add(int(before.sum()))
    return [daily.iloc[start:end] for start, end in pairwise(sorted(cuts))]


def monthly_means(daily: pd.Series) -> pd.Series:
    """By the first day of each month that has 75% of its days."""
    by_month = daily.groupby(daily.index.to_numpy("datetime64[M]").astype("datetime64[s]"))
    means = by_month.mean()
    return means[by_month.size() >= LEAST_CAPTURE * means.index.days_in_month].rename_axis("month")


def trend(daily: pd.Series) -> Trend | None:
    """Over the ten years that end with the last complete one. None with too few complete years.

    Neighbouring months are alike, so the variance of Kendall's statistic is inflated, which widens
    Sen's (1968) interval and raises the p-value together.
    """
    complete = complete_years(daily, winter=())
    complete = [year for year in complete if year > complete[-1] - YEARS]
    if len(complete) < FEWEST_COMPLETE_YEARS:
        return None
    monthly = monthly_means(daily[str(complete[-1] - YEARS + 1) : str(complete[-1])])
    if len(monthly) < 6 * FEWEST_COMPLETE_YEARS:  # gaps so scattered that few months are whole
        return None
    years, values = _in_years(monthly.index), deseasonalised(monthly)
    slope = scipy.stats.theilslopes(values, years).slope
    line = slope * years + np.median(values - slope * years)
    widening = np.sqrt(variance_inflation(values - line))
    normal = scipy.stats.norm
    outside = 2 * normal.sf(widening * normal.isf(SIGNIFICANT / 2))
    _, _, low, high = scipy.stats.theilslopes(values, years, alpha=outside)
    p_alone = scipy.stats.kendalltau(years, values.round(9), method="asymptotic").pvalue
    p_value = np.nan_to_num(2 * normal.sf(normal.isf(p_alone / 2) / widening), nan=1)
    months = pd.DataFrame({"ug_m3": values, "line_ug_m3": line}, monthly.index)
    return Trend(monthly.index[0].year, complete[-1], slope, low, high, float(p_value), months)


def deseasonalised(monthly: pd.Series) -> np.ndarray:
    """Less each calendar month's offset, fitted beside a line so that gaps do not bias it."""
    design = _seasons_and_line(monthly.index)
    offsets = np.linalg.lstsq(design, monthly.to_numpy())[0][:-1]
    return monthly.to_numpy() - design[:, :-1] @ (offsets - offsets.mean())


def variance_inflation(residuals: np.ndarray) -> np.ndarray:
    """(1 + r) / (1 − r) for the lag-one autocorrelation r of each column, and never below 1."""
    residuals = residuals - residuals.mean(axis=0)
    r = (residuals[1:] * residuals[:-1]).sum(axis=0) / ((residuals**2).sum(axis=0) + 1e-12)
    r = np.clip(r, 0, 0.85)  # beyond which the interval's tail area is lost to rounding
    return (1 + r) / (1 - r)


def suspected_step(daily: pd.Series) -> tuple[pd.Timestamp, float] | None:
    """The month from which the level is most clearly different, and the ratio, if it stands out.

    The log of the monthly means is fitted with seasons, a line and a step, for each month in turn.
    All the fits come from one projection, by the Frisch-Waugh theorem.
    """
    monthly = monthly_means(daily)
    if (count := len(monthly)) < _MONTHS_FOR_A_STEP:
        return None
    design = _seasons_and_line(monthly.index)
    starts = np.arange(_MONTHS_BESIDE_A_STEP, count - _MONTHS_BESIDE_A_STEP + 1)
    both = np.column_stack([np.log(monthly.clip(lower=1)), np.arange(count)[:, None] >= starts])
    both -= design @ np.linalg.lstsq(design, both)[0]
    levels, steps = both[:, :1], both[:, 1:]
    weights = (steps**2).sum(axis=0)
    sizes = (steps * levels).sum(axis=0) / weights
    residuals = levels - steps * sizes
    variances = (residuals**2).sum(axis=0) / (count - design.shape[1] - 1) + 1e-12
    t = abs(sizes) / np.sqrt(variances * variance_inflation(residuals) / weights)
    best = t.argmax()
    if t[best] < LEAST_STEP_T or abs(sizes[best]) < np.log(LEAST_STEP):
        return None
    return monthly.index[starts[best]], float(np.exp(sizes[best]))


def _in_years(months: pd.DatetimeIndex) -> np.ndarray:
    return (months.year - months[0].year + months.month / 12).to_numpy()


def _seasons_and_line(months: pd.DatetimeIndex) -> np.ndarray:
    return np.column_stack([pd.get_dummies(months.month).to_numpy(float), _in_years(months)])
