"""Census counts of homes, in any of Stats NZ's layouts, joined to the polygons."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from airshed import notes
from airshed.errors import InputError, blaming, gathering, listed
from airshed.readers.census import choice
from airshed.readers.census.choice import SILENT, Request
from airshed.readers.census.codes import Join, join_rows, report_join
from airshed.readers.census.columns import Column, columns_of
from airshed.readers.census.headings import COUNTS, KEYS, year_in
from airshed.readers.census.values import counts_by_area, read_counts
from airshed.readers.layers.columns import as_table
from airshed.readers.tables import Table, read_table, sheet_names
from airshed.spatial.census.non_response import ANSWERED, ASKED
from airshed.study.census import CensusSection
from airshed.town import Areas


@dataclass(frozen=True)
class _Source:
    """One sheet, ready to be joined, and what was noted in reading it."""

    table: Table
    layout: str
    columns: list[Column]
    join: Join
    log: notes.Log


def read_census(section: CensusSection, areas: Areas, needed: Collection[str]) -> pd.DataFrame:
    """Each area's counts, with NaN where one is suppressed or the table lacks the area.

    They are "wood", "coal" and "households", of which any that is not `needed` may be missing, and
    any other headings in `needed`. Without a file, the counts are the polygons' own columns.
    Beside them come the columns that `spatial.census` describes, as far as they are there.
    """
    usual = KEYS if section.stated else COUNTS
    others = sorted(set(needed) - set(usual))
    request = Request(section, [*usual, *others], needed, year_in(areas.id_column))
    own = [Column((str(name),), name) for name in areas.polygons.columns.drop(["id", "geometry"])]
    if section.file is None:
        return _from_polygons(request, own, areas)
    source = _likeliest_sheet(section.file, request, areas)
    # A column named under [allocation] may be the polygons' own.
    absent = [name for name in others if not request.candidates(name, source.columns)]
    on_polygons = [name for name in absent if request.candidates(name, own)]
    in_table = [name for name in request.names if name not in on_polygons]
    with blaming(section.file):
        counts = _from_table(source, replace(request, names=in_table), areas)
    return counts.join(_from_polygons(replace(request, names=on_polygons), own, areas))


def _from_table(source: _Source, request: Request, areas: Areas) -> pd.DataFrame:
    table, join, ids = source.table, source.join, areas.polygons["id"]
    notes.replay(source.log)
    chosen = choice.choose_columns(request, source.columns)
    if not chosen:
        raise choice.missing("wood", request, source.columns)
    joined = f"{join.matched:,} of {len(ids):,} areas"
    facts = {**table.facts, "layout": source.layout, "codes": join.heading, "joined": joined}
    notes.understood(table.path, "census", **facts, **_facts(chosen))
    report_join(join, table, areas, request.section)

    def read(columns: Mapping[str, Column]) -> pd.DataFrame:
        counts = counts_by_area(table, join, columns, request.section.cap_suppressed)
        return counts.reindex(ids).set_axis(areas.polygons.index)

    return _counts(read, chosen, source.columns, request)


def _from_polygons(request: Request, own: list[Column], areas: Areas) -> pd.DataFrame:
    by_code = pd.DataFrame(areas.polygons).set_index("id").rename_axis("area")

    def read(columns: Mapping[str, Column]) -> pd.DataFrame:
        table = as_table(by_code[list({c.heading for c in columns.values()})], areas.file, "census")
        counts = {name: read_counts(table, column.heading) for name, column in columns.items()}
        return pd.DataFrame(counts, by_code.index).set_axis(areas.polygons.index)

    with blaming(areas.file):
        if chosen := choice.choose_columns(request, own):
            layout = "columns of the polygons"
            notes.understood(areas.file, "census", layout=layout, **_facts(chosen))
        return _counts(read, chosen, own, request)


def _facts(chosen: Mapping[str, Column]) -> dict[str, str]:
    return {n if n in KEYS else f"allocation by {n}": c.name for n, c in chosen.items()}


def _counts(
    read: Callable[[Mapping[str, Column]], pd.DataFrame],
    chosen: dict[str, Column],
    columns: list[Column],
    request: Request,
) -> pd.DataFrame:
    """The chosen counts that are not all blank, and whichever of their companions can be read."""
    counts = read(chosen).rename(columns={"stated": ANSWERED})
    for name, column in chosen.items():
        # Coal is so rare that a whole town can be suppressed.
        if name not in ("coal", "stated") and counts[name].isna().all():
            cause = f"'{column.name}' is blank or suppressed in every area."
            if request.insists_on(name):
                raise InputError(cause, "Name another column, or use larger areas.", code="blank")
            notes.left_out("census", f"The census column {cause}")
            counts = counts.drop(columns=name)
    trend = choice.other_years(columns) if "wood" in chosen else {}
    for more in filter(None, [choice.totals(chosen, columns), trend]):
        try:
            with notes.collecting():  # what there is to say of the rows has been said
                counts = counts.join(read(chosen | more)[list(more)])
        except InputError as error:
            told = f"A further column was passed over ({error.place}): {error.cause}"
            notes.left_out("census", told, code="column_passed_over")
    if SILENT in counts:
        counts[ANSWERED] = counts[ASKED] - counts.pop(SILENT)
    return counts.astype(float)


def _likeliest_sheet(file: Path, request: Request, areas: Areas) -> _Source:
    """A workbook has a sheet for each kind of area. Take the one with these areas' counts."""
    section = request.section
    given = [section.id, areas.id_column, *map(request.heading_given, request.names)]
    expect = [*filter(None, given), "Area_code", *COUNTS]
    sheets: list[str | None] = [section.sheet]
    if section.sheet is None and file.suffix.lower() != ".csv":
        sheets = [*sheet_names(file)] or sheets
    sources: list[_Source] = []
    problems: list[InputError] = []
    for sheet in sheets:
        with gathering(problems), notes.collecting() as log:
            table = read_table(file, sheet=sheet, expect=expect, topic="census")
            join = join_rows(table, areas, section)
            sources.append(_Source(table, *columns_of(table), join, log))
    if not sources:
        raise problems[0]

    def merit(source: _Source) -> tuple[bool, bool, int, int]:
        found = sum(bool(request.candidates(name, source.columns)) for name in request.names)
        return found > 0, source.join.matched > len(areas.polygons) / 2, found, source.join.matched

    best = max(sources, key=lambda source: (merit(source), len(source.columns)))
    rivals = [s.table.sheet.name for s in sources if merit(s)[:3] == (True, True, merit(best)[2])]
    if len(rivals) > 1:
        cause = f"Several sheets have counts for these areas: {listed(rivals)}."
        remedy = 'Name one as sheet = "..." under [census].'
        raise InputError(cause, remedy, file, code="several_sheets")
    return best
