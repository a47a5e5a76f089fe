"""What all sources of weather have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import shapely

from airshed.downloads.services import Service
from airshed.spatial.crs import NZTM

_CLOSED_AFTER = timedelta(days=365)
_JANUARY_TO_AUGUST = timedelta(days=243)


class Position(NamedTuple):
    """A place, in degrees."""

    longitude: float
    latitude: float

    @classmethod
    def middle_of(cls, outline: shapely.Geometry) -> "Position":
        """The centroid of a shape in NZTM."""
        point = gpd.GeoSeries([outline.centroid], crs=NZTM).to_crs(4326).iloc[0]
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
class Station:
    """A place with a record, as its publisher lists it."""

    name: str
    service: Service
    position: Position
    first_day: date | None
    last_day: date | None
    has_wind: bool
    has_particles: bool
    # Writes the readings from one day to another in a folder, and returns the files.
    fetch: Callable[[date, date, Path], list[Path]]

    @property
    def is_closed(self) -> bool:
        """Whether its last reading is long past."""
        return self.last_day is not None and date.today() - self.last_day > _CLOSED_AFTER

    def latest(self, winters: int) -> tuple[date, date]:
        """The first and last day of the years that hold its latest whole winters."""
        last = min(self.last_day or date.max, date.today())
        first = date((last - _JANUARY_TO_AUGUST).year - winters + 1, 1, 1)
        return max(first, self.first_day or first), last


def day_in(stamp: str | None) -> date | None:
    """The day of an ISO time, if it is one."""
    try:
        return date.fromisoformat((stamp or "").strip()[:10])
    except ValueError:
        return None


def spans(first: date, last: date, days: int) -> list[tuple[date, date]]:
    """A period in pieces that a server will take. Each includes both its days."""
    starts = (first + timedelta(day) for day in range(0, (last - first).days + 1, days))
    return [(start, min(start + timedelta(days - 1), last)) for start in starts]
