"""Running out of memory, told as something that the user can mend."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from airshed.errors import InputError

# How GDAL, HDF5, GEOS and Python's threads say it, none of them with a MemoryError.
_WORDS = (
    *("outofmemory", "out of memory", "cannot allocate", "allocation failed", "bad_alloc"),
    *("can't start new thread", "failed to map segment"),
)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether the error, or one that led to it, is for want of memory."""
    if error is None:
        return False
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    said = not isinstance(error, InputError) and any(word in repr(error).lower() for word in _WORDS)
    return said or is_out_of_memory(error.__cause__ or error.__context__)


@contextmanager
def explaining_memory(study_file: Path | None, cell_m: float) -> Iterator[None]:
    """Turn a want of memory in the block into an InputError."""
    try:
        yield
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        raise InputError(
            "The computer ran out of memory. Any earlier results are unchanged.",
            f"Raise [grid] cell_m from {cell_m:g}: cells twice as wide need a quarter of the "
            "memory. Or cut the inputs down to one town, or close other programs.",
            study_file,
            code="out_of_memory",
        ) from error
