"""One name for each sub-area, and nothing counted both in it and in the whole."""

from collections.abc import Iterable

import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed, suggest
from airshed.glossary import PERIODS, SECTORS, fold


def area_names(written: Iterable[str], whole_area: str, sub_areas: Iterable[str]) -> dict[str, str]:
    """For each way that an area is written, the one name that it goes by.

    Blank means the whole area. So does its name, and so does a name that every row shares, as in
    an inventory that was written by another study.
    """
    spellings = list(dict.fromkeys(written))
    known = {fold(name): name for name in sub_areas}
    if len(set(map(fold, spellings))) == 1 and fold(spellings[0]) not in known:
        if fold(spellings[0]) not in ("", fold(whole_area)):
            notes.assumed(
                "inventory",
                f"Every emission is for '{spellings[0]}', which was taken to be the whole area.",
            )
        return dict.fromkeys(spellings, whole_area)
    declared = list(known.values())
    known |= {"": whole_area, fold(whole_area): whole_area}
    others = [name for name in spellings if fold(name) not in known]
    if others and declared:
        raise InputError(
            f"A table has rows for '{others[0]}', which is not one of the sub-areas.",
            f"{suggest(others[0], declared)} Otherwise add it here.",
            place="[inventory.sub_areas]",
        )
    names = {name: known.setdefault(fold(name), name) for name in spellings}
    if others:
        parts = listed(f"'{name}'" for name in dict.fromkeys(map(names.get, others)))
        notes.assumed("inventory", f"Rows for {parts} were taken to be for parts of {whole_area}.")
    return names


def refuse_double_counting(emissions: pd.DataFrame, whole_area: str) -> None:
    """Within a sector, a source may be given for the whole area or for sub-areas, not for both."""
    for sector, rows in emissions.groupby("sector", sort=False):
        in_whole = rows["area"] == whole_area
        if in_whole.all() or not in_whole.any():
            continue
        long = (
            rows.assign(name=rows["source"].map(fold), whole=in_whole)
            .melt(["whole", "name", "source", "fuel", "pollutant"], list(PERIODS), "period")
            .dropna()
        )
        whole, parts = (
            long[long["whole"] == side].drop(columns="value").drop_duplicates()
            for side in (True, False)
        )
        pairs = whole.merge(parts, on=["pollutant", "period"], suffixes=("", "_part"))
        names, fuels = pairs[["name", "name_part"]], pairs[["fuel", "fuel_part"]]
        is_whole_sector = (names == fold(SECTORS[sector])).any(axis=1)
        same_name = (pairs["name"] == pairs["name_part"]) | is_whole_sector
        same_fuel = (pairs["fuel"] == pairs["fuel_part"]) | (fuels == "").any(axis=1)
        if (twice := same_name & same_fuel).any():
            raise InputError(
                f"In {SECTORS[sector].lower()}, '{pairs.loc[twice.idxmax(), 'source']}' is given "
                "for the whole area and also for sub-areas, so it would be counted twice.",
                "Delete the rows for one or the other, or name each source.",
                place="[inventory]",
            )
        if len(pairs):
            notes.warn(
                "inventory",
                f"In {SECTORS[sector].lower()}, emissions for the whole area "
                f"({listed(pairs['source'].unique())}) were added to those of the sub-areas. Check "
                "that the sub-areas do not already include them.",
                code="whole_and_parts",
            )
