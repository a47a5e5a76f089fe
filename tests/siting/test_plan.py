"""The plan, on an invented town 3 km square whose smoke rises to the east."""

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist, pdist

import builders
from airshed.siting.air import SitingOptions
from airshed.siting.constraints import Constraints
from airshed.siting.plan import APART_M, plan_for, plan_survey
from airshed.siting.ranking import rank_sites

ALONG = np.arange(50, 3_000, 100)
X, Y = np.meshgrid(ALONG, ALONG)
SCORES = 5 + X / 100 + Y / 1_000
LIVED_IN = Y < 2_000
SITES = builders.points((0, 0), A=(2_500, 500), B=(2_300, 1_500), C=(600, 900)).assign(
    score_ug_m3=[30, 29, 12]
)


def plan_of(count, lived=LIVED_IN, monitors=None, hollows=None):
    cells, scores = np.c_[X[lived], Y[lived]], SCORES[lived]
    in_hollow = None if hollows is None else hollows[lived]
    return plan_survey(count, SITES, cells[scores.argmax()], cells, scores, monitors, in_hollow)


def test_a_plan_covers_each_purpose_where_people_live():
    monitors = builders.points((0, 0), Depot=(1_200, 300))
    hollows = (abs(X - 1_450) < 100) & (abs(Y - 1_450) < 100)
    plan = plan_of(15, LIVED_IN, monitors, hollows)
    xy = shapely.get_coordinates(plan.geometry)
    assert list(zip(plan["purpose"], plan["beside"], xy.tolist(), strict=True))[:6] == [
        ("existing monitor", "Depot", [1_200, 300]),
        ("modelled peak", "", [2_950, 1_950]),
        ("rival site", "A", [2_500, 500]),
        ("rival site", "B", [2_300, 1_500]),
        ("clean ground", "", [50, 50]),
        ("hollow", "", [1_450, 1_450]),
    ]
    assert "C" in plan["beside"].tolist()
    assert len(plan) == 15
    assert pdist(xy).min() >= APART_M
    assert xy[:, 1].max() < 2_000
    # Fifteen on a square lattice would leave no home more than 450 m from one.
    assert np.quantile(cdist(np.c_[X[LIVED_IN], Y[LIVED_IN]], xy).min(axis=1), 0.95) < 550


def test_one_sensor_serves_two_purposes_at_one_place():
    plan = plan_of(3, LIVED_IN, builders.points((0, 0), Depot=(2_520, 520)))
    assert plan["purpose"].tolist() == [
        "existing monitor; rival site",
        "modelled peak",
        "rival site",
    ]


@pytest.mark.parametrize("count", [1, 2])
def test_the_smallest_plans_go_to_the_best_site_and_the_peak(count):
    assert plan_of(count)["purpose"].tolist() == ["rival site", "modelled peak"][:count]


def test_a_hamlet_cannot_take_fifty(log):
    assert len(plan_of(50, (X < 300) & (Y < 300))) < 10
    assert builders.noted(log, "warning", "sensors_do_not_fit", "50")


def test_the_planned_peak_is_the_decisions_and_a_small_plan_is_doubted(log):
    """A stack makes the highest cell of the map, but a monitor may not stand beside it."""
    stacks = builders.layer(
        shapely.Point(900, 200), area="Town", source="Mill", release_height_m=3.0
    )
    emissions = builders.inventory({}, {"sector": "industry", "source": "Mill"}, stacks=stacks)
    blocks = builders.squares(*((x, y) for x in range(0, 1200, 200) for y in (0, 200)), side=200)
    town = builders.gridded(blocks.assign(wood=30), emissions)
    options = SitingOptions(constraints=Constraints(stacks=stacks, from_stacks_m=300))
    siting = rank_sites(town, builders.hours(90), builders.points(A=(50, 50)), options)
    plan = plan_for(siting, 5)
    assert plan.geometry[plan["purpose"] == "modelled peak"].item() == siting.decision.worst.point
    assert plan.distance(stacks.geometry[0]).min() > 300
    assert "few_sensors_planned" in {note.code for note in log.notes}
