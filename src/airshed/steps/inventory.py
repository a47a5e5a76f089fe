"""The inventory step."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from airshed.errors import InputError
from airshed.inventory import emission_checks
from airshed.inventory.activity import Activity
from airshed.inventory.compute import compute_inventory
from airshed.inventory.result import Inventory
from airshed.readers.inventory import read_activity
from airshed.readers.study_file import validate
from airshed.spatial.census import counts_inside
from airshed.spatial.places import road_places
from airshed.study.inventory import InventorySection
from airshed.town import Town


def make_inventory(name: str, activity: Activity, town: Town) -> Inventory:
    """The emissions, with what the census, the polygons and the roads can supply."""
    roads = town.roads if activity.needs_roads else None
    if town.areas is None or town.census is None:
        return compute_inventory(activity, name=name, roads=roads)
    return compute_inventory(
        activity,
        name=name,
        homes=counts_inside(town.areas, town.census, town.census_rules).sum().to_dict(),
        area_ha={name: town.areas.area.sum() / 1e4},
        roads=None if roads is None else road_places(town.areas, roads),
        crs=town.source_crs,
    )


def check_pollutant(inventory: Inventory, pollutant: str, town: Town, ranking: bool) -> None:
    """Warn if the study's own pollutant lacks a source that would change its answer."""
    emission_checks.ranked_pollutant(inventory.emissions, inventory.fuel_use, pollutant)
    if ranking and town.census is not None and "wood" in town.census:
        emission_checks.heating_present(inventory.emissions, pollutant, town.census["wood"].sum())


def inventory_from_activity(
    name: str = "Study area", *, census: Mapping[str, float] | None = None, **keys: Any
) -> Inventory:
    """An inventory from activity data. `keys` are those of [inventory], with DataFrames for files.

    As in `heating={"activity": fuel, "factors": "dargaville-2023"}`. `census` has the town's
    "households", and its homes that burn "wood" and "coal", where those are needed.
    """
    with frames_as_files(keys) as written:
        activity = read_activity(validate(InventorySection, written, None))
    return compute_inventory(activity, name=name, homes=census)


@contextmanager
def frames_as_files(keys: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The keys with each DataFrame saved for a while, so that it is checked as a file is.

    An error names a table by its key, and counts its heading as row 1.
    """
    with TemporaryDirectory() as folder:

        def saved(value: Any, key: str) -> Any:
            if isinstance(value, Mapping):
                return {name: saved(item, f"{key}_{name}") for name, item in value.items()}
            if isinstance(value, list | tuple):
                return [saved(item, f"{key}_{at}") for at, item in enumerate(value, 1)]
            if not isinstance(value, pd.DataFrame):
                return str(value) if isinstance(value, Path) else value
            path = Path(folder, f"{re.sub(r'[^a-z0-9_]', '', key)}.csv")
            value.to_csv(path, index=any(value.index.names))
            return str(path)

        try:
            yield {key: saved(value, key) for key, value in keys.items()}
        except InputError as error:
            for problem in error.problems:
                if problem.file and problem.file.parent == Path(folder):
                    problem.file = Path(problem.file.stem)
            raise
