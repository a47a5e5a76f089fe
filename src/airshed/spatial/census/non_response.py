"""Burners in the homes that did not answer the census's question on heating."""

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.inventory.names import CENSUS_FUELS

ANSWERED, ASKED = "answered", "asked"  # Stats NZ's "total stated" and "total"
_BELIEVABLE_RESPONSE = (0.4, 1.1)  # of a whole town


def silent_burners(
    burners: np.ndarray, answered: np.ndarray, silent: np.ndarray, town_rate: float
) -> np.ndarray:
    """Burners in each area's silent homes, by a weighting-class adjustment. All are in homes.

    added = burners / answered × spoken for + town's rate × (silent − spoken for)

    A home that answered speaks for one other at most, so that three answers cannot make sixty
    burners. Where at least half answered, the total is simply burners × asked / answered.
    """
    spoken_for = np.minimum(silent, answered)
    return burners / np.maximum(answered, 1) * spoken_for + town_rate * (silent - spoken_for)


def with_non_response(counts: pd.DataFrame, answered: pd.Series, asked: pd.Series) -> pd.DataFrame:
    """The counts, with wood and coal raised for the homes that did not answer."""
    totals = np.array([answered, asked], float)
    known = np.isfinite(totals).all(axis=0)
    answered, asked = np.where(known, totals, 0)
    silent = np.maximum(asked - answered, 0)  # rounding can put the part above the whole
    before = {fuel: counts[fuel].to_numpy(float) for fuel in CENSUS_FUELS if fuel in counts}
    if not answered.any() or not before:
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
    after = {
        fuel: homes + silent_burners(homes, answered, silent, homes[known].sum() / answered.sum())
        for fuel, homes in before.items()
    }
    worst = (silent / np.maximum(asked, 1)).max()
    sums = ((fuel, round(before[fuel].sum()), round(after[fuel].sum())) for fuel in before)
    changes = listed(f"{fuel} from {old:,} to {new:,}" for fuel, old, new in sums if old != new)
    effect = f", which takes the homes that burn {changes}" if changes else ""
    notes.assumed(
        "census",
        f"{silent.sum() / asked.sum():.0%} of homes, and up to {worst:.0%} in one area, did not "
        f"answer the heating question. They were taken to be like their neighbours{effect}.",
        advice="To use only the answers, set allow_for_non_response = false under [census].",
        code="non_response",
    )
    return counts.assign(**after)
