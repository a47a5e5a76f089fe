"""Publishers' layouts that are more than a plain table, made into one."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import dropwhile, pairwise
from pathlib import Path

import pandas as pd

from airshed import notes
from airshed.errors import counted
from airshed.glossary import fold
from airshed.readers.files import decode
from airshed.readers.series.columns import degrees_in
from airshed.readers.series.headings import recognise, unit_in, words_of
from airshed.readers.series.publishers import PUBLISHERS, Publisher, has
from airshed.readers.tables import NotHereError, Table
from airshed.readers.tables.layout import distinct_headings
from airshed.readers.tables.sheets import MOST_ROWS_ABOVE, Sheet, rows_of
from airshed.weather.hourly import DIRECTION, SPEED

LayOut = Callable[[Sheet], Table]

_CLIFLO_HEADER = PUBLISHERS["NIWA CliFlo"].marks
_CLIFLO_FOOTER = (
    r"(?i)user ?name|total number|number of rows|copyright|see:|comments to|your |note"
    r"|station information"  # of a second export, pasted under the first
)
_CLIFLO_ROW = (  # commas in the station's name and in the date can spread each over several fields
    r"^(.+?)\t((?:19|20)\d\d(?:\t\w+){3}|(?:(?:19|20)\d\d(?:,|\d{4}|-)|\d\d?[/-]\w+[/-]\d)[^\t]*)"
    r"\t(.*?)\t*$"
)
_CLIFLO_STATION = re.compile(r"(.+)\t(\w+)\t\w*\t(-?\d+[.,]\d+)\t(-?\d+[.,]\d+)")
_WIND_VECTOR = {  # what a Campbell logger's WindVector instruction writes, by how many values
    1: ("direction",),
    2: ("speed", "direction"),
    3: ("speed", "direction", "direction sd"),
    4: ("speed", "resultant speed", "direction", "direction sd"),
}
_NO_ROWS = ("The file has no rows of data.", "Download it again.")
_DASHED_HEADER = re.compile(r"(?:(.*\S)\s*\n)?( *Date +Time .*)\s*-{20,} *\n")


def table_of(sheet: Sheet, cells: pd.DataFrame, *remarks: str) -> Table:
    """A table of cells that are already under their headings. `remarks` starts with its title."""
    if cells.empty:
        raise NotHereError(*_NO_ROWS, code="no_readings")
    return Table.of(sheet, cells.astype("str"), "weather", *remarks)


def plain(sheet: Sheet, lay_out: LayOut) -> Table:
    """The table in a sheet, under whatever titles it has."""
    return lay_out(sheet)


def sections(sheet: Sheet, publisher: Publisher) -> dict[str, Sheet]:
    """Each of the tables that a publisher stacks, under a copy of the block above the first."""
    cells, marks, title_rows = sheet.cells, publisher.section_marks, publisher.title_rows
    suspects = cells[cells[0].str.match("(?i)(station|time|location_id)$")] if marks else cells[:0]
    starts = [n - title_rows for n, row in rows_of(suspects).items() if has(row, marks)]
    return {
        f"the section at row {first + title_rows}": replace(
            sheet, cells=pd.concat([cells.loc[: starts[0] - 1], cells.loc[first : following - 1]])
        )
        for first, following in pairwise([*starts, cells.index[-1] + 1])
    } or {sheet.name: sheet}


def cliflo(sheet: Sheet, lay_out: LayOut) -> Table:
    """One section. The footer names the person who downloaded the file, and is never read."""
    header = _row_with(sheet, _CLIFLO_HEADER)
    if not has(list(sheet.cells.loc[header, :1]), _CLIFLO_HEADER):  # its columns were moved
        return lay_out(sheet)
    headings = distinct_headings([cell for cell in sheet.cells.loc[header] if cell])
    lines = sheet.cells[0].str.cat(sheet.cells.iloc[:, 1:], sep="\t")
    body = sheet.cells.loc[header + 1 :]
    rows = lines[body.index[~body[0].str.match(_CLIFLO_FOOTER).cummax() & (body[2] != "")]]
    if rows.empty:
        raise NotHereError(*_NO_ROWS, code="no_readings")
    fields = rows.str.extract(_CLIFLO_ROW)
    if (unfit := fields[0].isna() | (fields[2].str.count("\t") > len(headings) - 3)).any():
        raise Table.of(sheet, body, "weather").error(
            "The row is not a station, a date and a value for each heading.",
            "Use the file as it was downloaded.",
            unfit,
            code="damaged_rows",
        )
    values = fields[2].str.split("\t", expand=True).reindex(columns=range(len(headings) - 2))
    lead = [fields[0].str.replace("\t", ", "), fields[1].str.replace("\t", ",")]
    cells = pd.concat([*lead, values.fillna("")], axis=1).set_axis(headings, axis=1)
    stations = list(filter(None, map(_CLIFLO_STATION.match, lines.loc[: header - 1])))
    for match in stations:
        name, agent, latitude, longitude = (part.replace("\t", ", ") for part in match.groups())
        is_its = lead[0].isin([name, agent]) | (len(stations) == 1 == lead[0].nunique())
        about = [headings[0], "Agent number", "Latitude", "Longitude"]
        for heading, text in zip(about, (name, agent, latitude, longitude), strict=True):
            cells[heading] = cells.get(heading, pd.Series("", cells.index)).mask(is_its, text)
    return table_of(sheet, cells, lines.get(header - 1, ""))


def open_meteo(sheet: Sheet, lay_out: LayOut) -> Table:
    """Every stamp has the offset of the day of the download, whichever zone is named beside it."""
    header = _row_with(sheet, "time")
    above = sheet.cells.loc[: header - 1].to_numpy().tolist()
    names, *places = dropwhile(lambda row: not has(row, "utc_offset_seconds"), above)
    table = lay_out(replace(sheet, cells=sheet.cells.loc[header:]))
    at = table.cells.get("location_id", pd.Series("0", table.cells.index))
    known = [dict(zip(map(fold, names), place, strict=True)) for place in places]
    by_id = {place.get("locationid", "0"): place for place in known}
    added = {
        key: at.map({number: place.get(fold(key)) for number, place in by_id.items()}).fillna("")
        for key in ("latitude", "longitude", "utc_offset_seconds")
    }
    return table_of(sheet, table.cells.assign(**added))


def toa5(sheet: Sheet, lay_out: LayOut) -> Table:
    """Under each field's name stand its unit and how the logger worked it out."""
    table = lay_out(sheet)
    parts, cells = dict(table.parts), table.cells.copy()
    arrays: dict[str, list[str]] = {}
    for heading in parts:
        if array := re.match(r"(.*wvc)\(\d\)", heading, re.IGNORECASE):
            arrays.setdefault(array[1], []).append(heading)
    for stem, headings in arrays.items():
        roles = _WIND_VECTOR.get(len(headings), ())
        if len(headings) == 2 and recognise(stem) == DIRECTION and not unit_in(headings[0], SPEED):
            roles = ("direction", "direction sd")
        for heading, role in zip(headings, roles, strict=False):
            parts[heading] = (*parts[heading], f"wind {role}")
    words = {heading: words_of(" ".join(texts)) for heading, texts in parts.items()}
    vectors = [h for h in parts if re.search(r"\bwv[ct]\b", words[h])]
    spreads = [h for h in vectors if re.search(r"\bsdu?\b", words[h])]
    directions = [h for h in vectors if recognise(*parts[h]) == DIRECTION]
    for direction, spread in zip(directions, spreads, strict=False):  # both 0 if the vane failed
        is_lost = cells[[direction, spread]].apply(pd.to_numeric, errors="coerce").eq(0).all(axis=1)
        if count := is_lost.sum():
            cells[direction] = cells[direction].mask(is_lost, "")
            lost = f"{counted(count, 'reading')} with a direction and spread of 0"
            table.note(notes.left_out, f"{lost} counted as missing.")
    for heading in parts.keys() - vectors:
        if recognise(*parts[heading]) == DIRECTION and parts[heading][-1].lower() == "avg":
            parts[heading] = (*parts[heading], "arithmetic")
    return replace(table, cells=cells, parts=parts)


