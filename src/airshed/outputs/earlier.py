"""Telling whether the results in a folder are this study's, or another's."""

import json
from pathlib import Path, PureWindowsPath

from airshed.results import Results


def other_study_in(folder: Path, results: Results) -> str | None:
    """The name of the study whose results the folder holds, unless it is this one.

    A study is still itself when it has been edited, or renamed, moved or copied with its results.
    """
    try:
        summary = json.loads((folder / "summary.json").read_bytes())
        name, checksums = str(summary["name"]), dict(summary["checksums"])
        file = next(iter(checksums))  # the study file comes first
    except (OSError, ValueError, KeyError, TypeError, StopIteration):
        return "a batch of towns" if (folder / "best_sites.geojson").is_file() else None
    return None if _is_same(name, file, checksums, results, folder) else f"'{name}'"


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
