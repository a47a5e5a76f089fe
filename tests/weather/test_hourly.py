"""Expected values are worked on paper."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from airshed.weather.hourly import DIRECTION, SPEED, hourly_means, within_period
from airshed.weather.zones import NZST


def means(speeds, directions, first="00:10", interval="10min", stamp="end"):
    stamps = pd.date_range(f"2021-07-14 {first}", periods=len(speeds), freq=interval, tz=NZST)
    times = within_period(stamps, stamp)
    readings = {SPEED: speeds, DIRECTION: directions}
    return hourly_means({name: pd.Series(v, times, float) for name, v in readings.items()}, NZST)


@pytest.mark.parametrize(
    ("speeds", "directions", "speed", "direction"),
    [
        ([2, 2], [350, 10], 2, 0),
        ([3, 4], [90, 180], 3.5, 143.1301),  # a 3-4-5 triangle: 180° - atan(3/4)
        ([2, 2], [90, 270], 2, np.nan),
        ([0, 2], [0, 90], 1, 90),
        ([0.2, 2], [np.nan, 90], 1.1, 90),
        ([0, 0], [45, 45], 0, np.nan),
        ([np.nan, np.nan], [80, 100], np.nan, 90),
    ],
)
def test_speed_is_a_scalar_mean_and_direction_a_vector_mean(speeds, directions, speed, direction):
    np.testing.assert_array_equal(means(speeds, directions).to_numpy(), [[speed, direction]])


@pytest.mark.parametrize(("stamp", "expected"), [("end", [1.5, 6]), ("start", [1, 4])])
def test_a_reading_on_the_hour_goes_to_the_hour_that_it_describes(stamp, expected):
    assert means([1, 2, 6], [90] * 3, first="00:50", stamp=stamp)[SPEED].tolist() == expected


@pytest.mark.parametrize(
    ("first", "hour"), [("01:00", 0), ("01:05", 0), ("00:53", 0), ("01:45", 1)]
)
def test_an_hourly_reading_goes_to_the_hour_that_it_mostly_covers(first, hour):
    assert means([1, 2], [90, 90], first, "h").index[0].hour == hour


@given(st.lists(st.integers(0, 80), min_size=2, max_size=6), st.integers(0, 359))
def test_turning_every_reading_turns_the_mean(directions, turn):
    speeds = range(1, len(directions) + 1)
    before = means(speeds, directions)[DIRECTION].iloc[0]
    after = means(speeds, [(each + turn) % 360 for each in directions])[DIRECTION].iloc[0]
    assert 0 <= after < 360
    assert (after - before - turn + 180) % 360 == pytest.approx(180, abs=1e-3)
