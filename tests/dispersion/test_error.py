"""The prior on the model's error, against its stated covariance."""

import numpy as np
import pytest

from airshed.dispersion.error import log_errors

XY = np.random.default_rng(1).uniform(0, 4_000, (60, 2)) + np.array([1_570_000, 5_200_000])
SCORES = np.linspace(0, 1, len(XY))


def test_a_place_has_the_same_draws_whatever_else_is_asked_for():
    among_all = log_errors(XY, SCORES, 20, 200, seed=3)
    among_few = log_errors(XY[[40, 7]], SCORES[[40, 7]], 20, 200, seed=3)
    assert among_few == pytest.approx(among_all[:, [40, 7]], abs=1e-5)
    assert np.isfinite(among_all).all()  # the first score is 0


def test_no_stated_error_is_no_error():
    assert not log_errors(XY, SCORES, 0, 50, seed=0).any()


def test_the_covariance_is_the_mixture_of_exponentials():
    # On paper: sizes of 5, 12.5, 20, 27.5 and 35% have a mean square of 0.05125, or of 0.0136
    # with weights in proportion to exp(-size / 8%).
    apart_m = np.linalg.norm(XY[:, None] - XY, axis=-1)
    smooth = np.mean([np.exp(-apart_m / range_m) for range_m in (500, 1_500, 4_000)], axis=0)
    expected = 0.05125 * smooth + 0.0136 * np.exp(-apart_m / 100)
    found = np.cov(log_errors(XY, np.ones(len(XY)), 20, 8_000, seed=0).T)
    assert found == pytest.approx(expected, abs=0.006)


def test_contrasts_are_uncertain_by_half_and_never_reversed():
    errors = log_errors(XY[[0, 0]], np.array([1, np.e]), 20, 1_000, seed=0)
    power = 1 + errors[:, 1] - errors[:, 0]
    assert np.quantile(power, [0.1587, 0.5, 0.8413]) == pytest.approx([0.5, 1, 1.5], abs=0.02)
    assert power.min() == pytest.approx(0, abs=1e-5)
