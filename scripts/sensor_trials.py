"""Simulated sensor surveys of Rangiora, which print the table in docs/sensors.md.

python scripts/sensor_trials.py DATA_FOLDER [TRIALS]

The truth is the model, bent by a smooth error, plus a background and a hot spot that the inventory
lacks. Each sensor has its own error of gain, hourly noise, a late start, an early end and gaps.
"""

import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

import airshed
from airshed import notes
from airshed.sensors.correction import correct, hold_contest
from airshed.sensors.like_hours import levels
from airshed.sensors.plan import plan_survey
from airshed.spatial.sampling import sample

SENSORS, HOURS = 15, 500
STUDY = """
[inventory.heating]
kg_per_household = {{ wood = 16.7, coal = 6.7 }}
factors = "dargaville-2023"
[areas]
file = '{0}/towns/rangiora_sa1_2018.gpkg'
[weather]
files = ['{0}/weather/rangiora_hourly_2015-08_09.csv']
stamp = "start"
[sites]
file = '{0}/sites/schools_directory.csv'
"""

Field = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Town:
    exposure: xr.DataArray
    lived_in: np.ndarray
    sites: gpd.GeoDataFrame

    @property
    def homes(self) -> np.ndarray:
        return np.stack(np.meshgrid(self.exposure["x"], self.exposure["y"]), -1)[self.lived_in]

    def model(self, xy: np.ndarray) -> np.ndarray:
        return sample(self.exposure, xy)


def rangiora(data: Path) -> Town:
    with tempfile.TemporaryDirectory() as folder, notes.collecting():
        study = Path(folder, "study.toml")
        study.write_text(STUDY.format(data.resolve().as_posix()), encoding="utf-8")
        siting = airshed.run(study).stages.siting
    assert siting
    return Town(siting.exposure, siting.lived, siting.sites)


def with_more_sites(town: Town, count: int) -> Town:
    """The town with sites at random homes, too many for each to have a sensor."""
    xy = np.random.default_rng(0).choice(town.homes, count, replace=False)
    columns = {"name": map(str, range(count)), "score_ug_m3": town.model(xy)}
    sites = gpd.GeoDataFrame(columns, geometry=shapely.points(xy), crs=town.sites.crs)
    return Town(town.exposure, town.lived_in, sites.sort_values("score_ug_m3", ascending=False))


def hidden_truth(town: Town, random: np.random.Generator) -> Field:
    peak = town.model(town.homes).max()
    centre, width_m = random.choice(town.homes), random.uniform(250, 700)
    background, height = peak * random.uniform([0.05, 0.3], [0.3, 1.0])
    waves, phases = random.normal(0, 1 / 600, (2, 30)), random.uniform(0, 2 * np.pi, 30)
    bend = random.uniform(0, 0.15)

    def truth(xy: np.ndarray) -> np.ndarray:
        error = bend * np.cos(xy @ waves + phases).sum(axis=1) / np.sqrt(len(phases) / 2)
        hot_spot = height * np.exp(-((xy - centre) ** 2).sum(axis=1) / (2 * width_m**2))
        return background + town.model(xy) * np.exp(error) + hot_spot

    return truth


def surveyed(true_ug_m3: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The means that come of faulty, patchy hourly readings."""
    shape = (HOURS, len(true_ug_m3))
    hour, (late, early) = np.arange(HOURS)[:, None], random.uniform(0, HOURS / 3, (2, shape[1]))
    running = (hour > late) & (hour < HOURS - early) & (random.random(shape) > 0.1)
    smokiness = np.repeat(random.lognormal(0, 0.7, HOURS // 10), 10)[:, None]
    smokiness /= smokiness[running.any(axis=1)].mean()
    gains = random.normal(1, random.uniform(0.03, 0.1), shape[1])
    readings = pd.DataFrame(true_ug_m3 * gains * smokiness * random.gamma(8, 1 / 8, shape))
    return levels(readings.where(running).dropna(how="all")).to_numpy()


def trials(town: Town, count: int) -> pd.Series:
    """The share of trials in which each thing happened."""
    sites = shapely.get_coordinates(town.sites.geometry)
    plan = plan_survey(SENSORS, town.sites, town.exposure, town.lived_in)
    planned = shapely.get_coordinates(plan.geometry)
    rows = []
    for seed in range(count):
        random = np.random.default_rng(seed)
        truth = hidden_truth(town, random)
        worst = truth(sites).argmax()
        row = {"The model alone finds the worst site": town.model(sites).argmax() == worst}
        scattered = random.choice(town.homes, SENSORS, replace=False)
        for name, xy in {"Random": scattered, "Planned": planned}.items():
            measured = surveyed(truth(xy), random)
            winner = hold_contest(xy, measured, town.model(xy)).winner
            scores = correct(xy, measured, None if winner == "readings" else town.model).scores(
                sites
            )
            mean, low, high = scores.to_numpy().T
            choice = town.model(sites) if winner == "model" else mean
            row[f"{name} sensors find it"] = choice.argmax() == worst
            held = (low <= truth(sites)) & (truth(sites) <= high)
            row[f"{name} sensors: 90% intervals hold the truth"] = held.mean()
        noise = random.lognormal(3, 0.3, SENSORS)
        winner = hold_contest(planned, noise, town.model(planned)).winner
        rows.append(row | {"Pure noise is declined": winner == "model"})
    return pd.DataFrame(rows).mean()


if __name__ == "__main__":
    schools, count = rangiora(Path(sys.argv[1])), int(sys.argv[2]) if sys.argv[2:] else 400
    towns = {f"{len(schools.sites)} schools": schools, "30 sites": with_more_sites(schools, 30)}
    shares = pd.DataFrame({name: trials(town, count) for name, town in towns.items()})
    print(shares.map("{:.1%}".format).to_string())
