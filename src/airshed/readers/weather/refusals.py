"""Files and parts of files that hold no hourly weather, or hold it in a form that is not read."""

import re

from airshed.errors import InputError

_NOT_READ = {  # by how the file starts: what it is, and the way forward
    rb"GRIB": ("GRIB", "Download it as NetCDF instead."),
    rb'"TOB\d"': ("a Campbell logger's binary table", "Convert it to TOA5 with CardConvert."),
    rb"WDAT\d": ("WeatherLink's own database", "Export the records from WeatherLink as text."),
    rb"\d{4}\w{6}\d{17}\w[-+]\d{5}[-+]\d{6}": (
        "NOAA ISD in its fixed-width form",
        "Download the station's GHCNh file, or ISD as CSV.",
    ),
    rb"\d{4}( \d\d){3}( +-?\d+){8}\s": ("NOAA ISD-Lite", "Download the station's GHCNh file."),
    rb"[\d-]{10}[,;]\d\d?(,[-\d.]*){11}\s": (
        "Meteostat's older bulk form, with no headings",
        "Export the hours with headings. Its speeds are km/h and its times UTC.",
    ),
    rb'\s*\[?\s*\{\s*"(latitude|data|meta)"': ("JSON", "Download the record as CSV instead."),
}


class NoWeatherError(InputError):
    """There is no hourly weather here. Another sheet or section of the file may still have some."""

    is_from_a_publisher = False  # so it cannot be any other input of a study


class OtherRecordError(NoWeatherError):
    """A sound record of something else, such as rain or gusts, that came in the same download."""


def check_form(content: bytes) -> None:
    """Refuse, by its name, a form of weather file that is not read."""
    for start, (name, remedy) in _NOT_READ.items():
        if re.match(start, content[:200]):
            error = NoWeatherError(f"The file is {name}, which is not read.", remedy)
            error.is_from_a_publisher = name != "JSON"
            raise error
