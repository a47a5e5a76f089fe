"""Replacing a folder's earlier results with new ones, all or nothing.

Results are written to a staging folder, so a run that fails or is killed while writing has touched
nothing. Then a spare link is made to each earlier file, and each new file is renamed over its old
one. Last comes the manifest, which lists the files that airshed wrote, with their checksums.

No system renames many files at once, and the folder cannot be swapped whole, as it may hold a
user's own files. So for those few milliseconds a notice in the folder says where the earlier
results are. While the new manifest is still staged the swap is unfinished, and is undone: at once
after an error, or by the next run after a kill.

If a file is held open or is in the way, the finished results stay in the staging folder, where the
user is told to find them, until another run has results to write.
"""

import errno
import hashlib
import json
import os
import shutil
import sys
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import Any

from filelock import FileLock, Timeout

from airshed import locks, notes
from airshed.errors import InputError, listed
from airshed.memory import is_out_of_memory

MANIFEST = ".airshed-files.json"
WORK = ".airshed-work"
UNFINISHED = "AIRSHED WAS INTERRUPTED.txt"

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NO_ROOM_WORDS = ("no space left", "disk is full", "disk full", "not enough space", "disk space")
_PROBE_BYTES = 65_536
_WAIT_FOR_FOLDER_S = 1  # another run may only be looking at it
_UNCHANGED = "Any earlier results are unchanged."
_NOTICE = (
    "The last run was stopped while it was replacing these files, so they may be from two runs.\n"
    f"Run airshed again. Until then, the earlier results are whole in {WORK}/earlier.\n"
)


def check_replaceable(folder: Path) -> None:
    """Raise now what would stop results being written: a file held open, or a read-only folder.

    Call this before a long calculation. It changes nothing.
    """
    folder = Path(folder).absolute()
    with _explaining(folder), _holding(folder):
        unpublished = [f"{WORK}/new/{name}" for name in _files(folder / WORK / "new")]
        _check_not_held(folder, [*_earlier_results(folder), *unpublished])


@contextmanager
def publishing(
    folder: Path,
    inputs: Iterable[Path] = (),
    other_study: Callable[[Path], str | None] = lambda folder: None,
) -> Iterator[Path]:
    """Yield a staging folder whose files, if the block succeeds, replace the earlier results.

    Only files that an earlier run wrote are replaced or removed, and never any of `inputs`, which
    is read once the block has ended. If `other_study` names one as the owner of the folder's
    earlier results, they are kept whole in a folder within it.
    """
    folder = Path(folder).absolute()
    staging = folder / WORK / "new"
    with _explaining(folder), _holding(folder):
        _tidy(folder)
        _make_empty(staging)
        is_kept = False
        try:
            try:
                yield staging
            except Exception:
                _check_room(staging)  # GDAL and HDF5 seldom say that this is why they failed
                raise
            _check_room(staging)  # and GDAL may cut a file short without failing at all
            try:
                _swap(folder, {Path(path).resolve() for path in inputs}, other_study(folder))
            except InputError as error:
                is_kept = True
                error.remedy += f" Until then, this run's finished results are in {staging}."
                raise
        finally:
            _tidy(folder)
            if not is_kept:
                _remove(staging)


@contextmanager
def _holding(folder: Path) -> Iterator[None]:
    """Keep other runs out. The system frees the lock if this one is killed."""
    work = folder / WORK
    made = [work, *(path for path in work.parents if not path.exists())]
    work.mkdir(parents=True, exist_ok=True)
    lock = FileLock(work / "lock", timeout=_WAIT_FOR_FOLDER_S)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            "Another airshed run is writing to this folder.",
            "Wait for it to finish, or choose another folder with --out.",
            folder,
            code="folder_in_use",
        ) from None
    try:
        yield
    finally:
        lock.release()
        with suppress(OSError):
            (work / "lock").unlink(missing_ok=True)
            for path in made:
                path.rmdir()  # only if empty


