"""A sensor survey: a mean for each place, or time series, long or wide."""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import InputError, counted
from airshed.glossary import fold
from airshed.readers.files import TABLE_SUFFIXES
from airshed.readers.layers import load
from airshed.readers.layers.columns import as_text, column_called
from airshed.readers.sensors.files import read_file
from airshed.sensors.readings import NEARBY_M, Readings, Series
from airshed.settings import Limits
from airshed.study.places import SitesSection
from airshed.study.sensors import SensorsSection


def read_sensors(
    section: SensorsSection, areas: gpd.GeoDataFrame, pollutant: str, limits: Limits
) -> Readings:
    """The sensors in or near the areas. `pollutant` is preferred where a file has two."""
    wanted: list[str] = [section.pollutant] if section.pollutant else [pollutant, "pm25", "pm10"]
    paths, series, parts = _paths(section), dict[str, Series](), []
    for path in paths:
        with notes.collecting() as log:
            found, places, its_series = read_file(path, section, wanted, areas, limits)
        # What is assumed of fifty files alike is said once.
        log.notes = [_of_any_file(note, path) if paths[1:] else note for note in log.notes]
        notes.replay(log)
        wanted = [found]
        if not its_series and section.positions is None:
            own = SitesSection(file=path, layer=section.sheet, crs=section.crs)
            places = _placed_by_name(places, own, areas, limits).reindex(places.index)
        parts.append(places)
        for name, each in its_series.items():
            series[name] = series[name].joined(each) if name in series else each
    places = pd.concat(parts)
    if "measured_ug_m3" in places and (series or places.index.has_duplicates):
        raise InputError(
            "The files mix means with time series, or give a sensor two means.",
            "Give one mean for each sensor, or only time series.",
            place="[sensors] file",
        )
    places = places.groupby(level=0, sort=False).first()
    if section.positions is not None:
        places = _placed_by_name(places, section.positions, areas, limits)
    xy = places.pop("x"), places.pop("y")
    places = gpd.GeoDataFrame(places, geometry=shapely.points(*xy), crs=areas.crs)
    places.loc[xy[0].isna(), "geometry"] = None
    near = places.geometry.map(lambda p: p and areas.distance(p).min() <= NEARBY_M).eq(True)
    if not near.any():
        raise InputError(
            f"Of {counted(len(places), 'sensor')}, none has a position in or near the areas.",
            "Check the coordinates, or name a file of them with positions under [sensors].",
            section.positions.file if section.positions else paths[0],
        )
    kept = places[near | xy[0].isna()]
    series = {name: each for name, each in series.items() if name in kept.index}
    far = tuple(places.index.difference(kept.index))
    return Readings(wanted[0], kept, series, far, tuple(path.as_posix() for path in paths))


def _of_any_file(note: notes.Note, path: Path) -> notes.Note:
    text = note.text.replace(path.name, "a file of readings")
    return replace(note, text=text[0].upper() + text[1:]) if note.kind == "assumed" else note


def _paths(section: SensorsSection) -> list[Path]:
    others = {section.positions.file} if section.positions else set()
    paths = []
    for path in section.file:
        inside = {file for file in path.glob("[!.~]*") if file.suffix.lower() in TABLE_SUFFIXES}
        paths += sorted(inside - others) or [path]
    return list(dict.fromkeys(paths))


def _placed_by_name(
    rows: pd.DataFrame, section: SitesSection, areas: gpd.GeoDataFrame, limits: Limits
) -> pd.DataFrame:
    """Rows that are indexed by name, with `x` and `y` from a layer, whose order they take.

    Its other places are added. Its names are in the column that has most, unless the section says.
    """
    loaded = load(section, "places", limits, "sensors", near=areas)
    features, known = loaded.features.to_crs(areas.crs), {fold(n): n for n in rows.index}
    columns = features.columns.drop("geometry")
    if section.name:
        columns = [column_called(section.name, columns, section.file, "[sensors] name")]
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
