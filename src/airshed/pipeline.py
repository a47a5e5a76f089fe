"""The stages in order.

Each stage is called through `ledger.run`, which does it again only if its arguments or its files
have changed. So a stage is given no more than it needs, and never alters what it is given.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import geopandas as gpd

from airshed import notes, progress
from airshed.errors import InputError, blaming, gathering, listed, raise_all
from airshed.ledger import Ledger
from airshed.measurements.airsheds import running_monitors
from airshed.readers.files import limited
from airshed.readers.study_file import read_study
from airshed.readers.weather import read_weather
from airshed.results import Results, Stages, Weather
from airshed.settings import Limits
from airshed.siting.ranking import choose_site
from airshed.steps.inputs import read_town
from airshed.steps.inventory import check_pollutant, make_inventory
from airshed.steps.maps import cut_to_boundary, make_maps
from airshed.steps.measurements import make_need, monitors_record, rules_of, stations_record
from airshed.steps.projection import make_projection
from airshed.steps.sensors import compare_sensors, corrected_air
from airshed.steps.siting import (
    check_at_station,
    make_air,
    make_constraints,
    make_plan,
    make_terrain,
    siting_options,
    weather_as_modelled,
)
from airshed.steps.weather import recorded_weather, stated_weather
from airshed.study import Study
from airshed.study.weather import WeatherSection
from airshed.town import Town
from airshed.weather.hourly import WeatherRecord
from airshed.weather.station import longitude_for_time


def run(study: str | PathLike[str], changes: Mapping[str, Any] | None = None) -> Results:
    """Run every stage that a study file has sections for. Nothing is written.

    `changes` holds keys to use in place of the file's, as in `{"grid": {"cell_m": 25}}`. None
    takes a key or a section out. Everything noted on the way is in `Results.notes`, and warnings
    are also raised as Python warnings.
    """
    results = calculate(read_study(study, changes))
    raise_warnings(results)
    return results


def raise_warnings(results: Results) -> None:
    """Tell a Python caller of the notes that say the result may be wrong."""
    for note in notes.warnings_among(results.notes):
        notes.warn(note.topic, note.text, code=note.code, key=note.key)


def calculate(
    study: Study,
    *,
    log: notes.Log | None = None,
    ledger: Ledger | None = None,
    town: Town | None = None,
    record: WeatherRecord | None = None,
    reached: Callable[[Stages], None] = lambda stages: None,
) -> Results:
    """As `run`. The `log` outlives a failure, and `reached` is told the stages done so far.

    A batch gives the `town` and its `record`, which it has read already.
    """
    if study.batch is not None:
        cause, remedy = "This study is for many towns.", "Use airshed batch."
        raise InputError(cause, remedy, study.file, "[batch]", code="needs_batch")
    ledger = ledger or Ledger()
    problems: list[InputError] = []
    with notes.collecting(log) as log, blaming(study.file):
        progress.tell("inputs", "Reading the inputs", 0.0)
        stages = Stages(town or read_town(study, ledger, problems))
        # Emissions and weather do not depend on each other, so the problems of both are reported.
        if not problems:
            with gathering(problems):
                stages = _with_emissions(stages, study, ledger)
        with gathering(problems), notes.concerning("weather"):
            stages = replace(stages, weather=_weather(study, stages.town.areas, record, ledger))
        reached(stages)
        raise_all(problems)

        with notes.concerning("measurements"):
            stages = _with_measurements(stages, study, ledger)
        stages = _with_siting(stages, study, ledger)
        reached(stages)
        if study.projection is not None:
            progress.tell("projection", "Projecting emissions", 0.95)
            with notes.concerning("projection"), limited(study.limits):
                projection = ledger.run(make_projection, study.projection, study, stages)
            stages = replace(stages, projection=projection)
        reached(stages)
        _tell_of_unused_sections(study, stages)

    files = filter(None, [study.file, *(reading.file for reading in log.readings)])
    checksums = {file: ledger.checksum(file) for file in files}
    return Results(study, log.notes, log.readings, checksums, stages)


def read_record(
    weather: WeatherSection | None, limits: Limits, areas: gpd.GeoDataFrame | None, ledger: Ledger
) -> WeatherRecord | None:
    """The weather record for a town's areas, if the section names one."""
    if weather is None or not weather.files:
        return None
    with notes.concerning("weather"), limited(limits):
        return ledger.run(read_weather, weather, longitude_for_time(areas))