@contextmanager
def _explaining(folder: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if is_out_of_memory(error):
            raise
        if getattr(error, "errno", None) in _NO_ROOM or any(
            words in str(error).lower() for words in _NO_ROOM_WORDS
        ):
            raise InputError(
                f"The disk has no space left for the results. {_UNCHANGED}",
                "Free some space, or choose a folder on another disk with --out.",
                folder,
                code="disk_full",
            ) from error
        if isinstance(error, OSError):
            raise InputError(
                f"The results cannot be written here ({error.strerror or error}).",
                "Choose a folder that you may write to with --out.",
                folder,
                code="folder_not_writable",
            ) from error
        raise


def _make_empty(staging: Path) -> None:
    for name in _files(staging):  # one that stayed would pass for a new result
        _unless_locked(staging / name, (staging / name).unlink)
    _remove(staging)
    staging.mkdir(exist_ok=True)


def _check_room(staging: Path) -> None:
    """Raise the system's own error if the largest file could not have grown any further."""
    largest = max(((staging / name).stat().st_size for name in _files(staging)), default=0)
    with (staging.parent / "probe").open("wb") as probe:
        probe.seek(largest)
        probe.write(os.urandom(_PROBE_BYTES))


def _swap(folder: Path, inputs: set[Path], other_study: str | None) -> None:
    staging, aside = folder / WORK / "new", folder / WORK / "earlier"
    new = {name: _checksum(staging / name) for name in _files(staging)}
    earlier = _earlier_results(folder, inputs)
    outdated = _outdated_sidecars(folder, new, earlier)
    _check_way_is_clear(folder, [name for name in new if name not in outdated], earlier)
    edited = [name for name in earlier if not _matches(folder / name, earlier[name])]
    leaving = [name for name in earlier if name in new or name not in edited]
    _check_not_held(folder, [*leaving, *outdated])  # before anything has changed
    for name in [*leaving, *outdated]:
        _unless_locked(folder / name, _keep_spare, folder / name, aside / name)
    with ExitStack() as undo:
        kept = _keep_all(folder, earlier, undo) if other_study and earlier else None
        copies = {n: _keep_copy(folder / n, undo) for n in edited if n in new and not kept}
        renamed = [_keep_copy(folder / name, undo, "outdated").name for name in outdated]
        manifest = json.dumps({"format": 1, "files": new}, indent=1)
        (staging / MANIFEST).write_text(manifest, encoding="utf-8")
        (folder / UNFINISHED).write_text(_NOTICE, encoding="utf-8")
        for name in {*leaving, *outdated} - set(new):
            _unless_locked(folder / name, (folder / name).unlink)
        for name in [*new, MANIFEST]:
            _move(staging, folder, name, folder)
        undo.pop_all()
    _remove_empty_folders(folder, leaving)
    if kept:
        notes.warn(
            "outputs",
            f"This folder held the results of another study, {other_study}. They have been moved "
            f"to {kept}. Give each study its own folder with --out.",
            code="other_study_moved",
        )
    for name, copy in copies.items():
        text = f"{name} was changed after the last run, so is kept as {copy.name}."
        notes.warn("outputs", text, code="edited_result_kept")
    if renamed:
        notes.warn(
            "outputs",
            "A GIS had saved statistics or overviews of the earlier results. So that it does not "
            f"show them for the new ones, they are now named {listed(renamed, most=3)}.",
            code="sidecars_outdated",
        )


def _earlier_results(folder: Path, inputs: Container[Path] = ()) -> dict[str, str]:
    """The checksum, as it was written, of each result that is still there and is not an input."""
    return {
        name: checksum
        for name, checksum in _read_manifest(folder / MANIFEST).items()
        if (folder / name).is_file() and (folder / name).resolve() not in inputs
    }


def _outdated_sidecars(folder: Path, new: dict[str, str], earlier: dict[str, str]) -> list[str]:
    """What a GIS saved beside a result that is about to change. It would go on trusting them."""
    return [
        sidecar
        for name, checksum in new.items()
        for sidecar in (f"{name}.aux.xml", f"{name}.ovr")
        if sidecar not in earlier and (folder / sidecar).is_file()
        if sidecar in new or not _matches(folder / name, checksum)
    ]


def _check_way_is_clear(folder: Path, new: Iterable[str], earlier: dict[str, str]) -> None:
    others = [name for name in new if os.path.lexists(folder / name) and name not in earlier]
    subfolders = {parent for name in new for parent in Path(name).parents}
    others += sorted(str(parent) for parent in subfolders if (folder / parent).is_file())
    if others:
        raise InputError(
            f"The results would overwrite {listed(others)}, which this study reads or airshed "
            "did not write. Nothing has been changed.",
            "Choose another folder with --out, or move or rename what is in the way.",
            folder,
            code="file_in_the_way",
        )


def _check_not_held(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        # SQLite would apply the old GeoPackage's log to the new one, and ruin it.
        if (folder / f"{name}-wal").exists():
            raise InputError(
                f"The file is open in a GIS. {_UNCHANGED}",
                f"Close it and run again. If it is not open, delete {name}-wal.",
                folder / name,
                code="file_held",
            )
        _unless_locked(folder / name, _try_changing, folder / name)


def _try_changing(file: Path) -> None:
    """Be refused, as replacing the file would be, but leave it as it is."""
    file.open("r+b").close()
    if sys.platform == "win32":  # where a reader such as QGIS lets a file be written but not moved
        file.rename(file)


def _keep_spare(file: Path, spare: Path) -> None:
    spare.parent.mkdir(parents=True, exist_ok=True)
    spare.unlink(missing_ok=True)  # one that was held open will have outlasted the tidying
    try:
        spare.hardlink_to(file)
    except OSError:  # memory sticks and some network drives have no links
        shutil.copy2(file, spare)


def _keep_all(folder: Path, names: Iterable[str], undo: ExitStack) -> Path:
    places = (folder / f"earlier results {number}" for number in count(1))
    kept = next(place for place in places if not os.path.lexists(place))
    undo.callback(shutil.rmtree, kept, ignore_errors=True)
    for name in [*names, MANIFEST]:
        (kept / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(folder / name, kept / name)
    return kept


def _keep_copy(file: Path, undo: ExitStack, why: str = "edited") -> Path:
    names = (file.with_stem(f"{file.stem} ({why} {number})") for number in count(1))
    copy = next(name for name in names if not os.path.lexists(name))
    undo.callback(copy.unlink, missing_ok=True)
    shutil.copyfile(file, copy)
    return copy


def _move(source: Path, target: Path, name: str, folder: Path) -> None:
    (target / name).parent.mkdir(parents=True, exist_ok=True)
    _unless_locked(folder / name, (source / name).replace, target / name)


def _unless_locked(file: Path, action: Callable[..., Any], *arguments: Any) -> Any:
    """Do something to a file, waiting out a brief lock and explaining a lasting one."""
    try:
        return locks.patiently(action, *arguments)
    except OSError as error:
        if not locks.is_refusal(error):
            raise
        raise InputError(
            f"The file is locked or read-only, so it cannot be replaced. {_UNCHANGED}",
            "Close it in Excel, QGIS or whichever program has it open, and run again.",
            file,
            code="file_held",
        ) from error


def _roll_back(folder: Path) -> None:
    """Undo an unfinished swap. This can itself be cut short and run again."""
    staging, aside = folder / WORK / "new", folder / WORK / "earlier"
    if not (staging / MANIFEST).exists():
        return
    new = _read_manifest(staging / MANIFEST)
    for name, checksum in new.items():
        if not (staging / name).exists() and _matches(folder / name, checksum):
            _move(folder, staging, name, folder)
    for name in _files(aside):
        if not os.path.lexists(folder / name):
            _move(aside, folder, name, folder)
    _unless_locked(staging / MANIFEST, (staging / MANIFEST).unlink)
    _remove_empty_folders(folder, new)


def _tidy(folder: Path) -> None:
    _roll_back(folder)
    for path in (folder / UNFINISHED, folder / WORK / "probe", folder / WORK / "earlier"):
        _remove(path)


def _remove(path: Path) -> None:
    """Remove a file or folder of ours. If it stays locked, a later run will."""
    with suppress(OSError):
        locks.patiently(shutil.rmtree if path.is_dir() else Path.unlink, path)


def _read_manifest(file: Path) -> dict[str, str]:
    """The checksum of each file listed. A damaged list, or a name outside the folder, owns none."""
    try:
        return {
            name: checksum
            for name, checksum in json.loads(locks.patiently(file.read_bytes))["files"].items()
            if not (path := PureWindowsPath(name)).anchor and ".." not in path.parts
        }
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _remove_empty_folders(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        with suppress(OSError):
            for parent in Path(name).parents[:-1]:
                (folder / parent).rmdir()


def _files(folder: Path) -> list[str]:
    paths = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in paths)


def _matches(file: Path, checksum: str) -> bool:
    return file.is_file() and _checksum(file) == checksum


def _checksum(file: Path) -> str:
    with _unless_locked(file, file.open, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
