"""`airshed init --download` and `airshed services`, from end to end."""

import json
import tomllib
from datetime import date

import numpy as np
import pandas as pd
import pytest
import rasterio
from rasterio.transform import Affine

from airshed.commands.init.download import record_of
from airshed.pipeline import calculate
from airshed.readers.study_file import read_study
from builders import EAST, LATITUDE, LONGITUDE, NORTH
from mirror import MAINTENANCE, Reply, Site, sheet
from studies import command, contents, write_totals


@pytest.fixture(autouse=True)
def _here(mirror, tmp_path, monkeypatch):
    """One station, in the town, which has measured particles until today."""
    monkeypatch.chdir(tmp_path)
    readings = mirror.world.ecan[2].readings
    years = date.today().year - 2024 - (date.today().month < 9)
    readings = readings.set_axis(readings.index + pd.DateOffset(years=years))
    readings = pd.concat([readings, readings[:1].set_axis([pd.Timestamp.today().floor("D")])])
    mirror.world.ecan = [Site("Park", LONGITUDE + 0.002, LATITUDE - 0.002, readings)]


def download(*more):
    return command("init", "--town", "otaki", "--download", *more)


def study(tmp_path):
    return tomllib.loads((tmp_path / "study.toml").read_text(encoding="utf-8"))


def failed_steps(tmp_path):
    return {step for step, pieces in record_of(tmp_path / "study.toml").failures.items() if pieces}


def test_a_name_leads_to_a_ranking_and_a_second_run_fetches_only_what_is_missing(mirror, tmp_path):
    first = download()
    assert first.status == 0, first.err
    assert "Warning" not in first.out
    assert not mirror.asked("open-meteo|datastore")
    written, folder = study(tmp_path), tmp_path / "downloads" / "otaki"
    assert (written["name"], written["weather"]["station_name"]) == ("Ōtaki", "Park")
    assert {
        "sites",
        "homes",
        "roads",
        "terrain",
        "weather",
        "monitors",
        "measurements",
    } <= written.keys()
    for publisher in ("Stats NZ", "LINZ", "Environment Canterbury"):
        assert publisher in written["report"]["credit"]
    sources = json.loads((folder / "sources.json").read_bytes())["files"]
    assert {*sources, "sources.json"} == {path.name for path in folder.iterdir()}
    assert sources["weather.csv"] == {
        "source": f"{mirror.url}/data.ecan.govt.nz/data",
        "date": str(date.today()),
        "licence": "CC BY 4.0",
        "credit": "Environment Canterbury",
    }

    mirror.requests.clear()
    stages = calculate(read_study("study.toml")).stages
    sites, days = stages.siting.sites, stages.measurements.days
    assert (len(days), set(days["ug_m3"]), days["date"].min().day) == (31, {20}, 1)
    assert sites["name"].tolist() == ["West School", "St Mary's"]  # downwind of more burners
    assert download().status == 0
    assert not mirror.requests
    (folder / "roads.gpkg").unlink()
    assert download().status == 0
    assert mirror.asked("Roads") == mirror.asked(".") != []
    assert study(tmp_path) == written


def test_the_record_is_fetched_once_the_user_no_longer_gives_one(tmp_path):
    days = pd.date_range("2023-01-01", periods=60)
    pd.DataFrame({"date": days, "pm10_ug_m3": np.arange(60) % 7 + 9}).to_csv("own.csv", index=False)
    assert download("own.csv").status == 0
    assert not (tmp_path / "downloads/otaki/measurements.csv").exists()
    assert download().status == 0
    assert (tmp_path / "downloads/otaki/measurements.csv").exists()


def test_optional_layers_that_fail_are_warnings_and_are_added_later(mirror, tmp_path):
    mirror.misbehave("services.arcgis.com|by_SA2|nz-elevation|ecan", Reply(MAINTENANCE, 503))
    first = download()
    assert first.status == 0
    assert first.out.count("Warning:") == 6
    assert "Export 'NZ Addresses' from data.linz.govt.nz" in first.out
    assert "a service failed" in first.out
    assert "have no station" not in first.out
    assert failed_steps(tmp_path) == {
        "suburbs",
        "schools",
        "addresses",
        "roads",
        "elevation",
        "stations",
    }
    written = study(tmp_path)
    assert not {"homes", "roads", "terrain", "weather"} & written.keys()
    assert written["sites"]["file"].endswith("school_points.gpkg")
    assert "Ministry of Education" in written["report"]["credit"]
    assert (calculate(read_study("study.toml")).areas["pm10_kg_day_km2"] > 0).all()

    mirror.reset(mirror.world)
    assert "Warning" not in download().out
    assert not mirror.asked("by_SA1")
    assert not failed_steps(tmp_path)
    assert study(tmp_path)["sites"]["file"].endswith("school_grounds.gpkg")
    assert "Ministry of Education" not in study(tmp_path)["report"]["credit"]


@pytest.mark.parametrize("service", ["Urban_Rural", "by_SA1"])
def test_a_needed_layer_that_fails_stops_with_the_way_by_hand(mirror, tmp_path, service):
    mirror.misbehave(service, Reply(MAINTENANCE))
    finished = download()
    assert finished.status == 2
    assert "Stats NZ sent a web page" in finished.err
    assert "datafinder.stats.govt.nz" in finished.err
    assert {path.name for path in contents(tmp_path)} <= {"outline.gpkg", "sources.json"}


