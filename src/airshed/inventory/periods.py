"""The periods that follow from others, and those that cannot be given."""

import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import DAYS_PER_YEAR, MONTHS, PERIODS, SECTORS
from airshed.inventory.emissions import DAYS_IN_MONTH

_OF_THE_YEAR = ["annual", *MONTHS]


def complete_periods(emissions: pd.DataFrame, computed: list[str]) -> pd.DataFrame:
    """Add the winter day (July), the year (the mean day) and the worst case where they follow.

    Heating is most of a town's emission, so the `computed` sectors are not given for months that
    heating lacks: a total without it would mislead.
    """
    months = emissions[list(MONTHS)]
    emissions = _filled(emissions, "winter", emissions["jul"])
    mean_day = months.mul(DAYS_IN_MONTH).sum(axis="columns", skipna=False) / DAYS_PER_YEAR
    emissions = _filled(emissions, "annual", mean_day)

    heating = emissions["sector"] == "heating"
    if emissions.loc[heating, "worst_case"].notna().any():
        before = emissions["worst_case"].count()
        emissions = _filled(emissions, "worst_case", emissions["winter"].mask(heating))
        if emissions["worst_case"].count() > before:
            notes.assumed(
                "inventory",
                "On the worst-case day, sectors other than home heating emit as on an average "
                "winter day.",
            )

    is_computed = emissions["sector"].isin(computed)
    stated = emissions.loc[heating | ~is_computed, _OF_THE_YEAR].notna().any()
    if heating.any() and emissions[stated.index[~stated]].notna().any(axis=None):
        emissions = emissions.assign(**dict.fromkeys(stated.index[~stated], float("nan")))
        notes.left_out(
            "inventory",
            f"There are no totals for {_named(list(stated.index[~stated]))}, because home heating "
            "is not given month by month.",
        )
    _warn_of_gaps(emissions, computed)
    return emissions


def _filled(emissions: pd.DataFrame, period: str, values: pd.Series) -> pd.DataFrame:
    """A sector that states the period, under whatever source names, must not gain more rows."""
    stated = emissions.groupby(["sector", "pollutant"])[period].transform("count") > 0
    return emissions.assign(**{period: emissions[period].where(stated, values)})


def _warn_of_gaps(emissions: pd.DataFrame, computed: list[str]) -> None:
    """Totals may name their sources differently in each period, so they are judged by sector."""
    who = emissions["sector"].map(SECTORS).str.lower()
    who = who.mask(emissions["sector"].isin(computed), "'" + emissions["source"] + "'")
    given = emissions[list(PERIODS)].notna().groupby([who, emissions["pollutant"]]).any()
    gaps = (~given & given.groupby(level=1).transform("any")).groupby(level=0).any()
    by_periods: dict[str, list[str]] = {}
    for name, lacks in gaps[gaps.any(axis="columns")].iterrows():
        by_periods.setdefault(_named(list(lacks.index[lacks])), []).append(str(name))
    for periods, names in by_periods.items():
        notes.warn(
            "inventory",
            f"Totals for {periods} are too low: they leave out {listed(names)}, for which nothing "
            "is given then.",
        )


def _named(periods: list[str]) -> str:
    days = {"winter": "the winter day", "worst_case": "the worst-case day", "annual": "the year"}
    months = [MONTHS[period] for period in periods if period in MONTHS]
    names = [days[period] for period in periods if period in days]
    return listed(names + (["the months"] if len(months) == len(MONTHS) else months), most=15)
