"""A projection beside invented records, whose ordinary day is 10 µg/m³."""

from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airshed.inventory.settings import Uncertainty
from airshed.measurements.compliance import Rule, breaches
from airshed.projection.outlook import outlook
from airshed.projection.record import measured_years, rollback_from
from airshed.projection.rollback import Rollback

pytestmark = pytest.mark.usefixtures("log")

RULE = Rule(50, 1)


def daily(days, first="2014", last="2024-12-31"):
    ug_m3 = pd.Series(10.0, index=pd.date_range(first, last))
    for day, level in days.items():
        ug_m3.loc[day] = level
    return ug_m3


def winters(levels):
    """Two equal days in each winter, a week later each year, so that no 12 months hold more."""
    days = {
        pd.Timestamp(year, 5, 1) + pd.Timedelta(days=7 * at + day): level
        for at, (year, level) in enumerate(levels.items())
        for day in (0, 1)
    }
    return daily(days, str(min(levels)), f"{max(levels)}-12-31")


def start(ug_m3, base_year, rule=RULE):
    return rollback_from(ug_m3, measured_years(ug_m3, rule), rule, base_year, 0)


def followed(rollback, ug_m3=None, fall=0.0):
    """One source from 2018 to 2030. The error in its size cancels, so only winters vary."""
    kg = pd.DataFrame([(1 - fall) ** np.arange(13)], [("traffic", "")], range(2018, 2031))
    record = None if ug_m3 is None else measured_years(ug_m3, RULE)
    return outlook(kg, rollback, record, Uncertainty(), spread_percent=10)


@pytest.mark.parametrize("base_year", [2022, 2023])
def test_twelve_months_span_the_new_year(base_year):
    ug_m3 = daily({"2022-12-29": 120, "2023-01-03": 110})
    rollback = start(ug_m3, base_year)
    assert (rollback.measured_ug_m3, rollback.day[:14]) == (110, "3 January 2023")
    assert start(ug_m3, base_year, Rule(50, 0)).measured_ug_m3 == 120


@settings(max_examples=15)
@given(
    st.dictionaries(
        st.sampled_from(list(pd.date_range("2020", "2022-12-31", freq="29D"))),
        st.sampled_from([50.4, 50.5, 80]),
        max_size=4,
    )
)
def test_a_cut_is_needed_exactly_when_the_record_has_a_breach(days):
    ug_m3 = daily(days, "2020", "2022-12-31")
    breached, record = breaches(ug_m3, RULE), measured_years(ug_m3, RULE)
    assert set(record.index[record["breach"]]) == set(breached.index[breached].year)
    assert (start(ug_m3, 2022).cut_needed_percent > 0) == breached.any()


def test_the_start_is_the_worst_of_the_five_years_to_the_base_year(log):
    ug_m3 = winters({2013: 99, 2014: 60, 2015: 70, 2016: 55, 2017: 55, 2018: 52, 2019: 90})
    rollback = start(ug_m3, 2018)
    assert (rollback.measured_ug_m3, rollback.year) == (70, 2018)
    assert not log.notes


def test_a_day_from_after_the_base_year_has_had_some_of_the_cut():
    """80 in 2021, falling by a tenth a year, is 52.5 in 2025 and 47.2 in 2026."""
    ug_m3 = winters({2021: 80, 2022: 72})
    columns, outcome = followed(start(ug_m3, 2018), ug_m3, fall=0.1)
    assert columns["ug_m3"][[3, 4]] == pytest.approx([80, 72])
    assert (outcome["year_met"], outcome["record"]) == (2026, None)


def test_a_short_or_old_record_is_doubted_and_never_clears_a_town(log):
    assert measured_years(daily({}, "2021-06", "2021-08-31"), RULE).empty
    start(daily({"2021-07-01": 80, "2021-07-02": 70}, "2021-06", "2021-08-31"), 2030)
    assert {note.code for note in log.notes} == {"short_record", "old_record"}


def test_the_chance_from_a_stated_day():
    """The stated winter and the coming one each vary by 10%, so their ratio by √2 times that."""
    columns, _ = followed(Rollback(55, 0, 50), fall=1 - 1 / 1.1)
    below = NormalDist(sigma=2**0.5).cdf
    assert columns["chance_met"][:3] == pytest.approx([below(-1), 0.5, below(1)])


def test_the_chance_from_a_record_starts_from_its_ordinary_winter():
    """The geometric mean of 62.5 and 40 is the limit, though the worse of them needs a 20% cut."""
    ug_m3 = winters({2017: 62.5, 2018: 40})
    columns, _ = followed(start(ug_m3, 2018), ug_m3, fall=1 - 1 / 1.1)
    assert columns["chance_met"][:2] == pytest.approx([0.5, NormalDist(sigma=1.5**0.5).cdf(1)])


def test_the_chance_follows_the_latest_years_whatever_the_start():
    ug_m3 = winters({2018: 100} | dict.fromkeys(range(2019, 2024), 50))
    assert followed(start(ug_m3, 2018), ug_m3)[1]["chance_met"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("since", "fall", "verdict"),
    [
        ([75, 85, 80], 0, "agrees"),
        ([45, 40, 45], 0, "lower"),
        ([120, 110, 120], 0, "higher"),
        ([64, 51, 41], 0.2, "agrees"),
        ([64, 51, 51], 0.2, "breached"),  # 2021 should have been 41
    ],
)
def test_the_record_since_the_base_year_judges_a_scenario(since, fall, verdict):
    ug_m3 = winters(dict(enumerate([80, *since], 2018)))
    assert followed(start(ug_m3, 2018), ug_m3, fall)[1]["record"] == verdict
