"""Places in words, from the names that the study's own layers carry."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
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
        suburbs = _named(areas, suburb_column(areas))
        suburbs = suburbs[~suburbs["name"].str.match(_SEA)]
        if len(suburbs) == len(areas) and suburbs["name"].nunique() == 1:
            suburbs = suburbs.iloc[:0]  # the town's own name tells no two places apart
        roads = areas.iloc[:0] if roads is None else roads.to_crs(areas.crs)
        return cls(centre, suburbs, _named(roads, street_column(roads)))

    def places(self, points: Iterable[shapely.Point]) -> list[str]:
        """As in 'in Parkside, by Otipua Road' or '600 m north-east of the middle of town'."""
        located = np.array(list(points), object)
        streets, _ = _nearest(self.streets, located)
        wheres = [
            f"by {street}" if street else self._from_centre(point)
            for street, point in zip(streets, located, strict=True)
        ]
        return self._in_suburbs(located, wheres)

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
        """Whether there are no streets, or some of the points can be told only from the centre."""
        return self.streets.empty or not all(
            _nearest(self.streets, np.array(list(points), object))[0]
        )

    def _in_suburbs(self, points: np.ndarray, wheres: list[str]) -> list[str]:
        return [
            f"{'near' if distance_m > 1 else 'in'} {suburb}, {where}" if suburb else where
            for suburb, distance_m, where in zip(
                *_nearest(self.suburbs, points), wheres, strict=True
            )
        ]

    def _from_centre(self, point: shapely.Point) -> str:
        distance_m = point.distance(self.centre)
        if distance_m < BESIDE_M:
            return "in the middle of town"
        bearing_deg = np.degrees(np.arctan2(point.x - self.centre.x, point.y - self.centre.y))
        distance_m = 50 * round(distance_m / 50)
        distance = f"{distance_m} m" if distance_m < 1000 else f"{distance_m / 1000:.1f} km"
        return f"{distance} {compass_word(bearing_deg)} of the middle of town"


def suburb_column(areas: gpd.GeoDataFrame) -> str | None:
    """The column that names each area's suburb, if one does."""
    return _column_of_names(areas, _SUBURB_HEADINGS)


def street_column(roads: gpd.GeoDataFrame) -> str | None:
    """The column that names each road, if one does."""
    return _column_of_names(roads, _STREET_HEADINGS)


def is_water(areas: gpd.GeoDataFrame) -> pd.Series:
    """Whether Stats NZ marks each area as sea or lake. A gap between areas is not known to be."""
    water = pd.Series(False, areas.index)
    for column in areas.columns:
        if fold(str(column)).startswith("landwater"):
            water |= areas[column].map(lambda kind: fold(str(kind))).isin(_WATER)
    return water


def _column_of_names(layer: gpd.GeoDataFrame, headings: Iterable[str]) -> str | None:
    """The first likely column that holds words, and not codes."""
    for heading in headings:
        for column in layer.columns:
            if re.fullmatch(heading, fold(str(column))):
                names = _tidied(layer[column])
                if 2 * sum(bool(re.search(r"[A-Za-zĀ-ū]{3}", name)) for name in names) > len(names):
                    return column
    return None


def _named(layer: gpd.GeoDataFrame, column: str | None) -> gpd.GeoDataFrame:
    layer = layer.reset_index(drop=True)
    names = _tidied(layer[column]) if column else pd.Series(dtype="str")
    return gpd.GeoDataFrame({"name": names}, geometry=layer.geometry.loc[names.index])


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
