"""The regulation's two tests: the highest days, and the most days."""

import numpy as np
import pandas as pd

from airshed.dispersion.series import SiteSeries


def regulation_tests(series: SiteSeries, eligible: np.ndarray) -> pd.DataFrame:
    """Each site's two highest days, and the share of episode days on which no site is worse."""
    days = series.days.to_numpy()
    tests = pd.DataFrame(index=series.days.columns)
    for nth, name in enumerate(["highest_day_ug_m3", "second_highest_day_ug_m3"][: len(days)]):
        tests[name] = np.sort(days, axis=0)[-1 - nth]
    if series.episode_days.any():
        tests["share_of_days_worst"] = wins(days[series.episode_days], eligible, 0.0)
    return tests


def day_cases(series: SiteSeries) -> pd.DataFrame:
    """By place, its highest day and its second-highest, as cases of a test."""
    days = np.sort(series.days.to_numpy(), axis=0)[::-1]
    codes = ["highest_day", "second_highest_day"]
    cases = {(code, ""): day for code, day in zip(codes, days, strict=False)}
    return pd.DataFrame(cases, series.days.columns)


def wins(scores: np.ndarray, eligible: np.ndarray, tolerance: float) -> np.ndarray:
    """Each site's share of the rows that it tops. All within `tolerance` of the top share a row."""
    top = scores[:, eligible].max(axis=1, keepdims=True)
    level = eligible & (scores >= top * (1 - tolerance))
    return (level / level.sum(axis=1, keepdims=True)).mean(axis=0)
