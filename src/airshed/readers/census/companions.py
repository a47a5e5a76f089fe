"""The columns that go with the chosen counts: their question's totals, and other years."""

from collections import Counter
from collections.abc import Mapping, Sequence

from airshed.readers.census.columns import Column
from airshed.readers.census.headings import QUESTIONS, Measure
from airshed.spatial.census import in_year
from airshed.spatial.census.non_response import ANSWERED, ASKED

_OWN_TOTAL = Measure.PRIVATE_DWELLINGS


def totals(chosen: Mapping[str, Column], columns: Sequence[Column]) -> dict[str, Column]:
    """The homes that answered the question, and that were asked it, unless the study says."""
    fuel = chosen.get("wood") or chosen.get("coal")
    found = _totals_of(fuel, columns) if fuel else {}
    if "households" in chosen and ASKED in found and found[ASKED].measure != _OWN_TOTAL:
        del found[ASKED]  # the households stand for it
    if "stated" in chosen:
        found.pop(ANSWERED, None)
    return found if ANSWERED in found or "stated" in chosen else {}


def other_years(columns: Sequence[Column]) -> dict[str, Column]:
    """Each year's counts, if there are several, by the question that was asked most often."""
    woods = [column for column in columns if column.year and column.count == "wood"]
    asked = Counter(wood.measure for wood in woods)
    by_year = {wood.year or 0: wood for wood in sorted(woods, key=lambda c: asked[c.measure])}
    found: dict[str, Column] = {}
    for year, wood in by_year.items() if len(by_year) > 1 else ():
        own = _totals_of(wood, columns)
        coal = next(iter(_beside(wood, "coal", columns)), None)
        counts = {"wood": wood, "coal": coal, "households": own.get(ASKED) or own.get(ANSWERED)}
        counts[ANSWERED] = own.get(ANSWERED)
        found |= {in_year(n, year, QUESTIONS[wood.measure]): c for n, c in counts.items() if c}
    return found


def _totals_of(fuel: Column, columns: Sequence[Column]) -> dict[str, Column]:
    homes = _beside(fuel, "households", columns)
    homes.sort(key=lambda column: (column.measure != _OWN_TOTAL, column.measure))
    return {ANSWERED if c.measure == Measure.STATED else ASKED: c for c in reversed(homes)}


def _beside(fuel: Column, count: str, columns: Sequence[Column]) -> list[Column]:
    """A count's columns in the same year, starting with those whose headings start alike."""

    def likeness(column: Column) -> tuple[bool, int]:
        same = [ours == theirs for ours, theirs in zip(column.name, fuel.name, strict=False)]
        return column.measure == fuel.measure, [*same, False].index(False)

    alike = [column for column in columns if (column.year, column.count) == (fuel.year, count)]
    return sorted(alike, key=likeness, reverse=True)
