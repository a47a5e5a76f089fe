"""`airshed run`."""

from pathlib import Path

from airshed import notes
from airshed.commands import terminal
from airshed.errors import InputError
from airshed.outputs.write import write_results
from airshed.pipeline import calculate
from airshed.readers.study_file import read_study


def run_study(study_file: Path, folder: Path | None, data_only: bool) -> None:
    """Run a study, write its results and show the headlines."""
    study = read_study(study_file)
    folder = folder or study_file.parent / "results"
    terminal.console.print(study.name, style="bold")
    if study.report.notice:
        terminal.console.print(study.report.notice, style="yellow")
    log = notes.Log()
    try:
        results = calculate(study, log=log, announce=terminal.announce)
    except InputError:  # a warning may be the reason, as when readings were left out
        terminal.show_notes(notes.warnings_among(log.notes))
        raise
    with notes.collecting(notes.Log(results.notes)):
        written = write_results(results, folder, data_only=data_only, announce=terminal.announce)
    terminal.show_results(results)
    terminal.show_files(folder, written)
