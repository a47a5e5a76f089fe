"""Tuning a process of our own, which a library may not do to its caller's."""

import atexit
import gc
import os
import threading

OUR_PROCESS = threading.Event()  # set unless airshed is running inside another program


def tune_process() -> None:
    """Call this before any heavy library is imported."""
    OUR_PROCESS.set()
    gc.set_threshold(100_000)  # importing makes a million objects, and none is garbage
    atexit.register(gc.freeze)  # spares a last search for garbage on the way out
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are too small to gain
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # so NumPy can reuse what it frees


def spare_the_imports() -> None:
    """Once the libraries are in, leave their objects out of every later search for garbage."""
    if OUR_PROCESS.is_set():
        gc.freeze()
