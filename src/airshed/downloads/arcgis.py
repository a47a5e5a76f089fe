"""ArcGIS feature services, which both Stats NZ and LINZ use."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely
from pyproj.exceptions import CRSError

from airshed.downloads.client import Client, PassingError, ServiceError, from_json
from airshed.downloads.services import Service
from airshed.errors import listed
from airshed.spatial.crs import NZTM

_PAGE_ROWS = 2_000
_MOST_EMPTY_PAGES = 50  # in a row


@dataclass(frozen=True)
class Layer:
    """What a layer says of itself."""

    aliases: dict[str, str]  # by the name of each field
    id_field: str
    page_rows: int

    def field(self, name: str) -> str | None:
        """A field as the layer spells it. ArcGIS adds _ to a name that is a reserved word."""
        spellings = {field.casefold().rstrip("_"): field for field in self.aliases}
        return spellings.get(name.casefold().rstrip("_"))


def describe(client: Client, service: Service) -> Layer:
    """Ask a layer for its fields and the size of its pages."""

    def parse(body: bytes) -> Layer:
        reply = from_json(body)
        aliases = {field["name"]: field.get("alias") or "" for field in reply["fields"]}
        ids = (f["name"] for f in reply["fields"] if f.get("type") == "esriFieldTypeOID")
        page_rows = min(int(reply.get("maxRecordCount") or _PAGE_ROWS), _PAGE_ROWS)
        return Layer(aliases, reply.get("objectIdField") or next(ids, "OBJECTID"), page_rows)

    return client.ask(service, {"f": "json"}, parse)


def equal_to(field: str, value: object) -> str:
    """A `where` clause in which the value can only be a value."""
    if isinstance(value, str):
        return "{} = '{}'".format(field, value.replace("'", "''"))
    return f"{field} = {value}"


def fetch_shapes(
    client: Client,
    service: Service,
    around: shapely.Geometry | None = None,
    optional: Collection[str] = (),
    where: str = "1=1",
) -> gpd.GeoDataFrame:
    """The features in the box `around` a shape, all in NZTM. `optional` columns may be blank."""
    query: dict[str, object] = {"where": where, "returnGeometry": "true"}
    if around is not None:
        box = gpd.GeoSeries([around.envelope], crs=NZTM).to_crs(4326).total_bounds
        query |= {
            "geometry": ",".join(f"{degrees:.6f}" for degrees in box),
            "geometryType": "esriGeometryEnvelope",
            "inSR": 4326,
            "spatialRel": "esriSpatialRelIntersects",
        }
    table = fetch_table(client, service, query, optional)
    features = gpd.GeoDataFrame(table, geometry=gpd.GeoSeries(table["geometry"], crs=NZTM))
    features = features[~features.geometry.is_empty]
    if around is not None and len(features):
        reach = around.envelope.buffer(around.envelope.length / 4)
        if not features.intersects(reach).any():
            raise ServiceError("sent shapes that are somewhere else", code="elsewhere")
    return features


def fetch_table(
    client: Client,
    service: Service,
    asked: Mapping[str, object] = {},
    optional: Collection[str] = (),
) -> pd.DataFrame:
    """A column for each of the service's `fields`. By default, all rows and no shapes."""
    layer, fields = describe(client, service), service.fields
    found = {column: field for column, name in fields.items() if (field := layer.field(name))}
    if missing := [fields[column] for column in fields if column not in {*found, *optional}]:
        raise ServiceError(f"no longer has the field {listed(missing)}")
    query = {"where": "1=1", "returnGeometry": "false", "f": "json", **asked}
    with_shapes = query["returnGeometry"] == "true"
    counting = {**query, "returnCountOnly": "true"}
    count = client.ask(service, counting, lambda body: int(from_json(body)["count"]), "/query")
    if count > client.settings.max_rows:
        raise ServiceError(f"has {count:,} rows to send, which is over the limit")
    query |= {
        "outFields": ",".join(dict.fromkeys([layer.id_field, *found.values()])),
        "outSR": NZTM.to_epsg(),
        "orderByFields": layer.id_field,
        "resultRecordCount": layer.page_rows,
    }
    rows: dict[object, dict[str, Any]] = {}
    passed_over: list[int] = []

    def parse(body: bytes) -> tuple[int, bool]:
        """How many rows came, if any were new, and whether more remain."""
        reply = from_json(body)
        features = reply["features"]
        shapes = _shapes(reply) if with_shapes else [None] * len(features)
        page = {
            feature["attributes"][layer.id_field]: {
                **{column: feature["attributes"][field] for column, field in found.items()},
                "geometry": shape,
            }
            for feature, shape in zip(features, shapes, strict=True)
        }
        is_new = bool(page.keys() - rows.keys())
        has_more = reply.get("exceededTransferLimit", False)
        if not (is_new or has_more or passed_over):
            raise PassingError(f"counted {count:,} rows but sent {len(rows):,}", code="miscounted")
        rows.update(page)
        return len(features) if is_new else 0, has_more

    # A page of a spatial query can be empty while more remain. If rows are still short at the end,
    # the pages that were passed over are asked for again.
    offset, empty_pages = 0, 0
    while len(rows) < count:
        sent, has_more = client.ask(service, {**query, "resultOffset": offset}, parse, "/query")
        empty_pages = 0 if sent else empty_pages + 1
        if empty_pages > _MOST_EMPTY_PAGES:
            raise PassingError(f"counted {count:,} rows but sent {len(rows):,}", code="miscounted")
        if sent:
            offset += sent
        elif has_more:
            passed_over.append(offset)
            offset += layer.page_rows
        else:
            offset = passed_over.pop(0)
        client.progress(len(rows), count)
    if len(rows) > count:
        raise ServiceError(f"counted {count:,} rows but sent {len(rows):,}")
    return pd.DataFrame(list(rows.values()), columns=[*fields, *["geometry"] * with_shapes])


def _shapes(reply: dict[str, Any]) -> list[shapely.Geometry]:
    system = reply.get("spatialReference") or {}
    wkid = system.get("latestWkid") or system.get("wkid") or NZTM
    try:
        shapes = [_shape(feature.get("geometry") or {}) for feature in reply["features"]]
        return list(gpd.GeoSeries(shapes, crs=wkid).to_crs(NZTM))
    except (CRSError, shapely.errors.ShapelyError) as error:
        raise ValueError("The shapes are unreadable.") from error


def _shape(geometry: dict[str, Any]) -> shapely.Geometry:
    if rings := geometry.get("rings"):
        # Outlines and holes come in one list. Land is whatever is inside an odd number of them.
        polygons = (_valid(shapely.Polygon([point[:2] for point in ring])) for ring in rings)
        return reduce(shapely.symmetric_difference, polygons)
    if paths := geometry.get("paths"):
        return shapely.MultiLineString([[point[:2] for point in path] for path in paths])
    if geometry.get("x") in (None, "NaN"):
        return shapely.Point()
    return shapely.Point(geometry["x"], geometry["y"])


def _valid(polygon: shapely.Geometry) -> shapely.Geometry:
    if polygon.is_valid:
        return polygon
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)
