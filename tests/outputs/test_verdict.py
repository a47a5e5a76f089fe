"""Each kind of decision, in words."""

from dataclasses import replace

import pytest
from shapely import Point, box

from airshed.outputs.wording.options import chance_in_words, range_in_words
from airshed.outputs.wording.verdict import in_words
from airshed.siting.decision import Decision, Place


def place(kind, name, xy, words, share, chance, spot=""):
    return Place(name, Point(xy), words, spot, share, 0.58, 0.91, chance, kind, "", "", 0)


SCHOOL = place("site", "Tōtara School", (0, 0), "in Parkside, by Mill Road", 0.9, 0.78, "south end")
MONITOR = place("monitor", "Depot", (0, 400), "in Parkside, by Rail Lane", 0.87, 0.66)
WORST = place("peak", "", (300, 400), "in Seaview, between King Street and Quay Road", 1.0, 0.71)
ESTABLISH = Decision(
    action="establish",
    leaning="establish",
    reason="highest",
    choice=SCHOOL,
    confidence=0.78,
    fallback=WORST,
    equals=[],
    best_site=SCHOOL,
    monitor=None,
    worst=WORST,
    zone=box(200, 300, 400, 500),
    needs_sensor=False,
    stack=None,
    doubts=[],
    basis="model",
)
KEEP = {"action": "keep", "reason": "monitor_as_good", "choice": MONITOR, "monitor": MONITOR}


def words(proposed=False, **changes):
    if "action" in changes:
        changes.setdefault("leaning", changes["action"])
    return in_words(replace(ESTABLISH, **changes), margin_percent=20, proposed=proposed)


def test_a_site_is_named_once_with_its_place_and_its_spot():
    verdict = words()
    assert verdict.answer == "Put a monitor at Tōtara School, in Parkside, by Mill Road."
    assert " ".join(verdict).count("Tōtara") == 1
    assert "500 m north-east of this site, in Seaview" in verdict.reason  # a 3-4-5 triangle
    assert "about 80%" in verdict.confidence
    assert "60 to 90%" in verdict.confidence
    assert "south end of the grounds" in verdict.next_step


def test_a_peak_with_no_name_near_it_is_not_given_a_second_bearing():
    assert WORST.place not in words(worst=WORST._replace(is_unnamed=True)).reason


def test_the_highest_site_is_not_said_to_outscore_one_that_is_ruled_out():
    assert "No other listed site that can be used" in words(reason="highest").reason


def test_a_tie_has_one_first_choice_and_names_its_equals():
    verdict = words(reason="tie", equals=["Kea School", "Tūī School"])
    assert verdict.answer == words().answer
    assert "Kea School and Tūī School" in verdict.reason
    assert "A, B and 3 other sites" in words(reason="tie", equals=list("ABCDE")).reason


def test_keeping_a_monitor_names_the_site_only_as_a_fallback():
    verdict = words(**KEEP, fallback=SCHOOL)
    assert verdict.answer == "Keep the existing monitor, 'Depot', where it is."
    assert "87%" in verdict.reason
    assert "fallback is Tōtara School" in verdict.next_step
    assert "sensor" in words(**KEEP, needs_sensor=True).answer


def test_a_monitor_that_fails_a_constraint_is_said_to():
    assert "on excluded land" in words(monitor=MONITOR._replace(fails="on excluded land")).reason


def test_looking_elsewhere_names_the_zone_the_block_and_any_stack():
    poor = SCHOOL._replace(share_of_worst=0.79, chance=0.49)
    verdict = words(
        action="look_elsewhere", reason="below_worst", choice=WORST, best_site=poor, stack="Sawmill"
    )
    assert "zone" in verdict.answer
    assert "in Seaview, between King Street and Quay Road" in verdict.answer
    assert "just under 50%" in verdict.reason
    assert "stack at Sawmill" in verdict.reason


def test_a_survey_is_the_answer_and_the_leaning_only_a_reason():
    verdict = words(action="survey_first", leaning="establish", doubts=["stated_wind"])
    assert verdict.answer.startswith("Survey first")
    assert "Tōtara" in verdict.reason
    assert "wind is assumed" in verdict.confidence
    assert "Record the wind" in verdict.next_step


def test_no_chance_is_given_where_it_would_mislead():
    coarse = words(action="survey_first", leaning="establish", doubts=["coarse_areas"])
    assert "coarse" in coarse.confidence
    assert "%" not in coarse.confidence


def test_with_nowhere_allowed_no_chance_is_given():
    nothing = dict.fromkeys(["choice", "best_site", "confidence", "fallback"])
    verdict = words(action="none", reason="nowhere_allowed", **nothing)
    assert (verdict.answer, verdict.confidence) == ("No site can be recommended.", "")
    assert "home heating" in words(action="none", reason="partial_total", **nothing).reason


def test_a_proposed_peak_is_given_by_its_place():
    peak = SCHOOL._replace(name="Peak 1", spot="")
    assert words(proposed=True, choice=peak).answer.startswith("Put a monitor in Parkside, by Mill")


def test_a_kept_monitors_chance_is_its_own_though_the_sites_are_proposed():
    assert words(proposed=True, **KEEP).confidence == words(**KEEP).confidence


@pytest.mark.parametrize(
    ("chance", "said"),
    [(1, "over 90%"), (0.62, "about 60%"), (0.24, "just under 25%"), (0, "under 10%")],
)
def test_a_chance_is_rough_and_never_rounds_up_to_a_rules_mark(chance, said):
    assert chance_in_words(chance) == said


def test_a_range_too_narrow_to_show_is_one_figure():
    assert range_in_words(SCHOOL._replace(share_low=0.89)) == "about 90%"
