"""`airshed init --download`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from pathlib import Path

from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from airshed import notes
from airshed.commands import terminal
from airshed.commands.init import draft_study, recognise_all, show_files, show_next_steps
from airshed.commands.init.draft import Draft
from airshed.commands.init.weather import add_weather
from airshed.downloads.client import Client
from airshed.downloads.folder import RECORD_FILE, Folder, Listing
from airshed.downloads.services import load_services
from airshed.downloads.town import FILES, Download, download_town
from airshed.errors import InputError, listed
from airshed.glossary import fold
from airshed.outputs.inputs.study_template import Block, Setting, refuse_to_replace, write_study
from airshed.readers.recognise import Found, recognise

_LONGEST_NAME = 80
_NO_STATION = (
    "No station with enough winter wind was found near the town, so the study gives density maps "
    "but no ranking. At data.niwa.co.nz, make a free account, download the hourly Wind and "
    "Temperature of the nearest climate station, and name them under [weather]. Failing that, run "
    "this again with --open-meteo for a coarse model's wind (non-commercial use only)."
)


@dataclass(frozen=True)
class Choices:
    """The options that go with --download."""

    station: str | None = None
    open_meteo: bool = False
    services: Path | None = None


def download_study(files: Sequence[Path], out: Path, town: str, choices: Choices) -> None:
    """Fetch what the user's own files do not cover, and write a study for them all."""
    if not 0 < len(fold(town)) <= _LONGEST_NAME:
        raise InputError("--download needs a town's name.", "Add one, as in --town Timaru.")
    folder = Folder(out.parent / "downloads" / fold(town))
    if out.name not in folder.record.studies:
        refuse_to_replace(out)
    own, unknown = recognise_all(files)
    given = {found.role for found in own}
    if choices.open_meteo + bool(choices.station) + ("weather" in given) > 1:
        remedy = "Give only one of --station, --open-meteo and weather files."
        raise InputError("There is more than one source of weather.", remedy)
    with notes.collecting() as log:
        try:
            name = _download(folder, town, given, choices)
        finally:
            terminal.show_notes(log.notes)
    draft = Draft([*own, *_downloaded(folder, given)], name)
    if "weather" in given:
        draft_study(draft, partial(add_weather, named_by_user=files))
    else:
        draft_study(draft, partial(_add_station, folder=folder))
        _show_stations(folder.record.stations)
    used = [found.path.name for found in draft.used if found.path.parent == folder.path]
    draft.blocks.append(_credit_block(folder, used))

    terminal.heading(f"The downloads are in {folder.path}")
    show_files(draft, unknown)
    if _write_unless_changed(out, draft, folder):
        show_next_steps(draft, out)
    else:
        terminal.console.print(
            f"\n{out} has your own changes, so it was left alone. Name any new file in it, or "
            "write a fresh study with --out other.toml.",
            soft_wrap=True,
        )


def _download(folder: Folder, town: str, given: set[str], choices: Choices) -> str:
    services = load_services(choices.services)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=terminal.console) as bars:

        def finish() -> None:
            for task in bars.task_ids[-1:]:
                bars.update(task, completed=1, total=1)

        def announce(what: str) -> None:
            finish()
            bars.add_task(f"Asking for the {what}", total=None)

        def advance(done: int, total: int) -> None:
            bars.update(bars.task_ids[-1], completed=done, total=total + 1)

        client = Client(services.client, advance)
        with client.session:
            job = Download(client, services, folder, announce)
            name = download_town(job, town, given, choices.station, choices.open_meteo)
        finish()
    return name


def _downloaded(folder: Folder, given: set[str]) -> list[Found]:
    found = [] if "areas" in given else recognise(folder.path / FILES["areas"][0])
    for role, names in FILES.items():
        if role not in {"areas", *given} and (name := next(filter(folder.has, names), None)):
            found.append(Found(folder.path / name, role))
    return found


def _add_station(draft: Draft, folder: Folder) -> None:
    if (station := folder.station) is None:
        settings = [Setting("files", ["wind.csv", "temperature.csv"])]
        draft.blocks.append(Block("weather", "A ranking needs a record.", settings, used=False))
        draft.steps.append(_NO_STATION)
        return
    record = [Found(folder.path / name, "weather") for name in station.files]
    draft.found += record
    draft.used += record
    remark = f"From {station.publisher}, {station.km:g} km from the middle of the town."
    if source := folder.record.files.get(station.files[0]):
        remark += f" Licence: {source.licence}."
    settings = [
        Setting("files", [found.path for found in record]),
        Setting("station_name", station.name),
        Setting("latitude", station.latitude),
        Setting("longitude", station.longitude),
    ]
    draft.blocks.append(Block("weather", remark, settings))


def _credit_block(folder: Folder, used: list[str]) -> Block:
    sources = [folder.record.files[name] for name in used if name in folder.record.files]
    is_open = {source.credit: source.licence.startswith("CC BY 4.0") for source in sources}
    under_cc_by = listed(credit for credit in is_open if is_open[credit])
    parts = [f"{under_cc_by} (CC BY 4.0)"] if under_cc_by else []
    parts += [credit for credit in is_open if not is_open[credit]]
    remark = f"The credit goes under every map. {RECORD_FILE} has each file's source and licence."
    return Block("report", remark, [Setting("credit", f"Data: {'; '.join(parts)}")], bool(parts))


def _show_stations(stations: list[Listing]) -> None:
    if stations:
        terminal.heading("Weather stations near the town. To use another, add --station NAME.")
        rows = [
            [
                one.name,
                one.publisher,
                one.years,
                f"Used: {one.remark}" if one.files else one.remark,
                f"{one.km:.1f}",
            ]
            for one in sorted(stations, key=lambda one: one.km)
        ]
        terminal.show_table(["Station", "From", "Years", "", "km"], rows, text_columns=4)


def _write_unless_changed(out: Path, draft: Draft, folder: Folder) -> bool:
    """A study that is just as it was written holds none of the user's work."""
    is_ours = out.is_file() and _checksum(out) == folder.record.studies.get(out.name)
    if out.exists() and not is_ours:
        return False
    write_study(out, draft.blocks, replace=is_ours)
    folder.record.studies[out.name] = _checksum(out)
    folder.save_record()
    return True


def _checksum(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest()
