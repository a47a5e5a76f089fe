"""A study file in the making."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from airshed.errors import InputError
from airshed.glossary import fold
from airshed.outputs.inputs.study_template import Block, Setting
from airshed.readers.recognise import ROLES, Found


@dataclass
class Draft:
    """The files on offer, those used so far, the sections, and what is left for the user to do."""

    found: list[Found]
    town: str | None
    used: list[Found] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)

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

    def suggest(self, heading: str, remark: str, example: str) -> None:
        """Add a section that is switched off, for an input that was not given."""
        self.blocks.append(Block(heading, remark, [Setting("file", example)], False))

    def mend(self, error: InputError) -> None:
        """Pass on problems that would stop a run."""
        for problem in error.problems:
            where = ", ".join(
                filter(None, [problem.file.name if problem.file else "", problem.place])
            )
            self.steps.append(f"Mend {where or 'this'}: {problem.cause} {problem.remedy}")
