"""Sharing arithmetic between two threads, since NumPy and SciPy free the interpreter as they work.

This is only for pure functions. Notes from threads would come in no fixed order.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")

_THREADS = 2  # each takes its own memory, and more would mostly wait for the interpreter


def in_threads(function: Callable[[Item], Value], items: Sequence[Item]) -> Iterator[Value]:
    """As `map`, in order, and with the caller's context."""
    if len(items) < 2:
        yield from map(function, items)
        return
    context = copy_context()
    with ThreadPoolExecutor(_THREADS) as pool:
        yield from pool.map(lambda item: context.copy().run(function, item), items)
