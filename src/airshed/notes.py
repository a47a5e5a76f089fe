"""What a run assumed, repaired, left out or doubts, and how it understood each file.

Any function may add a note. Inside `collecting()` the notes become data for the terminal,
summary.json and the report. Outside it they are Python warnings, so that a stage called on its own
is never silent.
"""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Literal

from airshed.errors import InputError

Kind = Literal["warning", "assumed", "repaired", "left out"]
Topic = Literal[
    "study", "inventory", "areas", "census", "weather", "terrain", "sites", "sensors", "outputs",
    "measurements",
]  # fmt: skip


class AirshedWarning(UserWarning):
    """A note from a stage that was called outside a whole run."""


@dataclass(frozen=True)
class Note:
    """One thing that the user should know, in whole sentences that can stand in a report.

    `code` and `key` are as for an InputError. The same words are told once, whatever these are.
    `text` ends with the `advice`, which is for whoever runs the study and not for its readers.
    """

    kind: Kind
    topic: Topic
    text: str
    code: str | None = field(default=None, compare=False)
    key: str | None = field(default=None, compare=False)
    advice: str = field(default="", compare=False)

    @property
    def finding(self) -> str:
        """The text without the advice."""
        return self.text.removesuffix(self.advice).rstrip()

    def renamed(self, names: Mapping[str, str]) -> "Note":
        """With other words for the names, of files or sensors, that it may quote."""
        pattern = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))
        swap = partial(pattern.sub, lambda found: names[found[0]])
        return replace(self, text=swap(self.text), advice=swap(self.advice)) if names else self


@dataclass(frozen=True)
class Reading:
    """How one input file was understood: its role in the study, and facts such as its layout."""

    file: Path
    role: str
    facts: Mapping[str, str]
    key: str | None = field(default=None, compare=False)


@dataclass
class Log:
    """All that was noted while a `collecting()` block ran."""

    notes: list[Note] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    renamings: list[tuple[Topic, Mapping[str, str]]] = field(default_factory=list)


_current: ContextVar[Log | None] = ContextVar("log", default=None)
_key: ContextVar[str | None] = ContextVar("key", default=None)


@contextmanager
def collecting(log: Log | None = None) -> Iterator[Log]:
    """Gather the notes and readings made in the block, in a new log or the one given."""
    log = log or Log()
    token = _current.set(log)
    try:
        yield log
    finally:
        _current.reset(token)


@contextmanager
def concerning(key: str) -> Iterator[None]:
    """Give a study key, such as "weather", to the block's notes and errors that have none."""
    token = _key.set(key)
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            problem.key = problem.key or key
        raise
    finally:
        _key.reset(token)


def warn(
    topic: Topic, text: str, *, advice: str = "", code: str | None = None, key: str | None = None
) -> None:
    """Note something that may make the result wrong."""
    _add(Note("warning", topic, f"{text} {advice}".strip(), code, key, advice))


def assumed(
    topic: Topic, text: str, *, advice: str = "", code: str | None = None, key: str | None = None
) -> None:
    """Note a choice made on the user's behalf."""
    _add(Note("assumed", topic, f"{text} {advice}".strip(), code, key, advice))


def repaired(
    topic: Topic, text: str, *, advice: str = "", code: str | None = None, key: str | None = None
) -> None:
    """Note a fault in an input that was mended."""
    _add(Note("repaired", topic, f"{text} {advice}".strip(), code, key, advice))


def left_out(
    topic: Topic, text: str, *, advice: str = "", code: str | None = None, key: str | None = None
) -> None:
    """Note input that plays no part in the result."""
    _add(Note("left out", topic, f"{text} {advice}".strip(), code, key, advice))


def understood(file: Path, role: str, **facts: str) -> None:
    """Record how a file was read. `airshed check` shows this, and the file gets a checksum."""
    _add_reading(Reading(file, role, facts))


def replay(earlier: Log) -> None:
    """Note again what was collected elsewhere, such as while reading a shared input."""
    for topic, names in earlier.renamings:
        rename(topic, names)
    for note in earlier.notes:
        _add(note)
    for reading in earlier.readings:
        _add_reading(reading)


def rename(topic: Topic, names: Mapping[str, str]) -> None:
    """Replace names in what has been noted so far on a topic, by earlier stages too."""
    if (log := _current.get()) is not None:
        log.renamings.append((topic, names))
        log.notes[:] = [note.renamed(names) if note.topic == topic else note for note in log.notes]


def warnings_among(notes: Iterable[Note]) -> list[Note]:
    """The notes that say the result may be wrong."""
    return [note for note in notes if note.kind == "warning"]


def _add_reading(reading: Reading) -> None:
    log = _current.get()
    if log is not None and reading not in log.readings:
        log.readings.append(replace(reading, key=reading.key or _key.get()))


def _add(note: Note) -> None:
    log = _current.get()
    if log is None:
        warnings.warn(note.text, AirshedWarning, stacklevel=3)
    elif note not in log.notes:
        log.notes.append(replace(note, key=note.key or _key.get()))
