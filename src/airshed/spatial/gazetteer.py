"""Places in words, from the names that the study's own layers carry."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed.glossary import compass_word, fold

BESIDE_M = 150.0  # a place this near a street or a suburb is "by" it or "near" it
BLOCK_M = 250.0  # the farthest that a street can be and still bound a block

# Folded headings, best first. Shapefiles cut theirs to ten letters, as in AU2013_NAM.
_SUBURB_HEADINGS = (
    "suburb",
    r"(suburb(locality)?|locality|neighbou?rhood)(name?)?",
    r"(sa2|statisticalarea2|c?au|areaunit)(\d\d|\d{4})?(v\d*)?(n|na|name?|label|desc)?(\d\d|\d{4})?",
    r"sa2\d{4}\d|sa3\d*(v\d*)?name?",
)
_STREET_HEADINGS = (
    "roadname",
    r"full(road|street)(n|na|name?)?|(road|street|rd|st)(n|na|name?)?",
    "name|fullname|label",
)
_NO_NAME = r"(?i)unnamed( road)?|unknown|none|null|<null>|n/?a|accessway|service lane|private road"
# Stats NZ tells namesakes apart as in "Richmond (Invercargill City)", which no local needs.
_DISTRICT = r" \((Auckland|[^()]* (City|District))\)$"
_SEA = r"(?i)(?:oceanic|inlets?|inland water)[ -]"  # how Stats NZ names what is no suburb
_WATER = ("inlet", "inlandwater", "oceanic")


@dataclass(frozen=True)
class Gazetteer:
    """What a town's places are called.

    Attributes:
        centre: the middle of the census areas, which is that of the homes, since each area is
            drawn to hold about as many people.
        suburbs, streets: the areas and the roads that have a `name`, indexed by their position.
    """

    centre: shapely.Point
    suburbs: gpd.GeoDataFrame
    streets: gpd.GeoDataFrame

    @classmethod
    def of(cls, areas: gpd.GeoDataFrame, roads: gpd.GeoDataFrame | None = None) -> Self:
        """The names in whichever columns hold them. Layers with none still give directions."""
        centre = shapely.Point(np.median(shapely.get_coordinates(areas.centroid), axis=0))
        suburbs = _named(areas, _SUBURB_HEADINGS)
        suburbs = suburbs[~suburbs["name"].str.match(_SEA)]
        if len(suburbs) == len(areas) and suburbs["name"].nunique() == 1:
            suburbs = suburbs.iloc[:0]  # the town's own name tells no two places apart
        roads = areas.iloc[:0] if roads is None else roads.to_crs(areas.crs)
        return cls(centre, suburbs, _named(roads, _STREET_HEADINGS))

    def places(self, points: Iterable[shapely.Point]) -> list[str]:
        """As in 'in Parkside, by Otipua Road', 'in the north of Parkside' or, where nothing near
        has a name, '600 m north-east of the middle of town'."""
        located = np.array(list(points), object)
        named = zip(self.by_name(located), located, strict=True)
        return [words or self.from_centre(point) for words, point in named]

    def by_name(self, points: Iterable[shapely.Point]) -> list[str]:
        """As `places`, but '' where nothing near has a name."""
        located = np.array(list(points), object)
        streets, _ = _nearest(self.streets, located)
        return self._in_suburbs(located, [street and f"by {street}" for street in streets])

    def block(self, point: shapely.Point) -> str:
        """As in 'in Parkside, between Otipua Road and King Street', or else as `places` has it."""
        offsets_m = _offsets_to(self.streets, point, BLOCK_M)
        for name, offset_m in offsets_m.iloc[1:].items():
            if abs(np.angle(offset_m * np.conj(offsets_m.iloc[0]), deg=True)) > 120:
                between = f"between {offsets_m.index[0]} and {name}"
                return self._in_suburbs(np.array([point]), [between])[0]
        return self.places([point])[0]

    def names_at(self, point: shapely.Point) -> list[str]:
        """The suburb and the streets that `places` and `block` may name for a point."""
        suburbs = _offsets_to(self.suburbs, point, BESIDE_M).index[:1]
        return [*suburbs, *_offsets_to(self.streets, point, BLOCK_M).index[:4]]

    def needs_centre(self, points: Iterable[shapely.Point]) -> bool:
        """Whether the town has no names, or some of the points can be told only from its centre."""
        return (self.streets.empty and self.suburbs.empty) or not all(self.by_name(points))

    def _in_suburbs(self, points: np.ndarray, wheres: list[str]) -> list[str]:
        """A suburb's name is never set beside a bearing from the middle of town, which it may
        contradict: a coastal town's Central is at its edge."""
        told = []
        for point, where, suburb, away_m in zip(
            points, wheres, *_nearest(self.suburbs, points), strict=True
        ):
            if suburb and away_m > 1:
                suburb = f"near {suburb}"
            elif suburb:
                suburb = (
                    f"in {suburb}" if where else f"in the {self._part(suburb, point)} of {suburb}"
                )
            told.append(", ".join(filter(None, [suburb, where])))
        return told

    def _part(self, suburb: str, point: shapely.Point) -> str:
        middle_x, middle_y, radius_m = self._suburb_middles.loc[suburb]
        east_m, north_m = point.x - middle_x, point.y - middle_y
        if np.hypot(east_m, north_m) < radius_m / 2:
            return "middle"
        return compass_word(np.degrees(np.arctan2(east_m, north_m)))

    @cached_property
    def _suburb_middles(self) -> pd.DataFrame:
        """The middle of each suburb's areas, and so of its homes, and its radius in metres."""
        middles, names = self.suburbs.centroid.get_coordinates(), self.suburbs["name"]
        sizes_m2 = self.suburbs.area.groupby(names).agg(["median", "size"]).prod(axis=1)
        return middles.groupby(names).mean().assign(radius_m=np.sqrt(sizes_m2 / np.pi))

    def from_centre(self, point: shapely.Point) -> str:
        """Where a point is, for want of a name."""
        distance_m = point.distance(self.centre)
        if distance_m < BESIDE_M:
            return "in the middle of town"
        bearing_deg = np.degrees(np.arctan2(point.x - self.centre.x, point.y - self.centre.y))
        distance_m = 50 * round(distance_m / 50)
        distance = f"{distance_m} m" if distance_m < 1000 else f"{distance_m / 1000:.1f} km"
        return f"{distance} {compass_word(bearing_deg)} of the middle of town"


