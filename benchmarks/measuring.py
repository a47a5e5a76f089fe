"""Time and memory."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import psutil

GIB = 2**30


def fastest(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The shortest of several runs in seconds, and the result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def allocated_gib(work: Callable[[], Any]) -> float:
    """The peak of what Python and NumPy allocate, which leaves out the libraries themselves."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / GIB


def command(*arguments: object, repeats: int = 3) -> tuple[float, float]:
    """The shortest wall time of an `airshed` command, and its processes' peak memory in GiB."""
    line = [sys.executable, "-m", "airshed", *map(str, arguments)]
    seconds, gib = fastest(lambda: _watched_gib(line), repeats=1)
    for _ in range(repeats - 1):  # watching takes some of a core, so the later runs are left alone
        run = partial(subprocess.run, line, stdout=subprocess.DEVNULL, check=True)
        seconds = min(seconds, fastest(run, repeats=1)[0])
    return seconds, gib


def _watched_gib(line: list[str]) -> float:
    peak, process = 0, psutil.Popen(line, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    if process.returncode:
        raise RuntimeError(f"This failed: {line}")
    return peak / GIB
