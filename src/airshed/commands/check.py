"""`airshed check`."""

from pathlib import Path

from airshed.commands import terminal
from airshed.errors import counted
from airshed.notes import Log
from airshed.pipeline import calculate
from airshed.readers.study_file import read_study


def check_study(study_file: Path) -> None:
    """Do the whole calculation and write nothing, so that whatever would stop a run shows here."""
    study = read_study(study_file)
    terminal.console.print(study.name, style="bold")
    log = Log()
    try:
        calculate(study, log=log)
    finally:
        terminal.show_readings(log.readings)
        terminal.show_notes(log.notes)
        terminal.console.print()
    warnings = sum(note.kind == "warning" for note in log.notes)
    verdict = f", with {counted(warnings, 'warning')} to read" if warnings else ""
    terminal.console.print(f"The study can run{verdict}.", style="bold")
