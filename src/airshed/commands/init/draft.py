"""A study file in the making."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from airshed.errors import InputError
from airshed.glossary import fold
from airshed.outputs.inputs.study_template import Block, Setting, write_study
from airshed.readers.recognise import ROLES, Found


class Step(str):
    """Something left for the user to do. `key` is the section that it concerns."""

    key: str | None = None


class Taken(NamedTuple):
    """What a file, or one of its layers, was taken for: one of `ROLES` or None, and in words."""

    path: Path
    layer: str | None
    role: str | None
    words: str
    used: bool


@dataclass
class Draft:
    """The files on offer, those used so far, the sections, and what is left for the user to do.

    Attributes:
        unknown: why each file that was not recognised was passed over.
        left_out: what the user chose not to use.
        towns: those to choose from, where a layer holds many and none was picked.
    """

    found: list[Found]
    town: str | None
    used: list[Found] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)
    unknown: dict[Path, str] = field(default_factory=dict)
    left_out: list[Found] = field(default_factory=list)
    towns: list[str] = field(default_factory=list)

    @property
    def taken(self) -> list[Taken]:
        """What each file was taken for."""
        return [
            *(Taken(f.path, f.layer, f.role, ROLES[f.role], f in self.used) for f in self.found),
            *(Taken(f.path, f.layer, None, "not used", False) for f in self.left_out),
            *(Taken(path, None, None, reason, False) for path, reason in self.unknown.items()),
        ]

    def write(self, out: Path) -> None:
        """Write the study file, but never over another."""
        if not self.found:
            raise InputError(
                "None of the files was recognised as an input.",
                "Name census polygons, census counts, a weather record, sites or inventory tables.",
            )
        write_study(out, self.blocks)

    @contextmanager
    def concerning(self, key: str) -> Iterator[None]:
        """Give a section's key to the steps that the block adds."""
        first = len(self.steps)
        yield
        for at in range(first, len(self.steps)):
            self.steps[at] = step = Step(self.steps[at])
            step.key = key

    def offered(self, role: str) -> list[Found]:
        """The files with a role, in the user's order, but those named for the town first."""
        files = [found for found in self.found if found.role == role]
        return sorted(files, key=lambda found: not self.is_named_for_town(found))

    def is_named_for_town(self, found: Found) -> bool:
        """Whether the town's name is in that of a file or its layer."""
        return self.town is not None and fold(self.town) in fold(
            f"{found.path.stem}{found.layer or ''}"
        )

    def use(self, chosen: Found, among: Sequence[Found], key: str = "file") -> list[Setting]:
        """The settings that name a file, with each of the others on a line that is switched off."""
        self.used.append(chosen)
        if len(among) > 1:
            self.steps.append(
                f"{len(among)} files or layers could be {ROLES[chosen.role]}, and "
                f"{chosen.layer or chosen.path.name} was used. The study file lists the others."
            )
        settings = []
        for found in sorted(among, key=lambda found: found is not chosen):
            is_used = found is chosen
            settings.append(Setting(key, found.path, "" if is_used else "or this", is_used))
            if found.layer:
                settings.append(Setting("layer", found.layer, used=is_used))
        return settings

    def suggest(self, heading: str, example: str) -> None:
        """Add a section that is switched off, for an input that was not given."""
        self.blocks.append(Block(heading, "", [Setting("file", example)], False))

    def mend(self, error: InputError) -> None:
        """Pass on problems that would stop a run."""
        for problem in error.problems:
            where = ", ".join(
                filter(None, [problem.file.name if problem.file else "", problem.place])
            )
            self.steps.append(f"Mend {where or 'this'}: {problem.cause} {problem.remedy}")
