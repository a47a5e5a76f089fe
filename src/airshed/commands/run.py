"""`airshed run`."""

from concurrent.futures import Executor
from pathlib import Path

from airshed import notes, progress
from airshed.commands import terminal
from airshed.commands.advice import show_weather_choices
from airshed.errors import InputError
from airshed.memory import explaining_memory
from airshed.outputs.figures.gallery import Pending, start_weather_figures
from airshed.outputs.publish import check_replaceable
from airshed.outputs.wording.basis import town_name
from airshed.outputs.write import publish_results
from airshed.pipeline import calculate
from airshed.readers.study_file import read_study
from airshed.results import Stages
from airshed.tuning import spare_the_imports


def run_study(
    study_file: Path, folder: Path | None, data_only: bool, helper: Executor | None = None
) -> None:
    """Run a study, write its results and show the headlines. A `helper` draws the figures."""
    spare_the_imports()
    study = read_study(study_file)
    folder = folder or study_file.parent / "results"
    check_replaceable(folder)
    terminal.console.print(study.name, style="bold")
    if study.report.notice:
        terminal.console.print(study.report.notice, style="yellow")
    log = notes.Log()
    roses: Pending | None = None

    def start_roses(stages: Stages) -> None:
        """They need only the weather, so are drawn while the sites are ranked."""
        nonlocal roses
        if helper and stages.weather and not roses:
            roses = start_weather_figures(helper, stages.weather, study)

    try:
        with (
            progress.listening(terminal.show_progress),
            explaining_memory(study.file, study.grid.cell_m),
        ):
            results = calculate(study, log=log, reached=start_roses)
            with notes.collecting(notes.Log(results.notes)):
                written = publish_results(results, folder, data_only, helper, roses)
    except InputError:  # a note may give the reason, as when readings were left out
        terminal.show_notes([note for note in log.notes if note.kind != "assumed"])
        raise
    terminal.show_results(results, "summary.json" if data_only else "the report")
    if results.stages.maps and not results.stages.weather:
        show_weather_choices("The study has no [weather].", town_name(study))
    terminal.show_files(folder, written)
