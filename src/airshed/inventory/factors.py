"""Emission factors, and finding the right ones for each row of activity.

A table of factors is long: `sector`, the columns `FACTOR_KEYS`, `unit`, `pollutant`, `grams` (for
each unit), `reference` (in short, its `report` and the table `in_report`), and for bundled values
`implied` and `printed`. `borrowed` marks those that another set lends, which are used only for a
source that has no others. `added_in` names the user's file, for a source that it adds to a set.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import pandas as pd

from airshed import notes
from airshed.errors import InputError, gathering, listed, raise_all
from airshed.glossary import POLLUTANTS, SECTORS, fold
from airshed.inventory.appliances import (
    ANY_YEAR,
    MULTI_FUEL,
    Years,
    kind_of,
    narrowest,
    usual_name,
    years_of,
)
from airshed.inventory.names import fuels_named, name_key, source_key

FACTOR_KEYS = ["source", "fuel", "vehicle", "regime", "congestion"]
FACTOR_HEADING = "Factor"

Named = tuple[str, str]  # a source and its fuel

_MISSPELT = 0.85  # how alike two names must be for one to be offered in place of the other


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
        earlier = _names(merged)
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
            code="mixed_units",
        )
    return merged.reset_index(drop=True)


def with_loans(factors: pd.DataFrame, lenders: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The factors, and those of each source that they lack from the first lender to have it.

    Wood burners are never lent, since each set has its own age classes.
    """
    for lender in lenders:
        known = _names(factors)
        lacking = [
            (source, fuel)
            for source, fuel in _names(lender)
            if "woodburner" not in fold(source) and not _closest(source, fuel, known)
        ]
        lent = lender[pd.MultiIndex.from_frame(lender[["source", "fuel"]]).isin(lacking)]
        factors = pd.concat([factors, lent.assign(borrowed=True, added_in="")], ignore_index=True)
    return factors


