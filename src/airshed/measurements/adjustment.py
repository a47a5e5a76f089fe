"""Winter means as they would have been in the record's usual weather.

As Tasman District Council does, days are sorted into classes by wind and temperature. The classes
here are quantiles, so that they suit any town and any units.
"""

from collections.abc import Collection

import pandas as pd

WIND_CLASSES, TEMPERATURE_CLASSES = 5, 3
FEWEST_WINTERS = 3
_LEAST_SHARE = 0.5  # of a winter's days. The adjustment itself allows for which are missing.
_ROUNDS = 30


def adjusted_winters(
    daily: pd.Series, weather: pd.DataFrame, winter: Collection[int]
) -> pd.DataFrame | None:
    """By year: `days`, `measured_ug_m3` and `adjusted_ug_m3`. None with under three winters.

    `weather` has each day's mean `wind_speed` and `temperature`. The model is
    day = its year's level × its class's factor, solved by iterative proportional fitting.
    """
    days = weather[["wind_speed", "temperature"]].assign(ug_m3=daily).dropna()
    days = days[days.index.month.isin(list(winter))]
    days = days.assign(year=days.index.year)
    days = days[days.groupby("year")["year"].transform("size") >= _LEAST_SHARE * 30.5 * len(winter)]
    if days["year"].nunique() < FEWEST_WINTERS:
        return None
    wind = _quantile_class(days["wind_speed"], WIND_CLASSES)
    kind = wind * TEMPERATURE_CLASSES + _quantile_class(days["temperature"], TEMPERATURE_CLASSES)

    def scale(other: pd.Series, groups: pd.Series) -> pd.Series:
        measured = days["ug_m3"].groupby(groups).transform("sum")
        return measured / other.groupby(groups).transform("sum")

    factor = pd.Series(1.0, days.index)
    for _ in range(_ROUNDS):
        factor = scale(scale(factor, days["year"]), kind)
    days["adjusted"] = scale(factor, days["year"]) * factor.mean()
    return days.groupby("year").agg(
        days=("ug_m3", "size"),
        measured_ug_m3=("ug_m3", "mean"),
        adjusted_ug_m3=("adjusted", "mean"),
    )


def _quantile_class(values: pd.Series, classes: int) -> pd.Series:
    """Numbered from 0. Equal values share a class."""
    return (values.rank(pct=True) - 1e-9) * classes // 1
