"""A batch's own processes. Each starts here, before any heavy library is imported."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor

from airshed.tuning import tune_process

_MOST_WINDOWS_WORKERS = 61


def process_pool(workers: int | None = None) -> ProcessPoolExecutor:
    """Fresh processes, as on Windows, one for each core unless told otherwise."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return ProcessPoolExecutor(
        min(workers or cores or 1, _MOST_WINDOWS_WORKERS),
        multiprocessing.get_context("spawn"),
        initializer=_begin,
    )


def _begin() -> None:
    tune_process()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C ends a worker at once, in silence
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A batch that is killed cannot tell its workers, who would wait for a job for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
