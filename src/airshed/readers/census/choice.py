"""Which column stands for each count. No choice between years or questions goes untold."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from airshed import notes
from airshed.errors import InputError, listed, quoted, raise_all, suggest
from airshed.glossary import fold
from airshed.readers.census.columns import Column
from airshed.readers.census.headings import FOOTNOTE_MARK, KEYS, QUESTIONS, Measure, year_in
from airshed.readers.layers.columns import SHAPEFILE_LETTERS, cut_alike
from airshed.spatial.census import in_year
from airshed.spatial.census.non_response import ANSWERED, ASKED
from airshed.study.census import CensusSection

SILENT = "silent"  # the homes that did not answer, from which those that did can be worked out
_OWN_TOTAL = Measure.PRIVATE_DWELLINGS


@dataclass(frozen=True)
class Request:
    """The counts that a study would use, and which of them it cannot do without."""

    section: CensusSection
    names: Sequence[str]  # wood first, as the others follow its year
    needed: Collection[str]
    boundary_year: int | None

    def heading_given(self, name: str) -> str | None:
        """The user's own heading for a count."""
        return getattr(self.section, name) if name in KEYS else name

    def insists_on(self, name: str) -> bool:
        """Whether it is an error for the count to be missing."""
        return name in self.needed or (name in KEYS and self.heading_given(name) is not None)

    def candidates(self, name: str, columns: Sequence[Column]) -> list[Column]:
        """The columns that could be the count."""
        if heading := self.heading_given(name):
            return _headed(heading, columns)
        return [column for column in columns if column.count == name]


def choose_columns(request: Request, columns: Sequence[Column]) -> dict[str, Column]:
    """A column for each count that is there, all from one census where that is possible."""
    offered = {name: request.candidates(name, columns) for name in request.names}
    year = request.section.year or _usual_year(request, offered)
    chosen: dict[str, Column] = {}
    problems: list[InputError] = []
    for name, candidates in offered.items():
        if not candidates and request.insists_on(name):
            problems.append(missing(name, request, columns))
        elif candidates:
            try:
                chosen[name] = _best(name, columns, year, request, like=chosen.get("wood"))
            except InputError as error:
                if request.insists_on(name):
                    problems.append(error)
                else:
                    told = f"{error.cause} None was used."
                    notes.left_out("census", told, advice=error.remedy, code=error.code)
    raise_all(problems)
    _tell_of_choices(request, offered, chosen)
    return chosen


def _headed(heading: str, columns: Sequence[Column]) -> list[Column]:
    """By the whole name, else by its last parts, else as a shapefile would have cut it."""

    def is_meant(*parts: str) -> bool:
        ours, theirs = (fold(re.sub(FOOTNOTE_MARK, "", text)) for text in ("".join(parts), heading))
        return ours == theirs

    return (
        [column for column in columns if column.name == heading]
        or [column for column in columns if is_meant(column.name)]
        or [
            column
            for column in columns
            if any(is_meant(*column.parts[at:]) for at in range(len(column.parts)))
            or is_meant(column.parts[0], column.parts[-1])
        ]
        or [c for c in columns if c.name.casefold() == heading[:SHAPEFILE_LETTERS].casefold()]
    )


def _usual_year(request: Request, offered: dict[str, list[Column]]) -> int | None:
    """The year of a column that the user named, else of the boundaries, else the latest."""
    for name in sorted(offered, key=lambda name: not getattr(request.section, name, None)):
        if years := {column.year for column in offered[name] if column.year}:
            return request.boundary_year if request.boundary_year in years else max(years)
    return None


def _best(
    name: str, columns: Sequence[Column], year: int | None, request: Request, like: Column | None
) -> Column:
    candidates = request.candidates(name, columns)
    years = {column.year for column in candidates}
    year_is_given = request.section.year and not year_in(request.heading_given(name) or "")
    if year_is_given and years.isdisjoint({year, None}):
        raise InputError(
            f"There is no '{name}' count for {year}.",
            f"Set year under [census] to one that is here: {_years(years)}.",
            code="no_such_year",
        )

    def preference(column: Column) -> tuple[float, bool, int]:
        years_off = abs(column.year - year) if column.year and year else 0.5
        return years_off, like is not None and column.measure != like.measure, column.measure

    best = min(candidates, key=preference)
    rivals = [column for column in candidates if preference(column) == preference(best)]
    if None in years and len(years) > 1 and not year_is_given:
        rivals = candidates  # one with no year may or may not be the latest
    # Each question's total counts the same homes, so any of those will do.
    if len(rivals) > 1 and (name != "households" or request.heading_given(name)):
        raise InputError(
            f"Several columns could be the '{name}' count: {quoted((c.name for c in rivals), 6)}.",
            f"Give one in full {_setting(name)}.",
            code="several_columns",
        )
    alike = cut_alike(best.name, (column.name for column in columns))
    if len(alike) > 1 and fold(best.name) != fold(request.heading_given(name) or ""):
        raise InputError(
            f"Several columns could be the '{name}' count, as a shapefile has cut their headings "
            f"short: {quoted(alike)}.",
            f"Give one as it is headed there, {_setting(name)}.",
            code="several_columns",
        )
    return best


