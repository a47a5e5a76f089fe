"""What the commands print."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd
from rich import box
from rich.console import Console, ConsoleOptions, RenderableType
from rich.padding import Padding
from rich.segment import Segment
from rich.table import Table
from rich.text import Text

from airshed.commands.streams import printable
from airshed.errors import counted
from airshed.glossary import POLLUTANTS, SCREENING_CAVEAT
from airshed.inventory.result import Inventory
from airshed.inventory.tables import sector_shares
from airshed.notes import Note, Reading, warnings_among
from airshed.outputs.start_page import START_PAGE
from airshed.outputs.wording.basis import weather_basis
from airshed.outputs.wording.need import need_in_brief, need_question
from airshed.outputs.wording.numbers import percent, rounded
from airshed.outputs.wording.options import options_in_words
from airshed.outputs.wording.projection import projection_in_brief
from airshed.outputs.wording.sensors import sensors_in_brief
from airshed.outputs.wording.verdict import recommendation
from airshed.progress import Event
from airshed.results import Results
from airshed.sensors.comparison import SensorComparison
from airshed.siting.result import Siting
from airshed.spatial.balance import winter_balance
from airshed.weather.analysis import describe_wind
from airshed.weather.episodes import describe_episodes

SITES_SHOWN = 10
_FIRST_TO_OPEN = (
    *(START_PAGE, "report.html", "report.docx", "map.html", "project.qgz"),
    *("sites.csv", "survey_plan.csv", "inventory.xlsx", "compliance.csv"),
)


class _Console(Console):
    """All text passes through `render`, and our own colours are added only after it."""

    def render(
        self, renderable: RenderableType, options: ConsoleOptions | None = None
    ) -> Iterable[Segment]:
        for segment in super().render(renderable, options):
            yield segment if segment.control else segment._replace(text=printable(segment.text))


# Markup is off, so that a user's "[red]" or a study's "[areas]" is printed as it is.
console = _Console(markup=False, emoji=False, highlight=False)


def show_progress(event: Event) -> None:
    """Show that a step has begun."""
    console.print(f"{event.words}...", style="dim")


def heading(text: str) -> None:
    """Start a part of the output."""
    console.print(f"\n{text}", style="bold")


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int) -> None:
    """Print rows whose first `text_columns` are words and whose others are numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for position, title in enumerate(headings):
        table.add_column(
            title, justify="left" if position < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*row)
    console.print(table)


def show_readings(readings: Sequence[Reading]) -> None:
    """How each file was understood."""
    for reading in readings:
        console.print(
            f"\n{reading.role.capitalize()}: {reading.file}", style="bold", soft_wrap=True
        )
        for name, fact in reading.facts.items():
            console.print(f"  {name.replace('_', ' ')}: {fact}", soft_wrap=True)


def show_notes(notes: Sequence[Note], title: str = "Notes") -> None:
    """The notes by kind, with the warnings last where they are seen."""
    if notes:
        heading(title)
    for note in sorted(notes, key=lambda note: (note.kind == "warning", note.kind)):
        style = "bold yellow" if note.kind == "warning" else "cyan"
        line = Text.assemble((f"{note.kind.capitalize()}: ", style), note.text)
        console.print(
            Padding.indent(line, 2) if console.is_terminal else line,
            soft_wrap=not console.is_terminal,
        )


def show_warnings(notes: Sequence[Note], others_are_in: str) -> None:
    """The warnings, which would be lost among the routine notes, and a count of those."""
    warnings = warnings_among(notes)
    show_notes(warnings, "Warnings")
    if others := len(notes) - len(warnings):
        console.print(
            f"\nFor {counted(others, 'note')} on what was assumed, repaired or left out, read "
            f"{others_are_in} or use airshed check."
        )


