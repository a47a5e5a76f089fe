"""Points beyond the grid, where a background sensor may stand."""

import numpy as np
import pandas as pd
import pytest

import builders
from airshed.dispersion.model import Model
from airshed.dispersion.settings import Dispersion


def test_a_point_off_the_grid_scores_as_it_would_on_a_wider_one():
    xy = np.add([[2_600, 100], [-2_000, 100], [100, -1_500]], [builders.EAST, builders.NORTH])

    def scores(corners, wood):
        gridded = builders.gridded(builders.squares(*corners), census=pd.DataFrame({"wood": wood}))
        return Model.of(gridded, "pm10", builders.mixed_hours(), Dispersion()).scores(xy)

    wider = scores([(0, 0), (-3_000, -3_000), (3_000, 3_000)], [9, 0, 0])
    assert scores([(0, 0)], [9]) == pytest.approx(wider, rel=0.01)