def without_idle_loans(factors: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """The factors less those borrowed in vain. `rows` are from `with_factors`."""
    used = factors["source"].isin(rows.get("factor_source", []))
    for source, lent in factors[factors["borrowed"] & used].groupby("source", sort=False):
        notes.assumed(
            "inventory",
            f"The chosen factors have none for '{source}', so those were borrowed from "
            f"{lent['reference'].iloc[0]}.",
            code="borrowed_factors",
        )
    return factors[used | ~factors["borrowed"]]


def by_pollutant(factors: pd.DataFrame) -> pd.DataFrame:
    """A row for each source, in the order given, with `unit` and a column for each pollutant."""
    keys = [*FACTOR_KEYS, "unit"]
    wide = factors.pivot(index=keys, columns="pollutant", values="grams")
    order = pd.MultiIndex.from_frame(factors[keys].drop_duplicates())
    wide = wide.reindex(index=order, columns=list(POLLUTANTS))
    return wide.rename_axis(columns=None).reset_index()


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
        FACTOR_HEADING: factors["grams"],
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
    wanted = list(zip(rows[by], rows["fuel"], strict=True))
    found, errors = {}, list[InputError]()
    for source, fuel in dict.fromkeys(wanted):
        with gathering(errors):
            row = rows.index[wanted.index((source, fuel))]
            found[source, fuel] = only_match(source, fuel, factors, f"row {row}")
    raise_all(errors)
    if loose := [
        f"'{source}' as '{name}'"
        for (source, _), (name, _) in found.items()
        if name_key(source) != name_key(name)
    ]:
        text = f"Factors were found by reading {listed(dict.fromkeys(loose))}."
        notes.assumed("inventory", text, code="loose_match")
    matched = wide.loc[[found[key] for key in wanted]].set_axis(rows.index)
    return rows.assign(
        fuel=rows["fuel"].mask(rows["fuel"] == "", matched["fuel"]),
        factor_source=matched["source"],
        factor_unit=matched["unit"],
        **{pollutant: matched[pollutant] for pollutant in POLLUTANTS},
    )


def age_classes(source: str, fuel: str, factors: pd.DataFrame) -> dict[str, Years]:
    """For 'wood burner', names such as 'Pre 2006 wood burner', with their first and last years."""
    kind = kind_of(source, fuel)
    alike = [name for name, its in _names(factors) if its in (fuel, "") and kind_of(name) == kind]
    return {name: years_of(name) for name in alike if years_of(name) != ANY_YEAR}


def fuels_burnt_in(source: str, factors: pd.DataFrame) -> list[str]:
    """The fuels for which an appliance has factors, whatever its age."""
    kind = kind_of(source)
    return sorted({fuel for name, fuel in _names(factors) if kind_of(name, fuel) == kind} - {""})


def factors_named(source: str, fuel: str, factors: pd.DataFrame) -> list[Named]:
    """The sources in `factors` that a name could mean. Those that were not borrowed come first."""
    own = _closest(source, fuel, _names(factors[~factors["borrowed"]]))
    return own or _closest(source, fuel, _names(factors))


def only_match(source: str, fuel: str, factors: pd.DataFrame, place: str) -> Named:
    """The one source in `factors` that a name means."""
    found = factors_named(source, fuel, factors)
    if len(found) == 1:
        return found[0]
    burning = f" burning {fuel}" if fuel else ""
    if found:
        choices = listed(f"'{name}' ({other})" for name, other in found)
        remedy = f"Give its fuel and its name as in one of these: {choices}."
        raise InputError(f"'{source}'{burning} fits several factors.", remedy, place=place)
    cause = f"There are no factors for '{source}'{burning}."
    raise InputError(cause, _remedy(source, fuel, factors), place=place, code="no_factors")


def _names(factors: pd.DataFrame) -> list[Named]:
    return list(dict.fromkeys(zip(factors["source"], factors["fuel"], strict=True)))


def _matches(source: str, fuel: str, known: list[Named]) -> list[Named]:
    """The closest kind of match that finds anything: by the name as written, then by its sense."""
    any_fuel = [other for _, other in known]
    told = fuels_named(source) | ({fuel} - {""})
    # A 'pellet burner' that burns wood is no wood burner. And with no fuel to go by, a name such
    # as 'Burner' says too little.
    by_sense = list(told) if len(told) == 1 else []
    if not told and source_key(source):
        by_sense = any_fuel
    for key, fuels in (
        (name_key, [fuel]),
        (name_key, [""] if fuel else any_fuel),
        (source_key, by_sense),
    ):
        if found := [pair for pair in known if pair[1] in fuels and key(pair[0]) == key(source)]:
            return found
    return []


def _closest(source: str, fuel: str, known: list[Named]) -> list[Named]:
    """As `_matches` and, failing that, by an appliance's usual name and the class of its years."""
    usual = usual_name(source, fuel)
    if (found := _matches(source, fuel, known)) or usual is None:
        return found
    told = {fuel} - {""} or fuels_named(source)
    if usual != MULTI_FUEL and fuels_named(source) - told:
        return []
    for its_fuel in dict.fromkeys(other for _, other in known if {other} == told or not told):
        alike = [name for name, of in known if of == its_fuel and usual_name(name, of) == usual]
        alike.sort(key=lambda name: name != usual)
        if name := narrowest({name: years_of(name) for name in alike}, years_of(source)):
            found.append((name, its_fuel))
    return found


def _remedy(source: str, fuel: str, factors: pd.DataFrame) -> str:
    """Offer a name only if it is for the same thing: another appliance's factor would be wrong."""
    if classes := age_classes(source, fuel or "wood", factors):
        return f"Name its age class: {listed(classes)}."
    if other_fuels := [other for _, other in factors_named(source, "", factors) if other]:
        return f"It has factors for {listed(other_fuels)}. Correct the fuel, or add factors."
    names = {name.casefold(): name for name in factors["source"]}
    if not usual_name(source, fuel):
        words = set(source.casefold().split())
        if kinds := [names[name] for name in names if words <= {*name.replace(",", "").split()}]:
            return f"Say which it is: {listed(map(repr, kinds))}."
        if nearest := get_close_matches(source.casefold(), names, n=1, cutoff=_MISSPELT):
            return f"Did you mean '{names[nearest[0]]}'?"
    return (
        "Give them in a table of your own, with the columns source, fuel and pm10, and name it "
        'last, as in factors = ["dargaville-2023", "own.csv"]. `airshed factors` shows the rest.'
    )
