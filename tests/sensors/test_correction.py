"""The kriging against independent sums, and the contest on invented towns."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
import xarray as xr

import builders
from airshed.sensors import kriging
from airshed.sensors.comparison import compare_with_sensors
from airshed.sensors.correction import correct, hold_contest
from airshed.sensors.measure import Measured

XY = np.random.default_rng(3).uniform(0, 3_000, (15, 2))
NOISE = np.random.default_rng(4).normal(0, 0.5, 15)
PLACES = np.array([[1_500.0, 1_500], [1_550, 1_500], [200, 2_900]])


def model(xy):
    """A dome over the town, with ripples too fine for the sensors alone to trace."""
    dome = 20 * np.exp(-((xy - 1_500) ** 2).sum(axis=1) / 2e6)
    return 4 + dome + 3 * np.sin(xy[:, 0] / 70)


def tilted(xy):
    return 3 + 0.8 * model(xy) + xy[:, 0] / 250


def compared(xy, values):
    columns = {"name": [f"S{n}" for n in range(len(xy))], "measured_ug_m3": values, "flag": ""}
    sensors = gpd.GeoDataFrame(columns, geometry=shapely.points(xy), crs=2193)
    cells = xr.DataArray([model(PLACES[:2])], {"y": [1_500], "x": [1_500, 1_550]})
    inside = np.array([[True, False]])
    return compare_with_sensors(Measured("pm25", sensors), model, cells, inside, "pm25")


def test_one_case_is_the_textbook_sum(monkeypatch):
    """Generalised least squares, and then simple kriging of what is left."""
    monkeypatch.setattr(kriging, "_CASES", np.array([[kriging.REACHES_M[3], 0.1]]))
    readings, trend = tilted(XY) + NOISE, np.c_[np.ones(15), model(XY)]

    def matern(a, b):
        h = 3**0.5 * np.linalg.norm(a[:, None] - b, axis=2) / kriging.REACHES_M[3]
        return (1 + h) * np.exp(-h)

    precision = np.linalg.inv(matern(XY, XY) + 0.1 * np.eye(15))
    line = np.linalg.solve(trend.T @ precision @ trend, trend.T @ precision @ readings)
    kriged = matern(PLACES, XY) @ precision @ (readings - trend @ line)
    scores = correct(XY, readings, model).scores(PLACES)
    assert scores["corrected_ug_m3"].to_numpy() == pytest.approx(
        line[0] + line[1] * model(PLACES) + kriged
    )


def test_leaving_out_is_the_same_as_fitting_everything_afresh():
    readings = tilted(XY) + NOISE
    left_out = hold_contest(XY, readings, model(XY)).left_out
    for sensor in (0, 7, 14):
        others, place = np.arange(15) != sensor, XY[[sensor]]
        for way, trend in {"corrected": model, "readings": None}.items():
            afresh = correct(XY[others], readings[others], trend).scores(place)
            assert left_out[way][sensor] == pytest.approx(afresh["corrected_ug_m3"][0])
        line = np.polyfit(model(XY[others]), readings[others], 1)
        assert left_out["model"][sensor] == pytest.approx(np.polyval(line, model(place))[0])


def test_draws_have_the_intervals_that_are_stated_and_neighbours_move_together():
    correction = correct(XY, tilted(XY) + NOISE, model)
    mean, low, high = correction.scores(PLACES).to_numpy().T
    draws = correction.draws(PLACES, 10_000, seed=1)
    assert draws.mean(axis=0) == pytest.approx(mean, abs=0.05)
    assert (draws < low).mean(axis=0) == pytest.approx([0.05] * 3, abs=0.01)
    assert (draws > high).mean(axis=0) == pytest.approx([0.05] * 3, abs=0.01)
    together = np.corrcoef(draws.T)[0]
    assert together[1] > 0.5 > together[2]


@pytest.mark.parametrize(
    ("readings", "winner"),
    [
        (tilted(XY) + NOISE, "corrected"),
        (3 + 2 * model(XY), "model"),
        (40 - model(XY) + XY[:, 0] / 100, "readings"),  # the model is upside down
        (20 + 10 * NOISE, "model"),
        (np.full(15, 20.0), "model"),
    ],
)
def test_only_a_winner_is_used(readings, winner):
    comparison = compared(XY, readings)
    assert comparison.basis == winner
    assert (comparison.correction is None) == (comparison.surface is None) == (winner == "model")


def test_the_surface_is_the_score_at_each_cell_in_the_areas():
    comparison = compared(XY, tilted(XY) + NOISE)
    inside, outside = comparison.surface["corrected"][0].to_numpy()
    assert inside == pytest.approx(comparison.correction.scores(PLACES[:1])["corrected_ug_m3"][0])
    assert inside == pytest.approx(tilted(PLACES[:1])[0], rel=0.05)
    assert np.isnan(outside)


def test_twins_cannot_vouch_for_noise(log):
    comparison = compared(np.r_[XY, XY + 3], np.tile(20 + 10 * NOISE, 2))
    assert (comparison.places, comparison.basis) == (15, "model")
    assert "cannot be told from noise" in builders.texts(log, "warning")


def test_a_few_sensors_compare_and_do_not_correct(log):
    comparison = compared(XY[:7], 50 - model(XY[:7]))
    assert comparison.rank_correlation == pytest.approx(-1)
    assert comparison.contest is None
    assert comparison.sensors["left_out_ug_m3"].isna().all()
    assert "unconfirmed" in builders.texts(log, "warning")


def test_sensors_that_contradict_the_model_do_not_bear_it_out(log):
    """The sensors are too far apart to be kriged, so only the upside-down model predicts them."""
    xy = np.random.default_rng(1).uniform(0, 30_000, (15, 2))
    assert compared(xy, 3 + 2 * model(xy)).bears_out_model
    assert not builders.texts(log, "warning")
    opposite = compared(xy, 40 - 2 * model(xy))
    assert opposite.basis == "model"
    assert opposite.contest.has_pattern
    assert not opposite.bears_out_model
    assert "read lower where the model is higher" in builders.texts(log, "warning")


def test_a_reading_that_nothing_explains_is_named(log):
    compared(XY, tilted(XY) + NOISE)
    assert not builders.texts(log, "warning")
    compared(XY, tilted(XY) + NOISE + 25 * (np.arange(15) == 5))
    assert "S5 read" in builders.texts(log, "warning")
