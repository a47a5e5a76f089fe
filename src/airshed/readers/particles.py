"""Sensors' readings and monitors' records, put together from their files."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, capitalised, gathering, raise_all
from airshed.glossary import fold
from airshed.readers.files import TABLE_SUFFIXES, files_under
from airshed.readers.layers import Loaded, load
from airshed.readers.layers.columns import as_text, column_called
from airshed.readers.layers.placing import Near
from airshed.readers.series import pass_over, read_tables
from airshed.readers.series.headings import COLUMN_KEYS, PARTICLES
from airshed.readers.series.particles import is_indoors, parts_in
from airshed.readers.tables import NotHereError
from airshed.sensors.checks import warn_of_sizes
from airshed.sensors.joining import Part, by_name
from airshed.sensors.readings import Series
from airshed.study.places import SitesSection
from airshed.study.sensors import ParticleFiles
from airshed.weather.hourly import PM10, PM25, SPEED, TEMPERATURE

_ALIKE_READINGS = 20  # no two instruments agree exactly for so long, unless they are stuck
_SUFFIXES = TABLE_SUFFIXES | {".xml", ".gz", ".zip"}


def read_particles(
    section: ParticleFiles, areas: Near, logs: Mapping[str, notes.Log] | None = None
) -> tuple[gpd.GeoDataFrame, dict[str, dict[str, Series]]]:
    """Monitors' places by name, and their series by 'pm10' or 'pm25' and then by name.

    Any 'wind_speed' and 'temperature' come too, in units that may be wrong. Notes on one monitor
    go to its entry in any `logs`.
    """
    topic: notes.Topic = "measurements"
    parts, positions = read_parts(section, areas, topic)
    found = {size: by_name(parts, size, topic, keep_moved=True, logs=logs) for size in PARTICLES}
    for quantity in (SPEED, TEMPERATURE):
        with gathering([]), notes.collecting():
            found[quantity] = by_name(parts, quantity, topic, keep_moved=True)
    series = {COLUMN_KEYS[quantity]: each for quantity, (_, each) in found.items() if each}
    warn_of_sizes(found[PM10][1], found[PM25][1], topic)
    rows = pd.concat(found[size][0] for size in PARTICLES).groupby(level=0, sort=False).first()
    return placed(rows, positions, areas), series


def paths_of(section: ParticleFiles) -> list[Path]:
    """Each file that is named, or is anywhere in a folder that is."""
    paths, positions = [], section.positions and section.positions.file
    for path in section.file:
        is_results = (path / "summary.json").exists()
        inside = [f for f in files_under(path) if f.suffix.lower() in _SUFFIXES and f != positions]
        paths += inside if inside and not is_results else [path]
    return list(dict.fromkeys(paths))


def read_parts(
    section: ParticleFiles, areas: Near, topic: notes.Topic
) -> tuple[list[Part], Loaded | None]:
    """The readings, and any file of positions. A folder or a list can spare a few bad files."""
    given = section.positions
    positions = load(given, "places", topic, near=areas) if given else None
    columns = [] if positions is None else [as_text(text) for _, text in positions.rows.items()]
    known = {fold(name) for text in columns for name in text.drop_duplicates(keep=False)} - {""}
    read = partial(parts_in, section, areas, known)
    paths, parts, errors = paths_of(section), list[Part](), list[InputError]()
    by_table: list[list[Part]] = []
    for path in paths:
        with gathering(errors), notes.collecting() as log:
            tables = read_tables(path, section, topic, read)
            found = [part for its, _ in tables for part in its]
            parts += [part for part in found if part.stamp] or found  # means may sum up the rest
            by_table += [its for its, _ in tables]
            role = "sensor " if topic == "sensors" else "monitor "
            role += "readings" if parts[-1].stamp else "means"
            notes.understood(path, role, **tables[-1][1])
        # What is assumed of fifty files alike is said once.
        log.notes = [_of_any_file(note, path) if paths[1:] else note for note in log.notes]
        notes.replay(log)
    faulty = sum(not isinstance(error, NotHereError) for error in errors)
    if not parts or 2 * faulty >= len(paths) or not all(map(Path.exists, paths)):
        raise_all(errors)
    pass_over(errors, topic)
    spelt = {part.name.casefold(): part.name for part in reversed(parts)}  # 'Main St', 'MAIN ST'
    spelt |= {copy: spelt[name] for copy, name in _copies(by_table, topic).items()}
    return [replace(part, name=spelt[part.name.casefold()]) for part in parts], positions


def _copies(by_table: list[list[Part]], topic: notes.Topic) -> dict[str, str]:
    """For each name whose own table starts or ends as another's does, that other; casefolded."""
    lone = [its for its in by_table if len({part.name for part in its}) == 1]
    copies, originals = {}, dict[str, Part]()
    for its in sorted(lone, key=lambda its: len(its[0].name)):  # a copy's name is the longer
        part, ends = its[0], _ends(its)
        original = next((originals[end] for end in ends if end in originals), part)
        originals |= dict.fromkeys(ends, original)
        files = f"{part.file_name} and {original.file_name}"
        is_renamed = original.name.casefold() != part.name.casefold()
        # Two exports of one instrument may well overlap, but a copy may have been corrected.
        if is_renamed or (original is not part and "copy" in files.lower()):
            copies[part.name.casefold()] = original.name.casefold()
            notes.warn(
                topic,
                f"{files} share their readings, so both were used as one instrument's. If one is a "
                "copy, keep only the right one.",
                code="copied_readings",
            )
    return copies


