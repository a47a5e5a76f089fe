"""Files that another program has open: really held on Windows, and imitated elsewhere."""

import errno
import os
import subprocess
import sys
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from airshed import cli, locks
from airshed.batch import job, runner
from airshed.commands import run as run_command
from airshed.errors import InputError
from airshed.outputs.publish import WORK, publishing
from builders import refused

STUDY = 'name = "Taupō"\n[inventory]\ntotals = "totals.csv"'


@pytest.fixture
def held(monkeypatch):
    """A context in which a file is open, as a program that only reads it would have it."""
    monkeypatch.setattr(locks, "PATIENCE_S", 0.15)
    if sys.platform == "win32":
        return lambda file: file.open("rb")
    holding = set()

    def refusing(real):
        def method(*arguments, **options):
            paths = [path for path in arguments if isinstance(path, Path) and path.exists()]
            is_change = real.__name__ != "open" or "r+b" in arguments
            if is_change and holding & {path.stat().st_ino for path in paths}:
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return real(*arguments, **options)

        return method

    for name in ("open", "replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))

    @contextmanager
    def hold(file):
        holding.add(inode := file.stat().st_ino)
        try:
            yield
        finally:
            holding.remove(inode)

    return hold


@pytest.fixture
def study(tmp_path):
    totals = "sector,pollutant,kg_per_day\nheating,pm10,5"
    (tmp_path / "totals.csv").write_text(totals, encoding="utf-8")
    (tmp_path / "study.toml").write_text(STUDY, encoding="utf-8")
    return tmp_path / "study.toml"


def publish(folder, text, then=lambda staging: None):
    with publishing(folder) as staging:
        for name in ("a.csv", "b.csv"):
            (staging / name).write_text(text, encoding="utf-8")
        then(staging)


def texts_in(folder):
    return [file.read_text(encoding="utf-8") for file in sorted(folder.glob("*.csv"))]


def never(*arguments, **options):
    pytest.fail("The calculation was started.")


@pytest.mark.parametrize("which", ["staged", "earlier"])
def test_a_brief_lock_is_waited_out(tmp_path, held, monkeypatch, which):
    monkeypatch.setattr(locks, "PATIENCE_S", 30)
    publish(tmp_path, "old")
    with ExitStack() as scanner:

        def scan(staging):
            scanner.enter_context(held((staging if which == "staged" else tmp_path) / "b.csv"))
            threading.Timer(0.5, scanner.close).start()

        publish(tmp_path, "new", scan)
    assert texts_in(tmp_path) == ["new", "new"]
    assert not (tmp_path / WORK).exists()


def test_a_held_result_gets_the_same_advice_each_time_and_leaves_no_link(tmp_path, held):
    publish(tmp_path, "old")
    with held(tmp_path / "b.csv"):
        for _ in range(2):
            with pytest.raises(InputError) as caught:
                publish(tmp_path, "new")
            assert (caught.value.code, caught.value.file) == ("file_held", tmp_path / "b.csv")
            assert not (tmp_path / WORK / "earlier").exists()
            assert texts_in(tmp_path) == ["old", "old"]
            assert texts_in(tmp_path / WORK / "new") == ["new", "new"]
    publish(tmp_path, "newer")
    assert texts_in(tmp_path) == ["newer", "newer"]


def test_a_lasting_lock_on_a_staged_file_loses_neither_run(tmp_path, held):
    publish(tmp_path, "old")
    with ExitStack() as scanner, refused("file_held"):
        publish(tmp_path, "new", lambda staging: scanner.enter_context(held(staging / "b.csv")))
    assert texts_in(tmp_path) == ["old", "old"]
    assert texts_in(tmp_path / WORK / "new") == ["new", "new"]


def test_a_link_that_an_earlier_run_left_does_no_harm(tmp_path, held):
    publish(tmp_path, "old")
    (tmp_path / WORK / "earlier").mkdir(parents=True)
    (tmp_path / WORK / "earlier" / "b.csv").hardlink_to(tmp_path / "b.csv")
    with held(tmp_path / "b.csv"), pytest.raises(InputError) as caught:
        publish(tmp_path, "new")
    assert caught.value.code == "file_held"
    publish(tmp_path, "new")
    assert not (tmp_path / WORK).exists()


@pytest.mark.parametrize("command", ["run", "demo", "batch"])
def test_a_held_result_is_found_before_the_calculation(study, held, monkeypatch, command):
    folder = study.parent / "demo" / "results"
    publish(folder, "old")
    monkeypatch.setattr(run_command, "calculate", never)
    monkeypatch.setattr(runner, "plan_jobs", never)
    start = {
        "run": lambda: run_command.run_study(study, folder, data_only=True),
        "demo": lambda: cli.demo(folder.parent, data_only=True),
        "batch": lambda: runner.run_batch(study, folder),
    }[command]
    with held(folder / "b.csv"), pytest.raises(InputError) as caught:
        start()
    assert (caught.value.code, caught.value.file) == ("file_held", folder / "b.csv")


def test_a_towns_held_result_is_found_before_its_calculation(study, held, monkeypatch):
    publish(folder := study.parent / "town", "old")
    [planned] = runner.plan_jobs([study])
    monkeypatch.setattr(job, "calculate", never)
    with held(folder / "b.csv"):
        outcome = job.do_job(planned, folder, True, "")
    assert "b.csv" in outcome.town["problem"]


@pytest.mark.parametrize(("encoding", "expected"), [("", "Taupō"), ("cp1252", "Taupo")])
def test_macrons_in_piped_output(encoding, expected):
    legacy = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": encoding}
    script = (
        "import sys; from airshed.commands.streams import protect_streams; protect_streams(); "
        "print('Taup\\u014d'); print('Taup\\u014d', file=sys.stderr)"
    )
    finished = subprocess.run(
        [sys.executable, "-X", "utf8=0", "-c", script], env=os.environ | legacy, capture_output=True
    )
    assert finished.stdout.decode().strip() == finished.stderr.decode().strip() == expected