def _setting(name: str) -> str:
    return f'as {name} = "..." under [census]' if name in KEYS else "under [allocation]"


def missing(name: str, request: Request, columns: Sequence[Column]) -> InputError:
    """The error for a count whose heading is not there, or that no heading was recognised as."""
    names = [column.name for column in columns]
    if heading := request.heading_given(name):
        setting = f"[census] {name}" if name in KEYS else "[allocation]"
        cause = f"There is no column '{heading}', which {setting} names."
        return InputError(cause, suggest(heading, names), code="unknown_column")
    remedy = f"Name its column {_setting(name)}"
    if request.section.file is None:
        remedy += ', or give a table of counts there as file = "..."'
    if any(each.upper().startswith("VAR_") for each in names):
        hint = "The lookup file that comes with the download says what each VAR column holds."
    else:
        alike = [each for each in names if name[:5] in fold(each)]
        hint = f"The columns include {quoted(alike or names, 6)}." * bool(columns)
    homes = name if name == "households" else f"homes that burn {name}"
    cause = f"No column was recognised as the count of {homes}."
    return InputError(cause, f"{remedy}. {hint}", code="no_column")


def _tell_of_choices(
    request: Request, offered: dict[str, list[Column]], chosen: dict[str, Column]
) -> None:
    def passed_over(name: str) -> list[Column]:
        return [column for column in offered[name] if column is not chosen[name]]

    by_year = [
        name
        for name, column in chosen.items()
        if (column.year or 0) != request.section.year
        and any(other.year != column.year for other in passed_over(name))
    ]
    by_question = [
        name
        for name, column in chosen.items()
        if column.measure in QUESTIONS
        and any(o.year == column.year and o.measure != column.measure for o in passed_over(name))
    ]
    sentences, settings = [], []
    if by_year:
        years = {column.year for name in by_year for column in offered[name]}
        used = {chosen[name].year for name in by_year}
        reason = ", the year of the boundaries," if used == {request.boundary_year} else ""
        sentences.append(f"The census has counts for {_years(years)}.")
        sentences.append(f"Those for {_years(used)}{reason} were used.")
        settings.append("year")
    if by_question:
        used_questions = {QUESTIONS[chosen[name].measure] for name in by_question}
        sentences.append(
            f"Homes that burn {' or '.join(by_question)} are counted both by main types of heating "
            f"and by fuel types. The counts by {listed(sorted(used_questions))} were used."
        )
        settings.append(by_question[0])  # coal follows wood
    if sentences:
        advice = f"To choose otherwise, set {' or '.join(settings)} under [census]."
        notes.assumed("census", " ".join(sentences), advice=advice, code="census_chosen")
    if len({column.year for column in chosen.values()} - {None}) > 1:
        mixed = listed(f"'{name}' from {c.year}" for name, c in chosen.items() if c.year)
        told = f"The counts come from different censuses: {mixed}."
        notes.warn("census", told, code="mixed_years")
    for name in KEYS:
        if name in chosen and re.search(r"(?i)%|per ?cent|pct|share|proportion", chosen[name].name):
            told = f"'{chosen[name].name}' is headed as a share, but was used as a count."
            notes.warn("census", told, code="headed_as_share")
    homes = chosen.get("households")
    if homes and homes.measure == Measure.STATED and not request.section.households:
        notes.assumed(
            "census",
            f"Households were taken from '{homes.name}', which leaves out the homes that did not "
            "answer the heating question.",
        )


def _years(years: set[int | None]) -> str:
    return listed(sorted(str(year or "an unstated year") for year in years))


def totals(chosen: Mapping[str, Column], columns: Sequence[Column]) -> dict[str, Column]:
    """The homes that answered the question, and that were asked it, unless the study says."""
    fuel = chosen.get("wood") or chosen.get("coal")
    found = _totals_of(fuel, columns) if fuel else {}
    if fuel and ANSWERED not in found and "stated" not in chosen:
        silent = _of_same_question(fuel, "notstated|notelsewhereincluded", columns)
        homes = _of_same_question(fuel, "total", columns) or found.get(ASKED)
        return {ASKED: homes, SILENT: silent} if silent and homes else {}
    if "households" in chosen and ASKED in found and found[ASKED].measure != _OWN_TOTAL:
        del found[ASKED]  # the households stand for it
    if "stated" in chosen:
        found.pop(ANSWERED, None)
    return found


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


def _of_same_question(fuel: Column, answer: str, columns: Sequence[Column]) -> Column | None:
    """The one column that is headed as the fuel's is, up to a pattern for its answer."""
    starts = {c: re.fullmatch(f"(.*?)({answer})", fold(c.name)) for c in columns}
    found = [c for c, start in starts.items() if start and fold(fuel.name).startswith(start[1])]
    return found[0] if len(found) == 1 else None
