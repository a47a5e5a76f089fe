"""A study file in the making."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from airshed.errors import InputError
from airshed.glossary import fold
from airshed.outputs.inputs.study_template import Block, Setting, refuse_to_replace, write_study
from airshed.readers.recognise import ROLES, Found, files_in, recognise


@dataclass
class Draft:
    """The files on offer, those used so far, the sections, and what is left for the user to do.

    Attributes:
        named: the files and folders that the user gave.
        found: what each file or layer was taken for. One with no role is left out.
        unknown: why each file that was not recognised was passed over.
        steps: what is left to do, each with the `section` that was being drafted.
        towns: those to choose from, where a layer holds many and none was picked.
    """

    named: Sequence[Path]
    town: str | None
    found: list[Found] = field(default_factory=list)
    unknown: dict[Path, str] = field(default_factory=dict)
    used: list[Found] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    section: str = ""
    steps: list[tuple[str, str]] = field(default_factory=list)
    towns: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for file in files_in(self.named):
            try:
                parts, reason = recognise(file), "not recognised, and not used"
            except InputError as error:
                parts, reason = [], f"not read. {error.cause} {error.remedy}"
            self.found += parts or [Found(file, "")]
            if not parts:
                self.unknown[file] = reason

    def write(self, out: Path) -> None:
        """Write the study file, but never over another."""
        if not any(found.role for found in self.found):
            raise InputError(
                "None of the files was recognised as an input.",
                "Name census polygons, census counts, a weather record, sites or inventory tables.",
                code="no_inputs",
            )
        refuse_to_replace(out)
        write_study(out, self.blocks)

    def add(self, heading: str, *settings: Setting, remark: str = "", used: bool = True) -> None:
        """Add a section. One that is not `used` is there for the user to switch on."""
        self.blocks.append(Block(heading, remark, list(settings), used))

    def advise(self, step: str) -> None:
        """Leave something for the user to do."""
        self.steps.append((self.section, step))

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
            self.advise(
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

    def use_all(self, files: Sequence[Found]) -> Setting:
        """The setting that names one file or several."""
        self.used += files
        return Setting("file", [found.path for found in files] if files[1:] else files[0].path)

    def mend(self, error: InputError) -> None:
        """Pass on problems that would stop a run."""
        for problem in error.problems:
            where = filter(None, [problem.file.name if problem.file else "", problem.place])
            self.advise(f"Mend {', '.join(where) or 'this'}: {problem.cause} {problem.remedy}")
