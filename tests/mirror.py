"""A stand-in on this machine for every service, after its vendor's documented behaviour.

It answers `/HOST/PATH`, as AIRSHED_MIRROR asks. `misbehave` makes it fail in a chosen way. It also
has the habits that the services' users report, such as hanging up on a rapid caller.
"""

import json
import re
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit
from xml.sax.saxutils import quoteattr

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from rasterio.io import MemoryFile

from airshed.downloads.client import ServiceError

HEATING = [
    *("No heating used", "Heat pump", "Electric heater", "Fixed gas heater", "Portable gas heater"),
    *("Wood burner", "Pellet fire", "Coal burner", "Other types of heating"),
    *("Not elsewhere included", "Total", "Total stated"),
]
MAINTENANCE = b"<!DOCTYPE html><html><body><h1>Back soon</h1></body></html>"
LEAST_GAP_S = {r"\.hts": 0.2, "KiWIS": 0.9}  # between requests, or the connection is dropped


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)


def as_json(value, status=200):
    return Reply(json.dumps(value).encode(), status, {"Content-Type": "application/json"})


def alias(year, category, topic="Main types of heating used (total responses)"):
    start = "Subject pop: Occupied private dwellings"
    return f"{start}, Year: {year}, Measure: Count, Var1: {topic} ({category})"


def census_layer(areas, first_number=123):
    """Areas with columns such as (2023, "Wood burner"), under coded names, and their aliases."""
    layer, aliases = areas[["SA12023_V1_00", "geometry"]].copy(), {}
    columns = [(year, category) for year in (2018, 2023) for category in HEATING]
    for number, (year, category) in enumerate(columns, first_number):
        layer[f"VAR_3_{number}"] = areas.get(f"{category} {year}", 3)
        aliases[f"VAR_3_{number}"] = alias(year, category)
    layer["VAR_3_99"] = 1
    aliases["VAR_3_99"] = alias(2023, "Total stated", "Fuel types used to heat dwellings")
    layer.attrs["aliases"] = aliases
    return layer


def sheet(heights, transform):
    """A cloud-optimised GeoTIFF, as LINZ makes them."""
    rows, columns = heights.shape
    place = {"crs": "EPSG:2193", "transform": transform, "nodata": -9999, "dtype": "float32"}
    with MemoryFile() as memory:
        with memory.open("COG", columns, rows, 1, compress="lerc", **place) as raster:
            raster.write(heights.astype("float32"), 1)
        return memory.read()


@dataclass
class Site:
    """A station. Its readings are indexed by the NZST that ends each period."""

    name: str
    longitude: float
    latitude: float
    readings: pd.DataFrame
    quality: dict = field(default_factory=dict)  # by time, the codes that are not the usual one
    code: str = ""  # NOAA's


@dataclass
class World:
    """What there is to serve."""

    layers: dict  # by the end of the service's name
    schools: list = field(default_factory=list)
    sheets: dict = field(default_factory=dict)  # by the end of the path
    ecan: list = field(default_factory=list)
    hilltop: list = field(default_factory=list)
    kiwis: list = field(default_factory=list)
    southland: list = field(default_factory=list)
    noaa: list = field(default_factory=list)
    model: pd.DataFrame | None = None
    page_rows: int = 2000
    hidden_rows: int = 0  # that a spatial query pages through first, and does not send


