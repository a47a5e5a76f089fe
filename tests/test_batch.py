"""Many towns at once."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import airshed
import builders
from airshed import pipeline
from airshed.batch.job import do_job
from airshed.batch.plan import plan_jobs
from airshed.outputs.batch_files import town_folders
from airshed.steps import weather as weather_step
from studies import command, contents, village, write_study, write_totals, write_weather

FAR_M = 60_000


def country(folder, wood=(30, 60, 9, 9, 6, 6), **changes):
    """Three towns of two 4 ha blocks. Only Alpha has a school, and a station near it."""
    corners = [(town * FAR_M + x, 0) for town in range(3) for x in (0, 200)]
    names = ["Alpha", "Alpha", "Bēta", "Bēta", "Gamma", "Gamma"]
    ids = [str(7000001 + n) for n in range(6)]
    areas = builders.squares(*corners, side=200, SA12018_V1_00=ids, town=names, wood_burner=wood)
    areas.to_file(folder / "areas.gpkg")
    builders.points(School=(100, 100)).to_file(folder / "sites.gpkg")
    write_weather(folder)
    tables = {
        "factors.csv": "source,fuel,pm10\nburner,wood,5",
        "stations.csv": "name,longitude,latitude,file,stamp\nAirfield,173,-43.35,weather.csv,start",
    }
    for name, text in tables.items():
        (folder / name).write_text(text, encoding="utf-8")
    keys = {
        "batch": {"town": "town", "stations": "stations.csv"},
        "inventory": {"heating": {"kg_per_household": {"wood": 20}, "factors": "factors.csv"}},
        "areas": {"file": "areas.gpkg"},
        "weather": {"stated": {"wind_from_deg": 90}},
        "sites": {"file": "sites.gpkg"},
    }
    return write_study(folder, **keys | changes)


def batch(studies, folder, executor=None):
    with ThreadPoolExecutor(1) as thread:
        towns = airshed.run_batch(studies, folder, data_only=True, executor=executor or thread)
    return towns.set_index("town")


def test_each_town_gets_its_own_emissions_weather_and_sites(tmp_path):
    towns = batch(country(tmp_path), tmp_path / "out")
    # On paper: 20 kg of wood at 5 g/kg is 0.1 kg a home, and a block is 0.04 km².
    assert towns["kg_per_day"].to_dict() == pytest.approx({"Alpha": 9, "Bēta": 1.8, "Gamma": 1.2})
    assert towns["peak_kg_day_km2"].tolist() == pytest.approx([150, 22.5, 15])
    assert towns["best_site"].tolist() == ["School", "Peak 1", "Peak 1"]
    assert towns["weather_from"].tolist() == ["Airfield (0 km away)", "stated wind", "stated wind"]
    assert towns["p_best"].notna().tolist() == [True, False, False]
    assert towns["comparable"].tolist() == [True, False, False]
    assert "cannot be compared" in towns["caution"]["Gamma"]
    for name, town in towns.iterrows():
        summary = json.loads((tmp_path / "out" / town["folder"] / "summary.json").read_bytes())
        assert town["decision"] == summary["recommendation"]["action"], name
        assert town["recommendation"] in summary["siting"]["recommendation"]
    assert (tmp_path / "out" / towns["folder"]["Bēta"] / "sites.csv").is_file()
    assert gpd.read_file(tmp_path / "out/towns.geojson")["town"].tolist() == list(towns.index)
    assert set(gpd.read_file(tmp_path / "out/best_sites.geojson")["town"]) == set(towns.index)


def test_a_town_in_a_batch_scores_as_it_does_alone(tmp_path):
    study = country(tmp_path)
    alone = airshed.run(study, {"batch": None, "areas": {"where": {"town": "Bēta"}}, "sites": None})
    in_batch = batch(study, tmp_path / "out")["score_ug_m3"]["Bēta"]
    assert in_batch == pytest.approx(alone.sites["score_ug_m3"][0])


def test_a_town_with_an_inventory_uses_it(tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,44")
    study = country(tmp_path, batch={"town": "town", "totals": {"beta": "totals.csv"}})
    towns = batch(study, tmp_path / "out")
    assert towns.loc["Bēta", ["kg_per_day", "emissions_from"]].tolist() == [44, "totals.csv"]
    assert towns["kg_per_day"]["Alpha"] == pytest.approx(9)


def test_one_total_for_every_town_is_refused(tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,44")
    with builders.refused("same_for_every_town", "home heating", place="[inventory]"):
        batch(country(tmp_path, inventory={"totals": "totals.csv"}), tmp_path / "out")


def test_shared_inputs_are_read_once(tmp_path, monkeypatch):
    reads, read_weather = [], pipeline.read_weather
    monkeypatch.setattr(
        pipeline, "read_weather", lambda *given: reads.append(given) or read_weather(*given)
    )
    wide = {"town": "town", "stations": "stations.csv", "station_within_km": 500}
    towns = batch(country(tmp_path, batch=wide), tmp_path / "out")
    assert towns["weather_from"].str.startswith("Airfield").all()
    assert len(reads) == 1
    summary = json.loads((tmp_path / "out/towns/gamma/summary.json").read_bytes())
    assert str(tmp_path / "weather.csv") in summary["checksums"]


def test_a_rerun_does_only_the_towns_that_changed(tmp_path):
    def done(**changes):
        towns = batch(country(tmp_path, **changes), tmp_path / "out")
        assert towns["best_site"].notna().all()
        return sorted(towns.index[towns["status"] == "done"])

    assert done() == ["Alpha", "Bēta", "Gamma"]
    assert done() == []
    (tmp_path / "out/towns/gamma/sites.csv").unlink()
    assert done() == ["Gamma"]
    assert done(weather={"stated": {"wind_from_deg": 180}}) == ["Bēta", "Gamma"]
    assert done() == ["Bēta", "Gamma"]
    assert done(wood=(30, 60, 9, 12, 6, 6)) == ["Bēta"]


def test_a_bad_town_does_not_stop_the_rest(tmp_path):
    """Through the command, and so through its pool of processes."""
    study = country(tmp_path, wood=(30, 60, 0, 0, 6, 6))
    finished = command("batch", study, "--out", tmp_path / "out", "--data-only")
    assert finished.status == 2
    assert "Bēta" in finished.err
    assert "3/3" in finished.out
    assert "cannot be compared" in finished.out
    towns = pd.read_csv(tmp_path / "out/towns.csv", index_col="town")
    assert towns["status"].to_dict() == {"Alpha": "done", "Gamma": "done", "Bēta": "failed"}


def test_many_studies_with_one_that_cannot_be_read(tmp_path):
    studies = [village(tmp_path / name, name=name) for name in ("One", "Two")]
    towns = batch([*studies, tmp_path / "missing.toml"], tmp_path / "out")
    assert towns["status"].tolist() == ["done", "done", "failed"]
    assert "missing.toml" in towns["problem"].iloc[2]


def test_a_batch_in_which_all_fail_keeps_the_earlier_tables(tmp_path):
    study = village(tmp_path)
    batch(study, tmp_path / "out")
    before = contents(tmp_path / "out")
    (tmp_path / "totals.csv").unlink()
    with pytest.raises(airshed.InputError, match=r"totals\.csv"):
        batch(study, tmp_path / "out")
    assert contents(tmp_path / "out") == before


def test_a_dask_client_works_unchanged(tmp_path):
    from distributed import Client

    cluster = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "scheduler_port": 0}
    with Client(dashboard_address=None, **cluster) as client:
        towns = batch(country(tmp_path), tmp_path / "out", client)
    assert towns["kg_per_day"].tolist() == pytest.approx([9, 1.8, 1.2])


def test_run_points_to_batch_and_check_counts_the_towns(tmp_path):
    study = country(tmp_path)
    assert "Use airshed batch" in command("run", study).err
    assert "3 towns" in command("check", study).out


def test_any_name_makes_a_safe_folder():
    names = ["Ōamaru", "oamaru", "../../up", "CON", "=1+1", "???"]
    folders = town_folders(Path("out"), names)
    assert {folder.parent for folder in folders} == {Path("out/towns")}
    expected = ["oamaru", "oamaru_2", "up", "con-town", "1-1", "town"]
    assert [folder.name for folder in folders] == expected


def test_a_station_with_no_minus_sign_still_serves_its_town(tmp_path, log):
    study, table = country(tmp_path), tmp_path / "stations.csv"
    table.write_text(table.read_text(encoding="utf-8").replace("-43", "43"), encoding="utf-8")
    assert batch(study, tmp_path / "out")["weather_from"]["Alpha"].startswith("Airfield")
    assert builders.noted(log, "warning", "no_station_near", 20, "Bēta", "Gamma")


def test_a_record_that_towns_share_is_not_their_own(tmp_path):
    record = {"files": [tmp_path / "weather.csv"], "stamp": "start"}
    study = country(tmp_path, batch={"town": "town"}, weather=record)
    jobs = plan_jobs([study])
    assert [job.shares_weather for job in jobs] == [True, True, True]
    assert do_job(jobs[0], tmp_path / "out", True, "").town["comparable"] is False


def summary_of(folder, town):
    return json.loads((folder / "towns" / town / "summary.json").read_bytes())


def test_a_file_that_a_late_stage_reads_is_watched_too(tmp_path):
    scenario = {"burner_life_years": 10, "install": "ULEB"}
    projection = {"base_year": 2023, "to_year": 2040, "factors": "uleb.csv"}
    projection["scenarios"] = {"New": scenario}
    heating = {"kg_per_household": {"wood": 20}, "factors": "dargaville-2023"}
    keys = {"batch": {"town": "town"}, "weather": None, "inventory": {"heating": heating}}
    study = country(tmp_path, projection=projection, **keys)

    def last_year(g_per_kg):
        (tmp_path / "uleb.csv").write_text(f"source,fuel,pm10\nULEB,wood,{g_per_kg}", "utf-8")
        status = set(batch(study, tmp_path / "out")["status"])
        table = pd.read_csv(tmp_path / "out/towns/alpha/projection.csv")
        return status, table.query("year == 2040 and source == 'ULEB'")["kg_per_day"].sum()

    _, kg = last_year(1)
    assert kg > 0
    assert last_year(1) == ({"unchanged"}, kg)
    assert last_year(2) == ({"done"}, pytest.approx(2 * kg, rel=1e-3))


def smoky_weather(folder):
    hours = builders.mixed_hours(days=20).iloc[:, :3]
    hours.assign(pm10_ug_m3=80.0 + hours.index.hour).to_csv(folder / "smoky.csv")
    return {"files": ["smoky.csv"], "stamp": "start"}


def test_towns_share_a_records_wind_but_not_its_particles(tmp_path):
    def lent(*studies):
        jobs = plan_jobs(studies)
        told = ["shared_particles" in [note.code for note in job.log.notes] for job in jobs]
        assert told == ["pm10_ug_m3" not in job.record.hours for job in jobs]
        return told

    weather = smoky_weather(tmp_path)
    assert lent(country(tmp_path, batch={"town": "town"}, weather=weather)) == [True] * 3

    placed = weather | {"longitude": 173.001, "latitude": -43.352}  # in Alpha's first block
    study = country(tmp_path, batch={"town": "town"}, weather=placed)
    areas = gpd.read_file(tmp_path / "areas.gpkg").iloc[:2]
    areas.assign(town=["Alpha", "Next door"]).to_file(tmp_path / "areas.gpkg")
    assert lent(study) == [False, True]

    def of(town, file):
        areas = {"file": "areas.gpkg", "where": {"town": town}}
        return country(tmp_path, batch=None, sites=None, weather=weather, areas=areas, file=file)

    assert lent(of("Alpha", "a.toml"), of("Gamma", "b.toml")) == [True, True]
    assert lent(of("Alpha", "a.toml"), of("Alpha", "b.toml")) == [False, False]


def calls_of(name, monkeypatch):
    calls, step = [], getattr(weather_step, name)
    monkeypatch.setattr(weather_step, name, lambda *given: calls.append(given) or step(*given))
    return calls


def test_an_unplaced_record_is_checked_once_and_each_town_has_its_own_sunset(tmp_path, monkeypatch):
    checked, lit = (calls_of(name, monkeypatch) for name in ("with_episodes", "with_sun"))
    study = country(tmp_path, batch={"town": "town"}, weather=smoky_weather(tmp_path))
    batch(study, tmp_path / "out")
    assert len(checked) == 1
    assert len({longitude for _, _, longitude in lit}) == len(lit) > 1


def test_a_shared_station_is_prepared_once_and_measures_only_its_own_town(tmp_path, monkeypatch):
    calls = calls_of("with_sun", monkeypatch)
    weather = smoky_weather(tmp_path) | {"longitude": 173.001, "latitude": -43.3525}
    heating = {"kg_per_household": {"wood": 20}, "factors": "dargaville-2023"}
    keys = {"batch": {"town": "town"}, "inventory": {"heating": heating, "area_ha": 8}}
    projection = {"base_year": 2020, "to_year": 2025}
    batch(country(tmp_path, weather=weather, projection=projection, **keys), tmp_path / "out")
    alpha, gamma = (summary_of(tmp_path / "out", town) for town in ("alpha", "gamma"))
    assert len(calls) == 1
    assert alpha["projection"]["cut_needed_percent"] > 0
    assert gamma["projection"]["cut_needed_percent"] is None
    assert "area_ha" not in gamma["settings"]["inventory"]
    assert "one_towns_size" in [note["code"] for note in gamma["notes"]]
