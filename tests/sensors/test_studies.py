"""Whole studies with a survey."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import airshed
import builders
from airshed.outputs.figures.siting import scores_chart
from airshed.outputs.report.content import compose_report
from studies import command, contents, village, write_study, write_totals

HOMES = {f"{n + 3} Kauri Street": (41 + 77 * n, 23 + 111 * (n % 2)) for n in range(10)}


def surveyed_village(folder, nudge_m=0):
    """The easterly makes the model favour the west, but the readings rise to the east."""
    sensors = {"file": "readings.csv", "positions": "homes.csv", "pollutant": "pm25", "blur_m": 50}
    study = village(folder, sensors=sensors, survey={"sensors": 3})
    xy = builders.points(**HOMES).set_index("name").get_coordinates() + nudge_m
    xy.to_csv(folder / "homes.csv")
    times = pd.date_range("2019-06-01", periods=72, freq="h", name="time")
    readings = np.outer(2 + np.sin(np.arange(72)), [*range(5, 14), 0])
    readings[5, 2] = np.nan  # a failed formula, which the reader tells of by its heading
    pd.DataFrame(readings, times, list(HOMES)).to_csv(folder / "readings.csv", na_rep="#N/A")
    return study


def test_sensors_overturn_the_model_and_no_home_is_given_away(tmp_path):
    study = surveyed_village(tmp_path)
    assert command("run", study, "--data-only").status == 0
    results = tmp_path / "results"
    sites = pd.read_csv(results / "sites.csv")
    assert sites[["name", "corrected_rank"]].to_numpy().tolist() == [["East", 1], ["West", 2]]
    summary = json.loads((results / "summary.json").read_text(encoding="utf-8"))
    assert summary["sensors"]["basis"] != "model"
    assert summary["sensors"]["flagged"] == {"Sensor 10": "dead"}
    assert any("#N/A under 'Sensor 3'" in warning for warning in summary["warnings"])
    assert len(gpd.read_file(results / "survey_plan.geojson")) == 3
    assert not [path.name for path, content in contents(results).items() if b"Kauri" in content]

    # Within their squares, where the homes are makes no difference to anything.
    kept = ("sensors.csv", "sensors.geojson", "sites.csv", "corrected_pm25.tif")
    before = [(results / name).read_bytes() for name in kept]
    assert command("run", surveyed_village(tmp_path, nudge_m=-2), "--data-only").status == 0
    assert [(results / name).read_bytes() for name in kept] == before


@pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")
def test_a_plan_beside_readings_is_for_a_further_survey(tmp_path):
    report = compose_report(airshed.run(surveyed_village(tmp_path)), {})
    assert "A plan for a further survey" in [b.text for b in report.blocks if hasattr(b, "level")]


@pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")
def test_there_is_one_ranking_and_it_is_the_corrected_one(tmp_path):
    results = airshed.run(surveyed_village(tmp_path))
    ranks = results.sites[["name", "rank", "corrected_rank", "model_rank"]]
    assert ranks.to_numpy().tolist() == [["East", 1, 1, 2], ["West", 2, 2, 1]]
    assert results.sites["share_of_highest"][0] == results.decision.best_site.share_of_worst
    assert results.decision.worst.point.x - builders.EAST > 400  # the east half
    bars = scores_chart(results.stages.siting).axes[0].patches
    assert [bar.get_width() / 100 for bar in bars] == pytest.approx(
        results.sites["share_of_highest"], abs=0.05
    )


@pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")
def test_sensors_of_the_background_may_stand_well_outside_the_town(tmp_path):
    study = village(tmp_path, sensors={"file": "readings.csv"})
    xy = np.add([(300, 200), (-900, -900), (1200, 1000)], (builders.EAST, builders.NORTH))
    readings = pd.DataFrame(xy, columns=["easting", "northing"])
    readings.assign(name=["In", "South", "North"], pm10_ug_m3=[20, 6, 7]).to_csv(
        tmp_path / "readings.csv", index=False
    )
    results = airshed.run(study)
    assert (results.decision.basis, results.stages.sensors.places) == ("corrected", 3)


@pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")
@pytest.mark.parametrize(("fine_kg", "is_told"), [(0.1, True), (9, False)])
def test_sensors_of_fine_particles_do_not_quietly_hide_a_dusty_source(tmp_path, fine_kg, is_told):
    study = surveyed_village(tmp_path)
    fires = pd.DataFrame({"sector": "heating", "fuel": "wood", "kg_per_day": [10, 9]})
    crusher = pd.DataFrame({"sector": "industry", "source": "Crusher", "kg_per_day": [10, fine_kg]})
    crusher = crusher.assign(easting=builders.EAST + 700, northing=builders.NORTH + 100)
    crusher["release_height_m"] = 3
    totals = pd.concat(rows.assign(pollutant=["pm10", "pm25"]) for rows in (fires, crusher))
    totals.to_csv(tmp_path / "totals.csv", index=False)
    assert builders.noted(airshed.run(study), "warning", "pollutants_lie_apart") == is_told


def test_lawas_file_compares_the_monitors_around_nelson(real_data, tmp_path):
    write_totals(tmp_path, "heating,wood,pm10,700")
    lawa = real_data / "monitors/lawa_daily_pm_2016-2022.csv.gz"
    study = write_study(
        tmp_path,
        inventory={"totals": "totals.csv"},
        areas={
            "file": real_data / "national/sa1_2018_polygons.gpkg",
            "where": {"UR2018_V1_00_NAME": ["Nelson", "Richmond"]},
        },
        allocation={"heating": "equal"},
        grid={"cell_m": 100},
        weather={"stated": {"wind_from_deg": 160}},
        sensors={"file": lawa},
    )
    survey = airshed.run(study).stages.sensors
    assert (survey.places, survey.basis) == (5, "corrected")
    # The plain means of the winter days on which all five ran stand in much the same ratios.
    days = pd.read_csv(lawa, parse_dates=["date"]).query("indicator == 'PM10'")
    days = days[
        days["site_name"].isin(survey.sensors["name"]) & days["date"].dt.month.between(5, 8)
    ]
    plain = days.pivot(index="date", columns="site_name", values="ug_m3").dropna().mean()
    ratios = survey.sensors.set_index("name")["measured_ug_m3"] / plain
    assert ratios.to_numpy() == pytest.approx([ratios.mean()] * 5, rel=0.08)
