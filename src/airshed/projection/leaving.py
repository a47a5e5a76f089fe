"""How fast homes give up wood and coal with no rule to make them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.inventory.names import CENSUS_FUELS

NEW_QUESTION_YEAR = 2018  # the census has asked about heating in another way since
_FEWEST_HOMES = 30  # in fewer, the census's random rounding could pass for a trend
_ROUNDED_TO = 3


@dataclass(frozen=True)
class Leaving:
    """The per cent of each fuel's homes that give it up each year, and that in a sentence."""

    percent_per_year: dict[str, float]
    in_words: str


def yearly_fall_percent(earlier: float, later: float, years: float) -> float:
    """The steady rate r for which later = earlier × (1 − r / 100) ^ years."""
    return 100 * (1 - (later / earlier) ** (1 / years))


def leaving_rates(stated: Mapping[Any, float], trend: pd.DataFrame | None) -> Leaving:
    """The `stated` rate of each fuel, else that between the town's last two comparable censuses."""
    rates = dict(stated)
    told = {fuel: f"{rate:g}% for {fuel}, as the study states" for fuel, rate in stated.items()}
    for fuel in (fuel for fuel in CENSUS_FUELS if fuel not in stated):
        if (homes := _comparable(trend, fuel)) is None:
            told[fuel] = f"none for {fuel}, for want of two comparable census counts"
            continue
        (first, earlier), (last, later) = homes.items()
        fall = yearly_fall_percent(earlier, max(later, _ROUNDED_TO), last - first)
        rates[fuel] = max(fall, 0.0)
        told[fuel] = (
            f"{fall:.1f}% for {fuel}, as between the censuses of {first} and {last}"
            if fall > 0
            else f"none for {fuel}, whose use did not fall from {first} to {last}"
        )
    words = "Each year a share of homes gives up each fuel: " + "; ".join(told.values()) + "."
    if from_census := [fuel for fuel in rates if fuel not in stated]:
        notes.assumed(
            "inventory",
            f"The projection carries on the census's trend in {listed(from_census)}. {words} "
            "That is the net change, so a scenario's own leavers and new homes come on top of it.",
            code="census_leaving_rate",
            key="projection.leaving_percent_per_year",
        )
    elif not stated:
        words = "No home is taken to give up its fire unless a scenario says so."
        notes.assumed(
            "inventory",
            f"{words} Across New Zealand from 2018 to 2023, homes with wood burners fell by 1.3% a "
            "year and those with coal burners by 10% (Stats NZ), so emissions may fall faster.",
            code="no_leaving_rate",
            key="projection.leaving_percent_per_year",
        )
    return Leaving(rates, words)


def _comparable(trend: pd.DataFrame | None, fuel: str) -> pd.Series | None:
    """A fuel's homes, by year, at the last two censuses that asked the same question."""
    if trend is None:
        return None
    counted = trend.dropna(subset=f"{fuel}_homes").set_index("year").sort_index()
    alike = counted.groupby(["question", counted.index >= NEW_QUESTION_YEAR])[f"{fuel}_homes"]
    pairs = [homes.tail(2) for _, homes in alike if len(homes) > 1]
    latest = max(pairs, key=lambda homes: homes.index[-1], default=None)
    return latest if latest is not None and latest.iloc[0] >= _FEWEST_HOMES else None
