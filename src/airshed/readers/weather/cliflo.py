"""NIWA's CliFlo exports: a block of stations, then a titled section for each kind of data."""

import re
from dataclasses import replace

import pandas as pd

from airshed.readers.tables import Table
from airshed.readers.tables.layout import distinct_headings
from airshed.readers.tables.sheets import Sheet
from airshed.readers.weather.source import NoWeatherError, Source
from airshed.readers.weather.tabular import read_tabular
from airshed.study.weather import WeatherSection

_FOOTER = (
    r"(?i)user ?name|total number|number of rows|copyright|see:|comments to|your |note"
    r"|station information"  # of a second export, pasted under the first
)
_DATE = r"(19|20)\d\d(,|$|\d{4}|-)|\d\d?[/-]\w+[/-]\d"
_YEAR = r"\d{4}"


def section_headers(sheet: Sheet) -> list[int]:
    """The row of each section's header. There are none if this is not a CliFlo export."""
    if sheet.cells.shape[1] < 3:
        return []
    first, second = sheet.cells[0], sheet.cells[1]
    is_header = (first.str.lower() == "station") & second.str.match(r"(?i)(date|day) ?\(")
    return sheet.cells.index[is_header].tolist()


def read_section(sheet: Sheet, header: int, section: WeatherSection) -> Source:
    """One section. The footer names the person who downloaded the file, and is never read."""
    headings = distinct_headings([cell for cell in sheet.cells.loc[header] if cell])
    ends = [row for row in section_headers(sheet) if row > header]
    rows = sheet.cells.loc[header + 1 : ends[0] - 1 if ends else None]
    rows = rows[~rows[0].str.match(_FOOTER).cummax() & (rows[2] != "")]
    if rows.empty:
        raise NoWeatherError("The file has no rows of data.", "Download it again.", sheet.path)
    cells = _aligned(sheet, rows, headings)
    stations = _stations(sheet)
    names = {number: name for name, number, _ in stations}
    cells[headings[0]] = cells[headings[0]].replace(names)
    wanted = [names.get(station, station) for station in section.station]
    table = Table(sheet, cells, {heading: (heading,) for heading in headings}, [header], "weather")
    title = " ".join(sheet.cells.loc[header - 1]) if header - 1 in sheet.cells.index else ""
    source = read_tabular(table, section.model_copy(update={"station": wanted}), title)
    read = source.facts.get("station", "")
    places = [place for name, _, place in stations if f"'{name}'" in read]
    only = stations[0][2] if len(stations) == 1 else None
    return replace(source, layout="NIWA CliFlo", lat_lon=next(iter(places), only))


def _aligned(sheet: Sheet, rows: pd.DataFrame, headings: list[str]) -> pd.DataFrame:
    """Commas in a station's name and in the date can spread each over several fields."""
    rows = rows.reindex(columns=range(rows.shape[1] + len(headings) + 4), fill_value="")
    aligned = []
    for at in range(1, 5):
        dated = rows[at].str.match(_DATE)
        split = dated & rows[at].str.fullmatch(_YEAR)
        for part, width in ((rows[split], 4), (rows[dated & ~split], 1)):
            if len(part):
                values = part.iloc[:, at + width : at + width + len(headings) - 2]
                lead = [
                    _joined(part.iloc[:, :at], ", "),
                    _joined(part.iloc[:, at : at + width], ","),
                ]
                aligned.append(pd.concat([*lead, values], axis=1).set_axis(headings, axis=1))
                _check_width(sheet, part.iloc[:, at + width + len(headings) - 2 :])
        rows = rows[~dated]
    if len(rows):
        raise sheet.error(
            "The row has no date after its station.", "Download it again.", f"row {rows.index[0]}"
        )
    return pd.concat(aligned).sort_index().astype("str")


def _check_width(sheet: Sheet, beyond: pd.DataFrame) -> None:
    if (spilt := (beyond != "").any(axis="columns")).any():
        raise sheet.error(
            "The row has more values than its section has headings.",
            "Use the file as it was downloaded.",
            f"row {spilt.idxmax()}",
        )


def _joined(fields: pd.DataFrame, separator: str) -> pd.Series:
    text = fields.iloc[:, 0]
    for position in fields.columns[1:]:
        text = text + separator + fields[position]
    return text


def _stations(sheet: Sheet) -> list[tuple[str, str, tuple[float, float]]]:
    """Each station's name, agent number and position."""
    stations, first_header = [], section_headers(sheet)[0]
    for number, row in sheet.top().items():
        if number >= first_header:
            break
        decimals = [at for at, cell in enumerate(row) if re.fullmatch(r"-?\d+[.,]\d+", cell)]
        if len(decimals) >= 2 and (at := decimals[0]) >= 3:
            latitude, longitude = (float(row[each].replace(",", ".")) for each in decimals[:2])
            stations.append((", ".join(row[: at - 2]), row[at - 2], (latitude, longitude)))
    return stations
