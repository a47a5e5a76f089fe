"""Whether a town needs a monitor: by its record, or else by its wood burners."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import scipy
import shapely

from airshed.measurements.compliance import Rule
from airshed.measurements.years import Verdict

RADIUS_M = 1_000.0
CLOSE = 0.8  # of the limit. Winters vary by about 9%, so a bad one could make up the rest.
YEARS_TO_BE_SURE = 3
_PLACES_TRIED = 10

Answer = Literal["yes", "likely", "possible", "unlikely", "unknown"]
ANSWERS: tuple[Answer, ...] = ("yes", "likely", "possible", "unknown", "unlikely")  # direst first


@dataclass(frozen=True)
class BurnerEstimate:
    """Winter PM2.5, with its 90% range, where a town has the most wood burners within 1 km."""

    wood_homes_within_1_km: int
    coal_homes_within_1_km: int
    winter_pm25_ug_m3: float
    low_ug_m3: float
    high_ug_m3: float


@dataclass(frozen=True)
class Need:
    """`verdict` is the record's, if there is one, even if it was too short to be the grounds."""

    answer: Answer
    grounds: Literal["record", "burners", "none"]
    verdict: Verdict | None = None
    burners: BurnerEstimate | None = None


@cache
def monitored_towns() -> dict[str, Any]:
    """The relation and the monitors behind it, as scripts/fit_need.py wrote them."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def assess_need(
    verdicts: Sequence[Verdict], rules: Mapping[str, Rule], burners: BurnerEstimate | None
) -> Need:
    """The answer of the record's worst airshed. Burners alone can never rule a monitor out."""
    answers = [(record_answer(verdict, rules), verdict) for verdict in verdicts]
    unknown: tuple[Answer, Verdict | None] = ("unknown", None)
    answer, verdict = min(answers, key=lambda pair: ANSWERS.index(pair[0]), default=unknown)
    if answer != "unknown":
        return Need(answer, "record", verdict, burners)
    if burners is None:
        return Need("unknown", "none", verdict)
    many = burners.wood_homes_within_1_km > monitored_towns()["many_homes"]
    return Need("likely" if many else "possible", "burners", verdict, burners)


def record_answer(verdict: Verdict, rules: Mapping[str, Rule]) -> Answer:
    """A standard that is met narrowly, or for only a year or two, may yet be breached."""
    if verdict.status != "met":
        return "yes" if verdict.status == "breached" else "unknown"
    close = (verdict.deciding_ug_m3 or 0) >= CLOSE * rules[verdict.pollutant].limit_ug_m3
    return "possible" if close or verdict.complete_years < YEARS_TO_BE_SURE else "unlikely"


def burner_estimate(areas: gpd.GeoDataFrame, counts: pd.DataFrame) -> BurnerEstimate:
    """`counts` has each area's `wood` homes, and perhaps `coal`, as the census counted them."""
    points = shapely.point_on_surface(areas.geometry.to_numpy())
    tree = scipy.spatial.KDTree(shapely.get_coordinates(points))
    wood = counts["wood"].to_numpy()
    roughly = [wood[near].sum() for near in tree.query_ball_point(tree.data, RADIUS_M)]
    tried = homes_within(areas, counts, points[np.argsort(roughly)[-_PLACES_TRIED:]])
    most = tried.loc[tried["wood"].idxmax()]
    middle, low, high = winter_pm25_ug_m3(most["wood"])
    return BurnerEstimate(round(most["wood"]), round(most.get("coal", 0)), middle, low, high)


def homes_within(areas: gpd.GeoDataFrame, counts: pd.DataFrame, points: np.ndarray) -> pd.DataFrame:
    """Each count within 1 km of each point, with an area's homes spread evenly over it."""
    circles, shapes = shapely.buffer(points, RADIUS_M, quad_segs=32), areas.geometry.to_numpy()
    shapely.prepare(circles)
    point, area = areas.sindex.query(circles, predicate="intersects")
    parts, is_cut = shapes[area], ~shapely.contains_properly(circles[point], shapes[area])
    parts[is_cut] = shapely.intersection(circles[point][is_cut], parts[is_cut])
    shares = shapely.area(parts) / shapely.area(shapes[area])
    sums = counts.iloc[area].mul(shares, axis=0).groupby(point).sum()
    return sums.reindex(range(len(points)), fill_value=0)


def winter_pm25_ug_m3(wood_homes: Any) -> tuple[Any, Any, Any]:
    """The mean of May to August = a + b × homes within 1 km, and the ends of its 90% range."""
    fit = monitored_towns()
    middle = fit["intercept_ug_m3"] + fit["ug_m3_per_home"] * wood_homes
    return middle, middle / fit["range_factor"], middle * fit["range_factor"]
