"""Weather records as their publishers give them, put together as one hourly series."""

from pathlib import Path

from airshed import notes
from airshed.errors import InputError, gathering, raise_all
from airshed.readers.weather.files import read_sources
from airshed.readers.weather.record import assemble
from airshed.readers.weather.source import NoWeatherError, Source
from airshed.settings import Limits
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import ESSENTIAL, WeatherRecord

__all__ = ["looks_like_weather", "read_weather"]


def read_weather(section: WeatherSection, limits: Limits | None = None) -> WeatherRecord:
    """Read the section's files, which may overlap and come in any order and layout."""
    if not section.files:
        raise InputError("[weather] has no record to read.", "List its files in 'files'.")
    errors: list[InputError] = []
    files: dict[Path, list[Source]] = {}
    for path in dict.fromkeys(section.files):
        with gathering(errors):
            files[path] = read_sources(path, section, limits or Limits())
    raise_all(errors)
    return assemble(files, section)


def looks_like_weather(path: Path) -> bool:
    """Whether a file holds wind or temperature, even if it needs a setting before it will read."""
    with notes.collecting():
        try:
            sources = read_sources(path, WeatherSection(files=[path]), Limits())
        except NoWeatherError:
            return False
        except InputError as error:
            return "[weather" in error.remedy
    return any(channel.quantity in ESSENTIAL for source in sources for channel in source.channels)
