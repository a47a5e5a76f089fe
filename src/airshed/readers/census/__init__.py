"""Census counts of homes, in any of Stats NZ's layouts, joined to the polygons."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.errors import InputError, blaming, gathering, listed
from airshed.inventory.names import CENSUS_FUELS
from airshed.readers.census.choice import Request, choose_columns, unrecognised
from airshed.readers.census.codes import Join, join_rows, report_join
from airshed.readers.census.columns import Column, columns_of
from airshed.readers.census.headings import COUNTS, year_in
from airshed.readers.census.values import counts_by_area, read_counts
from airshed.readers.tables import Table, read_table, sheet_names
from airshed.readers.tables.sheets import Sheet
from airshed.settings import Limits
from airshed.study.census import CensusSection

__all__ = ["read_census"]

_ROUNDING_HOMES = 6  # two counts, each rounded to base 3, can differ by nearly this much


@dataclass(frozen=True)
class _Source:
    """One sheet, ready to be joined, and what was noted in reading it."""

    table: Table
    layout: str
    columns: list[Column]
    join: Join
    log: notes.Log


def read_census(
    section: CensusSection,
    areas: gpd.GeoDataFrame,
    needed: Collection[str],
    wanted: Collection[str],
    limits: Limits,
) -> pd.DataFrame:
    """Each area's counts, with NaN where one is suppressed or the table lacks the area.

    `needed` and `wanted` hold "wood", "coal", "households" or any column's heading. A wanted
    count that is not found is left out. Without a file, the counts are the polygons' own columns.
    """
    request = Request(section, needed, wanted, year_in(areas.attrs.get("id_column") or ""))
    if section.file is None:
        return _from_polygons(request, areas)
    source = _likeliest_sheet(section.file, request, areas, limits)
    # A column named under [allocation] may be the polygons' own.
    elsewhere = {
        name
        for name in set(request.names) - set(COUNTS)
        if not request.candidates(name, source.columns)
        and request.candidates(name, _own_columns(areas))
    }
    rest = replace(request, needed={*needed} - elsewhere, wanted={*wanted} - elsewhere)
    with blaming(section.file):
        counts = _from_table(source, rest, areas)
    return counts.join(_from_polygons(replace(request, needed=elsewhere, wanted=()), areas))


def _from_table(source: _Source, request: Request, areas: gpd.GeoDataFrame) -> pd.DataFrame:
    table, join, ids = source.table, source.join, areas["id"].astype("str")
    notes.replay(source.log)
    chosen = choose_columns(request, source.columns)
    if not chosen and "wood" in request.names:
        raise unrecognised("wood", request.section, source.columns)
    notes.understood(
        table.path,
        "census",
        **table.facts,
        layout=source.layout,
        codes=join.heading,
        joined=f"{join.matched:,} of {len(ids):,} areas",
        **{name: column.name for name, column in _by_label(chosen).items()},
    )
    report_join(join, table, ids, areas.attrs.get("id_column") or "", request.section)
    counts = counts_by_area(table, join, chosen).reindex(ids).set_axis(areas.index)
    return _believable(counts, chosen, request)


def _own_columns(areas: gpd.GeoDataFrame) -> list[Column]:
    return [Column((str(name),), name) for name in areas.columns.drop(["id", areas.geometry.name])]


def _from_polygons(request: Request, areas: gpd.GeoDataFrame) -> pd.DataFrame:
    file = Path(areas.attrs.get("file") or "areas")
    with blaming(file):
        chosen = choose_columns(request, _own_columns(areas))
        if not chosen:
            return pd.DataFrame(index=areas.index)
        headings = {column.heading: column.parts for column in chosen.values()}
        cells = areas[list(headings)].astype("str").fillna("").set_axis(areas["id"])
        cells = cells.apply(lambda column: column.str.strip())
        table = Table(Sheet(file, "", cells, row_word="area"), cells, headings, [], "census")
        if "file" in areas.attrs:
            facts = {name: column.name for name, column in _by_label(chosen).items()}
            notes.understood(file, "census", layout="columns of the polygons", **facts)
        counts = {name: read_counts(table, column.heading) for name, column in chosen.items()}
        return _believable(pd.DataFrame(counts).set_axis(areas.index), chosen, request)


def _by_label(chosen: Mapping[str, Column]) -> dict[str, Column]:
    return {n if n in COUNTS else f"allocation by {n}": column for n, column in chosen.items()}


def _likeliest_sheet(
    file: Path, request: Request, areas: gpd.GeoDataFrame, limits: Limits
) -> _Source:
    """A workbook has a sheet for each kind of area. Take the one with these areas' counts."""
    section, id_column = request.section, areas.attrs.get("id_column") or ""
    given = [section.id, id_column, *map(request.heading_given, request.names)]
    expect = [*filter(None, given), "Area_code", *COUNTS]
    sheets: list[str | None] = [section.sheet]
    if section.sheet is None and file.suffix.lower() != ".csv":
        sheets = [*sheet_names(file, limits)] or sheets
    sources: list[_Source] = []
    problems: list[InputError] = []
    for sheet in sheets:
        with gathering(problems), notes.collecting() as log:
            table = read_table(file, limits, sheet=sheet, expect=expect, topic="census")
            join = join_rows(table, areas["id"].astype("str"), id_column, section)
            sources.append(_Source(table, *columns_of(table), join, log))
    if not sources:
        raise problems[0]

    def merit(source: _Source) -> tuple[bool, bool, int, int]:
        found = sum(bool(request.candidates(name, source.columns)) for name in request.names)
        return found > 0, source.join.matched > len(areas) / 2, found, source.join.matched

    best = max(sources, key=lambda source: (merit(source), len(source.columns)))
    rivals = [s.table.sheet.name for s in sources if merit(s)[:3] == (True, True, merit(best)[2])]
    if len(rivals) > 1:
        raise InputError(
            f"Several sheets have counts for these areas: {listed(rivals)}.",
            'Name one as sheet = "..." under [census].',
            file,
        )
    return best


def _believable(
    counts: pd.DataFrame, chosen: Mapping[str, Column], request: Request
) -> pd.DataFrame:
    """Refuse or leave out a column with no counts, and warn of one that is not of homes."""
    for name, column in chosen.items():
        known = counts[name].dropna()
        if known.empty and name != "coal":  # coal is so rare that a whole town can be suppressed
            cause = f"'{column.name}' is blank or suppressed in every area."
            if request.insists_on(name):
                raise InputError(cause, "Name another column, or use larger areas.")
            notes.left_out("census", f"The census column {cause}")
            counts = counts.drop(columns=name)
        elif name in COUNTS and known.max() <= 1 and (known % 1).any():
            notes.warn(
                "census", f"'{column.name}' looks like shares, but was used as counts of homes."
            )
    for fuel in counts.columns.intersection(CENSUS_FUELS) if "households" in counts else ():
        if too_many := (counts[fuel] > counts["households"] + _ROUNDING_HOMES).sum():
            notes.warn(
                "census",
                f"More homes burn {fuel} ('{chosen[fuel].name}') than there are households "
                f"('{chosen['households'].name}') in {too_many:,} of the areas. Check that these "
                "are the right columns.",
            )
    return counts.astype(float)
