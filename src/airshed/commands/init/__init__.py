"""`airshed init`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from airshed import notes
from airshed.commands import terminal
from airshed.commands.init.draft import Draft
from airshed.commands.init.emissions import add_inventory
from airshed.commands.init.measurements import add_measurements
from airshed.commands.init.places import add_areas, add_census, add_layers
from airshed.commands.init.weather import add_weather
from airshed.errors import InputError, suggest
from airshed.outputs.inputs.study_template import Block, Setting, refuse_to_replace
from airshed.readers.recognise import ROLES, Found, files_in, recognise
from airshed.study import FORMAT

Corrections = Mapping[Path | tuple[Path, str | None], str | None]


def init_study(files: Sequence[Path], out: Path, town: str | None) -> None:
    """Write a study file for the files, and say what each was taken for and what to do next."""
    refuse_to_replace(out)
    draft = draft_from_files(files, town)
    show_files(draft)
    draft.write(out)
    show_next_steps(draft, out)


def draft_from_files(
    files: Sequence[Path], town: str | None = None, roles: Corrections | None = None
) -> Draft:
    """A study for the files, which says what each was taken for. Nothing is written or printed.

    `roles` holds the user's corrections: for a file, or a (file, layer), one of `ROLES`, or None
    to leave it out.
    """
    found, unknown = recognise_all(files)
    draft = Draft([], _with_capitals((town or "").strip()) or None)
    roles = roles or {}
    for one in [*found, *(Found(file, "") for file in unknown)]:
        role = roles.get((one.path, one.layer), roles.get(one.path, one.role))
        if role in ROLES:
            draft.found.append(replace(one, role=role))
        elif role:
            raise InputError(f"'{role}' is not a kind of input.", suggest(role, ROLES), one.path)
        elif one.role:
            draft.left_out.append(one)
        else:
            draft.unknown[one.path] = unknown[one.path]
    draft_study(draft, partial(add_weather, named_by_user=[f for f in files if f.is_file()]))
    return draft


def draft_study(draft: Draft, add_record: Callable[[Draft], None]) -> None:
    """Add every section. `add_record` adds that of the weather."""
    draft.blocks.append(
        Block(
            "",
            "A study for airshed. Paths start from this file's folder. Whatever follows a # is a "
            "comment: remove the # to switch a line on, and put in your own value.",
            [Setting("format", FORMAT), Setting("name", draft.town or "Study area")],
        )
    )
    with notes.collecting():  # the inputs are only tried here; `airshed check` gives their notes
        with draft.concerning("areas"):
            areas = add_areas(draft)
        with draft.concerning("census"):
            fuels = add_census(draft, areas)
        with draft.concerning("inventory"):
            add_inventory(draft, fuels)
        with draft.concerning("weather"):
            add_record(draft)
        with draft.concerning("measurements"):
            add_measurements(draft, has_areas=areas is not None)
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


def show_files(draft: Draft) -> None:
    """Say what each file was taken for."""
    terminal.console.print("What each file was taken for", style="bold")
    for one in sorted(draft.taken, key=lambda one: not one.used):
        layer = f" ({one.layer})" if one.layer else ""
        unused = ", not used" if one.role and not one.used else ""
        terminal.console.print(f"  {one.path.name}{layer}: {one.words}{unused}", soft_wrap=True)
