"""Studies with a monitor's record, or with only burners. Every record here is invented."""

import json
from concurrent.futures import ThreadPoolExecutor

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import airshed
import builders
from airshed.measurements.airsheds import in_town
from airshed.measurements.days import Records
from airshed.measurements.need import homes_within
from airshed.outputs.wording.need import other_findings
from studies import command, village, write_study

pytestmark = pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")
FROM_THE_CENSUS = {"heating": {"kg_per_household": {"wood": 17}, "factors": "dargaville-2023"}}


def days(high=None, first="2019-01-01", last="2021-12-31", at=None, **columns):
    """A daily record of 10 to 14 µg/m³ but for the `high` days, perhaps at (x, y) in a village."""
    dates = pd.date_range(first, last).strftime("%Y-%m-%d")
    values = pd.Series(10.0 + np.arange(len(dates)) % 5, dates)
    values.update(pd.Series(high, dtype=float))
    if at:
        point = builders.points(here=at).to_crs(4326).geometry[0]
        columns |= {"longitude": point.x, "latitude": point.y}
    return pd.DataFrame({"date": dates, "pm10_ug_m3": values.to_numpy(), **columns})


def section(folder, *tables, **keys):
    pd.concat(tables).to_csv(folder / "daily.csv", index=False)
    return {"file": "daily.csv", **keys}


def run(folder, *tables, **keys):
    return airshed.run(write_study(folder, measurements=section(folder, *tables, **keys)))


def codes(results):
    return {note.code for note in results.notes}


def test_a_record_alone_gives_tables_figures_and_a_report(tmp_path):
    record = days({"2019-12-29": 120, "2020-01-03": 50.5, "2021-07-01": 50.4})
    study = write_study(tmp_path, measurements=section(tmp_path, record))
    assert command("run", study, "--out", tmp_path / "out").status == 0
    out = tmp_path / "out"
    years = pd.read_csv(out / "compliance.csv")
    assert years[["year", "valid_days", "exceedances", "breaches"]].to_numpy().tolist() == [
        *([2019, 365, 1, 0], [2020, 366, 1, 1], [2021, 365, 0, 0])
    ]
    assert years["highest_ug_m3"].tolist() == [120, 50.5, 50.4]
    assert years["days_over_who_guideline"].tolist() == [1, 1, 1]
    exceedances = pd.read_csv(out / "exceedances.csv")
    assert exceedances[["date", "breach"]].to_numpy().tolist() == [
        *(["2019-12-29", False], ["2020-01-03", True])
    ]
    assert pd.read_csv(out / "trends.csv")["finding"].tolist() == ["not enough data"]
    need = json.loads((out / "summary.json").read_text("utf-8"))["need"]
    assert (need["answer"], need["grounds"]) == ("yes", "record")
    report = (out / "report.html").read_text("utf-8")
    assert need["text"].split(" Its")[0] in report
    assert "not a legal finding" in report
    described = pd.read_csv(out / "data_dictionary.csv").groupby("file")["column"].agg(set)
    for name in ("compliance", "exceedances", "trends", "airsheds", "airshed_years"):
        assert set(pd.read_csv(out / f"{name}.csv")) <= described[f"{name}.csv"]


def test_one_monitors_trends_are_told_for_both_sizes_of_particle(tmp_path):
    record = days(first="2014-01-01")
    record["pm25_ug_m3"] = record["pm10_ug_m3"] / 2
    findings = other_findings(run(tmp_path, record).stages.record)
    trends = [text for text in findings if text.startswith("From 2014 to 2021")]
    assert ["PM2.5" in text for text in trends] == [False, True]


