"""Whether the outline and the counts that Stats NZ sent can be true."""

import geopandas as gpd
import numpy as np
import shapely

from airshed import notes
from airshed.downloads.client import ServiceError

_NEW_ZEALAND = shapely.box(1.0e6, 4.7e6, 2.6e6, 6.3e6)  # in NZTM, with the Chatham Islands
_LEAST_COVER = 0.5
_ROUNDING = 6  # each count is rounded at random to a multiple of 3
_LEAST_HOMES = 100  # fewer give no share worth judging
# In 2018, 437 of the 440 places with 100 homes or more had from 4% to 93% on wood burners.
_USUAL_WOOD_SHARE = (0.03, 0.95)
_LEAST_STATED_SHARE = 0.6  # of households, that answered the question
_MOST_COAL_SHARE = 0.7  # Runanga had the most, at 61%
_MOST_CHANGE_IN_SHARE = 0.25


def check_outline(outline: shapely.Geometry) -> None:
    """Refuse a town with no shape, or one outside New Zealand."""
    if not outline.area:
        raise ServiceError("has no outline for the town")
    if not outline.intersects(_NEW_ZEALAND):
        raise ServiceError("sent an outline that is not in New Zealand", code="elsewhere")


def check_areas(areas: gpd.GeoDataFrame, outline: shapely.Geometry) -> None:
    """Refuse counts that are impossible, and warn of those that no town is known to have."""
    if areas.empty:
        raise ServiceError("has no census areas inside the town")
    if areas["SA12023_V1_00"].duplicated().any():
        raise ServiceError("sent the same census area twice", code="area_twice")
    if not (areas["heating_total_stated_2023"] > 0).any():
        raise ServiceError("has no counts of homes for the town", code="no_counts")
    if (cover := areas.area.sum() / outline.area) < _LEAST_COVER:
        text = f"The census areas cover only {cover:.0%} of the town's outline."
        notes.warn("areas", text, code="outline_not_covered")
    wood, coal = _share(areas, "wood_burner", 2023), _share(areas, "coal_burner", 2023)
    wood_before = _share(areas, "wood_burner", 2018)
    advice = "Compare the counts with Stats NZ's own tables before you rely on them."
    if wood < _USUAL_WOOD_SHARE[0] or wood > _USUAL_WOOD_SHARE[1] or coal > _MOST_COAL_SHARE:
        shares = f"wood burners in {wood:.0%} of homes and coal burners in {coal:.0%}"
        notes.warn("census", f"Hardly any town has {shares}. {advice}", code="unlikely_shares")
    elif abs(wood - wood_before) > _MOST_CHANGE_IN_SHARE:
        change = f"Wood burners went from {wood_before:.0%} of homes in 2018 to {wood:.0%} in 2023"
        notes.warn("census", f"{change}, which is unlikely. {advice}", code="unlikely_change")


def check_against_households(areas: gpd.GeoDataFrame) -> int:
    """Refuse columns, taken by number, that cannot be of heating. Return the town's households."""
    counts = areas[["wood_burner_2023", "heating_total_stated_2023", "heating_total_2023"]]
    counts = counts[(counts >= 0).all(axis="columns")]
    wood, stated, homes = counts.to_numpy(float).T
    is_impossible = (wood > stated + _ROUNDING) | (stated > homes + _ROUNDING)
    if not (
        is_impossible.sum() <= len(homes) / 10
        and stated.sum() > _LEAST_STATED_SHARE * homes.sum()
        and _USUAL_WOOD_SHARE[0] <= wood.sum() / stated.sum() <= _USUAL_WOOD_SHARE[1]
    ):
        raise ServiceError(
            "has labels that were not recognised, and its columns with the known numbers do not "
            f"fit the households ({wood.sum():,.0f} wood burners and {stated.sum():,.0f} answers "
            f"in {homes.sum():,.0f} homes)",
            code="columns_moved",
        )
    return int(areas["heating_total_2023"].clip(lower=0).sum())


def _share(areas: gpd.GeoDataFrame, burner: str, year: int) -> float:
    """Of the homes that answered, in areas where neither count is suppressed. NaN if too few."""
    counts = areas.reindex(columns=[f"{burner}_{year}", f"heating_total_stated_{year}"])
    burners, homes = counts[(counts >= 0).all(axis="columns")].to_numpy(float).T
    if (burners > homes + _ROUNDING).sum() > len(homes) / 10:
        raise ServiceError(
            f"counts more {burner.replace('_', ' ')}s than homes in {year}", code="too_many_burners"
        )
    return burners.sum() / homes.sum() if homes.sum() >= _LEAST_HOMES else np.nan
