"""What the worker process does. Each task takes and returns plain data."""

import json
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from airshed import notes, progress
from airshed.app import view
from airshed.app.folder import INPUTS, RESULTS, SIDECAR, STUDY, unused
from airshed.commands.init import draft_from_files
from airshed.commands.init.download import Choices, fetch_study, record_of
from airshed.commands.init.draft import Draft
from airshed.commands.init.emissions import borrowed_heating
from airshed.errors import InputError, listed, raise_all
from airshed.memory import explaining_memory
from airshed.outputs.publish import check_replaceable
from airshed.outputs.write import write_results
from airshed.readers.recognise import ROLES, Found
from airshed.results import Results
from airshed.workspace import Workspace

Roles = dict[str, str]  # the user's corrections, by the `id` that `recognise` gave each file
Advice = list[tuple[str, str]]  # what is left to do, each with its section

_WAYS_TO_WEATHER = (
    "Best is to get the hourly Wind and Temperature of the nearest climate station from "
    "data.niwa.co.nz, and add those files here. Or download the town again with Open-Meteo's "
    "modelled weather. Failing both, fill in “Wind from” below."
)
_MANY_TOWNS = InputError("This study is for many towns.", "Run it with airshed batch.")
_workspace = lru_cache(maxsize=2)(Workspace)


def recognise(folder: Path, roles: Roles) -> dict[str, Any]:
    """What each dropped file was taken for, and any towns to choose from."""
    draft = _draft(folder, roles, None)
    files = [
        {
            "id": json.dumps([name := one.path.relative_to(folder / INPUTS).as_posix(), one.layer]),
            "name": f"{name} ({one.layer})" if one.layer else name,
            "role": one.role,
            "used": one in draft.used,
            "why": _remark(one, draft),
        }
        for one in sorted(draft.found, key=lambda one: (one.path in draft.unknown, one.path))
    ]
    return {"files": files, "roles": ROLES, "towns": draft.towns}


def create(folder: Path, roles: Roles, town: str) -> Advice:
    """Write a study for the dropped files."""
    (draft := _draft(folder, roles, town)).write(folder / STUDY)
    return draft.steps


def download(folder: Path, town: str, station: str, open_meteo: bool) -> tuple[Path, Advice]:
    """Fetch what the folder lacks of a town, and write a study beside any that has been changed."""
    with notes.collecting():  # `look` finds the warnings in the download's record
        fetched = fetch_study(town, file := folder / STUDY, (), Choices(station, open_meteo))
    if not fetched.write(file):
        fetched.write(file := unused(file))
    advice = fetched.draft.steps
    if fetched.no_weather:
        advice = [(key, text) for key, text in advice if key != "weather"]
        advice.append(("weather", f"{fetched.no_weather} {_WAYS_TO_WEATHER}"))
    elif others := [f"{one.name} ({one.km:.1f} km)" for one in fetched.stations if not one.files]:
        advice.append(("weather", f"Other stations nearby are {listed(others)}."))
    return file, advice


def look(study: Path, screen: str) -> dict[str, Any]:
    """Run the study as far as it goes, and return what a screen shows of it."""
    checked = _workspace(study).check()
    shown: dict[str, Any] = {"briefs": {}, "findings": {}, "notes": checked.notes}
    shown["problems"] = [_MANY_TOWNS] if checked.towns else checked.problems
    shown["readings"] = checked.readings
    if record := record_of(study):
        shown["download"] = record.model_dump(include={"failures", "warnings"})
    if checked.results:
        shown |= view.in_words(checked.results)
    if screen == "finish":
        return shown | _written(study.parent / RESULTS, checked.results)
    stages, settings = checked.stages, checked.study
    if checked.results and checked.results.stages.maps:
        shown["map"] = view.town_map(checked.results, shown.get("places", []), screen == "explore")
    elif stages and stages.town.areas is not None:
        shown["map"] = view.bare_map(stages.town.areas)
    if screen == "check" and settings and stages and stages.weather and stages.weather.wind.hours:
        shown["rose"] = view.wind_rose(stages.weather, settings.episodes)
    return shown


def heating_to_borrow(study: Path) -> dict[str, Any]:
    """A first estimate of home heating, which takes in coal if the census counts it."""
    with_coal = borrowed_heating(["wood", "coal"])
    problems = _workspace(study).check({"inventory": {"heating": with_coal}}).problems
    lacks_coal = any((problem.key, problem.code) == ("census", "no_column") for problem in problems)
    return borrowed_heating(["wood"]) if lacks_coal else with_coal


def write(study: Path) -> list[str]:
    """Write the results as `airshed run` does, and return any warnings about doing so."""
    check_replaceable(study.parent / RESULTS)
    raise_all((checked := _workspace(study).check()).problems)
    if (results := checked.results) is None:
        raise _MANY_TOWNS
    log, earlier = notes.Log(results.notes), len(results.notes)
    with explaining_memory(study, results.study.grid.cell_m), notes.collecting(log):
        write_results(results, study.parent / RESULTS)
    return [note.text for note in notes.warnings_among(log.notes[earlier:])]


def _draft(folder: Path, roles: Roles, town: str | None) -> Draft:
    progress.tell("files", "Looking at each file")
    inputs = folder / INPUTS
    dropped = [path for path in sorted(inputs.glob("[!.]*")) if not SIDECAR.search(path.name)]
    corrections = {}
    for file, role in roles.items():
        name, layer = json.loads(file)
        corrections[inputs / name, layer] = role
    return draft_from_files(dropped, town, corrections)


def _remark(file: Found, draft: Draft) -> str:
    if file.role == "weather" and len(draft.offered("weather")) > 1:
        return "Weather files are joined. If two have the same readings, leave one out."
    if file.role and file not in draft.used and len(draft.offered(file.role)) > 1:
        return "To use it, leave out the other file of this kind."
    return "" if file.role else draft.unknown.get(file.path, "")


def _written(folder: Path, results: Results | None) -> dict[str, Any]:
    """When the folder's results were written, and whether from the inputs as they are now."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        summary = folder / "summary.json"
        then = set(json.loads(summary.read_bytes())["checksums"].values())
        time = datetime.fromtimestamp(summary.stat().st_mtime)
        return {
            "written": f"at {time:%H:%M} on {time.day} {time:%B %Y}",
            "is_current": results is not None and then == set(results.checksums.values()),
            "files": [path.name for path in folder.iterdir()],
        }
    return {}
