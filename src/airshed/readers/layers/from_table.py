"""Shapes from a table: pairs of coordinates, or outlines written out as WKT."""

import re
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from airshed import notes
from airshed.errors import gathering, listed
from airshed.readers.layers.placing import Near, placings, unplaced
from airshed.readers.tables import Table, spellings
from airshed.spatial.crs import WGS84, convert, crs_name
from airshed.spatial.shapes import which

HEADINGS = ("name", "longitude", "latitude", "easting", "northing", "lon", "lat", "x", "y", "wkt")

_AXES = spellings("coordinates")
_WKT = r"(?i)(SRID=\d+;)?(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)[ ZM]*\("
_TWO_ANGLES = r"^\(?(-?\d{1,3}\.\d+)\s*[,; ]\s*(-?\d{1,3}\.\d+)\)?$"
_ANGLE = re.compile(
    r"(?P<before>[NSEW])?\s*(?P<minus>[-−–])?(?P<degrees>\d{1,3}(?:[.,]\d+)?)\s*[°º˚d:]?"
    r"(?:(?<=\D)\s*(?P<minutes>[0-5]?\d(?:[.,]\d+)?)\s*['’\u2032:]?)?"
    r"(?:(?<=\D)\s*(?P<seconds>[0-5]?\d(?:[.,]\d+)?)\s*(?:[\"”″]|'')?)?\s*(?P<after>[NSEW])?"
)
_AT_ODDS_M = 500  # more than a change of datum, or a gate against the middle of the grounds
_NO_POSITION = ("unknown", "tbc", "tba", "?", "-999", "-9999")


def written_shapes(table: Table) -> gpd.GeoDataFrame | None:
    """The table with its column of WKT, if it has one, as its shapes."""
    for heading in table.headings:
        text = table.text(heading)
        if text.iloc[:50].str.match(_WKT).any():
            plain = text.str.replace(r"(?i)^SRID=\d+;", "", regex=True).to_numpy()
            shapes = shapely.from_wkt(plain, on_invalid="fix")
            if (broken := text.index[shapely.is_missing(shapes) & (text != "")]).size:
                raise table.error(
                    "The outline cannot be read. Spreadsheets cut long ones short.",
                    "Download the layer as a GeoPackage.",
                    broken[0],
                    heading,
                )
            return gpd.GeoDataFrame(table.cells.drop(columns=heading), geometry=shapes)
    return None


def table_points(
    table: Table, stated: CRS | None, near: Near
) -> tuple[gpd.GeoDataFrame, dict[str, str]]:
    """A point for each row that has a position, and the facts of how they were found."""
    table, pairs = coordinate_columns(table)
    if stated and stated.is_projected:
        pairs.sort(key=lambda pair: pair[0] in table.like(_AXES["longitude"]))
    target = WGS84 if near is None else near.crs
    of_the_areas = None if near is None else near.source_crs
    rows = table.cells.index.rename("row")
    points = np.full((len(table), 2), np.nan)
    given = np.zeros(len(table), dtype=bool)
    used: list[str] = []
    systems = []
    for pair in pairs:
        if given.all():
            break
        xy = np.column_stack([_coordinate(table, heading) for heading in pair])
        at = np.flatnonzero(~given & np.isfinite(xy).all(axis=1) & xy.any(axis=1))
        if not at.size:
            continue
        given[at] = True
        used += pair
        are_degrees = np.median(abs(xy[at])) <= 360
        label = stated if stated and stated.is_geographic == are_degrees else None
        found = placings(xy[at], label, near, firm=label is not None)
        if not found:
            raise unplaced(xy[at[0]], label, table.path)
        for placing, fits in found:
            points[at[fits]] = convert(placing.mend(xy[at[fits]]), placing.crs, target)
            subject = f"{which(rows[at[fits]])} of {table.path.name}"
            placing.tell(subject, table.topic)
            systems.append(crs_name(placing.crs))
            if placing.crs not in (label, WGS84, of_the_areas):
                notes.assumed(
                    table.topic,
                    f"The coordinates in {subject} were taken as {systems[-1]}, which their "
                    "numbers fit.",
                    advice="If that is wrong, set crs.",
                    code="crs_assumed",
                )

    if not given.any():
        raise table.error("No row has coordinates.", f"Fill in {listed(pairs[0])}.", code="blank")
    placed = np.isfinite(points).all(axis=1)
    for tell, lacking, fault in (
        (notes.left_out, ~given, "no"),
        (notes.warn, given & ~placed, "impossible"),
    ):
        if lacking.any():
            told = f"Places with {fault} coordinates were left out in {table.path.name}"
            tell(table.topic, f"{told}: {which(rows[lacking])}.", code=f"{fault}_coordinates")
    frame = gpd.GeoDataFrame(
        table.cells[placed], geometry=shapely.points(points[placed]), crs=target
    )
    if near is not None and len(used) < 2 * len(pairs):
        _warn_if_at_odds(frame, table, used, near)
    return frame, {"coordinates": listed(used), "coordinate system": listed(dict.fromkeys(systems))}


