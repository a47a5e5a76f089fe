"""Cutting a study of a whole country into a job for each town."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed import notes
from airshed.batch.job import Job, failure, weather_origin
from airshed.errors import InputError, counted, listed, raise_all, suggest
from airshed.glossary import SECTORS, fold_value
from airshed.inventory.activity import Activity
from airshed.inventory.compute import compute_inventory
from airshed.ledger import Ledger
from airshed.measurements.airsheds import warn_of_strays
from airshed.outputs.batch_files import Outcome
from airshed.pipeline import read_record
from airshed.readers.inventory import read_activity
from airshed.readers.layers.columns import as_text, column_called
from airshed.readers.rasters import read_elevation
from airshed.readers.stations import read_stations
from airshed.spatial.checks.ranking import NEAR_MISS_M
from airshed.spatial.terrain import terrain_grid
from airshed.steps.inputs import read_places
from airshed.steps.weather import has_unplaced_particles, without_particles
from airshed.study import Study
from airshed.study.batch import BatchSection
from airshed.study.inventory import InventorySection
from airshed.study.weather import WeatherSection
from airshed.town import NEARBY_M, Town
from airshed.weather.hourly import WeatherRecord
from airshed.weather.measured import measured_pollutant
from airshed.weather.station import centre_of, distance_km, outside_km, with_its_sign


def town_jobs(study: Study, batch: BatchSection, ledger: Ledger) -> Iterator[Job | Outcome]:
    """A job for each town, or its failure. A fault in an input that all of them share is raised."""
    assert study.areas is not None
    assert study.inventory is not None
    with notes.collecting(), notes.concerning("inventory"):  # told later, to the towns that use it
        per_home = ledger.run(read_activity, study.inventory)
        _refuse_fixed_amounts(per_home)
    with notes.collecting() as common:
        layers = study.model_copy(update={"terrain": None})
        problems: list[InputError] = []
        country = read_places(layers, per_home, ledger, problems)
        raise_all(problems)
        assert country.areas is not None
        stations = {}
        if batch.stations:
            stations = read_stations(batch.stations, study.weather)
            stations = _with_their_signs(stations, country.areas)
        towns = _towns(country.areas, study.areas.file, batch)
        is_many = towns.nunique() > 1
        usual = _without_sizes(study.inventory) if is_many else study.inventory
    notes.replay(common)
    totals = _totals_by_town(batch, towns.unique(), usual)
    if country.records:
        warn_of_strays(country.records, country.areas.loc[towns.index])

    unserved, in_towns = [], country.areas.loc[towns.index]
    for name, areas in country.areas.groupby(towns):
        try:
            with notes.collecting() as log:
                notes.replay(common)
                inventory = totals.get(name, usual)
                activity = ledger.run(read_activity, inventory)
                weather, weather_from = _weather(areas, stations, batch, study.weather)
                record = read_record(weather, study.limits, areas, ledger)
                if record and is_many and _may_be_anothers(record, areas, in_towns):
                    record = ledger.run(without_particles, record)
                town = _part_of(country, areas, activity)
                if study.terrain:  # read for each town, as one grid for all would have no valleys
                    elevation = read_elevation(study.terrain, grid=terrain_grid(areas))
                    town = replace(town, elevation=elevation)
        except InputError as error:
            yield failure(name, error)
            continue
        if stations and weather is study.weather:
            unserved.append(name)
        changes = {"name": name, "batch": None, "inventory": inventory, "weather": weather}
        origins = {
            "emissions_from": inventory.totals.name if inventory.totals else "census counts",
            "weather_from": weather_from,
        }
        yield Job(study.model_copy(update=changes), town, record, log, ledger, origins)
    if unserved:
        notes.warn(
            "weather",
            f"No weather station is within {batch.station_within_km:g} km of {listed(unserved)}.",
            code="no_station_near",
        )


def _with_their_signs(
    stations: dict[str, WeatherSection], areas: gpd.GeoDataFrame
) -> dict[str, WeatherSection]:
    centre = centre_of(areas)
    return {
        name: station.model_copy(update={"latitude": with_its_sign(_place(station), centre)[1]})
        for name, station in stations.items()
    }


def _place(station: WeatherSection) -> tuple[float, float]:
    assert station.longitude is not None
    assert station.latitude is not None
    return station.longitude, station.latitude


def _towns(areas: gpd.GeoDataFrame, file: Path, batch: BatchSection) -> pd.Series:
    """The town of each polygon that has one."""
    columns = areas.columns.drop("geometry")
    names = as_text(areas[column_called(batch.town, columns, file, "[batch] town")])
    if blank := int((names == "").sum()):
        notes.left_out("areas", f"No town is named for {counted(blank, 'area')} of the layer.")
    return names[names != ""]


def _refuse_fixed_amounts(activity: Activity) -> None:
    """With twice the homes, each source must double, or every town would get the same amount."""
    if activity.needs_roads:
        activity = replace(activity, traffic=None)
    small, large = (
        compute_inventory(activity, homes={"wood": homes, "coal": homes, "households": 3 * homes})
        for homes in (1_000, 2_000)
    )
    fixed = ~np.isclose(large.emissions["kg_per_day"], 2 * small.emissions["kg_per_day"], atol=0)
    if fixed.any():
        sectors = listed(SECTORS[key].lower() for key in small.emissions["sector"][fixed].unique())
        raise InputError(
            f"Every town, large or small, would get the same emissions from {sectors}.",
            "Give amounts for each home, such as kg_per_household for heating and "
            "vkt_per_household for traffic. List a town's own totals under [batch.totals].",
            place="[inventory]",
            code="same_for_every_town",
        )


def _may_be_anothers(
    record: WeatherRecord, areas: gpd.GeoDataFrame, in_towns: gpd.GeoDataFrame
) -> bool:
    """A station on a town's edge counts as its own, unless it is nearer to the town next door."""
    if record.longitude is None or record.latitude is None:
        return has_unplaced_particles(record)
    station = record.longitude, record.latitude
    if not 0 < (apart_km := outside_km(station, areas)) <= NEARBY_M / 1000:
        return False
    is_nearest = apart_km <= outside_km(station, in_towns)
    return not is_nearest and measured_pollutant(record.hours, "pm10") is not None


