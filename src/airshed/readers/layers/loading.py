"""From a section of a study file to the features that it picks, in a known coordinate system."""

from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import Bounds
from airshed.readers.layers.columns import columns_needed, described, rows_where
from airshed.readers.layers.files import find_datasets, opening
from airshed.readers.layers.from_table import HEADINGS, table_points, written_shapes
from airshed.readers.layers.placing import Placing, place_layer
from airshed.readers.layers.shapes import KIND_WORDS, Kind
from airshed.readers.layers.sources import open_layer
from airshed.readers.layers.systems import parse_crs, usable
from airshed.readers.tables import read_table
from airshed.settings import Limits
from airshed.spatial.crs import crs_name, middles, transformer
from airshed.study.places import LayerSection


@dataclass(frozen=True)
class Loaded:
    """Features that are not yet repaired, on an index named for what its numbers are."""

    section: LayerSection
    features: gpd.GeoDataFrame
    facts: dict[str, str]
    count: int  # in the whole layer
    rows: pd.DataFrame  # the columns of all that was picked, even if it could not be placed

    def understood(self, role: str, kept: int, **facts: str) -> None:
        """Record how the file was read."""
        read = f"{kept:,}" if kept == self.count else f"{kept:,} of {self.count:,}"
        facts = {**self.facts, "where": described(self.section.where), "features": read, **facts}
        notes.understood(self.section.file, role, **{k: fact for k, fact in facts.items() if fact})


def load(
    section: LayerSection,
    kind: Kind,
    limits: Limits,
    topic: notes.Topic,
    near: gpd.GeoDataFrame | None = None,
    bounds: Bounds | None = None,
) -> Loaded:
    """The features that a section picks. `near` helps to place doubtful coordinates.

    Features clear of `bounds`, in the CRS of `near`, are not read if the format has an index.
    """
    path = section.file
    stated = None if section.crs is None else parse_crs(section.crs, path, "crs")
    with opening(path):
        datasets = find_datasets(path, limits)
    if not datasets:
        return _from_table(section, stated, kind, limits, topic, near)
    with opening(path):
        name, source = open_layer(path, datasets, section.layer, kind, limits)
        if source.count == 0:
            raise InputError("The layer has no features.", "Export it again with them.", path)
        wanted = None
        if section.where:
            attributes = source.attributes(columns_needed(section.where, source.columns, path))
            wanted = rows_where(attributes, section.where, path, topic)
        sample = middles(source.sample()) if bounds else np.empty((0, 2))
        frame = None if len(sample) else source.features(wanted, None)
    if frame is not None:
        sample = middles(frame.geometry.to_numpy())
    placing = place_layer(sample, usable(source.crs), stated, near, path, topic)
    if frame is None:
        assert near is not None
        assert bounds is not None
        with opening(path):
            frame = source.features(wanted, _as_written(bounds, near.crs, placing))
    frame = _placed(frame, placing).rename_axis("feature")
    facts = {"format": source.format, "layer": name, "coordinate system": crs_name(placing.crs)}
    return Loaded(section, frame, facts, source.count, frame.drop(columns="geometry"))


def _from_table(
    section: LayerSection,
    stated: CRS | None,
    kind: Kind,
    limits: Limits,
    topic: notes.Topic,
    near: gpd.GeoDataFrame | None,
) -> Loaded:
    path = section.file
    table = read_table(path, limits, sheet=section.layer, expect=HEADINGS, topic=topic)
    facts, count = table.facts, len(table)
    del facts["rows"]
    if section.where:
        rows = rows_where(table.cells, section.where, path, topic)
        table = replace(table, cells=table.cells.loc[rows])
    frame = written_shapes(table)
    if frame is not None:
        placing = place_layer(middles(frame.geometry.to_numpy()), None, stated, near, path, topic)
        frame, found = _placed(frame, placing), {"coordinate system": crs_name(placing.crs)}
    elif kind == "places":
        frame, found = table_points(table, stated, near)
    else:
        raise InputError(
            f"This is a table with no outlines, but {KIND_WORDS[kind]} are needed here.",
            "Name a GIS file, such as a GeoPackage or a shapefile.",
            path,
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
