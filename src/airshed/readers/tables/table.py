"""A table as it was read, which can find its columns and say where a fault is."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, listed, quoted, rows_named, suggest
from airshed.glossary import fold
from airshed.readers.files import declared
from airshed.readers.tables import numbers
from airshed.readers.tables.numbers import ERROR_CELLS, NO_VALUE, DecimalMark
from airshed.readers.tables.sheets import Sheet


@dataclass(frozen=True)
class Table:
    """Text under distinct headings, indexed by the row numbers that the user sees in the file."""

    sheet: Sheet
    cells: pd.DataFrame
    parts: dict[str, tuple[str, ...]]  # each heading as it stood in the header's rows
    header_rows: list[int]
    topic: notes.Topic
    remarks: tuple[str, ...] = ()  # each title, comment and footnote, as a line of text
    units: dict[str, str] = field(default_factory=dict)  # by heading, from a row of units

    @classmethod
    def of(cls, sheet: Sheet, cells: pd.DataFrame, topic: notes.Topic, *remarks: str) -> Self:
        """A table with no `header_rows`, as its cells are already under their headings."""
        return cls(sheet, cells, {heading: (heading,) for heading in cells}, [], topic, remarks)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def path(self) -> Path:
        """The file that the table came from."""
        return self.sheet.path

    @property
    def headings(self) -> list[str]:
        """From left to right. A header of several rows gives one joined heading for each column."""
        return list(self.cells.columns)

    @property
    def facts(self) -> dict[str, str]:
        """How the file was read, for `notes.understood`."""
        return {
            **self.sheet.facts,
            "header": rows_named(self.header_rows),
            "rows": f"{len(self):,}",
        }

    def find(self, *names: str) -> str | None:
        """The heading for the first of `names` that is there, whatever its case and spacing.

        Failing that, a name may match one row of a joined heading, if it does so only once.
        """
        for name in names:
            found = [
                h for h, parts in self.parts.items() if fold(" ".join(parts) or h) == fold(name)
            ]
            if name in self.parts and not any(h.startswith(f"{name} [") for h in found):
                return name
            if len(found) > 1 and any(
                not self.cells[h].equals(self.cells[found[0]]) for h in found
            ):
                raise self.error(
                    f"{len(found)} columns are headed '{name}', and they differ.",
                    "Rename or delete all but one.",
                    code="several_columns",
                )
            if found:
                return found[0]
        return next((found[0] for found in map(self._under, names) if len(found) == 1), None)

    def require(self, *names: str) -> str:
        """As `find`, but it is an error if none of the names is there."""
        if (heading := self.find(*names)) is not None:
            return heading
        if under := self._under(names[0]):
            raise self.error(
                f"Several columns could be '{names[0]}': {quoted(under)}.",
                "Keep only one.",
                code="several_columns",
            )
        short = (h if len(h) <= 40 else f"{h[:37]}..." for h in self.headings)
        choices = f"Check that this is the right file. Its columns are {listed(short, most=12)}."
        remedy = suggest(names[0], self.headings, otherwise=choices)
        raise self.error(f"There is no column headed '{names[0]}'.", remedy, code="no_column")

    def like(self, pattern: str) -> list[str]:
        """The headings that fit a pattern as `fitting` has it, whole or in one of their rows."""
        return [h for h in self.headings if fitting((h, *self.parts.get(h, ())), pattern)]

    def only(self, rows: pd.Series | pd.Index | np.ndarray | slice) -> Self:
        """The table with some of its rows, given by their numbers or as true and false."""
        return replace(self, cells=self.cells.loc[rows])

    def text(self, heading: str) -> pd.Series:
        """A column as trimmed text, with "" for a blank."""
        return self.cells[heading]

    def numbers(
        self,
        heading: str,
        *,
        minimum: float | None = None,
        maximum: float | None = None,
        required: bool = False,
        missing: Iterable[str] = (),
    ) -> pd.Series:
        """A column as numbers, with NaN for a blank, for 'NA' and the like, and for `missing`."""
        written = self.cells[heading]
        values, absent = self._parsed(heading, {word.lower() for word in missing})
        if absent.any() and self.topic != "weather" and len(failed := written[written == "#N/A"]):
            notes.warn(
                self.topic,
                f"{self.path.name} has #N/A under '{heading}' in {rows_named(list(failed.index))}, "
                "which was taken as blank. Check for a formula that failed.",
                code="failed_lookup",
            )

        def refuse(rows: pd.Series, code: str, cause: str, remedy: str) -> None:
            if rows.any():
                cause = cause.format(written[rows].iloc[0][:60])
                raise self.error(cause, remedy, rows, heading, code=code)

        unread = values.isna() & ~absent
        refuse(
            unread & written.isin(map(str.upper, ERROR_CELLS)),
            "failed_formula",
            "'{}' is not a number, but a formula with no result.",
            "Mend the formula or type the number, and save the file from a spreadsheet program.",
        )
        refuse(unread, "not_a_number", "'{}' is not a number.", "Write the number alone.")
        refuse(absent & required, "blank", "There is no value.", "Fill it in, or delete the row.")
        if minimum is not None:
            cause = "{} is negative." if minimum == 0 else f"{{}} is below {minimum:,g}."
            refuse(values < minimum, "too_low", cause, f"Use {minimum:,g} or more.")
        if maximum is not None:
            cause = f"{{}} is above {maximum:,g}."
            refuse(values > maximum, "too_high", cause, f"Use {maximum:,g} or less.")
        return values

    def error(
        self,
        cause: str,
        remedy: str,
        row: int | pd.Series | None = None,
        column: str | None = None,
        *,
        code: str | None = None,
    ) -> InputError:
        """An error that names the file, and the sheet, row and column where they are known.

        `row` is a number, or else says of each row whether it has the fault.
        """
        if isinstance(row, pd.Series):
            row, *others = row.index[row.to_numpy(bool)].unique()
            remedy += f" See also {rows_named(others)}." if others else ""
        place = [f"sheet '{self.sheet.name}'"] if self.sheet.name else []
        place += [] if row is None else [f"{self.sheet.row_word} {row}"]
        place += [] if column is None else [f"column '{column}'"]
        return InputError(cause, remedy, self.path, ", ".join(place) or None, code=code)

    def tolerate(
        self, cause: str, remedy: str, is_bad: pd.Series, column: str | None, is_log: bool = True
    ) -> None:
        """Tell of a few damaged rows in an instrument's log, which go unused. Others are errors."""
        if (share := is_bad.mean()) > 0.05 or not is_log:
            raise self.error(cause, remedy, is_bad, column, code="damaged_rows")
        rows = rows_named(list(is_bad.index[is_bad]))
        text = f"In {self.path.name}, {rows} could not be read and went unused. {cause}"
        (notes.warn if share > 0.01 else notes.left_out)(self.topic, text, code="damaged_rows")

    def note(self, tell: Callable[..., None], text: str, code: str | None = None) -> None:
        """Tell of something in this file, by `notes.warn` or one of its like."""
        tell(self.topic, f"In {self.path.name}, {text}", code=code)

    def _under(self, name: str) -> list[str]:
        """The headings that have a name in one of the header's rows."""
        return [heading for heading, parts in self.parts.items() if fold(name) in map(fold, parts)]

    def _parsed(self, heading: str, missing: set[str]) -> tuple[pd.Series, pd.Series]:
        """A column's numbers, and which of its cells say that there is no value."""
        text = self.cells[heading]
        is_plain = self.sheet.separator in (",", None)  # a point is not in doubt
        if is_plain and (values := numbers.parse_plain(text)) is not None:
            values = values.mask(text.isin(missing)) if missing else values
            return values, values.isna()
        text = numbers.tidy(text)
        absent = text.str.lower().isin(NO_VALUE | missing)
        text = text.mask(absent, "")
        return numbers.parse(text, self._decimal_mark(text, heading)), absent

    def _decimal_mark(self, text: pd.Series, heading: str) -> DecimalMark:
        """Settle 1,234 and 1.234 by the column, else by the table, else by the kind of file."""
        doubtful = text[text.str.fullmatch(numbers.TWO_READINGS)]
        if doubtful.empty:
            return "."
        with_comma = doubtful[doubtful.str.contains(",", regex=False)]
        separator, shown = self.sheet.separator, numbers.marks_shown(text)
        if not shown and with_comma.empty and separator in (",", None):
            return "."
        shown = shown or self._marks_shown
        # A workbook's true numbers come with a point, however its text cells were typed.
        has_true_numbers = separator is None and len(with_comma) < len(doubtful)
        if shown == {"."} or (shown == {","} and not has_true_numbers):
            return next(iter(shown))
        if with_comma.empty and not shown and separator != ";":
            return "."
        if not shown and separator in (",", None):
            said = f"commas in numbers were taken to mark thousands, as in '{with_comma.iloc[0]}'."
            self.note(notes.assumed, said)
            return "."
        whole, fraction = re.split("[.,]", doubtful.iloc[0])
        raise self.error(
            f"'{doubtful.iloc[0]}' could be {whole}{fraction} or {whole} and {fraction} "
            "thousandths, and the other numbers do not show which.",
            f"Write it as {whole}{fraction} or as {whole}.{fraction}0, and likewise the rest of "
            "the column.",
            doubtful.index[0],
            heading,
            code="decimal_mark",
        )

    @cached_property
    def _marks_shown(self) -> set[DecimalMark]:
        return set().union(*(numbers.marks_shown(column) for _, column in self.cells.items()))


def fitting(headings: Iterable[str], *patterns: str) -> list[str]:
    """The headings that, once folded, match in whole the first pattern that any does."""
    folded = {heading: fold(heading) for heading in headings}
    matches = ([h for h in folded if re.fullmatch(pattern, folded[h])] for pattern in patterns)
    return next(filter(None, matches), [])


@cache
def spellings(section: str) -> dict[str, str]:
    """A section of headings.toml, with each list as one regular expression."""
    known: dict[str, str] = {}
    for key, entries in declared("headings.toml")[section].items():
        known[key] = re.sub(r"<(\w+)>", lambda use: f"(?:{known[use[1]]})", "|".join(entries))
    return known
