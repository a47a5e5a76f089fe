"""Simulated surveys of Rangiora, through the real decision, for the table in docs/validation.md.

python scripts/sensor_trials.py DATA_FOLDER [TRIALS]

No truth is drawn from the prior that the decision uses. Each is another dispersion model under a
turned wind, with a background, a smooth bend, and lasting differences from block to block that have
heavy tails. Each sensor is a little off its planned place, and has its own error of gain, daily
and hourly noise, a late start, an early end and gaps.
"""

import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import ndimage

import airshed
from airshed import notes
from airshed.sensors.comparison import compare_with_sensors
from airshed.sensors.like_hours import levels
from airshed.sensors.measure import Measured
from airshed.siting.plan import plan_for
from airshed.siting.ranking import choose_site
from airshed.siting.result import Siting
from airshed.spatial.sampling import centres
from airshed.steps.sensors import corrected_air

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import real_studies

SITES, HOURS = 20, 500
# The least and most of: the local differences' size, and a hot spot's height over the peak.
WORLDS = {
    "Smooth": ((0.05, 0.15), (0, 0)),
    "Rough": ((0.15, 0.35), (0, 0)),
    "Hot spot": ((0.05, 0.25), (0.3, 1.0)),
}
OTHER_MODELS: list[dict[str, Any]] = [
    {"spread_ms": 0},
    {"spread_ms": 0.4},
    {"curves": "rural"},
    {"half_life_hours": 1},
]
BANDS = (0, 0.25, 0.5, 0.75, 1)  # of the stated chance


@dataclass(frozen=True)
class Town:
    """The decision with no sensors, and surfaces that other models give."""

    siting: Siting
    sites: gpd.GeoDataFrame
    other_surfaces: list[np.ndarray]

    def at(self, raster: np.ndarray, xy: np.ndarray) -> np.ndarray:
        grid = self.siting.model.gridded.grid
        return raster.ravel()[grid.cell_at(grid.position(xy))]


def rangiora(data: Path) -> Town:
    """With sites at random homes, too many for each to have a sensor."""
    with tempfile.TemporaryDirectory() as folder:
        siting = airshed.run(real_studies.rangiora(data, Path(folder))).stages.siting
    assert siting
    model, grid = siting.model, siting.model.gridded.grid
    xy = np.random.default_rng(0).choice(centres(grid, siting.lived), SITES, replace=False)
    sites = gpd.GeoDataFrame({"name": map(str, range(SITES))}, geometry=shapely.points(xy))
    sites = sites.set_crs(grid.crs)
    surfaces = []
    for turn_deg in (-30, 0, 30):
        hours = model.hours.assign(wind_from_deg=model.hours["wind_from_deg"] + turn_deg)
        turned = replace(model, hours=hours)
        surfaces += [turned.changed(**other).surface().to_numpy() for other in OTHER_MODELS]
    return Town(choose_site(siting.air, sites, None), sites, surfaces)


def hidden_truth(town: Town, world: str, random: np.random.Generator) -> np.ndarray:
    """µg/m³ by (row, column)."""
    grid, lived = town.siting.model.gridded.grid, town.siting.lived
    xy = np.stack(np.meshgrid(grid.x, grid.y), axis=-1)
    smoke = random.choice(town.other_surfaces)
    peak = smoke[lived].max()
    local_sd, height = (random.uniform(*bounds) for bounds in WORLDS[world])

    waves, phases = random.normal(0, 1 / 600, (2, 30)), random.uniform(0, 2 * np.pi, 30)
    bend = random.uniform(0.05, 0.25) * np.cos(xy @ waves + phases).sum(axis=-1) / 15**0.5
    apart_m = np.linalg.norm(xy - random.choice(xy[lived]), axis=-1)
    hot_spot = height * peak * np.exp(-((apart_m / random.uniform(250, 700)) ** 2) / 2)
    background = peak * random.uniform(0.05, 0.3)

    row, column = np.indices(grid.shape) * int(grid.cell_m) // 150
    blocks = random.standard_t(5, grid.shape) * (3 / 5) ** 0.5  # with a variance of 1
    local = local_sd * blocks[row, column]
    return (background + smoke * np.exp(bend) + hot_spot) * np.exp(local)


