"""Inputs that are read once, however many towns use them."""

from collections.abc import Callable
from typing import Any, TypeVar

import geopandas as gpd

from airshed import notes
from airshed.errors import InputError
from airshed.readers.weather import read_weather
from airshed.settings import Limits, Section
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import WeatherRecord
from airshed.weather.station import longitude_for_time

Input = TypeVar("Input")


class SharedInputs:
    """Remembers what each reader gave for each section of a study, with its notes or its error."""

    def __init__(self) -> None:
        self._known: dict[tuple[Callable[..., Any], str], tuple[Any, notes.Log]] = {}

    def read(self, reader: Callable[..., Input], *arguments: Section | float | None) -> Input:
        """As `reader(*arguments)`. The notes are made afresh for each caller."""
        key = (
            reader,
            " ".join(
                one.model_dump_json(exclude_unset=True) if isinstance(one, Section) else str(one)
                for one in arguments
            ),
        )
        if key not in self._known:
            with notes.collecting() as log:
                try:
                    self._known[key] = reader(*arguments), log
                except InputError as error:
                    self._known[key] = error, log
        result, log = self._known[key]
        notes.replay(log)
        if isinstance(result, InputError):
            raise result
        return result

    def record(
        self, weather: WeatherSection | None, limits: Limits, areas: gpd.GeoDataFrame | None
    ) -> WeatherRecord | None:
        """The weather record for a town's areas, if the section names one."""
        if weather is None or not weather.files:
            return None
        return self.read(read_weather, weather, limits, longitude_for_time(areas))
