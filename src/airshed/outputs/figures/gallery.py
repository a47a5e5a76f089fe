"""Every picture that a study's results allow, each with its caption and its table."""

from collections.abc import Iterator
from dataclasses import dataclass

import matplotlib
import pandas as pd

from airshed.glossary import POLLUTANTS
from airshed.inventory import tables
from airshed.inventory.result import Inventory
from airshed.outputs.figures import maps, sensors, siting, weather
from airshed.outputs.figures.drawing import Drawing
from airshed.outputs.figures.inventory import months_chart, source_shares_chart
from airshed.outputs.figures.png import to_png
from airshed.outputs.figures.projection import projection_drawings
from airshed.outputs.figures.scene import Scene
from airshed.outputs.figures.style import STYLE
from airshed.results import Results


@dataclass(frozen=True)
class Picture:
    """A finished figure. `name` is the stem of its PNG file, and of its table's CSV file."""

    name: str
    png: bytes
    caption: str
    table: pd.DataFrame | None


def draw_pictures(results: Results, scene: Scene | None) -> dict[str, Picture]:
    """The pictures by name. A study that has maps has a scene."""
    study = results.study
    pictures = {}
    with matplotlib.rc_context(STYLE):
        for drawn in _drawings(results, scene):
            if drawn.figure is not None:
                title = f"{study.name}: {drawn.title}" if drawn.of_the_town else drawn.title
                png = to_png(drawn.figure, title, study.report.notice, drawn.footnotes)
                pictures[drawn.name] = Picture(drawn.name, png, drawn.caption, drawn.table)
    return pictures


def _drawings(results: Results, scene: Scene | None) -> Iterator[Drawing]:
    study, stages = results.study, results.stages
    if stages.inventory:
        yield from _inventory(stages.inventory, study.pollutant)
    if stages.projection:
        yield from projection_drawings(stages.projection)
    if scene:
        yield from maps.drawings(results, scene)
        yield from sensors.drawings(results, scene)
    if stages.weather and results.weather is not None:
        yield from weather.drawings(results.weather, stages.weather.measured, study.episodes)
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
