"""How far a long job has got, as events for whoever is listening: the terminal or the page."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Event:
    """A step has begun, or has got further.

    Attributes:
        stage: a fixed name for programs, such as "maps", "figures" or "download".
        words: what is being done, for people.
        share: roughly how much of the job is done, from 0 to 1, or None if that is unknown.
            Calculating, writing and downloading are each a job.
    """

    stage: str
    words: str
    share: float | None = None


Listener = Callable[[Event], None]

_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Pass each event in the block to `listener`, which may raise an error to stop the job."""
    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)


def tell(stage: str, words: str, share: float | None = None) -> None:
    """Send an event to every listener."""
    for listener in _listeners.get():
        listener(Event(stage, words, share))
