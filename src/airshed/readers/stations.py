"""A batch's table of weather stations."""

from pathlib import Path
from typing import Any

from airshed import notes
from airshed.errors import InputError
from airshed.readers.study_file import validate
from airshed.readers.tables import read_table
from airshed.study.weather import WeatherSection


def read_stations(path: Path, shared: WeatherSection | None) -> dict[str, WeatherSection]:
    """By station, a [weather] section with its files and position and the `shared` settings.

    A station with several files has a row for each.
    """
    required = ("name", "longitude", "latitude", "file")
    table = read_table(path, expect=required, topic="weather")
    name, longitude, latitude, file = map(table.require, required)
    names, files = table.text(name), table.text(file)
    if (blank := (names == "") | (files == "")).any():
        raise table.error("A station needs a name and a file.", "Fill them in.", blank.idxmax())
    position = {
        "longitude": table.numbers(longitude, minimum=-180, maximum=360, required=True),
        "latitude": table.numbers(latitude, minimum=-90, maximum=90, required=True),
    }
    own = {
        key: table.text(heading) for key in ("timezone", "stamp") if (heading := table.find(key))
    }
    common = shared.model_dump(exclude_unset=True, exclude={"stated"}) if shared else {}

    stations = {}
    for station, rows in names.groupby(names, sort=False).groups.items():
        settings: dict[str, Any] = common | {"files": files[rows].tolist()}
        for key, values in (position | own).items():
            given = values[rows].loc[lambda values: values != ""].unique().tolist()
            if len(given) > 1:
                cause = f"The rows of '{station}' differ in {key}."
                raise table.error(cause, "Make them agree, or name two stations.", rows[-1])
            settings |= {key: given[0]} if given else {}
        try:
            stations[station] = validate(WeatherSection, settings, path)
        except InputError as error:
            first = error.problems[0]
            raise table.error(first.cause, first.remedy, rows[0]) from None
    notes.understood(path, "weather stations", **table.facts, stations=f"{len(stations):,}")
    return stations
