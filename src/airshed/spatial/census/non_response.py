"""Burners in the homes that did not answer the census's question on heating."""

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.inventory.names import CENSUS_FUELS

ANSWERED, ASKED = "answered", "asked"  # Stats NZ's "total stated" and "total"
_BELIEVABLE_RESPONSE = (0.4, 1.1)  # of a whole town


def with_non_response(counts: pd.DataFrame, answered: pd.Series, asked: pd.Series) -> pd.DataFrame:
    """Wood and coal as count × asked / answered.

    A home that answered speaks for one other at most. In an area where under half answered, the
    rest get the town's rate, so that three answers cannot make sixty burners.
    """
    known = answered.notna() & asked.notna()
    answered, asked = answered.where(known, 0), asked.where(known, 0)
    silent = (asked - answered).clip(lower=0)  # rounding can put the part above the whole
    fuels = counts.columns.intersection(CENSUS_FUELS)
    if not answered.any() or fuels.empty:
        return counts
    least, most = np.multiply(_BELIEVABLE_RESPONSE, asked.sum())
    if not least < answered.sum() < most + 6:  # two counts, each rounded to base 3
        notes.warn(
            "census",
            f"{answered.sum():,.0f} of {asked.sum():,.0f} homes seem to have answered the heating "
            "question, so no allowance was made for the others. Check stated and households under "
            "[census].",
        )
        return counts
    if not silent.any():
        return counts
    spoken_for = np.minimum(silent, answered)
    local_rates = counts[fuels].div(answered.where(answered > 0), axis=0).fillna(0)
    town_rates = counts.loc[known, fuels].sum() / answered.sum()
    added = local_rates.mul(spoken_for, axis=0) + np.outer(silent - spoken_for, town_rates)
    raised = counts.assign(**(counts[fuels] + added))
    changes = (
        f"{fuel} from {counts[fuel].sum():,.0f} to {raised[fuel].sum():,.0f}" for fuel in fuels
    )
    notes.assumed(
        "census",
        f"{silent.sum() / asked.sum():.0%} of homes, and up to {(silent / asked).max():.0%} in one "
        "area, did not answer the heating question. They were taken to be like their neighbours, "
        f"which takes the homes that burn {listed(changes)}. To use only the answers, set "
        "allow_for_non_response = false under [census].",
    )
    return raised
