"""A sensor survey: a mean for each place, or time series."""

from airshed.errors import InputError, counted
from airshed.readers.particles import paths_of, placed, read_parts
from airshed.readers.series.headings import COLUMN_KEYS
from airshed.sensors.joining import by_name
from airshed.sensors.readings import NEARBY_M, Readings
from airshed.study.sensors import SensorsSection
from airshed.town import Areas
from airshed.weather.hourly import PM10, PM25


def read_sensors(section: SensorsSection, areas: Areas, pollutant: str) -> Readings:
    """The sensors in or near the areas. `pollutant` is preferred, if as many sensors have it."""
    parts, positions = read_parts(section, areas, "sensors")
    # Optical sensors that give these scales do not see coarse particles, and only estimate PM10.
    is_estimate = any(p.quantity == PM10 and p.scales.keys() & {"ATM", "CF=1"} for p in parts)
    sizes = [PM10, PM25] if pollutant == "pm10" and not is_estimate else [PM25, PM10]
    size = max(sizes, key=lambda s: len({p.name for p in parts if p.quantity == s and p.scales}))
    rows, series = by_name(parts, size, "sensors")
    places = placed(rows, positions, areas)
    near = places.geometry.map(lambda p: p and areas.polygons.distance(p).min() <= NEARBY_M).eq(
        True
    )
    if not near.any():
        raise InputError(
            f"Of {counted(len(places), 'sensor')}, none has a position in or near the areas.",
            "Check the coordinates, or name a file of them with positions under [sensors].",
            section.positions.file if section.positions else section.file[0],
            code="no_sensor_near",
        )
    kept = places[near | places.geometry.isna()]
    series = {name: each for name, each in series.items() if name in kept.index}
    far = tuple(places.index.difference(kept.index))
    files = tuple(path.as_posix() for path in paths_of(section))
    return Readings(COLUMN_KEYS[size], kept, series, far, files)
