"""Reusing parts of a stage's arithmetic when the stage is done again, as for one more site.

This is only for pure functions, which read no file and make no note. Outside a `Workspace` nothing
is kept, so a single run pays no memory for it.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")
Kept = dict[Hashable, tuple[Any, Any]]  # the inputs are held, so that no other object has their id

_SMALL_BYTES = 1_000_000
_rounds: ContextVar[tuple[Kept, Kept] | None] = ContextVar("rounds", default=None)


@contextmanager
def reusing(kept: Kept) -> Iterator[None]:
    """Let the block draw on `kept`, which afterwards holds what the block used, if it used any."""
    used: Kept = {}
    token = _rounds.set((kept, used))
    try:
        yield
    finally:
        _rounds.reset(token)
        if used:
            kept.clear()
            kept.update(used)


def reused(function: Callable[..., Value], *arguments: Any) -> Value:
    """As `function(*arguments)`. The result must not be altered."""
    return recalled((function, arguments), lambda: function(*arguments))


def recalled(inputs: tuple[Any, ...], compute: Callable[[], Value]) -> Value:
    """As `compute()`, which must depend on nothing but `inputs`."""
    if (rounds := _rounds.get()) is None:
        return compute()
    (kept, used), key = rounds, _key(inputs)
    used[key] = used.get(key) or kept.get(key) or (inputs, compute())
    return used[key][1]


def _key(given: Any) -> Hashable:
    """Small things count by their value, and all others by their identity."""
    if isinstance(given, dict):
        return _key(list(given.items()))
    if isinstance(given, tuple | list):
        return tuple(map(_key, given))
    if isinstance(given, np.ndarray) and given.nbytes <= _SMALL_BYTES:
        return given.dtype.str, given.shape, given.tobytes()
    return type(given).__name__, given if isinstance(given, str | int | float) else id(given)
