"""data_dictionary.csv: what each file in a folder of results is, and what its columns mean.

Each stage describes its outputs in a TOML file beside this one. There, a name after a colon is a
layer, and a part such as <pollutant> stands for any such name. An entry with no `meaning` adds
columns to a file that another describes.
"""

import fnmatch
import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from airshed.outputs.tables.csv_files import write_csv

NAME = "data_dictionary.csv"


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


def as_pattern(name: str) -> str:
    """A name with parts such as <pollutant>, as a pattern for fnmatch."""
    return re.sub(r"<.*?>", "*", name)


@cache
def _outputs() -> list[dict[str, Any]]:
    return [
        output
        for stage in sorted(Path(__file__).parent.glob("*.toml"))
        for output in tomllib.loads(stage.read_text(encoding="utf-8"))["output"]
    ]
