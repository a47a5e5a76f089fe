"""The periods that follow from others, and those that cannot be given."""

from collections import defaultdict

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import listed, quoted
from airshed.glossary import DAYS_PER_YEAR, MONTHS, PERIODS, SECTORS
from airshed.inventory.emissions import DAYS_IN_MONTH
from airshed.inventory.names import source_label

_COLUMN = {period: position for position, period in enumerate(PERIODS)}
_MONTH_COLUMNS = [_COLUMN[month] for month in MONTHS]
_OF_THE_YEAR = np.isin(list(PERIODS), ["annual", *MONTHS])


def complete_periods(emissions: pd.DataFrame, computed: list[str], whole_area: str) -> pd.DataFrame:
    """Add the winter day (July), the year (the mean day) and the worst case where they follow.

    Heating is most of a town's emission, so the `computed` sectors are not given for months that
    heating lacks: a total without it would mislead.
    """
    kg = emissions[list(PERIODS)].to_numpy(float, copy=True)
    heating = (emissions["sector"] == "heating").to_numpy()
    from_totals = ~emissions["sector"].isin(computed).to_numpy()
    row, other = _retellings(emissions, from_totals, whole_area)

    def covered() -> np.ndarray:
        given = ~np.isnan(kg)
        np.logical_or.at(given, row, given[other])
        return given

    def fill(period: str, values: np.ndarray) -> bool:
        gaps = ~covered()[:, _COLUMN[period]] & ~np.isnan(values)
        kg[gaps, _COLUMN[period]] = values[gaps]
        return bool(gaps.any())

    fill("winter", kg[:, _COLUMN["jul"]])
    fill("annual", kg[:, _MONTH_COLUMNS] @ DAYS_IN_MONTH.to_numpy() / DAYS_PER_YEAR)
    if covered()[heating, _COLUMN["worst_case"]].any() and fill(
        "worst_case", np.where(heating, np.nan, kg[:, _COLUMN["winter"]])
    ):
        notes.assumed(
            "inventory",
            "On the worst-case day, sectors other than home heating emit as on an average winter "
            "day.",
        )
    unstated = _OF_THE_YEAR & ~covered()[heating | from_totals].any(axis=0)
    if heating.any() and covered()[:, unstated].any():
        kg[:, unstated] = np.nan
        notes.left_out(
            "inventory",
            f"There are no totals for {_named(unstated)}, because home heating is not given month "
            "by month.",
            code="no_months",
        )
    _warn_of_gaps(emissions, covered())
    periods = pd.DataFrame(kg, index=emissions.index, columns=list(PERIODS))
    return pd.concat([emissions.drop(columns=list(PERIODS)), periods], axis="columns")


def _retellings(emissions: pd.DataFrame, from_totals: np.ndarray, whole_area: str) -> np.ndarray:
    """Pairs of row positions that tell of the same emissions, in different periods and detail.

    A table of totals may give the winter day by appliance, and the months for all heating. Neither
    kind of row then lacks the other's periods, and neither may gain them.
    """
    pairs = [np.empty((0, 2), int)]
    totals = emissions.reset_index(drop=True)[from_totals]
    for (sector, _), rows in totals.groupby(["sector", "pollutant"]) if len(totals) else ():
        given = rows[list(PERIODS)].notna().to_numpy()
        if (given == given[0]).all():
            continue
        same = ~(given @ given.T)
        for key, unnamed in (("area", whole_area), ("source", SECTORS[sector]), ("fuel", "")):
            names = rows[key].to_numpy(str)
            same &= (names[:, None] == names) | (names[:, None] == unnamed) | (names == unnamed)
        pairs.append(rows.index.to_numpy()[np.argwhere(same)])
    return np.concatenate(pairs).T


def _warn_of_gaps(emissions: pd.DataFrame, covered: np.ndarray) -> None:
    pollutants = emissions["pollutant"].to_numpy(str)
    totalled = {key: covered[pollutants == key].any(axis=0) for key in set(pollutants)}
    gaps = np.array([totalled[key] for key in pollutants]) & ~covered
    by_source: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(PERIODS), bool))
    for source, fuel, periods in zip(emissions["source"], emissions["fuel"], gaps, strict=True):
        if periods.any():
            by_source[source_label(source, fuel)] |= periods
    by_periods = defaultdict(list)
    for label, periods in by_source.items():
        by_periods[_named(periods)].append(label)
    for named, labels in by_periods.items():
        notes.warn(
            "inventory",
            f"Totals for {named} are too low: they leave out {quoted(labels)}, for which nothing "
            "is given then. If there is no emission, give 0.",
            code="period_lacks_source",
        )


def _named(chosen: np.ndarray) -> str:
    periods = np.array(list(PERIODS))[chosen]
    days = {"winter": "the winter day", "worst_case": "the worst-case day", "annual": "the year"}
    months = [MONTHS[period] for period in periods if period in MONTHS]
    names = [days[period] for period in periods if period in days]
    return listed(names + (["the months"] if len(months) == len(MONTHS) else months), most=15)
