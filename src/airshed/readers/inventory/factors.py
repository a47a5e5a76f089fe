"""Emission factors: the bundled sets, and users' own tables."""

import math
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from airshed import inventory, notes
from airshed.errors import InputError, blaming, gathering, listed, raise_all, suggest
from airshed.glossary import POLLUTANTS, SECTORS, fold, pollutant_key
from airshed.inventory import checks
from airshed.inventory.factors import FACTOR_KEYS, FactorSet, overridden, with_loans
from airshed.inventory.names import name_key
from airshed.inventory.own_factors import marked_as_added
from airshed.inventory.traffic import TAILPIPE
from airshed.inventory.units import FACTOR_UNITS, activity_unit, factor_unit
from airshed.readers.inventory.columns import Columns

_SETS = Path(inventory.__file__).with_name("factor_sets")

_HEADING_WITH_UNIT = re.compile(
    r"(.+?)[\s_,]*[(\[]?\s*(?<![a-z])([mk]?g\s*(?:/|[ _]per[ _]).+?)[)\]]?", re.IGNORECASE
)
_PROCESSES = {
    **dict.fromkeys(["", "tailpipe", "exhaust"], TAILPIPE),
    **dict.fromkeys(["brakeandtyre", "braketyre", "brakesandtyres"], "Brake and tyre"),
    "roaddust": "Road dust",
}


def factor_set_names() -> list[str]:
    """The bundled sets, newest first."""
    names = (file.stem for file in _SETS.glob("*.toml"))
    return sorted(names, key=lambda name: name[-4:], reverse=True)


def read_factor_set(name: str, place: str | None = None) -> FactorSet:
    """A bundled set, by its name. `place` is the setting that names it."""
    for known in factor_set_names():
        if fold(known) == fold(name):
            return _bundled(known)
    raise InputError(
        f"There is no bundled set of factors named '{name}'.",
        f"{suggest(name, factor_set_names())} A table of your own needs its file extension.",
        place=place,
        code="no_factor_set",
    )


def read_factors(entries: Sequence[str | Path], sector: str) -> pd.DataFrame:
    """A sector's factors from sets and tables, each overriding those before it.

    Where a bundled set is among them, the other sets lend the sources that they all lack.
    """
    tables, errors = [], list[InputError]()
    for entry in entries:
        with gathering(errors):
            if isinstance(entry, Path):
                tables.append(_own(entry, sector).assign(own_file=entry.name))
            else:
                tables.append(_of_set(entry, sector).assign(own_file=""))
    raise_all(errors)
    with blaming(entries[-1] if isinstance(entries[-1], Path) else None):
        factors = marked_as_added(overridden(tables), tables)
    if len(tables) > 1:
        replaced = sum(map(len, tables)) - len(factors)
        added = len(factors) - len(tables[0])
        names = [Path(entry).name for entry in entries]
        notes.assumed(
            "inventory",
            f"The factors for {SECTORS[sector].lower()} are those of {names[0]}, with {replaced} "
            f"replaced and {added} added by {listed(names[1:])}.",
            code="factors_overridden",
        )
    if sector in ("traffic", "other") or all(isinstance(entry, Path) for entry in entries):
        return factors  # there, each source that has a factor is counted
    sets = (_bundled(name).factors for name in factor_set_names())
    return with_loans(factors, [lender[lender["sector"] == sector] for lender in sets])


def _of_set(name: str, sector: str) -> pd.DataFrame:
    place = f"[inventory.{sector}] factors"
    factors = read_factor_set(name, place).factors
    if sector not in set(factors["sector"]):
        others = [n for n in factor_set_names() if sector in set(_bundled(n).factors["sector"])]
        raise InputError(
            f"'{name}' has no factors for {SECTORS[sector].lower()}.",
            f"Use one of: {listed(others)}.",
            place=place,
            code="sector_not_in_set",
        )
    return factors[factors["sector"] == sector]


@cache
def _bundled(name: str) -> FactorSet:
    data = tomllib.loads((_SETS / f"{name}.toml").read_text(encoding="utf-8"))
    return FactorSet(
        name=name,
        report=data["report"],
        factors=pd.DataFrame([value for table in data["table"] for value in _values(name, table)]),
        homes=pd.DataFrame(data["homes"]["rows"], columns=["source", "fuel", "households"]),
        homes_from=data["homes"]["reference"],
        remarks=tuple(data["remarks"]),
    )


