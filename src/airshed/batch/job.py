"""One town's run, with its inputs already read, so that any process can do it."""

import dataclasses
import hashlib
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr
from pydantic import BaseModel

from airshed import __version__, notes
from airshed.errors import InputError, gathering, listed, raise_all
from airshed.ledger import Ledger
from airshed.memory import explaining_memory
from airshed.outputs.batch_files import Outcome, outcome_of, write_receipt
from airshed.outputs.publish import check_replaceable
from airshed.outputs.write import write_results
from airshed.pipeline import calculate
from airshed.steps.weather import checked_hours, recorded_weather
from airshed.study import Study
from airshed.study.weather import WeatherSection
from airshed.town import Town
from airshed.weather.hourly import WeatherRecord


@dataclass(frozen=True)
class Job:
    """`log` has what was noted in reading, and `origins` says where emissions and wind are from.

    `shares_weather` is true if another town of the batch has the same weather files.
    """

    study: Study
    town: Town
    record: WeatherRecord | None
    log: notes.Log
    ledger: Ledger
    origins: dict[str, str]
    shares_weather: bool = False


def packed(job: Job) -> Job:
    """The job with what its worker need not repeat: checksums, and a shared station's hours."""
    study, record = job.study, job.record
    with notes.collecting(), gathering([]):  # the worker will tell of these
        if record and job.shares_weather:
            with notes.concerning("weather"):
                job.ledger.run(checked_hours, record, study.episodes)
                if record.latitude is not None:
                    areas = job.town.areas
                    recorded_weather(record, areas, study.episodes, study.pollutant, job.ledger)
        for reading in job.log.readings:
            job.ledger.checksum(reading.file)
    return dataclasses.replace(job, ledger=job.ledger.extract(record))


def do_job(job: Job, folder: Path, data_only: bool, fingerprint: str) -> Outcome:
    """Calculate and write one town. Any failure is an outcome, since it must not stop the rest."""
    planned = len(job.log.readings)
    try:
        if folder.exists():
            check_replaceable(folder)
        with explaining_memory(job.study.file, job.study.grid.cell_m):
            results = calculate(
                job.study, log=job.log, ledger=job.ledger, town=job.town, record=job.record
            )
            with notes.collecting() as writing:
                written = write_results(results, folder, data_only=data_only)
        outcome = outcome_of(results, job.origins, job.shares_weather)
        read_late = {one.file: results.checksums[one.file] for one in results.readings[planned:]}
        write_receipt(folder, fingerprint, read_late, written, outcome)
    except Exception as error:
        return failure(job.study.name, error)
    return dataclasses.replace(outcome, warnings_from_writing=notes.warnings_among(writing.notes))


def weather_origin(weather: WeatherSection | None) -> str:
    """Where a study's own weather is from, in a word or two."""
    if weather is None:
        return "none"
    return "stated wind" if weather.stated else weather.files[0].name


def failure(name: str, error: BaseException) -> Outcome:
    """The outcome of a town that could not be done."""
    if isinstance(error, BrokenExecutor):
        problem = (
            "A worker was stopped, most often for want of memory. Run the batch again with fewer "
            "--workers: the towns that were done are kept."
        )
    else:
        problem = str(error) if isinstance(error, InputError) else f"airshed failed: {error!r}"
    return Outcome({"town": name, "status": "failed", "problem": problem}, [])


def raise_failures(towns: Iterable[Mapping[str, Any]]) -> None:
    """Raise, as one, the problems of whichever of the towns failed. Each is told once."""
    failed: dict[str, list[str]] = {}
    for town in towns:
        if town["status"] == "failed":
            failed.setdefault(town["problem"], []).append(town["town"])
    raise_all([InputError(problem, "", place=listed(names)) for problem, names in failed.items()])


def fingerprint_of(job: Job, data_only: bool) -> str:
    """A digest of the town's own data and settings: an edit to another town does not change it.

    A file that a stage reads later is not in it. The receipt has the checksums of those.
    """
    record = job.ledger.run(_digest, job.record)  # once for all the towns that share it
    inputs = [job.study, job.town, record, job.origins, job.shares_weather, job.log.notes]
    return _digest([__version__, data_only, *inputs])


def _digest(value: Any) -> str:
    digest = hashlib.sha256()
    for part in _parts(value):
        digest.update(len(part).to_bytes(8) + part)
    return digest.hexdigest()


def _parts(value: Any) -> Iterator[bytes]:
    if isinstance(value, gpd.GeoDataFrame):
        yield from _parts([str(value.crs), value.to_wkb()])
    elif isinstance(value, pd.DataFrame | pd.Series):
        # A plain index is only a row's number in its file, which other towns' rows can shift.
        labelled = not pd.api.types.is_integer_dtype(value.index)
        yield from _parts(list(pd.DataFrame(value).columns))
        yield str(getattr(value.index, "tz", None)).encode()
        yield pd.util.hash_pandas_object(value, index=labelled).to_numpy().tobytes()
    elif isinstance(value, pd.Index):
        yield from _parts(value.to_frame(index=False))
    elif isinstance(value, xr.DataArray):  # whose repr shows only its corners
        yield from _parts([value.to_numpy(), *(axis.to_numpy() for axis in value.indexes.values())])
    elif isinstance(value, np.ndarray):
        yield value.tobytes()
    elif isinstance(value, BaseModel):
        yield value.model_dump_json(exclude_unset=True).encode()  # a stated default can matter
        yield value.model_dump_json().encode()
    elif dataclasses.is_dataclass(value):
        yield from _parts(vars(value))
    elif isinstance(value, Mapping):
        yield from _parts(list(value.items()))
    elif isinstance(value, list | tuple | set | frozenset):
        for item in value if isinstance(value, list | tuple) else sorted(value):
            yield from _parts(item)
    else:
        yield repr(value).encode()
