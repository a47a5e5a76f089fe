"""Census counts of homes, joined to the polygons."""

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.readers.tables import read_table
from airshed.settings import Limits
from airshed.study.census import CensusSection

_WORDS = {
    "wood": ("wood_burner", "wood"),
    "coal": ("coal_burner", "coal"),
    "households": ("households", "total_occupied_private_dwellings", "dwellings"),
}


def read_census(
    section: CensusSection,
    areas: gpd.GeoDataFrame,
    needed: set[str],
    wanted: set[str],
    limits: Limits,
) -> pd.DataFrame:
    """Each area's counts, with NaN where one is suppressed."""
    cells: pd.DataFrame = areas
    if section.file:
        table = read_table(section.file, limits, topic="census")
        codes = table.text(section.id or table.headings[0])
        cells = table.cells.set_axis(codes).reindex(areas["id"]).set_axis(areas.index)
        notes.understood(section.file, "census", **table.facts)
    counts = pd.DataFrame(index=areas.index)
    for name in sorted(needed | wanted):
        words = [getattr(section, name, None) or "\0", *_WORDS.get(name, (name,))]
        found = [heading for word in words for heading in cells if word in heading]
        if found:
            values = pd.to_numeric(cells[found[0]], errors="coerce").astype(float)
            counts[name] = values.where(values >= 0)
        elif name in needed:
            raise InputError(f"There is no '{name}' count.", "Name it under [census].", section.file)
    return counts
