"""Reading all of a study's inputs but the weather."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.errors import InputError, gathering
from airshed.inventory.activity import Activity
from airshed.inventory.names import census_fuel
from airshed.ledger import Ledger
from airshed.readers.areas import read_areas
from airshed.readers.census import read_census
from airshed.readers.files import limited
from airshed.readers.inventory import read_activity
from airshed.readers.layers import read_homes, read_layer, read_roads
from airshed.readers.measurements import read_records
from airshed.readers.rasters import read_basemap, read_elevation
from airshed.readers.sensors import read_sensors
from airshed.readers.sites import each_file, read_sites
from airshed.readers.word_template import read_word_template
from airshed.siting.site_lists import one_list
from airshed.spatial.crs import WGS84
from airshed.spatial.rules import WITHOUT_CENSUS
from airshed.spatial.shapes import bounds_around
from airshed.spatial.terrain import terrain_grid
from airshed.study import Study
from airshed.study.places import CandidatesSection
from airshed.town import NEARBY_M, Areas, Basemap, Town

_KEYS = {  # of the parts of a Town that are not named after their section
    "word_template": "report.template",
    "basemap": "report.basemap",
    "excluded_land": "constraints.excluded_land",
    "elevation": "terrain",
    "records": "measurements",
}


def read_town(study: Study, ledger: Ledger, problems: list[InputError]) -> Town:
    """Read every file that can be read, and add what is wrong with the others to `problems`."""
    activity = None
    if study.inventory is not None:
        with gathering(problems), notes.concerning("inventory"), limited(study.limits):
            activity = ledger.run(read_activity, study.inventory)
    return read_places(study, activity, ledger, problems)


def read_places(
    study: Study, activity: Activity | None, ledger: Ledger, problems: list[InputError]
) -> Town:
    """Read the layers, and whichever census counts the activity and the allocation need."""
    parts: dict[str, Any] = {"activity": activity, "census_rules": study.census}

    def read(name: str, section: Any, reader: Callable[..., Any], **arguments: Any) -> None:
        if section is not None:
            with (
                gathering(problems),
                notes.concerning(_KEYS.get(name, name)),
                limited(study.limits),
            ):
                parts[name] = ledger.run(reader, section, **arguments)

    read("word_template", study.report.template, read_word_template)
    read("areas", study.areas, read_areas, crs=study.grid.crs)
    areas: Areas | None = parts.get("areas")
    read("records", study.measurements, read_records, areas=areas)
    if study.areas is None:
        read("roads", study.roads, read_roads)
    elif areas is not None:
        parts.update(areas=areas.polygons, source_crs=areas.source_crs, id_column=areas.id_column)
        if study.inventory is not None:
            needed = _needed_counts(study, activity)
            read("census", study.census, read_census, areas=areas, needed=needed)
        read("roads", study.roads, read_roads, near=areas, margin_m=NEARBY_M)
        outlines = partial(read, reader=read_layer, kind="polygons", near=areas)
        outlines("boundary", study.boundary, role="boundary")
        read("homes", study.homes, read_homes, near=areas)
        outlines("empty_land", study.empty_land, role="empty land")
        outlines("excluded_land", study.constraints.excluded_land, role="excluded land")
        outlines("water", study.water, role="water", margin_m=NEARBY_M)
        read("sites", study.sites, read_candidates, areas=areas, ledger=ledger)
        read("monitors", study.monitors, read_sites, near=areas, role="monitors")
        read("sensors", study.sensors, read_sensors, areas=areas, pollutant=study.pollutant)
        if study.terrain is not None:
            read("elevation", study.terrain, read_elevation, grid=terrain_grid(areas.polygons))
        read("basemap", study.report.basemap, _read_basemap, areas=areas)
    return Town(**parts)


def read_candidates(
    section: CandidatesSection, areas: Areas, ledger: Ledger
) -> gpd.GeoDataFrame | None:
    """The sites of every file and those that are `added`, less any left out. None if none is."""
    lists = []
    for one in each_file(section, areas):  # by the ledger, so that adding a site rereads no file
        sites = ledger.run(read_sites, one, areas, "sites", section.leave_out)
        lists.append(sites.assign(added=False, origin=one.file.name))
    if section.add:
        added = pd.DataFrame([site.model_dump() for site in section.add])
        points = gpd.GeoSeries.from_xy(added["longitude"], added["latitude"], crs=WGS84)
        sites = gpd.GeoDataFrame(added[["name"]], geometry=points.to_crs(areas.crs))
        lists.append(sites.assign(added=True, origin="added"))
    return one_list(lists, section.leave_out, areas.polygons) if lists else None


def _read_basemap(path: Path, areas: Areas) -> Basemap:
    bounds = bounds_around(areas.polygons, NEARBY_M)
    return Basemap(read_basemap(path, bounds, areas.crs), bounds)


def _needed_counts(study: Study, activity: Activity | None) -> set[str]:
    rules = study.allocation.rules
    needed = set(rules.values()) - set(WITHOUT_CENSUS)
    if activity is not None:
        needed |= activity.needs_census
        if "heating" not in rules:
            needed |= set(filter(None, map(census_fuel, activity.heating_fuels)))
    return needed
