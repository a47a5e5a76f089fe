"""Reading all of a study's inputs but the weather."""

from collections.abc import Callable
from functools import partial
from typing import Any

import geopandas as gpd

from airshed.errors import InputError, gathering, raise_all
from airshed.inventory.activity import Activity
from airshed.readers.areas import read_areas
from airshed.readers.census import read_census
from airshed.readers.inventory import read_activity
from airshed.readers.layers import read_layer, read_roads
from airshed.readers.sites import read_sites
from airshed.spatial.rules import WITHOUT_CENSUS
from airshed.study import Study
from airshed.town import Town

NEARBY_M = 1_000  # roads just outside the areas still bear on constraints, and show on maps


def read_town(study: Study) -> Town:
    """Read every file, and report all their problems together."""
    problems: list[InputError] = []
    parts: dict[str, Any] = {}

    def read(name: str, section: Any, reader: Callable[..., Any], **arguments: Any) -> None:
        if section is not None:
            with gathering(problems):
                parts[name] = reader(section, limits=study.limits, **arguments)

    read("activity", study.inventory, read_activity)
    read("areas", study.areas, read_areas, crs=study.grid.crs)
    areas: gpd.GeoDataFrame | None = parts.get("areas")
    if study.areas is None:
        read("roads", study.roads, read_roads)
    elif areas is not None:
        if study.inventory is not None:
            needed = _needed_counts(study, parts.get("activity"))
            wanted = {"wood", "coal", "households"} - needed
            read("census", study.census, read_census, areas=areas, needed=needed, wanted=wanted)
        read("roads", study.roads, read_roads, near=areas, margin_m=NEARBY_M)
        for name, section, kind in [
            ("boundary", study.boundary, "polygons"),
            ("homes", study.homes, "places"),
            ("empty_land", study.empty_land, "polygons"),
            ("excluded_land", study.constraints.excluded_land, "polygons"),
        ]:
            read(
                name,
                section,
                partial(read_layer, role=name.replace("_", " "), kind=kind),
                near=areas,
            )
        read("sites", study.sites, read_sites, areas=areas, role="sites")
        read("monitors", study.monitors, read_sites, areas=areas, role="monitors")
    raise_all(problems)
    return Town(**parts)


def _needed_counts(study: Study, activity: Activity | None) -> set[str]:
    rules = study.allocation.rules
    needed = set(rules.values()) - set(WITHOUT_CENSUS)
    if activity is not None:
        needed |= activity.needs_census
        if "heating" not in rules:
            needed |= {fuel or "wood" for fuel in activity.heating_fuels} & {"wood", "coal"}
    return needed
