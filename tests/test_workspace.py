"""A workspace gives what a cold run gives, and does only the work that a change calls for."""

import os
import random
from dataclasses import astuple

import pandas as pd
import pytest
import shapely
import xarray as xr

import airshed
import builders
from airshed.dispersion import receptors
from airshed.ledger import Ledger
from airshed.outputs.tables.summary import write_summary
from airshed.siting.settings import Standard
from airshed.study.keys import changed
from studies import village

_PARK = builders.points(Park=(330, 90)).to_crs(4326).geometry[0]
PARK = {"name": "Park", "longitude": _PARK.x, "latitude": _PARK.y}
TURNOVER = {"base_year": 2023, "to_year": 2030, "factors": ["dargaville-2023", "uleb.csv"]}
TURNOVER["scenarios"] = {"New": {"burner_life_years": 10, "install": "ULEB"}}
CHANGES = [
    {"name": "Hamlet"},
    {"grid": {"cell_m": 80}},
    {"episodes": {"wind_below_ms": 1.5}},
    {"weather": {"latitude": -43.35, "longitude": 173.0}},
    {"weather": {"files": None, "stated": {"wind_from_deg": 250}}},
    {"sites": None},
    {"sites": {"leave_out": ["West"]}},
    {"sites": {"add": [PARK]}},
    {"monitors": {"file": "sites.gpkg", "where": {"name": "East"}}},
    {"boundary": {"file": "outline.gpkg"}},
    {"constraints": {"excluded_land": {"file": "outline.gpkg"}}},
    {"allocation": {"heating": "equal"}},
    {"dispersion": {"model": "plume"}},
    {"survey": {"sensors": 3}},
    {"sensors": {"file": "readings.csv", "positions": "homes.csv", "blur_m": 50}},
    {"projection": TURNOVER},
    {"inventory": {"totals": "missing.csv"}},
]
REWRITES = [  # each keeps the file's size
    ("totals.csv", "pm10,10", "pm10,30"),
    ("uleb.csv", "wood,1", "wood,2"),
    ("weather.csv", "2020-06-02", "2020-07-02"),
    ("homes.csv", "3 Kauri Street", "3 Kowha Street"),
    ("study.toml", '"start"', '"end"  '),
]


@pytest.fixture
def study(tmp_path):
    (tmp_path / "uleb.csv").write_text("source,fuel,pm10\nULEB,wood,1", encoding="utf-8")
    builders.layer(shapely.box(0, 0, 500, 200)).to_file(tmp_path / "outline.gpkg")
    homes = {f"{n + 3} Kauri Street": (41 + 77 * n, 23 + 111 * (n % 2)) for n in range(9)}
    builders.points(**homes).set_index("name").get_coordinates().to_csv(tmp_path / "homes.csv")
    times = pd.date_range("2020-06-01", periods=72, freq="h", name="time")
    readings = pd.DataFrame({name: times.hour + 5.0 * n for n, name in enumerate(homes, 1)}, times)
    readings.iloc[5, 2] = None  # the reader's note names the home, and a later stage hides it
    readings.to_csv(tmp_path / "readings.csv", na_rep="#N/A")
    return village(tmp_path, robustness={"draws": 100}, grid={"cell_m": 100})


def rewrite(file, one, other):
    """Swap two texts, leaving the file's size and time as they were."""
    was, text = file.stat(), file.read_bytes().decode()
    assert one in text or other in text
    file.write_bytes(
        (text.replace(one, other) if one in text else text.replace(other, one)).encode()
    )
    os.utime(file, ns=(was.st_atime_ns, was.st_mtime_ns))


def assert_same(warm, cold, folder):
    assert [(str(p), p.key) for p in warm.problems] == [(str(p), p.key) for p in cold.problems]
    assert list(map(astuple, warm.notes)) == list(map(astuple, cold.notes))
    assert list(map(astuple, warm.readings)) == list(map(astuple, cold.readings))
    if cold.ok:
        for name in (name for name in dir(airshed.Results) if not name.startswith("_")):
            ours, theirs = getattr(warm.results, name), getattr(cold.results, name)
            if isinstance(theirs, pd.DataFrame):
                pd.testing.assert_frame_equal(ours, theirs, check_exact=True)
            elif isinstance(theirs, xr.DataArray):
                xr.testing.assert_identical(ours, theirs)
        write_summary(warm.results, folder / "warm.json")
        write_summary(cold.results, folder / "cold.json")
        assert (folder / "warm.json").read_bytes() == (folder / "cold.json").read_bytes()


def spoil(results):
    results.notes.clear()
    results.study.episodes.months.clear()
    for table in (results.inventory, results.areas, results.sites, results.stages.weather.hours):
        table.iloc[0] = table.iloc[-1]
        del table[table.columns[0]]
    results.exposure.values[:] = 0


def follow(study, seed, steps):
    """Switch changes on and off, and rewrite files, in a random order."""
    chance, workspace, in_force = random.Random(seed), airshed.Workspace(study), []
    for step in chance.sample([*CHANGES, *REWRITES] * 2, steps):
        if step in REWRITES:
            rewrite(study.with_name(step[0]), *step[1:])
        else:
            in_force = [one for one in in_force if one is not step][-3:] + [step] * (
                step not in in_force
            )
        changes = {key: value for one in in_force for key, value in one.items()}
        warm = workspace.check(changes)
        assert_same(warm, airshed.check(study, changes), study.parent)
        if warm.ok:
            spoil(warm.results)


