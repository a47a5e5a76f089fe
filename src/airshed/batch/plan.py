"""From study files to jobs."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from airshed import notes
from airshed.batch.job import Job, failure, weather_origin
from airshed.batch.shared import SharedInputs
from airshed.batch.towns import town_jobs
from airshed.errors import InputError, blaming
from airshed.outputs.batch_files import Outcome
from airshed.readers.study_file import read_study
from airshed.readers.town import read_town
from airshed.study import Study


def plan_jobs(files: Iterable[Path]) -> list[Job | Outcome]:
    """Read every input. A study or a town whose inputs are bad has its outcome already."""
    shared = SharedInputs()
    planned: list[Job | Outcome] = []
    for file in dict.fromkeys(file.absolute() for file in files):
        try:
            study = read_study(file)
        except InputError as error:
            planned.append(failure(f"{file.parent.name}/{file.name}", error))
            continue
        if study.batch is None:
            planned.append(_whole_study(study, shared))
        else:
            with blaming(file):
                planned.extend(town_jobs(study, study.batch, shared))
    users = Counter(filter(None, map(_weather_files, planned)))
    return [
        replace(job, shares_weather=users[_weather_files(job)] > 1) if isinstance(job, Job) else job
        for job in planned
    ]


def _weather_files(job: Job | Outcome) -> frozenset[Path]:
    weather = job.study.weather if isinstance(job, Job) else None
    return frozenset(file.resolve() for file in (weather.files if weather else []))


def _whole_study(study: Study, shared: SharedInputs) -> Job | Outcome:
    try:
        with notes.collecting() as log, blaming(study.file):
            town = read_town(study)
            record = shared.record(study.weather, study.limits, town.areas)
    except InputError as error:
        return failure(study.name, error)
    origins = {
        "emissions_from": "its own study" if study.inventory else "none",
        "weather_from": weather_origin(study.weather),
    }
    return Job(study, town, record, log, origins)
