"""Hilltop XML, as councils' servers give it, as a long table."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import pandas as pd
from defusedxml import DefusedXmlException, ElementTree

from airshed import notes
from airshed.errors import InputError
from airshed.readers.files import check_rows, decode
from airshed.readers.series.headings import PLAINLY_OURS, recognise, words_of
from airshed.readers.tables import NotHereError, Sheet, Table
from airshed.weather.zones import zone_named

_HEADINGS = ["Site", "Parameter", "Unit", "Time zone", "Time", "Value", "Quality"]
_MOWSECS_ZERO = datetime(1940, 1, 1)


def hilltop_table(path: Path, content: bytes, topic: notes.Topic) -> Table:
    """A row for each reading, in the order of the file."""
    check_rows(path, content.count(b"<E>") + content.count(b"<V>"))
    text, encoding = decode(path, content)
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ParseError, DefusedXmlException) as error:
        place = f"line {error.position[0]}" if isinstance(error, ParseError) else None
        fault = (
            "is damaged or cut short" if place else "declares entities, which Hilltop never does"
        )
        raise InputError(
            f"The XML {fault}.", "Download it again.", path, place, code="damaged"
        ) from None
    rows = [row for measurement in root.iter("Measurement") for row in _rows(measurement)]
    if not rows:
        answer = root.findtext(".//Error")
        raise NotHereError(
            "The file has no readings."
            + (f" The server said: '{answer[:200]}'." if answer else ""),
            "Check the site, the measurement and the dates, and download it again.",
            code="no_readings",
        )
    cells = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), _HEADINGS, dtype="str")
    sheet = Sheet(
        path, "", cells.iloc[:0], {"format": "XML", "encoding": encoding}, row_word="reading"
    )
    return Table.of(sheet, cells, topic)


def _rows(measurement: Element) -> Iterator[tuple[str, ...]]:
    source, data = measurement.find("DataSource"), measurement.find("Data")
    if source is None or data is None or source.findtext("TSType", "StdSeries") != "StdSeries":
        return  # quality codes and check readings come as series of their own
    site, group = measurement.get("SiteName", ""), source.get("Name", "")
    form = data.get("DateFormat", "").lower()
    zone = form if zone_named(form) else "NZST"
    for position, item in enumerate(source.findall("ItemInfo") or [Element("ItemInfo")], 1):
        name = _name(group, item.findtext("ItemName", group).strip())
        unit, number = item.findtext("Units", ""), item.get("ItemNumber", str(position))
        divisor = pd.to_numeric(item.findtext("Divisor") or "1", errors="coerce")
        if not divisor > 0:
            raise InputError(
                f"The Divisor of '{name}' is not a number.",
                "Download it again.",
                code="damaged",
            )
        for entry in data:
            if entry.tag == "E":
                time = entry.findtext("T", "").strip()
                value = entry.findtext(f"I{number}", entry.findtext("Value", "")).strip()
            elif entry.tag == "V":  # the time, then each item as it is stored, parted by spaces
                fields = (entry.text or "").split()
                split = 2 if len(fields) > 1 and ":" in fields[1] else 1
                time, value = " ".join(fields[:split]), "".join(fields[split + position - 1 :][:1])
                with suppress(ValueError):
                    value = f"{float(value) / divisor:.10g}"
            else:
                continue
            if form == "mowsecs" and time.isdigit():
                time = str(_MOWSECS_ZERO + timedelta(seconds=int(time[:11])))
            yield site, name, unit, zone, time, value, entry.findtext(f"Q{number}", "").strip()


def _name(group: str, item: str) -> str:
    """An item's own name, unless its group changes the meaning, as "Soil" does "Temperature"."""
    members = re.split(r"(?i) and |[&,+]|(?<!m)/|humidity|\brh\b", group)
    fits = [recognise(member, item) for member in members]
    is_plain = all(fits) or (any(fits) and PLAINLY_OURS.search(words_of(item)))
    return item if item == group or (recognise(item) and is_plain) else f"{group} {item}"
