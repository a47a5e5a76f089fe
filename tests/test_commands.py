"""The command line, from a study file to a folder of results."""

import json
import os
import subprocess
import sys

import pandas as pd
import pytest

import builders
from studies import command, contents, village, write_totals


def names_in(folder):
    return {path.name for path in folder.iterdir()}


def test_a_run_shows_its_balance_ranking_and_files(tmp_path):
    finished = command("run", village(tmp_path), "--data-only")
    assert finished.status == 0
    assert "Home heating 10.0 10.0 10.0" in finished.out
    assert "The best listed site, West," in finished.out
    assert "do not predict compliance" in finished.out
    assert str(tmp_path / "results" / "sites.csv") in finished.out
    assert not names_in(tmp_path / "results") & {"figures", "map.html", "report.html"}


@pytest.mark.parametrize(
    ("dropped", "present", "absent"),
    [
        (["areas", "weather"], {"inventory.csv", "inventory.xlsx"}, {"map.html", "weather.csv"}),
        (["weather"], {"density_pm10_winter.tif", "map.html"}, {"exposure_pm10.tif"}),
        (["inventory", "areas"], {"weather.csv", "figures"}, {"inventory.csv", "map.html"}),
        ([], {"exposure_pm10.tif", "sites.csv", "sites.geojson"}, set()),
    ],
)
def test_the_sections_decide_the_outputs(tmp_path, dropped, present, absent):
    study = village(tmp_path, sites=None, **dict.fromkeys(dropped))
    assert command("run", study, "--out", tmp_path / "out").status == 0
    assert names_in(tmp_path / "out") >= present | {"summary.json", "report.html", "report.docx"}
    assert not names_in(tmp_path / "out") & absent


def test_a_record_of_nothing_but_calms_is_drawn_and_ranked(tmp_path):
    study = village(tmp_path, weather={"files": ["weather.csv"], "keep_stuck": True})
    builders.record(None, 0.0).to_csv(tmp_path / "weather.csv")
    finished = command("run", study)
    assert finished.status == 0
    assert "West (tied)" in finished.out
    assert "East (tied)" in finished.out
    rose = pd.read_csv(tmp_path / "results/figures/wind_roses.csv", index_col=[0, 1])
    assert rose.loc["All hours", "Calm or variable"].sum() == 100


def other_census(folder):
    rows = [f"{8000001 + n},30" for n in range(4)]
    (folder / "census.csv").write_text("\n".join(["code,wood_burner", *rows]), encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "spoil", "words"),
    [
        ({}, lambda folder: (folder / "weather.csv").unlink(), ["weather.csv"]),
        ({}, lambda folder: (folder / "totals.csv").write_bytes(b""), ["totals.csv", "empty"]),
        ({"grid": {"cel_m": 25}}, None, ["study.toml", "cel_m", "Did you mean 'cell_m'"]),
        (
            {},
            lambda folder: write_totals(folder, "heating,wood,pm10,-5"),
            ["totals.csv", "row 2", "negative"],
        ),
        ({"census": {"file": "census.csv", "id": "code"}}, other_census, ["census.csv", "year"]),
        (
            {"episodes": {"temperature_below_c": -30}},
            None,
            ["No hour is below", "temperature_below_c = ", "gives"],
        ),
        ({"grid": {"cell_m": 0.01}}, None, ["study.toml", "cell_m", "max_grid_cells"]),
        ({"pollutant": "co"}, None, ["study.toml", "has no CO"]),
    ],
)
def test_bad_input_is_explained_and_leaves_earlier_results(tmp_path, changes, spoil, words):
    assert command("run", village(tmp_path), "--data-only").status == 0
    before = contents(tmp_path / "results")
    study = village(tmp_path, **changes)
    if spoil:
        spoil(tmp_path)
    for name in ("run", "check"):
        finished = command(name, study)
        assert finished.status == 2
        assert all(word in finished.err for word in words), finished.err
    assert contents(tmp_path / "results") == before


def test_check_explains_each_file_and_writes_nothing(tmp_path):
    study = village(tmp_path)
    before = contents(tmp_path)
    finished = command("check", study)
    assert finished.status == 0
    for name in ("totals.csv", "areas.gpkg", "sites.gpkg", "weather.csv", "wood_burner"):
        assert name in finished.out
    assert contents(tmp_path) == before


def test_check_lists_every_problem_at_once(tmp_path):
    study = village(tmp_path)
    for name in ("totals.csv", "sites.gpkg", "weather.csv"):
        (tmp_path / name).unlink()
    assert command("check", study).err.count("Error: ") == 3


def test_a_second_run_removes_only_its_own_stale_files(tmp_path):
    command("run", village(tmp_path), "--data-only")
    (tmp_path / "results/my notes.txt").write_text("mine", encoding="utf-8")
    command("run", village(tmp_path, weather=None, sites=None), "--data-only")
    assert "sites.csv" not in names_in(tmp_path / "results")
    assert "my notes.txt" in names_in(tmp_path / "results")


def test_the_demo_never_replaces_a_file_that_was_edited(tmp_path):
    (tmp_path / "study.toml").write_text("mine", encoding="utf-8")
    assert command("demo", tmp_path).status == 2
    assert contents(tmp_path) == {tmp_path / "study.toml": b"mine"}


def test_nothing_depends_on_the_locales_encoding(tmp_path):
    """With these flags, our code fails if it opens a text file without naming an encoding."""
    study = village(tmp_path / "a town", site_names=("Kōwhai", "Tōtara"), name="Ōamaru")
    script = (
        "import warnings; from airshed.cli import main; "
        "warnings.filterwarnings('error', category=EncodingWarning, module='airshed'); main()"
    )
    legacy = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "cp1252"}
    finished = subprocess.run(
        [sys.executable, "-X", "warn_default_encoding", "-X", "utf8=0", "-c", script, "run", study],
        env=os.environ | legacy,
        capture_output=True,
    )
    assert finished.returncode == 0, finished.stderr
    results = study.parent / "results"
    assert json.loads((results / "summary.json").read_bytes())["siting"]["first"] == "Kōwhai"
    assert "Kōwhai" in (results / "report.html").read_text(encoding="utf-8")


def test_help_loads_no_heavy_library():
    script = "import sys, airshed.cli; print({'numpy', 'pydantic', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"set()"


def test_a_key_under_the_wrong_heading_is_sent_to_its_usual_one(tmp_path):
    study = village(tmp_path, grid={"totals": "totals.csv"})
    assert "here. It belongs under [inventory]." in command("check", study).err


def test_a_run_that_stops_shows_the_warning_that_explains_why(tmp_path):
    study, record = village(tmp_path), builders.mixed_hours(days=20).iloc[:, :3]
    record["temperature_c"] += 30
    record.loc[record.index[:72], "temperature_c"] = 2.0
    record.to_csv(tmp_path / "weather.csv")
    finished = command("run", study)
    assert finished.status == 2
    assert "keep_stuck" in finished.out
