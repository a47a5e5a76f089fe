"""The [weather] section of a study file."""

from typing import Literal

from pydantic import Field

from airshed.settings import Section, StatedWind
from airshed.study.paths import InputPath


class WeatherSection(Section):
    """A weather record in one or more files, or a stated wind in its place."""

    files: list[InputPath] = Field(default_factory=list)
    stated: StatedWind | None = None
    timezone: str | None = None
    stamp: Literal["end", "start"] = "end"
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=360)
