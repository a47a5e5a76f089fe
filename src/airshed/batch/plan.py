"""From study files to jobs."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from airshed import notes
from airshed.batch.job import Job, failure, weather_origin
from airshed.batch.towns import town_jobs
from airshed.errors import InputError, blaming, raise_all
from airshed.ledger import Ledger
from airshed.outputs.batch_files import Outcome
from airshed.pipeline import read_record
from airshed.readers.files import limited
from airshed.readers.study_file import read_study
from airshed.steps.inputs import read_town
from airshed.steps.weather import has_unplaced_particles, without_particles
from airshed.study import Study
from airshed.weather.station import centre_of, distance_km

_SAME_TOWN_KM = 0.1  # between the middles of two studies' areas


def plan_jobs(files: Iterable[Path]) -> list[Job | Outcome]:
    """Read every input once. A study or a town whose inputs are bad has its outcome already."""
    ledger = Ledger()
    planned: list[Job | Outcome] = []
    for file in dict.fromkeys(file.absolute() for file in files):
        try:
            study = read_study(file)
        except InputError as error:
            planned.append(failure(f"{file.parent.name}/{file.name}", error))
            continue
        planned += plan_study(study, ledger)

    sharers = defaultdict(list)
    for job in planned:
        if isinstance(job, Job) and job.record is not None:
            sharers[_weather_files(job)].append(job)
    return [
        _sharing(job, sharers[_weather_files(job)]) if isinstance(job, Job) else job
        for job in planned
    ]


def plan_study(study: Study, ledger: Ledger) -> list[Job | Outcome]:
    """The job of one study, or of each of its towns."""
    if study.batch is not None:
        with blaming(study.file), limited(study.limits):
            return list(town_jobs(study, study.batch, ledger))
    problems: list[InputError] = []
    try:
        with notes.collecting() as log, blaming(study.file):
            town = read_town(study, ledger, problems)
            raise_all(problems)
            record = read_record(study.weather, study.limits, town.areas, ledger)
    except InputError as error:
        return [failure(study.name, error)]
    origins = {
        "emissions_from": "its own study" if study.inventory else "none",
        "weather_from": weather_origin(study.weather),
    }
    return [Job(study, town, record, log, ledger, origins)]


def _weather_files(job: Job) -> frozenset[Path]:
    weather = job.study.weather
    return frozenset(file.resolve() for file in (weather.files if weather else []))


def _sharing(job: Job, sharers: list[Job]) -> Job:
    """Studies of one town may share its measurements. Those of different towns may not."""
    record = job.record
    if record is None or len(sharers) == 1:
        return job
    if has_unplaced_particles(record):
        centres = [centre_of(one.town.areas) for one in sharers if one.town.areas is not None]
        if any(distance_km(centres[0], centre) > _SAME_TOWN_KM for centre in centres):
            with notes.collecting(job.log):
                record = job.ledger.run(without_particles, record)
    return replace(job, record=record, shares_weather=True)