def _values(name: str, table: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for cells in table["rows"]:
        row = dict(zip(table["columns"], cells, strict=True))
        keys = {"sector": table["sector"], **{key: row.get(key, "") for key in FACTOR_KEYS}}
        for pollutant in (key for key in row if key in POLLUTANTS):
            cell = row[pollutant]
            if not isinstance(cell, dict):
                cell = {"implied": cell, "by": table.get("implied_by")}
            where = [table.get("reference"), cell["by"] and f"implied by {cell['by']}"]
            if not math.isnan(cell["implied"]):
                yield keys | {
                    "unit": table["unit"],
                    "pollutant": pollutant,
                    "grams": float(cell["implied"]),
                    "reference": f"{name}, {'; '.join(filter(None, where))}",
                    "report": name,
                    "in_report": table.get("reference", ""),
                    "implied": bool(cell["by"]),
                    "printed": cell.get("printed", ""),
                    "borrowed": False,
                }


def _own(path: Path, sector: str) -> pd.DataFrame:
    columns = Columns(path, ["source", "fuel", "unit", *POLLUTANTS, "pm2.5", "so2"])
    rows = _own_keys(columns, sector)
    row_units = columns.text("unit" if columns.find("unit") else "units")
    cited = columns.text("reference")
    reference = cited.mask(cited == "", [f"{path.name}, row {row}" for row in columns.index])
    tables = []
    for pollutant, (heading, unit) in _pollutant_columns(columns).items():
        values = columns.numbers(heading).dropna()
        units = row_units[values.index].map(lambda text, unit=unit: _unit(text, unit, sector))
        columns.refuse(
            units.isna(),
            f"The unit of '{heading}' is missing or does not suit {SECTORS[sector].lower()}.",
            f"Give g/{FACTOR_UNITS[sector]} or the like."
            if sector in FACTOR_UNITS
            else "Add a column 'unit' that holds g/kg, g/m3, g/litre, g/hour or the like.",
            code="wrong_unit",
        )
        if len(values) and units.notna().all():
            checks.one_factor_unit(units, unit or " ".join(columns.table.remarks), heading)
            tables.append(
                rows.loc[values.index].assign(
                    unit=units.str[0],
                    pollutant=pollutant,
                    grams=values * units.str[1].astype(float),
                    reference=reference,
                    report=cited.replace("", path.name),
                    in_report="",
                )
            )
    repeated = rows[FACTOR_KEYS].map(name_key).duplicated()
    columns.refuse(
        repeated,
        "An earlier row has factors for the same source.",
        "Keep one of them.",
        code="factors_twice",
    )
    columns.check()
    if not tables:
        raise columns.table.error(
            "There are no factors.",
            f"Add a column for each pollutant: {listed(POLLUTANTS, 9)}.",
            code="no_factors",
        )
    columns.finish(f"{SECTORS[sector].lower()} factors")
    factors = pd.concat(tables).sort_index(kind="stable")
    checks.unread_pollutants(columns.unused(), factors["pollutant"], "PM10 or PM10 (g/kg)")
    return factors.assign(implied=False, printed="", borrowed=False).reset_index(drop=True)


def _own_keys(columns: Columns, sector: str) -> pd.DataFrame:
    rows = pd.DataFrame({"sector": sector, **dict.fromkeys(FACTOR_KEYS, "")}, index=columns.index)
    if sector != "traffic":
        by_process = sector == "industry" and columns.find("process")
        source = columns.text("process" if by_process else "source", required=True)
        return rows.assign(source=source, **columns.frame(["fuel"]))
    source = columns.choice(
        "source", lambda text: _PROCESSES.get(fold(text)), _PROCESSES.values(), TAILPIPE
    )
    return rows.assign(source=source, **columns.frame(["fuel", "vehicle", "regime", "congestion"]))


def _pollutant_columns(columns: Columns) -> dict[str, tuple[str, str]]:
    """For each pollutant its heading, and the unit if the heading has one, as in 'PM10 (g/kg)'."""
    found: dict[str, tuple[str, str]] = {}
    for heading in columns.table.headings:
        for spelling in columns.spellings(heading):
            split = _HEADING_WITH_UNIT.fullmatch(spelling)
            name, unit = split.groups() if split else (spelling, "")
            if pollutant := pollutant_key(name):
                break
        else:
            continue
        if pollutant in found:
            raise columns.table.error(
                f"Two columns hold {POLLUTANTS[pollutant]}.",
                "Keep one of them.",
                column=heading,
                code="column_twice",
            )
        found[pollutant] = (heading, unit)
    return found


def _unit(of_row: str, of_heading: str, sector: str) -> tuple[str, float] | None:
    """A row's own unit comes first. One such as 'm3' alone means grams for each."""
    text = of_row or of_heading or FACTOR_UNITS.get(sector, "")
    unit = factor_unit(f"g/{text}" if activity_unit(text) else text)
    return unit if unit and unit[0] == FACTOR_UNITS.get(sector, unit[0]) else None