class Mirror(ThreadingHTTPServer):
    def __init__(self, world):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.clock = time.monotonic
        self.reset(world)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def reset(self, world):
        self.world, self.requests, self.faults, self.bytes_sent = world, [], [], 0
        self.answered, self.dropped, self.quota_until = {}, 0, -np.inf

    def spend_quota(self):
        """ArcGIS refuses every query for a minute, with the status of a success."""
        self.quota_until = self.clock() + 60

    def misbehave(self, pattern, fault, times=10**6):
        """Answer addresses that match with a Reply, or with a function of the right Reply."""
        self.faults.append([pattern, fault, times])

    def asked(self, pattern):
        return [path for path, _ in self.requests if re.search(pattern, path)]

    def handle_error(self, request, client_address):
        """A client may hang up."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        host, now = self.path.split("/")[1], self.server.clock()
        gap_s = now - self.server.answered.get(host, -np.inf)
        self.server.answered[host] = now
        if any(re.search(kind, self.path) and gap_s < least for kind, least in LEAST_GAP_S.items()):
            self.server.dropped += 1
            return
        reply = _answer(self.server.world, self.path, self.headers)
        if "/query" in self.path and now < self.server.quota_until:
            details = ["API calls quota exceeded (6003 request units)! Retry after 60 sec."]
            error = {"code": 429, "message": "Too many requests.", "details": details}
            reply = as_json({"error": error})
        for entry in self.server.faults:
            pattern, fault, times = entry
            if times and re.search(pattern, self.path):
                entry[2] -= 1
                reply = fault(reply) if callable(fault) else fault
                break
        self.send_response(reply.status)
        for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.server.bytes_sent += len(reply.body)
        self.wfile.write(reply.body)

    def log_message(self, *arguments):
        pass


def _answer(world, address, headers):
    parts = urlsplit(address)
    path = unquote(parts.path)
    pairs = (pair.partition("=") for pair in parts.query.split("&"))
    query = {name: unquote(value) for name, _, value in pairs}  # as Hilltop does, + stays +
    if found := re.search(r"/services/(\w+)/FeatureServer/0(/query)?$", path):
        for name, layer in world.layers.items():
            if found[1].endswith(name):
                return _query(world, layer, query) if found[2] else _describe(world, layer)
        return as_json({"error": {"code": 400, "message": "Invalid URL", "details": []}})
    if path.endswith("/datastore_search"):
        start = int(query.get("offset", 0))
        records = world.schools[start : start + min(int(query["limit"]), world.page_rows)]
        result = {"records": records, "total": len(world.schools)}
        return as_json({"success": True, "result": result})
    if found := re.match(r"/data.ecan.govt.nz/data/(\d+)/Air/.*/JSON", path):
        return _ecan(world.ecan, int(found[1]), query)
    if path.endswith(".hts"):
        return Reply(_hilltop(world.hilltop, query).encode())
    if path == "/envdata.waikatoregion.govt.nz:8080/KiWIS/KiWIS":
        return _kiwis(world.kiwis, query)
    if path.startswith("/envdata.es.govt.nz/services/"):
        return as_json(_southland(world.southland, path, query))
    if path.startswith("/www.ncei.noaa.gov/") and (text := _ghcnh(world.noaa, path)):
        return Reply(text.encode())
    if path == "/archive-api.open-meteo.com/v1/archive":
        return _open_meteo(world.model, query)
    for name, content in world.sheets.items():
        if path.endswith(name):
            first, last = map(int, re.findall(r"\d+", headers["Range"]))
            last = min(last, len(content) - 1)
            span = {"Content-Range": f"bytes {first}-{last}/{len(content)}"}
            return Reply(content[first : last + 1], 206, span)
    return Reply(b"<Error><Code>NoSuchKey</Code></Error>", 404)


def _describe(world, layer):
    aliases = layer.attrs.get("aliases", {})
    fields = [{"name": "OBJECTID", "alias": "OBJECTID", "type": "esriFieldTypeOID"}]
    fields += [{"name": n, "alias": aliases.get(n, n)} for n in layer.columns.drop("geometry")]
    return as_json({"fields": fields, "maxRecordCount": world.page_rows})


def _query(world, layer, query):
    refusal = as_json({"error": {"code": 400, "message": "Unable to complete operation."}})
    rows = np.arange(len(layer))
    if "geometry" in query:
        box = gpd.GeoSeries([shapely.box(*map(float, query["geometry"].split(",")))])
        box = box.set_crs(int(query["inSR"])).to_crs(layer.crs).iloc[0]
        rows = np.sort(layer.sindex.query(box, predicate="intersects"))
    chosen = layer.iloc[rows].assign(OBJECTID=rows + 1)
    if clause := re.fullmatch(r"(\w+) = '((?:[^']|'')*)'", query["where"]):
        chosen = chosen[chosen[clause[1]] == clause[2].replace("''", "'")]
    elif query["where"] != "1=1":
        return refusal
    if query.get("returnCountOnly") == "true":
        return as_json({"count": len(chosen)})
    start, fields = int(query.get("resultOffset", 0)), query["outFields"].split(",")
    if not set(fields) <= set(chosen):
        return refusal
    start -= world.hidden_rows * ("geometry" in query)
    end = start + min(int(query["resultRecordCount"]), world.page_rows)
    page = chosen.iloc[max(start, 0) : max(end, 0)]
    records = json.loads(pd.DataFrame(page[fields]).to_json(orient="records"))
    features = [{"attributes": record} for record in records]
    if query["returnGeometry"] == "true":
        for feature, shape in zip(features, page.to_crs(int(query["outSR"])).geometry, strict=True):
            feature["geometry"] = _esri(shape)
    more = {"exceededTransferLimit": True} if end < len(chosen) else {}
    return as_json({"spatialReference": {"wkid": int(query["outSR"])}, "features": features} | more)


def _esri(shape):
    if shape.geom_type == "Point":
        return {"x": shape.x, "y": shape.y}
    parts = shapely.get_parts(shapely.orient_polygons(shape, exterior_cw=True))
    if "Line" in shape.geom_type:
        return {"paths": [shapely.get_coordinates(part).tolist() for part in parts]}
    return {"rings": [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(parts)]}


def _ecan(sites, method, query):
    if method == 23:
        rows = [
            {"SiteNo": str(n), "LatestDateTime": f"{site.readings.index[-1].isoformat()}+12:00"}
            for n, site in enumerate(sites, 1)
        ]
    elif method == 180:
        rows = [
            {"StationCode": str(n), "StationName": site.name, "MonitorFullName": channel}
            | {"StationLatitude": str(site.latitude), "StationLongitude": str(site.longitude)}
            for n, site in enumerate(sites, 1)
            for channel in site.readings
        ]
    else:
        site = sites[int(query["SiteId"]) - 1]
        start, end = (pd.to_datetime(query[k], format="%d/%m/%Y") for k in ("StartDate", "EndDate"))
        if (end - start).days > 366:
            return Reply(MAINTENANCE, 504)
        hours = site.readings[start + pd.Timedelta("1s") : end + pd.Timedelta("1D")]
        names = [re.sub(r"[ ()/]", lambda c: f"_x{ord(c[0]):04X}_", name) for name in hours]
        rows = [
            {"DateTime": f"{time.isoformat()}+12:00", "StationName": site.name}
            | {name: str(value) for name, value in zip(names, row, strict=True) if value == value}
            for time, *row in hours.itertuples()
        ]
    return as_json({"data": {"item": rows[0] if len(rows) == 1 else rows} if rows else None})


def _hilltop(sites, query):
    """Readings are headed as in "Wind Speed|m/s"."""
    nothing = "<HilltopServer><Error>No data for this time range.</Error></HilltopServer>"
    wanted = query.get("Measurement")
    if query["Request"] == "SiteList":
        items = [
            f"<Site Name={quoteattr(site.name)}><Latitude>{site.latitude}</Latitude>"
            f"<Longitude>{site.longitude}</Longitude></Site>"
            for site in sites
            if not wanted or any(name.startswith(f"{wanted}|") for name in site.readings)
        ]
        return f"<HilltopServer><Agency>Council</Agency>{''.join(items)}</HilltopServer>"
    site = next((site for site in sites if site.name == query["Site"]), None)
    items = []
    for heading, values in site.readings.items() if site else []:
        (name, unit), values = heading.split("|"), values.dropna()
        if query["Request"] == "MeasurementList":
            items.append(
                f'<DataSource Name="{name}"><TSType>StdSeries</TSType>'
                f"<From>{values.index[0].isoformat()}</From><To>{values.index[-1].isoformat()}</To>"
                f'<Measurement Name="{name}"><RequestAs>{name}</RequestAs><Units>{unit}</Units>'
                "</Measurement></DataSource>"
            )
        elif name == wanted:
            values = values[query["From"] : query["To"]]
            code = "<Q1>{}</Q1>" * (query.get("ShowQuality") == "Yes")
            data = "".join(
                f"<E><T>{t.isoformat()}</T><I1>{v}</I1>{code.format(site.quality.get(t, 200))}</E>"
                for t, v in values.items()
            )
            if not data:
                return nothing
            return (
                f"<Hilltop><Agency>Council</Agency><Measurement SiteName={quoteattr(site.name)}>"
                f'<DataSource Name="{name}" NumItems="1"><TSType>StdSeries</TSType>'
                f'<ItemInfo ItemNumber="1"><ItemName>{name}</ItemName><Units>{unit}</Units>'
                f'</ItemInfo></DataSource><Data DateFormat="Calendar" NumItems="1">{data}</Data>'
                "</Measurement></Hilltop>"
            )
    return f"<HilltopServer><Agency>Council</Agency>{''.join(items)}</HilltopServer>"


def _kiwis(sites, query):
    """Readings are headed as in "Wind Speed|meter per second". Stamps start the hour."""
    series = [(site, *name.split("|"), v) for site in sites for name, v in site.readings.items()]
    if query["request"] == "getTimeseriesValues":
        number, _, statistic = query["ts_id"].partition("-")
        site, _, _, values = series[int(number)]
        values = values.shift(-1, freq="h")[query["from"] : f"{query['to']} 00:00"]
        local = values.index.tz_localize("+12:00").tz_convert("Pacific/Auckland")
        data = [
            [
                stamp.isoformat(timespec="milliseconds"),
                *(
                    (None, -1)
                    if value != value
                    else (value + 9 * bool(statistic), site.quality.get(end, 254))
                ),
            ]
            for stamp, end, value in zip(local, values.index.shift(1, "h"), values, strict=True)
        ]
        columns = query.get("returnfields", "Timestamp,Value")
        data = [row[: columns.count(",") + 1] for row in data]
        return as_json([{"ts_id": query["ts_id"], "columns": columns, "data": data}])
    if "parametertype_name" not in query:
        text = "<ExceptionText>This datasource does not allow requests without filters"
        return Reply(f'<?xml version="1.0"?><ExceptionReport>{text}</ExceptionText>'.encode())
    rows = [
        {"station_name": site.name, "station_latitude": str(site.latitude)}
        | {"station_longitude": str(site.longitude), "ts_id": f"{n}{ending}", "ts_name": kind}
        | {"parametertype_name": name, "stationparameter_name": name, "ts_unitname": unit}
        | {"from": f"{values.index[0].isoformat()}+12:00", "to": f"{last}T00:00:00.000+12:00"}
        for n, (site, name, unit, values) in enumerate(series)
        if fnmatchcase(name, query["parametertype_name"])
        for kind, ending, last in [
            ("60 - LongTermMonthMax", "-max", "2099-12-01"),
            ("10 - HourMean", "", values.index[-1].date()),
        ]
    ]
    fields = query["returnfields"].replace("coverage", "from,to").split(",")
    return as_json(
        [fields, *([row[f] for f in fields] for row in rows)] if rows else ["No matches."]
    )


def _southland(sites, path, query):
    """Readings are headed as for Hilltop. Its stamps are NZST, counted as if they were UTC."""
    if path.endswith("sites.ashx"):
        points = gpd.GeoSeries([shapely.Point(s.longitude, s.latitude) for s in sites], crs=4326)
        listing = [
            {"name": site.name, "easting": point.x, "northing": point.y}
            | {"dataTo": f"{site.readings.index[-1]:%d/%m/%Y %H:%M}"}
            | {"fields": [{"field": None}, *({"field": n.split("|")[0]} for n in site.readings)]}
            for site, point in zip(sites, points.to_crs(2193), strict=True)
        ]
        return {"sites": listing}
    days = int(query["i"]) if int(query["i"]) <= 365 else 7
    for site in (site for site in sites if site.name == query["s"]):
        for heading, values in site.readings.items():
            if heading.startswith(f"{query['m']}|"):
                values = values[pd.Timestamp.today() - pd.Timedelta(days=days) :].dropna()
                pairs = [[time.value // 10**6, value] for time, value in values.items()]
                return {"data": [{"units": heading.split("|")[1], "data": pairs}]}
    return {"data": None}


def _ghcnh(sites, path):
    """Readings are direction, speed and temperature. Files are in UTC, and 999 is no bearing."""
    if path.endswith("ghcnh-station-list.txt"):
        stations = [(s.code, s.latitude, s.longitude, s.name) for s in sites]
        stations += [("ASN00000001", -30, 150, "ABROAD"), ("NZM00093994", -29.25, -177.9, "ISLAND")]
        return "".join("{} {:8.4f} {:9.4f}   10.0    {:<30}\n".format(*one) for one in stations)
    for site in sites:
        if found := re.search(rf"/by-year/(\d+)/psv/GHCNh_{site.code}_\1\.psv$", path):
            hours = site.readings.set_axis(["wind_direction", "wind_speed", "temperature"], axis=1)
            codes = [site.quality.get(time, 1) for time in hours.index]
            hours = hours.assign(**{f"{name}_Quality_Code": codes for name in hours}, remarks='6"')
            hours = hours.fillna({"wind_direction": 999}).shift(-12, freq="h").rename_axis("DATE")
            hours = hours[hours.index.year == int(found[1])]
            return len(hours) and hours.to_csv(sep="|", date_format="%Y-%m-%dT%H:%M:%S", quoting=3)
    return ""


def _open_meteo(hours, query):
    """Its defaults are km/h and GMT. `hours` is in m/s and NZST."""
    hours = hours.shift(-12, freq="h")[query["start_date"] : query["end_date"]]
    in_ms = query.get("wind_speed_unit") == "ms"
    hours = hours.assign(wind_speed_10m=hours["wind_speed_10m"] * (1 if in_ms else 3.6))
    units = {"wind_speed_10m": "m/s" if in_ms else "km/h"}
    units |= {"wind_direction_10m": "°", "temperature_2m": "°C"}
    hourly = {name: hours[name].tolist() for name in query["hourly"].split(",")}
    hourly["time"] = hours.index.strftime("%Y-%m-%dT%H:%M").tolist()
    return as_json({"utc_offset_seconds": 0, "hourly_units": units, "hourly": hourly})


@contextmanager
def failing(code, *facts):
    """The block must raise a service's fault with that code, which tells each name or number."""
    with pytest.raises(ServiceError) as caught:
        yield
    assert caught.value.code == code, caught.value
    assert all(fact in str(caught.value) for fact in facts), caught.value
