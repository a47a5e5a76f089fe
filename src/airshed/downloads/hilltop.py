"""Councils' Hilltop servers."""

import re
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from defusedxml import ElementTree

from airshed import notes
from airshed.downloads.client import Client, PassingError, ServiceError
from airshed.downloads.services import Council
from airshed.downloads.stations import Position, Station, day_in, spans
from airshed.glossary import day_in_words
from airshed.weather.station import distance_km

# Each council has names of its own. These are looked for in a measurement's name.
_QUANTITIES = {
    "wind_speed": r"wind ?(speed|velocity)",
    "wind_direction": r"wind ?dir",
    "temperature": r"(air|ambient) ?temp|^(average |mean )?temperature",
    "pm10": r"pm ?10",
    "pm25": r"pm ?2[._ ]?5",
}
_PARTICLES = {"pm10", "pm25"}
_NOT_THE_READING = (
    r"max|minimum|^min\b|gust|\bs(t)?d\b|dev|sigma|daily|\bday|24 ?h|month|annual|mov|exceed|count"
    r"|check|audit|comment|backup|soil|water|grass|ground|(bam|teom|fdms|internal|instrument).*temp"
    r"|temp.*(bam|teom|fdms|internal|instrument)|flow"
)
_USUAL_WIND_NAMES = ("Wind Speed", "Average Wind Speed", "Wind Speed (10m)")
_LIKELY_SITE = r"(?i)\b(air|aq|aws|ews|met|climate|weather|wind)\b"
_MOST_SITES = 40  # a server has thousands of rivers and bores, and each takes a request
_NOTHING = r"(?i)\bno (data|measurements?|sites?)\b"
_DAYS_A_REQUEST = 366


class _HilltopError(PassingError):
    """An error in Hilltop's own words."""


@dataclass(frozen=True)
class _Series:
    name: str  # to ask for it by
    first_day: date | None
    last_day: date | None


def list_sites(client: Client, council: Council, measurement: str = "") -> dict[str, Position]:
    """The sites that have a position, and the measurement if one is given."""
    query = {"Location": "LatLong"} | ({"Measurement": measurement} if measurement else {})
    reply = _ask(client, council, "SiteList", query, harmless="." if measurement else _NOTHING)
    return {
        site.get("Name", ""): position
        for site in reply.iter("Site")
        if (position := Position.from_text(site.findtext("Longitude"), site.findtext("Latitude")))
    }


def find_stations(client: Client, council: Council, town: Position, km: float) -> list[Station]:
    """The sites within a distance that measure wind or particles."""
    sites = list_sites(client, council)
    if not sites:
        raise ServiceError("listed no sites with a position")
    near = [name for name, position in sites.items() if distance_km(town, position) <= km]
    if len(near) > _MOST_SITES:
        windy = {site for name in _USUAL_WIND_NAMES for site in list_sites(client, council, name)}
        near.sort(key=lambda name: distance_km(town, sites[name]))
        near.sort(key=lambda name: (name not in windy, not re.search(_LIKELY_SITE, name)))
        del near[_MOST_SITES:]
    stations = []
    for done, name in enumerate(near):
        client.progress(done, len(near))
        series = _choose_series(_ask(client, council, "MeasurementList", {"Site": name}))
        if main := series.get("wind_speed") or series.get("pm10") or series.get("pm25"):
            stations.append(
                Station(
                    name,
                    council,
                    sites[name],
                    main.first_day,
                    main.last_day,
                    has_wind={"wind_speed", "wind_direction", "temperature"} <= series.keys(),
                    has_particles=bool(_PARTICLES & series.keys()),
                    fetch=partial(_fetch, client, council, name, series),
                )
            )
    return stations


def _choose_series(listing: Element) -> dict[str, _Series]:
    """For each quantity, the series that runs latest, and of those the most plainly named."""
    offered: dict[str, list[tuple[tuple[int, int], _Series]]] = {}
    for source in listing.iter("DataSource"):
        if source.findtext("TSType", "StdSeries") != "StdSeries":
            continue
        first, last = day_in(source.findtext("From")), day_in(source.findtext("To"))
        for measurement in source.iter("Measurement"):
            name = measurement.get("Name", "")
            is_other = re.search("(?i)soil|water|ground", source.get("Name", ""))
            if is_other or re.search(_NOT_THE_READING, name, re.IGNORECASE):
                continue
            series = _Series(measurement.findtext("RequestAs") or name, first, last)
            for quantity, pattern in _QUANTITIES.items():
                if re.search(pattern, name, re.IGNORECASE):
                    merit = (last or date.min).year, -len(name)
                    offered.setdefault(quantity, []).append((merit, series))
                    break
    return {quantity: max(all_, key=lambda one: one[0])[1] for quantity, all_ in offered.items()}


def _fetch(
    client: Client,
    council: Council,
    site: str,
    series: dict[str, _Series],
    first: date,
    last: date,
    folder: Path,
) -> list[Path]:
    """A file for each quantity, of readings as logged: the server's means of bearings are wrong."""
    files = []
    for done, (quantity, one) in enumerate(series.items()):
        client.progress(done, len(series))
        try:
            parts = _readings(client, council, site, one, first, last)
        except ServiceError as error:
            if quantity not in _PARTICLES:
                raise
            notes.warn("weather", f"{one.name} was left out: {council.publisher} {error}.")
            continue
        if parts:
            files.append(folder / f"weather_{quantity}.xml")
            files[-1].write_bytes(b'<?xml version="1.0"?>\n<Hilltop>%b</Hilltop>' % b"".join(parts))
    return files


def _readings(
    client: Client, council: Council, site: str, series: _Series, first: date, last: date
) -> list[bytes]:
    """The XML of each year, newest first, since a server may limit how far back it will go."""
    parts: list[bytes] = []
    period = max(first, series.first_day or first), min(last, series.last_day or last)
    for start, end in reversed(spans(*period, _DAYS_A_REQUEST)):
        query = {"Site": site, "Measurement": series.name}
        query |= {"From": f"{start}T00:00:00", "To": f"{end}T23:59:59"}
        try:
            reply = _ask(client, council, "GetData", query)
        except _HilltopError as error:
            if not parts:
                raise
            lost = f"{series.name} up to {day_in_words(end)} was left out"
            notes.warn("weather", f"{lost}: {council.publisher} {error}.")
            break
        parts += [tostring(one) for one in reply.iter("Measurement") if one.findall("Data/*")]
    return parts[::-1]


def _ask(
    client: Client, council: Council, request: str, query: dict[str, str], harmless: str = _NOTHING
) -> Element:
    """The reply. Hilltop calls it an error when there is merely nothing to send."""

    def parse(body: bytes) -> Element:
        root = ElementTree.fromstring(body.lstrip())
        if not root.tag.startswith("Hilltop"):
            raise ValueError("This is not Hilltop's.")
        if (error := root.findtext(".//Error")) and not re.search(harmless, error):
            raise _HilltopError(f"sent an error ({error[:200].strip().rstrip('.')})")
        return root

    return client.get(council.url, {"Service": "Hilltop", "Request": request} | query, parse)
