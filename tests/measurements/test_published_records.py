"""Councils' published figures, from LAWA's file and Tasman District Council's."""

import runpy
from pathlib import Path

import pytest

import airshed
from airshed import notes
from airshed.measurements.need import monitored_towns
from studies import write_study


def record_of(file, folder):
    with notes.collecting():
        return airshed.run(write_study(folder, measurements={"file": file})).stages.record


@pytest.fixture(scope="module")
def lawa(real_data, tmp_path_factory):
    file = real_data / "monitors/lawa_daily_pm_2016-2022.csv.gz"
    return record_of(file, tmp_path_factory.mktemp("lawa"))


@pytest.fixture(scope="module")
def pm10(lawa):
    return lawa.compliance.query("pollutant == 'pm10'").set_index(["name", "year"])


def test_exceedances_at_richmond_and_timaru(pm10):
    # Tasman District Council gives 4 for 2019, where LAWA's file has five days over the limit.
    assert pm10["exceedances"]["Plunket AQ"].loc[2016:].tolist() == [5, 2, 12, 5, 3, 4, 0]
    # Environment Canterbury, 2018. Unrounded days would give 28 and 18.
    assert pm10["exceedances"]["Anzac Square"].loc[:2017].tolist() == [27, 17]


def test_christchurch_as_an_airshed(lawa):
    # The Canterbury Wellbeing Index
    years = lawa.airshed_years.query("airshed == 'Christchurch' and pollutant == 'pm10'")
    assert years.set_index("year")["exceedances"][[2016, 2017, 2022]].tolist() == [5, 5, 3]


def test_ashburton_in_2020(pm10):
    # Environment Canterbury
    year = pm10.loc["Hampstead", 2020]
    assert (round(year["highest_ug_m3"]), round(year["winter_mean_ug_m3"])) == (49, 20)
    assert f"{year['highest_date']:%d %B}" == "10 July"


def test_18_of_60_sites_had_more_than_one_exceedance_in_2022(pm10):
    # LAWA's release
    counts = pm10["exceedances"].xs(2022, level="year")
    assert ((counts > 1).sum(), len(counts)) == (18, 60)


def test_taupos_step_is_found(lawa):
    # Its winter PM10 goes from 16 to 26 µg/m³ in 2021, when PM2.5 begins there.
    assert lawa.steps.query("name == 'Gillies Ave'")["date"].dt.year.tolist() == [2021]


def test_richmonds_trend_and_weather_adjusted_fall(real_data, tmp_path):
    record = record_of(real_data / "monitors/richmond_daily_2006-2023.csv.gz", tmp_path)
    trend = record.trends.set_index("pollutant").loc["pm10"]
    # Tasman District Council gives −0.33 (−0.47 to −0.19), taking the months as independent.
    assert (trend["first_year"], trend["last_year"]) == (2013, 2022)
    assert trend["ug_m3_per_year"] == pytest.approx(-0.33, abs=0.03)
    assert -0.6 < trend["low_ug_m3_per_year"] < -0.47
    assert -0.19 < trend["high_ug_m3_per_year"] < -0.1
    # A separate calculation, by the council's classes of weather, gives a fall of 34%.
    winters = record.winters.query("pollutant == 'pm10'").set_index("year")["adjusted_ug_m3"]
    assert winters.loc[2021:].mean() / winters.loc[:2008].mean() == pytest.approx(0.66, abs=0.02)


def test_the_bundled_relation_is_the_one_that_the_script_fits(real_data):
    script = runpy.run_path(Path(__file__).parents[2] / "scripts/fit_need.py")
    assert script["fit"](script["monitors"](real_data)) == monitored_towns()
