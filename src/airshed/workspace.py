"""Running a study again and again, and checking one."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from airshed import notes
from airshed.batch.job import Job, raise_failures
from airshed.batch.plan import plan_study
from airshed.errors import InputError, gathering
from airshed.ledger import Ledger
from airshed.memory import explaining_memory
from airshed.notes import Note, Reading
from airshed.pipeline import calculate, raise_warnings
from airshed.readers.study_file import read_study
from airshed.results import Results, Stages
from airshed.reuse import Kept, reusing
from airshed.study import Study


@dataclass
class Checked:
    """What stands in the way of a study, and all that was learnt in finding out.

    Attributes:
        problems: each has a `cause` and a `remedy`, and any `key`, `file`, `place` and `code`.
        readings: how each file was understood.
        study: None if the study file itself has a problem.
        stages: those that finished, even if a later one did not.
        results: None if there is a problem, or if the study is of many `towns`.
    """

    problems: list[InputError]
    notes: list[Note]
    readings: list[Reading]
    study: Study | None = None
    stages: Stages | None = None
    results: Results | None = None
    towns: int | None = None

    @property
    def ok(self) -> bool:
        """Whether the study can run."""
        return not self.problems


class Workspace:
    """A study that keeps each stage's result until that stage's settings or files change.

    The study file is read afresh at each call. Use a workspace from one thread at a time.
    """

    def __init__(self, study: str | PathLike[str]) -> None:
        self.file = Path(study).absolute()
        self._ledger = Ledger()
        self._arithmetic: Kept = {}

    def run(self, changes: Mapping[str, Any] | None = None) -> Results:
        """Exactly what `airshed.run` gives. The results are a copy, and are yours to alter."""
        try:
            with reusing(self._arithmetic):
                results = calculate(read_study(self.file, changes), ledger=self._ledger)
        finally:
            self._ledger.end_round()
        raise_warnings(results)
        return deepcopy(results)

    def check(self, changes: Mapping[str, Any] | None = None) -> Checked:
        """As `airshed.check`. Its results are a copy too."""
        with reusing(self._arithmetic):
            return deepcopy(_check(self.file, changes, self._ledger))


def check(study: str | PathLike[str], changes: Mapping[str, Any] | None = None) -> Checked:
    """Do the whole calculation, and return its problems and notes. Nothing is raised or written.

    A study of many towns is only read, since a town that fails does not stop a batch.
    """
    return _check(Path(study), changes, Ledger())


def _check(file: Path, changes: Mapping[str, Any] | None, ledger: Ledger) -> Checked:
    errors: list[InputError] = []
    log = notes.Log()
    checked = Checked([], log.notes, log.readings)
    try:
        with gathering(errors), notes.collecting(log):
            study = checked.study = read_study(file, changes)
            with explaining_memory(study.file, study.grid.cell_m):
                if study.batch is None:
                    checked.results = calculate(
                        study,
                        log=log,
                        ledger=ledger,
                        reached=lambda stages: setattr(checked, "stages", stages),
                    )
                else:
                    _read_towns(study, ledger, checked)
    finally:
        ledger.end_round()
    checked.problems = [problem for error in errors for problem in error.problems]
    return checked


def _read_towns(study: Study, ledger: Ledger, checked: Checked) -> None:
    planned = plan_study(study, ledger)
    checked.towns = len(planned)
    for job in planned:
        if isinstance(job, Job):
            notes.replay(job.log)
    raise_failures(job.town for job in planned if not isinstance(job, Job))
