"""`airshed init`."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from airshed import notes
from airshed.commands import terminal
from airshed.commands.init.draft import Draft
from airshed.commands.init.emissions import add_inventory
from airshed.commands.init.places import add_areas, add_census, add_layers
from airshed.commands.init.weather import add_weather
from airshed.errors import InputError
from airshed.outputs.inputs.study_template import Block, Setting, refuse_to_replace, write_study
from airshed.readers.recognise import ROLES, Found, files_in, recognise
from airshed.study import FORMAT


def init_study(files: Sequence[Path], out: Path, town: str | None) -> None:
    """Write a study file for the files, and say what each was taken for and what to do next."""
    refuse_to_replace(out)
    found, unknown = recognise_all(files)
    if not found:
        show_files(Draft([], None), unknown)
        raise InputError(
            "None of the files was recognised as an input.",
            "Name census polygons, census counts, a weather record, sites or inventory tables.",
        )
    draft = Draft(found, _with_capitals((town or "").strip()) or None)
    draft_study(draft, partial(add_weather, named_by_user=[f for f in files if f.is_file()]))
    write_study(out, draft.blocks)
    show_files(draft, unknown)
    show_next_steps(draft, out)


def draft_study(draft: Draft, add_record: Callable[[Draft], None]) -> None:
    """Add every section. `add_record` adds that of the weather."""
    draft.blocks.append(
        Block(
            "",
            "A study for airshed. Paths start from this file's folder. Whatever follows a # is a "
            "comment: remove the # to switch a line on.",
            [Setting("format", FORMAT), Setting("name", draft.town or "Study area")],
        )
    )
    with notes.collecting():  # the inputs are only tried here; `airshed check` gives their notes
        areas = add_areas(draft)
        fuels = add_census(draft, areas)
        add_inventory(draft, fuels)
        add_record(draft)
        add_layers(draft)


def show_next_steps(draft: Draft, out: Path) -> None:
    """Say what is left for the user to do."""
    terminal.heading(f"Wrote {out}. Next:")
    last = [
        f'See how each file is understood: airshed check "{out}"',
        f'Run the study: airshed run "{out}"',
    ]
    for number, step in enumerate([*draft.steps, *last], start=1):
        terminal.console.print(f"  {number}. {step}", soft_wrap=True)


def _with_capitals(town: str) -> str:
    """Only a name typed all in lower case is changed. str.title would give "Arthur'S Pass"."""
    return (
        re.sub(r"(^|[\s(/-])\w", lambda start: start[0].upper(), town) if town.islower() else town
    )


def recognise_all(files: Sequence[Path]) -> tuple[list[Found], dict[Path, str]]:
    """What the files hold, and the reason for passing over each of the others."""
    found: list[Found] = []
    unknown = {}
    for file in files_in(files):
        try:
            parts = recognise(file)
        except InputError as error:
            unknown[file] = f"not read. {error.cause} {error.remedy}"
            continue
        found += parts
        if not parts:
            unknown[file] = "not recognised, and not used"
    return found, unknown


def show_files(draft: Draft, unknown: dict[Path, str]) -> None:
    """Say what each file was taken for."""
    terminal.console.print("What each file was taken for", style="bold")
    for found in sorted(draft.found, key=lambda found: found not in draft.used):
        layer = f" ({found.layer})" if found.layer else ""
        unused = "" if found in draft.used else ", not used"
        terminal.console.print(
            f"  {found.path.name}{layer}: {ROLES[found.role]}{unused}", soft_wrap=True
        )
    for file, reason in unknown.items():
        terminal.console.print(f"  {file.name}: {reason}", soft_wrap=True)
