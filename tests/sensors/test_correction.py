"""The Bayesian update against a plain sum over its cases, and its properties in invented towns."""

from itertools import product

import geopandas as gpd
import numpy as np
import pytest
import scipy
import shapely
from pyproj import CRS

from airshed.dispersion.error import log_errors
from airshed.sensors.comparison import compare_with_sensors
from airshed.sensors.measure import Measured
from airshed.spatial.grid import Grid
from airshed.spatial.sampling import centres

GRID = Grid(0, 3_000, 100, 30, 30, CRS(2193))
INSIDE = np.arange(GRID.size).reshape(GRID.shape) > 0
CELLS = centres(GRID, INSIDE)
XY = np.random.default_rng(3).choice(CELLS, 15, replace=False)
NOISE = np.random.default_rng(4).normal(0, 1, 15)
PLACES = np.array([[1_450.0, 1_550], [1_550, 1_550], [250, 2_850], XY[0]])


def model(xy):
    """A dome over the town."""
    return 6 + 20 * np.exp(-((xy - 1_500) ** 2).sum(axis=1) / 2e6)


def tilted(xy):
    return model(xy) * np.exp(xy[:, 0] / 4_000)


READINGS = tilted(XY) * np.exp(0.04 * NOISE)


def compared(xy, values, error_percent=20, uncertain=None, **columns):
    columns |= {"name": [f"S{n}" for n in range(len(xy))], "measured_ug_m3": values, "flag": ""}
    sensors = gpd.GeoDataFrame(columns, geometry=shapely.points(xy), crs=2193)
    cells = model(centres(GRID, np.ones(GRID.shape, bool))).reshape(GRID.shape)
    surface = GRID.label(cells, "exposure", "ug m-3")
    measured = Measured("pm25", sensors, uncertainty_percent=uncertain or {})
    return compare_with_sensors(measured, model, surface, INSIDE, "pm25", error_percent)


def corrected(comparison, xy=PLACES):
    return comparison.correction.scores(xy)["corrected_ug_m3"].to_numpy()


def codes(log):
    return {note.code for note in log.notes if note.code}


def test_the_update_is_the_textbook_sum_over_every_case(log):
    """Each case as a multivariate normal, with the level as one more variance."""
    both, sizes = np.r_[XY, PLACES], np.linspace(0.05, 0.35, 5)
    apart_m = np.linalg.norm(both[:, None] - both, axis=-1)
    powers = scipy.stats.norm.ppf(np.linspace(0, 1, 801)[1::2], 1, 0.5).clip(0)
    trends = np.outer(powers, np.log(model(both) / 26))
    misses = np.log(READINGS / 26) - trends[:, :15]
    weights, means, variances = [], [], []
    for range_m, field, local, error in product((500, 1500, 4000), sizes, sizes, (0.05, 0.1, 0.15)):
        joint = 25 + field**2 * np.exp(-apart_m / range_m) + local**2 * np.exp(-apart_m / 100)
        known = joint[:15, :15] + error**2 * np.eye(15)
        gain = np.linalg.solve(known, joint[:15, 15:])
        weights.append(
            scipy.stats.multivariate_normal(cov=known).pdf(misses) / np.exp(local / 0.08)
        )
        means.append(trends[:, 15:] + misses @ gain)
        variances.append([np.diag(joint[15:, 15:] - joint[15:, :15] @ gain)])
    weights, means = np.array(weights)[..., None] / np.sum(weights), np.array(means)
    mean = (weights * means).sum(axis=(0, 1))
    deviation = (weights * (variances + (means - mean) ** 2)).sum(axis=(0, 1)) ** 0.5
    expected = 26 * np.exp(mean[:, None] + np.outer(deviation, [0, -1.645, 1.645]))
    scores = compared(XY, READINGS).correction.scores(PLACES)
    assert scores.to_numpy() == pytest.approx(expected, rel=0.002)


def test_leaving_out_is_the_same_as_fitting_afresh_and_twins_go_together(log):
    xy, readings = np.r_[XY, XY[:1]], np.r_[READINGS, 1.1 * READINGS[0]]
    table = compared(xy, readings).sensors.set_index("name")
    for gone in ([0, 15], [7]):
        kept, place = ~np.isin(np.arange(16), gone), xy[gone[:1]]
        row = table.loc[f"S{gone[0]}"]
        afresh = compared(xy[kept], readings[kept])
        assert row["left_out_ug_m3"] == pytest.approx(corrected(afresh, place)[0])
        line = np.polyfit(model(xy[kept]), readings[kept], 1)
        assert row["left_out_model_ug_m3"] == pytest.approx(np.polyval(line, model(place))[0])


def test_draws_have_the_stated_intervals_whatever_else_is_drawn(log):
    correction = compared(XY, READINGS).correction
    mean, low, high = correction.scores(PLACES).to_numpy().T
    draws = correction.draws(PLACES, 5_000, seed=1)
    assert np.exp(np.log(draws).mean(axis=0)) == pytest.approx(mean, rel=0.01)
    assert ((low < draws) & (draws < high)).mean(axis=0) == pytest.approx([0.9] * 4, abs=0.02)
    assert correction.draws(PLACES[2:3], 5_000, seed=1) == pytest.approx(draws[:, 2:3], rel=1e-5)


