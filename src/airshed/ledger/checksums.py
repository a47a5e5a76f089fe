"""Fingerprints of input files, so that a result can be traced to exactly what it was made from."""

import time
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from airshed.readers.files import files_under, parts_of, reading, sha256

_LARGE_BYTES = 50_000_000
_COARSEST_CLOCK_NS = 3e9  # a memory stick keeps a file's time only to 2 s


class Stamp(NamedTuple):
    """What can be told of a file without reading it."""

    path: Path
    size_bytes: int
    times_ns: tuple[int, int]


def checksum(path: Path) -> str:
    """The SHA-256 of a file; for a folder or a layer in parts, of the parts one after another.

    A large file is read again only if its stamp has changed, or is too recent to be trusted.
    """
    # Sorted as text, because paths sort one way on Windows and another elsewhere.
    with reading(path):
        parts = sorted(parts_of(path), key=lambda part: part.as_posix().lower())
        stamps = tuple(map(_stamp, parts))
        is_large = sum(stamp.size_bytes for stamp in stamps) > _LARGE_BYTES
        is_settled = all(time.time_ns() - max(s.times_ns) > _COARSEST_CLOCK_NS for s in stamps)
        return (_remembered_digest if is_large and is_settled else _digest)(stamps)


def stamps_around(path: Path) -> list[Stamp]:
    """Those of a folder's files but for results, or of a file and namesakes such as its .prj."""
    try:
        if path.is_dir():
            around = list(files_under(path))
        else:
            start = f"{path.stem.lower()}."
            around = [file for file in path.parent.iterdir() if file.name.lower().startswith(start)]
        return [_stamp(file) for file in sorted(around) if file.suffix not in (".toml", ".lock")]
    except OSError:
        return []  # the reader will say what is wrong


def _stamp(path: Path) -> Stamp:
    status = path.stat()
    return Stamp(path, status.st_size, (status.st_mtime_ns, status.st_ctime_ns))


def _digest(parts: tuple[Stamp, ...]) -> str:
    return sha256(part.path for part in parts)


_remembered_digest = lru_cache(maxsize=256)(_digest)