def _with_emissions(stages: Stages, study: Study, ledger: Ledger) -> Stages:
    """The town cut to its boundary, its inventory, and the maps of that."""
    town, inventory, maps = stages.town, None, None
    # The emissions do not depend on these, so are kept when they change.
    ground = replace(town, sites=None, monitors=None, sensors=None, excluded_land=None)
    ground = replace(ground, records=None, elevation=None, basemap=None, word_template=None)
    with notes.concerning("boundary"):
        areas = ledger.run(cut_to_boundary, replace(ground, activity=None)).areas
    ground = replace(ground, areas=areas)
    if town.activity is not None:
        progress.tell("inventory", "Computing the inventory", 0.2)
        with notes.concerning("inventory"):
            inventory = ledger.run(make_inventory, study.name, town.activity, ground)
            ledger.run(check_pollutant, inventory, study.pollutant, ground, bool(study.weather))
    if inventory is not None and areas is not None and study.areas is not None:
        progress.tell("maps", "Allocating and gridding", 0.25)
        with notes.concerning("areas"):
            maps = ledger.run(
                make_maps,
                inventory,
                areas,
                ground,
                pollutant=study.pollutant,
                section=study.areas,
                rules=study.allocation.rules,
                grid=study.grid,
                max_cells=study.limits.max_grid_cells,
            )
    return replace(stages, town=replace(town, areas=areas), inventory=inventory, maps=maps)


def _weather(
    study: Study, areas: gpd.GeoDataFrame | None, record: WeatherRecord | None, ledger: Ledger
) -> Weather | None:
    if study.weather is None:
        return None
    progress.tell("weather", "Finding cold, low-wind hours", 0.4)
    if study.weather.stated:
        return ledger.run(stated_weather, study.weather.stated, study.episodes)
    record = record or read_record(study.weather, study.limits, areas, ledger)
    if record is None:
        return None
    return recorded_weather(record, areas, study.episodes, study.pollutant, ledger)


def _with_measurements(stages: Stages, study: Study, ledger: Ledger) -> Stages:
    """The town's record, and whether it needs a monitor."""
    town, rules = stages.town, rules_of(study.standard, study.pollutant)
    weather = stages.weather if study.weather and study.weather.files else None
    section, areas, name = study.measurements, town.areas, study.name
    if section and town.records:
        progress.tell("measurements", "Judging the monitors' records", 0.5)
        found = ledger.run(monitors_record, town.records, section, areas, weather, name, rules)
        if found is None and not (study.inventory or study.weather):
            cause, remedy = "No monitor of the record is in the areas.", "Choose some with where."
            raise InputError(cause, remedy, place="[measurements]")
        # A council that gives its monitor's record expects that monitor to be weighed as a site.
        if section.as_monitors and town.monitors is None and stages.maps and stages.weather:
            town = replace(town, monitors=ledger.run(running_monitors, town.records, areas))
    else:
        section = None if section and section.file else section  # a batch's town with no monitor
        has_emissions = town.activity is not None
        found = ledger.run(stations_record, weather, section, areas, has_emissions, name, rules)
    stages = replace(stages, town=town, measurements=found)
    need = ledger.run(make_need, stages.record, areas, town.census, town.census_rules)
    return replace(stages, need=need)


def _with_siting(stages: Stages, study: Study, ledger: Ledger) -> Stages:
    """The terrain, the air, the sensors and last the decision, as far as the study allows."""
    town, maps, weather = stages.town, stages.maps, stages.weather
    if maps is not None and town.elevation is not None:
        with notes.concerning("terrain"):
            stages = replace(stages, terrain=ledger.run(make_terrain, town.elevation, maps.gridded))
    if maps is None or weather is None:
        return stages
    progress.tell("siting", "Ranking sites", 0.55)
    survey = None
    with notes.concerning("sites"):
        constraints = ledger.run(
            make_constraints, study.constraints, town.roads, town.excluded_land, maps.gridded
        )
        options = siting_options(study, constraints)
        kind = study.weather.station_kind if study.weather else "mast"
        air = ledger.run(make_air, maps.gridded, weather, stages.terrain, options, kind)
        station = ledger.run(check_at_station, air, weather)
    if town.sensors and study.sensors:
        with notes.concerning("sensors"):
            survey = ledger.run(compare_sensors, town.sensors, study.sensors, weather, air)
            air = ledger.run(corrected_air, air, survey)
    with notes.concerning("sites"):
        siting = ledger.run(choose_site, air, town.sites, town.monitors)
    with notes.concerning("survey"):
        plan = ledger.run(make_plan, siting, study.survey)
    weather = ledger.run(weather_as_modelled, weather, air)
    return replace(
        stages, weather=weather, station=station, sensors=survey, siting=siting, survey_plan=plan
    )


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
        unused = [name for name in sections if name in study.model_fields_set]
        if ran is None and unused:
            names = listed(f"[{name}]" for name in unused)
            text = f"No use was made of {names}: that takes {needs} together."
            notes.warn("study", text, code="unused_section", key=unused[0])