def surveyed(true_ug_m3: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    """The means that come of faulty, patchy hourly readings."""
    shape = (HOURS, len(true_ug_m3))
    hour, (late, early) = np.arange(HOURS)[:, None], random.uniform(0, HOURS / 3, (2, shape[1]))
    running = (hour > late) & (hour < HOURS - early) & (random.random(shape) > 0.1)
    smokiness = np.repeat(random.lognormal(0, 0.7, HOURS // 10), 10)[:, None]
    smokiness /= smokiness[running.any(axis=1)].mean()
    gains = random.lognormal(0, random.uniform(0.03, 0.2), shape[1])
    # Real places stray from their usual ratio to the town by about a quarter from day to day.
    daily = random.lognormal(-0.03, 0.25, (HOURS // 24 + 1, shape[1])).repeat(24, axis=0)[:HOURS]
    readings = pd.DataFrame(true_ug_m3 * gains * daily * smokiness * random.gamma(8, 1 / 8, shape))
    readings = readings.where(running).dropna(how="all")
    return pd.DataFrame({"measured_ug_m3": levels(readings), "hours": readings.count()})


def decided(
    town: Town, truth: np.ndarray, xy: np.ndarray, random: np.random.Generator
) -> tuple[Siting, bool]:
    """The decision after a survey at those places, and whether the survey was informative."""
    air, grid = town.siting.air, town.siting.model.gridded.grid
    xy = (xy + random.normal(0, 20, xy.shape)).clip(grid.bounds[:2], np.add(grid.bounds[2:], -1))
    table = surveyed(town.at(truth, xy), random).assign(name=range(len(xy)), flag="")
    measured = Measured("pm25", gpd.GeoDataFrame(table, geometry=shapely.points(xy), crs=grid.crs))
    model = air.model.scores, air.flat.surface, air.model.gridded.inside
    survey = compare_with_sensors(measured, *model, "pm25", air.doubts.error_percent)
    return choose_site(corrected_air(air, survey), town.sites, None), survey.informative


def outcomes(town: Town, truth: np.ndarray, siting: Siting) -> pd.DataFrame:
    """For each site, and for the zone if that is the choice, what was said and what was so."""
    places = siting.places[(siting.places["kind"] == "site") | siting.places["chosen"]]
    true_ug_m3 = town.at(truth, shapely.get_coordinates(places.geometry))
    yardstick, lived = siting.air.yardstick, siting.lived
    enough = siting.options.robustness.good_enough_share * town.at(truth, yardstick.peak)
    in_zone = (town.at(truth, yardstick.in_zone) >= enough).mean()

    reach = round(300 / siting.model.gridded.grid.cell_m)
    disc = np.hypot(*np.indices((2 * reach + 1,) * 2) - reach) <= reach
    sums, counts = (ndimage.convolve(cells, disc * 1.0) for cells in (truth * lived, lived * 1.0))
    share = (true_ug_m3 / (sums[lived] / counts[lived]).max()).clip(max=1)
    table = pd.DataFrame(
        {
            "chosen": places["chosen"],
            "said": places["chance_good_enough"],
            "true": np.where(places["kind"] == "site", true_ug_m3 >= enough, in_zone),
            "share": share,
            "in_range": (places["share_low"] <= share) & (share <= places["share_high"]),
        }
    )
    if "corrected_ug_m3" in places:
        low, high = places["corrected_low_ug_m3"], places["corrected_high_ug_m3"]
        table["in_interval"] = ((low <= true_ug_m3) & (true_ug_m3 <= high)).astype(float)
    return table


def trials(town: Town, count: int) -> Iterator[pd.DataFrame]:
    """The outcomes of each survey in each of `count` truths, from the worlds in turn."""
    plans = {n: shapely.get_coordinates(plan_for(town.siting, n).geometry) for n in (4, 15)}
    homes = centres(town.siting.model.gridded.grid, town.siting.lived)
    for seed in range(count):
        random, world = np.random.default_rng(seed), list(WORLDS)[seed % len(WORLDS)]
        truth = hidden_truth(town, world, random)
        surveys = {f"{n} planned": xy for n, xy in plans.items()}
        surveys["15 at random"] = random.choice(homes, 15, replace=False)
        decisions = {"None": (town.siting, False)}
        decisions |= {name: decided(town, truth, xy, random) for name, xy in surveys.items()}
        for name, (siting, informative) in decisions.items():
            labels = {"sensors": name, "world": world, "informative": informative}
            yield outcomes(town, truth, siting).assign(**labels)


def main(data: Path, count: int) -> None:
    with notes.collecting():
        table = pd.concat(trials(rangiora(data), count))
    figures = ["said", "true", "share", "in_range", "in_interval", "informative"]
    bands = pd.cut(table["said"], BANDS, include_lowest=True).rename("band")
    for title, rows, by in [
        ("The choice", table["chosen"], ["sensors"]),
        ("The choice, by world", table["chosen"], ["sensors", "world"]),
        ("Every site", table["said"].notna(), ["sensors"]),
        ("Every site, by stated chance", table["said"].notna(), ["sensors", "band"]),
    ]:
        groups = table.assign(band=bands)[rows].groupby(by, observed=True)
        percents = (100 * groups[figures].mean()).round().assign(cases=groups.size())
        print(f"\n{title}\n{percents.to_string()}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), int(sys.argv[2]) if sys.argv[2:] else 300)
