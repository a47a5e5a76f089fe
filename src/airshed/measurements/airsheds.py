"""Which monitors speak for a town, and which share an airshed."""

from collections.abc import Mapping

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.errors import listed
from airshed.glossary import fold
from airshed.measurements.days import INSIDE_M, Records
from airshed.weather.station import distance_km

NEAR_MISS_M = 1_000.0
ONE_AIRSHED_KM = 15.0
CLOSED_AFTER = pd.DateOffset(years=1)


def in_town(records: Records, areas: gpd.GeoDataFrame, town: str, chosen: bool) -> Records | None:
    """The monitors in the areas, or all if they were `chosen` by name. Never another town's."""
    apart_m = records.outside_m(areas)
    outside, unplaced = apart_m[apart_m > INSIDE_M].sort_values(), apart_m.index[apart_m.isna()]
    far = listed(f"{name} ({metres / 1000:,.1f} km)" for name, metres in outside[:3].items())
    if chosen:
        if len(outside):
            text = f"Some of the chosen monitors are outside the study area: {far}."
            notes.warn("measurements", f"{text} They were counted as its own.", code="outside")
        return records
    if len(unplaced) == len(apart_m):
        return _without_positions(records, town)
    if len(unplaced):
        text = f"The record of {listed(unplaced)} was not used, as no position is given."
        notes.warn("measurements", text, code="no_position")
    inside = records.inside(areas)
    if inside is None or (outside < NEAR_MISS_M).any():
        which = "A monitor is just outside" if inside else "No monitor of the record is in"
        notes.warn(
            "measurements",
            f"{which} the study area. The nearest that were not used: {far}. To count one as the "
            "town's, choose the monitors with where under [measurements].",
            code="outside",
            key="measurements.where",
        )
    return inside


def _without_positions(records: Records, town: str) -> Records | None:
    """Those that the file puts in a town of the study's name, or else all."""
    towns = records.places.get("town", pd.Series("", records.places.index)).fillna("")
    is_named = towns.map(lambda name: f" {_words(name)} " in f" {_words(town)} ") & (towns != "")
    names = towns.index[is_named] if is_named.any() else towns.index
    text = f"With no position given, the record of {listed(names)} was taken as the study area's."
    if others := [] if is_named.any() else list(filter(None, towns.unique())):
        text += f" The file names {listed(others)}: choose with where under [measurements]."
    is_sure = is_named.any() or (len(names) == 1 and not others)
    (notes.assumed if is_sure else notes.warn)("measurements", text, code="no_position")
    return records.only(names)


def _words(name: str) -> str:
    return " ".join(map(fold, name.split()))


def warn_of_strays(records: Records, areas: gpd.GeoDataFrame) -> None:
    """In a batch, a monitor with no position or just outside its town leaves that town without."""
    apart_m = records.outside_m(areas)
    if len(strays := apart_m.index[apart_m.isna() | apart_m.between(INSIDE_M, NEAR_MISS_M)]):
        notes.warn(
            "measurements",
            f"No town has the record of {listed(strays)}, for want of a position inside one.",
            code="outside",
        )


def airshed_of(
    places: gpd.GeoDataFrame, given: Mapping[str, list[str]], town: str, one_town: bool
) -> pd.Series:
    """Each monitor's airshed: as given, else its town's, unless they are too far apart."""
    names = places.index.to_series()
    if one_town:
        airsheds = pd.Series(town, places.index)
    elif "town" in places:
        airsheds = places["town"].replace("", None).fillna(names)
    else:
        west, south, east, north = places.to_crs(4326).total_bounds
        scattered = distance_km((west, south), (east, north)) > ONE_AIRSHED_KM
        airsheds = names if scattered else pd.Series(town, places.index)
    own = pd.Series({name: airshed for airshed in given for name in given[airshed]}, dtype=object)
    assumed = airsheds.drop(own.index, errors="ignore")
    groups = [listed(group.index) for _, group in assumed.groupby(assumed) if len(group) > 1]
    if groups:
        # With no position or town, nothing shows that the monitors are even near one another.
        unknown = places.geometry.isna().all() and "town" not in places and not one_town
        (notes.warn if unknown else notes.assumed)(
            "measurements",
            f"These monitors were taken to share an airshed, so their exceedances add up: "
            f"{'; '.join(groups)}.",
            advice="If they do not, set airsheds under [measurements].",
            code="shared_airshed",
            key="measurements.airsheds",
        )
    return own.reindex(places.index).fillna(airsheds).astype(str)


def running_monitors(records: Records, areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame | None:
    """Those in the areas that measured in the file's last year, as a layer of existing monitors."""
    if (inside := records.inside(areas)) is None:
        return None
    running = inside.days.groupby("name")["date"].max() > records.last_day - CLOSED_AFTER
    if not running.all():
        text = f"The record of {listed(running.index[~running])} ends early, so it has closed."
        notes.assumed("measurements", text, code="closed_monitor")
    if not running.any():
        return None
    notes.assumed(
        "sites",
        f"The town's existing monitors are those of its record: {listed(running.index[running])}.",
        advice="To judge sites without them, set as_monitors = false under [measurements].",
        code="monitors_from_record",
        key="measurements.as_monitors",
    )
    places = inside.places.loc[running.index[running], ["geometry"]]
    return places.to_crs(areas.crs).rename_axis("name").reset_index()
