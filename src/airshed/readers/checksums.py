"""Fingerprints of input files, so that a result can be traced to exactly what it was made from."""

import hashlib
from functools import lru_cache
from pathlib import Path

from airshed.readers.files import parts_of, reading


def checksum(path: Path) -> str:
    """The SHA-256 of a file; for a folder or a layer in parts, of the parts one after another."""
    # Sorted as text, because paths sort one way on Windows and another elsewhere.
    with reading(path):
        parts = sorted(parts_of(path), key=lambda part: part.as_posix().lower())
        return _digest(
            tuple((part, part.stat().st_size, part.stat().st_mtime_ns) for part in parts)
        )


@lru_cache(maxsize=256)
def _digest(parts: tuple[tuple[Path, int, int], ...]) -> str:
    """Keyed on size and time too, so that a file shared by many towns is read once."""
    digest = hashlib.sha256()
    for path, _, _ in parts:
        with path.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()
