"""Reading the columns of one inventory table, with all its problems told together."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np
import pandas as pd

from airshed import notes
from airshed.errors import InputError, blaming, gathering, listed, quoted, raise_all
from airshed.glossary import MONTHS, STACK_EXIT, fold, fold_value
from airshed.inventory import names
from airshed.inventory.emissions import months_of
from airshed.inventory.names import names_a_total
from airshed.inventory.units import contradicts
from airshed.readers.files import declared
from airshed.readers.tables import read_table

_FOR_PEOPLE = {"note", "notes", "comment", "comments", "reference", "remarks"}
_UNIT_IN_A_TITLE = re.compile(r"(?i)(?:\bin |\(|: )([a-z]+(?: ?/ ?| per )[a-z]+)")
_DECLARED = declared("inventory/columns.toml")


class Columns:
    """A table whose columns are asked for by name. One that is absent comes back blank."""

    def __init__(self, path: Path, expect: Sequence[str]) -> None:
        self.table = read_table(path, expect=expect, topic="inventory")
        self.index = self.table.cells.index
        self.named: dict[str, str] = {}  # the user's own heading for a name, or "" for none
        self.used: dict[str, str] = {}
        self.read: set[str] = set()
        self.absent: set[str] = set()
        self.errors: list[InputError] = []

    def find(self, name: str, required: bool = False) -> str | None:
        """The heading for `name`, which may be written with '/' for 'per'."""
        spellings = (name, name.replace("_per_", "/"), *_DECLARED.get(name, {}).get("also", ()))
        with gathering(self.errors):
            if name in self.named:
                heading = self._named(self.named[name])
            else:
                heading = (self.table.require if required else self.table.find)(*spellings)
                if heading is None:
                    self.absent.add(name)
            if heading is not None:
                self.used[name] = heading
                self.read.add(heading)
            return heading
        return None

    def _named(self, written: str) -> str | None:
        """A heading in full, or by a number such as 'Q3' that starts it and no other."""
        if not written:
            return None
        start = re.compile(re.escape(written) + r"[.:)]?\s", re.IGNORECASE)
        starting = list(filter(start.match, self.table.headings))
        by_number = len(starting) == 1 and not self.table.find(written)
        return starting[0] if by_number else self.table.require(written)

    def spellings(self, heading: str) -> list[str]:
        """A heading, and what is left of it without each title that stood above it."""
        parts = self.table.parts[heading] or (heading,)
        return [" ".join(parts[start:]) for start in range(len(parts))]

    def frame(
        self, texts: Iterable[str], numbers: Iterable[str] = (), required: str = ""
    ) -> pd.DataFrame:
        """Several columns, with sub-areas, fuels, seasons and congestion each spelt one way."""
        keyed = {
            "area": self.area,
            "season": self._season,
            "fuel": lambda: self.text("fuel").map(names.fuel_key),
            "congestion": lambda: self.text("congestion").map(names.congestion_key),
        }
        columns = {n: keyed[n]() if n in keyed else self.text(n, n == required) for n in texts}
        return pd.DataFrame(columns | {name: self.numbers(name) for name in numbers})

    def text(self, name: str, required: bool = False) -> pd.Series:
        """Text, with "" for a blank."""
        if (heading := self.find(name, required)) is None:
            return pd.Series("", index=self.index)
        text = self.table.text(heading).map(lambda cell: " ".join(cell.split()))
        if required:
            self.refuse(text == "", "There is no value.", "Fill it in, or delete the row.", name)
        return text

    def numbers(
        self, name: str, required: bool = False, cells: pd.Series | None = None
    ) -> pd.Series:
        """Numbers, with NaN for a blank. `cells` is the column's text, if it has been tidied."""
        about = _DECLARED.get("days_per_week" if name in MONTHS else name, {})
        minimum, maximum = about.get("range", (0, None))
        if (heading := self.find(name, required)) is not None:
            with gathering(self.errors):
                self._refuse_other_unit(name, heading)
                table = self.table
                if cells is not None:
                    table = replace(table, cells=table.cells.assign(**{heading: cells}))
                return table.numbers(heading, minimum=minimum, maximum=maximum, required=required)
        return pd.Series(np.nan, index=self.index)

    def _refuse_other_unit(self, name: str, heading: str) -> None:
        """A unit may stand in the heading, in a row under it, or in a column of its own."""
        stated = [self.table.units.get(heading, ""), heading * (name in self.named)]
        is_a_rate = "_per_" in name and "unit" not in self.used
        if is_a_rate and (own := self.table.find("unit", "units")):
            stated += self.table.text(own)[self.table.text(heading) != ""].unique().tolist()
        for unit in (text for text in stated if contradicts(name, text)):
            cause = f"The values are said to be in '{unit}', but {name} is needed."
            remedy = "Convert them, and correct the unit."
            raise self.table.error(cause, remedy, column=heading, code="wrong_unit")
        titled = _UNIT_IN_A_TITLE.findall("\n".join(self.table.remarks))
        if name.endswith("kg_per_day") and titled and all(contradicts(name, u) for u in titled):
            notes.warn(
                "inventory",
                f"A title or note in {self.table.path.name} gives the unit as {titled[0]}, but "
                f"'{heading}' was read as kg/day. If the title is right, convert the values.",
                code="unit_in_title",
            )

    def choice(
        self,
        name: str,
        key: Callable[[str], str | None],
        known: Iterable[str],
        blank: str | None = None,
    ) -> pd.Series:
        """The key of each cell. A value is required unless `blank` says what none means."""
        text = self.text(name, required=blank is None)
        keys = {cell: key(cell) if cell else blank or "" for cell in text.unique()}
        for cell in (cell for cell, found in keys.items() if found is None):
            remedy = names.remedy_for(cell, known)
            self.refuse(
                text == cell, f"'{cell}' is not a known {name}.", remedy, name, code="unknown_name"
            )
        return text.map(lambda cell: keys[cell] or "")

    def area(self) -> pd.Series:
        """Sub-areas, each spelt one way, with "" for the whole area."""
        text = self.text("area")
        self.refuse(
            text.map(names_a_total),
            "This row is a total of the sub-areas, so they would be counted twice.",
            "Delete it or, if it is meant for the whole area, leave its area blank.",
            "area",
            code="subtotal",
        )
        known: dict[str, str] = {}
        return text.map(lambda cell: known.setdefault(fold_value(cell), cell))

    def _season(self) -> pd.Series:
        """A season or a month, with "" for the whole year."""

        def key(text: str) -> str | None:
            found = names.period_key(text)
            if found in (names.EVERY_DAY, "annual") or fold(text) in ("all", "allyear"):
                return ""
            return found if found in (*names.SEASONS, *MONTHS) else None

        return self.choice("season", key, [*names.SEASONS, *MONTHS], blank="")

    def refuse(
        self,
        rows: pd.Series,
        cause: str,
        remedy: str,
        name: str | None = None,
        code: str | None = None,
    ) -> None:
        """Record a problem at the first of the rows that are true."""
        if rows.any():
            column = self.used.get(name or "")
            self.errors.append(self.table.error(cause, remedy, rows, column, code=code))

    def refuse_totals(self, rows: pd.Series, name: str | None = None) -> None:
        """Refuse the rows that are true, as being totals."""
        cause = "This row is a total of other rows, so they would be counted twice."
        self.refuse(rows, cause, "Delete it.", name, code="subtotal")

    def one_of(self, rows: pd.DataFrame, what: str, ways: list[str]) -> None:
        """Refuse rows that say the same thing in two ways."""
        twice = rows[ways].notna().sum(axis="columns") > 1
        self.refuse(
            twice, f"{what} is given twice.", f"Keep one of {listed(ways)}.", code="given_twice"
        )

    def warn_of_repeats(self, rows: pd.DataFrame, keys: list[str]) -> None:
        """Rows that describe the same thing at the same time are added, which may not be meant."""
        named = rows[keys].map(names.name_key)
        if "season" in rows:
            named = named.assign(month=rows["season"].map(months_of)).explode("month")
        if len(repeated := named.index[named.duplicated(keep=False)].unique()):
            notes.warn(
                "inventory",
                f"Rows {listed(repeated)} of {self.table.path.name} repeat a source, and were "
                "added together.",
                code="repeated_source",
            )

    def check(self) -> None:
        """Raise the problems found so far."""
        raise_all(self.errors)

    def unused(self) -> list[str]:
        """The headings of the columns that hold something, and have not been read."""
        return [
            heading
            for heading in self.table.headings
            if heading not in self.read
            and fold(heading) not in _FOR_PEOPLE
            and self.table.text(heading).any()
        ]

    def finish(self, role: str) -> None:
        """Raise any problems, and record how the table was understood."""
        self.check()
        unused = self.unused()
        self._refuse_misspelt(unused)
        if unused:
            self.table.note(notes.left_out, f"nothing under {quoted(unused)} was used.", "unused")
        columns = listed((h for h in self.table.headings if h in self.read), most=30)
        notes.understood(self.table.path, role, **self.table.facts, columns=columns)

    def _refuse_misspelt(self, unused: list[str]) -> None:
        """Ignoring 'peroid' would make every row a winter's day."""
        absent = self.absent - set(STACK_EXIT)  # a stack's column in another unit is warned of
        for heading in unused:
            alike = [name for name in absent if _one_slip_apart(fold(heading), fold(name))]
            if alike:
                cause, remedy = "This column is not known.", f"Did you mean '{min(alike)}'?"
                raise self.table.error(cause, remedy, column=heading, code="misnamed_column")

    @contextmanager
    def calculating(self) -> Iterator[None]:
        """Raise any problems so far, and name this file in those that the block finds."""
        self.check()
        with blaming(self.table.path):
            yield


def _one_slip_apart(typed: str, name: str) -> bool:
    """A letter added, dropped, changed or swapped. A digit is no slip: PM1 is not PM10."""
    if len(name) < 5 or re.findall(r"\d+", typed) != re.findall(r"\d+", name):
        return False
    same = sum(block.size for block in SequenceMatcher(None, typed, name).get_matching_blocks())
    return max(len(typed), len(name)) - same <= 1
