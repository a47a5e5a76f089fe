"""Where on Earth a file's coordinates are, when it does not say or is wrong.

Each way of taking the numbers is tried in turn, the file's own first, and is believed only if it
puts them somewhere likely: where that system is used, near the study's areas, or in New Zealand.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np
from pyproj import CRS
from pyproj.exceptions import ProjError

from airshed import notes
from airshed.errors import InputError, blaming
from airshed.glossary import fold
from airshed.spatial.crs import (
    NZMG,
    NZTM,
    WEB_MERCATOR,
    WGS84,
    convert,
    crs_name,
    in_new_zealand,
    middle_deg,
)
from airshed.spatial.shapes import bounds_around, no_shapes
from airshed.town import Areas

Near: TypeAlias = Areas | None  # the study's areas, once they are known
Test = Callable[[np.ndarray], np.ndarray]

_SAME_COUNTRY_DEG = 20
_SAME_DISTRICT_M = 50_000
_ZONE_DEG = 6  # systems are often used a zone away from home, as NZTM is for the Chathams
_NORTHMOST_TOWN_DEG = 80  # New Zealand in Web Mercator, swapped, lands beyond this

# West, south, east and north, in km, of boxes round the land. NZTM's East Cape and NZMG's
# Fiordland share eastings, but lie either side of 5,620 km north.
_LAND_KM = (
    (NZTM, [(1_050, 4_700, 1_990, 6_250), (1_990, 5_620, 2_100, 5_900)]),
    (NZMG, [(1_990, 5_280, 2_100, 5_620), (2_100, 5_280, 3_020, 6_800)]),
    (WEB_MERCATOR, [(18_480, -6_110, 19_930, -4_020)]),
)
_NICKNAMES = {
    **dict.fromkeys(("nztm", "nztm2000"), NZTM),
    "nzmg": NZMG,
    "wgs84": WGS84,
    "webmercator": WEB_MERCATOR,
}


@dataclass(frozen=True)
class Placing:
    """One way to take a pair of numbers as a position."""

    crs: CRS
    swapped: bool = False
    signs: tuple[int, int] = (1, 1)

    @property
    def is_plain(self) -> bool:
        """Whether the numbers are right as they stand."""
        return not self.swapped and self.signs == (1, 1)

    def mend(self, xy: np.ndarray) -> np.ndarray:
        """The numbers as x and y in `crs`."""
        return (xy[:, ::-1] if self.swapped else xy) * self.signs

    def tell(self, subject: str, topic: notes.Topic) -> None:
        """Note what was mended in `subject`, which is a file or some of its rows."""
        if self.swapped:
            pair = "Longitude and latitude" if self.crs.is_geographic else "Easting and northing"
            told = f"{pair} were the wrong way round in {subject}, and were swapped."
            notes.repaired(topic, told, code="axes_swapped")
        if self.signs != (1, 1):
            axis = "Longitude" if self.signs[0] < 0 else "Latitude"
            told = f"{axis} had the wrong sign in {subject}, and was corrected."
            notes.repaired(topic, told, code="wrong_sign")


def placings(
    xy: np.ndarray, label: CRS | None, near: Near, *, firm: bool
) -> list[tuple[Placing, np.ndarray]]:
    """Each placing that some rows need, with those rows, the commonest first.

    `label` is the system that the numbers are said to be in. If `firm`, no other is tried.
    """
    found: dict[Placing, np.ndarray] = {}
    waiting = np.ones(len(xy), dtype=bool)
    for crs, test in _systems(label, near, firm):
        signs = [(1, 1), (1, -1), (-1, 1)] if crs.is_geographic and near is not None else [(1, 1)]
        for placing in (Placing(crs, swap, sign) for sign in signs for swap in (False, True)):
            if waiting.any() and (fits := waiting & test(placing.mend(xy))).any():
                found[placing] = found.get(placing, False) | fits
                waiting &= ~fits
        if not waiting.any():
            break

    # What is left is far from the study, but may well be right.
    usual = sorted(found, key=lambda placing: -found[placing].sum())
    projected = [placing.crs for placing in usual if placing.crs.is_projected]
    for crs in [label] if label else [WGS84, *projected[:1]]:
        fits = waiting & (_are_degrees(xy) if crs.is_geographic else _are_metres(crs, xy))
        if fits.any():
            found[Placing(crs)] = found.get(Placing(crs), False) | fits
            waiting &= ~fits
    return sorted(found.items(), key=lambda item: -item[1].sum())


def place_layer(
    xy: np.ndarray,
    label: CRS | None,
    stated: CRS | None,
    near: Near,
    path: Path,
    topic: notes.Topic,
) -> Placing:
    """The one placing for a whole layer, judged on a sample. `stated` overrules its label."""
    said = stated or label
    if not len(xy):
        with blaming(path):
            raise no_shapes()
    found = placings(xy, said, near, firm=stated is not None)
    if not found or found[0][1].mean() < 0.25:
        raise unplaced(xy[0], said, path)
    placing = found[0][0]
    placing.tell(path.name, topic)
    if said is None:
        notes.assumed(
            topic,
            f"{path.name} does not name its coordinate system. It was taken as "
            f"{crs_name(placing.crs)}, which its numbers fit.",
            advice="If that is wrong, set crs.",
            code="crs_assumed",
        )
    elif label and not label.equals(placing.crs, ignore_axis_order=True):
        reason = "as the study file says" if stated else "which its numbers fit"
        notes.repaired(
            topic,
            f"{path.name} is marked as {crs_name(label)}, but was read as "
            f"{crs_name(placing.crs)}, {reason}.",
            code="crs_corrected",
        )
    likeliest = placings(xy, said, near, firm=False)[0][0].crs if stated else placing.crs
    if likeliest != placing.crs:
        notes.warn(
            topic,
            f"The numbers in {path.name} look more like {crs_name(likeliest)} than "
            f"{crs_name(placing.crs)}. Check the key crs.",
            code="crs_doubted",
        )
    elif placing.crs.is_projected and not _in_use(placing.crs, placing.mend(xy), _ZONE_DEG).any():
        notes.warn(
            topic,
            f"{path.name} lies far outside the region where {crs_name(placing.crs)} is used. If "
            "that is not its coordinate system, set crs.",
            code="crs_doubted",
        )
    return placing


def unplaced(example: np.ndarray, said: CRS | None, path: Path) -> InputError:
    """The error for coordinates that fit no likely system."""
    numbers = f"Coordinates such as {example[0]:.8g}, {example[1]:.8g}"
    return InputError(
        f"{numbers} cannot be in {crs_name(said)}."
        if said
        else f"{numbers} could be in many coordinate systems, and the file does not say which.",
        'Give the right one with the key crs, as in crs = "EPSG:2193".',
        path,
        code="unplaced",
    )


def _systems(label: CRS | None, near: Near, firm: bool) -> Iterator[tuple[CRS, Test]]:
    degrees = _are_degrees if near is None else partial(_in_same_country, middle_deg(near.polygons))
    if label:
        yield label, degrees if label.is_geographic else partial(_in_use, label)
    if firm:
        return
    yield WGS84, in_new_zealand if label and near is None else degrees
    if near is not None and not (label and label.is_projected):
        for crs in (near.source_crs, near.crs):
            if crs.is_projected:
                yield crs, partial(_in_same_district, near, crs)
    for crs, boxes_km in _LAND_KM:
        yield crs, partial(_in_boxes, 1_000 * np.array(boxes_km))


def _are_degrees(xy: np.ndarray) -> np.ndarray:
    return (xy[:, 0] >= -180) & (xy[:, 0] <= 360) & (abs(xy[:, 1]) <= 90)


def _are_metres(crs: CRS, xy: np.ndarray) -> np.ndarray:
    plainly_degrees = in_new_zealand(xy) | in_new_zealand(xy[:, ::-1])
    return np.isfinite(convert(xy, crs, WGS84)).all(axis=1) & ~plainly_degrees


def _in_use(crs: CRS, xy: np.ndarray, margin_deg: float = 0) -> np.ndarray:
    region = crs.area_of_use
    if region is None:
        return _are_metres(crs, xy)
    longitude, latitude = np.nan_to_num(convert(xy, crs, WGS84), posinf=999).T
    width = (region.east - region.west) % 360 or 360
    return (
        _are_metres(crs, xy)
        & ((longitude - region.west + margin_deg) % 360 <= width + 2 * margin_deg)
        & (latitude >= region.south - margin_deg)
        & (latitude <= min(region.north + margin_deg, _NORTHMOST_TOWN_DEG))
    )


def _in_same_country(middle: np.ndarray, xy: np.ndarray) -> np.ndarray:
    apart_deg = abs((xy - middle + 180) % 360 - 180)
    return _are_degrees(xy) & (apart_deg < _SAME_COUNTRY_DEG).all(axis=1)


def _in_same_district(near: Areas, crs: CRS, xy: np.ndarray) -> np.ndarray:
    district = bounds_around(near.polygons, _SAME_DISTRICT_M)
    return _in_boxes(np.array([district]), convert(xy, crs, near.crs))


def _in_boxes(boxes: np.ndarray, xy: np.ndarray) -> np.ndarray:
    points = xy[:, None]
    inside = (points >= boxes[:, :2]) & (points < boxes[:, 2:])
    return (inside[..., 0] & inside[..., 1]).sum(axis=1) > 0


def parse_crs(text: str, file: Path | None, place: str) -> CRS:
    """The coordinate system that a setting names."""
    try:
        crs = usable(_NICKNAMES.get(fold(text)) or CRS(text.strip()))
    except ProjError:
        crs = None
    # PROJ takes any words for the nearest name that it knows, as "New Zealand" for NZGD49.
    is_exact = re.search(r"^\s*\d+\s*$|[:=[]", text) or fold(text) in _NICKNAMES
    if crs is None or not (is_exact or fold(text) == fold(crs.name)):
        raise InputError(
            f"'{text}' is not a coordinate system for maps.",
            'Give an EPSG code, such as "EPSG:2193" for NZTM or "EPSG:4326" for degrees.',
            file,
            place,
            code="unknown_crs",
        )
    return crs


def usable(crs: CRS | None) -> CRS | None:
    """The horizontal part of a system, or None if it ties coordinates to no place on Earth."""
    if not crs or not (crs.is_projected or crs.is_geographic) or "undefined" in crs.name.lower():
        return None
    return crs.to_2d() if len(crs.axis_info) > 2 else crs
