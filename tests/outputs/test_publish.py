"""Whatever goes wrong, the folder must hold the bytes that it held before."""

import errno
import json
import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from airshed import locks
from airshed.errors import InputError
from airshed.outputs import publish
from airshed.outputs.publish import MANIFEST, UNFINISHED, WORK, check_replaceable, publishing
from builders import refused, warned

EARLIER = {"a.csv": "old a", "maps/b.tif": "old b", "stale/c.html": "old c", "same.txt": "same"}
NEW = {"a.csv": "new a", "maps/b.tif": "new b", "more/d.png": "new d", "same.txt": "same"}
MINE = {"notes.docx": "my notes", "maps/project.qgz": "my map"}

# A run in its own process, which says when it has reached a step and then waits to be killed.
CHILD = f"""
import itertools, sys
from airshed.outputs.publish import publishing

def wait():
    print("reached", flush=True)
    sys.stdin.read()

def hook(event, arguments, steps=itertools.count(1)):
    if event == "os.rename" and arguments[0] != arguments[1] and next(steps) == int(sys.argv[2]):
        wait()

sys.addaudithook(hook)
with publishing(sys.argv[1]) as staging:
    for name, text in {NEW!r}.items():
        (staging / name).parent.mkdir(exist_ok=True)
        (staging / name).write_text(text)
    if sys.argv[2] == "0":
        wait()
"""


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def run(folder, files, inputs=(), error=None):
    with publishing(folder, inputs) as staging:
        put(staging, files)
        if error:
            raise error


def contents(folder):
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {
        name: path.read_text(encoding="utf-8")
        for name, path in files.items()
        if path.is_file() and not name.startswith((WORK, MANIFEST))
    }


def start(folder, step):
    command = [sys.executable, "-c", CHILD, str(folder), str(step)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def kill_at(folder, step):
    """Whether the run got as far as that rename, and so was killed. Step 0 is the writing."""
    with start(folder, step) as child:
        reached = bool(child.stdout.readline())
        if reached:
            child.kill()
    return reached


@pytest.fixture(autouse=True)
def _little_patience(monkeypatch):
    monkeypatch.setattr(locks, "PATIENCE_S", 0.15)


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "Taupō results"
    put(folder, MINE)
    run(folder, EARLIER)
    return folder


def test_new_results_replace_the_earlier_ones_and_nothing_else(folder, log):
    run(folder, NEW)
    assert contents(folder) == NEW | MINE
    assert not (folder / "stale").exists()
    assert not (folder / WORK).exists()
    assert not log.notes


@pytest.mark.parametrize("error", [ZeroDivisionError(), KeyboardInterrupt()])
def test_a_failed_run_changes_nothing(folder, tmp_path, error):
    for target in folder, tmp_path / "new" / "results":
        with pytest.raises(type(error)):
            run(target, NEW, error=error)
    assert contents(folder) == EARLIER | MINE
    assert not (tmp_path / "new").exists()


def test_a_run_killed_while_writing(folder):
    assert kill_at(folder, 0)
    assert contents(folder) == EARLIER | MINE
    run(folder, NEW)
    assert contents(folder) == NEW | MINE
    assert not (folder / WORK).exists()


def test_a_run_killed_at_each_rename(folder):
    for step in count(1):
        if not kill_at(folder, step):
            break
        left = contents(folder)
        assert UNFINISHED in left
        assert all(left[name] in (EARLIER[name], NEW[name]) for name in EARLIER.keys() & NEW)
        assert contents(folder / WORK / "earlier") == EARLIER
        with pytest.raises(ZeroDivisionError):
            run(folder, NEW, error=ZeroDivisionError())
        assert contents(folder) == EARLIER | MINE
    assert step == len([*NEW, MANIFEST]) + 1
    assert contents(folder) == NEW | MINE


def test_a_file_saved_after_a_kill_survives_the_tidying(folder):
    assert kill_at(folder, 3)
    put(folder, {"a.csv": "my edit"})
    run(folder, NEW)
    assert contents(folder) == NEW | MINE | {"a (edited 1).csv": "my edit"}


def test_a_second_run_is_kept_out(folder):
    with start(folder, 0) as child:
        child.stdout.readline()
        with refused("folder_in_use", file=folder.name):
            run(folder, {"a.csv": "other"})
    assert contents(folder) == NEW | MINE


@pytest.mark.parametrize("has_links", [True, False])
@pytest.mark.parametrize(
    ("method", "name"),
    [
        ("open", "a.csv"),
        ("unlink", "stale/c.html"),
        ("replace", "maps/b.tif"),
        ("replace", MANIFEST),
    ],
)
def test_a_locked_output(folder, monkeypatch, method, name, has_links):
    """Only Windows locks open files, so its refusals are imitated."""
    real = getattr(Path, method)

    def refuse(*arguments, **options):
        if folder / name in arguments and "rb" not in arguments:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return real(*arguments, **options)

    def no_links(*arguments):
        raise OSError(errno.EPERM, "Not supported")

    put(folder, {"same.txt": "my edit"})
    with monkeypatch.context() as patch:
        patch.setattr(Path, method, refuse)
        if not has_links:
            patch.setattr(Path, "hardlink_to", no_links)
        with pytest.raises(InputError) as caught:
            run(folder, NEW)
    assert (caught.value.code, caught.value.file) == ("file_held", folder / name)
    assert contents(folder) == EARLIER | MINE | {"same.txt": "my edit"}
    assert contents(folder / WORK / "new") == NEW
    assert str(folder / WORK / "new") in caught.value.remedy


def test_unpublished_results_last_until_there_are_newer(folder):
    put(folder, {"more/d.png": "mine"})
    with refused("file_in_the_way"):
        run(folder, NEW)
    check_replaceable(folder)
    assert contents(folder / WORK / "new") == NEW
    run(folder, {"a.csv": "newer"})
    assert contents(folder) == MINE | {"more/d.png": "mine", "a.csv": "newer"}
    assert not (folder / WORK).exists()


def test_checking_a_folder_leaves_no_trace(folder, tmp_path):
    for target in folder, tmp_path / "new" / "results":
        check_replaceable(target)
    assert contents(folder) == EARLIER | MINE
    assert not (folder / WORK).exists()
    assert not (tmp_path / "new").exists()


def test_a_geopackage_that_is_open_in_a_gis(folder):
    put(folder, {"a.csv-wal": ""})
    with refused("file_held", "a.csv-wal", file="a.csv"):
        run(folder, NEW)
    assert contents(folder) == EARLIER | MINE | {"a.csv-wal": ""}


@pytest.mark.parametrize("writer", ["raises", "is silent", "blames something else"])
def test_the_system_refuses_to_let_a_file_grow(folder, writer):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)

    def write():
        with publishing(folder) as staging:
            resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))
            try:
                (staging / "a.csv").write_bytes(bytes(200_000))
            except OSError:
                if writer == "raises":
                    raise
                if writer != "is silent":
                    raise RuntimeError("TIFFAppendToStrip failed") from None

    try:
        with refused("disk_full", file=folder.name):
            write()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(folder) == EARLIER | MINE
    assert not (folder / WORK).exists()


