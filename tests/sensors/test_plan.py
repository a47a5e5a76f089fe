"""The plan, on an invented town 3 km square whose smoke rises to the east."""

import numpy as np
import pytest
import shapely
import xarray as xr
from scipy.spatial.distance import cdist, pdist

import builders
from airshed.sensors.plan import APART_M, plan_survey

ALONG = np.arange(50, 3_000, 100)
X, Y = np.meshgrid(ALONG, ALONG)
EXPOSURE = xr.DataArray(5 + X / 100 + Y / 1_000, {"y": ALONG, "x": ALONG})
LIVED_IN = Y < 2_000
SITES = builders.points((0, 0), A=(2_500, 500), B=(2_300, 1_500), C=(600, 900)).assign(
    score_ug_m3=[30, 29, 12]
)


def test_a_plan_covers_each_purpose_where_people_live():
    monitors = builders.points((0, 0), Depot=(1_200, 300))
    hollows = (abs(X - 1_450) < 100) & (abs(Y - 1_450) < 100)
    plan = plan_survey(15, SITES, EXPOSURE, LIVED_IN, monitors, hollows)
    xy = shapely.get_coordinates(plan.geometry)
    assert list(zip(plan["purpose"], plan["beside"], xy.tolist(), strict=True))[:6] == [
        ("existing monitor", "Depot", [1_200, 300]),
        ("rival site", "A", [2_500, 500]),
        ("rival site", "B", [2_300, 1_500]),
        ("modelled peak", "", [2_950, 1_950]),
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
    plan = plan_survey(3, SITES, EXPOSURE, LIVED_IN, builders.points((0, 0), Depot=(2_520, 520)))
    assert plan["purpose"].tolist() == [
        "existing monitor; rival site",
        "rival site",
        "modelled peak",
    ]


@pytest.mark.parametrize("count", [1, 2])
def test_the_smallest_plans_go_to_the_rivals(count):
    assert plan_survey(count, SITES, EXPOSURE, LIVED_IN)["beside"].tolist() == ["A", "B"][:count]


def test_a_hamlet_cannot_take_fifty(log):
    assert len(plan_survey(50, SITES, EXPOSURE, (X < 300) & (Y < 300))) < 10
    assert "not 50" in builders.texts(log, "warning")
