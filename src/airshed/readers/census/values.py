"""From cells to one number for each area: suppression codes, totals and repeated areas."""

import re
from collections.abc import Mapping

import pandas as pd

from airshed import notes
from airshed.errors import counted, listed
from airshed.readers.census.codes import Join, finer_areas
from airshed.readers.census.columns import Column, last_part
from airshed.readers.census.headings import meaning_of
from airshed.readers.tables import Table
from airshed.spatial.census.suppression import estimate_suppressed

_SUPPRESSED = ("C", "..C", "...C", "…C", "…", "S", "..S", "*", "**", "confidential", "suppressed")
_UNDER_SIX = ("<6", "< 6")
_NEGATIVE_CODES = (-99, -997, -998, -999, -9999)
_DWELLING_TYPE = re.compile(r"cen\d\ddtd.*|(private)?dwellingtype")
_TOTAL_CATEGORY = r"(?i)(9{2,}([.,]0+)?|_t)(:.*)?|(\w+: )?(total|all)\b.*"


def read_counts(table: Table, heading: str) -> pd.Series:
    """A column as counts, with NaN for each way that Stats NZ marks a suppressed cell."""
    counts = table.numbers(heading, missing=_SUPPRESSED + _UNDER_SIX)
    counts = counts.mask(counts.isin(_NEGATIVE_CODES))
    if len(negative := counts.index[counts < 0]):
        raise table.error(
            f"{counts[negative[0]]:g} is negative, and is not a code for a suppressed count.",
            "Give the count, or leave the cell blank.",
            negative[0],
            heading,
            code="too_low",
        )
    return counts


def counts_by_area(
    table: Table, join: Join, chosen: Mapping[str, Column], capped: bool
) -> pd.DataFrame:
    """The chosen counts, indexed by the ids of the areas that have a row."""
    table = table.only(join.area_of_row.index)
    finer = finer_areas(table, join)
    part_of_row = table.text(finer) if finer else join.area_of_row
    counts = pd.DataFrame(
        {name: _one_for_each(table, column, part_of_row) for name, column in chosen.items()}
    )
    if finer is None:
        return counts
    area = join.area_of_row.groupby(part_of_row).first()[counts.index]
    how_many = counted(area[area.duplicated()].nunique(), "area")
    told = f"In {table.path.name}, {how_many} had a row for each '{finer}'"
    return _added_up(counts, area, capped, told)


def _added_up(counts: pd.DataFrame, area: pd.Series, capped: bool, told: str) -> pd.DataFrame:
    """Each area's counts from those of its parts, such as a split meshblock's."""
    groups = counts.groupby(area)
    if (groups.nunique(dropna=False) == 1).all(axis=None):
        notes.warn(
            "census",
            f"{told}, with the same counts in each. These were taken to be the whole area's, and "
            "were not added.",
            code="parts_not_added",
        )
        return groups.first()
    # An area whose parts are all suppressed stays so. In the others, a part must not count as zero.
    partly_known = counts.isna() & (groups.transform("count") > 0)
    with notes.collecting():
        counts = counts.mask(partly_known, estimate_suppressed(counts, capped=capped))
    told += ", and these were added."
    if cells := int(partly_known.to_numpy().sum()):
        told += f" First, {counted(cells, 'suppressed count')} among them had to be estimated."
    notes.assumed("census", told, code="parts_added")
    return counts.groupby(area).sum(min_count=1)


def _one_for_each(table: Table, column: Column, area_of_row: pd.Series) -> pd.Series:
    """The column's count for each area, where an area may have several rows."""
    table.find(column.heading)  # refuses a heading that is over two different columns
    if column.rows is not None:
        table = table.only(table.cells.index.isin(column.rows))
    table = _totals_only(table, column, area_of_row)
    counts, areas = read_counts(table, column.heading), area_of_row[table.cells.index]
    if areas.is_unique:
        return counts.set_axis(areas)
    if (differing := counts.groupby(areas).transform("nunique", dropna=False) > 1).any():
        area = areas[differing].iloc[0]
        raise table.error(
            f"Area {area} has different counts in rows {listed(areas.index[areas == area])}.",
            "Keep one row for each area. If the rows are categories, download the table with "
            "their total.",
            column=column.heading,
            code="counts_differ",
        )
    how_many = counted(areas[areas.duplicated()].nunique(), "area")
    told = f"{table.path.name} repeats the rows of {how_many}. Each was counted once."
    notes.repaired("census", told, code="rows_repeated")
    return counts.groupby(areas).first()


def _totals_only(table: Table, column: Column, area_of_row: pd.Series) -> Table:
    """Where counts are also split some other way, such as by type of dwelling, take the totals."""
    areas = area_of_row[table.cells.index]
    is_split = not areas.is_unique
    for heading in table.headings:
        is_dwelling_type = (
            _DWELLING_TYPE.fullmatch(last_part(table, heading)) and table.text(heading).any()
        )
        if not (is_split or is_dwelling_type) or heading == column.heading or meaning_of(heading):
            continue
        cells = table.text(heading)
        is_total = cells.str.fullmatch(_TOTAL_CATEGORY)
        if (exact := is_total & ~cells.str.contains("(?i)stated")).any():
            is_total = exact
        # An unknown count may be 99 or 999 by chance, but not in every area.
        if is_total.any() and (is_dwelling_type or is_total.groupby(areas).any().all()):
            table, areas = table.only(is_total), areas[is_total]
            is_split = not areas.is_unique
        elif is_dwelling_type:
            raise table.error(
                "The counts are for some types of dwelling, with no total.",
                "Download the table again with the total of all types selected.",
                column=heading,
                code="no_total",
            )
    return table
