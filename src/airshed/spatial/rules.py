"""The rule by which each sector's emissions are shared among polygons."""

from collections.abc import Collection, Mapping

import geopandas as gpd
import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import SECTORS
from airshed.inventory.names import CENSUS_FUELS, census_fuel

WITHOUT_CENSUS = ("area", "equal", "roads")
STACK = "stack"

_WORDS = {
    "area": "area",
    "equal": "equal shares",
    "roads": "roads",
    "wood": "wood-burning homes",
    "coal": "coal-burning homes",
    "households": "households",
    STACK: "its own coordinates",
}
_BURNT_ANYWHERE = ("gas", "lpg", "oil", "diesel")
_FALLBACKS = {"coal": ("wood", "households", "area"), "roads": ("area",)}


def describe_rule(rule: str) -> str:
    """What a rule shares by, as in 'wood-burning homes'."""
    return _WORDS.get(rule, f"the census column '{rule}'")


def choose_rule(
    sector: str, fuel: str, chosen: Mapping[str, str], census: Collection[str], has_roads: bool
) -> str:
    """The user's rule for the sector, else the default for the sector and fuel."""
    if sector in chosen:
        return chosen[sector]
    if sector == "traffic" and has_roads:
        return "roads"
    if sector != "heating":
        return "area"
    rule = census_fuel(fuel) or ("households" if "households" in census else "area")
    if not fuel:
        notes.assumed("areas", "Home heating with no stated fuel was placed as if it were wood.")
    elif rule not in CENSUS_FUELS and fuel not in _BURNT_ANYWHERE and "pellet" not in fuel:
        notes.warn(
            "areas",
            f"The heating fuel '{fuel}' is not known, so it was shared by {describe_rule(rule)}. "
            "If it is a kind of wood or coal, put that word in its name.",
            code="unknown_fuel",
        )
    elif rule != fuel and rule != "households":
        notes.assumed("areas", f"Home heating with {fuel} was shared by {describe_rule(rule)}.")
    return rule


def polygon_weights(
    areas: gpd.GeoDataFrame, census: pd.DataFrame, road_pieces: gpd.GeoDataFrame | None
) -> dict[str, np.ndarray]:
    """Each polygon's weight under every rule that the inputs allow."""
    weights = {name: counts.to_numpy(float) for name, counts in census.items()}
    weights["area"] = areas.area.to_numpy()
    weights["equal"] = np.ones(len(areas)) * np.asarray(areas.get("share_inside", 1.0))
    if road_pieces is not None:
        weights["roads"] = np.bincount(road_pieces["polygon"], road_pieces["weight"], len(areas))
    return weights


def usable_rule(
    rule: str,
    weights: Mapping[str, np.ndarray],
    members: np.ndarray,
    sector: str,
    area: str,
    emits: bool,
) -> str:
    """The rule itself, or the next best where its weight is zero in every member polygon."""
    if rule not in weights:
        remedy = "Add a [roads] section" if rule == "roads" else "Name its column under [census]"
        raise InputError(
            f"{SECTORS[sector]} is to be shared by {describe_rule(rule)}, which the study lacks.",
            f"{remedy}, or choose another rule.",
            place=f"[allocation] {sector}",
            code="rule_lacks_input",
        )
    choices = (rule, *_FALLBACKS.get(rule, ("households", "area")))
    usable = next(name for name in choices if name in weights and weights[name][members].any())
    if usable != rule and emits:
        notes.warn(
            "areas",
            f"{SECTORS[sector]} in {area} was to be shared by {describe_rule(rule)}, but every "
            f"polygon has none. It was shared by {describe_rule(usable)} instead.",
            code="fallback_rule",
        )
    return usable