def tab_separated(path: Path, content: bytes) -> bytes:
    """Put tabs between columns that are lined up with spaces, as WeatherLink exports them."""
    if not re.search(rb"Date +Time [^\t,]*-{20}", content[:4_000].replace(b"\x00", b"")):
        return content
    text = decode(path, content)[0]
    if not (header := _DASHED_HEADER.search(text[:4_000])):
        return content
    names = {word.end(): [word[0]] for word in re.finditer(r"\S+", header[2])}
    for word in re.finditer(r"\S+", header[1] or ""):  # the rows are aligned at the right
        names[min(names, key=lambda end: abs(end - word.end()))].insert(-1, word[0])
    rows = re.sub(r"(?i)(:\d\d) ([ap]m?)\b", r"\1\2", text[header.end() :])
    above = "\n" * (text.count("\n", 0, header.end()) - 1)  # so that rows keep their numbers
    headings = above + "\t".join(" ".join(words) for words in names.values())
    return "\n".join([headings, *("\t".join(row.split()) for row in rows.split("\n"))]).encode()


def davis(sheet: Sheet, lay_out: LayOut) -> Table:
    """A heading is split over two rows, and the upper one is no group: it does not spread."""
    top, lower = sheet.top(), _row_with(sheet, "date,time")
    pairs = zip(top.get(lower - 1, [""] * len(top[lower])), top[lower], strict=True)
    cells = sheet.cells.loc[lower:].copy()
    cells.loc[lower] = [" ".join(pair).strip() for pair in pairs]
    return lay_out(replace(sheet, cells=cells))