@pytest.mark.parametrize("seed", range(int(os.environ.get("AIRSHED_TEST_SEEDS", "1"))))
def test_any_sequence_of_changes_gives_what_a_cold_run_gives(study, seed):
    follow(study, seed, steps=8)


def test_a_file_rewritten_unseen_and_a_spoilt_result_change_nothing_else(study):
    changes = changed({"projection": TURNOVER}, CHANGES[-3])
    workspace = airshed.Workspace(study)
    first = workspace.run(changes)
    last_year_kg = first.projection["kg_per_day"].iloc[-1]
    spoil(first)
    rewrite(study.with_name("uleb.csv"), *REWRITES[1][1:])
    warm = workspace.check(changes)
    assert_same(warm, airshed.check(study, changes), study.parent)
    assert warm.results.projection["kg_per_day"].iloc[-1] != last_year_kg
    assert any("Sensor 3" in note.text for note in warm.notes)
    assert not any("Kauri" in note.text for note in warm.notes)


def test_only_the_stages_after_a_change_are_done_again(study, monkeypatch):
    done, run = [], Ledger.run

    def watched(ledger, stage, /, *args, **keywords):
        before = len(ledger._entries)
        product = run(ledger, stage, *args, **keywords)
        done.extend([stage.__name__] * (len(ledger._entries) > before))
        return product

    workspace = airshed.Workspace(study)
    workspace.run()
    monkeypatch.setattr(Ledger, "run", watched)
    workspace.run({"report": {"author": "A council"}})
    assert done == []
    workspace.run({"sites": {"add": [PARK]}})
    assert done == ["read_candidates", "choose_site", "make_plan"]
    workspace.run({"episodes": {"wind_below_ms": 1.5}})
    assert not {"read_weather", "read_areas", "make_maps"} & set(done)


def test_the_ledger_sees_a_stated_default_a_sidecar_and_a_new_file_in_a_folder(tmp_path):
    calls, ledger = [], Ledger()
    (tmp_path / "hills.asc").touch()

    def is_done(argument):
        before = len(calls)
        ledger.run(calls.append, argument)
        return len(calls) > before

    assert [is_done(Standard()), is_done(Standard())] == [True, False]
    assert is_done(Standard(daily_limit_ug_m3=50))
    assert [is_done({"code": 1}), is_done({"code": True})] == [True, True]
    for path in (tmp_path, tmp_path / "hills.asc"):
        assert [is_done(path), is_done(path)] == [True, False]
    (tmp_path / "hills.prj").touch()
    assert [is_done(tmp_path), is_done(tmp_path / "hills.asc")] == [True, True]
    (tmp_path / "card 2").mkdir()
    (tmp_path / "card 2/readings.csv").touch()
    assert is_done(tmp_path)


def test_every_file_that_a_study_names_is_on_the_record(study):
    changes = {key: value for one in CHANGES[8:-1] for key, value in one.items()}
    results = airshed.run(study, changes)
    assert set(results.checksums) == set(study.parent.iterdir())


def test_check_gives_every_problem_with_its_key_and_what_did_finish(study):
    checked = airshed.check(study, {"sites": {"file": "no.csv"}, "episodes": {"months": [1]}})
    assert [problem.key.split(".")[0] for problem in checked.problems] == ["sites", "episodes"]
    assert (checked.ok, checked.results, len(checked.stages.town.areas)) == (False, None, 4)
    assert {reading.key for reading in checked.readings} >= {"areas", "inventory", "weather"}

    checked = airshed.check(study, {"grid": {"cell_m": -5, "size": 1}})
    assert [problem.key for problem in checked.problems] == ["grid.cell_m", "grid.size"]
    assert airshed.check(study.with_name("none.toml")).problems[0].key is None


def test_check_is_silent_and_every_note_has_a_key(study, log):
    checked = airshed.check(study, {"projection": TURNOVER, **CHANGES[-3]})
    assert (checked.ok, log.notes) == (True, [])
    assert None not in {note.key for note in checked.notes}


def test_adding_a_site_reuses_the_others_arithmetic_exactly(study, monkeypatch):
    modelled, sums = [], receptors._sums
    monkeypatch.setattr(receptors, "_WEBS_AT_ONCE", 2)
    monkeypatch.setattr(receptors, "_sums", lambda *given: modelled.append(1) or sums(*given))
    workspace = airshed.Workspace(study)
    workspace.run()
    changes = {"sites": {"add": [PARK]}}
    modelled.clear()
    warm, warm_batches = workspace.check(changes), len(modelled)
    assert_same(warm, airshed.check(study, changes), study.parent)
    assert 0 < warm_batches < len(modelled) - warm_batches


def test_a_kept_file_is_still_held_to_a_lower_limit(study):
    workspace = airshed.Workspace(study)
    assert workspace.check().ok
    problems = workspace.check({"limits": {"max_rows": 1}}).problems
    assert {"areas", "weather"} <= {problem.key for problem in problems}
