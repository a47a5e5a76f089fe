"""What goes wrong around a run: other studies' results, hostile text, memory and kills."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import pytest

import airshed
import builders
from airshed import __main__, cli, pipeline
from airshed.outputs import data_files
from studies import command, contents, village, write_study, write_totals

KEPT = "earlier results 1"


def tiny(folder, file="study.toml", kg=10, **keys):
    folder.mkdir(exist_ok=True)
    write_totals(folder, f"heating,wood,pm10,{kg}")
    return write_study(folder, file, inventory={"totals": "totals.csv"}, **keys)


@pytest.fixture
def run(monkeypatch):
    """Run a study, and say whether it took the earlier results for another's."""
    monkeypatch.setattr(data_files, "write_workbook", lambda *arguments: None)  # for speed

    def run(study, folder):
        finished = command("run", study, "--out", folder, "--data-only")
        assert finished.status == 0, finished.err
        assert ("another study" in finished.out) == (folder / KEPT).exists()
        return (folder / KEPT).exists()

    return run


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("a", "study.toml", "Gore"), ("a", "other.toml", "Levin")),
        (("a", "study.toml", "Gore"), ("a", "what_if.toml", "Gore")),
        (("a", "study.toml", "Gore"), ("b", "study.toml", "Levin")),
        (("a", "study.toml", None), ("b", "study.toml", None)),
        (("b", "study.toml", "Gore"), ("a", "study.toml", "Levin")),
    ],
)
def test_another_studys_results_are_kept_whole(tmp_path, run, first, second):
    out = tmp_path / "a/results"
    run(tiny(tmp_path / first[0], first[1], name=first[2]), out)
    before = {path.name: content for path, content in contents(out).items()}
    assert run(tiny(tmp_path / second[0], second[1], kg=20, name=second[2]), out)
    assert {path.name: content for path, content in contents(out / KEPT).items()} == before
    assert "20" in (out / "inventory.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("how", [None, shutil.move, shutil.copytree])
def test_a_study_that_is_edited_and_perhaps_moved_is_still_itself(tmp_path, run, how):
    folder = tmp_path / "a"
    run(tiny(folder, name="Gore"), folder / "out")
    if how:
        how(folder, folder := tmp_path / "b")
    assert not run(tiny(folder, kg=20, name="Gore, revised"), folder / "out")


def test_a_study_whose_file_is_renamed_is_still_itself(tmp_path, run):
    run(study := tiny(tmp_path, name="Gore"), tmp_path / "out")
    study.unlink()
    assert not run(tiny(tmp_path, "gore.toml", kg=20, name="Gore"), tmp_path / "out")


def test_a_batch_of_other_towns_keeps_the_earlier_tables(tmp_path, run, log):
    def batch(*names):
        studies = [tiny(tmp_path / name, name=name) for name in names]
        with ThreadPoolExecutor(1) as thread:
            airshed.run_batch(studies, tmp_path / "out", data_only=True, executor=thread)

    batch("Gore")
    batch("Gore", "Levin")
    assert not (tmp_path / "out" / KEPT).exists()
    batch("Bluff")
    assert builders.noted(log, "warning", "other_study_moved", "Gore", "Levin")
    assert "Levin" in (tmp_path / "out" / KEPT / "towns.csv").read_text(encoding="utf-8")


def test_no_route_takes_a_control_code_to_the_terminal(tmp_path, monkeypatch):
    hostile = "\x1b[2J\x1b]0;title\x07\x9b2J\u202eWest"
    stated = {"stated": {"wind_from_deg": 90}}
    study = village(tmp_path, (hostile, "East"), name=hostile, weather=stated)
    shown = [command("run", study, "--data-only")]
    shown.append(command("check", write_study(tmp_path, inventory={hostile: 1})))
    monkeypatch.setattr(cli, "app", lambda **_: sys.stderr.write(hostile))  # as a library may
    shown.append(command())
    for finished in shown:
        printed = finished.out + finished.err
        assert "West" in printed
        assert not set(printed) & set("\x1b\x07\x9b\u202e")


def test_the_terminal_counts_routine_notes_and_check_lists_them(tmp_path):
    study = tiny(tmp_path)
    shown = command("run", study, "--data-only").out
    noted = json.loads((tmp_path / "results/summary.json").read_bytes())["notes"]
    routine = [note["text"] for note in noted if note["kind"] != "warning"]
    assert f"For {len(routine)} notes" in shown
    assert routine[0] not in shown
    assert routine[0] in command("check", study).out


@pytest.mark.parametrize(
    ("module", "name", "error"),
    [
        (pipeline, "make_inventory", MemoryError()),
        (data_files, "write_workbook", RuntimeError("can't start new thread")),
        (data_files, "write_workbook", OSError(12, "Not enough space")),
    ],
)
def test_running_out_of_memory_is_explained(tmp_path, monkeypatch, module, name, error):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr(module, name, fail)
    finished = command("run", tiny(tmp_path), "--data-only")
    assert finished.status == 2
    assert "study.toml: The computer ran out of memory" in finished.err
    assert "cell_m from 50" in finished.err


def test_a_fault_of_our_own_gives_one_line_and_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    told = __main__._apology(ZeroDivisionError("by zero"))
    (details,) = tmp_path.iterdir()
    assert "\n" not in told
    assert str(details) in told
    assert "ZeroDivisionError: by zero" in details.read_text(encoding="utf-8")


def test_a_pool_that_has_lost_a_worker_is_explained(tmp_path):
    class Broken:
        def submit(self, *arguments):
            raise BrokenProcessPool

    with pytest.raises(airshed.InputError, match="fewer --workers"):
        airshed.run_batch(tiny(tmp_path), tmp_path / "out", executor=Broken())


def test_workers_end_with_a_batch_that_is_killed():
    script = (
        "import os, time; from airshed.batch.workers import process_pool; pool = process_pool(1); "
        "pool.submit(os.getpid).result(); pool.submit(time.sleep, 60); print(flush=True); input()"
    )
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as batch:
        assert batch.stdout.readline()
        batch.kill()
        batch.communicate(timeout=30)  # its pipes close only when every heir to them has ended
