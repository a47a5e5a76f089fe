"""Each kind of decision, in words."""

from dataclasses import replace

import pytest
from shapely import Point

from airshed.outputs.wording.verdict import in_words, rough_chance
from airshed.siting.decision import Decision, Place

SCHOOL = Place("Tōtara School", Point(0, 0), "in Parkside, by Mill Road", "south end", 0.9)
MONITOR = Place("Depot", Point(0, 400), "in Parkside, by Rail Lane", "", 0.87)
WORST = Place("", Point(300, 400), "in Seaview, between King Street and Quay Road", "", 1.0)
ESTABLISH = Decision(
    action="establish",
    leaning="establish",
    reason="highest",
    choice=SCHOOL,
    equals=[],
    best_site=SCHOOL,
    monitor=None,
    worst=WORST,
    stack=None,
    confidence=0.78,
    doubts=[],
    basis="model",
)


def words(proposed=False, **changes):
    if "action" in changes:
        changes.setdefault("leaning", changes["action"])
    return in_words(replace(ESTABLISH, **changes), margin_percent=10, proposed=proposed)


def test_a_site_is_named_once_with_its_place_and_its_spot():
    verdict = words()
    assert verdict.answer == "Put a monitor at Tōtara School, in Parkside, by Mill Road."
    assert " ".join(verdict).count("Tōtara") == 1
    assert "500 m north-east of this site, in Seaview" in verdict.reason  # a 3-4-5 triangle
    assert "about 80%" in verdict.confidence
    assert "south end of the grounds" in verdict.next_step


def test_a_tie_has_one_first_choice_and_names_its_equals():
    verdict = words(reason="tie", equals=["Kea School", "Tūī School"])
    assert verdict.answer == words().answer
    assert "Kea School and Tūī School" in verdict.reason
    assert "A, B and 3 other sites" in words(reason="tie", equals=list("ABCDE")).reason


def test_keeping_a_monitor_recommends_nothing_else():
    verdict = words(action="keep", reason="monitor_as_good", choice=MONITOR, monitor=MONITOR)
    assert verdict.answer.startswith("Keep the existing monitor, 'Depot'")
    assert "87%" in verdict.reason
    assert "Tōtara School, scores 90%" in verdict.reason
    assert "Tōtara" not in verdict.answer + verdict.next_step


def test_looking_elsewhere_names_the_block_and_any_stack():
    poor = SCHOOL._replace(share_of_worst=0.798)
    verdict = words(
        action="look_elsewhere", reason="below_worst", choice=WORST, best_site=poor, stack="Sawmill"
    )
    assert verdict.answer.startswith(
        "Look for a site in Seaview, between King Street and Quay Road."
    )
    assert "scores 79%" in verdict.reason
    assert "stack, at Sawmill" in verdict.reason


def test_a_survey_is_the_answer_and_the_leaning_only_a_reason():
    verdict = words(
        action="survey_first", leaning="establish", confidence=0.41, doubts=["stated_wind"]
    )
    assert verdict.answer.startswith("Survey first")
    assert "Tōtara" in verdict.reason
    assert "about 40%" in verdict.confidence
    assert "wind is assumed" in verdict.confidence
    assert "Record the wind" in verdict.next_step


def test_no_chance_is_given_where_it_would_mislead():
    coarse = words(action="survey_first", leaning="establish", doubts=["coarse_areas"])
    alone = words(reason="only", choice=SCHOOL._replace(share_of_worst=1.0), confidence=None)
    assert "too coarse" in coarse.confidence
    assert "%" not in coarse.confidence + alone.confidence


def test_with_nowhere_allowed_no_chance_is_given():
    nothing = dict.fromkeys(["choice", "best_site", "worst", "confidence"])
    verdict = words(action="none", reason="nowhere_allowed", **nothing)
    assert (verdict.answer, verdict.confidence) == ("No site can be recommended.", "")
    assert "home heating" in words(action="none", reason="partial_total", **nothing).reason


def test_a_proposed_peak_is_given_by_its_place():
    peak = SCHOOL._replace(name="Peak 1", spot="")
    assert words(proposed=True, choice=peak).answer.startswith("Put a monitor in Parkside, by Mill")


@pytest.mark.parametrize(
    ("share", "said"), [(1, "over 90%"), (0.62, "about 60%"), (0, "under 10%")]
)
def test_a_chance_is_rough_and_never_certain(share, said):
    assert rough_chance(share) == said
