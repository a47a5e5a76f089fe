"""The statistics of a survey's sample."""

import numpy as np
import pandas as pd

Z_95, _Z_99 = 1.96, 2.58


def sample_error_percent(
    sample_size: int, households: float | None = None, design_effect: float = 1.0
) -> float:
    """The 95% margin of error at a proportion of one half.

    error = 1.96 √(0.25 × design effect / n) √((N − n) / (N − 1))

    The last factor is the finite population correction, for a town of N `households`.
    """
    margin = 100 * Z_95 * np.sqrt(0.25 * design_effect / sample_size)
    if households is None:
        return float(margin)
    return float(margin * np.sqrt(max(households - sample_size, 0) / max(households - 1, 1)))


def kish_design_effect(weights: pd.Series) -> float:
    """How many times unequal weights raise the variance: n Σw² / (Σw)²."""
    return float(len(weights) * (weights**2).sum() / weights.sum() ** 2)


def wilson_interval(share: float, sample_size: float) -> np.ndarray:
    """Wilson's 99% score interval for a proportion p, which holds good for a rare answer too.

    (p + k/2 ± √(k p (1 − p) + k²/4)) / (1 + k), where k = z² / n
    """
    k = _Z_99**2 / sample_size
    reach = np.sqrt(k * share * (1 - share) + k**2 / 4)
    return (share + k / 2 + np.array([-reach, reach])) / (1 + k)