def _without_sizes(inventory: InventorySection) -> InventorySection:
    """One town's households or hectares would give every town wrong rates."""
    if given := [key for key in ("households", "area_ha") if getattr(inventory, key)]:
        notes.warn(
            "inventory",
            f"No use was made of {listed(given)} under [inventory]: each town has its own, from "
            "its areas.",
            code="one_towns_size",
            key=f"inventory.{given[0]}",
        )
    return inventory.model_copy(update=dict.fromkeys(given))


def _totals_by_town(
    batch: BatchSection, towns: Iterable[str], inventory: InventorySection
) -> dict[str, InventorySection]:
    known = {fold_value(town): town for town in towns}
    sections = {}
    for name, file in batch.totals.items():
        if fold_value(name) not in known:
            remedy = suggest(name, known.values())
            raise InputError(f"The areas have no town '{name}'.", remedy, place="[batch.totals]")
        sections[known[fold_value(name)]] = inventory.model_copy(
            update={"totals": file, **dict.fromkeys(SECTORS)}
        )
    return sections


def _weather(
    areas: gpd.GeoDataFrame,
    stations: dict[str, WeatherSection],
    batch: BatchSection,
    otherwise: WeatherSection | None,
) -> tuple[WeatherSection | None, str]:
    """The nearest station if it is near enough, else the study's own weather; and which it is."""
    if stations:
        centre = centre_of(areas)
        apart_km, name = min(
            (distance_km(centre, _place(station)), name) for name, station in stations.items()
        )
        if apart_km <= batch.station_within_km:
            return stations[name], f"{name} ({apart_km:.0f} km away)"
        text = f"No weather station is within {batch.station_within_km:g} km."
        notes.warn("weather", text, code="no_station_near")
    return otherwise, weather_origin(otherwise)


def _part_of(country: Town, areas: gpd.GeoDataFrame, activity: Activity) -> Town:
    """Each layer near the areas. A town with none of the sites has places proposed instead."""
    frame = shapely.box(*areas.total_bounds).buffer(NEARBY_M, join_style="mitre")
    layers: dict[str, Any] = {
        name: _near(layer, [frame], 0)
        for name, layer in vars(country).items()
        if isinstance(layer, gpd.GeoDataFrame) and name not in ("areas", "sites")
    }
    shapes = areas.geometry.to_numpy()
    has_sites = _near(country.sites, shapes, 0) is not None
    return replace(
        country,
        activity=activity,
        areas=areas,
        records=country.records and country.records.inside(areas),
        census=None if country.census is None else country.census.loc[areas.index],
        sites=_near(country.sites, shapes, NEAR_MISS_M) if has_sites else None,
        **layers,
    )


def _near(
    layer: gpd.GeoDataFrame | None, shapes: Iterable[shapely.Geometry], distance_m: float
) -> gpd.GeoDataFrame | None:
    if layer is None:
        return None
    _, rows = layer.sindex.query(np.array(shapes), predicate="dwithin", distance=distance_m)
    return layer.iloc[np.unique(rows)].reset_index(drop=True) if len(rows) else None
