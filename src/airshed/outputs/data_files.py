"""Every output that is data, as opposed to a picture or a report."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from airshed.outputs.figures.scene import Scene
from airshed.outputs.gis.geopackage import write_geopackage
from airshed.outputs.gis.qgis import credit_line
from airshed.outputs.gis.rasters import write_rasters
from airshed.outputs.gis.vectors import GEOJSON_LAYERS, vector_layers, write_geojson
from airshed.outputs.tables.csv_files import write_csv
from airshed.outputs.tables.summary import verdict_facts, write_summary
from airshed.outputs.tables.workbook import write_workbook
from airshed.results import Results

WEATHER_COLUMNS = (
    *("wind_speed_ms", "wind_from_deg", "temperature_c", "episode"),
    *("daytime", "stability", "pm10_ug_m3", "pm25_ug_m3", "flags"),
)
_THREADED_FROM = 100_000  # cells. For fewer, a thread costs about as much as it saves.
_TO_A_METRE = {"longitude": 5, "latitude": 5, "easting": 0, "northing": 0}  # decimal places
_FOR_THE_CREW = ("host", "serial_number", "start_date", "end_date")


def write_data_files(results: Results, scene: Scene | None, folder: Path) -> None:
    """Write the tables, vector files and summary of the stages that ran."""
    stages, tags = results.stages, _tags(results)
    for name, table in _tables(results):
        if table is not None:
            write_csv(table, folder / f"{name}.csv")
    if stages.inventory:
        workbook, notice = folder / "inventory.xlsx", results.study.report.notice
        write_workbook(stages.inventory, workbook, results.notes, notice, stages.projection)
    if scene:
        layers = vector_layers(stages, scene)
        for name in layers.keys() & GEOJSON_LAYERS:
            write_geojson(layers[name], folder / f"{name}.geojson", tags)
        write_geopackage(results, scene, layers, folder, tags)
    write_summary(results, folder / "summary.json")


@contextmanager
def writing_rasters(results: Results, folder: Path) -> Iterator[None]:
    """Write the rasters while the block runs, since compressing them frees the interpreter."""
    stages, tags = results.stages, _tags(results)
    if stages.maps is None or stages.maps.gridded.grid.size < _THREADED_FROM:
        write_rasters(stages, folder, tags)
        yield
        return
    with ThreadPoolExecutor(1) as beside:
        rasters = beside.submit(write_rasters, stages, folder, tags)
        yield
    rasters.result()


def _tags(results: Results) -> dict[str, str]:
    notice = results.study.report.notice
    tags = {"study": results.study.name, "notice": notice, "credit": credit_line(results)}
    return {name: text for name, text in tags.items() if text}


def _tables(results: Results) -> Iterator[tuple[str, pd.DataFrame | None]]:
    """By the stem of each file."""
    stages = results.stages
    yield "inventory", results.inventory
    yield "projection", results.projection
    if record := stages.record:
        yield "compliance", record.compliance
        yield "exceedances", record.exceedances
        yield "trends", record.trends
        yield "airshed_years", record.airshed_years
        yield "airsheds", pd.DataFrame([verdict_facts(each, record) for each in record.verdicts])
        yield "winters", record.winters if len(record.winters) else None
    if stages.maps:
        yield "allocation", stages.maps.gridded.allocation.by_polygon()
        yield "mass_balance", stages.maps.mass_balance
        yield "census_trend", stages.maps.census_trend
    if stages.weather and results.weather is not None:
        yield "weather", _hourly(results.weather.filter(WEATHER_COLUMNS))
        yield "thresholds", stages.weather.threshold_skill
    if stages.siting:
        yield "options", stages.siting.option_table
        yield "option_tests", stages.siting.option_tests
        yield "sites", stages.siting.sites
        yield "sensitivity", stages.siting.sensitivity
        yield "network", stages.siting.network
        yield "monitors", stages.monitors
    yield "sensors", results.sensors
    if results.survey_plan is not None:
        yield "survey_plan", _crew_plan(results.survey_plan)
    if stages.station:
        yield "station_days", stages.station.days.tz_localize(None).reset_index()
        yield "station_hours", _hourly(stages.station.hours)


def _hourly(hours: pd.DataFrame) -> pd.DataFrame:
    return hours.round(4).reset_index(names="time")


def _crew_plan(plan: pd.DataFrame) -> pd.DataFrame:
    """The plan with numbers that can be read out, and blanks for what the field crew records."""
    scores = [float(f"{score:.3g}") for score in plan["modelled_ug_m3"]]
    blanks = dict.fromkeys(_FOR_THE_CREW, "")
    return plan.round(_TO_A_METRE).assign(modelled_ug_m3=scores, **blanks)
