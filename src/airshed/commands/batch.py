"""`airshed batch`."""

from collections.abc import Iterator
from glob import glob
from pathlib import Path

import pandas as pd

from airshed import notes
from airshed.batch.job import raise_failures
from airshed.batch.runner import run_batch
from airshed.batch.workers import process_pool, warm_up
from airshed.commands import terminal
from airshed.errors import counted
from airshed.glossary import SCREENING_CAVEAT
from airshed.outputs.batch_files import NOT_COMPARABLE
from airshed.outputs.start_page import START_PAGE
from airshed.outputs.wording.need import BASINS
from airshed.outputs.wording.numbers import rounded
from airshed.progress import Event

TOWNS_SHOWN = 10


def run_studies(studies: list[Path], folder: Path, data_only: bool, workers: int | None) -> None:
    """Run the batch, show its densest towns, and end with the problems of any that failed."""
    terminal.show_progress(Event("inputs", "Reading the inputs"))
    with notes.collecting() as log, process_pool(workers) as pool:
        warm_up(pool)
        towns = run_batch(
            _expanded(studies), folder, data_only=data_only, executor=pool, progress=_show_progress
        )
    terminal.show_warnings(log.notes, "a town's summary.json")
    _show_densest(towns.dropna(subset="peak_kg_day_km2").head(TOWNS_SHOWN))
    _show_neediest(towns.dropna(subset="need_rank").sort_values("need_rank").head(TOWNS_SHOWN))
    counts = ", ".join(f"{n:,} {status}" for status, n in towns["status"].value_counts().items())
    terminal.heading(f"{counted(len(towns), 'town')}: {counts}")
    if warned := int((towns["warnings"] > 0).sum()):
        terminal.console.print(f"{warned:,} gave warnings, which are in each town's summary.json.")
    for name in (START_PAGE, "towns.csv"):
        terminal.console.print(f"  {folder / name}", soft_wrap=True)
    raise_failures(towns.to_dict("records"))


def _expanded(studies: list[Path]) -> Iterator[Path]:
    """Windows leaves wildcards to the program."""
    for study in studies:
        matches = [] if study.exists() else sorted(glob(str(study)))  # noqa: PTH207
        yield from map(Path, matches or [str(study)])


def _show_progress(town: str, status: str, finished: int, total: int) -> None:
    style = "bold yellow" if status == "failed" else "dim"
    terminal.console.print(f"{finished:>{len(str(total))}}/{total} {town}: {status}", style=style)


def _show_densest(towns: pd.DataFrame) -> None:
    if towns.empty:
        return
    terminal.heading("The densest towns in winter")
    words = towns[["decision", "decision_site"]].astype("string").fillna("")
    words.loc[words["decision"] == "survey_first", "decision_site"] = ""  # only a leaning
    rows = (
        [
            town.town,
            ": ".join(filter(None, [town.decision.replace("_", " "), town.decision_site])),
            town.weather_from,
            rounded(town.highest_ug_m3) + "*" * pd.notna(town.caution),
            rounded(town.peak_kg_day_km2),
        ]
        for town in towns.assign(**words).itertuples()
    )
    headings = ["Town", "Decision", "Weather", "Peak score, µg/m³", "Peak, kg/km²/day"]
    terminal.show_table(headings, rows, text_columns=3)
    if towns["caution"].notna().any():
        terminal.console.print(f"* {NOT_COMPARABLE}")
    if towns["decision"].notna().any():
        terminal.console.print(SCREENING_CAVEAT, style="dim")


def _show_neediest(towns: pd.DataFrame) -> None:
    if towns.empty:
        return
    terminal.heading("Towns with no monitor in this study, by their need for one")
    rows = (
        [
            town.town,
            f"{town.wood_homes_within_1_km:,}",
            f"{town.winter_pm25_ug_m3:.0f} ({town.winter_pm25_low_ug_m3:.0f} to "
            f"{town.winter_pm25_high_ug_m3:.0f})",
        ]
        for town in towns.itertuples()
    )
    terminal.show_table(["Town", "Burners within 1 km", "Likely winter PM2.5, µg/m³"], rows, 1)
    terminal.console.print(BASINS)
