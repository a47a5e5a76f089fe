"""One record of what each stage read and gave, so that none is done twice and none goes stale.

A stage is a plain function. It can depend only on its arguments and on files, so the ledger watches
all of both, and nothing has to be declared: a new key or a new file cannot be forgotten.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, is_dataclass
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from pydantic import BaseModel

from airshed import notes
from airshed.errors import InputError
from airshed.ledger.checksums import Stamp, checksum, stamps_around
from airshed.readers.files import limits_in_force
from airshed.settings import Limits

Arguments = ParamSpec("Arguments")
Product = TypeVar("Product")


@dataclass(eq=False)
class Entry:
    """One call of a stage.

    Attributes:
        stamps: of each file that the arguments name, and of those around it, before the call.
        limits: those in force on the size of its files.
        checksums: of each file that the stage read.
        product: what it returned, or the InputError that it raised.
        inner: the calls that it made through the ledger itself.
    """

    stage: Callable[..., Any]
    arguments: tuple[tuple[Any, ...], dict[str, Any]]
    stamps: dict[Path, list[Stamp]]
    limits: Limits = field(default_factory=limits_in_force.get)
    checksums: dict[Path, str | None] = field(default_factory=dict)
    log: notes.Log = field(default_factory=notes.Log)
    product: Any = None
    inner: list["Entry"] = field(default_factory=list)


class Ledger:
    """Runs stages, and keeps their products. Nothing may alter a product that it has given."""

    def __init__(self) -> None:
        self._entries: list[Entry] = []
        self._used: list[Entry] = []
        self._checksums: dict[Path, str] = {}

    def run(
        self, stage: Callable[Arguments, Product], /, *args: Arguments.args, **kw: Arguments.kwargs
    ) -> Product:
        """As `stage(...)`, notes and errors too, but not done again if nothing has changed."""
        entry = Entry(stage, (args, kw), {path: stamps_around(path) for path in _paths((args, kw))})
        if earlier := next((one for one in self._entries if self._answers(one, entry)), None):
            entry = earlier
        else:
            first_inner = len(self._used)
            with notes.collecting(entry.log):
                try:
                    entry.product = stage(*args, **kw)
                except InputError as error:
                    entry.product = error
            entry.checksums = {one.file: self._if_readable(one.file) for one in entry.log.readings}
            entry.inner = self._used[first_inner:]
            self._entries.append(entry)
        self._used += [*entry.inner, entry]
        notes.replay(entry.log)
        if isinstance(entry.product, InputError):
            raise entry.product
        return entry.product

    def checksum(self, file: Path) -> str:
        """A file's checksum, which is taken once in a round."""
        if file not in self._checksums:
            self._checksums[file] = checksum(file)
        return self._checksums[file]

    def end_round(self) -> None:
        """Look at the files afresh from now on. Forget errors, and products that were replaced."""
        called = {entry.stage for entry in self._used}
        self._entries = [
            entry
            for entry in self._entries
            if (entry in self._used or entry.stage not in called)
            and not isinstance(entry.product, InputError)
        ]
        self._used, self._checksums = [], {}

    def extract(self, given: object) -> "Ledger":
        """A ledger small enough to send to a worker: the checksums, and all made from `given`."""
        part = Ledger()
        part._checksums = dict(self._checksums)
        if given is not None:
            part._entries = [e for e in self._entries if any(a is given for a in e.arguments[0])]
        return part

    def _answers(self, earlier: Entry, asked: Entry) -> bool:
        return (
            earlier.stage == asked.stage
            and earlier.stamps == asked.stamps
            and earlier.limits == asked.limits
            and _same(earlier.arguments, asked.arguments)
            and all(self._if_readable(file) == was for file, was in earlier.checksums.items())
        )

    def _if_readable(self, file: Path) -> str | None:
        with suppress(InputError):
            return self.checksum(file)
        return None


def _same(one: Any, other: Any) -> bool:
    """Whether two arguments are surely alike. A table or an array must be the very same object."""
    if one is other or type(one) is not type(other):
        return one is other
    if isinstance(one, BaseModel):  # a default can mean something else when it is written out
        return one.model_fields_set == other.model_fields_set and _same(dict(one), dict(other))
    if is_dataclass(one):
        return all(_same(getattr(one, f.name), getattr(other, f.name)) for f in fields(one))
    if isinstance(one, Mapping):
        return _same(list(one.items()), list(other.items()))
    if isinstance(one, list | tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return isinstance(one, Hashable | set) and bool(one == other)


def _paths(settings: Any) -> Iterator[Path]:
    if isinstance(settings, Path):
        yield settings
    elif isinstance(settings, BaseModel | Mapping):
        yield from _paths(list(dict(settings).values()))
    elif isinstance(settings, list | tuple):
        for item in settings:
            yield from _paths(item)