def power(sheet: Sheet, lay_out: LayOut) -> Table:
    """LST is local solar time, in bands of 15°."""
    table = lay_out(sheet)
    if not (place := degrees_in(table)) or not re.search(r"\bLST\b", " ".join(table.remarks)):
        return table
    return replace(table, remarks=(*table.remarks, f"Time zone: UTC{round(place[1] / 15):+}"))


def isd(sheet: Sheet, lay_out: LayOut) -> Table:
    """WND is direction, code, kind, tenths of m/s and code. TMP is tenths of °C and code."""
    table = lay_out(sheet)
    wind = table.text(table.require("WND")).str.extract(r"(\d+),(\w),(\w),(\d+),(\w)").fillna("")
    air = table.text(table.require("TMP")).str.extract(r"([-+]?\d+),(\w)").fillna("")
    readings = {
        "wind direction": wind[0],
        "wind speed (tenths of m/s)": wind[3].mask(wind[2] == "C", "0"),
        "temperature (tenths of °C)": air[0],
    }
    codes = {"direction quality": wind[1], "speed quality": wind[4], "temperature quality": air[1]}
    kept = filter(None, map(table.find, ("STATION", "NAME", "DATE", "LATITUDE", "LONGITUDE")))
    return table_of(sheet, table.cells[list(kept)].assign(**readings, **codes))


def epw(sheet: Sheet, lay_out: LayOut) -> Table:
    """Eight rows about the place, then hours in fixed columns, in standard time."""
    place = sheet.cells.loc[_row_with(sheet, "location")]
    columns = {0: "year", 1: "month", 2: "day", 3: "hour", 6: "dry bulb (°C)"}
    columns |= {20: "wind direction", 21: "wind speed (m/s)"}
    rows = sheet.cells[sheet.cells[0].str.fullmatch(r"\d{4}(\.0)?")]
    cells = rows.reindex(columns=list(columns), fill_value="").rename(columns=columns)
    cells["dry bulb (°C)"] = cells["dry bulb (°C)"].replace("99.9", "")
    if cells["year"].nunique() > 1 and len(cells) == 8_760:
        cells["year"] = "2001"
        notes.assumed("weather", f"{sheet.path.name} is a typical year, which was dated 2001.")
    about = {"station": 1, "latitude": 6, "longitude": 7, "UTC offset": 8}
    return table_of(sheet, cells.assign(**{key: place.get(at, "") for key, at in about.items()}))


def _row_with(sheet: Sheet, marks: str) -> int:
    for number, *row in sheet.cells.iloc[:MOST_ROWS_ABOVE].itertuples():
        if has(row, marks):
            return number
    raise NotHereError(*_NO_ROWS, code="no_readings")
