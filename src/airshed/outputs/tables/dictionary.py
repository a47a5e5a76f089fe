"""data_dictionary.csv: what each file in a folder of results is, and what its columns mean."""

import re
import tomllib
from collections.abc import Iterator
from fnmatch import fnmatchcase
from importlib.resources import files
from pathlib import Path

import pandas as pd

from airshed.outputs.tables.csv_files import write_csv

NAME = "data_dictionary.csv"


def write_dictionary(folder: Path) -> None:
    """Describe the files that are in the folder."""
    present = [NAME, *(path.relative_to(folder).as_posix() for path in folder.rglob("*"))]
    rows = [
        row
        for row in entries()
        if any(fnmatchcase(name, as_pattern(row["file"].partition(":")[0])) for name in present)
    ]
    write_csv(pd.DataFrame(rows), folder / NAME)


def entries() -> Iterator[dict[str, str]]:
    """A row for each kind of file, with no `column`, and then a row for each of its columns."""
    text = (files("airshed.outputs.tables") / "dictionary.toml").read_text(encoding="utf-8")
    for entry in tomllib.loads(text)["output"]:
        for file in entry["files"]:
            yield {"file": file, "column": "", "meaning": entry["meaning"]}
            for column, meaning in entry.get("columns", {}).items():
                yield {"file": file, "column": column, "meaning": meaning}


def as_pattern(name: str) -> str:
    """A name with parts such as <pollutant>, as a pattern for fnmatch."""
    return re.sub(r"<.*?>", "*", name)