def show_results(results: Results, notes_are_in: str) -> None:
    """The headline of each stage that ran, and the warnings."""
    if results.stages.inventory:
        _show_emissions(results.stages.inventory, results.mass_balance, results.study.pollutant)
    if (weather := results.stages.weather) and weather.wind.hours and weather.wind.nights:
        heading("Episodes")
        console.print(
            f"{weather_basis(results, weather)} "
            f"{counted(weather.wind.hours, 'hour')} on {counted(weather.wind.nights, 'night')} "
            f"were {describe_episodes(results.study.episodes)}. Their wind was "
            f"{describe_wind(weather.wind)}."
        )
    if results.stages.need:
        heading(need_question(results.stages))
        console.print(need_in_brief(results.stages))
    if results.stages.sensors:
        heading("Sensors")
        console.print(sensors_in_brief(results.stages.sensors))
    if results.stages.projection:
        heading("Projection")
        console.print(projection_in_brief(results.stages.projection))
    show_warnings(results.notes, notes_are_in)
    if results.stages.siting:
        _show_ranking(results.stages.siting, results.study.pollutant, results.stages.sensors)
        heading("The options")
        options = options_in_words(results.stages.siting)
        show_table(list(options), options.to_numpy().tolist(), text_columns=2)
        answer, *paragraphs = recommendation(results.stages.siting)
        heading(answer)
        for paragraph in filter(None, paragraphs):
            console.print(f"{paragraph}\n")
        console.print(SCREENING_CAVEAT, style="dim")


def show_files(folder: Path, written: Sequence[Path]) -> None:
    """Where the results are, and which to open first."""
    console.print(
        f"\nWrote {counted(len(written), 'file')} to {folder}", style="bold", soft_wrap=True
    )
    for name in _FIRST_TO_OPEN:
        if folder / name in written:
            console.print(f"  {folder / name}", soft_wrap=True)


def _show_emissions(inventory: Inventory, balance: pd.DataFrame | None, pollutant: str) -> None:
    if balance is None:
        heading(f"Emissions of {POLLUTANTS[pollutant]}")
        table = sector_shares(inventory, pollutant)
        table = None if table is None else table.filter(regex="kg/day|t/year|%")
    else:
        heading(f"Mass balance: winter {POLLUTANTS[pollutant]}, kg/day")
        table = winter_balance(balance, pollutant)
    if table is None:
        console.print("The inventory has none.")
    else:
        rows = ([name, *map(rounded, row)] for name, row in table.iterrows())
        show_table(["Sector", *table.columns], rows, text_columns=1)
    if balance is not None:
        console.print(
            "Largest relative difference, over all pollutants and periods: "
            f"{balance['relative_error'].max():.0e}"
        )


def _show_ranking(siting: Siting, pollutant: str, survey: SensorComparison | None) -> None:
    sites, label = siting.sites, POLLUTANTS[pollutant]
    titles = {"score_ug_m3": "Score, µg/m³", "score_terrain_ug_m3": "With terrain"}
    if survey and siting.air.corrected:
        titles = {"corrected_ug_m3": "Score, µg/m³", "score_ug_m3": f"Model's {label}"}
        label = f"{POLLUTANTS[survey.measured.pollutant]}, as the sensors correct it,"
    heading(f"Ranking: {label} over {siting.air.deciding.period}")
    scores = {column: title for column, title in titles.items() if column in sites}
    rows = []
    for _, site in sites.head(SITES_SHOWN).iterrows():
        remark = f" ({site['spot']})" if site.get("spot") else ""
        remark += " (tied)" if site["tied_with_first"] else ""
        remark += "" if site["meets_constraints"] else " (fails a constraint)"
        remark += f", {site['place']}" if siting.proposed else ""
        figures = [*map(rounded, site[list(scores)]), percent(site["share_of_highest"])]
        rows.append([str(site["rank"]), site["name"] + remark, *figures])
    show_table(["Rank", "Site", *scores.values(), "Of the peak"], rows, text_columns=2)
    if len(sites) > SITES_SHOWN:
        console.print(f"The other {len(sites) - SITES_SHOWN:,} are in sites.csv.")
