"""Hilltop XML, as councils' servers give it. Its times are always NZST."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import pandas as pd
from defusedxml import DefusedXmlException, ElementTree

from airshed.errors import InputError
from airshed.readers.decoding import decode
from airshed.readers.files import check_rows
from airshed.readers.tables import Table
from airshed.readers.tables.sheets import Sheet
from airshed.readers.weather.headings import recognise
from airshed.readers.weather.source import NoWeatherError, Source
from airshed.readers.weather.tabular import read_tabular
from airshed.settings import Limits
from airshed.study.weather import WeatherSection

_HEADINGS = ["Site", "Parameter", "Unit", "Time (NZST)", "Value"]
_MOWSECS_ZERO = datetime(1940, 1, 1)


def read_hilltop(path: Path, content: bytes, section: WeatherSection, limits: Limits) -> Source:
    """The file's readings, by way of a long table whose rows are the readings in order."""
    check_rows(path, content.count(b"<E>") + content.count(b"<V>"), limits)
    try:
        root = ElementTree.fromstring(decode(path, content)[0].lstrip())
    except ParseError as error:
        place = f"line {error.position[0]}"
        raise InputError(
            "The XML is damaged or cut short.", "Download it again.", path, place
        ) from None
    except DefusedXmlException:
        raise InputError(
            "The XML declares entities, which Hilltop never does.", "Download it again.", path
        ) from None
    rows = [row for measurement in root.iter("Measurement") for row in _rows(measurement)]
    if not rows:
        answer = root.findtext(".//Error")
        raise NoWeatherError(
            "The file has no readings."
            + (f" The server said: '{answer[:200]}'." if answer else ""),
            "Check the site, the measurement and the dates, and download it again.",
            path,
        )
    cells = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), _HEADINGS, dtype="str")
    sheet = Sheet(path, "", cells.iloc[:0], {"format": "XML"}, row_word="reading")
    table = Table(sheet, cells, {heading: (heading,) for heading in _HEADINGS}, [0], "weather")
    columns = section.columns.model_copy(update={"time": ["Time (NZST)"], "parameter": "Parameter"})
    source = read_tabular(table, section.model_copy(update={"columns": columns}))
    facts = {key: text for key, text in source.facts.items() if key != "time"}
    return replace(
        source,
        layout="Hilltop XML",
        zone_origin=source.zone_origin.replace("from the heading", "as Hilltop always is"),
        facts=facts,
    )


def _rows(measurement: Element) -> Iterator[tuple[str, ...]]:
    source, data = measurement.find("DataSource"), measurement.find("Data")
    if source is None or data is None or source.findtext("TSType", "StdSeries") != "StdSeries":
        return  # quality codes and check readings come as series of their own
    site, group = measurement.get("SiteName", ""), source.get("Name", "")
    for position, item in enumerate(source.findall("ItemInfo") or [Element("ItemInfo")], 1):
        name = item.findtext("ItemName", group).strip()
        if name != group and not (recognise(name) and recognise(group, name)):
            name = f"{group} {name}"  # as for "Temperature" under "Soil"
        unit, number = item.findtext("Units", ""), item.get("ItemNumber", str(position))
        for entry in data:
            if entry.tag == "E":
                time = entry.findtext("T", "")
                value = entry.findtext(f"I{number}", entry.findtext("Value", ""))
            elif entry.tag == "V":  # the time, then each item, parted by spaces
                fields = (entry.text or "").split()
                split = 2 if len(fields) > 1 and ":" in fields[1] else 1
                time, value = (
                    " ".join(fields[:split]),
                    "".join(fields[split:][position - 1 : position]),
                )
            else:
                continue
            if data.get("DateFormat", "").lower() == "mowsecs" and time.isdigit():
                time = str(_MOWSECS_ZERO + timedelta(seconds=int(time[:11])))
            yield site, name, unit, time.strip(), value.strip()
