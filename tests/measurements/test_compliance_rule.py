"""The daily standard, on days that can be checked on paper."""

import numpy as np
import pandas as pd
import pytest

from airshed.measurements.compliance import Rule, breaches, complete_years, deciding_ug_m3, exceeds
from airshed.measurements.days import daily_means

NATIONAL = Rule(50, 1)


def record(high, first="2019-01-01", last="2021-12-31"):
    daily = pd.Series(10.0, index=pd.date_range(first, last))
    for day, ug_m3 in high.items():
        daily[day] = ug_m3
    return daily


def test_a_half_rounds_up_even_from_an_even_number():
    assert exceeds([50, 50.49, 50.5, 51], 50).tolist() == [False, False, True, True]


def test_a_limit_with_a_fraction_is_not_passed_by_rounding():
    assert exceeds([37.5, 37.6], 37.5).tolist() == [False, True]


@pytest.mark.parametrize(
    ("second", "breach"), [("2020-01-03", True), ("2020-12-28", True), ("2020-12-29", False)]
)
def test_twelve_months_roll_across_the_new_year(second, breach):
    daily = record({"2019-12-29": 120, second: 110})
    assert breaches(daily, NATIONAL).tolist() == [False, breach]
    levels = deciding_ug_m3(daily, 1)
    assert ((levels.idxmax(), levels.max()) == (pd.Timestamp(second), 110)) is breach


@pytest.mark.parametrize("allowed", [0, 1, 3])
def test_the_deciding_day_exceeds_exactly_when_there_is_a_breach(allowed):
    random = np.random.default_rng(allowed)
    daily = record({}) * random.lognormal(0, 0.5, 1096)
    level = deciding_ug_m3(daily, allowed).max()
    for limit in range(25, 70):
        assert breaches(daily, Rule(limit, allowed)).any() == exceeds(level, limit)


def test_one_day_decides_nothing():
    assert deciding_ug_m3(record({}, last="2019-01-01"), 1).isna().all()


def test_a_year_without_most_of_its_winter_is_not_complete():
    daily = record({}).drop(pd.date_range("2020-06-01", "2020-07-31"))  # 83% of the year is left
    assert complete_years(daily) == [2019, 2021]


def test_a_day_needs_18_hours_and_keeps_small_negatives():
    hours = pd.Series(20.0, index=pd.date_range("2020-07-01", periods=48, freq="h", tz="+12:00"))
    hours.iloc[:6] = np.nan
    hours.iloc[6] = -7  # (17 × 20 − 7) / 18
    hours.iloc[24:31] = -9  # 17 hours are left
    assert daily_means(hours).to_dict() == {pd.Timestamp("2020-07-01"): 18.5}
