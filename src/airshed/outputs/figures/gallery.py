"""Every picture that a study's results allow, each with its caption and its table.

They can be drawn in another process while this one does other work. Matplotlib is slow to import,
so only the process that draws imports it.
"""

import pickle
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain

import pandas as pd

from airshed.outputs.figures.scene import Scene
from airshed.results import Results, Weather
from airshed.study import Study

_MOST_CELLS_SENT = 2_000_000  # copies of a larger grid would take too much memory


@dataclass(frozen=True)
class Picture:
    """A finished figure. `name` is the stem of its PNG file, and of its table's CSV file."""

    name: str
    png: bytes
    caption: str
    table: pd.DataFrame | None


Pending = Callable[[], list[Picture]]  # waits for the pictures or, if need be, draws them itself


def start_weather_figures(
    executor: Executor | None, record: Weather | None, study: Study
) -> Pending:
    """Start on the figures that need nothing but the weather."""
    return _start(executor, partial(_weather_pictures, record, study))


def start_town_figures(executor: Executor | None, results: Results, scene: Scene | None) -> Pending:
    """Start on all the others. A study that has maps has a scene."""
    is_huge = scene is not None and scene.grid.size > _MOST_CELLS_SENT
    return _start(None if is_huge else executor, partial(_town_pictures, results, scene))


def _start(executor: Executor | None, draw: Pending) -> Pending:
    with suppress(BrokenExecutor):
        if executor:
            # Pickled now, since the executor would do it later, while results cache their tables.
            elsewhere = executor.submit(_call, pickle.dumps(draw))
            return lambda: draw() if elsewhere.exception() else elsewhere.result()
    return draw


def _call(pickled: bytes) -> list[Picture]:
    return pickle.loads(pickled)()


def _weather_pictures(record: Weather | None, study: Study) -> list[Picture]:
    if record is None or not record.wind.hours:  # a stated wind has nothing to draw
        return []
    from airshed.outputs.figures import drawing, weather

    drawings = weather.drawings(record.hours, record.measured, study.episodes)
    return drawing.pictures_of(drawings, weather.WHOSE, study.report.notice)


def _town_pictures(results: Results, scene: Scene | None) -> list[Picture]:
    from airshed.outputs.figures import (
        drawing,
        inventory,
        maps,
        measurements,
        projection,
        sensors,
        siting,
    )

    study, stages = results.study, results.stages
    drawings = chain(
        inventory.drawings(stages.inventory, study.pollutant) if stages.inventory else (),
        measurements.drawings(stages.record, stages.need),
        projection.drawings(stages.projection) if stages.projection else (),
        maps.drawings(stages, scene) if scene else (),
        sensors.drawings(stages, scene) if scene else (),
        siting.drawings(stages, study.pollutant),
    )
    return drawing.pictures_of(drawings, study.name, study.report.notice)
