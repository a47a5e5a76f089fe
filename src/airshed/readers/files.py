"""Opening any input: size limits, zip and gzip files, encodings, and advice where it fails."""

import codecs
import gzip
import hashlib
import io
import tomllib
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from difflib import get_close_matches
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any

from airshed.errors import InputError, blaming
from airshed.settings import Limits

_BYTES_PER_MB = 1_000_000
_CELLS_PER_ROW = 20
_UNZIP_IT = "Unzip it and name the file inside."
_UNZIPPED = "Unzipped, the file is"
ZIP, _GZIP, _XLS = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
TABLE_SUFFIXES = {
    *(".csv", ".tsv", ".tab", ".psv", ".txt", ".dat"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
}
WEATHER_SUFFIXES = {".xml", ".nc", ".epw"}  # beside those of tables
_SUFFIXES_OF_PARTS = {
    ".shp": (".shp", ".shx", ".dbf", ".prj", ".cpg"),
    ".tab": (".tab", ".dat", ".map", ".id"),
    ".mif": (".mif", ".mid"),
}
_NOT_TEXT = (
    "The file is neither a workbook nor readable text.",
    "Save it as 'CSV UTF-8' or as an Excel workbook.",
)
WINDOWS_ENCODING = "Windows-1252"
_WINDOWS_LETTERS = {
    0xDC00 + byte: bytes([byte]).decode(WINDOWS_ENCODING, "replace") for byte in range(128, 256)
}
_MARKED_ENCODINGS = (  # UTF-32 comes first, because its mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_USUAL_LIMITS = Limits()
limits_in_force = ContextVar("limits", default=_USUAL_LIMITS)


@contextmanager
def limited(limits: Limits) -> Iterator[None]:
    """Hold every file that is opened in the block to a study's limits, in place of the usual."""
    token = limits_in_force.set(limits)
    try:
        yield
    finally:
        limits_in_force.reset(token)


def check_file(path: Path) -> None:
    """Refuse a file that is missing, empty, unreadable or too large, zipped or unzipped."""
    with reading(path):
        if path.is_dir():
            raise InputError(
                "This is a folder, not a file.", "Name a file inside it.", code="folder"
            )
        if (size := path.stat().st_size) == 0:
            raise InputError("The file is empty.", "Save or download it again.", code="empty")
        check_size(path, size)
        if first_bytes(path, 4) == ZIP:
            check_size(path, _unzipped_size(path), _UNZIPPED)
        elif is_gzip(path):  # it does not reliably state its size, so that is counted
            with gzip.open(path) as file:
                while file.read(_BYTES_PER_MB):
                    check_size(path, file.tell(), f"{_UNZIPPED} at least")


@cache
def declared(name: str) -> dict[str, Any]:
    """One of the TOML files beside the readers, which declare publishers and headings."""
    return tomllib.loads((Path(__file__).parent / name).read_text(encoding="utf-8"))


def first_bytes(path: Path, count: int) -> bytes:
    """The start of a file, which says what it is better than its name does."""
    with path.open("rb") as file:
        return file.read(count)


def is_gzip(path: Path) -> bool:
    """Whether a file is gzipped."""
    return first_bytes(path, 2) == _GZIP


def content_of(path: Path, count: int = -1) -> bytes:
    """All of a file, or its start, unzipped if it is gzipped."""
    with gzip.open(path) if is_gzip(path) else path.open("rb") as file:
        return file.read(count)


def parts_of(path: Path) -> list[Path]:
    """The files that hold a dataset, which may be a folder or a layer in several parts."""
    if path.is_dir():  # ArcGIS keeps unreadable lock files in a folder that it has open
        return [part for part in path.rglob("*") if part.is_file() and part.suffix != ".lock"]
    if suffixes := _SUFFIXES_OF_PARTS.get(path.suffix.lower()):
        alike = (part for part in path.parent.iterdir() if part.stem.lower() == path.stem.lower())
        return [part for part in alike if part.suffix.lower() in suffixes]
    log = path.with_name(f"{path.name}-wal")  # the saved edits of a GeoPackage that is still open
    return [path, log] if log.is_file() else [path]


def sha256(parts: Iterable[Path]) -> str:
    """Of some files, one after another."""
    digest = hashlib.sha256()
    for part in parts:
        with part.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()


def files_under(folder: Path, depth: int = 20) -> Iterator[Path]:
    """In order, leaving out what is hidden and earlier results. A geodatabase counts as a file."""
    for path in sorted(folder.glob("[!.~]*")):
        if not is_folder(path):
            yield path
        elif depth and not (path / "summary.json").exists():
            yield from files_under(path, depth - 1)


def is_folder(path: Path) -> bool:
    """Whether this holds files, and is not one dataset."""
    return path.is_dir() and path.suffix.lower() != ".gdb"


def check_size(path: Path, size_bytes: int, subject: str = "The data are") -> None:
    """Refuse more bytes than the limit, in one file or in all the parts of a dataset."""
    if (size_mb := size_bytes / _BYTES_PER_MB) > (most_mb := limits_in_force.get().max_file_mb):
        cause = f"{subject} {round(size_mb, 3):,g} MB, over the limit of {most_mb:,g} MB."
        remedy = "Use a smaller extract, or raise max_file_mb under [limits]."
        raise InputError(cause, remedy, path, code="too_large")


def check_rows(path: Path, count: int) -> None:
    """Refuse a table with more rows than the limit."""
    if count > (most := limits_in_force.get().max_rows):
        cause = f"The file has {count:,} rows, over the limit of {most:,}."
        remedy = "Use a smaller extract, or raise max_rows under [limits]."
        raise InputError(cause, remedy, path, code="too_many_rows")


def check_cells(path: Path, rows: int, columns: int) -> None:
    """Refuse a table whose width makes it as large as one with too many rows."""
    most = _CELLS_PER_ROW * max(limits_in_force.get().max_rows, _USUAL_LIMITS.max_rows)
    if rows * columns > most:
        span = f"{rows:,} rows and {columns:,} columns"
        cause = f"The table spans {span}, over the limit of {most:,} cells."
        remedy = "Delete any stray cells beyond the data, or raise max_rows under [limits]."
        raise InputError(cause, remedy, path, code="too_many_cells")


def unpack(path: Path) -> dict[str, bytes]:
    """The data files in a zip file by name, or the content of any other file under no name."""
    check_file(path)
    with reading(path):
        content = content_of(path)
        members = {"": content}
        if content.startswith(ZIP) and not is_workbook(content):
            members = _unzip(path, content)
        # A workbook is itself a zip file, even when it is inside another.
        books = (io.BytesIO(member) for member in members.values() if member.startswith(ZIP))
        check_size(path, sum(map(_unzipped_size, books)), _UNZIPPED)
    return members


def is_workbook(content: bytes) -> bool:
    """Whether this is a spreadsheet. The content decides, because files are often misnamed."""
    if not content.startswith(ZIP):
        return content.startswith(_XLS)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return not _WORKBOOK_PARTS.isdisjoint(archive.namelist())


def _unzip(path: Path, content: bytes) -> dict[str, bytes]:
    check_size(path, _unzipped_size(io.BytesIO(content)), _UNZIPPED)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = [
            name
            for name in archive.namelist()
            if (member := PurePosixPath(name)).suffix.lower() in TABLE_SUFFIXES | WEATHER_SUFFIXES
            and not member.name.startswith((".", "~$"))
        ]
        if not names:
            cause = "The zip file holds no table or layer that can be read here."
            raise InputError(cause, _UNZIP_IT, code="nothing_in_zip")
        return {name: archive.read(name) for name in names}


def _unzipped_size(file: Path | io.BytesIO) -> int:
    with zipfile.ZipFile(file) as archive:
        return sum(member.file_size for member in archive.infolist())


@contextmanager
def reading(path: Path, *damage: type[Exception]) -> Iterator[None]:
    """Turn each way in which a file can fail to open into advice, and name it in any error.

    `damage` is whatever else the library that reads it raises for a broken file.
    """
    damage += (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError)
    try:
        with blaming(path):
            yield
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        remedy = _remedy_for_missing(path)
        raise InputError("The file does not exist.", remedy, path, code="no_file") from None
    except damage as error:
        raise InputError(
            "The file is damaged or cut short, or another program has locked it.",
            "Close it in any other program. If that does not help, save or download it again.",
            path,
            code="damaged",
        ) from error
    except RuntimeError:  # what zipfile raises for a password or an unknown compression
        cause = "The zip file has a password or an unusual compression."
        raise InputError(cause, _UNZIP_IT, path, code="locked_zip") from None
    except OSError as error:
        raise InputError(
            f"The file cannot be opened ({error.strerror}).",
            "Close it in any other program, and check that you are allowed to read it.",
            path,
            code="unreadable",
        ) from None


def _remedy_for_missing(path: Path) -> str:
    with suppress(OSError):
        beside = [file.name for file in path.parent.iterdir()]
        if nearest := get_close_matches(path.name, beside, n=1, cutoff=0.75):
            return f"Did you mean '{nearest[0]}'?"
    return "Check the path, which starts from the folder of the study file."


def decode(path: Path, content: bytes) -> tuple[str, str]:
    """A file's text, with every line ended by a newline, and the name of its encoding."""
    encoding = _wide_encoding(content) or "UTF-8"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "UTF-8":
            raise InputError(*_NOT_TEXT, path, code="not_text") from None
        # Byte by byte, so that UTF-8 with a line added in an older program keeps its macrons.
        text = content.decode(encoding, "surrogateescape").translate(_WINDOWS_LETTERS)
        encoding = WINDOWS_ENCODING
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text or text.startswith("%PDF"):
        raise InputError(*_NOT_TEXT, path, code="not_text")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), encoding


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKED_ENCODINGS:
        if content.startswith(mark):
            return encoding
    start = content[:2_000]
    for zeros, encoding in ((start[1::2], "UTF-16-LE"), (start[::2], "UTF-16-BE")):
        if zeros.count(0) > 0.8 * len(zeros):
            return encoding
    return None
