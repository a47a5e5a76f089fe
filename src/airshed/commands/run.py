"""`airshed run`."""

from pathlib import Path

from airshed import notes, progress
from airshed.batch.workers import drawing_process
from airshed.commands import terminal
from airshed.commands.advice import show_weather_choices
from airshed.errors import InputError
from airshed.memory import explaining_memory
from airshed.outputs.publish import check_replaceable
from airshed.outputs.wording.basis import town_name
from airshed.outputs.write import write_results
from airshed.pipeline import calculate
from airshed.readers.study_file import read_study


def run_study(study_file: Path, folder: Path | None, data_only: bool) -> None:
    """Run a study, write its results and show the headlines."""
    study = read_study(study_file)
    folder = folder or study_file.parent / "results"
    check_replaceable(folder)
    terminal.console.print(study.name, style="bold")
    if study.report.notice:
        terminal.console.print(study.report.notice, style="yellow")
    log = notes.Log()
    has_roses = not data_only and bool(study.weather and study.weather.files)
    try:
        with (
            progress.listening(terminal.show_progress),
            explaining_memory(study.file, study.grid.cell_m),
            drawing_process(has_roses and study.areas is not None) as helper,
        ):
            results = calculate(study, log=log)
            with notes.collecting(notes.Log(results.notes)):
                written = write_results(results, folder, data_only=data_only, executor=helper)
    except InputError:  # a note may give the reason, as when readings were left out
        terminal.show_notes([note for note in log.notes if note.kind != "assumed"])
        raise
    terminal.show_results(results, "summary.json" if data_only else "the report")
    if results.stages.maps and not results.stages.weather:
        show_weather_choices("The study has no [weather].", town_name(study))
    terminal.show_files(folder, written)
