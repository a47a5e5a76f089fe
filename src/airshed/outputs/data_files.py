"""Every output that is data, as opposed to a picture or a report."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from airshed.glossary import POLLUTANTS
from airshed.outputs.figures.scene import Scene
from airshed.outputs.gis.geopackage import write_geopackage
from airshed.outputs.gis.qgis import credit_line
from airshed.outputs.gis.rasters import Exposure, write_corrected, write_rasters
from airshed.outputs.gis.vectors import GEOJSON_LAYERS, vector_layers, write_geojson
from airshed.outputs.tables.crew_plan import crew_plan
from airshed.outputs.tables.csv_files import write_csv
from airshed.outputs.tables.measurements import record_tables
from airshed.outputs.tables.summary import write_summary
from airshed.outputs.tables.workbook import write_workbook
from airshed.results import Results
from airshed.siting.result import Siting

WEATHER_COLUMNS = (
    *("wind_speed_ms", "wind_from_deg", "temperature_c", "episode"),
    *("daytime", "stability", "pm10_ug_m3", "pm25_ug_m3", "flags"),
)


def write_data_files(results: Results, scene: Scene | None, folder: Path) -> None:
    """Write the tables, vector files and summary of the stages that ran."""
    study, stages = results.study, results.stages
    notice, tags = study.report.notice, _tags(results)
    for name, table in _tables(results):
        if table is not None:
            write_csv(table, folder / f"{name}.csv")
    if stages.inventory:
        workbook = folder / "inventory.xlsx"
        write_workbook(stages.inventory, workbook, results.notes, notice, stages.projection)
    for name, layer in vector_layers(stages).items():
        if name in GEOJSON_LAYERS:
            write_geojson(layer, folder / f"{name}.geojson", tags)
    if scene:
        write_geopackage(results, scene, folder, tags)
    write_summary(results, folder / "summary.json")


@contextmanager
def writing_rasters(results: Results, folder: Path) -> Iterator[None]:
    """Write the rasters while the block runs, since compressing them frees the interpreter."""
    siting = results.stages.siting
    exposures = list(_exposures(siting)) if siting else []
    with ThreadPoolExecutor(1) as beside:
        rasters = beside.submit(_write_rasters, results, exposures, folder)
        yield
    rasters.result()


def _tags(results: Results) -> dict[str, str]:
    notice = results.study.report.notice
    tags = {"study": results.study.name, "notice": notice, "credit": credit_line(results)}
    return {name: text for name, text in tags.items() if text}


def _write_rasters(results: Results, exposures: list[Exposure], folder: Path) -> None:
    maps, tags = results.stages.maps, _tags(results)
    if maps is None:
        return
    write_rasters(maps, exposures, folder, tags)
    if (survey := results.stages.sensors) and survey.surface is not None:
        write_corrected(survey.surface, survey.measured.pollutant, folder, tags)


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
    if stages.record:
        yield from record_tables(stages.record)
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
        yield "survey_plan", crew_plan(results.survey_plan)
    if stages.station:
        days = stages.station.days
        yield "station_days", days.set_axis(days.index.strftime("%Y-%m-%d")).reset_index()
        yield "station_hours", _hourly(stages.station.hours)


def _hourly(hours: pd.DataFrame) -> pd.DataFrame:
    # The offset is the same all year, and Arrow formats six years of stamps far faster than pandas.
    offset = hours.index[0].isoformat().removeprefix(hours.index[0].tz_localize(None).isoformat())
    stamps = pa.array(hours.index.tz_localize(None).as_unit("s")).cast(pa.string())
    stamps = pc.binary_replace_slice(pc.replace_substring(stamps, " ", "T"), 16, 19, offset)
    table = hours.round(4).reset_index(drop=True)
    table.insert(0, "time", pd.array(stamps, "string[pyarrow]"))
    return table
