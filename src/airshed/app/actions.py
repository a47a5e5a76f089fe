"""What each button on the page does. Each public method answers one request."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from airshed.app import forms, screens
from airshed.app.desktop import open_on_desktop
from airshed.app.folder import RESULTS, STUDY, inside, safe_name, studies_under, unused
from airshed.app.history import History, Keys, difference, own_sites, struck_out
from airshed.app.worker import Job, StoppedError, Worker
from airshed.errors import InputError, gathering, raise_all
from airshed.glossary import fold
from airshed.outputs.inputs.demo_inputs import write_demo_inputs
from airshed.outputs.inputs.study_edits import edit_study, open_study
from airshed.outputs.publish import publishing
from airshed.readers.study_file import validate
from airshed.study import Study
from airshed.study.keys import KeyPath

Reply = dict[str, Any]
_NEW = "New study"


class Asked(BaseModel):
    """All that a request may say. `version` is that of the study as its tab last saw it."""

    screen: str = "start"
    study: str | None = None
    folder: str | None = None
    version: str | None = None
    job: str = ""
    town: str = ""
    station: str = ""
    open_meteo: bool = False
    roles: dict[str, str] = {}
    entries: list[tuple[KeyPath, str | list[Any] | dict[str, None] | None]] = []
    name: str = ""
    out: bool = True
    was: str = ""
    site: dict[str, Any] | None = None


class Actions:
    """The state that all tabs share."""

    def __init__(self, root: Path, worker: Worker) -> None:
        self._root, self._worker = root, worker
        self._jobs: dict[str, Job] = {}
        self._histories: dict[Path, History] = defaultdict(History)
        self._advice: dict[Path, list[tuple[str, str]]] = {}
        self._editing = threading.Lock()

    def progress(self, asked: Asked) -> Reply:
        return vars(self._jobs.get(asked.job, Job()))

    def cancel(self, asked: Asked) -> Reply:
        self._jobs.setdefault(asked.job, Job()).cancelled = True
        return {}

    # Starting a study

    def demo(self, asked: Asked) -> Reply:
        try:
            return self._go(write_demo_inputs(inside(self._root, "Demo")))
        except InputError:  # the user has changed that copy
            return self._go(write_demo_inputs(unused(self._root / "Demo")))

    def new_folder(self, asked: Asked) -> Reply:
        (folder := unused(self._root / _NEW)).mkdir()
        return {"folder": folder.name}

    def create(self, asked: Asked) -> Reply:
        folder = inside(self._root, asked.folder or _NEW)
        advice = self._do(asked, "create", folder, asked.roles, asked.town.strip())
        if folder.parent == self._root and folder.name.startswith(_NEW):
            with suppress(OSError):  # Windows will not while a file in it is open
                folder = folder.rename(unused(self._root / safe_name(asked.town)))
        self._advice[folder / STUDY] = advice
        return self._go(folder / STUDY)

    def download(self, asked: Asked) -> Reply:
        folder = inside(self._root, safe_name(asked.town))
        if not inside(self._root, folder / "downloads").exists() and (folder / STUDY).exists():
            folder = unused(folder)  # it is another study's
        asking = asked.town.strip(), asked.station.strip(), asked.open_meteo
        file, advice = self._do(asked, "download", folder, *asking)
        self._advice[file] = advice
        return self._go(file)

    # Showing it

    def look(self, asked: Asked, **more: Any) -> Reply:
        if asked.screen == "files":
            folder = inside(self._root, asked.folder or _NEW)
            view = self._do(asked, "recognise", folder, asked.roles)
            studies = list(listing(self._root, folder))
            return {"html": screens.draw("files", view=view, studies=studies)}
        file, version = study_file(self._root, asked.study), None
        keys: Keys = {}
        with suppress(InputError):  # the run will tell of it
            keys, version = open_study(file)
        view = self._do(asked, "look", file, asked.screen) | more
        view["advice"] = self._advice.get(file, [])
        (history := self._histories[file]).add(keys, view)
        problems = [screens.told(problem) for problem in view["problems"]]
        html = screens.draw(
            asked.screen,
            **screens.of_study(file, keys, view),
            history=history,
            study=asked.study,
            file=file,
            results=file.parent / RESULTS,
            keys=keys,
            view=view,
            problems=problems,
            can_undo=history.before_edits and history.version == version,
        )
        shown = {"problems": problems, "map": view.get("map"), "own": own_sites(keys)}
        return {"html": html, "version": version, **shown}

    # Changing it

    def edit(self, asked: Asked) -> Reply:
        folder = study_file(self._root, asked.study).parent

        def change(keys: Keys) -> Keys:
            new = forms.edited(keys, dict(asked.entries))
            for name in set(forms.files_named(new)) - set(forms.files_named(keys)):
                inside(self._root, name, folder)
            return new

        return self._save(asked, change)

    def site(self, asked: Asked) -> Reply:
        """Add a site, or move, rename or remove the one that `was` names."""
        runs = self._histories[study_file(self._root, asked.study)].runs
        ranked = [name for run in runs[-1:] for name, site in run.sites.items() if site["listed"]]

        def change(keys: Keys) -> Keys:
            sites = [s for s in own_sites(keys) if s["name"] != asked.was]
            taken = {*(site["name"] for site in sites), *struck_out(keys), *ranked} - {asked.was}
            if asked.site and fold(str(asked.site.get("name"))) in map(fold, taken):
                raise InputError("There is already a site of that name.", "Give this another.")
            names = [site["name"] for site in own_sites(keys)]
            at = names.index(asked.was) if asked.was in names else len(names)
            sites[at:at] = [asked.site] if asked.site else []
            return forms.with_value(keys, ("sites", "add"), sites or None)

        return self._save(asked, change)

    def strike(self, asked: Asked) -> Reply:
        def change(keys: Keys) -> Keys:
            names = [name for name in struck_out(keys) if name != asked.name]
            names += [asked.name] * asked.out
            return forms.with_value(keys, ("sites", "leave_out"), names or None)

        return self._save(asked, change)

    def borrow(self, asked: Asked) -> Reply:
        heating = self._do(asked, "heating_to_borrow", study_file(self._root, asked.study))
        return self._save(asked, lambda k: forms.with_value(k, ("inventory", "heating"), heating))

    def undo(self, asked: Asked) -> Reply:
        file = study_file(self._root, asked.study)
        with self._editing:
            history, (keys, version) = self._histories[file], open_study(file)
            if history.before_edits and history.version == version == (asked.version or version):
                changes = difference(keys, history.before_edits[-1])
                history.version = edit_study(file, changes, version)
                history.before_edits.pop()
        return {}

    # Finishing

    def write(self, asked: Asked) -> Reply:
        file = study_file(self._root, asked.study)
        results = inside(self._root, file.parent / RESULTS)
        try:
            remarks = self._do(asked, "write", file)
        except StoppedError as stopped:
            with suppress(InputError), publishing(results):
                raise stopped  # on its way out, publishing clears up after the process
            raise
        return self.look(asked, remarks=remarks)

    def open(self, asked: Asked) -> Reply:
        name = "report.docx" if asked.name else ""  # nothing else, since opening can be running
        path = inside(self._root, study_file(self._root, asked.study).parent / RESULTS / name)
        is_expected = path.suffix == ".docx" if name else path.is_dir()
        return {"opened": is_expected and open_on_desktop(path), "path": str(path)}

    def _save(self, asked: Asked, change: Callable[[Keys], Keys]) -> Reply:
        """A change may leave a faulty study faulty, but may not bring a fault of its own."""
        file = study_file(self._root, asked.study)
        with self._editing:
            keys, version = open_study(file)
            if not (changes := difference(keys, new := change(keys))):
                return {}
            old = {(fault.key, fault.cause) for fault in _faults(keys, file)}
            faults = [f for f in _faults(new, file) if (f.key, f.cause) not in old]
            raise_all([f for f in faults if not old or (f.key or "").split(".")[0] in changes])
            saved = edit_study(file, changes, asked.version or version)
            history = self._histories[file]
            history.before_edits = [*history.before_edits * (history.version == version), keys]
            history.version = saved
            self._advice[file] = [a for a in self._advice.get(file, []) if a[0] not in changes]
        return {"version": saved}

    def _do(self, asked: Asked, task: str, *arguments: Any) -> Any:
        job = self._jobs.setdefault(asked.job, Job())
        try:
            return self._worker.do(job, task, *arguments)
        finally:
            self._jobs.pop(asked.job, None)

    def _go(self, file: Path) -> Reply:
        return {"go": screens.link("check", file.relative_to(self._root).as_posix())}


def study_file(root: Path, name: str | None) -> Path:
    """The study file that a request names."""
    if (file := inside(root, name or "")).suffix != ".toml" or not file.is_file():
        raise InputError(f"There is no study '{name}' here.", "Choose one on the Start screen.")
    return file


def listing(root: Path, folder: Path) -> Iterator[dict[str, str]]:
    """The studies in a folder, each by its path, since several may be of one town."""
    for file in studies_under(folder):
        path, day = file.relative_to(root).as_posix(), datetime.fromtimestamp(file.stat().st_mtime)
        name, link = path.removesuffix(f"/{STUDY}"), screens.link("check", path)
        yield {"name": name, "remark": f"{day.day} {day:%b %Y}", "link": link}


def _faults(keys: Keys, file: Path) -> list[InputError]:
    errors: list[InputError] = []
    with gathering(errors):
        validate(Study, keys, file)
    return [problem for error in errors for problem in error.problems]
