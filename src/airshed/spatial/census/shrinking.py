"""Sparse counts, drawn towards the town's rate so that rounding makes no hot spots.

Random rounding to base 3 shows an area's only coal burner as 3 one time in three, and otherwise
as 0. Where a fuel is rare, the counts show little but that lottery.
"""

from collections.abc import Collection

import numpy as np
import pandas as pd
from scipy.special import pdtrc

from airshed import notes
from airshed.errors import counted
from airshed.spatial.rules import describe_rule

BASE = 3
FEWEST_AREAS = 5  # fewer give no town's rate
CLUSTER_P_VALUE = 0.01
_ROUNDING_VARIANCE = 4 / 3  # errors of 1 and 2 have chances 4/9 and 2/9
# Coal is burnt where wood is: that foretells another census's counts better than households do.
_AT_RISK = {"wood": ("households",), "coal": ("wood", "households")}


def shrink_sparse(
    counts: pd.DataFrame, published: pd.DataFrame, fuels: Collection[str]
) -> pd.DataFrame:
    """Shrink each of `fuels` whose published counts are multiples of 3 and average under 3."""
    counts = counts.copy()
    for fuel in (fuel for fuel in _AT_RISK if fuel in fuels):
        known = published[fuel].dropna()
        if len(known) < FEWEST_AREAS or (known % BASE).any() or not 0 < known.mean() < BASE:
            continue
        base = next((name for name in _AT_RISK[fuel] if name in counts and counts[name].any()), "")
        at_risk = counts[base].to_numpy(float) if base else np.ones(len(counts))
        before = counts[fuel].to_numpy(float)
        at_risk = np.where(at_risk > 0, at_risk, before)  # so that no sub-area is left with none
        # The Poisson tail beyond the least count that could be rounded to this one.
        rounded = published[fuel].fillna(0).to_numpy(float)
        p_value = pdtrc((rounded - BASE).clip(min=0), at_risk * before.sum() / at_risk.sum())
        rest = (rounded <= BASE) | (p_value > CLUSTER_P_VALUE)
        if not before[rest].any():
            continue
        after = before.copy()
        can_tell = rounded[rest].max() > BASE
        after[rest], kept = _empirical_bayes(before[rest], at_risk[rest], can_tell)
        counts[fuel] = after
        clusters = f", apart from {counted((~rest).sum(), 'real cluster')}" * (not rest.all())
        notes.assumed(
            "census",
            f"Homes that burn {fuel} average {known.mean():.1f} an area, and counts are rounded to "
            f"{BASE}. So they were moved {1 - kept:.0%} of the way to a spread by "
            f"{describe_rule(base or 'equal')}{clusters}. Their total is unchanged.",
            advice="To use them as they stand, set shrink_sparse = false under [census].",
            code="shrunk",
        )
    return counts


def _empirical_bayes(
    counts: np.ndarray, at_risk: np.ndarray, can_tell: bool
) -> tuple[np.ndarray, float]:
    """Shrunk counts, and the mean share of an area's own difference that is kept.

    shrunk = expected + (count − expected) × real / (real + noise)

    The variances are by the method of moments, after Marshall (1991), Applied Statistics 40,
    283-294. Noise is the variance of a Poisson count and its rounding.
    What scatter it leaves unexplained is real, and in proportion to the expected count squared.
    One `can_tell` only if some count is over 3: 0s and 3s scatter alike whatever is true.
    """
    expected = at_risk * counts.sum() / at_risk.sum()
    noise = expected + np.minimum(2 * expected, _ROUNDING_VARIANCE)  # a lone home's is 2
    excess = max(((counts - expected) ** 2).sum() - noise.sum(), 0) * can_tell
    real = excess * expected**2 / (expected**2).sum()
    kept = np.divide(real, real + noise, out=np.zeros(len(counts)), where=expected > 0)
    shrunk = expected + kept * (counts - expected)
    return shrunk * counts.sum() / shrunk.sum(), float(np.average(kept, weights=expected))
