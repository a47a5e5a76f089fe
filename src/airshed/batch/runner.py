"""Handing the jobs to an executor, and gathering what comes back."""

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import geopandas as gpd

from airshed import notes
from airshed.batch.job import Job, do_job, failure, fingerprint_of, packed, raise_failures
from airshed.batch.plan import plan_jobs
from airshed.batch.workers import process_pool
from airshed.errors import InputError
from airshed.outputs.batch_files import Outcome, earlier_outcome, town_folders, write_batch_tables
from airshed.outputs.publish import check_replaceable


def run_batch(
    studies: str | PathLike[str] | Iterable[str | PathLike[str]],
    folder: str | PathLike[str],
    *,
    data_only: bool = False,
    executor: Any = None,
    progress: Callable[[str, str, int, int], None] = lambda town, status, finished, total: None,
) -> gpd.GeoDataFrame:
    """Run study files, or each town of a study with a [batch] section, and write the results.

    A town that fails does not stop the rest, and one that has not changed is not run again.

    Args:
        executor: a `concurrent.futures` executor or a Dask client, whose workers can see the
            inputs and `folder`. By default, a process for each core.
        progress: called as each town ends, with its name, its status, and the counts of towns
            finished and in all.

    Returns the table that is written as towns.csv.
    """
    folder = Path(folder).absolute()
    check_replaceable(folder)
    files = [studies] if isinstance(studies, str | PathLike) else studies
    planned = plan_jobs(map(Path, files))
    if not planned:
        raise InputError("There is nothing to run.", "Name at least one study file.")
    names = [job.study.name if isinstance(job, Job) else job.town["town"] for job in planned]
    folders = town_folders(folder, names)

    outcomes: dict[Path, Outcome] = {}
    with _executor(executor) as workers:
        for town_folder, outcome in _outcomes(
            zip(planned, folders, strict=True), data_only, workers
        ):
            outcomes[town_folder] = outcome
            for note in outcome.warnings_from_writing:
                notes.warn(note.topic, f"{outcome.town['town']}: {note.text}", code=note.code)
            progress(outcome.town["town"], outcome.town["status"], len(outcomes), len(planned))
    towns = [outcome.town for outcome in outcomes.values()]
    if all(town["status"] == "failed" for town in towns):  # so earlier tables are worth keeping
        raise_failures(towns)
    return write_batch_tables({path: outcomes[path] for path in folders}, folder)


@contextmanager
def _executor(given: Any) -> Iterator[Executor]:
    if given is None:
        with process_pool() as pool:
            yield pool
    elif hasattr(given, "get_executor"):  # a Dask client, whose own futures are of another kind
        yield given.get_executor(pure=False)
    else:
        yield given


def _outcomes(
    planned: Iterable[tuple[Job | Outcome, Path]], data_only: bool, workers: Executor
) -> Iterator[tuple[Path, Outcome]]:
    """Each town's outcome as it becomes known."""
    futures = {}
    try:
        # The widest go first, so that no core is left to finish a city alone. Towns of like width
        # then follow each other, and can share their tables of plumes.
        for job, folder in sorted(planned, key=lambda pair: -_width_m(pair[0])):
            if isinstance(job, Outcome):
                yield folder, job
                continue
            fingerprint = fingerprint_of(job, data_only)
            if earlier := earlier_outcome(folder, fingerprint, job.ledger.checksum):
                yield folder, earlier
            else:
                try:
                    future = workers.submit(do_job, packed(job), folder, data_only, fingerprint)
                    futures[future] = folder, job.study.name
                except BrokenExecutor as error:
                    yield folder, failure(job.study.name, error)
        for future in as_completed(futures):
            folder, name = futures[future]
            death = future.exception()  # a job catches its own, so here its worker died
            yield folder, future.result() if death is None else failure(name, death)
    finally:
        for future in futures:
            future.cancel()


def _width_m(job: Job | Outcome) -> float:
    if isinstance(job, Outcome) or job.town.areas is None:
        return 0
    bounds = job.town.areas.total_bounds
    return math.dist(bounds[:2], bounds[2:])
