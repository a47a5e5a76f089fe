"""Rows that are the sum of other rows, and would count them twice."""

from collections.abc import Sequence

import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.glossary import SECTORS, fold
from airshed.inventory.appliances import ANY_YEAR, holds, kind_of, years_of
from airshed.inventory.names import names_a_total

SAME = 0.01  # a printed total differs from the sum of its rounded parts

_ALIKE = ["area", "sector", "pollutant", "period"]


def refuse_subtotals(totals: pd.DataFrame) -> None:
    """In a table of totals, find rows that say they are sums, or that equal the rest."""
    groups = totals.groupby(_ALIKE)["kg_per_day"]
    others = groups.transform("size") - 1
    rest = groups.transform("sum") - totals["kg_per_day"]
    equals_rest = (rest > 0) & ((totals["kg_per_day"] - rest).abs() <= SAME * rest)
    generic = (totals["source"] == "") | (
        totals["source"].map(fold) == totals["sector"].map(SECTORS).map(fold)
    )
    unnamed = generic & (totals["fuel"] == "")
    among_named = unnamed & (~unnamed).groupby(groups.ngroup()).transform("any")
    # An industrial site may well be called Total Timber.
    labelled = totals["fuel"].map(names_a_total) | (
        totals["source"].map(names_a_total) & ((totals["sector"] != "industry") | equals_rest)
    )
    _refuse(totals.index[(labelled & (others > 0)) | (among_named & equals_rest)])
    named = totals.assign(source=totals["source"].mask(generic, ""))
    refuse_unnamed_totals(named, _ALIKE, ["source", "fuel"], totals["kg_per_day"])
    heating = named[(totals["sector"] == "heating") & ~generic]
    refuse_age_totals(heating, _ALIKE, heating[["kg_per_day"]])
    if (doubtful := among_named | (equals_rest & (others > 1))).any():
        notes.warn(
            "inventory",
            f"In the table of totals, row {listed(totals.index[doubtful])} may be a total of other "
            "rows. It was added to them, so delete it if it is.",
            code="possible_subtotal",
        )


def refuse_unnamed_totals(
    rows: pd.DataFrame, alike: list[str], details: Sequence[str], amounts: pd.Series
) -> None:
    """Find a row that leaves a detail blank, and equals the rows that give it: 'all wood', say."""
    told = rows[list(details)].map(lambda name: "" if fold(name) == "all" else fold(name))
    for _, group in told.groupby([rows[key] for key in alike], sort=False):
        if len(group) < 3:
            continue
        names, amount = group.to_numpy(str), amounts[group.index].to_numpy()
        within = ((names[:, None] == names) | (names[:, None] == "")).all(axis=2)
        parts = within & ~within.T
        sums = parts @ amount
        equal = (parts @ (amount > 0).astype(int) > 1) & (abs(amount - sums) <= SAME * sums)
        _refuse(group.index[equal])


def refuse_age_totals(rows: pd.DataFrame, alike: list[str], amounts: pd.DataFrame) -> None:
    """Find an age class beside its own parts, as 'Post 2006' is beside 'Post 2018'."""
    years = {source: years_of(source) for source in rows["source"].unique()}
    if set(years.values()) <= {ANY_YEAR}:
        return
    kinds = rows["source"].map({source: kind_of(source, "wood") for source in years})
    for _, sources in rows["source"].groupby([*(rows[key] for key in alike), rows["fuel"], kinds]):
        for row, source in sources.items():
            span = years[source]
            parts = sources[[span != years[name] and holds(span, years[name]) for name in sources]]
            if parts.empty:
                continue
            ratios = amounts.loc[row] / amounts.loc[parts.index].sum(min_count=1)
            misses = (ratios.dropna() - 1).abs()
            if len(parts) > 1 and misses.max() <= SAME:
                _refuse(pd.Index([row]))
            # Burners of unknown age are a class of their own, unless they could be the sum.
            if span != ANY_YEAR or (ratios > 0.9).any():
                notes.warn(
                    "inventory",
                    f"'{source}' takes in {listed(map(repr, parts.unique()))}, yet it was added to "
                    f"{'them' if len(parts) > 1 else 'it'}. Delete it if it is their total.",
                    code="age_classes_overlap",
                )


def refuse_double_counting(emissions: pd.DataFrame, whole_area: str) -> None:
    """In long emissions, a source may be given for the whole area or for sub-areas, not both."""
    if (in_whole := emissions["area"] == whole_area).all():
        return
    named = emissions.drop(columns=["area", "kg_per_day"])
    whole, parts = named[in_whole], named[~in_whole].drop_duplicates()
    both = whole.merge(parts, on=["sector", "pollutant", "period"], suffixes=("", "_part"))
    both = both.drop_duplicates(["sector", "source", "fuel", "source_part", "fuel_part"])
    for sector, pairs in both.groupby("sector", sort=False):
        names, fuels = pairs[["source", "source_part"]].map(fold), pairs[["fuel", "fuel_part"]]
        is_whole_sector = (names == fold(SECTORS[sector])).any(axis=1)
        same_name = (names["source"] == names["source_part"]) | is_whole_sector
        same_fuel = (pairs["fuel"] == pairs["fuel_part"]) | (fuels == "").any(axis=1)
        if (twice := same_name & same_fuel).any():
            raise InputError(
                f"In {SECTORS[sector].lower()}, '{pairs.loc[twice.idxmax(), 'source']}' is given "
                "for the whole area and also for sub-areas, so it would be counted twice.",
                "Delete the rows for one or the other, or name each source.",
                place="[inventory]",
                code="whole_and_parts",
            )
        notes.warn(
            "inventory",
            f"In {SECTORS[sector].lower()}, emissions for the whole area "
            f"({listed(pairs['source'].unique())}) were added to those of the sub-areas. Check "
            "that the sub-areas do not already include them.",
            code="whole_and_parts",
        )


def _refuse(rows: pd.Index) -> None:
    if len(rows):
        raise InputError(
            "This row is a total of other rows, so they would be counted twice.",
            f"Delete row {listed(rows)}.",
            place=f"row {rows[0]}",
            code="subtotal",
        )
