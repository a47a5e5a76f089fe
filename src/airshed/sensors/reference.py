"""Scaling cheap sensors to a reference monitor that one of them stands beside."""

from dataclasses import dataclass

import geopandas as gpd
import pandas as pd
import shapely

from airshed import notes
from airshed.errors import listed

BESIDE_M = 100.0
_FEWEST_SHARED = 10  # hours or days
_LIKELY_FACTORS = (1 / 3, 3.0)
_LEAST_CORRELATION = 0.6


@dataclass(frozen=True)
class Reference:
    """A monitor's µg/m³ in the same rows as the sensors': hours, days, or one row of means."""

    name: str
    point: shapely.Point
    values: pd.Series
    named_by_user: bool


def reference_factor(reference: Reference, values: pd.DataFrame, points: gpd.GeoSeries) -> float:
    """The monitor's mean over that of the sensors beside it, in the rows that both have, or 1."""
    beside = values.columns[points[values.columns].distance(reference.point) <= BESIDE_M]
    pair = pd.concat([reference.values, values[beside].mean(axis=1)], axis=1, join="inner").dropna()
    monitor, sensor = pair.iloc[:, 0], pair.iloc[:, 1]
    if len(pair) < min(_FEWEST_SHARED, max(len(values), 1)) or not (pair.sum() > 0).all():
        if reference.named_by_user:
            notes.warn(
                "sensors",
                f"The sensors were not scaled to {reference.name}: no sound sensor ran beside it, "
                f"within {BESIDE_M:g} m and at the same time.",
                code="not_scaled",
            )
        return 1.0
    factor = float(monitor.sum() / sensor.sum())
    notes.repaired(
        "sensors",
        f"Every sensor's readings were multiplied by {factor:.2f}, which brings {listed(beside)} "
        f"to the mean of {reference.name}.",
    )
    disagree = (pair.nunique() > 2).all() and monitor.corr(sensor) < _LEAST_CORRELATION
    if disagree or not _LIKELY_FACTORS[0] < factor < _LIKELY_FACTORS[1]:
        notes.warn(
            "sensors",
            f"{listed(beside)} and {reference.name} agree poorly, so the sensors' levels are in "
            "doubt, though not their order. Check the clocks, the units and the pollutant.",
            code="reference_disagrees",
        )
    return factor
