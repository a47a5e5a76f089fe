"""Whether the factors that a user gave beside a bundled set had any effect."""

from collections.abc import Sequence

import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import POLLUTANTS
from airshed.inventory.appliances import kind_of, usual_name
from airshed.inventory.factors import FACTOR_KEYS
from airshed.inventory.names import name_key
from airshed.inventory.traffic import CONDITIONS, with_traffic_factors

_REMEDY = "To replace a factor, give its own name and fuel."
_REMEDIES = {
    "heating": f"If they are for a scenario, name them under [projection]. {_REMEDY}",
    "traffic": "To replace a factor, give the same vehicle, fuel, regime and congestion.",
}


def marked_as_added(merged: pd.DataFrame, tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The overridden factors with `added_in`, the user's file for a source that no set has.

    In all the tables, `own_file` is blank for a bundled set. Warns if one overrode the user's.
    """
    sets = [at for at, table in enumerate(tables) if not table["own_file"].any()]
    for table in tables[: max(sets, default=0)]:
        if (file := table["own_file"].iloc[0]) and (merged["own_file"] == file).sum() < len(table):
            notes.warn(
                "inventory",
                f"Factors in {file} were replaced by those named after it. To use yours, name "
                "your table last.",
                code="own_factor_unused",
            )
    bundled = {key for at in sets for key in _keys(tables[at])}
    is_added = [bool(sets) and key not in bundled for key in _keys(merged)]
    return merged.assign(added_in=merged["own_file"].where(is_added, "")).drop(columns="own_file")


def check_added(factors: pd.DataFrame, rows: pd.DataFrame, sector: str) -> None:
    """Warn of added factors that fit no activity, as they were likely meant to replace others.

    `rows` are the sector's activity, beside its factors.
    """
    added = factors[factors["added_in"] != ""]
    if added.empty:
        return
    if sector == "traffic":
        used, in_use = list(added.index.isin(_used_by_traffic(factors, rows))), rows["vehicle"]
    else:
        in_use = rows["factor_source"].dropna() if "factor_source" in rows else pd.Series([])
        pairs = set(zip(in_use, rows["fuel"][in_use.index], strict=True))
        pairs |= {(source, "") for source in in_use}
        used = [pair in pairs for pair in zip(added["source"], added["fuel"], strict=True)]
    is_idle = ~added.assign(used=used).groupby(FACTOR_KEYS)["used"].transform("any")
    kinds, remedy = set(map(kind_of, in_use)), _REMEDIES.get(sector, _REMEDY)
    if names := listed(f"'{name}'" for name in in_use.unique() if name):
        remedy += f" Those in use are for {names}."
    for _, row in added[is_idle].drop_duplicates(FACTOR_KEYS).iterrows():
        label = ", ".join(filter(None, row[FACTOR_KEYS]))
        text = f"The factors for '{label}' in {row['added_in']} were not used"
        if sector == "heating" and usual_name(row["source"]) not in (None, *kinds):
            notes.left_out("inventory", f"{text}: no home has that appliance.")
        else:
            notes.warn("inventory", f"{text}. {remedy}", code="own_factor_unused")


def _keys(factors: pd.DataFrame) -> list[tuple[str, ...]]:
    return list(factors[FACTOR_KEYS].map(name_key).itertuples(index=False, name=None))


def _used_by_traffic(factors: pd.DataFrame, rows: pd.DataFrame) -> set[float]:
    """The labels of the factors that are chosen, found by matching with those as their values."""
    with notes.collecting():  # which has all been said
        labelled = factors.assign(grams=factors.index.astype(float))
        chosen = with_traffic_factors(rows[CONDITIONS].drop_duplicates(), labelled)
    return set(chosen[list(POLLUTANTS)].to_numpy().flat)
