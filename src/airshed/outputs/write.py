"""Writing a run's results to a folder, all or nothing."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from os import PathLike
from pathlib import Path

from airshed import progress
from airshed.outputs.data_files import write_data_files, writing_rasters
from airshed.outputs.earlier import other_study_in
from airshed.outputs.figures.gallery import Pending, start_town_figures, start_weather_figures
from airshed.outputs.figures.scene import Scene
from airshed.outputs.publish import publishing
from airshed.outputs.start_page import write_start_page
from airshed.outputs.tables.dictionary import write_dictionary
from airshed.results import Results


def write_results(
    results: Results,
    folder: str | PathLike[str],
    *,
    data_only: bool = False,
    announce: Callable[[str], None] = lambda step: None,
    executor: Executor | None = None,
) -> list[Path]:
    """Write the results, replacing those of an earlier run only once all are ready.

    `data_only` skips the figures, the map and the reports. An `executor` of other processes shares
    the drawing of figures. Returns the files written.
    """
    with progress.listening(lambda event: announce(event.words)):
        return publish_results(results, Path(folder), data_only, executor)


def publish_results(
    results: Results,
    folder: Path,
    data_only: bool,
    executor: Executor | None,
    weather_figures: Pending | None = None,
) -> list[Path]:
    """As `write_results`, for a caller that may have started on the weather's figures already."""
    study, stages = results.study, results.stages
    with publishing(folder, results.checksums, partial(other_study_in, results=results)) as staging:
        progress.tell("tables", "Writing tables and GIS files", 0.0)
        scene = Scene.of(results) if stages.maps else None
        figures = []
        if not data_only:
            figures.append(
                weather_figures or start_weather_figures(executor, stages.weather, study)
            )
            figures.append(start_town_figures(executor, results, scene))
        with writing_rasters(results, staging):
            write_data_files(results, scene, staging)
            if not data_only:
                from airshed.outputs.presentation import write_presentation  # slow to import

                write_presentation(results, scene, figures, staging)
        write_start_page(results, staging)
        write_dictionary(staging)
        written = [path.relative_to(staging) for path in staging.rglob("*") if path.is_file()]
    return sorted(folder / path for path in written)
