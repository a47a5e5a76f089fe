"""Emissions that were worked out elsewhere."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed, suggest
from airshed.glossary import MONTHS, PERIODS, POLLUTANTS, SECTORS, pollutant_key
from airshed.inventory.emissions import KEYS
from airshed.inventory.names import (
    EVERY_DAY,
    SEASONS,
    fuel_key,
    period_key,
    remedy_for,
    sector_key,
)
from airshed.inventory.subtotals import SAME, refuse_subtotals

TOTALS_PERIODS = tuple(dict.fromkeys([*PERIODS, *SEASONS, EVERY_DAY]))


def tidied(table: pd.DataFrame) -> pd.DataFrame:
    """A user's DataFrame as `emissions_from_totals` takes it. Errors name rows by their labels."""
    known = [*KEYS, "period", "kg_per_day"]
    if len(unknown := table.columns.map(str).difference(known)):
        raise InputError(
            f"'{unknown[0]}' is not a column of a table of totals.",
            f"Drop or rename it. {suggest(unknown[0], known)}",
            code="unknown_column",
        )
    for heading in ("sector", "pollutant", "kg_per_day"):
        if heading not in table:
            raise InputError(f"There is no column '{heading}'.", "Add it.", code="no_column")
    if table.empty:
        raise InputError("The table of totals has no rows.", "Add some.", code="no_rows")
    table = table if table.index.is_unique else table.reset_index(drop=True)
    text = table.reindex(columns=known[:-1]).astype(object).fillna("").map(lambda x: str(x).strip())
    kg_per_day = pd.to_numeric(table["kg_per_day"], errors="coerce").astype(float)
    if (bad := ~np.isfinite(kg_per_day) | (kg_per_day < 0)).any():
        raise InputError(
            f"'{table['kg_per_day'][bad].iloc[0]}' is not an emission.",
            "Give 0 or more, or drop the row if it was not estimated.",
            place=f"row {bad.idxmax()}, column 'kg_per_day'",
            code="not_an_emission",
        )
    rows = text.assign(
        sector=_keys(text["sector"], sector_key, SECTORS),
        fuel=text["fuel"].map(fuel_key),
        pollutant=_keys(text["pollutant"], pollutant_key, POLLUTANTS),
        period=_keys(text["period"].replace("", "winter"), period_key, TOTALS_PERIODS),
    )
    if (repeated := rows.duplicated(keep=False)).any():
        notes.warn(
            "inventory",
            f"Rows {listed(rows.index[repeated])} of the totals repeat a source, and were added "
            "together.",
            code="repeated_source",
        )
    return rows.assign(kg_per_day=kg_per_day)


def emissions_from_totals(totals: pd.DataFrame) -> pd.DataFrame:
    """Wide emissions from rows of `KEYS`, `period` and `kg_per_day`.

    A month falls back on its season, then on `every_day`. A lone `winter` is only a July day.
    """
    refuse_subtotals(totals)
    named = totals.assign(
        source=totals["source"].mask(totals["source"] == "", totals["sector"].map(SECTORS))
    )
    stated = named.groupby([*KEYS, "period"], sort=False)["kg_per_day"].sum().unstack("period")
    order = pd.MultiIndex.from_frame(named[KEYS].drop_duplicates())
    wider = [season for season in (*SEASONS, EVERY_DAY) if season != "winter"]
    stated = stated.reindex(index=order, columns=[*PERIODS, *wider])
    if ((stated["winter"] - stated["jul"]).abs() > SAME * stated["winter"]).any():
        notes.warn(
            "inventory",
            "The totals give a source different amounts for winter and for July, though winter "
            "means the mean July day. The maps and the ranking use winter.",
            code="winter_not_july",
        )
    has_seasons = stated[wider].notna().any(axis="columns")
    by_season = stated.assign(winter=stated["winter"].where(has_seasons))
    for season, months in SEASONS.items():
        for month in months:
            stated[month] = stated[month].fillna(by_season[season]).fillna(stated[EVERY_DAY])
    has_months = stated[list(MONTHS)].notna().all(axis="columns")
    stated["winter"] = stated["winter"].fillna(stated["jul"].where(has_months & has_seasons))
    return stated[list(PERIODS)].rename_axis(columns=None).reset_index()


def _keys(text: pd.Series, key: Callable[[str], str | None], known: Iterable[str]) -> pd.Series:
    keys = text.map(key)
    if keys.isna().any():
        row = keys.isna().idxmax()
        raise InputError(
            f"'{text[row]}' is not a known {text.name}.",
            remedy_for(text[row], known),
            place=f"row {row}, column '{text.name}'",
            code="unknown_name",
        )
    return keys
