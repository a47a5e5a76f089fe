"""The drift down a town's slope."""

import numpy as np
import pytest

from airshed.dispersion.hills import Hills
from airshed.dispersion.model import Model
from airshed.dispersion.settings import Dispersion
from builders import EAST, NORTH, gridded, hours, squares


class Plane:
    """Ground that falls evenly to the east."""

    def __init__(self, slope):
        self.slope = slope

    def general_slope(self, xy):
        return self.slope, 90.0


def test_a_vanishing_slope_has_a_vanishing_effect_in_calms_too():
    town = gridded(squares((0, 0), side=600, wood=[60]))
    flat = Model.of(town, "pm10", hours(90, np.tile([0, 1], 36), days=3), Dispersion())
    xy = np.array([(EAST - 100, NORTH + 300), (EAST + 700, NORTH + 300)])

    def change(slope):
        drifted = Hills.of(flat, Plane(slope), town.inside).model
        return drifted.scores(xy) / flat.scores(xy) - 1

    assert change(0) == pytest.approx([0, 0])
    assert change(2e-5) == pytest.approx([0, 0], abs=0.003)  # 2 cm in a km
    downhill = [change(slope)[1] for slope in (2e-4, 2e-3, 2e-2)]
    assert 0 < downhill[0] < downhill[1] < downhill[2] > 0.2
