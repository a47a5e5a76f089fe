"""survey_plan.csv, out to the field and back."""

import pandas as pd
import pytest

import airshed
from studies import command, village

BLANKS = ["host", "serial_number", "start_date", "end_date"]


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    assert command("run", village(folder, survey={"sensors": 3}), "--data-only").status == 0
    return pd.read_csv(folder / "results/survey_plan.csv", dtype=str, keep_default_na=False)


def test_the_numbers_are_round_and_the_blanks_come_last(plan):
    assert list(plan)[-4:] == BLANKS
    assert (plan[BLANKS] == "").all(axis=None)
    assert plan["easting"].str.fullmatch(r"\d{7}").all()
    assert plan["latitude"].str.fullmatch(r"-\d\d\.\d{1,5}").all()
    assert (plan["modelled_ug_m3"].str.replace(".", "").str.strip("0").str.len() <= 3).all()


@pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")
@pytest.mark.parametrize(
    "filled",
    [
        {},
        {"start_date": "2024-05-01", "end_date": "2024-08-31", "serial_number": [4471, 4472, 4473]},
        {"start_date": ["1/05/2024 09:30", "2/05/2024 14:00", ""], "host": "A resident"},
        {"serial_number": ["PA-10", "PM25-3", ""], "end_date": ["31 Aug 2024", "still up", ""]},
    ],
)
def test_a_filled_in_copy_is_read_as_the_surveys_means(plan, filled, tmp_path):
    plan.assign(**filled, pm25_ug_m3=[30, 20, 10]).to_csv(tmp_path / "back.csv", index=False)
    sensors = airshed.run(village(tmp_path, sensors={"file": "back.csv"})).sensors
    assert sensors["name"].tolist() == ["S01", "S02", "S03"]
    assert sensors["measured_ug_m3"].tolist() == [30, 20, 10]
    assert sensors["latitude"].tolist() == pytest.approx(plan["latitude"].astype(float), abs=2e-5)
