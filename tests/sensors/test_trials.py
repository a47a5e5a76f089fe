"""A short run of the simulated trials. Too few to test the chances: the script runs enough."""

import runpy
from pathlib import Path

import pandas as pd


def test_corrected_intervals_hold_truths_that_the_prior_did_not_make(real_data, log):
    script = runpy.run_path(str(Path(__file__).parents[2] / "scripts/sensor_trials.py"))
    table = pd.concat(script["trials"](script["rangiora"](real_data), 2))
    assert 0.75 < table["in_interval"].mean() < 1
