"""Emission factors, and finding the right ones for each row of activity.

A table of factors is long: `sector`, the columns `FACTOR_KEYS`, `unit`, `pollutant`, `grams` (for
each unit), `reference`, and for bundled values `implied` and `printed`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, gathering, listed, raise_all, suggest
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory.names import fuels_named, name_key, source_key

FACTOR_KEYS = ["source", "fuel", "vehicle", "regime", "congestion"]

_AGE_CLASS = re.compile(r"\b(?:(pre|post)[- ]?(\d{4})|(\d{4}) ?[-–] ?(\d{4}))\b", re.IGNORECASE)


@dataclass(frozen=True)
class FactorSet:
    """The factors of one published inventory.

    Attributes:
        homes: `source`, `fuel` and `households`: the appliances in the town named by `homes_from`.
    """

    name: str
    report: str
    factors: pd.DataFrame
    homes: pd.DataFrame
    homes_from: str
    remarks: tuple[str, ...] = ()


def overridden(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One table in which each later value takes the place of an earlier one."""
    merged = tables[0]
    for table in tables[1:]:
        earlier = merged[["source", "fuel"]].drop_duplicates()
        names = [
            found[0] if len(found := _matches(source, fuel, earlier)) == 1 else (source, fuel)
            for source, fuel in zip(table["source"], table["fuel"], strict=True)
        ]
        # In traffic factors a blank fuel means every fuel, so it is not to be filled in.
        renamed = table.assign(source=[source for source, _ in names]).assign(
            fuel=table["fuel"].where(table["sector"] == "traffic", [fuel for _, fuel in names])
        )
        merged = pd.concat([merged, renamed], ignore_index=True)
        keys = merged[[*FACTOR_KEYS, "pollutant"]].map(name_key)
        merged = merged[~keys.duplicated(keep="last")]
    mixed = merged.groupby(FACTOR_KEYS)["unit"].unique().loc[lambda units: units.map(len) > 1]
    if len(mixed):
        raise InputError(
            f"The factors for '{mixed.index[0][0]}' are for different units: "
            f"{listed(mixed.iloc[0])}.",
            "Use one unit, or give your own factors another source name.",
        )
    return merged.reset_index(drop=True)


def by_pollutant(factors: pd.DataFrame) -> pd.DataFrame:
    """A row for each source, in the order given, with `unit` and a column for each pollutant."""
    keys = [*FACTOR_KEYS, "unit"]
    wide = factors.pivot(index=keys, columns="pollutant", values="grams")
    order = pd.MultiIndex.from_frame(factors[keys].drop_duplicates())
    return (
        wide.reindex(index=order, columns=list(POLLUTANTS)).rename_axis(columns=None).reset_index()
    )


def unit_label(unit: str) -> str:
    """'g/kg' for 'kg', and so on."""
    return "g/" + {"m3": "m³", "household": "household/day"}.get(unit, unit)


def factor_list(factors: pd.DataFrame) -> pd.DataFrame:
    """Each factor with its unit and reference, under headings for people."""
    conditions = factors[FACTOR_KEYS[1:]].to_numpy()
    columns = {
        "Sector": factors["sector"].map(SECTORS),
        "Source": factors["source"],
        "Fuel or conditions": [", ".join(filter(None, row)) for row in conditions],
        "Pollutant": factors["pollutant"].map(POLLUTANTS),
        "Factor": factors["grams"],
        "Unit": factors["unit"].map(unit_label),
        "Reference": factors["reference"],
        "Printed as": factors["printed"],
    }
    return pd.DataFrame(columns)


def with_factors(rows: pd.DataFrame, factors: pd.DataFrame, by: str = "source") -> pd.DataFrame:
    """`rows` with their factors: `factor_source`, `factor_unit` and a column for each pollutant.

    Rows are matched on the column `by` and on `fuel`. A blank fuel takes that of its factors.
    """
    wide = by_pollutant(factors).set_index(["source", "fuel"], drop=False)
    known = wide[["source", "fuel"]]
    wanted = list(zip(rows[by], rows["fuel"], strict=True))
    found, errors = {}, list[InputError]()
    for source, fuel in dict.fromkeys(wanted):
        with gathering(errors):
            row = rows.index[wanted.index((source, fuel))]
            found[source, fuel] = _only_match(source, fuel, known, f"row {row}")
    raise_all(errors)
    if loose := [
        f"'{source}' as '{name}'"
        for (source, _), (name, _) in found.items()
        if name_key(source) != name_key(name)
    ]:
        notes.assumed("inventory", f"Factors were found by reading {listed(dict.fromkeys(loose))}.")
    matched = wide.loc[[found[key] for key in wanted]].set_axis(rows.index)
    return rows.assign(
        fuel=rows["fuel"].mask(rows["fuel"] == "", matched["fuel"]),
        factor_source=matched["source"],
        factor_unit=matched["unit"],
        **{pollutant: matched[pollutant] for pollutant in POLLUTANTS},
    )


def age_classes(source: str, fuel: str, factors: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """For 'wood burner', names such as 'Pre 2006 wood burner', with their first and last years."""
    classes = {}
    for name in factors.loc[factors["fuel"].isin([fuel, ""]), "source"].unique():
        age = _AGE_CLASS.search(name)
        if not age or source_key(_AGE_CLASS.sub("", name)) != source_key(source):
            continue
        if age[3]:
            classes[name] = (float(age[3]), float(age[4]))
        elif age[1].lower() == "pre":
            classes[name] = (-np.inf, float(age[2]) - 1)
        else:
            classes[name] = (float(age[2]), np.inf)
    # 'Post 2018' starts in 2018 only if no earlier class holds that year.
    return dict(sorted(classes.items(), key=lambda item: item[1][1]))


def _matches(source: str, fuel: str, known: pd.DataFrame) -> list[tuple[str, str]]:
    """The closest kind of match that finds anything: by the name as written, then by its sense."""
    pairs = list(zip(known["source"], known["fuel"], strict=True))
    any_fuel = [other for _, other in pairs]
    told = fuels_named(source) | ({fuel} - {""})
    # A 'pellet burner' that burns wood is no wood burner. And with no fuel to go by, a name such
    # as 'Burner' says too little.
    by_sense = [*told] if len(told) == 1 else any_fuel if not told and source_key(source) else []
    for key, fuels in (
        (name_key, [fuel]),
        (name_key, [""] if fuel else any_fuel),
        (source_key, by_sense),
    ):
        if found := [pair for pair in pairs if pair[1] in fuels and key(pair[0]) == key(source)]:
            return found
    return []


def _only_match(source: str, fuel: str, known: pd.DataFrame, place: str) -> tuple[str, str]:
    found = _matches(source, fuel, known)
    if len(found) == 1:
        return found[0]
    burning = f" burning {fuel}" if fuel else ""
    if found:
        choices = listed(f"'{name}' ({other})" for name, other in found)
        remedy = f"Give its fuel and its name as in one of these: {choices}."
        raise InputError(f"'{source}'{burning} fits several factors.", remedy, place=place)
    if other_fuels := [other for _, other in _matches(source, "", known) if other]:
        remedy = f"It has factors for {listed(other_fuels)}. Correct the fuel, or add factors."
    else:
        same_fuel = known.loc[known["fuel"] == fuel, "source"]
        remedy = suggest(source, same_fuel if len(same_fuel) else known["source"])
    raise InputError(f"There are no factors for '{source}'{burning}.", remedy, place=place)