@pytest.mark.parametrize(
    ("record", "status", "answer"),
    [
        (days(), "met", "unlikely"),
        (days({"2020-07-01": 90, "2020-07-02": 45}), "met", "possible"),
        (days(first="2021-01-01"), "met", "possible"),
        (days(first="2021-05-01"), "not_enough_data", "unknown"),
        (days().query("not '2021-06-01' <= date < '2021-07-15'"), "not_enough_data", "unknown"),
        (pd.concat([days(), days(first="2091-01-01", last="2091-01-01")]), "met", "unlikely"),
        (days()[::3], "not_enough_data", "unknown"),
        (days({"2021-07-01": 60, "2021-07-02": 60}, first="2021-07-01"), "breached", "yes"),
        (days({"2016-07-01": 60, "2016-07-02": 60}, first="2016-01-01"), "met", "unlikely"),
        (days().rename(columns={"pm10_ug_m3": "pm25_ug_m3"}), "no_standard", "unknown"),
    ],
)
def test_the_verdict_claims_no_more_than_the_record_shows(tmp_path, record, status, answer):
    need = run(tmp_path, record).stages.need
    assert (need.verdict.status, need.answer) == (status, answer)


def test_a_record_that_ended_long_ago_is_warned_of(tmp_path):
    year = pd.Timestamp.today().year - 1
    assert "old_record" in codes(run(tmp_path, days(first="2003-01-01", last="2005-12-31")))
    assert "old_record" not in codes(run(tmp_path, days(first=f"{year}", last=f"{year}-12-31")))


def test_an_airshed_adds_its_monitors_days_and_counts_a_shared_one_once(tmp_path):
    north = days({"2020-06-01": 60}, name="North")
    south = days({"2020-07-01": 60}, name="South")
    record = run(tmp_path, north, south).stages.record
    assert record.exceedances["breach"].tolist() == [False, False]
    assert record.exceedances["airshed_breach"].tolist() == [False, True]
    same_day = run(tmp_path, north, north.assign(name="South")).stages.record
    assert same_day.airshed_years["exceedances"].tolist() == [0, 1, 0]
    for apart in (
        run(tmp_path, north, south, airsheds={"Port": ["South"]}),
        run(tmp_path, north.assign(town="A"), south.assign(town="B")),
    ):
        assert [verdict.status for verdict in apart.stages.record.verdicts] == ["met", "met"]


def test_an_exempted_day_is_listed_but_not_counted(tmp_path):
    record = days({"2020-02-01": 90, "2020-07-01": 60}, name="Park")
    results = run(tmp_path, record, exempt=["2020-02-01", "2020-03-01"])
    assert results.stages.record.exceedances["exempt"].tolist() == [True, False]
    year = results.compliance.set_index("year").loc[2020]
    assert year[["exceedances", "breaches", "exempted", "highest_ug_m3"]].tolist() == [1, 0, 1, 90]
    assert "nothing_to_exempt" in codes(results)
    misspelt = {"exempt": [{"date": "2020-02-01", "name": "Prak"}]}
    with builders.refused("no_monitor", "'Park'", place="[measurements] exempt"):
        airshed.run(tmp_path / "study.toml", {"measurements": misspelt})


def test_pm25_shows_a_breach_after_pm10_was_given_up_unless_it_is_exempt(tmp_path):
    fine = days({"2021-06-05": 90, "2021-06-06": 80}).rename(columns={"pm10_ug_m3": "pm25_ug_m3"})
    record = fine.merge(days(last="2020-12-31"), how="left")
    assert run(tmp_path, record).stages.need.answer == "yes"
    assert run(tmp_path, record, exempt=["2021-06-05"]).stages.need.verdict.status == "met"


@pytest.mark.parametrize(
    ("heading", "whole", "least", "short"),
    [("Data capture (%)", 100, 75, 74), ("Valid hours", 24, 18, 17), ("Capture", 1, 0.75, 0.7)],
)
def test_a_daily_mean_that_the_file_says_is_short_of_hours_is_no_day(
    tmp_path, heading, whole, least, short
):
    record = days({"2021-06-01": 70, "2021-06-02": 80}, first="2021-06-01", last="2021-06-10")
    results = run(tmp_path, record.assign(**{heading: [least, short, *[whole] * 8]}))
    assert results.compliance[["valid_days", "highest_ug_m3"]].to_numpy().tolist() == [[9, 70]]
    assert "unknown_status" not in codes(results)


