"""The page that sorts first in a folder of results, and leads to every other file."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from airshed import __version__
from airshed.errors import counted
from airshed.glossary import SCREENING_CAVEAT
from airshed.notes import warnings_among
from airshed.outputs.tables.dictionary import NAME, entry_for
from airshed.outputs.templates import write_page
from airshed.outputs.wording.basis import emissions_basis, weather_in_words
from airshed.outputs.wording.need import need_in_brief, need_question
from airshed.outputs.wording.verdict import recommendation
from airshed.results import Results

START_PAGE = "00_START_HERE.html"


def write_start_page(results: Results, folder: Path) -> None:
    """The answer, then what each reader should open. Call it once the other files are written."""
    study = results.study
    maps = ("corrected_decision", f"exposure_{study.pollutant}")
    figures = [path for name in maps if (path := folder / "figures" / f"{name}.png").exists()]
    _write(
        folder,
        title=study.name,
        notice=study.report.notice,
        answers=[(label, text) for label, text in _answers(results) if text],
        caveat=SCREENING_CAVEAT if results.stages.siting else "",
        picture=figures[0].read_bytes() if figures else None,
        warnings=[note.text for note in warnings_among(results.notes)],
    )


def write_batch_start_page(towns: pd.DataFrame, folder: Path) -> None:
    """Each row of a batch's table, with a link to the town's own start page."""
    rows = towns[["town", "folder", "recommendation", "problem"]].astype("string").fillna("")
    failed = (rows["problem"] != "").sum()
    answer = f"{len(rows) - failed:,} of {counted(len(rows), 'town')} ran to the end."
    answers = [("", f"{answer} Each has a start page of its own.")]
    _write(folder, title="A batch of towns", answers=answers, towns=rows.to_dict("records"))


def _answers(results: Results) -> Iterator[tuple[str, str]]:
    """The report's findings with their questions, the chief one first."""
    stages = results.stages
    if stages.siting:
        labels = ("", "Why?", "How sure is this?", "What next?")
        yield from zip(labels, recommendation(stages.siting), strict=True)
    elif stages.inventory:
        yield "", emissions_basis(stages.inventory, results.study.pollutant)
    yield need_question(stages), need_in_brief(stages)
    if (weather := stages.weather) and not stages.siting:
        yield "", weather_in_words(results, weather)


def _write(folder: Path, **values: Any) -> None:
    names = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    by_topic: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name in sorted(names | {NAME}):
        entry = entry_for(name)
        by_topic[entry["topic"]][entry["meaning"]].append(name)
    values = dict.fromkeys(["notice", "caveat", "picture", "warnings", "towns"], "") | values
    values |= {"present": names | {NAME}, "by_topic": by_topic, "version": __version__}
    write_page("start_page.html", folder / START_PAGE, start_page=START_PAGE, **values)
