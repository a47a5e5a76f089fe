"""Phrases that the readers' messages share."""

from collections.abc import Iterable, Sequence

from airshed.errors import listed


def quoted(names: Iterable[str], most: int = 8) -> str:
    """Names from a file, listed for a message."""
    return listed((f"'{name}'" for name in names), most)


def rows_named(numbers: Sequence[int]) -> str:
    """'row 3' or 'rows 3 and 9', for a message."""
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers, 5)}"
