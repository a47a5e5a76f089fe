"""Weather records as their publishers give them, put together as one hourly series."""

from pathlib import Path

from airshed import notes
from airshed.errors import InputError, SeveralInputErrors, gathering, raise_all
from airshed.readers.weather.files import read_sources
from airshed.readers.weather.record import assemble
from airshed.readers.weather.source import NoWeatherError, OtherRecordError, Source
from airshed.settings import Limits
from airshed.study.weather import WeatherSection
from airshed.weather.hourly import PM10, PM25, WeatherRecord

__all__ = ["read_weather", "weather_headings"]


def read_weather(
    section: WeatherSection, limits: Limits | None = None, town_longitude: float | None = None
) -> WeatherRecord:
    """Read the section's files, which may overlap and come in any order and layout.

    `town_longitude` settles the town's standard time, where the section does not.
    """
    if not section.files:
        raise InputError("[weather] has no record to read.", "List its files in 'files'.")
    errors: list[InputError] = []
    files: dict[Path, list[Source]] = {}
    for path in dict.fromkeys(section.files):
        with gathering(errors):
            files[path] = read_sources(path, section, limits or Limits())
    if not files or not all(isinstance(error, OtherRecordError) for error in errors):
        raise_all(errors)
    with gathering(errors):
        record = assemble(files, section, town_longitude)
        for error in errors:  # the other files were enough
            assert error.file is not None
            notes.warn("weather", f"{error.file.name} was not used. {error.cause} {error.remedy}")
            notes.understood(error.file, "weather", layout="not used")
        return record
    raise errors[0] if len(errors) == 1 else SeveralInputErrors(errors)


def weather_headings(path: Path) -> dict[str, str] | None:
    """The heading of each quantity in a file, or None if it holds no wind or temperature.

    A record that needs a setting before it will read is still a record, with no headings yet.
    """
    with notes.collecting():
        try:
            sources = read_sources(path, WeatherSection(files=[path]), Limits())
        except NoWeatherError:
            return None
        except InputError as error:
            return {} if "[weather" in error.remedy else None
    headings = {channel.quantity: channel.name for each in sources for channel in each.channels}
    return headings if headings.keys() - {PM10, PM25} else None
