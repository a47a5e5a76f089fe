"""The cut that a measured day needs, and the year in which it is made."""

import numpy as np
import pandas as pd
import pytest

from airshed.inventory.compute import inventory_from_totals
from airshed.inventory.settings import Uncertainty
from airshed.projection.rollback import Rollback, drawn_shares
from airshed.steps.projection import project_emissions
from builders import refused


@pytest.mark.parametrize(("highest_day", "published"), [(89, 44), (75, 33), (69, 28), (68, 27)])
def test_waikatos_cuts(highest_day, published):
    """Taupo, Tokoroa, Te Kuiti and Hamilton, in Waikato technical report 2007/15.

    Hamilton's 26.47% reaches the printed 27 only by way of 26.5, so it is held to 0.55.
    """
    assert Rollback(highest_day, 0, 50).cut_needed_percent == pytest.approx(published, abs=0.55)


def test_a_background_deepens_the_cut():
    assert Rollback(89, 9, 50).cut_needed_percent == pytest.approx(100 * 39 / 80)
    assert Rollback(45, 9, 50).cut_needed_percent == 0
    with refused("high_background", place="[projection] background_ug_m3"):
        Rollback(89, 50, 50)


@pytest.mark.parametrize(
    ("shares", "year"),
    [([1, 0.6, 0.5, 0.4], 2022), ([1, 0.4, 0.6, 0.5], 2023), ([1, 0.4, 0.4, 0.6], np.inf)],
)
def test_the_standard_is_met_once_it_holds_for_good(shares, year):
    assert Rollback(100, 0, 50).year_met(np.array(shares), range(2020, 2024)) == year


def test_the_range_of_one_burner_in_place_of_another():
    """The ratio of two errors of ×/÷ 1.5 is ×/÷ 1.5^√2. The error in their fuel cancels."""
    kg = pd.DataFrame([[10, 0], [0, 3]], index=[("heating", "Old"), ("heating", "New")])
    low, high = np.quantile(drawn_shares(kg, Uncertainty())[:, 1], [0.025, 0.975])
    assert (low, high) == pytest.approx((0.3 / 1.5**2**0.5, 0.3 * 1.5**2**0.5), rel=0.07)


def test_the_year_and_its_range(log):
    """Traffic's half falls by a fifth a year: 60 × (0.5 + 0.5 × 0.8²) = 49.2 in the second."""
    totals = pd.DataFrame({"sector": ["traffic", "industry"], "pollutant": "pm10", "kg_per_day": 5})
    keys = {"base_year": 2020, "to_year": 2030, "measured_ug_m3": 60}
    scenarios = {"Falling": {"growth_percent_per_year": {"traffic": -20}}, "Steady": {}}
    projection = project_emissions(inventory_from_totals(totals), scenarios=scenarios, **keys)
    years = projection.outcomes[["earliest_year", "year_met", "latest_year"]]
    assert years.loc["Falling"].to_list() == [2022, 2022, 2023]  # at 38% traffic, 51.7 in 2022
    assert years.loc["Steady"].isna().all()
    with refused("no_limit", "PM2.5", place="[projection] measured_ug_m3"):
        project_emissions(inventory_from_totals(totals), pollutant="pm25", **keys)
