"""Placing the rows of a table: by coordinates that many rows repeat, or by name from a layer."""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import fold
from airshed.readers.layers import load
from airshed.readers.layers.columns import as_table, as_text, column_called
from airshed.readers.layers.files import find_datasets
from airshed.readers.layers.from_table import coordinate_columns, table_points
from airshed.readers.layers.placing import parse_crs
from airshed.readers.tables import Table
from airshed.readers.tables.long import LongTable, open_long_table
from airshed.settings import Limits
from airshed.study.places import LayerSection, SitesSection


def open_table_or_layer(
    path: Path,
    limits: Limits,
    sheet: str | None,
    crs: str | None,
    expect: tuple[str, ...],
    topic: notes.Topic,
) -> LongTable:
    """A table, or the columns of a GIS layer as one."""
    if not find_datasets(path, limits):
        return open_long_table(path, limits, sheet=sheet, expect=expect, topic=topic)
    loaded = load(LayerSection(file=path, layer=sheet, crs=crs), "places", limits, topic)
    return LongTable(as_table(loaded.rows, path, topic, **loaded.facts), limits)


def coordinate_headings(table: Table) -> list[str]:
    """The columns that hold positions, if there are any."""
    try:
        pairs = coordinate_columns(table)[1]
    except InputError:
        return []
    return [h for h in table.headings if any({h, f"{h} (first)"} & set(pair) for pair in pairs)]


def row_positions(
    table: LongTable, headings: list[str], crs: str | None, near: gpd.GeoDataFrame
) -> tuple[np.ndarray, np.ndarray]:
    """Each distinct (x, y), which is NaN where none is given, and which of them each row has."""
    if not headings:
        return np.full((1, 2), np.nan), np.zeros(len(table.rows), np.int8)
    texts, at = table.distinct(*headings)
    cells = texts.cells[headings].drop_duplicates()
    given = replace(texts, cells=cells[(cells != "").any(axis=1)])
    points = table_points(given, parse_crs(crs, texts.path, "crs") if crs else None, near)[0]
    xy = points.get_coordinates().reindex(cells.index).to_numpy()
    return xy, texts.cells.groupby(headings, sort=False).ngroup().to_numpy(np.int32)[at]


def placed_by_name(
    rows: pd.DataFrame,
    section: SitesSection,
    areas: gpd.GeoDataFrame,
    limits: Limits,
    topic: notes.Topic,
) -> pd.DataFrame:
    """Rows that are indexed by name, with `x` and `y` from a layer, whose order they take.

    Its other places are added. Its names are in the column that has most, unless the section says.
    """
    loaded = load(section, "places", limits, topic, near=areas)
    features, known = loaded.features.to_crs(areas.crs), {fold(n): n for n in rows.index}
    columns = features.columns.drop("geometry")
    if section.name:
        columns = [column_called(section.name, columns, section.file, f"[{topic}] name")]
    texts = [as_text(features[c]).map(lambda name: " ".join(name.split())) for c in columns]
    texts = [t.where(t.isin(rows.index), t.map(fold).map(known).fillna(t)) for t in texts]
    names = max(texts, key=lambda text: rows.index.isin(text).sum(), default=pd.Series())
    if not names.isin(rows.index).any():
        cause = f"No column here has names such as '{rows.index[0]}'."
        raise InputError(cause, "Give each place the same name in both files.", section.file)
    points = features.representative_point()
    places = pd.DataFrame({"name": names, "x": points.x, "y": points.y})[names != ""]
    places = places.drop_duplicates()
    if (twice := places["name"][places["name"].duplicated()]).size:
        place = f"{features.index.name} {twice.index[0]}"
        cause = f"'{twice.iloc[0]}' has a second position."
        raise InputError(cause, "Give each place a name of its own.", section.file, place)
    loaded.understood("positions", len(places), names=str(names.name))
    order = list(dict.fromkeys(np.r_[places["name"], rows.index]))
    rows = rows.drop(columns=["x", "y"], errors="ignore").reindex(order)
    return rows.join(places.set_index("name"))