@pytest.mark.parametrize("zone", ["+12:00", "UTC", "Pacific/Auckland"])
def test_a_date_with_a_zone_is_still_that_day(tmp_path, zone):
    record = days({"2021-01-01": 70}, first="2020-12-20", last="2021-01-10")
    midnights = pd.to_datetime(record["date"]).dt.tz_localize("+12:00" if zone == "UTC" else zone)
    results = run(tmp_path, record.assign(date=midnights.dt.tz_convert(zone)))
    assert results.stages.record.exceedances["date"].tolist() == [pd.Timestamp("2021-01-01")]


def test_a_name_in_capitals_is_the_same_monitor_and_one_indoors_is_warned_of(tmp_path):
    early, late = days(last="2019-12-31", name="Main St"), days(first="2020-01-01", name="MAIN ST")
    results = run(tmp_path, early, late, days(name="Library", placement="indoors"))
    assert set(results.compliance["name"]) == {"Main St", "Library"}
    assert "monitor_indoors" in codes(results)


def test_without_positions_a_town_takes_the_monitors_that_bear_its_name(log):
    places = gpd.GeoDataFrame(
        {"town": ["Gore", "Goreton"]}, ["A", "B"], geometry=[None] * 2, crs=2193
    )
    table = pd.DataFrame({"name": ["A", "B"], "date": pd.Timestamp("2021-06-01")})
    records, areas = Records(places, table, table["date"].max()), builders.squares((0, 0))
    assert in_town(records, areas, "Goreton 2023", chosen=False).places.index.tolist() == ["B"]
    assert [note.kind for note in log.notes] == ["assumed"]
    in_town(records.only(pd.Index(["A"])), areas, "Goreton 2023", chosen=False)
    assert log.notes[-1].kind == "warning"


def test_a_run_of_zeros_is_not_clean_air(tmp_path):
    results = run(tmp_path, days().eval("pm10_ug_m3 = pm10_ug_m3 * (date < '2021-05')"))
    assert results.compliance["valid_days"].tolist() == [365, 366, 120]
    assert "zeros" in codes(results)


def test_a_step_is_warned_of_until_it_is_marked(tmp_path):
    record = days(first="2012-01-01")
    record["pm10_ug_m3"] *= np.where(record["date"] >= "2019", 1.6, 1)
    assert "instrument_step" in codes(run(tmp_path, record))
    marked = run(tmp_path, record, instrument_changes=["2019-01-01"])
    assert "instrument_step" not in codes(marked)
    assert marked.stages.record.trends["last_year"].tolist() == [2018]


def test_hours_that_end_at_midnight_belong_to_the_day_before(tmp_path):
    ends = pd.date_range("2020-07-01 01:00", periods=72, freq="h")
    values = np.repeat([20.0, 60.0, 30.0], 24) + np.tile([-1, 1], 36)
    hours = pd.DataFrame({"time": ends, "pm10_ug_m3": values})[:-7]
    results = run(tmp_path, hours)
    assert results.stages.record.days["ug_m3"].tolist() == [20, 60]
    assert "days_incomplete" in codes(results)


def test_a_town_takes_only_its_own_monitors_and_weighs_those_still_running(tmp_path):
    measurements = section(
        tmp_path,
        days(name="Here", at=(300, 100)),
        days(name="Closed", at=(500, 100), last="2019-12-31"),
        days({"2021-07-01": 70, "2021-07-02": 70}, name="There", at=(9_000, 100)),
        days(name="Faulty", at=(20_000, 100)).eval("pm10_ug_m3 = pm10_ug_m3 * (date < '2021')"),
    )
    study = village(tmp_path, measurements=measurements)
    results = airshed.run(study)
    assert set(results.compliance["name"]) == {"Here", "Closed"}
    assert "zeros" not in codes(results)
    assert results.stages.need.verdict.status == "met"
    assert results.stages.monitors["name"].tolist() == ["Here"]
    assert airshed.run(study, {"measurements": {"as_monitors": False}}).stages.monitors is None


