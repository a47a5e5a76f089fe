"""data_dictionary.csv: what each file in a folder of results is, and what its columns mean.

Each stage describes its outputs in a TOML file beside this one. There, a name after a colon is a
layer, and a part such as <pollutant> stands for any such name. An entry with no `meaning` adds
columns to a file that another describes.
"""

import fnmatch
import re
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from airshed.outputs.tables.csv_files import write_csv

NAME = "data_dictionary.csv"
_UNDESCRIBED = {"topic": "study", "meaning": ""}


def write_dictionary(folder: Path) -> None:
    """Describe the files that are in the folder: a row for each, then a row for each column."""
    present = [NAME, *(path.relative_to(folder).as_posix() for path in folder.rglob("*"))]
    rows = [
        (file, column, meaning)
        for output in _outputs()
        for file in output["files"]
        if fnmatch.filter(present, as_pattern(file.partition(":")[0]))
        for column, meaning in {"": output.get("meaning"), **output.get("columns", {})}.items()
        if meaning
    ]
    rows.sort(key=lambda row: row[0])
    write_csv(pd.DataFrame(rows, columns=["file", "column", "meaning"]), folder / NAME)


def entry_for(file: str) -> dict[str, Any]:
    """The entry that says what a file or layer is. Its `topic` is the TOML file that has it."""
    return next((entry for entry in _entries_for(file) if "meaning" in entry), _UNDESCRIBED)


@cache
def meaning_of(file: str, column: str = "") -> str:
    """What a file or layer holds, or one of its columns. It is '' if that is not described."""
    if not column:
        return entry_for(file)["meaning"]
    columns = {n: m for entry in _entries_for(file) for n, m in entry.get("columns", {}).items()}
    return next((columns[name] for name in _fitting(column, columns)), "")


@cache
def _entries_for(file: str) -> list[dict[str, Any]]:
    names = _fitting(file, {name for entry in _outputs() for name in entry["files"]})
    return [entry for name in names for entry in _outputs() if name in entry["files"]]


def _fitting(name: str, names: Iterable[str]) -> list[str]:
    """Those that stand for this name, the most particular first."""
    fitting = (each for each in names if fnmatch.fnmatchcase(name, as_pattern(each)))
    return sorted(fitting, key=lambda each: (each != name, -len(as_pattern(each))))


@cache
def as_pattern(name: str) -> str:
    """A name with parts such as <pollutant>, as a pattern for fnmatch."""
    return re.sub(r"<.*?>", "*", name)


@cache
def _outputs() -> list[dict[str, Any]]:
    return [
        output | {"topic": stage.stem}
        for stage in sorted(Path(__file__).parent.glob("*.toml"))
        for output in tomllib.loads(stage.read_text(encoding="utf-8"))["output"]
    ]