@pytest.mark.parametrize("name", [MANIFEST, UNFINISHED])
def test_the_disk_fills_at_the_last_moment(folder, monkeypatch, name):
    real = Path.write_text

    def fill(path, text, **options):
        real(path, text[:10] if path.name == name else text, **options)
        if path.name == name:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_text", fill)
    with refused("disk_full", file=folder.name):
        run(folder, NEW)
    assert contents(folder) == EARLIER | MINE


@pytest.mark.parametrize("name", ["more/d.png", "more"])
def test_a_users_file_in_the_way_is_not_overwritten(folder, name):
    put(folder, {name: "mine"})
    with refused("file_in_the_way", name, file=folder.name):
        run(folder, NEW)
    assert contents(folder) == EARLIER | MINE | {name: "mine"}


def test_edited_results_are_kept(folder, log):
    put(folder, {"a.csv": "my a", "stale/c.html": "my c"})
    run(folder, NEW)
    assert contents(folder) == NEW | MINE | {"a (edited 1).csv": "my a", "stale/c.html": "my c"}
    assert warned(log, ("edited_result_kept", "a (edited 1).csv"))


def test_a_result_that_became_an_input_is_kept(folder):
    with refused("file_in_the_way", "a.csv"):
        run(folder, NEW, [folder / "a.csv"])
    run(folder, NEW, [folder / "stale" / "c.html"])
    assert contents(folder) == NEW | MINE | {"stale/c.html": "old c"}


def test_a_manifest_owns_nothing_outside_its_folder_or_when_damaged(folder, tmp_path):
    put(tmp_path, {"thesis.txt": "old a"})
    checksum = publish._checksum(folder / "a.csv")
    names = ["../thesis.txt", str(tmp_path / "thesis.txt")]
    for manifest in json.dumps({"files": dict.fromkeys(names, checksum)}), "{ not JSON":
        put(folder, {MANIFEST: manifest})
        run(folder, {})
        assert (tmp_path / "thesis.txt").exists()
        assert contents(folder) == EARLIER | MINE


def test_a_file_in_place_of_the_folder(tmp_path):
    put(tmp_path, {"results": "mine"})
    with refused("folder_not_writable", file="results"):
        run(tmp_path / "results", NEW)
    assert contents(tmp_path) == {"results": "mine"}
