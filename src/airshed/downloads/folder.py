"""A town's downloaded files, and the record of where each came from."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from pydantic import BaseModel, Field, ValidationError
from pyogrio.errors import DataLayerError, DataSourceError

from airshed import notes
from airshed.downloads.client import FAILED, failures_in, mirrored
from airshed.downloads.services import Service
from airshed.errors import InputError
from airshed.glossary import fold
from airshed.locks import patiently
from airshed.study.weather import StationKind

RECORD_FILE = "sources.json"


class Source(BaseModel):
    """Where a file came from."""

    source: str
    date: date
    licence: str
    credit: str


class Listing(BaseModel):
    """A station near the town, and the files of its record if it was the one used."""

    name: str
    publisher: str
    latitude: float
    longitude: float
    km: float  # from the middle of the town's burners
    rank_km: float = 0  # with its handicaps
    kind: StationKind = "mast"
    years: str
    remark: str = ""
    thermometer: str = ""  # where the temperature is from, if that is another station
    is_whole: bool = True  # no piece of its record failed
    is_named: bool = False  # the user chose it
    files: list[str] = Field(default_factory=list)

    @property
    def identity(self) -> tuple[str, float, float]:
        """What stays the same from one download to the next."""
        return self.name, self.latitude, self.longitude


class Record(BaseModel):
    """The content of sources.json."""

    files: dict[str, Source] = Field(default_factory=dict)
    stations: list[Listing] = Field(default_factory=list)
    # For each step, as it went when last taken: the pieces that failed, and its other warnings.
    failures: dict[str, list[str]] = Field(default_factory=dict)
    warnings: dict[str, list[str]] = Field(default_factory=dict)
    monitor_files: list[str] | None = None  # None until the councils have been asked
    studies: dict[str, str] = Field(default_factory=dict)  # the checksum of each as it was written


class Folder:
    """A file appears here only when it is whole, so one that is here is not fetched again."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self.record = Record.model_validate_json((path / RECORD_FILE).read_bytes())
        except (OSError, ValidationError):
            self.record = Record()

    def has(self, name: str) -> bool:
        """Whether a file is here."""
        return (self.path / name).is_file() and (self.path / name).stat().st_size > 0

    @property
    def station(self) -> Listing | None:
        """The station whose record is here, if all of it is."""
        whole = (s for s in self.record.stations if s.files and all(map(self.has, s.files)))
        return next(whole, None)

    def lacks(self, step: str, *names: str) -> bool:
        """Whether a step must be taken, since a file is missing or a piece of it failed."""
        return not all(map(self.has, names)) or bool(self.record.failures.get(step))

    @contextmanager
    def taking(self, step: str) -> Iterator[None]:
        """Record how a step goes. One that fails in part, or is stopped, keeps what it got."""
        self.record.failures[step] = [f"The download of the {step} was stopped before its end."]
        log = notes.Log()
        try:
            with notes.collecting(log):
                yield
        finally:
            notes.replay(log)
        warnings = notes.warnings_among(log.notes)
        self.record.failures[step] = failures_in(log)
        self.record.warnings[step] = [note.text for note in warnings if note.code != FAILED]
        self.save_record()

    @contextmanager
    def staging(self) -> Iterator[Path]:
        """An empty place for files that may not be kept."""
        partial = self.path / ".partial"
        with self._writing():
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir(parents=True)
            try:
                yield partial
            finally:
                shutil.rmtree(partial, ignore_errors=True)

    def keep(self, staged: Path, *services: Service) -> None:
        """Move a staged file in, and record where it came from."""
        self.record.files[staged.name] = Source(
            source=" and ".join(dict.fromkeys(mirrored(service.url) for service in services)),
            date=date.today(),
            licence=" and ".join(dict.fromkeys(service.licence for service in services)),
            credit=" and ".join(dict.fromkeys(service.publisher for service in services)),
        )
        self.save_record()
        patiently(staged.replace, self.path / staged.name)

    def keep_station(self, listing: Listing, staged: list[Path], services: list[Service]) -> None:
        """Keep a station's files in place of the last's, but beside any that a study may name."""
        last = next((one for one in self.record.stations if one.files), None)
        if last and (last.identity == listing.identity or not self.record.studies):
            stem = Path(last.files[0]).stem
            for name in last.files:
                (self.path / name).unlink(missing_ok=True)
                self.record.files.pop(name, None)
        else:
            stem = "weather" + f"_{fold(listing.name)}" * ("weather.csv" in self.record.files)
        if last:
            last.files = []
        listing.files = [file.name.replace("weather", stem) for file in staged]
        self.record.stations = [listing]
        for file, name in zip(staged, listing.files, strict=True):
            self.keep(patiently(file.replace, file.with_name(name)), *services)

    def save(self, name: str, write: Callable[[Path], object], *services: Service) -> None:
        """Write one file and keep it."""
        with self.staging() as partial:
            write(partial / name)
            self.keep(partial / name, *services)

    def save_record(self) -> None:
        """Write sources.json."""
        with self._writing():
            draft = self.path / f".{RECORD_FILE}"
            draft.write_text(self.record.model_dump_json(indent=2) + "\n", encoding="utf-8")
            patiently(draft.replace, self.path / RECORD_FILE)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, DataSourceError, DataLayerError) as error:
            raise InputError(
                f"A download could not be saved ({getattr(error, 'strerror', None) or error}).",
                "Close any of these files that are open, or use --out to name a place that you "
                "can write to, on a disk with space.",
                self.path,
            ) from error
