"""The one reader that every GIS layer goes through, however it was saved."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from airshed import notes
from airshed.errors import InputError, blaming, listed
from airshed.glossary import Bounds
from airshed.readers.files import check_rows
from airshed.readers.layers.columns import (
    as_table,
    as_text,
    column_called,
    columns_needed,
    cut_alike,
    described,
    rows_where,
)
from airshed.readers.layers.files import opening
from airshed.readers.layers.from_table import HEADINGS, table_points, written_shapes
from airshed.readers.layers.placing import Near, Placing, parse_crs, place_layer, usable
from airshed.readers.layers.sources import choose_layer, find_layers
from airshed.readers.tables import fitting, read_table, spellings
from airshed.spatial import shapes
from airshed.spatial.crs import crs_name, middles, transformer, working_crs
from airshed.spatial.shapes import KIND_WORDS, Kind
from airshed.study.places import LayerSection, RoadsSection
from airshed.town import Areas


@dataclass(frozen=True)
class Loaded:
    """Features that are not yet repaired, on an index named for what its numbers are."""

    section: LayerSection
    features: gpd.GeoDataFrame
    facts: dict[str, str]
    count: int  # in the whole layer
    rows: pd.DataFrame  # the columns of all that was picked, even if it could not be placed

    def sound(self, frame: gpd.GeoDataFrame, kind: Kind, topic: notes.Topic) -> gpd.GeoDataFrame:
        """Some of its features, repaired."""
        with blaming(self.section.file):
            return shapes.sound_shapes(frame, kind, self.section.file.name, topic)

    def understood(self, role: str, kept: int, **facts: str) -> None:
        """Record how the file was read."""
        read = f"{kept:,}" if kept == self.count else f"{kept:,} of {self.count:,}"
        facts = {**self.facts, "where": described(self.section.where), "features": read, **facts}
        notes.understood(self.section.file, role, **{k: fact for k, fact in facts.items() if fact})


def read_layer(
    section: LayerSection, role: str, kind: Kind, *, near: Near = None, margin_m: float = 0
) -> gpd.GeoDataFrame:
    """Valid, flat shapes with their columns, in a CRS of metres.

    `kind` is "polygons", "lines" or "places", which are points or polygons. With `near`, only the
    features within `margin_m` of its bounds are read, and they come back in its CRS.
    """
    loaded, layer = _read(section, kind, near, margin_m)
    loaded.understood(role, len(layer))
    return layer.reset_index(drop=True)


def read_homes(section: LayerSection, near: Areas) -> gpd.GeoDataFrame:
    """Address points or buildings. Any that `where` picks by their use are taken for homes."""
    homes = shapes.single_points(read_layer(section, "homes", "places", near=near))
    # Without those columns, allocation cannot set a building aside for its use.
    picked_by = columns_needed(section.where, list(homes.columns), section.file)
    return homes.drop(columns=picked_by).reset_index(drop=True)


def read_roads(
    section: RoadsSection, *, near: Near = None, margin_m: float = 0
) -> gpd.GeoDataFrame:
    """Road lines, with `vehicles_per_day` only if a column of counts is named or beyond doubt."""
    loaded, roads = _read(section, "lines", near, margin_m)
    if (column := _count_column(roads, section)) is not None:
        table = as_table(roads[[column]], section.file, "areas")
        roads["vehicles_per_day"] = table.numbers(column, minimum=0)
    else:
        roads = roads.drop(columns="vehicles_per_day", errors="ignore")
    if section.name:
        named = column_called(section.name, roads.columns, section.file, "[roads] name")
        roads["road_name"] = as_text(roads[named])
    loaded.understood("roads", len(roads), counts=column or "none")
    return roads.reset_index(drop=True)


def _read(
    section: LayerSection, kind: Kind, near: Near, margin_m: float
) -> tuple[Loaded, gpd.GeoDataFrame]:
    if near is None:
        loaded = load(section, kind, "areas")
        layer = loaded.features.to_crs(working_crs(loaded.features))
    else:
        bounds = shapes.bounds_around(near.polygons, margin_m)
        loaded = load(section, kind, "areas", near, bounds)
        layer = loaded.features.to_crs(near.crs)
        layer = layer[shapes.reaching(layer, bounds)]
        if layer.empty:
            notes.warn(
                "areas",
                f"Nothing that was read from {section.file.name} lies in or near the areas. Check "
                "that it covers this town, and its coordinate system.",
                code="layer_elsewhere",
            )
    return loaded, loaded.sound(layer, kind, "areas")


def _count_column(roads: gpd.GeoDataFrame, section: RoadsSection) -> str | None:
    columns = roads.columns.drop("geometry")
    if section.daily_count is not None:
        return column_called(section.daily_count, columns, section.file, "[roads] daily_count")
    likely = fitting(columns, spellings("roads")["daily_count"])
    likely = [column for column in likely if (as_text(roads[column]) != "").any()] or likely
    if "vehicles_per_day" in likely:
        return "vehicles_per_day"
    likely = [alike for column in likely for alike in cut_alike(column, columns)]
    if len(likely) > 1:
        notes.warn(
            "areas",
            f"{listed(likely)} in {section.file.name} could each be the vehicles a day, so none "
            "was used. Choose one with daily_count under [roads].",
            code="several_counts",
        )
    return likely[0] if len(likely) == 1 else None


def load(
    section: LayerSection,
    kind: Kind,
    topic: notes.Topic,
    near: Near = None,
    bounds: Bounds | None = None,
) -> Loaded:
    """The features that a section picks. `near` helps to place doubtful coordinates.

    Features clear of `bounds`, in the CRS of `near`, are not read if the format has an index.
    """
    path = section.file
    stated = None if section.crs is None else parse_crs(section.crs, path, "crs")
    if not (layers := find_layers(path)):
        return _from_table(section, stated, kind, topic, near)
    with opening(path):
        name = choose_layer(layers, section.layer, kind)
        source = layers[name]()
        check_rows(path, source.count)
        if source.count == 0:
            raise InputError(
                "The layer has no features.", "Export it again with them.", code="empty"
            )
        wanted = None
        if section.where:
            attributes = source.attributes(columns_needed(section.where, source.columns, path))
            wanted = rows_where(attributes, section.where, path, topic)
        known = (usable(source.crs), stated, near, path, topic)
        if near is not None and bounds and len(sample := middles(source.sample())):
            placing = place_layer(sample, *known)
            frame = source.features(wanted, _as_written(bounds, near.crs, placing))
        else:
            frame = source.features(wanted, None)
            placing = place_layer(middles(frame.geometry.to_numpy()), *known)
    frame = _placed(frame, placing).rename_axis("feature")
    facts = {"format": source.format, "layer": name if len(layers) > 1 else ""}
    facts["coordinate system"] = crs_name(placing.crs)
    return Loaded(section, frame, facts, source.count, frame.drop(columns="geometry"))


def _from_table(
    section: LayerSection,
    stated: CRS | None,
    kind: Kind,
    topic: notes.Topic,
    near: Near,
) -> Loaded:
    path = section.file
    table = read_table(path, sheet=section.layer, expect=HEADINGS, topic=topic)
    facts, count = table.facts, len(table)
    del facts["rows"]
    if section.where:
        table = table.only(rows_where(table.cells, section.where, path, topic))
    if (frame := written_shapes(table)) is not None:
        placing = place_layer(middles(frame.geometry.to_numpy()), None, stated, near, path, topic)
        frame, found = _placed(frame, placing), {"coordinate system": crs_name(placing.crs)}
    elif kind == "places":
        frame, found = table_points(table, stated, near)
    else:
        raise InputError(
            f"This is a table with no outlines, but {KIND_WORDS[kind]} are needed here.",
            "Name a GIS file, such as a GeoPackage or a shapefile.",
            path,
            code="wrong_shapes",
        )
    return Loaded(section, frame.rename_axis("row"), facts | found, count, table.cells)


def _placed(frame: gpd.GeoDataFrame, placing: Placing) -> gpd.GeoDataFrame:
    if not placing.is_plain:
        frame = frame.set_geometry(shapely.transform(frame.geometry.to_numpy(), placing.mend))
    frame = frame.set_crs(placing.crs, allow_override=True)
    return frame if frame.active_geometry_name == "geometry" else frame.rename_geometry("geometry")


def _as_written(bounds: Bounds, crs: CRS, placing: Placing) -> Bounds | None:
    """Bounds in the file's own numbers, if they can safely be put that way."""
    west, south, east, north = box = transformer(crs, placing.crs).transform_bounds(*bounds)
    # The Chatham Islands are at 176° west in some files, and 184° east in others.
    near_date_line = placing.crs.is_geographic and (west > east or west < -170)
    if not placing.is_plain or near_date_line or not np.isfinite(box).all():
        return None
    return west, south, east, north
