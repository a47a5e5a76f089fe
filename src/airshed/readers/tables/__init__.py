"""The one reader that every table goes through, however it was saved."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from airshed import notes
from airshed.errors import InputError, suggest
from airshed.glossary import fold
from airshed.readers.files import is_workbook, unpack
from airshed.readers.tables.delimited import read_delimited
from airshed.readers.tables.header import count_expected
from airshed.readers.tables.layout import lay_out
from airshed.readers.tables.sheets import NotHereError, Sheet, SheetLoader
from airshed.readers.tables.table import Table, fitting, spellings

__all__ = ["NotHereError", "Sheet", "Table", "fitting", "read_table", "sheet_names", "spellings"]


def read_table(
    path: Path,
    *,
    sheet: str | None = None,
    expect: Iterable[str] = (),
    topic: notes.Topic = "study",
) -> Table:
    """Read a delimited text file or a workbook, which may be in a zip or gzip file.

    `expect` lists headings that are likely to be there. It helps to find the header row, and the
    sheet where none is named. Notes on rows that were left out are filed under `topic`.
    """
    expect = tuple(expect)
    loaders = _loaders(path)
    if sheet is not None and len(loaders) > 1:
        chosen = named_sheet(path, loaders, sheet)
    else:
        chosen = _likeliest(path, loaders, expect, topic)
    chosen.note_encoding(topic)
    return lay_out(chosen, expect, topic)


def sheet_names(path: Path) -> list[str]:
    """The sheets of a workbook, or the tables in a zip file. A lone text file has none."""
    return [name for name in _loaders(path) if name]


def _loaders(path: Path) -> dict[str, SheetLoader]:
    return {
        name: loader
        for member, content in unpack(path).items()
        for name, loader in open_sheets(path, member, content).items()
    }


def open_sheets(path: Path, member: str, content: bytes) -> dict[str, SheetLoader]:
    """A way to load each sheet in one file's content. `member` is its name in a zip file."""
    if not is_workbook(content):
        return {member: partial(read_delimited, path, member, content)}
    from airshed.readers.tables.workbooks import open_workbook  # most runs never need its library

    return open_workbook(path, member, content)


def named_sheet(path: Path, loaders: dict[str, SheetLoader], name: str) -> Sheet:
    """The sheet with a name, whatever its case and spacing."""
    for known in sorted(loaders, key=lambda known: known != name):
        if fold(known) == fold(name):
            return loaders[known]()
    raise InputError(
        f"There is no sheet named '{name}'.", suggest(name, loaders), path, code="unknown_sheet"
    )


def _likeliest(
    path: Path, loaders: dict[str, SheetLoader], expect: tuple[str, ...], topic: notes.Topic
) -> Sheet:
    """The first sheet with the most expected headings or, if none has any, the largest."""
    sheets = [sheet for load in loaders.values() if not (sheet := load()).cells.empty]
    if not sheets:
        raise InputError(
            "The file has nothing in it.", "Save or download it again.", path, code="no_table"
        )
    if len(sheets) == 1:
        return sheets[0]
    scores = [max(count_expected(row, expect) for row in sheet.top().values()) for sheet in sheets]
    best = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    chosen = best[0] if max(scores) else max(best, key=lambda sheet: sheet.cells.size)
    if len(best) > 1:
        notes.warn(
            topic,
            f"{path.name} holds several tables that could be the one meant. Only "
            f"'{chosen.name}' was read.",
            code="several_tables",
        )
    return chosen
