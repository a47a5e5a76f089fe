"""`airshed check`."""

from pathlib import Path

from airshed.commands import terminal
from airshed.errors import counted, raise_all
from airshed.notes import warnings_among
from airshed.workspace import check


def check_study(study_file: Path) -> None:
    """Show how each file was understood, every note, and whatever would stop a run."""
    checked = check(study_file)
    if checked.study is not None:
        terminal.console.print(checked.study.name, style="bold")
        if checked.towns is not None:
            terminal.console.print(f"The areas have {counted(checked.towns, 'town')}.")
        terminal.show_readings(checked.readings)
        terminal.show_notes(checked.notes)
        terminal.console.print()
    raise_all(checked.problems)
    warnings = len(warnings_among(checked.notes))
    verdict = f", with {counted(warnings, 'warning')} to read" if warnings else ""
    terminal.console.print(f"The study can run{verdict}.", style="bold")
