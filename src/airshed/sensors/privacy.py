"""Keeping volunteers' homes out of what is published.

Names and positions are changed before the model is asked for anything. No result is worked out
from a true position, so none can give one away, not even the dips in the map of uncertainty.
"""

import re
from dataclasses import replace

import geopandas as gpd
import numpy as np

from airshed import notes
from airshed.errors import InputError
from airshed.glossary import fold
from airshed.sensors.readings import Readings
from airshed.sensors.settings import SensorOptions

_ADDRESS = re.compile(r"\b\d+[a-z]?[ ,_]+[^\W\d_]{3}", re.IGNORECASE)


def blurred(points: gpd.GeoSeries, blur_m: float) -> gpd.GeoSeries:
    """Each point at the centre of its square on a fixed grid. Nothing random can be undone."""
    notes.assumed(
        "sensors",
        f"Each sensor was moved to the centre of its {blur_m:g} m square, for privacy. Every "
        "result uses these positions.",
    )
    return points.transform(lambda xy: (np.floor(xy / blur_m) + 0.5) * blur_m)


def with_public_names(readings: Readings, options: SensorOptions) -> Readings:
    """The readings with the sensors numbered, if their names are to be hidden."""
    private = [name for name in readings.places.index if name != options.reference]
    hide, names = options.hide_names, [*private, *readings.far]
    if hide is None and options.blur_m:
        hide = any(map(_ADDRESS.search, names))
        if not hide:
            notes.assumed(
                "sensors",
                "The sensors' names are published as they are.",
                advice="If they point to homes, set hide_names = true under [sensors].",
            )
    if not hide:
        return readings
    for file in readings.files:
        if any(_is_named_for(file, name) for name in names):
            raise InputError(
                f"The file '{file}' is named for its sensor, and the results list each file.",
                "Rename the files or folders, and give the sensor's name in a column.",
                place="[sensors] hide_names",
                code="file_names_sensor",
            )
    notes.assumed(
        "sensors", "For privacy the sensors are numbered, in the order of their positions' file."
    )
    public = {name: f"Sensor {number}" for number, name in enumerate(private, 1)}
    # A reader's note may quote a heading or a cell, and notes are published.
    hidden = public | dict.fromkeys(readings.far, "a far sensor")
    notes.rename("sensors", {name: hidden[name] for name in filter(_is_telling, hidden)})
    series = {public.get(name, name): each for name, each in readings.series.items()}
    return replace(readings, places=readings.places.rename(index=public), series=series)


def _is_named_for(file: str, name: str) -> bool:
    """A folder counts only for an address, as it may well share a town's name with a sensor."""
    where = file if _ADDRESS.search(name) else file.rpartition("/")[2]
    return _is_telling(name) and fold(name) in fold(where)


def _is_telling(name: str) -> bool:
    """A short name, such as 'A1', turns up in other text by chance and points to no home."""
    return len(fold(name)) > 4