@pytest.mark.parametrize(
    ("station_x", "vouched", "grounds"),
    [
        (300, None, "record"),
        (9_000, None, "burners"),
        (9_000, {}, "burners"),
        (None, None, "burners"),
        (None, {}, "record"),
    ],
)
def test_a_weather_records_particles_count_only_in_the_town(tmp_path, station_x, vouched, grounds):
    weather = {"files": ["weather.csv"], "stamp": "start"}
    if station_x:
        weather |= days(at=(station_x, 100)).iloc[0][["longitude", "latitude"]].to_dict()
    study = village(tmp_path, weather=weather, measurements=vouched)
    hours = pd.read_csv(tmp_path / "weather.csv")
    hours.assign(pm10_ug_m3=60 + hours.index % 7).to_csv(tmp_path / "weather.csv", index=False)
    results = airshed.run(study)
    assert results.stages.need.grounds == grounds
    assert (results.compliance is not None) == (grounds == "record")


def test_a_study_left_with_nothing_to_say_is_refused(tmp_path):
    measurements = section(tmp_path, days(name="There", at=(9_000, 100)))
    study = village(tmp_path, measurements=measurements, inventory=None, weather=None, sites=None)
    with pytest.raises(airshed.InputError) as refused:
        airshed.run(study)
    assert refused.value.key == "measurements"


def test_homes_within_1_km_are_the_circles_share_of_an_area():
    areas = builders.squares((0, 0), side=4_000)
    points = np.array([areas.centroid[0], shapely.Point(areas.total_bounds[:2])])
    found = homes_within(areas, pd.DataFrame({"wood": [1_600.0]}), points)  # 100 to the km²
    assert found["wood"].tolist() == pytest.approx([100 * np.pi, 25 * np.pi], rel=0.005)


def test_a_batch_gives_each_town_its_own_record_and_ranks_the_rest(tmp_path):
    towns = ["Watched", "Small", "Smoky"]
    areas = builders.squares(
        *[(x, 0) for x in (0, 10_000, 20_000)], side=900, town=towns, wood_burner=[900, 90, 600]
    )
    areas.assign(SA12018_V1_00=["7000001", "7000002", "7000003"]).to_file(tmp_path / "areas.gpkg")
    study = write_study(
        tmp_path,
        batch={"town": "town"},
        inventory=FROM_THE_CENSUS,
        areas={"file": "areas.gpkg"},
        measurements=section(tmp_path, days(name="Park", at=(400, 400))),
    )
    with ThreadPoolExecutor(1) as thread:
        table = airshed.run_batch(study, tmp_path / "out", data_only=True, executor=thread)
    table = table.set_index("town").loc[towns]
    assert table["need"].tolist() == ["unlikely", "possible", "likely"]
    assert table["need_rank"].fillna(0).tolist() == [0, 2, 1]
    assert table["wood_homes_within_1_km"].tolist() == [900, 90, 600]


def test_init_recognises_a_record(tmp_path):
    section(tmp_path, days(name="Park"))
    assert command("init", tmp_path / "daily.csv", "--out", tmp_path / "study.toml").status == 0
    assert airshed.run(tmp_path / "study.toml").compliance["valid_days"].sum() == 1096


def test_the_limit_of_a_gas_does_not_excuse_particles(tmp_path):
    measurements = section(tmp_path, days({"2021-07-01": 70, "2021-07-02": 70}))
    limit = {"daily_limit_ug_m3": 100}
    study = write_study(tmp_path, pollutant="nox", standard=limit, measurements=measurements)
    assert airshed.run(study).stages.need.verdict.status == "breached"


def test_a_hard_frost_is_weather_and_not_a_faulty_reading(tmp_path):
    record = days(
        wind_speed_ms=np.arange(1096) % 7 / 2 + 0.5, temperature_c=np.arange(1096) % 23 - 11
    )
    assert run(tmp_path, record).stages.record.winters["days"].tolist() == [123] * 3
