"""What the web map says about each feature."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import pandas as pd

from airshed.glossary import POLLUTANTS, SECTORS
from airshed.outputs.figures.scene import Scene
from airshed.outputs.wording.numbers import BLANK, bearing, metres, percent, rounded
from airshed.outputs.wording.options import CHANCE, SHARE, chance_in_words

Facts = Mapping[str, tuple[str, Callable[[Any], str]]]


_SCORE: Facts = {
    "share_of_highest": (SHARE, percent),
    "chance_good_enough": (CHANCE, chance_in_words),
}
_SITE: Facts = {
    "rank": ("Rank", str),
    "place": ("Where", str),
    "spot": ("Best spot", str),
    "reason": ("Fails a constraint", str),
    **_SCORE,
    "above_valley_floor_m": ("Above the valley floor", metres),
    **{f"share_{key}": (f"From {name.lower()}", percent) for key, name in SECTORS.items()},
    "local_density_kg_day_km2": ("Local density, kg/km²/day", rounded),
    "hotspot_bearing_deg": ("Fed by hotspots to the", bearing),
    "hotspot_distance_m": ("Their typical distance", metres),
}
_SENSOR: Facts = {
    "measured_ug_m3": ("Measured, µg/m³", rounded),
    "modelled_ug_m3": ("Modelled, µg/m³", rounded),
    "left_out_ug_m3": ("Predicted without it, µg/m³", rounded),
    "flag": ("Left out", str),
}
_HOTSPOT: Facts = {
    "area_km2": ("Area, km²", rounded),
    "kg_day": ("Winter day, kg", rounded),
    "peak_kg_day_km2": ("Peak density, kg/km²/day", rounded),
}


def popups(
    features: Mapping[str, pd.DataFrame], scene: Scene, pollutant: str
) -> dict[str, list[dict[str, Any]]]:
    """For each layer, the `title` and the labelled `facts` of each row."""
    label = POLLUTANTS[pollutant]
    area: Facts = {
        "id": ("Census area", str),
        "sub_area": ("Sub-area", str),
        f"{pollutant}_kg_day": (f"Winter {label}, kg/day", rounded),
        f"{pollutant}_kg_day_km2": ("Density, kg/km²/day", rounded),
        "wood_homes": ("Wood-burning homes", "{:,.0f}".format),
        "coal_homes": ("Coal-burning homes", "{:,.0f}".format),
        "households": ("Households", "{:,.0f}".format),
        "counts_estimated": ("Suppressed counts", lambda estimated: "estimated" * estimated),
    }
    stack: Facts = {"release_height_m": ("Release height", metres)}
    monitor: Facts = {
        "place": _SITE["place"],
        "reason": _SITE["reason"],
        **_SCORE,
        "distance_to_highest_m": ("Distance from the peak", metres),
    }
    suburbs = scene.gazetteer.suburbs["name"].reindex(range(len(features["areas"])))
    features = {**features, "areas": features["areas"].assign(suburb=suburbs.fillna("This place"))}
    described = {
        "areas": ("{suburb}", area),
        "hotspots": ("Hotspot {rank}", _HOTSPOT),
        "grounds": ("In the grounds of {name}", {"rank": _SITE["rank"]}),
        "stacks": ("{name}", stack),
        "survey_plan": ("{name}", {"purpose": ("Purpose", str), "place": _SITE["place"]}),
        "sensors": ("{name}", _SENSOR),
        "monitors": ("{name}", monitor),
        "most_exposed_place": ("The peak: the worst air among homes", {}),
        "zone": ("In the good-enough zone", {}),
        "decision": ("{advice}", {"name": ("Name", str), "place": _SITE["place"], **_SCORE}),
        "sites": ("{name}", _SITE),
    }
    return {key: _rows(features[key], *how) for key, how in described.items() if key in features}


def _rows(table: pd.DataFrame, title: str, facts: Facts) -> list[dict[str, Any]]:
    # A city's thousands of areas share few counts, so each is worded once.
    present = [
        (name, label, cache(write)) for name, (label, write) in facts.items() if name in table
    ]
    rows = []
    for row in table.to_dict("records"):
        written = [(label, write(row[name])) for name, label, write in present]
        told = [fact for fact in written if fact[1] not in ("", BLANK)]
        rows.append({"title": title.format_map(row), "facts": told})
    return rows
