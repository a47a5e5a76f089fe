"""The one reader that every GIS layer goes through, however it was saved."""

import geopandas as gpd

from airshed import notes
from airshed.readers.tables import check_file
from airshed.settings import Limits
from airshed.study.places import LayerSection, RoadsSection


def read_layer(
    section: LayerSection,
    role: str,
    kind: str,
    limits: Limits,
    *,
    near: gpd.GeoDataFrame | None = None,
    margin_m: float = 0,
) -> gpd.GeoDataFrame:
    """The features of a layer, in the CRS of `near` if that is given."""
    check_file(section.file, limits)
    layer = gpd.read_file(section.file, layer=section.layer)
    for column, values in section.where.items():
        layer = layer[layer[column].isin(values if isinstance(values, list) else [values])]
    notes.understood(section.file, role, features=f"{len(layer):,}")
    layer = layer.reset_index(drop=True)
    layer.geometry = layer.make_valid()
    return layer if near is None else layer.to_crs(near.crs)


def read_roads(
    section: RoadsSection,
    limits: Limits,
    *,
    near: gpd.GeoDataFrame | None = None,
    margin_m: float = 0,
) -> gpd.GeoDataFrame:
    """Road lines, with `vehicles_per_day` if there are counts."""
    roads = read_layer(section, "roads", "lines", limits, near=near, margin_m=margin_m)
    if section.daily_count:
        roads["vehicles_per_day"] = roads[section.daily_count].astype(float)
    return roads
