"""Processes that share the work. Each starts here, before any heavy library is imported."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

from airshed.tuning import OUR_PROCESS, spare_the_imports, tune_process

_MOST_WINDOWS_WORKERS = 61


def process_pool(workers: int | None = None) -> ProcessPoolExecutor:
    """Fresh processes, as on Windows, one for each core unless told otherwise."""
    return ProcessPoolExecutor(
        min(workers or _cores(), _MOST_WINDOWS_WORKERS),
        multiprocessing.get_context("spawn"),
        initializer=_begin,
    )


def warm_up(pool: ProcessPoolExecutor) -> None:
    """Have two workers import what they need, while this process reads the inputs."""
    with suppress(OSError, RuntimeError):  # the towns' own jobs will tell of these
        for _ in range(2):
            pool.submit(_import_jobs)


@contextmanager
def drawing_process(wanted: bool) -> Iterator[ProcessPoolExecutor | None]:
    """A process that gets ready to draw figures, if there is a core for it and it can be started.

    A fresh process runs its parent's script again, so none is started inside another program.
    """
    ready = None
    with ExitStack() as stack:
        if wanted and OUR_PROCESS.is_set() and _cores() > 1:
            with suppress(OSError, RuntimeError):
                pool = stack.enter_context(process_pool(1))
                pool.submit(_import_figures)
                ready = pool
        yield ready


def _import_figures() -> None:
    from airshed.outputs.figures import maps, weather  # noqa: F401

    spare_the_imports()


def _import_jobs() -> None:
    import airshed.batch.job  # noqa: F401

    spare_the_imports()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _begin() -> None:
    tune_process()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C ends a worker at once, in silence
    threading.Thread(target=_end_with_parent, daemon=True).start()

    import pandas as pd

    # Arrow's text pays in reading long files. A town's small tables are a tenth quicker without.
    pd.set_option("mode.string_storage", "python")


def _end_with_parent() -> None:
    """A batch that is killed cannot tell its workers, who would wait for a job for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