def _ends(parts: list[Part]) -> list[str]:
    """A table's earliest readings and its latest, as text, if they vary enough to be its own."""
    frames = [values.sort_index() for part in parts for values in part.scales.values()]
    ends = (slice(_ALIKE_READINGS), slice(-_ALIKE_READINGS, None))
    return [
        "".join(values.iloc[end].to_csv() for values in frames)
        for end in ends
        if any(values.iloc[end, 0].nunique() >= 5 for values in frames)
    ]


def _of_any_file(note: notes.Note, path: Path) -> notes.Note:
    general = note.renamed({path.name: "a file of readings"})
    is_assumed = note.kind == "assumed" or note.code == "hours_from_zero"
    return replace(general, text=capitalised(general.text)) if is_assumed else note


def placed(rows: pd.DataFrame, positions: Loaded | None, areas: Near) -> gpd.GeoDataFrame:
    """Rows by name as points, from their own `x` and `y` unless there is a file of positions."""
    crs = 4326 if areas is None else areas.crs
    rows = rows if positions is None else _placed_by_name(rows, positions, crs)
    xy = rows.reindex(columns=["x", "y"])
    points = gpd.GeoSeries.from_xy(xy["x"], xy["y"], crs=crs).where(xy["x"].notna())
    return gpd.GeoDataFrame(rows.drop(columns=["x", "y"], errors="ignore"), geometry=points)


def _placed_by_name(rows: pd.DataFrame, loaded: Loaded, crs: object) -> pd.DataFrame:
    """Rows that are indexed by name, with `x` and `y` from a layer, whose order they take.

    Its other places are added. Its names are in the column that has most, unless the section says.
    """
    section = loaded.section
    features, known = loaded.features.to_crs(crs), {fold(n): n for n in rows.index}
    columns = features.columns.drop("geometry")
    if isinstance(section, SitesSection) and section.name:
        columns = [column_called(section.name, columns, section.file, "name")]
    texts = [as_text(features[c]).map(lambda name: " ".join(name.split())) for c in columns]
    texts = [t.where(t.isin(rows.index), t.map(fold).map(known).fillna(t)) for t in texts]
    names = max(texts, key=lambda text: rows.index.isin(text).sum(), default=pd.Series())
    if not names.isin(rows.index).any():
        cause = f"No column here has names such as '{rows.index[0]}'."
        remedy = "Give each place the same name in both files."
        raise InputError(cause, remedy, section.file, code="names_unmatched")
    points = features.representative_point()
    places = pd.DataFrame({"name": names, "x": points.x, "y": points.y})[names != ""]
    places = places.drop_duplicates()
    if (twice := places["name"][places["name"].duplicated()]).size:
        place = f"{features.index.name} {twice.index[0]}"
        cause = f"'{twice.iloc[0]}' has a second position."
        raise InputError(
            cause, "Give each place a name of its own.", section.file, place, code="second_position"
        )
    loaded.understood("positions", len(places), names=str(names.name))
    order = list(dict.fromkeys(np.r_[places["name"], rows.index]))
    rows = rows.drop(columns=["x", "y"], errors="ignore").reindex(order)
    inside = [names[n] for n, row in features.iterrows() if is_indoors(row, "")]
    rows.loc[rows.index.isin(inside), "indoors"] = "yes"
    return rows.join(places.set_index("name"))
