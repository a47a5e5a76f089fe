"""Schools, addresses and roads."""

from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from airshed.downloads import arcgis
from airshed.downloads.client import Client, PassingError, ServiceError, from_json
from airshed.downloads.services import Service
from airshed.spatial.crs import NZTM
from airshed.town import NEARBY_M

_HEALTH_SITES = "(?i)hospital|hospice|aged|health|maternity"
_DIRECTORY_PAGE_ROWS = 1_000


def fetch_grounds(client: Client, service: Service, outline: shapely.Geometry) -> gpd.GeoDataFrame:
    """The grounds of the town's schools. LINZ leaves the use blank for some."""
    sites = arcgis.fetch_shapes(client, service, outline, optional=["kind"])
    use, kind = (sites[column].fillna("").astype("str").str.strip() for column in ("use", "kind"))
    is_school = (use.str.lower() == "school") | ((use == "") & ~kind.str.contains(_HEALTH_SITES))
    schools = sites[is_school & sites.intersects(outline)]
    return _some(schools[["name", "geometry"]], "school grounds")


def fetch_directory(
    client: Client, service: Service, outline: shapely.Geometry
) -> gpd.GeoDataFrame:
    """A point for each of the town's open schools, from the Ministry's CKAN table."""
    rows: list[dict[str, Any]] = []

    def parse(body: bytes) -> bool:
        result = from_json(body)["result"]
        page, total = result["records"], result.get("total")
        if not page and len(rows) < (total or 0):
            raise PassingError(f"counted {total:,} schools but sent {len(rows):,}")
        records = [{service.fields["status"]: "Open"} | record for record in page]
        rows.extend([{key: one[field] for key, field in service.fields.items()} for one in records])
        return len(page) == _DIRECTORY_PAGE_ROWS if total is None else len(rows) < total

    while client.ask(service, {"limit": _DIRECTORY_PAGE_ROWS, "offset": len(rows)}, parse):
        if len(rows) > client.settings.max_rows:
            raise ServiceError("sent more rows than the limit")
    table = pd.DataFrame(rows, columns=list(service.fields)).drop_duplicates()
    table = table[~table["status"].astype("str").str.contains("(?i)closed|proposed", na=False)]
    position = (pd.to_numeric(table[axis], errors="coerce") for axis in ("longitude", "latitude"))
    schools = gpd.GeoDataFrame(table[["name"]], geometry=gpd.points_from_xy(*position), crs=4326)
    schools = schools.to_crs(NZTM)
    return _some(schools[schools.intersects(outline)], "schools")


def fetch_addresses(
    client: Client, service: Service, outline: shapely.Geometry
) -> gpd.GeoDataFrame:
    """A point for each current address in the town."""
    points = arcgis.fetch_shapes(client, service, outline, optional=["code", "status"])
    is_current = points["status"].fillna("current").astype("str").str.lower() == "current"
    shapely.prepare(outline)
    points = points[is_current & shapely.intersects(outline, points.geometry.to_numpy())]
    return _some(points[["code", "geometry"]].rename(columns={"code": "address_id"}), "addresses")


def fetch_roads(client: Client, service: Service, outline: shapely.Geometry) -> gpd.GeoDataFrame:
    """The named roads in and around the town. A highway comes whole, and is cut."""
    box = outline.envelope.buffer(NEARBY_M, join_style="mitre")
    roads = arcgis.fetch_shapes(client, service, box, optional=["name"]).clip(
        box, keep_geom_type=True
    )
    return _some(roads.sort_index().rename(columns={"name": "full_road_name"}), "roads")


def _some(features: gpd.GeoDataFrame, what: str) -> gpd.GeoDataFrame:
    if features.empty:
        raise ServiceError(f"has no {what} in the town")
    return features
