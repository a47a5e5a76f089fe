"""Matching a table's rows to the polygons, whatever a spreadsheet has done to the codes."""

import re
from dataclasses import dataclass

import pandas as pd

from airshed import notes
from airshed.errors import InputError, counted, listed, rows_named, suggest
from airshed.glossary import fold
from airshed.readers.census.headings import meaning_of, year_in
from airshed.readers.layers.columns import SHAPEFILE_LETTERS
from airshed.readers.tables import Table
from airshed.study.census import CensusSection
from airshed.town import Areas

USUAL_UNMATCHED_PERCENT = 10
_A_FEW = 3
_NAME_IT = 'Name the column of codes as id = "..." under [census].'

_GEOGRAPHY = re.compile(r"sa[123]|mb(\d|code|id|$)|meshblock|au\d|statisticalarea|area(code|unit)")
_CODE_HEADING = re.compile(rf"{_GEOGRAPHY.pattern}|.*(code|geo)|(area|id|name)$|.*area(id|name)")
_UNMANGLE = {
    r"^[='\"]+|\"$": "",  # ways to make a spreadsheet keep text
    r"^(?:(?:mb|meshblock|au) ?|sa[123] )(\d+)$": r"\1",
    r"^(\d+): .*": r"\1",  # a code and its description
    r"^(\d{5,}) .*": r"\1",
    r"^(\d{1,3})[,. '’](\d{3})[,. '’](\d{3})([.,]0+)?$": r"\1\2\3",
    r"^(\d{3})[, '’](\d{3})(\.0+)?$": r"\1\2",
    r"^(\d+)[.,]0+$": r"\1",
}
_SCIENTIFIC = r"(\d)(?:[.,](\d+))?e\+?(\d{1,2})"


@dataclass(frozen=True)
class Join:
    """The rows of a table that belong to the study's areas."""

    heading: str
    area_of_row: pd.Series  # the polygon's id, by row number
    other_kinds: int  # rows dropped because their code only looks the same

    @property
    def matched(self) -> int:
        """How many areas have a row."""
        return self.area_of_row.nunique()


def join_rows(table: Table, areas: Areas, section: CensusSection) -> Join:
    """Join by the column that the user named, else by the one that is plainly the codes."""
    ids, id_column = areas.polygons["id"], areas.id_column
    named = section.id and table.find(section.id)
    if section.id and not named:
        cause = f"There is no column '{section.id}', which [census] id names."
        raise table.error(cause, suggest(section.id, table.headings), code="unknown_column")
    joins = {
        heading: _join(table, heading, ids)
        for position, (heading, parts) in enumerate(table.parts.items())
        if heading == named
        or _is_same_heading(heading, id_column)
        or (
            (position == 0 or any(_CODE_HEADING.match(fold(part)) for part in parts))
            and not meaning_of(heading)
        )
    }
    join = joins[named] if named else _likeliest(table, list(joins.values()), id_column)
    # Where kinds of area share a table, only a column that keeps its zeros can part them.
    for other in joins.values():
        agrees = other.area_of_row.equals(join.area_of_row.reindex(other.area_of_row.index))
        if agrees and other.matched == join.matched and other.other_kinds > join.other_kinds:
            return other
    return join


def _likeliest(table: Table, joins: list[Join], id_column: str) -> Join:
    if not joins:
        raise table.error("No column of area codes was recognised.", _NAME_IT, code="no_column")
    best = max(joins, key=lambda join: join.matched)
    for join in joins:
        if _is_same_heading(join.heading, id_column) and join.matched > best.matched / 2:
            return join
    for rival in (join for join in joins if join.matched == best.matched):
        rows = best.area_of_row.index.intersection(rival.area_of_row.index)
        agreed = best.area_of_row[rows][best.area_of_row[rows] == rival.area_of_row[rows]]
        if agreed.nunique() < best.matched:
            cause = (
                f"Both '{best.heading}' and '{rival.heading}' hold the areas' codes, and differ."
            )
            raise table.error(cause, _NAME_IT, code="several_columns")
    return best


def finer_areas(table: Table, join: Join) -> str | None:
    """A column of smaller areas, such as the later meshblocks into which one was split."""
    if join.area_of_row.is_unique:
        return None
    parts = {
        heading: _without_zeros(_plain(table.text(heading)[join.area_of_row.index]))
        for heading in table.headings
        if _GEOGRAPHY.match(fold(heading))
    }
    sizes = {
        heading: codes.nunique()
        for heading, codes in parts.items()
        if codes.nunique() > join.matched and (join.area_of_row.groupby(codes).nunique() == 1).all()
    }
    return max(sizes, key=lambda heading: sizes[heading], default=None)


