"""Small invented towns and weather for the tests."""

import re
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from airshed.errors import InputError
from airshed.inventory.result import Inventory
from airshed.spatial.allocation import allocate
from airshed.spatial.gridding import grid_emissions
from airshed.town import Areas
from airshed.weather.analysis import find_episodes

# On NZTM's central meridian, where grid north is true north.
EAST, NORTH = 1_600_000, 5_200_000
LATITUDE, LONGITUDE = -43.35, 173.0

# 8% from 06:00, 12% from 10:00, 65% from 16:00 and 15% from 22:00 (Hamilton 2005, table 3-16).
HEATING_SHARES = np.roll(np.repeat([0.08 / 4, 0.12 / 6, 0.65 / 6, 0.15 / 8], [4, 6, 6, 8]), 6)


def layer(*shapes, origin=(EAST, NORTH), **columns):
    """Shapes drawn in metres from an origin, as an NZTM layer."""
    moved = [shapely.affinity.translate(shape, *origin) for shape in shapes]
    return gpd.GeoDataFrame(columns, range(len(moved)), geometry=moved, crs=2193)


def squares(*corners, side=100, **columns):
    return layer(*(shapely.box(x, y, x + side, y + side) for x, y in corners), **columns)


def points(origin=(EAST, NORTH), **named):
    return layer(*map(shapely.Point, named.values()), origin=origin, name=list(named))


def as_read(polygons, id_column="", source_crs=None):
    """Polygons as the reader of [areas] hands them to the other readers."""
    return Areas(polygons, Path("areas.gpkg"), source_crs or polygons.crs, id_column)


def inventory(*rows, stacks=None, uncertainty_percent=50.0):
    """Each row overrides 100 kg/day of winter PM10 from wood heating in the whole town."""
    base = {"area": "Town", "sector": "heating", "source": "", "fuel": "wood"}
    base |= {"pollutant": "pm10", "period": "winter", "kg_per_day": 100.0}
    emissions = pd.DataFrame([base | row for row in rows or [{}]])
    shares = {
        sector: HEATING_SHARES if sector == "heating" else np.full(24, 1 / 24)
        for sector in emissions["sector"]
    }
    uncertainty = emissions[["pollutant", "sector"]].drop_duplicates()
    return Inventory(
        emissions=emissions,
        whole_area="Town",
        hourly_shares=pd.DataFrame(shares).T,
        stacks=stacks,
        uncertainty=uncertainty.assign(shared_percent=uncertainty_percent),
    )


def gridded(areas, emissions=None, cell_m=50, **options):
    return grid_emissions(allocate(emissions or inventory(), areas, **options), cell_m)


def record(wind_from_deg, wind_speed_ms=1.0, temperature_c=5.0, days=20, start="2020-06-01"):
    """Hourly weather; each argument is a number or a value for every hour."""
    times = pd.date_range(start, periods=24 * days, freq="h", tz="+12:00", name="time")
    columns = {
        "wind_speed_ms": wind_speed_ms,
        "wind_from_deg": wind_from_deg,
        "temperature_c": temperature_c,
    }
    return pd.DataFrame(columns, times, dtype=float)


def hours(*arguments, **options):
    return find_episodes(record(*arguments, **options), LATITUDE, LONGITUDE)


def mixed_hours(days=3, seed=0):
    """Every kind of hour: calm, light and fresh, by day and night, some with no direction."""
    random = np.random.default_rng(seed)
    speed = random.gamma(1.5, 1.0, 24 * days).round(2)
    direction = np.where(speed < 0.3, np.nan, random.normal(100, 50, 24 * days) % 360)
    return hours(direction, speed, random.normal(6, 4, 24 * days), days=days)


def lone_source(origin=(EAST, NORTH), emissions=None):
    """One emitting cell centred on (25, 25), in 3 km of empty country."""
    source = shapely.box(0, 0, 50, 50)
    country = shapely.box(-1500, -1500, 1500, 1500) - source
    return gridded(layer(source, country, origin=origin, wood=[3, 0]), emissions)


def texts(log, kind=None):
    return " ".join(note.text for note in log.notes if kind in (None, note.kind))


def noted(log, kind, code, *facts):
    """Whether a note of that kind and code holds each name or number, however it is worded."""
    found = " ".join(note.text for note in log.notes if (note.kind, note.code) == (kind, code))
    numbers = {float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*(?:\.\d+)?", found)}
    return bool(found) and all(f in (found if isinstance(f, str) else numbers) for f in facts)


def warned(log, expected):
    """As `noted`, for a code and its facts. If none is expected, whether nothing was warned of."""
    return noted(log, "warning", *expected) if expected else not texts(log, "warning")


@contextmanager
def refused(code, *facts, file=None, place=None):
    """The block must raise a problem with that code, which tells each name or number.

    `file` is the name of the file that it must blame, and `place` is where.
    """
    with pytest.raises(InputError) as caught:
        yield
    problem = caught.value.problems[0]
    assert problem.code == code, problem
    assert file is None or problem.file.name == file, problem
    assert place is None or problem.place == place, problem
    assert all(str(fact) in f"{problem.cause} {problem.remedy}" for fact in facts), problem
