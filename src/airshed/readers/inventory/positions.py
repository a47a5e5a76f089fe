"""The coordinates and release heights of industrial sources."""

import math

import pandas as pd

from airshed.inventory.industry import COORDINATES
from airshed.readers.inventory.columns import Columns


def read_positions(columns: Columns, rows: pd.DataFrame, placeable: pd.Series) -> pd.DataFrame:
    """A row for each source that has coordinates. One of a source's rows is enough to give them."""
    given = pd.DataFrame(
        {
            "longitude": columns.numbers("longitude", minimum=-180, maximum=360),
            "latitude": columns.numbers("latitude", minimum=-90, maximum=90),
            "easting": columns.numbers("easting", minimum=-math.inf),
            "northing": columns.numbers("northing", minimum=-math.inf),
            "release_height_m": columns.numbers("release_height_m", maximum=300),
        }
    )
    if columns.errors:  # a column that failed is blank, and would be blamed again
        return given.iloc[:0]
    has = given.notna()
    placed = has[COORDINATES].any(axis="columns")
    sources = [rows["area"], rows["source"]]
    for faulty, cause, remedy in (
        (
            (has["longitude"] != has["latitude"]) | (has["easting"] != has["northing"]),
            "Only half of a position is given.",
            "Give longitude and latitude, or easting and northing.",
        ),
        (placed & ~placeable, "Only industry can have a position.", "Delete the coordinates."),
        (placed & (rows["source"] == ""), "A position needs a name.", "Add one under 'source'."),
        (
            (given.groupby(sources).transform("nunique") > 1).any(axis="columns"),
            "One source has several positions or heights.",
            "Give each stack its own name under 'source'.",
        ),
        (
            has["release_height_m"] & ~placed.groupby(sources).transform("any"),
            "There is a release height but no position.",
            "Add the coordinates, or delete the height.",
        ),
    ):
        columns.refuse(faulty, cause, remedy)
    return given.groupby(sources, sort=False).first().dropna(how="all").reset_index()
