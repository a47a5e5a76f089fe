"""`airshed init`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from airshed import notes
from airshed.commands import terminal
from airshed.commands.init.draft import Draft
from airshed.commands.init.emissions import add_inventory
from airshed.commands.init.places import add_areas, add_census, add_layers
from airshed.commands.init.records import add_measurements, add_weather
from airshed.outputs.inputs.study_template import Setting, refuse_to_replace
from airshed.readers.recognise import ROLES
from airshed.study import FORMAT, UNNAMED

_OPENING = (
    "A study for airshed. Paths start from this file's folder. Whatever follows a # is a "
    "comment: remove the # to switch a line on, and put in your own value."
)


def init_study(files: Sequence[Path], out: Path, town: str | None) -> None:
    """Write a study file for the files, and say what each was taken for and what to do next."""
    refuse_to_replace(out)
    draft = draft_from_files(files, town)
    show_files(draft)
    draft.write(out)
    show_next_steps(draft, out)


def draft_from_files(
    files: Sequence[Path],
    town: str | None = None,
    roles: Mapping[tuple[Path, str | None], str] = {},
) -> Draft:
    """A study for the files, which says what each was taken for. Nothing is written or printed.

    `roles` holds the user's corrections: for a file and its layer, one of `ROLES`, or else "".
    """
    draft = Draft(files, _with_capitals((town or "").strip()) or None)
    draft.found = [replace(f, role=roles.get((f.path, f.layer), f.role)) for f in draft.found]
    add_sections(draft, add_weather)
    return draft


def add_sections(draft: Draft, add_record: Callable[[Draft], None]) -> None:
    """Add every section. `add_record` adds that of the weather."""
    draft.add(
        "", Setting("format", FORMAT), Setting("name", draft.town or UNNAMED), remark=_OPENING
    )
    with notes.collecting():  # the inputs are only tried here; `airshed check` gives their notes
        areas = add_areas(draft)
        add_inventory(draft, add_census(draft, areas))
        add_record(draft)
        add_measurements(draft, has_areas=areas is not None)
        add_layers(draft)


def show_files(draft: Draft) -> None:
    """Say what each file was taken for."""
    terminal.console.print("What each file was taken for", style="bold")
    for one in sorted(draft.found, key=lambda one: (one not in draft.used, not one.role)):
        layer = f" ({one.layer})" if one.layer else ""
        unused = "" if one in draft.used else ", not used"
        words = ROLES[one.role] + unused if one.role else draft.unknown[one.path]
        terminal.console.print(f"  {one.path.name}{layer}: {words}", soft_wrap=True)


def show_next_steps(draft: Draft, out: Path) -> None:
    """Say what is left for the user to do."""
    terminal.heading(f"Wrote {out}. Next:")
    steps = [step for _, step in draft.steps]
    steps.append(f'See how each file is understood: airshed check "{out}"')
    steps.append(f'Run the study: airshed run "{out}"')
    for number, step in enumerate(steps, start=1):
        terminal.console.print(f"  {number}. {step}", soft_wrap=True)


def _with_capitals(town: str) -> str:
    """Only a name typed all in lower case is changed. str.title would give "Arthur'S Pass"."""
    return (
        re.sub(r"(^|[\s(/-])\w", lambda start: start[0].upper(), town) if town.islower() else town
    )
