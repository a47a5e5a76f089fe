"""Industry: measured rates or activity times factor, and the stacks that have a place."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.glossary import DAYS_PER_YEAR, POLLUTANTS, STACK_EXIT
from airshed.inventory.emissions import with_months

COORDINATES = ["longitude", "latitude", "easting", "northing"]

_NZTM = "EPSG:2193"
_USUAL_STACK_M = 15.0
_LITRES_IN = {"litre": 1.0, "m3": 1000.0}
_SAME_PLACE_M = 50  # two lists seldom agree more closely on where a stack is
_SAME_RATE = 0.01


def daily_discharge(sites: pd.DataFrame, measured_kg_per_day: pd.DataFrame) -> pd.DataFrame:
    """Rows whose activity is one day of their season, and whose factors are grams a day.

    `sites` has `amount_per_day` or `amount_per_year` in its `unit`, and factors for each
    `factor_unit`. A pollutant that was measured does not use its factor.
    """
    convert = sites["unit"].map(_LITRES_IN) / sites["factor_unit"].map(_LITRES_IN)
    convert = convert.mask(sites["unit"] == sites["factor_unit"], 1.0)
    if (unlike := convert.isna() & (sites["process"] != "")).any():
        row = unlike.idxmax()
        unit, process, wanted = sites.loc[row, ["unit", "process", "factor_unit"]]
        cause = f"The amount is in {unit}, but the factors of '{process}' are for each {wanted}."
        remedy = f"Give the amount in {wanted}."
        raise InputError(cause, remedy, place=f"row {row}", code="wrong_unit")
    amount = sites["amount_per_day"].fillna(sites["amount_per_year"] / DAYS_PER_YEAR) * convert
    estimated_g = sites[list(POLLUTANTS)].mul(amount, axis="index")
    grams = (measured_kg_per_day.reindex(columns=list(POLLUTANTS)) * 1000).fillna(estimated_g)
    return with_months(sites.assign(**grams), 1.0)


def stacks_of(places: pd.DataFrame, wide: pd.DataFrame, crs: Any = None) -> gpd.GeoDataFrame:
    """Points in `crs` (NZTM if None), from either pair of `COORDINATES`. `wide` has their rates."""
    crs = _NZTM if crs is None else crs
    geographic = gpd.points_from_xy(places["longitude"], places["latitude"], crs="EPSG:4326")
    points = gpd.points_from_xy(places["easting"], places["northing"], crs=crs)
    if points.crs.is_geographic and (places["easting"].abs() > 360).any():
        notes.assumed(
            "inventory",
            "The areas are in degrees, so industry's eastings and northings were taken as NZTM.",
        )
        points = gpd.points_from_xy(places["easting"], places["northing"], crs=_NZTM).to_crs(crs)
    in_degrees = places["longitude"].notna().to_numpy()
    points[in_degrees] = geographic[in_degrees].to_crs(crs)
    heights = places["release_height_m"]
    if heights.isna().any():
        notes.assumed(
            "inventory",
            f"A release height of {_USUAL_STACK_M:g} m was assumed for "
            f"{listed(places.loc[heights.isna(), 'source'])}.",
            code="usual_stack_height",
        )
    columns = places[["area", "source", "release_height_m", *STACK_EXIT]]
    stacks = gpd.GeoDataFrame(columns.reset_index(drop=True), geometry=points)
    _warn_of_doubles(stacks, wide)
    return stacks.fillna({"release_height_m": _USUAL_STACK_M})


def _warn_of_doubles(stacks: gpd.GeoDataFrame, wide: pd.DataFrame) -> None:
    """Warn of two names with one place and rate, unless their stated heights differ."""
    if stacks.crs.is_geographic:
        stacks = stacks.to_crs(stacks.estimate_utm_crs())
    industry = wide[wide["sector"] == "industry"]
    rates = industry.pivot_table("winter", ["area", "source"], "pollutant", "sum")
    kg = rates.reindex(pd.MultiIndex.from_frame(stacks[["area", "source"]])).to_numpy()
    one, other = stacks.sindex.query(stacks.geometry, "dwithin", distance=_SAME_PLACE_M, sort=True)
    in_both = kg[one] * kg[other] > 0
    agree = np.isclose(kg[one], kg[other], rtol=_SAME_RATE, atol=0)
    height_m, names = stacks["release_height_m"].to_numpy(), stacks["source"].to_numpy()
    alike = (one < other) & in_both.any(axis=1) & (agree | ~in_both).all(axis=1)
    alike &= ~(abs(height_m[one] - height_m[other]) > 1)
    if alike.any():
        pairs = map("'{}' with '{}'".format, names[one[alike]], names[other[alike]])
        notes.warn(
            "inventory",
            f"Some industrial sources have the same place and emissions: {listed(pairs)}. Both "
            "were counted. If they are one stack under two names, delete one.",
            code="stack_listed_twice",
        )
