"""Seasons as whole months, in either hemisphere."""

import numpy as np
import pandas as pd

SEASONS = ("summer", "autumn", "winter", "spring")


def season_of(times: pd.DatetimeIndex, latitude: float) -> pd.Categorical:
    """The season of each time. Winter is June to August south of the equator."""
    southern = np.asarray(times.month) % 12 // 3
    return pd.Categorical.from_codes(southern if latitude < 0 else (southern + 2) % 4, SEASONS)
