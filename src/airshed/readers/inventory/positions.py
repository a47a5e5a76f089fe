"""The coordinates and release heights of industrial sources."""

import math
import re

import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import STACK_EXIT
from airshed.inventory.industry import COORDINATES
from airshed.readers.inventory.columns import Columns

_OF_A_STACK = re.compile(r"(?i)diam|(exit|efflux|stack|gas).(temp|vel|speed)")


def read_positions(columns: Columns, rows: pd.DataFrame, placeable: pd.Series) -> pd.DataFrame:
    """A row for each source that has coordinates. One of a source's rows is enough to give them."""
    given = pd.DataFrame(
        {
            "longitude": columns.numbers("longitude", minimum=-180, maximum=360),
            "latitude": columns.numbers("latitude", minimum=-90, maximum=90),
            "easting": columns.numbers("easting", minimum=-math.inf),
            "northing": columns.numbers("northing", minimum=-math.inf),
            "release_height_m": columns.numbers("release_height_m", maximum=300),
            "exit_speed_ms": columns.numbers("exit_speed_ms", maximum=100),
            "diameter_m": columns.numbers("diameter_m", minimum=0.01, maximum=30),
            "exit_temperature_c": columns.numbers("exit_temperature_c", minimum=-20, maximum=1200),
        }
    )
    for heading in filter(_OF_A_STACK.search, columns.unused()):
        notes.warn(
            "inventory",
            f"No use was made of '{heading}'. Plume rise needs {listed(STACK_EXIT)}.",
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
            "One source has several positions or heights, or other details that differ.",
            "Give each stack its own name under 'source'.",
        ),
        (
            has["release_height_m"] & ~placed.groupby(sources).transform("any"),
            "There is a release height but no position.",
            "Add the coordinates, or delete the height.",
        ),
    ):
        columns.refuse(faulty, cause, remedy)
    return (
        given.groupby(sources, sort=False)
        .first()
        .dropna(how="all", subset=COORDINATES)
        .reset_index()
    )
