"""What is done to census counts. Expected values are worked on paper."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import airshed
from airshed.spatial.allocation import allocate
from airshed.spatial.census.non_response import with_non_response
from airshed.spatial.census.shrinking import shrink_sparse
from airshed.spatial.census.suppression import estimate_suppressed
from airshed.spatial.settings import CensusRules
from builders import inventory, noted, squares, texts
from studies import write_study


def kg(census, fuel="wood", **rules):
    census = pd.DataFrame(census, dtype=float)
    areas = squares(*((100 * at, 0) for at in census.index))
    allocation = allocate(
        inventory({"fuel": fuel}), areas, census, census_rules=CensusRules(**rules)
    )
    return allocation.to_geodataframe()["pm10_kg_day"]


def shrunk(fuel, **census):
    census = pd.DataFrame(census, dtype=float)
    return shrink_sparse(census, census, [fuel])[fuel]


def test_suppressed_counts_are_estimated_and_counted(log):
    census = pd.DataFrame({"wood": [30, 10, np.nan, np.nan], "households": [60, 40, 9, np.nan]})
    filled = estimate_suppressed(census)
    assert filled["wood"].tolist() == pytest.approx([30, 10, 9 * 0.4, 3 * 0.4])
    assert noted(log, "assumed", "suppressed", "wood", 2, 4)
    assert estimate_suppressed(census[["wood"]])["wood"].tolist() == [30, 10, 3, 3]


def test_an_area_has_at_least_as_many_homes_as_burners():
    census = {"wood": [40, 30, 0], "coal": [10, np.nan, 0], "households": [100, np.nan, np.nan]}
    filled = estimate_suppressed(pd.DataFrame(census))
    assert filled["households"].tolist() == [100, 30, 3]
    assert filled["coal"].tolist() == pytest.approx([10, 3, 0])


def test_a_suppressed_count_is_under_six(log):
    census = {"wood": [95, np.nan], "households": [190, 20]}
    assert kg(census).tolist() == pytest.approx([95, 5])
    assert not texts(log, "warning")
    assert kg(census, cap_suppressed=False)[1] == pytest.approx(100 * 10 / 105)


def test_a_program_may_still_give_the_rules_in_attrs():
    census = pd.DataFrame({"wood": [95, np.nan], "households": [190, 20]})
    census.attrs = {"cap_suppressed": False, "made_by": "a script"}
    assert allocate(inventory({}), squares((0, 0), (100, 0)), census).census["wood"][1] == 10


def test_a_studys_rules_hold_for_the_inventory_and_the_maps_alike(tmp_path):
    counts = {"wood": [95, -999], "households": [190, 20]}
    squares((0, 0), (100, 0), **counts).to_file(tmp_path / "areas.gpkg")
    study = write_study(
        tmp_path,
        inventory={"heating": {"kg_per_household": {"wood": 1}, "factors": "dargaville-2023"}},
        areas={"file": "areas.gpkg"},
        census={"cap_suppressed": False},
    )
    stages = airshed.run(study).stages
    assert stages.inventory.fuel_use["households"].sum() == pytest.approx(105)
    assert stages.maps.areas["wood_homes"].tolist() == [95, 10]


def test_a_blank_in_a_large_area_may_only_be_missing(log):
    kg({"wood": [95, np.nan], "households": [190, 90]})
    assert noted(log, "warning", "large_area_blank", 45)


def test_homes_that_did_not_answer_burn_as_their_neighbours_do(log):
    census = {"wood": [45, 15], "answered": [90, 60], "asked": [90, 120]}
    assert kg(census).tolist() == pytest.approx([60, 40])
    assert noted(log, "assumed", "non_response", 60, 75)
    assert kg(census, allow_for_non_response=False).tolist() == pytest.approx([75, 25])


def test_a_few_answers_do_not_speak_for_a_whole_area():
    counts = pd.DataFrame({"wood": [27.0, 3, 6, 9]})
    answered, asked = pd.Series([126, 3, np.nan, 27]), pd.Series([126, 46, 30, 24])
    # The town's rate is 39 in 156. Three silent homes follow their neighbours, and 40 the town.
    assert with_non_response(counts, answered, asked)["wood"].tolist() == [27, 3 + 3 + 10, 6, 9]


def test_totals_that_cannot_be_of_one_question_are_not_used(log):
    assert kg({"wood": [3, 9], "answered": [9, 12], "asked": [300, 90]})[0] == pytest.approx(25)
    assert noted(log, "warning", "unlikely_response", 21, 390)


def test_scattered_threes_make_no_hot_spots(log):
    census = {"coal": [3, 3] + [0] * 18, "wood": [30] * 10 + [20] * 10}
    assert kg(census, "coal").tolist() == pytest.approx([6] * 10 + [4] * 10)
    assert noted(log, "assumed", "shrunk", 100, "wood")
    assert kg(census, "coal", shrink_sparse=False)[0] == pytest.approx(50)


def test_a_real_cluster_stays_whole_among_scattered_threes():
    coal = shrunk("coal", coal=[15, 3, 3] + [0] * 18, households=[60] * 21)
    assert coal.tolist() == pytest.approx([15] + [0.3] * 20)


def test_scatter_beyond_chance_is_kept_in_proportion():
    # Each expects 2.5, with a noise of 2.5 + 4/3. The mean square is 8.75, so 59/105 is real.
    coal = shrunk("coal", coal=[6] * 5 + [0] * 7, households=[60] * 12)
    assert coal[0] == pytest.approx(2.5 + 3.5 * 59 / 105)


@pytest.mark.parametrize(
    "wood",
    [[0, 0, 3, 3, 30, 45], [3, 0, 0, 1, 0, 0], [3, 0, 0, 0]],
    ids=["common", "not rounded", "few areas"],
)
def test_other_counts_are_left_alone(wood):
    assert shrunk("wood", wood=wood, households=[60] * len(wood)).tolist() == wood


@given(st.lists(st.tuples(st.sampled_from([0, 0, 0, 3, 6, 12]), st.integers(0, 90)), min_size=5))
def test_shrinking_keeps_the_total(rows):
    coal, wood = zip(*rows, strict=True)
    after = shrunk("coal", coal=coal, wood=wood)
    assert after.sum() == pytest.approx(sum(coal))
    assert (after >= 0).all()
    assert (after[np.array(coal) > 0] > 0).all()


def test_real_towns_lose_their_lumps_and_keep_their_coal_districts(real_data):
    """Gisborne's and Masterton's coal counts are all 0 or 3. Gore and Reefton burn coal."""
    heading = "census_2018_main_types_of_heating_total_responses_{}_occupied_private_dwellings"
    names = {heading.format("5_wood_burner"): "wood", heading.format("7_coal_burner"): "coal"}
    folder = real_data / "national"
    counts = pd.read_csv(
        folder / "sa1_2018_heating_fuel_2006_2013_2018.csv",
        usecols=["Area_code", *names],
        dtype={"Area_code": str},
    ).set_index("Area_code")
    places = gpd.read_file(folder / "sa1_2018_polygons.gpkg", ignore_geometry=True)
    towns = places.set_index("SA12018_V1_00").join(counts.rename(columns=names))
    for town in ("Gisborne", "Masterton", "Gore", "Reefton"):
        before = towns.loc[towns["UR2018_V1_00_NAME"] == town, ["wood", "coal"]].dropna()
        after = shrink_sparse(before, before, ["wood", "coal"])
        assert after["wood"].equals(before["wood"])
        if town in ("Gore", "Reefton"):
            assert after["coal"].equals(before["coal"])
        else:
            usual = before["coal"].sum() / before["wood"].sum()
            assert (before["coal"] / before["wood"]).max() > 10 * usual
            assert (after["coal"] / before["wood"]).max() < 2 * usual
