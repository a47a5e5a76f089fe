"""The one reader that every GIS layer goes through, however it was saved."""

import re

import geopandas as gpd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.glossary import fold
from airshed.readers.layers.columns import (
    as_table,
    as_text,
    column_called,
    columns_needed,
    cut_alike,
)
from airshed.readers.layers.loading import Loaded, load
from airshed.readers.layers.shapes import Kind, single_points, sound_shapes
from airshed.readers.layers.systems import bounds_around, reaching
from airshed.readers.tables.numbers import NO_VALUE, marks_shown, parse, tidy
from airshed.settings import Limits
from airshed.spatial.crs import working_crs
from airshed.study.places import LayerSection, RoadsSection

__all__ = ["NO_VALUE", "InputError", "marks_shown", "parse", "read_layer", "read_roads", "tidy"]

_DAILY_COUNT = re.compile(
    r"(traffic)?(a?adt|vpd)(est(imate)?|count|\d{4})?|vehicles(p|(per|a)day)|dailycount"
    r"|(annual)?(average)?dailytraffic"
)


def read_layer(
    section: LayerSection,
    role: str,
    kind: Kind,
    limits: Limits,
    *,
    near: gpd.GeoDataFrame | None = None,
    margin_m: float = 0,
) -> gpd.GeoDataFrame:
    """Valid, flat shapes with their columns, in a CRS of metres.

    `kind` is "polygons", "lines" or "places", which are points or polygons. With `near`, only the
    features within `margin_m` of its bounds are read, and they come back in its CRS.
    """
    loaded, layer = _read(section, kind, limits, near, margin_m)
    loaded.understood(role, len(layer))
    if kind == "places":
        layer = single_points(layer)
    layer.attrs = {"picked_by": columns_needed(section.where, list(layer.columns), section.file)}
    return layer.reset_index(drop=True)


def read_roads(
    section: RoadsSection,
    limits: Limits,
    *,
    near: gpd.GeoDataFrame | None = None,
    margin_m: float = 0,
) -> gpd.GeoDataFrame:
    """Road lines, with `vehicles_per_day` only if a column of counts is named or beyond doubt."""
    loaded, roads = _read(section, "lines", limits, near, margin_m)
    column = _count_column(roads, section)
    if column is not None:
        table = as_table(roads[[column]], section.file, "areas")
        roads["vehicles_per_day"] = table.numbers(column, minimum=0)
    if section.name:
        named = column_called(section.name, roads.columns, section.file, "[roads] name")
        roads["road_name"] = as_text(roads[named])
    loaded.understood("roads", len(roads), counts=column or "none")
    return roads.reset_index(drop=True)


def _read(
    section: LayerSection,
    kind: Kind,
    limits: Limits,
    near: gpd.GeoDataFrame | None,
    margin_m: float,
) -> tuple[Loaded, gpd.GeoDataFrame]:
    if near is None:
        loaded = load(section, kind, limits, "areas")
        layer = loaded.features.to_crs(working_crs(loaded.features))
    else:
        bounds = bounds_around(near, margin_m)
        loaded = load(section, kind, limits, "areas", near, bounds)
        layer = loaded.features.to_crs(near.crs)
        layer = layer[reaching(layer, bounds)]
        if layer.empty:
            notes.warn(
                "areas",
                f"Nothing that was read from {section.file.name} lies in or near the areas. Check "
                "that it covers this town, and its coordinate system.",
            )
    return loaded, sound_shapes(layer, kind, section.file, "areas")


def _count_column(roads: gpd.GeoDataFrame, section: RoadsSection) -> str | None:
    columns = roads.columns.drop("geometry")
    if section.daily_count is not None:
        return column_called(section.daily_count, columns, section.file, "[roads] daily_count")
    likely = [column for column in columns if _DAILY_COUNT.fullmatch(fold(column))]
    if "vehicles_per_day" in likely:
        return "vehicles_per_day"
    likely = [alike for column in likely for alike in cut_alike(column, columns)]
    if len(likely) > 1:
        notes.warn(
            "areas",
            f"{listed(likely)} in {section.file.name} could each be the vehicles a day, so none "
            "was used. Choose one with daily_count under [roads].",
        )
    return likely[0] if len(likely) == 1 else None
