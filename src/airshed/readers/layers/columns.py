"""Finding a layer's columns, and the rows that `where` picks."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from airshed import notes
from airshed.errors import InputError, quoted, suggest
from airshed.glossary import fold, fold_value
from airshed.readers.tables import Sheet, Table
from airshed.readers.tables.numbers import without_point_zero
from airshed.study.places import Value

Where = Mapping[str, Value | list[Value]]

SHAPEFILE_LETTERS = 10  # a shapefile cuts its headings to this length
_TRUTH = {"true": "1", "false": "0"}


def columns_called(name: str, columns: Iterable[str], path: Path, key: str) -> list[str]:
    """The column with a name, or else those that a shapefile may have cut it down to."""
    columns = list(columns)
    if name in columns:
        return [name]
    if same := [column for column in columns if fold(column) == fold(name)]:
        return same
    # Names that come out alike are numbered: UR2018_V1_, UR2018_V_1, UR2018_V_2.
    cut = [
        column
        for column in columns
        if len(column) == SHAPEFILE_LETTERS < len(name)
        and name.lower().startswith(re.sub(r"_\d$", "", column).lower())
    ]
    if not cut:
        remedy = suggest(name, columns) if columns else "The layer has no columns at all."
        raise InputError(f"There is no column '{name}'.", remedy, path, key, code="unknown_column")
    return cut


def column_called(name: str, columns: Iterable[str], path: Path, key: str) -> str:
    """The one column that a setting names."""
    found = columns_called(name, columns, path, key)
    # Stats NZ puts a code before its name, so the code has the heading that is cut plainly.
    if len(found) > 1 and not re.search(r"_V\d_\d\d$", name, re.IGNORECASE):
        raise _several(name, found, path, key)
    return found[0]


def _several(name: str, columns: list[str], path: Path, key: str) -> InputError:
    cause = f"'{name}' could be the column {' or '.join(columns)}."
    remedy = "Give the heading as it is in the file."
    return InputError(cause, remedy, path, key, code="several_columns")


def cut_alike(column: str, columns: Iterable[str]) -> list[str]:
    """A column, and any that a shapefile numbered because its heading was cut to the same."""
    numbered = re.compile(rf"{re.escape(column[: SHAPEFILE_LETTERS - 2])}_\d", re.IGNORECASE)
    is_cut = len(column) == SHAPEFILE_LETTERS and not numbered.fullmatch(column)
    return [column, *(other for other in columns if is_cut and numbered.fullmatch(other))]


def columns_needed(where: Where, columns: list[str], path: Path) -> list[str]:
    """The columns that `rows_where` must be given."""
    return list({c: None for name in where for c in columns_called(name, columns, path, "where")})


def rows_where(table: pd.DataFrame, where: Where, path: Path, topic: notes.Topic) -> pd.Index:
    """The rows that have one of the given values in each of the given columns."""
    picked = pd.Series(True, table.index)
    for name, given in where.items():
        values = pd.Series(given if isinstance(given, list) else [given], dtype=object)
        wanted = as_text(values).tolist()
        texts = [as_text(table[c]) for c in columns_called(name, table.columns, path, "where")]
        if len(texts) > 1:  # cut alike, so only their values can tell which was meant
            hits = [text.map(_key).isin([*map(_key, wanted)]) for text in texts]
            if len({hit.to_numpy().tobytes() for hit in hits if hit.any()}) > 1:
                raise _several(name, [str(text.name) for text in texts], path, "where")
            texts = [text for text, hit in zip(texts, hits, strict=True) if hit.any()] or texts
        text = texts[0]
        keys = pd.Series({cell: _key(cell) for cell in text.unique()}, name=text.name)
        picked &= text.isin([_spelling(value, wanted, keys, path, topic) for value in wanted])
    if not picked.any():
        cause, remedy = f"Nothing has {described(where)}.", "Loosen or remove a condition."
        raise InputError(cause, remedy, path, "where", code="nothing_picked")
    return table.index[picked]


def described(where: Where) -> str:
    """The conditions in words."""
    return " and ".join(
        f"{name} = {' or '.join(map(str, given)) if isinstance(given, list) else given}"
        for name, given in where.items()
    )


def as_text(values: pd.Series) -> pd.Series:
    """A column as trimmed text, with "" for a blank and no ".0" on a whole number."""
    return without_point_zero(values.astype("str").where(values.notna(), "").str.strip())


def as_table(columns: pd.DataFrame, path: Path, topic: notes.Topic, **facts: str) -> Table:
    """A layer's columns, to be read as any table's are. The index's name says what a row is."""
    cells = pd.DataFrame({name: as_text(cells) for name, cells in columns.items()}, columns.index)
    return Table.of(Sheet(path, "", cells, facts, row_word=str(columns.index.name)), cells, topic)


def _key(text: str) -> str:
    """What is left when case, macrons, spacing and leading zeros are set aside."""
    if re.fullmatch(r"-?\d+(\.\d+)?", text):
        return re.sub(r"^0+(?=\d)", "", text)
    return _TRUTH.get(fold(text), fold_value(text))


def _spelling(
    value: str, wanted: list[str], keys: pd.Series, path: Path, topic: notes.Topic
) -> str:
    """How a column writes a value. `keys` has its name, and is indexed by its spellings."""
    column, alike = keys.name, list(keys.index[keys == _key(value)])
    if not alike:
        known = sorted(filter(None, keys.index))
        remedy = suggest(value, known) if known else "That column is blank."
        cause = f"Nothing has '{value}' in the column {column}."
        raise InputError(cause, remedy, path, "where", code="unknown_value")
    if value in alike:
        if others := [text for text in alike if text not in wanted]:
            notes.warn(
                topic,
                f"The column {column} of {path.name} has {quoted(others)} as well as '{value}'. "
                "Only the spellings listed in where were read.",
                code="several_spellings",
            )
        return value
    if len(alike) > 1:
        cause = f"The column {column} has {quoted(alike)}, and '{value}' could be any of them."
        remedy = "Copy the spelling that you mean, or list them all."
        raise InputError(cause, remedy, path, "where", code="several_spellings")
    return alike[0]