def test_a_users_study_is_never_written_over(mirror, tmp_path):
    mirror.world.ecan = []
    (tmp_path / "mine.toml").write_text("# mine", encoding="utf-8")
    assert (download("--out", "mine.toml").status, mirror.requests) == (2, [])
    download()
    (tmp_path / "study.toml").write_text("# changed", encoding="utf-8")
    assert "left alone" in download().out
    assert (tmp_path / "study.toml").read_text(encoding="utf-8") == "# changed"


def test_another_station_does_not_change_the_weather_of_an_earlier_study(mirror, tmp_path):
    def weather(name):
        section = read_study(name).weather
        return section.station_name, [file.read_bytes() for file in section.files]

    download()
    first = weather("study.toml")
    download("--open-meteo", "--out", "model.toml")
    second = weather("model.toml")
    download("--station", "Park", "--out", "again.toml")
    assert first[1] != second[1]
    assert list(map(weather, ["study.toml", "model.toml", "again.toml"])) == [first, second, first]


def test_a_users_own_files_are_used_in_place_of_downloads(mirror, tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,10")
    mirror.world.ecan[0].readings.rename_axis("time").to_csv("mast.csv")
    mirror.world.layers["Roads"].to_file("streets.gpkg")
    (tmp_path / "a.tif").write_bytes(mirror.world.sheets["dem_1m/2193/BW25.tiff"])
    assert download("totals.csv", "mast.csv", "streets.gpkg", "a.tif").status == 0
    assert not mirror.asked("ecan|Roads|elevation")
    written = study(tmp_path)
    assert (written["weather"]["files"], written["terrain"]["file"]) == (["mast.csv"], "a.tif")
    assert written["inventory"] == {"totals": "totals.csv"}


def test_holes_left_by_the_contours_are_filled_by_a_later_run(mirror, tmp_path):
    lidar = np.full((200, 200), 100.0)
    lidar[:, :50] = -9999  # beyond 2 km west of the town
    place = Affine(40, 0, EAST - 4000, 0, -40, NORTH + 4000)
    mirror.world.sheets["dem_1m/2193/BW25.tiff"] = sheet(lidar, place)
    mirror.world.sheets["dem_8m/2193/BW25.tiff"] = sheet(np.full((200, 200), 50.0), place)

    def corner():
        assert download().status == 0
        with rasterio.open(study(tmp_path)["terrain"]["file"]) as raster:
            return raster.read(1)[0, 0]

    mirror.misbehave("dem_8m", Reply(status=503))
    assert corner() == -9999
    mirror.reset(mirror.world)
    assert corner() == 50
    assert mirror.asked("nz-elevation") == mirror.asked(".")


def test_a_town_with_no_station_is_led_to_a_ranking(mirror, tmp_path):
    """Each line that the advice gives to copy is used just as it is printed."""
    mirror.world.ecan = [Site("Far", LONGITUDE + 1, LATITUDE, mirror.world.ecan[0].readings)]
    advice = download().out.partition("within 25 km of Ōtaki.")[2].partition(" Wrote ")[0]
    assert 0 < advice.index("data.niwa") < advice.index("non-commercial") < advice.index("stated")
    assert advice.replace("otaki", "Ōtaki") in command("run", "study.toml", "--data-only").out
    with (tmp_path / "study.toml").open("a", encoding="utf-8") as file:
        file.write("[weather]\n" + advice.rpartition("[weather] ")[2])
    assert len(calculate(read_study("study.toml")).stages.siting.sites) == 2


def test_a_station_that_was_named_outlasts_a_second_try_at_what_failed(mirror, tmp_path):
    mirror.misbehave("ghcnh", Reply(status=503), times=4)
    download("--open-meteo")
    download()
    assert len(mirror.asked("ghcnh")) == 5
    assert study(tmp_path)["weather"]["station_kind"] == "model"
    assert "far_station" in calculate(read_study("study.toml")).stages.siting.decision.doubts


def test_open_meteo_comes_with_its_terms_and_contours_with_their_limits(mirror, tmp_path):
    mirror.world.sheets = {"dem_8m/2193/BW25.tiff": mirror.world.sheets["dem_1m/2193/BW25.tiff"]}
    out = download("--open-meteo").out
    assert "non-commercial use only" in out
    (limits,) = record_of(tmp_path / "study.toml").warnings["elevation"]
    assert " 0% " in limits
    assert limits in out
    assert "Open-Meteo.com" in study(tmp_path)["report"]["credit"]
    with rasterio.open(study(tmp_path)["terrain"]["file"]) as raster:
        assert raster.read(1)[0, 0] == pytest.approx(100 - 2_990 / 100, abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "No files were named"),
        (["--download"], "needs a town's name"),
        (["--download", "--town", "../.."], "needs a town's name"),
        (["--town", "Otaki", "--open-meteo"], "go with --download"),
        (["--download", "--town", "Otaki", "--open-meteo", "--station", "Park"], "only one"),
        (["--download", "--town", "Otakki"], "Ōtaki Beach"),
    ],
)
def test_mistakes_leave_nothing_behind(tmp_path, arguments, message):
    finished = command("init", *arguments)
    assert (finished.status, list(tmp_path.iterdir())) == (2, [])
    assert message in finished.err


def test_a_maintainer_is_told_which_services_differ(mirror):
    mirror.misbehave("Addresses/", Reply(status=404))
    finished = command("services", "--town", "Otaki")
    assert finished.status == 1
    for line in (
        "ok [grounds] 2 features",
        "DIFFERS [addresses] answered with status 404",
        "wood burners are VAR_3_517",
        "wood_burner_2023 adds to 75, and not to the published 462,549",
        "ok [councils.canterbury] 1 station with wind; Park has 744 of the 744 hours",
        "DIFFERS [councils.taranaki] listed no sites",
    ):
        assert line in finished.out
