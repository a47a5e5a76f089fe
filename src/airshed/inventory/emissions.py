"""Activity times factor: the one sum that every sector shares.

Within the inventory stage a table of emissions is wide: the columns `KEYS`, then one column of
kg/day for each period, with NaN for what was not estimated. An `area` of "" is the whole town.
The finished table is long, as in `Inventory.emissions`.
"""

from collections import defaultdict

import numpy as np
import pandas as pd

from airshed.glossary import MONTHS, PERIODS, POLLUTANTS, SECTORS
from airshed.inventory.names import SEASONS

KEYS = ["area", "sector", "source", "fuel", "pollutant"]

DAYS_IN_MONTH = pd.Series([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], index=list(MONTHS))


def emissions_of(rows: pd.DataFrame, sector: str) -> pd.DataFrame:
    """kg/day = activity a day × grams for each unit of activity / 1000.

    `rows` has `area`, `source` and `fuel`, a column of activity for some periods, and a column of
    factors for some pollutants. A missing factor gives no row.
    """
    factors = rows.reindex(columns=list(POLLUTANTS)).to_numpy(float)
    row, pollutant = np.nonzero(~np.isnan(factors))
    amounts = rows.reindex(columns=list(PERIODS)).to_numpy(float)
    kg_per_day = amounts[row] * factors[row, pollutant, None] / 1000
    names = {key: rows[key].array[row] for key in ("area", "source", "fuel")}
    names |= {"sector": sector, "pollutant": np.array(list(POLLUTANTS))[pollutant]}
    return pd.DataFrame(names | dict(zip(PERIODS, kg_per_day.T, strict=True)))


def added_up(emissions: pd.DataFrame) -> pd.DataFrame:
    """One row for each combination of `KEYS`."""
    return emissions.groupby(KEYS, sort=False)[list(PERIODS)].sum(min_count=1).reset_index()


def long_form(wide: pd.DataFrame) -> pd.DataFrame:
    """A row for each period that was estimated, with the sectors in their usual order."""
    order = np.argsort([list(SECTORS).index(sector) for sector in wide["sector"]], kind="stable")
    kg = wide[list(PERIODS)].to_numpy()[order]
    row, period = np.nonzero(~np.isnan(kg))
    names = {key: wide[key].array[order[row]] for key in KEYS}
    amounts = {"period": np.array(list(PERIODS))[period], "kg_per_day": kg[row, period]}
    return pd.DataFrame(names | amounts)


def kg_by(emissions: pd.DataFrame, *columns: str) -> dict[tuple[str, ...], float]:
    """Long emissions summed by some columns. On tables so small, this is quicker than groupby."""
    sums: dict[tuple[str, ...], float] = defaultdict(float)
    rows = zip(*(emissions[column].tolist() for column in columns), strict=True)
    for names, kg in zip(rows, emissions["kg_per_day"].tolist(), strict=True):
        sums[names] += kg
    return dict(sums)


def months_of(season: str) -> tuple[str, ...]:
    """The months of a season, of one month, or of the whole year for ""."""
    return SEASONS.get(season) or ((season,) if season else tuple(MONTHS))


def with_months(rows: pd.DataFrame, amount_per_day: pd.Series | float) -> pd.DataFrame:
    """`rows` with a column for each month: the amount within the row's `season`, else NaN."""
    covered = [[month in months_of(season) for month in MONTHS] for season in rows["season"]]
    amounts = np.where(covered, np.asarray(amount_per_day, float).reshape(-1, 1), np.nan)
    return rows.assign(**dict(zip(MONTHS, amounts.T, strict=True)))