def test_readings_take_away_departures_at_their_sites_and_not_far_off(log):
    correction = compared(XY[:2], READINGS[:2]).correction
    both = np.array([XY[0], [9_000, 9_000]])
    plain = correction.draws(both, 500, 0)
    shared = correction.draws(both, 500, 0, np.full((500, 2), 0.5), np.full((500, 2), 0.5))
    assert abs(shared / plain - 1).mean() < 0.005  # a level is the readings' to set
    far = correction.draws(both, 500, 0, np.tile([0, 0.5], (500, 1)), np.zeros((500, 2)))
    assert far == pytest.approx(plain * np.exp([0, 0.5]))


def test_sensors_that_say_nothing_leave_the_priors_own_draws(log):
    comparison = compared(XY, READINGS, uncertain={f"S{n}": 1e7 for n in range(15)})
    after = np.log(comparison.correction.draws(PLACES, 400, seed=5))
    before = np.log(model(PLACES)) + log_errors(PLACES, model(PLACES), 20, 400, seed=5)
    assert after - after[:, :1] == pytest.approx(before - before[:, :1], abs=0.001)
    assert not comparison.informative


def test_a_sensor_counts_for_less_as_it_is_less_certain_down_to_nothing(log):
    xy, readings = np.r_[XY, PLACES[:1]], np.r_[READINGS, 2 * tilted(PLACES[:1])]
    without = corrected(compared(XY, READINGS))[0]
    stated = [corrected(compared(xy, readings, uncertain={"S15": u}))[0] for u in (0, 50, 10_000)]
    assert stated[0] > 1.3 * without > stated[1] > without
    assert stated[2] == pytest.approx(without, rel=0.001)
    brief, long = (
        corrected(compared(xy, readings, hours=[2_000] * 15 + [h]))[0] for h in (24, 900)
    )
    assert without < brief < long


def test_a_sensor_is_trusted_most_at_its_own_site(log):
    rough = model(XY) * np.exp(0.3 * NOISE)
    correction, odd = compared(XY, rough).correction, abs(NOISE).argmax()
    xy = XY[odd] + np.array([[0, 0], [0, 300]])
    mean, low, high = correction.scores(xy).to_numpy().T
    assert mean[0] == pytest.approx(rough[odd], rel=0.2)
    assert np.log(high / low)[0] < 0.6 * np.log(high / low)[1]


def test_a_good_survey_finds_the_truth_and_is_informative(log):
    comparison = compared(XY, READINGS)
    assert corrected(comparison) == pytest.approx(tilted(PLACES), rel=0.15)
    assert comparison.informative
    assert comparison.validation.has_pattern
    assert not log.notes
    cells = comparison.surface["corrected"].to_numpy()
    assert cells[INSIDE] == pytest.approx(corrected(comparison, CELLS))
    assert np.isnan(cells[~INSIDE]).all()


@pytest.mark.parametrize("sensors", [1, 2, 3])
def test_a_few_sensors_stay_near_the_model_and_say_so(sensors, log):
    comparison = compared(XY[:sensors], READINGS[:sensors])
    assert np.corrcoef(corrected(comparison, CELLS), model(CELLS))[0, 1] > 0.85
    assert not comparison.informative
    assert comparison.sensors["left_out_ug_m3"].isna().all()
    assert codes(log) == {"sensors_say_little"}


def test_noisy_sensors_leave_the_map_near_the_model(log):
    comparison = compared(XY, model(XY) * np.exp(0.3 * NOISE))
    assert np.corrcoef(corrected(comparison, CELLS), model(CELLS))[0, 1] > 0.85


@pytest.mark.parametrize("copies", [1, 2])
def test_noise_is_called_noise_and_twins_cannot_vouch_for_it(copies, log):
    comparison = compared(np.tile(XY, (copies, 1)), np.tile(20 * np.exp(0.3 * NOISE), copies))
    assert comparison.places == 15
    assert not comparison.informative
    assert "sensors_no_pattern" in codes(log)


def test_readings_that_contradict_the_model_are_followed_and_do_not_invert_it(log):
    comparison = compared(XY, 40 - model(XY))
    assert np.corrcoef(corrected(comparison, XY), 40 - model(XY))[0, 1] > 0.9
    assert 0 <= comparison.correction.power < 0.1
    assert "sensors_contradict_model" in codes(log)


def test_with_no_model_error_the_readings_only_set_the_level(log):
    level = np.exp(np.log(READINGS / model(XY)).mean())
    assert corrected(compared(XY, READINGS, 0)) == pytest.approx(level * model(PLACES), rel=0.001)


def test_a_reading_that_nothing_explains_is_named(log):
    assert compared(XY, READINGS + 25 * (np.arange(15) == 5)).unexplained == ["S5"]
