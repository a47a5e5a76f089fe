"""Every picture that a study's results allow, each with its caption and its table."""

from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import matplotlib
import pandas as pd

from airshed.glossary import POLLUTANTS
from airshed.inventory import tables
from airshed.inventory.result import Inventory
from airshed.outputs.figures import maps, measurements, sensors, siting, weather
from airshed.outputs.figures.drawing import Drawing
from airshed.outputs.figures.inventory import months_chart, source_shares_chart
from airshed.outputs.figures.png import to_png
from airshed.outputs.figures.projection import projection_drawings
from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.style import STYLE
from airshed.results import Results, Weather
from airshed.study import Study


@dataclass(frozen=True)
class Picture:
    """A finished figure. `name` is the stem of its PNG file, and of its table's CSV file."""

    name: str
    png: bytes
    caption: str
    table: pd.DataFrame | None


def draw_pictures(
    results: Results, scene: Scene | None, executor: Executor | None = None
) -> dict[str, Picture]:
    """The pictures by name. A study that has maps has a scene.

    The weather's pictures are half the work and need little data, so an executor is given those.
    """
    study, record = results.study, results.stages.weather
    of_weather = partial(_weather_pictures, record if results.weather is not None else None, study)
    elsewhere = None
    with suppress(BrokenExecutor):
        elsewhere = executor.submit(of_weather) if executor else None
    pictures = _finished(_drawings(results, scene), study)
    if elsewhere and not elsewhere.exception():
        return pictures | elsewhere.result()
    return pictures | of_weather()


def _weather_pictures(record: Weather | None, study: Study) -> dict[str, Picture]:
    if record is None:
        return {}
    return _finished(weather.drawings(record.hours, record.measured, study.episodes), study)


def _finished(drawings: Iterator[Drawing], study: Study) -> dict[str, Picture]:
    pictures = {}
    with matplotlib.rc_context(STYLE):
        for drawn in drawings:
            if drawn.figure is not None:
                title = f"{study.name}: {drawn.title}" if drawn.of_the_town else drawn.title
                png = to_png(drawn.figure, title, study.report.notice, drawn.footnotes)
                pictures[drawn.name] = Picture(drawn.name, png, drawn.caption, drawn.table)
    return pictures


def _drawings(results: Results, scene: Scene | None) -> Iterator[Drawing]:
    study, stages = results.study, results.stages
    if stages.inventory:
        yield from _inventory(stages.inventory, study.pollutant)
    yield from measurements.drawings(stages.record, stages.need)
    if stages.projection:
        yield from projection_drawings(stages.projection)
    if scene:
        yield from maps.drawings(results, scene)
        yield from sensors.drawings(results, scene)
    yield from siting.drawings(stages, study.pollutant)


def _inventory(inventory: Inventory, pollutant: str) -> Iterator[Drawing]:
    label = POLLUTANTS[pollutant]
    yield Drawing(
        "source_shares",
        f"sources of {label}",
        f"Each sector's share of {label} emissions.",
        source_shares_chart(inventory, pollutant),
        tables.sector_shares(inventory, pollutant),
    )
    yield Drawing(
        "emissions_by_month",
        f"{label} emissions by month",
        f"{label} emitted on the mean day of each month.",
        months_chart(inventory, pollutant),
        tables.by_month(inventory, pollutant),
    )
