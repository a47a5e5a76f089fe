"""`airshed check`."""

from pathlib import Path

from airshed import notes
from airshed.batch.job import Job, raise_failures
from airshed.batch.plan import plan_jobs
from airshed.commands import terminal
from airshed.errors import counted
from airshed.memory import explaining_memory
from airshed.pipeline import calculate
from airshed.readers.study_file import read_study


def check_study(study_file: Path) -> None:
    """Do the whole calculation and write nothing, so that whatever would stop a run shows here.

    A study of many towns is only read, since a town that fails does not stop a batch.
    """
    study = read_study(study_file)
    terminal.console.print(study.name, style="bold")
    log = notes.Log()
    try:
        with explaining_memory(study.file, study.grid.cell_m):
            if study.batch is None:
                calculate(study, log=log)
            else:
                _read_batch(study_file, log)
    finally:
        terminal.show_readings(log.readings)
        terminal.show_notes(log.notes)
        terminal.console.print()
    warnings = len(notes.warnings_among(log.notes))
    verdict = f", with {counted(warnings, 'warning')} to read" if warnings else ""
    terminal.console.print(f"The study can run{verdict}.", style="bold")


def _read_batch(study_file: Path, log: notes.Log) -> None:
    with notes.collecting(log):
        planned = plan_jobs([study_file])
        for job in planned:
            if isinstance(job, Job):
                notes.replay(job.log)
    terminal.console.print(f"The areas have {counted(len(planned), 'town')}.")
    raise_failures(job.town for job in planned if not isinstance(job, Job))
