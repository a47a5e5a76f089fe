"""The one interface of all sources of weather: a source lists stations, and each has feeds."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from airshed.downloads.client import ServiceError
from airshed.downloads.services import Service
from airshed.spatial.crs import NZTM
from airshed.study.weather import StationKind
from airshed.weather.hourly import DIRECTION, PM10, PM25, SPEED, TEMPERATURE
from airshed.weather.zones import NZST

Readings = dict[str, pd.DataFrame]  # for each quantity, a table from `readings`

WIND, PARTICLES = (SPEED, DIRECTION), (PM10, PM25)
_CLOSED_AFTER = timedelta(days=365)
# Each council has names of its own. These are looked for in the name of a series.
_NAMES = {
    SPEED: r"wind ?(speed|velocity)",
    DIRECTION: r"wind ?dir",
    TEMPERATURE: r"(air|ambient) ?temp|^(average |mean )?temperature",
    PM10: r"pm[ _]?10\b",
    PM25: r"pm[ _]?2[._ ]?5",
}
_NOT_THE_READING = (
    r"max|minimum|^min\b|gust|\bs(t)?d\b|dev|sigma|daily|\bday|24 ?h|month|annual|mov|exceed|count"
    r"|check|audit|comment|backup|soil|water|grass|ground|(bam|teom|fdms|internal|instrument).*temp"
    r"|temp.*(bam|teom|fdms|internal|instrument)|flow|diff|delta|inversion|coarse|ratio\b"
)
_USUAL_HEIGHT_M = {TEMPERATURE: 2.0, SPEED: 10.0, DIRECTION: 10.0}


class Position(NamedTuple):
    """A place, in degrees."""

    longitude: float
    latitude: float

    @classmethod
    def of(cls, point: shapely.Point) -> "Position":
        """From a point in NZTM."""
        point = gpd.GeoSeries([point], crs=NZTM).to_crs(4326).iloc[0]
        return cls(point.x, point.y)

    @classmethod
    def from_text(cls, longitude: str | None, latitude: str | None) -> "Position | None":
        """None where a list of sites has a blank, or anything else that is not degrees."""
        try:
            position = cls(float(longitude or ""), float(latitude or ""))
        except ValueError:
            return None
        return position if abs(position.longitude) <= 360 and abs(position.latitude) <= 90 else None


@dataclass(frozen=True)
class Feed:
    """What comes in one request: a single series, or all of a station's."""

    name: str
    quantities: Collection[str]
    ask: Callable[[date, date], Readings]  # from one day to another, both included
    first_day: date | None = None
    last_day: date | None = None
    months_a_request: Literal[6, 12] = 12
    # Kept so that nothing is asked for twice.
    answers: dict[tuple[date, date], Readings | ServiceError] = field(default_factory=dict)


@dataclass(frozen=True)
class Station:
    """A place with a record, as its publisher lists it. Of equal feeds, the first is used."""

    name: str
    service: Service
    position: Position
    feeds: list[Feed]
    kind: StationKind = "mast"

    def feeds_of(self, *quantities: str) -> list[Feed]:
        """Those that have any of the quantities."""
        return [feed for feed in self.feeds if set(quantities) & set(feed.quantities)]

    @property
    def has_wind(self) -> bool:
        """Whether it lists both speed and direction."""
        return all(map(self.feeds_of, WIND))


def is_closed(last_day: date | None) -> bool:
    """Whether a last reading is long past."""
    return last_day is not None and date.today() - last_day > _CLOSED_AFTER


def quantity_named(name: str) -> str:
    """What a series measures, or "" if it is only a relative, such as a gust or a daily mean."""
    if re.search(_NOT_THE_READING, name, re.IGNORECASE):
        return ""
    return next((key for key, words in _NAMES.items() if re.search(words, name, re.I)), "")


def off_height_m(name: str, quantity: str) -> float:
    """How far from the standard height a series is, by its name: 1 m if that does not say."""
    height = re.search(r"(?i)(\d+(?:\.\d+)?) ?m(?:et(?:re|er)s?)?(?![a-z/])", name)
    return abs(float(height[1]) - _USUAL_HEIGHT_M.get(quantity, 0)) if height else 1.0


def readings(
    ends: Iterable[object],
    values: Iterable[object],
    unit: str,
    is_bad: Iterable[bool] | None = None,
    zone: str = "+12:00",
) -> pd.DataFrame:
    """A series, by the ISO times that end its periods. `zone` is for times that state none."""
    stamps = pd.Series(list(ends), dtype="str").str.strip()
    stamps = stamps.where(stamps.str.contains(r":\d\d.*(?:Z|[-+]\d\d:?\d\d)$"), stamps + zone)
    times = pd.DatetimeIndex(pd.to_datetime(stamps, format="ISO8601", utc=True), name="time")
    numbers = pd.to_numeric(pd.Series(list(values), dtype=object), errors="coerce").to_numpy(float)
    marks = np.isfinite(numbers) & (False if is_bad is None else np.array(list(is_bad), bool))
    columns = {"value": np.where(marks, np.nan, numbers), "unit": unit.strip(), "is_bad": marks}
    return pd.DataFrame(columns, times.tz_convert(NZST))


def day_in(stamp: str | None) -> date | None:
    """The day of an ISO time, if it is one."""
    try:
        return date.fromisoformat((stamp or "").strip()[:10])
    except ValueError:
        return None
