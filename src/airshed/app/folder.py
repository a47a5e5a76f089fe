"""The chosen folder. Every name that comes from the browser becomes a path here, or is refused."""

import filecmp
import os
import re
import secrets
from collections.abc import AsyncIterator, Iterator
from contextlib import suppress
from itertools import chain, count, filterfalse
from pathlib import Path, PureWindowsPath

from airshed.errors import InputError
from airshed.locks import patiently
from airshed.readers.files import check_size

INPUTS, RESULTS, STUDY = "inputs", "results", "study.toml"
SIDECAR = re.compile(r"(?i)\.(toml|shx|dbf|prj|cpg|sb[nx]|(shp|aux)\.xml|map|id|mid)$")

_FOLDERS_DEEP = 3
_LONGEST_NAME = 120
_NOT_ON_WINDOWS = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")
_PARTS_OF_LAYERS = {".shp", ".shx", ".dbf", ".prj", ".cpg", ".tab", ".dat", ".map", ".id"}


class OutsideError(InputError):
    """A name that leads out of the chosen folder."""


def inside(root: Path, name: str | Path, start: Path | None = None) -> Path:
    """Where a name leads from `start` or the root, links and all, if that is within the root."""
    is_anchored = False
    if isinstance(name, str):
        # A drive or a share is refused by its look, as Windows connects to a share to resolve it.
        name = name.strip().replace("\\", "/")
        is_anchored = bool(PureWindowsPath(name).anchor or re.match("~(/|$)|.*\0", name))
    if is_anchored or not (path := ((start or root) / name).resolve()).is_relative_to(root):
        raise OutsideError(
            f"'{name}' is outside the folder that airshed was started in.", "Add a copy instead."
        )
    return path


def safe_name(text: str) -> str:
    """A name for one file or folder, which is ordinary on every system and is not hidden."""
    name = _NOT_ON_WINDOWS.sub("_", text)[-_LONGEST_NAME:].strip(". ")
    return f"_{name}" if not name or _DEVICE.match(name) else name


def unused(path: Path) -> Path:
    """The path, numbered if it is taken."""
    stem, dot, suffixes = path.name.partition(".")
    numbered = (path.with_name(f"{stem} {number}{dot}{suffixes}") for number in count(2))
    return next(filterfalse(os.path.lexists, chain([path], numbered)))


def files_under(folder: Path, depth: int = _FOLDERS_DEEP) -> Iterator[Path]:
    """The files that a user may mean: none that is hidden, linked or one of the results."""
    with suppress(OSError):
        for path in sorted(folder.glob("[!.~]*")):
            if path.is_symlink():
                continue
            if path.is_file() or path.suffix.lower() == ".gdb":
                yield path
            elif depth and not (path / "summary.json").exists():
                yield from files_under(path, depth - 1)


def studies_under(folder: Path) -> list[Path]:
    """The study files, last changed first."""
    section = re.compile(rb"(?m)^\s*\[?(inventory|weather|measurements)\b")
    studies = []
    for path in files_under(folder):
        with suppress(OSError):
            if path.suffix == ".toml" and (path.name == STUDY or section.search(path.read_bytes())):
                studies.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(studies, reverse=True)]


async def receive(folder: Path, name: str, chunks: AsyncIterator[bytes]) -> Path:
    """Keep an upload under a name that no other file has. It appears whole, or not at all."""
    parts = [safe_name(part) for part in re.split(r"[/\\]", name) if part.strip(". ")]
    wanted = inside(folder, Path(*parts or ["_"]))
    folder.mkdir(parents=True, exist_ok=True)
    partial = folder / f".upload-{secrets.token_hex(4)}"
    try:
        with partial.open("xb") as file:
            async for chunk in chunks:
                check_size(Path(wanted.name), file.tell() + len(chunk), "It is at least")
                file.write(chunk)
        stands_alone = wanted.suffix.lower() not in _PARTS_OF_LAYERS  # parts are numbered together
        if stands_alone and wanted.is_file() and filecmp.cmp(partial, wanted, shallow=False):
            return wanted
        wanted.parent.mkdir(parents=True, exist_ok=True)
        (path := unused(wanted)).touch(exist_ok=False)
        return patiently(partial.replace, path)
    finally:
        partial.unlink(missing_ok=True)
