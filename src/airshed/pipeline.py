"""The stages in order."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from airshed import notes, progress
from airshed.errors import InputError, blaming, gathering, listed, raise_all
from airshed.readers.checksums import checksum
from airshed.readers.study_file import read_toml, validate
from airshed.readers.town import read_town
from airshed.readers.weather import read_weather
from airshed.results import Results, Stages
from airshed.steps.inventory import check_pollutant, make_inventory
from airshed.steps.maps import cut_to_boundary, make_maps
from airshed.steps.projection import make_projection
from airshed.steps.sensors import add_sensors
from airshed.steps.siting import add_siting, make_terrain, siting_options
from airshed.steps.weather import recorded_weather, stated_weather
from airshed.study import Study
from airshed.town import Town
from airshed.weather.hourly import WeatherRecord
from airshed.weather.station import longitude_for_time


def run(study: str | PathLike[str], changes: Mapping[str, Any] | None = None) -> Results:
    """Run every stage that a study file has sections for. Nothing is written.

    `changes` holds keys to use in place of the file's, as in `{"grid": {"cell_m": 25}}`. None
    takes a key or a section out. Everything noted on the way is in `Results.notes`, and warnings
    are also raised as Python warnings.
    """
    file = Path(study).absolute()
    results = calculate(validate(Study, _changed(read_toml(file), changes or {}), file))
    for note in notes.warnings_among(results.notes):
        notes.warn(note.topic, note.text, code=note.code, key=note.key)
    return results


def calculate(
    study: Study,
    *,
    log: notes.Log | None = None,
    get_town: Callable[[Study], Town] = read_town,
    get_record: Callable[..., WeatherRecord | None] = read_weather,
) -> Results:
    """As `run`, with a log that outlives a failure, and inputs perhaps read already."""
    if study.batch is not None:
        raise InputError(
            "This study is for many towns.", "Use airshed batch.", study.file, "[batch]"
        )
    town, inventory, maps, weather = Town(), None, None, None
    problems: list[InputError] = []
    with notes.collecting(log) as log, blaming(study.file):
        # Emissions and weather do not depend on each other, so the problems of both are reported.
        with gathering(problems):
            progress.tell("inputs", "Reading the inputs", 0.0)
            town = cut_to_boundary(get_town(study))
            if town.activity is not None:
                progress.tell("inventory", "Computing the inventory", 0.2)
                inventory = make_inventory(study.name, town.activity, town)
                check_pollutant(inventory, study.pollutant, town, ranking=bool(study.weather))
            if inventory is not None and town.areas is not None and study.areas is not None:
                progress.tell("maps", "Allocating and gridding", 0.25)
                maps = make_maps(
                    inventory,
                    town.areas,
                    town,
                    pollutant=study.pollutant,
                    section=study.areas,
                    rules=study.allocation.rules,
                    grid=study.grid,
                    max_cells=study.limits.max_grid_cells,
                )
        with gathering(problems), notes.concerning("weather"):
            if study.weather is not None:
                progress.tell("weather", "Finding cold, low-wind hours", 0.4)
                if study.weather.stated:
                    weather = stated_weather(study.weather.stated, study.episodes)
                elif record := get_record(
                    study.weather, study.limits, longitude_for_time(town.areas)
                ):
                    weather = recorded_weather(record, town.areas, study.episodes, study.pollutant)
        raise_all(problems)

        stages = Stages(town, inventory, maps, weather)
        if maps is not None and town.elevation is not None:
            stages = replace(stages, terrain=make_terrain(town.elevation, maps.gridded))
        if maps is not None and weather is not None:
            progress.tell("siting", "Ranking sites", 0.55)
            options = siting_options(study, town, maps.gridded)
            stages = add_siting(stages, maps.gridded, weather, options)
            stages = add_sensors(stages, study.sensors, study.survey)
        if study.projection is not None:
            progress.tell("projection", "Projecting emissions", 0.95)
            stages = replace(stages, projection=make_projection(study.projection, study, stages))
        _tell_of_unused_sections(study, stages)

    files = filter(None, [study.file, *(reading.file for reading in log.readings)])
    return Results(study, log.notes, log.readings, {file: checksum(file) for file in files}, stages)


def _tell_of_unused_sections(study: Study, stages: Stages) -> None:
    """Warn of sections that had no effect, because their stage lacks something."""
    for ran, sections, needs in [
        (
            stages.maps,
            ("boundary", "homes", "empty_land", "allocation", "terrain"),
            "[inventory] and [areas]",
        ),
        (
            stages.siting,
            ("sites", "monitors", "constraints", "survey", "sensors"),
            "[inventory], [areas] and [weather]",
        ),
    ]:
        if ran is None and (
            unused := [name for name in sections if name in study.model_fields_set]
        ):
            names = listed(f"[{name}]" for name in unused)
            notes.warn("study", f"No use was made of {names}: that takes {needs} together.")


def _changed(keys: Any, changes: Any) -> Any:
    if not (isinstance(keys, Mapping) and isinstance(changes, Mapping)):
        return changes
    merged = {**keys, **{key: _changed(keys.get(key), new) for key, new in changes.items()}}
    return {key: value for key, value in merged.items() if value is not None}