def is_water(areas: gpd.GeoDataFrame) -> pd.Series:
    """Whether Stats NZ marks each area as sea or lake. A gap between areas is not known to be."""
    water = np.zeros(len(areas), bool)
    for column in areas.columns:
        if fold(str(column)).startswith("landwater"):
            water |= [fold(str(kind)) in _WATER for kind in areas[column].tolist()]
    return pd.Series(water, areas.index)


def _named(layer: gpd.GeoDataFrame, headings: Iterable[str]) -> gpd.GeoDataFrame:
    """The features with a `name` in the first likely column that holds words, and not codes."""
    layer = layer.reset_index(drop=True)
    likely = (c for h in headings for c in layer.columns if re.fullmatch(h, fold(str(c))))
    worded = filter(_are_words, (_tidied(layer[column]) for column in likely))
    names = next(worded, pd.Series(dtype="str"))
    return gpd.GeoDataFrame({"name": names}, geometry=layer.geometry.loc[names.index])


def _are_words(names: pd.Series) -> bool:
    return 2 * sum(bool(re.search(r"[A-Za-zĀ-ū]{3}", name)) for name in names) > len(names)


def _tidied(values: pd.Series) -> pd.Series:
    """The names that are given, as they would be written in a sentence."""
    names = values.dropna().astype("str")
    names = names.map({name: _tidy(name) for name in names.unique()}).astype("str")
    return names[names != ""]


def _tidy(name: str) -> str:
    name = " ".join(name.split())
    name = "" if re.fullmatch(_NO_NAME, name) else re.sub(_DISTRICT, "", name)
    # Road registers are kept in capitals. "SH 1" is meant to be.
    shouted = name.isupper() and re.search(r"[A-Z]{3}", name)
    return re.sub(r"'S\b", "'s", name.title()) if shouted else name


def _nearest(named: gpd.GeoDataFrame, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nearest name to each point and its distance, or '' where none is beside it."""
    names, distances_m = np.full(len(points), "", object), np.full(len(points), np.inf)
    (point, row), found_m = named.sindex.nearest(
        points, return_all=False, max_distance=BESIDE_M, return_distance=True
    )
    names[point], distances_m[point] = named["name"].to_numpy()[row], found_m
    return names, distances_m


def _offsets_to(named: gpd.GeoDataFrame, point: shapely.Point, within_m: float) -> pd.Series:
    """East + north j from the point to the nearest part of each name in reach, nearest first."""
    rows = np.sort(named.sindex.query(point, predicate="dwithin", distance=within_m))
    ends = shapely.get_coordinates(shapely.shortest_line(point, named.geometry.to_numpy()[rows]))
    offsets_m = pd.Series((ends[1::2] - ends[::2]) @ [1, 1j], named["name"].to_numpy()[rows])
    offsets_m = offsets_m.sort_values(key=abs, kind="stable")
    return offsets_m[~offsets_m.index.duplicated()]
