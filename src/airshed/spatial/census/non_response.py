"""Burners in the homes that did not answer the census's question on heating."""

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.inventory.names import CENSUS_FUELS

ANSWERED, ASKED = "answered", "asked"  # Stats NZ's "total stated" and "total"
_BELIEVABLE_RESPONSE = (0.4, 1.1)  # of a whole town


def with_non_response(counts: pd.DataFrame, answered: pd.Series, asked: pd.Series) -> pd.DataFrame:
    """Wood and coal as count × asked / answered: a weighting-class adjustment for non-response.

    A home that answered speaks for one other at most. In an area where under half answered, the
    rest get the town's rate, so that three answers cannot make sixty burners.
    """
    totals = np.array([answered, asked], float)
    known = np.isfinite(totals).all(axis=0)
    answered, asked = np.where(known, totals, 0)
    silent = np.maximum(asked - answered, 0)  # rounding can put the part above the whole
    fuels = [fuel for fuel in CENSUS_FUELS if fuel in counts]
    if not answered.any() or not fuels:
        return counts
    least, most = np.multiply(_BELIEVABLE_RESPONSE, asked.sum())
    if not least < answered.sum() < most + 6:  # two counts, each rounded to base 3
        notes.warn(
            "census",
            f"{answered.sum():,.0f} of {asked.sum():,.0f} homes seem to have answered the heating "
            "question, so no allowance was made for the others. Check stated and households under "
            "[census].",
            code="unlikely_response",
        )
        return counts
    if not silent.any():
        return counts
    spoken_for = np.minimum(silent, answered)
    before = np.array([counts[fuel] for fuel in fuels], float)
    town_rates = before[:, known].sum(axis=1) / answered.sum()
    own_rates = before / np.maximum(answered, 1)
    added = own_rates * spoken_for + np.outer(town_rates, silent - spoken_for)
    raised = counts.assign(**dict(zip(fuels, before + added, strict=True)))
    worst = (silent / np.maximum(asked, 1)).max()
    homes = ((fuel, round(counts[fuel].sum()), round(raised[fuel].sum())) for fuel in fuels)
    changes = listed(f"{fuel} from {old:,} to {new:,}" for fuel, old, new in homes if old != new)
    effect = f", which takes the homes that burn {changes}" if changes else ""
    notes.assumed(
        "census",
        f"{silent.sum() / asked.sum():.0%} of homes, and up to {worst:.0%} in one "
        "area, did not answer the heating question. They were taken to be like their neighbours"
        f"{effect}. To use only the answers, set allow_for_non_response = false under [census].",
        code="non_response",
    )
    return raised
