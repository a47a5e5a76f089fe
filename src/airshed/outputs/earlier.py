"""Telling whether the results in a folder are this study's, or another's."""

import json
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from airshed.errors import listed
from airshed.results import Results

_UNREADABLE = (OSError, ValueError, KeyError, TypeError, StopIteration)


def other_study_in(folder: Path, results: Results) -> str | None:
    """The name of the study whose results the folder holds, unless it is this one.

    A study is still itself when it has been edited, or renamed, moved or copied with its results.
    """
    if (summary := _summary_in(folder)) is None:
        return other_than_batch_in(folder, [])
    return None if _is_same(*summary, results, folder) else f"'{summary[0]}'"


def other_than_batch_in(folder: Path, towns: Iterable[str]) -> str | None:
    """As `other_study_in`, for a batch. It is still itself while it has any of the same towns."""
    try:
        features = json.loads((folder / "towns.geojson").read_bytes())["features"]
        earlier = [feature["properties"]["town"] for feature in features]
    except _UNREADABLE:
        summary = _summary_in(folder)
        return f"'{summary[0]}'" if summary else None
    return None if set(earlier) & set(towns) else f"the batch of {listed(earlier, most=3)}"


def _summary_in(folder: Path) -> tuple[str, str, dict[str, str]] | None:
    """The earlier study's name, its file, and the checksums of its inputs."""
    try:
        summary = json.loads((folder / "summary.json").read_bytes())
        checksums = dict(summary["checksums"])
        return str(summary["name"]), next(iter(checksums)), checksums  # the study file is first
    except _UNREADABLE:
        return None


def _is_same(
    name: str, file: str, checksums: dict[str, str], results: Results, folder: Path
) -> bool:
    study = results.study
    if study.file is None:
        return name == study.name
    here, then = study.file.resolve(), Path(file).resolve()
    beside = here.with_name(PureWindowsPath(file).name)  # the results may be from another system
    if then == here:
        return True
    if beside == here and folder.resolve().is_relative_to(here.parent):
        left_behind = then.parent / folder.resolve().relative_to(here.parent)
        if not then.exists() or (left_behind / "summary.json").exists():
            return True  # the study's whole folder was moved, or copied
    if set(checksums.values()) == set(results.checksums.values()):
        return True
    if beside != here and (then.exists() or beside.exists()):
        return False  # two study files, though one may have begun as a copy of the other
    if then.exists():  # a namesake in another folder
        return name == study.name and "name" in study.model_fields_set
    return name == study.name or checksums[file] == results.checksums[study.file]
