"""The one kind of error that users are meant to see."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path

_STUDY_PLACE = re.compile(r"\[([\w.]+)\](?: (\w+)$)?")  # as in "[grid]" or "[grid] cell_m"


class InputError(ValueError):
    """Something that the user can mend: which file, where in it, what is wrong and what to do.

    Attributes:
        code: a fixed name for this kind of problem, if a program needs to tell it from others.
        key: the section or key of the study that it concerns, as in "weather.files". A `place`
            such as "[grid] cell_m" gives it. Otherwise it is that of the stage that was running.
    """

    def __init__(
        self,
        cause: str,
        remedy: str,
        file: Path | None = None,
        place: str | None = None,
        *,
        code: str | None = None,
        key: str | None = None,
    ) -> None:
        super().__init__(cause, remedy, file, place)  # all in args, so that it survives pickling
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.place = place
        self.code = code
        in_study = _STUDY_PLACE.match(place or "")
        self.key = key or (".".join(filter(None, in_study.groups())) if in_study else None)

    @property
    def problems(self) -> list["InputError"]:
        """Each separate problem that this error stands for."""
        return [self]

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        text = f"{self.cause} {self.remedy}".strip()
        return f"{where}: {text}" if where else text


class SeveralInputErrors(InputError):  # noqa: N818
    """Problems found in one pass, so that the user can mend them in one go."""

    def __init__(self, errors: Sequence[InputError]) -> None:
        super().__init__(f"There are {len(errors)} problems.", "Mend each and run again.")
        self.args = (errors,)
        self._problems = [problem for error in errors for problem in error.problems]

    @property
    def problems(self) -> list[InputError]:
        return self._problems

    def __str__(self) -> str:
        return "\n".join(map(str, self._problems))


def raise_all(errors: Sequence[InputError]) -> None:
    """Raise the errors, if there are any, as one."""
    if errors:
        raise errors[0] if len(errors) == 1 else SeveralInputErrors(errors)


@contextmanager
def gathering(errors: list[InputError]) -> Iterator[None]:
    """Add an InputError raised in the block to `errors` and carry on after the block."""
    try:
        yield
    except InputError as error:
        errors.append(error)


@contextmanager
def blaming(file: Path | None) -> Iterator[None]:
    """Name `file` in errors from the calculation stages, which never see a path."""
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            problem.file = problem.file or file
        raise


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A remedy for an unknown name: the nearest known one, else `otherwise` or the choices."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.55)
    longer = [name for name in by_folded if word.casefold() in name]  # part of a long heading
    if nearest := nearest or (longer if len(longer) == 1 else []):
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return otherwise or f"Use one of: {listed(by_folded.values(), most=20)}."


def listed(items: Iterable[object], most: int = 8) -> str:
    """'a, b and c' for a message, cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(names: Iterable[str], most: int = 8) -> str:
    """Names from a file, listed for a message."""
    return listed((f"'{name}'" for name in names), most)


def rows_named(numbers: Sequence[int]) -> str:
    """'row 3' or 'rows 3 and 9', for a message."""
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers, 5)}"


def capitalised(text: str) -> str:
    """To start a sentence or a cell. Unlike `str.capitalize`, it spares the capitals of names."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """'1 area' or '1,200 areas'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
