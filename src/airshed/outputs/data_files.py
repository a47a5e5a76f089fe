"""Every output that is data, as opposed to a picture or a report."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from airshed.glossary import POLLUTANTS
from airshed.outputs.figures.surfaces import all_surfaces
from airshed.outputs.gis.geopackage import write_geopackage
from airshed.outputs.gis.qgis import raster_style
from airshed.outputs.gis.rasters import Exposure, write_corrected, write_rasters
from airshed.outputs.gis.vectors import GEOJSON_LAYERS, vector_layers, write_geojson
from airshed.outputs.tables.csv_files import write_csv
from airshed.outputs.tables.summary import write_summary
from airshed.outputs.tables.workbook import write_workbook
from airshed.results import Results
from airshed.siting.result import Siting

WEATHER_COLUMNS = (
    *("wind_speed_ms", "wind_from_deg", "temperature_c", "episode"),
    *("daytime", "stability", "pm10_ug_m3", "pm25_ug_m3", "flags"),
)


def write_data_files(results: Results, folder: Path) -> None:
    """Write the tables, GIS files and summary of the stages that ran."""
    study, stages = results.study, results.stages
    notice = study.report.notice
    tags = {"study": study.name} | ({"notice": notice} if notice else {})
    # Compressing rasters frees the interpreter, so it can go on beside the rest.
    with ThreadPoolExecutor(1) as beside:
        rasters = beside.submit(_write_rasters, results, folder, tags)
        for name, table in _tables(results):
            if table is not None:
                write_csv(table, folder / f"{name}.csv")
        if stages.inventory:
            workbook = folder / "inventory.xlsx"
            write_workbook(stages.inventory, workbook, results.notes, notice, stages.projection)
        for name, layer in vector_layers(stages).items():
            if name in GEOJSON_LAYERS:
                write_geojson(layer, folder / f"{name}.geojson", tags)
        write_geopackage(stages, study.pollutant, folder / "airshed.gpkg", tags)
        write_summary(results, folder / "summary.json")
    rasters.result()


def _write_rasters(results: Results, folder: Path, tags: Mapping[str, str]) -> None:
    maps, siting = results.stages.maps, results.stages.siting
    if maps is None:
        return
    write_rasters(maps, _exposures(siting) if siting else [], folder, tags)
    if (survey := results.stages.sensors) and survey.surface is not None:
        write_corrected(survey.surface, survey.measured.pollutant, folder, tags)
    for surface in all_surfaces(results, maps):
        (folder / f"{surface.name}.qml").write_text(raster_style(surface), encoding="utf-8")


def _exposures(siting: Siting) -> Iterator[Exposure]:
    pollutant = siting.options.pollutant
    title = f"{POLLUTANTS[pollutant]} screening concentration, mean of episode hours"
    for suffix, remark, surface in [
        ("", "", siting.exposure),
        ("_terrain", ", with terrain", siting.terrain_exposure),
    ]:
        if surface is not None:
            stem = f"exposure_{pollutant}{suffix}"
            yield Exposure(stem, f"exposure{suffix}", title + remark, surface.to_numpy())


def _tables(results: Results) -> Iterator[tuple[str, pd.DataFrame | None]]:
    stages = results.stages
    yield "inventory", results.inventory
    yield "projection", results.projection
    if stages.maps:
        yield "allocation", stages.maps.gridded.allocation.by_polygon()
        yield "mass_balance", stages.maps.mass_balance
        yield "census_trend", stages.maps.census_trend
    if stages.weather and results.weather is not None:
        yield "weather", _hourly(results.weather.filter(WEATHER_COLUMNS))
        yield "thresholds", stages.weather.threshold_skill
    if stages.siting:
        yield "sites", stages.siting.sites
        yield "sensitivity", stages.siting.sensitivity
        yield "network", stages.siting.network
        yield "monitors", stages.monitors
    yield "sensors", results.sensors
    yield "survey_plan", results.survey_plan
    if stages.station:
        days = stages.station.days
        yield "station_days", days.set_axis(days.index.strftime("%Y-%m-%d")).reset_index()
        yield "station_hours", _hourly(stages.station.hours)


def _hourly(hours: pd.DataFrame) -> pd.DataFrame:
    # The offset is the same all year, and NumPy formats six years of stamps far faster than pandas.
    offset = hours.index[0].isoformat().removeprefix(hours.index[0].tz_localize(None).isoformat())
    stamps = np.datetime_as_string(hours.index.tz_localize(None).to_numpy(), unit="m")
    table = hours.round(4).reset_index(drop=True)
    table.insert(0, "time", np.strings.add(stamps, offset))
    return table
