"""`airshed init --download`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from rich.progress import BarColumn, Progress, TimeElapsedColumn

from airshed import notes, progress
from airshed.commands import terminal
from airshed.commands.advice import show_weather_choices
from airshed.commands.init import draft_study, recognise_all, show_files, show_next_steps
from airshed.commands.init.draft import Draft
from airshed.commands.init.weather import add_weather
from airshed.downloads.client import Client
from airshed.downloads.folder import RECORD_FILE, Folder, Listing
from airshed.downloads.services import StationSettings, load_services
from airshed.downloads.town import FILES, Download, download_town
from airshed.errors import InputError, listed
from airshed.glossary import fold
from airshed.ledger.checksums import checksum
from airshed.outputs.inputs.study_template import Block, Setting, refuse_to_replace, write_study
from airshed.readers.recognise import Found, recognise
from airshed.weather.hourly import PM10, PM25

_LONGEST_NAME = 80


@dataclass(frozen=True)
class Choices:
    """The options that go with --download."""

    station: str | None = None
    open_meteo: bool = False
    services: Path | None = None


@dataclass(frozen=True)
class Fetched:
    """What a download came to."""

    folder: Path
    draft: Draft
    stations: list[Listing]
    no_weather: str  # why the study has none, or ""
    is_written: bool  # a study that the user has changed is left alone


def download_study(files: Sequence[Path], out: Path, town: str, choices: Choices) -> None:
    """Download a town, and say how that goes and what to do next."""
    bar = Progress(BarColumn(), TimeElapsedColumn(), console=terminal.console, transient=True)
    task, last_words = bar.add_task("", total=1), ""

    def show(event: progress.Event) -> None:
        nonlocal last_words
        bar.update(task, completed=event.share)
        if event.words != last_words:
            terminal.show_progress(event)
        last_words = event.words

    with notes.collecting() as log:
        try:
            with bar, progress.listening(show):
                fetched = fetch_study(town, out, files, choices)
        finally:
            terminal.show_notes(log.notes)
    _show_stations(fetched.stations)
    terminal.heading(f"The downloads are in {fetched.folder}")
    show_files(fetched.draft)
    if fetched.no_weather:
        show_weather_choices(fetched.no_weather, town)
    if fetched.is_written:
        show_next_steps(fetched.draft, out)
    else:
        terminal.console.print(
            f"\n{out} has your own changes, so it was left alone. To use what is new, run this "
            "again with --out other.toml, and copy that study's sections into yours.",
            soft_wrap=True,
        )


def fetch_study(town: str, out: Path, files: Sequence[Path], choices: Choices) -> Fetched:
    """Fetch what the user's own files do not cover, and write a study for them all.

    Nothing is printed: this makes notes, and progress events of the stage "download".
    """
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
    if any({PM10, PM25} & found.holds.keys() for found in own if found.role == "weather"):
        given.add("measurements")
    services = load_services(choices.services)
    client = Client(services.client)
    with client.session:
        job = Download(client, services, folder)
        name = download_town(job, town, given, choices.station, choices.open_meteo)
    draft, no_weather = Draft([*own, *_downloaded(folder, given)], name, unknown=unknown), ""
    if "weather" in given:
        draft_study(draft, partial(add_weather, named_by_user=files))
    else:
        draft_study(draft, partial(_add_station, folder=folder))
        no_weather = "" if folder.station else _why_no_weather(folder, name, services.weather)
    if "measurements" not in given:
        _add_measurements(draft, folder)
    used = [found.path.name for found in draft.used if found.path.parent == folder.path]
    draft.blocks.append(_credit_block(folder, used))
    stations = [] if "weather" in given else folder.record.stations
    is_written = _write_unless_changed(out, draft, folder)
    return Fetched(folder.path, draft, stations, no_weather, is_written)


def _why_no_weather(folder: Folder, town: str, settings: StationSettings) -> str:
    if "stations" in folder.record.unfinished:
        return (
            f"No weather came for {town}, but a service failed, as the warnings say, so there may "
            "be a station. First run this again later, which asks only for what is missing."
        )
    return (
        f"The services have no station with enough winter wind within {settings.within_km:g} km "
        f"of {town}."
    )


def _downloaded(folder: Folder, given: set[str]) -> list[Found]:
    found = [] if "areas" in given else recognise(folder.path / FILES["areas"][0])
    for role, names in FILES.items():
        name = next(filter(folder.has, names), None)
        if name and role not in {"areas", "measurements", *given}:
            found.append(Found(folder.path / name, role))
    return found


def _add_station(draft: Draft, folder: Folder) -> None:
    if (station := folder.station) is None:
        draft.blocks.append(Block("", "For a ranking, add [weather]. airshed run says how."))
        draft.steps.append("For a ranking, add weather in one of the three ways above.")
        return
    record = [Found(folder.path / name, "weather") for name in station.files]
    draft.found += record
    draft.used += record
    remark = f"From {station.publisher}, {station.km:g} km from the middle of the burners."
    remark += f" The temperature is from {station.thermometer}." * bool(station.thermometer)
    if source := folder.record.files.get(station.files[0]):
        remark += f" Licence: {source.licence}."
    settings = [
        Setting("files", [found.path for found in record]),
        Setting("station_name", station.name),
        Setting("station_kind", station.kind),
        Setting("latitude", station.latitude),
        Setting("longitude", station.longitude),
    ]
    draft.blocks.append(Block("weather", remark, settings))


def _add_measurements(draft: Draft, folder: Folder) -> None:
    if folder.has(name := FILES["measurements"][0]):
        draft.found.append(found := Found(folder.path / name, "measurements"))
        draft.blocks.append(Block("measurements", "", draft.use(found, [found])))
        with draft.concerning("measurements"):
            draft.steps.append(
                "The monitors' readings are as the council serves them, and may not yet be "
                "validated. Compare the exceedances with its own before you quote them."
            )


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
        rows = []
        for one in stations:
            remark = f"Used: {one.remark}" if one.files else one.remark
            rows.append([one.name, one.publisher, one.years, remark, f"{one.km:.1f}"])
        terminal.show_table(["Station", "From", "Years", "", "km"], rows, text_columns=4)


def _write_unless_changed(out: Path, draft: Draft, folder: Folder) -> bool:
    """A study that is just as it was written holds none of the user's work."""
    is_ours = out.is_file() and checksum(out) == folder.record.studies.get(out.name)
    if out.exists() and not is_ours:
        return False
    write_study(out, draft.blocks, replace=is_ours)
    folder.record.studies[out.name] = checksum(out)
    folder.save_record()
    return True
