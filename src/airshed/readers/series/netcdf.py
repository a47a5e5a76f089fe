"""NetCDF: a reanalysis such as ERA5, at the grid point nearest the town, or one station."""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from airshed import notes
from airshed.errors import InputError, quoted
from airshed.readers.files import check_file, check_rows, first_bytes
from airshed.readers.series.columns import choose_stations
from airshed.readers.series.headings import choose, recognise
from airshed.readers.series.layouts import table_of
from airshed.readers.series.publishers import OtherRecordError
from airshed.readers.tables import Sheet, Table
from airshed.study.weather import WeatherSection

_UNSET_FILL = 1e30  # NetCDF's default fill value is about 1e37
_KM_PER_DEGREE = 111.2
_NEAR_KM = 50


def netcdf_table(path: Path, content: bytes, section: WeatherSection) -> Table:
    """One point's series, from the file itself unless its `content` came out of a zip."""
    if not content:
        check_file(path)
    start = content[:3] or first_bytes(path, 3)
    options: dict[str, Any] = {"engine": "h5netcdf"}
    if start == b"CDF":  # a mapped file that turns out to be damaged cannot be closed
        options = {"engine": "scipy", "mmap": False}
    try:
        stored = io.BytesIO(content) if content else path
        with xr.open_dataset(stored, decode_timedelta=False, **options) as dataset:
            return _read(dataset, path, section)
    except InputError:
        raise
    except (OSError, ValueError, TypeError, IndexError, KeyError):
        raise InputError(
            "The NetCDF file is damaged, cut short or of a kind that cannot be read.",
            "Download it again as NetCDF4, or export the series as CSV.",
            code="damaged",
        ) from None


def _read(dataset: xr.Dataset, path: Path, section: WeatherSection) -> Table:
    offered = {str(name): _description(str(name), data) for name, data in dataset.data_vars.items()}
    chosen = choose(offered, "", path.name, section)
    if not chosen:
        raise OtherRecordError(
            f"No mean wind or air temperature was found among {quoted(offered, 12)}.",
            "Download the 10 m u and v components of wind and the 2 m temperature.",
            code="other_record",
        )
    time = _time(dataset)
    check_rows(path, time.size)
    first_day = dataset[next(iter(chosen.values()))].isel({time.dims[0]: slice(24)})
    dataset, lat_lon = _at_one_place(dataset, first_day.notnull(), path, section)
    columns, parts = {"time": time.dt.round("min").to_numpy().astype("datetime64[m]")}, {}
    for name in chosen.values():
        values = _along(dataset[name], str(time.dims[0])).astype(float)
        columns[name] = np.where(np.abs(values) < _UNSET_FILL, values, np.nan)
        about = (str(dataset[name].attrs.get(key, "")) for key in ("standard_name", "units"))
        parts[name] = (*offered[name], *about)
    cells = pd.DataFrame({name: values.astype(str) for name, values in columns.items()})
    cells = cells.replace("nan", "").assign(**lat_lon).set_axis(cells.index + 1)
    table = table_of(Sheet(path, "", cells.iloc[:0], row_word="time step"), cells)
    return replace(table, parts=table.parts | parts)


def _description(name: str, data: xr.DataArray) -> tuple[str, ...]:
    """A variable's long name says more than its name, and rules out gusts and dew points."""
    texts = [str(data.attrs.get(key, "unknown")) for key in ("long_name", "standard_name")]
    parts = (name, *(text for text in texts if text != "unknown"))
    is_air = texts[1] == "air_temperature" and recognise(name, texts[1])
    return (name, texts[1]) if is_air and recognise(texts[0]) else parts


def _time(dataset: xr.Dataset) -> xr.DataArray:
    times = [
        dataset[name]
        for name, variable in dataset.variables.items()
        if variable.ndim == 1 and variable.dtype.kind == "M" and variable.size
    ]
    if not times:
        raise InputError(
            "There is no series of times in the ordinary calendar.",
            "Download hourly data for the whole period.",
            code="no_times",
        )
    return max(times, key=lambda time: (time.size, time.name == "valid_time"))


def _coordinate(dataset: xr.Dataset, *names: str) -> xr.DataArray | None:
    for name in names:
        if name in dataset.variables:
            return dataset[name]
        if isinstance(dataset.attrs.get(name), int | float | np.number):
            return xr.DataArray(dataset.attrs[name])
    return None


def _at_one_place(
    dataset: xr.Dataset, has_data: xr.DataArray, path: Path, section: WeatherSection
) -> tuple[xr.Dataset, dict[str, str]]:
    """The named station, else the nearest point that has data, as ERA5-Land has none at sea."""
    if "station" in dataset.dims and section.station:
        names = list(dataset["station"].to_numpy().astype(str))
        dataset = dataset.isel(station=names.index(choose_stations(names, section.station)[0]))
    north = _coordinate(dataset, "latitude", "lat")
    east = _coordinate(dataset, "longitude", "lon")
    if north is None or east is None:
        return dataset, {}
    north, east = xr.broadcast(north, east)
    has_data = has_data.any([name for name in has_data.dims if name not in north.dims])
    is_given = None not in (section.longitude, section.latitude)
    town = (section.longitude, section.latitude) if is_given else (east.mean(), north.mean())
    distance_km = _flat_distance_km(east, north, *np.array(town, float))
    distance_km = distance_km.where(has_data) if has_data.any() else distance_km
    nearest = distance_km.argmin(...) if distance_km.ndim else {}
    longitude, latitude = (float(east[nearest]) + 180) % 360 - 180, float(north[nearest])
    _tell_of_point(f"{latitude:.3f}, {longitude:.3f}", distance_km, is_given, path.name)
    return dataset.isel(nearest), {"latitude": f"{latitude:.5f}", "longitude": f"{longitude:.5f}"}


def _flat_distance_km(east: Any, north: Any, longitude: float, latitude: float) -> Any:
    """From points in degrees to a place, by the equirectangular approximation."""
    across = ((east - longitude + 180) % 360 - 180) * np.cos(np.radians(north))
    return _KM_PER_DEGREE * np.hypot(north - latitude, across)


def _tell_of_point(point: str, distance_km: xr.DataArray, is_given: bool, file_name: str) -> None:
    """If the town's place is not given, only the middle of a small grid can stand in."""
    if not is_given and distance_km.max() > _NEAR_KM:
        raise InputError(
            f"The file covers {distance_km.size:,} places over a wide area.",
            "Give the town's latitude and longitude under [weather].",
            code="wide_grid",
        )
    if (apart_km := float(distance_km.min())) > _NEAR_KM:
        notes.warn(
            "weather",
            f"The nearest point in {file_name} ({point}) is {apart_km:,.0f} km from the latitude "
            "and longitude in the study file.",
            code="grid_point_far",
        )
    elif distance_km.size > 1:
        which = "nearest the town" if is_given else "in the middle"
        advice = "" if is_given else "To choose, give latitude and longitude under [weather]."
        text = f"The point {which} ({point}) was read from {file_name}."
        notes.assumed("weather", text, advice=advice)


def _along(data: xr.DataArray, time: str) -> np.ndarray:
    if "expver" in data.dims:  # ERA5 holds each hour as either final or provisional data
        data = data.mean("expver")
    if others := [str(name) for name, size in data.sizes.items() if name != time and size > 1]:
        raise InputError(
            f"'{data.name}' has several values for each time, along {quoted(others)}.",
            "Download a single level at a single place.",
            code="several_levels",
        )
    return data.to_numpy().ravel()
