"""`airshed init --download`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rich.progress import BarColumn, Progress, TimeElapsedColumn

from airshed import notes, progress
from airshed.commands import terminal
from airshed.commands.advice import show_weather_choices
from airshed.commands.init import add_sections, show_files, show_next_steps
from airshed.commands.init.draft import Draft
from airshed.commands.init.records import add_weather
from airshed.downloads import open_meteo
from airshed.downloads.client import Client
from airshed.downloads.folder import RECORD_FILE, Folder, Listing, Record
from airshed.downloads.monitors import MEASUREMENTS_FILE
from airshed.downloads.services import load_services
from airshed.downloads.town import AREAS, LAYERS, Download
from airshed.errors import InputError, listed
from airshed.glossary import fold
from airshed.ledger.checksums import checksum
from airshed.outputs.inputs.study_template import Setting, refuse_to_replace, write_study
from airshed.readers.recognise import Found, recognise
from airshed.weather.hourly import PM10, PM25

_LONGEST_NAME = 80


class Choices(NamedTuple):
    """The options that go with --download."""

    station: str | None
    open_meteo: bool
    services: Path | None = None


@dataclass(frozen=True)
class Fetched:
    """What a download came to."""

    folder: Folder
    draft: Draft
    stations: list[Listing]
    no_weather: str  # why the study has none, or ""

    def write(self, out: Path) -> bool:
        """Write the study, unless the user has changed the one that is there."""
        if out.exists() and checksum(out) != self.folder.record.studies.get(out.name):
            return False
        write_study(out, self.draft.blocks)
        self.folder.record.studies[out.name] = checksum(out)
        self.folder.save_record()
        return True


def download_study(town: str, out: Path, files: Sequence[Path], choices: Choices) -> None:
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
    terminal.heading(f"The downloads are in {fetched.folder.path}")
    show_files(fetched.draft)
    if fetched.no_weather:
        show_weather_choices(fetched.no_weather, town)
    if fetched.write(out):
        show_next_steps(fetched.draft, out)
    else:
        terminal.console.print(
            f"\n{out} has your own changes, so it was left alone. To use what is new, run this "
            "again with --out other.toml, and copy that study's sections into yours.",
            soft_wrap=True,
        )


def fetch_study(town: str, out: Path, files: Sequence[Path], choices: Choices) -> Fetched:
    """Fetch what the user's own files do not cover, and draft a study to go at `out`.

    Nothing is printed: this makes notes, and progress events of the stage "download".
    """
    if not 0 < len(fold(town)) <= _LONGEST_NAME:
        remedy = "Add one, as in --town Timaru."
        raise InputError("--download needs a town's name.", remedy, code="no_town")
    folder = Folder(out.parent / "downloads" / fold(town))
    if out.name not in folder.record.studies:
        refuse_to_replace(out)
    draft = Draft(files, None)
    given = {found.role for found in draft.found}
    if choices.open_meteo + bool(choices.station) + ("weather" in given) > 1:
        remedy = "Give only one of --station, --open-meteo and weather files."
        raise InputError("There is more than one source of weather.", remedy)
    station = open_meteo.NAME if choices.open_meteo else choices.station
    if any({PM10, PM25} & found.holds.keys() for found in draft.offered("weather")):
        given.add("measurements")
    services = load_services(choices.services)
    client = Client(services.client)
    with client.session:
        draft.town = Download(client, services, folder, given).town(town, station)
    draft.found += [] if "areas" in given else recognise(folder.path / AREAS)
    for role, names in LAYERS.items():
        if role not in given and (name := next(filter(folder.has, names), None)):
            draft.found.append(Found(folder.path / name, role))
    add_sections(draft, add_weather if "weather" in given else partial(_add_station, folder=folder))
    if "measurements" not in given and folder.has(MEASUREMENTS_FILE):
        _add_measurements(draft, Found(folder.path / MEASUREMENTS_FILE, "measurements"))
    _add_credit(draft, folder)
    if "weather" in given:
        return Fetched(folder, draft, [], "")
    no_weather = _why_no_weather(folder, draft.town, services.weather.within_km)
    return Fetched(folder, draft, folder.record.stations, "" if folder.station else no_weather)


def record_of(study: Path) -> Record | None:
    """The record of the download that wrote a study, if one did."""
    records = (Folder(path).record for path in study.parent.glob("downloads/*"))
    return next((record for record in records if study.name in record.studies), None)


def _why_no_weather(folder: Folder, town: str, km: float) -> str:
    if folder.lacks("stations"):
        return (
            f"No weather came for {town}, but a service failed, as the warnings say, so there may "
            "be a station. First download again later, which asks only for what is missing."
        )
    return f"The services have no station with enough winter wind within {km:g} km of {town}."


def _add_station(draft: Draft, folder: Folder) -> None:
    draft.section = "weather"
    if (station := folder.station) is None:
        draft.add("", remark="For a ranking, add [weather]. airshed run says how.")
        draft.advise("For a ranking, add weather in one of the three ways above.")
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
    draft.add("weather", *settings, remark=remark)


def _add_measurements(draft: Draft, record: Found) -> None:
    draft.section = "measurements"
    draft.found.append(record)
    draft.add("measurements", draft.use_all([record]))
    draft.advise(
        "The monitors' readings are as the council serves them, and may not yet be "
        "validated. Compare the exceedances with its own before you quote them."
    )


def _add_credit(draft: Draft, folder: Folder) -> None:
    used = [found.path.name for found in draft.used if found.path.parent == folder.path]
    sources = [folder.record.files[name] for name in used if name in folder.record.files]
    is_open = {source.credit: source.licence.startswith("CC BY 4.0") for source in sources}
    under_cc_by = listed(credit for credit in is_open if is_open[credit])
    parts = [f"{under_cc_by} (CC BY 4.0)"] if under_cc_by else []
    parts += [credit for credit in is_open if not is_open[credit]]
    remark = f"The credit goes under every map. {RECORD_FILE} has each file's source and licence."
    credit = Setting("credit", f"Data: {'; '.join(parts)}")
    draft.add("report", credit, remark=remark, used=bool(parts))


def _show_stations(stations: list[Listing]) -> None:
    if stations:
        terminal.heading("Weather stations near the town. To use another, add --station NAME.")
        rows = []
        for one in stations:
            remark = f"Used: {one.remark}" if one.files else one.remark
            rows.append([one.name, one.publisher, one.years, remark, f"{one.km:.1f}"])
        terminal.show_table(["Station", "From", "Years", "", "km"], rows, text_columns=4)
