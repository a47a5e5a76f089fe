"""Trends, steps and the weather adjustment, on invented records whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from airshed.measurements.adjustment import adjusted_winters
from airshed.measurements.settings import InstrumentChange
from airshed.measurements.trend import comparable_stretches, suspected_step, trend

DAYS = pd.date_range("2013-01-01", "2022-12-31")
MONTH = np.asarray((DAYS.year - 2013) * 12 + DAYS.month - 1)
SEASONS = pd.Series(20 + 10 * np.cos((DAYS.month - 7) * np.pi / 6), DAYS)


def wandering(seed, likeness, spread=1.5):
    """Monthly errors of a first-order autoregression."""
    shocks = np.random.default_rng(seed).normal(0, spread * np.sqrt(1 - likeness**2), 120)
    for month in range(1, 120):
        shocks[month] += likeness * shocks[month - 1]
    return shocks[MONTH]


def test_the_slope_is_not_misled_by_seasons_or_by_missing_early_winters():
    daily = (SEASONS - 0.5 * MONTH / 12)[~((DAYS.year < 2016) & DAYS.month.isin([6, 7]))]
    found = trend(daily)
    assert found.ug_m3_per_year == pytest.approx(-0.5)
    assert (found.first_year, found.last_year, found.finding) == (
        2013,
        2022,
        "very likely improving",
    )


def test_a_record_that_never_changes_has_no_trend_and_no_step():
    assert (trend(SEASONS).finding, suspected_step(SEASONS)) == ("indeterminate", None)


def test_the_ten_years_end_with_the_last_complete_one():
    assert trend(SEASONS[:"2022-08-31"]).last_year == 2021


def test_five_complete_years_are_too_few():
    assert trend(SEASONS["2017":]) is not None
    assert trend(SEASONS["2017-06":]) is None


def test_the_interval_holds_when_neighbouring_months_are_alike():
    # With a likeness of 0.6, an interval that took months as independent would miss one in three.
    trends = [trend(SEASONS + wandering(seed, 0.6)) for seed in range(60)]
    misses = [not one.low_ug_m3_per_year < 0 < one.high_ug_m3_per_year for one in trends]
    assert sum(misses) <= 8
    assert sum(one.p_value < 0.05 for one in trends) <= 8


def test_a_step_is_found_and_a_steep_fall_is_not_one():
    daily = SEASONS + wandering(1, 0.3)
    month, ratio = suspected_step(daily.mask(DAYS >= "2019-03", daily * 1.5))
    assert abs(month - pd.Timestamp("2019-03")) <= pd.Timedelta(days=62)
    assert ratio == pytest.approx(1.5, abs=0.1)
    assert suspected_step(daily * 0.93 ** (MONTH / 12)) is None


def test_a_change_of_instrument_cuts_the_record_unless_it_is_corrected():
    daily = SEASONS.mask(DAYS >= "2020", SEASONS * 1.5)
    before, after = comparable_stretches(daily, [InstrumentChange(date="2020-01-01")])
    assert (before.index[-1].year, after.index[0].year) == (2019, 2020)
    (whole,) = comparable_stretches(daily, [InstrumentChange(date="2020-01-01", factor=1.5)])
    assert whole.to_numpy() == pytest.approx(1.5 * SEASONS.to_numpy())


def test_a_still_winter_is_not_taken_for_more_smoke():
    random = np.random.default_rng(0)
    still = random.random(len(DAYS)) < np.where(DAYS.year == 2020, 0.8, 0.4)
    weather = pd.DataFrame({"wind_speed": np.where(still, 1, 4), "temperature": 5}, DAYS)
    daily = pd.Series(np.where(still, 40.0, 10.0) * np.where(DAYS.year == 2022, 0.5, 1), DAYS)
    winters = adjusted_winters(daily, weather, [5, 6, 7, 8])
    assert winters["measured_ug_m3"][2020] > 1.4 * winters["measured_ug_m3"][2013]
    relative = winters["adjusted_ug_m3"] / winters["adjusted_ug_m3"][2013]
    assert relative.tolist() == pytest.approx([1] * 9 + [0.5])
    assert adjusted_winters(daily["2021":], weather, [5, 6, 7, 8]) is None
