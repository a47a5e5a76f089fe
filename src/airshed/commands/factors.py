"""`airshed factors`: the bundled sets of emission factors."""

import math

import pandas as pd

from airshed.commands.terminal import console, heading, show_table
from airshed.errors import listed
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory.factors import FACTOR_KEYS, FactorSet, by_pollutant, unit_label
from airshed.inventory.names import source_label
from airshed.readers.inventory.factors import factor_set_names, read_factor_set

_POLLUTANTS_ACROSS = 4  # so that no number is folded in a window of 80 columns


def show_factors(name: str | None) -> None:
    """List the sets, or show every factor of one with its reference."""
    if name is not None:
        _show_set(read_factor_set(name))
        return
    for factor_set in map(read_factor_set, factor_set_names()):
        factors = factor_set.factors
        sectors = (SECTORS[key].lower() for key in factors["sector"].unique())
        heading(factor_set.name)
        console.print(f"{factor_set.report}\nCovers {listed(sectors)}.")
        console.print(f"Pollutants: {listed(map(POLLUTANTS.get, _pollutants(factors)), 9)}.")
    console.print("\nShow one with: airshed factors NAME")


def _show_set(factor_set: FactorSet) -> None:
    heading(factor_set.name)
    console.print(factor_set.report)
    for (sector, unit), factors in factor_set.factors.groupby(["sector", "unit"], sort=False):
        heading(f"{SECTORS[sector]}, {unit_label(unit)}")
        _show_values(factors)
        for line in _references(factors):
            console.print(line.replace(f"{factor_set.name}, ", ""))
    heading("Remarks")
    for remark in ("A dash means not estimated.", *factor_set.remarks):
        console.print(remark)


def _show_values(factors: pd.DataFrame) -> None:
    wide = by_pollutant(factors)
    keys = [key for key in FACTOR_KEYS if wide[key].any()]
    pollutants = _pollutants(factors)
    across = len(pollutants) if console.width >= 130 else _POLLUTANTS_ACROSS + (len(keys) < 2)
    for start in range(0, len(pollutants), across):
        shown = pollutants[start : start + across]
        rows = (
            [*row[keys], *("-" if math.isnan(grams) else f"{grams:g}" for grams in row[shown])]
            for _, row in wide.iterrows()
        )
        console.print(end="\n" * bool(start))
        show_table([*keys, *(POLLUTANTS[key] for key in shown)], rows, text_columns=len(keys))


def _references(factors: pd.DataFrame) -> list[str]:
    """The commonest reference, and then each value that has another."""
    usual = factors["reference"].mode()[0]
    others = factors[(factors["reference"] != usual) | (factors["printed"] != "")]
    lines = [f"Reference: {usual}."]
    for (source, fuel, reference), values in others.groupby(
        ["source", "fuel", "reference"], sort=False
    ):
        pollutants = (
            POLLUTANTS[row.pollutant] + f" (printed as {row.printed})" * bool(row.printed)
            for row in values.itertuples()
        )
        lines.append(f"  {source_label(source, fuel)}, {listed(pollutants, 9)}: {reference}.")
    return lines


def _pollutants(factors: pd.DataFrame) -> list[str]:
    return [key for key in POLLUTANTS if key in set(factors["pollutant"])]
