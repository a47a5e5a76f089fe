"""Measures of agreement."""

import numpy as np
import pandas as pd


def correlation(one: pd.Series, other: pd.Series) -> float:
    """Pearson's r; blank for fewer than three pairs or where either side does not vary."""
    if len(one) < 3 or one.nunique() == 1 or other.nunique() == 1:
        return np.nan
    return float(np.corrcoef(one, other)[0, 1])
