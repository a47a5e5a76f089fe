"""Fingerprints of input files, so that a result can be traced to exactly what it was made from."""

import hashlib
from functools import lru_cache
from pathlib import Path

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def checksum(path: Path) -> str:
    """The SHA-256 of a file; for a shapefile or a folder, of its parts one after another."""
    if path.is_dir():
        parts = sorted(part for part in path.rglob("*") if part.is_file())
    elif path.suffix.lower() == ".shp":
        parts = sorted(
            part
            for part in path.parent.iterdir()
            if part.stem == path.stem and part.suffix.lower() in _SHAPEFILE_PARTS
        )
    else:
        parts = [path]
    return _digest(tuple((part, part.stat().st_size, part.stat().st_mtime_ns) for part in parts))


@lru_cache(maxsize=256)
def _digest(parts: tuple[tuple[Path, int, int], ...]) -> str:
    """Keyed on size and time too, so that a file shared by many towns is read once."""
    digest = hashlib.sha256()
    for path, _, _ in parts:
        with path.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()