def _warn_if_at_odds(points: gpd.GeoDataFrame, table: Table, used: list[str], near: Near) -> None:
    """A table may give each position twice, and only one may have been kept up to date."""
    rest, apart_m = replace(table, cells=table.cells.drop(columns=used)), 0.0
    with gathering([]), notes.collecting():
        others, facts = table_points(rest, None, near)
        apart_m = points.distance(others.geometry.reindex(points.index)).median()
    if apart_m > _AT_ODDS_M:
        table.note(
            notes.warn,
            f"{listed(used)} were used, but {facts['coordinates']} give "
            f"places about {apart_m / 1_000:,.1f} km from them. Delete the pair that is wrong.",
            code="positions_differ",
        )


def coordinate_columns(table: Table) -> tuple[Table, list[tuple[str, str]]]:
    """Each pair of headings for x and y, with the table, in which a joint column is now two."""
    pairs: list[tuple[str, str]] = []
    for x, y in (("longitude", "latitude"), ("easting", "northing"), ("x", "y")):
        xs, ys = table.like(_AXES[x]), table.like(_AXES[y])
        if len(xs) == len(ys):
            pairs += zip(xs, ys, strict=True)
        elif xs and ys:
            raise table.error(
                f"It is not clear which of {listed(xs + ys)} belong together.",
                "Rename or delete all but one pair.",
                code="several_columns",
            )
    if pairs:
        return table, pairs
    for heading in table.headings:
        parts = table.text(heading).str.extract(_TWO_ANGLES).fillna("")
        if (parts[0] != "").sum() > (table.text(heading) != "").sum() / 2:
            y, x = f"{heading} (first)", f"{heading} (second)"  # as web maps give them
            return replace(table, cells=table.cells.assign(**{y: parts[0], x: parts[1]})), [(x, y)]
    raise table.error(
        f"There are no columns of coordinates among {listed(table.headings, most=20)}.",
        "Head two columns longitude and latitude, or easting and northing.",
        code="no_column",
    )


def _coordinate(table: Table, heading: str) -> np.ndarray:
    """A column of numbers, which may be written as 35°56'12"S."""
    text = table.text(heading)
    odd = text[text.str.contains(r"[°º˚:NSEW]|^\S{1,4} \d\d? ")]
    angles = pd.Series({row: _degrees(cell) for row, cell in odd.items()}, dtype=float).dropna()
    rest = table.only(text.index.drop(angles.index))
    return rest.numbers(heading, missing=_NO_POSITION).combine_first(angles).to_numpy()


def _degrees(text: str) -> float:
    if not (angle := _ANGLE.fullmatch(text)):
        return np.nan
    parts = [float((angle[p] or "0").replace(",", ".")) for p in ("degrees", "minutes", "seconds")]
    is_negative = angle["minus"] or {angle["before"], angle["after"]} & {"S", "W"}
    return (parts[0] + parts[1] / 60 + parts[2] / 3_600) * (-1 if is_negative else 1)
