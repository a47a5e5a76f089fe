"""Industry: measured rates or activity times factor, and the stacks that have a place."""

from typing import Any

import geopandas as gpd
import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed
from airshed.glossary import DAYS_PER_YEAR, POLLUTANTS, STACK_EXIT
from airshed.inventory.emissions import with_months

COORDINATES = ["longitude", "latitude", "easting", "northing"]

_NZTM = "EPSG:2193"
_USUAL_STACK_M = 15.0
_LITRES_IN = {"litre": 1.0, "m3": 1000.0}


def daily_discharge(sites: pd.DataFrame, measured_kg_per_day: pd.DataFrame) -> pd.DataFrame:
    """Rows whose activity is one day of their season, and whose factors are grams a day.

    `sites` has `amount_per_day` or `amount_per_year` in its `unit`, and factors for each
    `factor_unit`. A pollutant that was measured does not use its factor.
    """
    convert = sites["unit"].map(_LITRES_IN) / sites["factor_unit"].map(_LITRES_IN)
    convert = convert.mask(sites["unit"] == sites["factor_unit"], 1.0)
    if (unlike := convert.isna() & (sites["process"] != "")).any():
        site = sites.loc[unlike.idxmax()]
        raise InputError(
            f"The amount is in {site['unit']}, but the factors of '{site['process']}' are for "
            f"each {site['factor_unit']}.",
            f"Give the amount in {site['factor_unit']}.",
            place=f"row {unlike.idxmax()}",
        )
    amount = sites["amount_per_day"].fillna(sites["amount_per_year"] / DAYS_PER_YEAR) * convert
    estimated_g = sites[list(POLLUTANTS)].mul(amount, axis="index")
    grams = (measured_kg_per_day.reindex(columns=list(POLLUTANTS)) * 1000).fillna(estimated_g)
    return with_months(sites.assign(**grams), 1.0)


def stacks_of(places: pd.DataFrame, crs: Any = None) -> gpd.GeoDataFrame:
    """Points in `crs` (NZTM if None), from either pair of `COORDINATES`."""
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
        )
    columns = places[["area", "source", "release_height_m", *STACK_EXIT]]
    columns = columns.fillna({"release_height_m": _USUAL_STACK_M})
    return gpd.GeoDataFrame(columns.reset_index(drop=True), geometry=points)
