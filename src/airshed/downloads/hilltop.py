"""Councils' Hilltop servers."""

import re
from contextlib import suppress
from datetime import date
from functools import partial
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from airshed.downloads.client import Client, PassingError, ServiceError, note_failure
from airshed.downloads.services import Service
from airshed.downloads.stations import (
    WIND,
    Feed,
    Position,
    Readings,
    Station,
    day_in,
    quantity_named,
    readings,
)
from airshed.errors import listed
from airshed.weather.station import distance_km

_USUAL_NAMES = [
    *("Wind Speed", "Average Wind Speed", "Wind Speed (10m)", "Wind Speed (10 min)"),
    *("Air Temperature", "PM10", "PM2.5"),
]
_LIKELY_SITE = r"(?i)\b(air|aq|aws|ews|met|climate|weather|wind)\b"
_MOST_SITES = 40  # a server has thousands of rivers and bores, and each takes a request
_FEW_SITES = 5
_MOST_FAILURES_IN_A_ROW = 5
_NOTHING = r"(?i)\bno (data|measurements?|sites?)\b"
# The National Environmental Monitoring Standards: 100 is missing, 300 synthetic and 400 poor.
_BAD_QUALITY = re.compile(r"\s*[134]\d\d\b")


def find_stations(client: Client, council: Service, town: Position, km: float) -> list[Station]:
    """The sites within a distance that measure wind, air temperature or particles."""
    sites = _sites(client, council)
    if not sites:
        raise ServiceError("listed no sites with a position")
    near = [name for name, position in sites.items() if distance_km(town, position) <= km]
    usual: set[str] = set()
    if len(near) > _FEW_SITES:
        with suppress(ServiceError):  # these lists only settle which sites to ask about first
            for measurement in _USUAL_NAMES:
                usual.update(_sites(client, council, measurement))
    near.sort(key=lambda name: distance_km(town, sites[name]))
    near.sort(key=lambda name: (name not in usual, not re.search(_LIKELY_SITE, name)))
    del near[_MOST_SITES:]
    stations, failed, failures_in_a_row = [], {}, 0
    for done, name in enumerate(near):
        client.progress(done, len(near))
        try:
            feeds = _feeds(client, council, name)
        except ServiceError as error:
            failed[name], failures_in_a_row = error, failures_in_a_row + 1
            if failures_in_a_row == _MOST_FAILURES_IN_A_ROW:
                failed |= dict.fromkeys(near[done:], error)
                break
        else:
            stations += [Station(name, council, sites[name], feeds)] if feeds else []
            failures_in_a_row = 0
    if failed:
        what = f"The list of what is measured at {listed(failed, most=3)}"
        note_failure(what, council, next(iter(failed.values())))
    return stations


def _sites(client: Client, council: Service, measurement: str = "") -> dict[str, Position]:
    """The sites that have a position, and the measurement if one is given."""
    query = {"Service": "Hilltop", "Request": "SiteList", "Location": "LatLong"}
    query |= {"Measurement": measurement} if measurement else {}
    reply = client.ask(council, query, partial(_root, harmless="." if measurement else _NOTHING))
    return {
        site.get("Name", ""): position
        for site in reply.iter("Site")
        if (position := Position.from_text(site.findtext("Longitude"), site.findtext("Latitude")))
    }


def _feeds(client: Client, council: Service, site: str) -> list[Feed]:
    """The most plainly named come first."""
    query = {"Service": "Hilltop", "Request": "MeasurementList", "Site": site}
    feeds = []
    for source in client.ask(council, query, _root).iter("DataSource"):
        is_other = re.search("(?i)soil|water|ground", source.get("Name", ""))
        if is_other or source.findtext("TSType", "StdSeries") != "StdSeries":
            continue
        for measurement in source.iter("Measurement"):
            if quantity := quantity_named(name := measurement.get("Name", "")):
                asked = {"Site": site, "Measurement": measurement.findtext("RequestAs") or name}
                ask = partial(_ask, client, council, asked, name)
                days = day_in(source.findtext("From")), day_in(source.findtext("To"))
                feeds.append(Feed(name, [quantity], ask, *days))
    if not any(set(WIND) & set(feed.quantities) for feed in feeds):  # it may be that of a river
        feeds = [feed for feed in feeds if re.search("(?i)air|ambient|pm", feed.name)]
    return sorted(feeds, key=lambda feed: len(feed.name))


def _ask(
    client: Client, council: Service, asked: dict[str, str], name: str, first: date, last: date
) -> Readings:
    """Readings as they were logged: the server's means of bearings are wrong."""
    query = {"Service": "Hilltop", "Request": "GetData"} | asked
    query |= {"From": f"{first}T00:00:00", "To": f"{last}T23:59:59", "ShowQuality": "Yes"}
    return client.ask(council, query, partial(_readings, name))


def _readings(name: str, body: bytes) -> Readings:
    root = _root(body)
    if (data := root.find("Measurement/Data")) is None:
        return {}
    if len(data) > len(data.findall("Gap")) + len(entries := data.findall("E")):
        raise ValueError("The readings are in another form.")
    items = root.findall(".//ItemInfo") or [Element("ItemInfo")]
    item = next((one for one in items if one.findtext("ItemName") == name), items[0])
    number = item.get("ItemNumber", "1")
    table = readings(
        (entry.findtext("T") for entry in entries),
        (entry.findtext(f"I{number}", entry.findtext("Value")) for entry in entries),
        item.findtext("Units", ""),
        (bool(_BAD_QUALITY.match(entry.findtext("Q1", ""))) for entry in entries),
        "Z" if data.get("DateFormat", "").upper() == "UTC" else "+12:00",
    )
    return {quantity_named(name): table}


def _root(body: bytes, harmless: str = _NOTHING) -> Element:
    """Hilltop calls it an error when there is merely nothing to send."""
    root = ElementTree.fromstring(body.lstrip())
    if not root.tag.startswith("Hilltop"):
        raise ValueError("This is not Hilltop's.")
    if (error := root.findtext(".//Error")) and not re.search(harmless, error):
        raise PassingError(f"sent an error ({error[:200].strip().rstrip('.')})")
    return root