def report_join(join: Join, table: Table, areas: Areas, section: CensusSection) -> None:
    """Warn of a few areas with no row, and stop if there are many."""
    ids, joined = areas.polygons["id"].tolist(), set(join.area_of_row.tolist())
    absent = [code for code in ids if code not in joined]
    allowed = max(len(ids) * USUAL_UNMATCHED_PERCENT / 100, min(_A_FEW, len(ids) / 4))
    if section.max_unmatched_percent is not None:
        allowed = len(ids) * section.max_unmatched_percent / 100
    if len(absent) > allowed:
        raise _poor_join(join, table, absent, len(ids), areas.id_column)
    if absent:
        notes.warn(
            "census",
            f"{table.path.name} has no row for {len(absent):,} of {counted(len(ids), 'area')}: "
            f"{listed(absent, most=20)}. Such an area is not known to be empty, so it was treated "
            "as suppressed, with very few homes. If it is built up, its emissions are too low: "
            "check that the counts and the boundaries are for the same census.",
            code="areas_unmatched",
        )
    written = table.text(join.heading)[join.area_of_row.index]
    if len(mended := written.index[written != join.area_of_row]):
        notes.repaired(
            "census",
            f"Codes in {table.path.name} were matched although they are written differently, as "
            f"'{written[mended[0]]}' is for {join.area_of_row[mended[0]]}.",
            code="codes_mended",
        )
    if join.other_kinds:
        table.note(
            notes.left_out,
            f"{counted(join.other_kinds, 'row')} had an area's code with a "
            "different number of leading zeros. Such rows were taken to be other kinds of area.",
        )


def _is_same_heading(heading: str, id_column: str) -> bool:
    cut = heading[:SHAPEFILE_LETTERS]
    return bool(id_column) and fold(id_column) in (fold(heading), fold(cut))


def _join(table: Table, heading: str, ids: pd.Series) -> Join:
    written, own = _plain(table.text(heading)), _plain(ids)
    keys, own_keys = _without_zeros(written), _without_zeros(own)
    if own_keys.duplicated().any():  # '01' and '1' are different areas here
        keys, own_keys = table.text(heading), ids
    area_of_row = keys.map(pd.Series(ids.to_numpy(), own_keys)).dropna().astype("str")
    # Meshblock 0514900 and area unit 514900 can be in one table. Keep the kind that fits best.
    digits = written[area_of_row.index].str.len()
    clashing = digits.groupby(area_of_row).transform("nunique") > 1
    if not clashing.any():
        return Join(heading, area_of_row, 0)
    areas_by_digits = area_of_row.groupby(digits).nunique()
    usual = max(areas_by_digits.index, key=lambda n: (areas_by_digits[n], n == own.str.len().max()))
    dropped = clashing & (digits != usual)
    return Join(heading, area_of_row[~dropped], int(dropped.sum()))


def _plain(codes: pd.Series) -> pd.Series:
    """'0383900' for 'MB 0383900', '7001018' for '7001018.0', and 'taupo' for 'Taupō'."""
    odd = codes[~codes.str.fullmatch("[0-9]*")]
    if odd.empty:
        return codes
    odd = odd.str.normalize("NFKD").str.replace("[\u0300-\u036f]", "", regex=True).str.lower()
    odd = odd.str.replace(r"\s+", " ", regex=True).str.strip()
    for pattern, plain in _UNMANGLE.items():
        odd = odd.str.replace(pattern, plain, regex=True)
    scientific = odd.str.fullmatch(_SCIENTIFIC)
    odd[scientific] = odd[scientific].map(_written_out)
    return odd.reindex(codes.index).fillna(codes)


def _written_out(code: str) -> str:
    """7.001018E+06 is a code, but 7.00E+06 has lost its digits and must match nothing."""
    first, rest, exponent = re.findall(_SCIENTIFIC, code)[0]
    return first + rest[: int(exponent)] if len(rest) >= int(exponent) else code


def _without_zeros(codes: pd.Series) -> pd.Series:
    return codes.str.replace(r"^0+(\d+)$", r"\1", regex=True)


def _poor_join(
    join: Join, table: Table, absent: list[str], area_count: int, id_column: str
) -> InputError:
    spare = table.text(join.heading).drop(join.area_of_row.index)
    others = spare[spare != ""].drop_duplicates()
    cause = (
        f"{'Only ' + format(join.matched, ',') if join.matched else 'None'} of the "
        f"{counted(area_count, 'area')} {'has' if join.matched < 2 else 'have'} a row here. "
        f"There is none for {listed(absent, most=3)}"
    )
    cause += f", and this column has codes such as {listed(others[:3])}." if len(others) else "."
    if others.str.lower().str.fullmatch(_SCIENTIFIC).any():
        remedy = (
            "A spreadsheet has rounded the codes. Download the table again, and use it without "
            "saving it from the spreadsheet."
        )
        return table.error(cause, remedy, column=join.heading, code="codes_rounded")
    if join.matched > len(absent) == len(spare):
        remedy = f"Check the code in {rows_named(list(spare.index))}."
        remedy += " Boundaries and counts must be for the same census year."
        return table.error(cause, remedy, column=join.heading, code="codes_spoilt")
    own_year, their_year = year_in(id_column), year_in(join.heading)
    differ = own_year and their_year and own_year != their_year
    years = f" ({own_year} boundaries, {their_year} codes)" if differ else ""
    remedy = (
        f"The likely cause is boundaries and counts from different census years{years}, as "
        "codes change. Use the same year and the same kind of area for both, or name the "
        "right columns with id under [areas] and [census]."
    )
    if join.matched and not differ:
        remedy += " If the other areas have no homes, raise max_unmatched_percent under [census]."
    return table.error(cause, remedy, column=join.heading, code="poor_join")
