"""Faults are put into an invented record, so the hours to flag are known."""

import numpy as np
import pandas as pd
import pytest

from airshed.weather.hourly import DIRECTION, SPEED, TEMPERATURE
from airshed.weather.quality import data_capture, screened_hours
from airshed.weather.zones import NZST


@pytest.fixture
def record():
    """Ten days that are warmest at 14:00."""
    random = np.random.default_rng(1)
    times = pd.date_range("2021-05-27 00:30", periods=240, freq="h", tz=NZST)
    cycle = 12 + 4 * np.cos((times.hour - 14) * np.pi / 12)
    columns = {
        SPEED: random.uniform(1.5, 4, 240),
        DIRECTION: random.uniform(200, 240, 240),
        TEMPERATURE: cycle + random.normal(0, 0.1, 240),
    }
    return pd.DataFrame(columns, times)


def screened(record, **options):
    return screened_hours(dict(record.items()), NZST, **options)


def put(record, column, value, hours):
    record.loc[record.index[50 : 50 + hours], column] = value


@pytest.mark.parametrize(
    ("column", "value", "hours", "flag"),
    [
        (SPEED, -1, 1, "impossible_wind_speed"),
        (SPEED, 99, 1, "impossible_wind_speed"),
        (DIRECTION, 400, 1, "impossible_wind_direction"),
        (TEMPERATURE, 80, 1, "impossible_temperature"),
        (SPEED, 3.2, 18, "stuck_wind_speed"),
        (SPEED, 0, 72, "stuck_wind_speed"),
        (DIRECTION, 123, 18, "stuck_wind_direction"),
        (TEMPERATURE, 7.3, 18, "stuck_temperature"),
        (TEMPERATURE, 0, 4, "stuck_temperature"),
    ],
)
def test_a_fault_is_flagged_left_out_and_told(record, log, column, value, hours, flag):
    put(record, column, value, hours)
    result = screened(record)
    assert result["flags"].tolist() == [""] * 50 + [flag] * hours + [""] * (190 - hours)
    assert result[column].isna().tolist() == (result["flags"] == flag).tolist()
    assert [note.kind for note in log.notes] == [
        "warning" if hours > 1 else "left out"
    ]  # 1% is 2.4 hours


@pytest.mark.parametrize("speed", [0, 0.4])
@pytest.mark.parametrize(("hours", "flag"), [(20, ""), (40, "long_calm")])
def test_a_long_calm_is_kept_though_cups_and_vane_rest(record, speed, hours, flag):
    put(record, SPEED, speed, hours)
    put(record, DIRECTION, 123, hours)
    calm = screened(record).iloc[50 : 50 + hours]
    assert set(calm[SPEED]) == {speed}
    assert set(calm["flags"]) == {flag}


def test_whole_degrees_may_repeat_for_a_day(record):
    record[TEMPERATURE] = record[TEMPERATURE].round()
    put(record, TEMPERATURE, 10, 24)
    assert set(screened(record)["flags"]) == {""}


@pytest.mark.parametrize(("hours", "keep"), [(30, True), (190, False)])
def test_stuck_readings_stay_if_asked_or_if_they_are_most_of_the_record(record, log, hours, keep):
    put(record, TEMPERATURE, 7.3, hours)
    result = screened(record, keep_stuck=keep)
    assert result[TEMPERATURE].notna().all()
    assert (result["flags"] == "stuck_temperature").sum() == hours
    assert [note.kind for note in log.notes] == ["warning"]


def test_an_impossible_reading_does_not_spoil_the_rest_of_its_hour(record):
    record = record.iloc[:12].set_axis(
        pd.date_range("2021-07-14", periods=12, freq="10min", tz=NZST)
    )
    record[SPEED] = [2, 2, 2, 2, 2, 99, 3, 99, 99, 3, 3, 3]
    result = screened(record)
    assert result[SPEED].tolist() == [2, 3]
    assert result["flags"].tolist() == [
        "impossible_wind_speed",
        "impossible_wind_speed;partial_hour",
    ]


def test_frosts_that_were_blanked_at_the_source_are_warned_of(record, log):
    record[TEMPERATURE] -= 9
    screened(record)
    assert not log.notes
    record[TEMPERATURE] = record[TEMPERATURE].where(record[TEMPERATURE] >= 0)
    screened(record)
    assert log.notes[0].code == "frosts_blanked"


def test_data_capture_by_season(record):
    """Five days of May and five of June; 30 hours of May have no wind, and calms count as wind."""
    put(record, SPEED, np.nan, 30)
    record[DIRECTION] = np.nan
    capture = data_capture(record, latitude=-43)
    assert capture.to_dict("index") == {
        "autumn": {"hours": 120, "wind_percent": 75, "temperature_percent": 100},
        "winter": {"hours": 120, "wind_percent": 100, "temperature_percent": 100},
    }
    assert set(data_capture(record, latitude=43).index) == {"spring", "summer"}
