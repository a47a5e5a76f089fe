"""The tables of what each sector does, and of the emission factors that were used for it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airshed.errors import capitalised, listed
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory import tables
from airshed.inventory.factors import by_pollutant, unit_label
from airshed.inventory.names import source_label
from airshed.inventory.result import Inventory
from airshed.outputs.report.model import Table, column_table, number_table
from airshed.outputs.wording.numbers import BLANK

_ROWS_SHOWN = 30
_UNITS = {"m3": "m³", "hour": "hours", "litre": "litres"}
_CONDITIONS = ["regime", "congestion", "vehicle", "fuel"]


def activity_table(inventory: Inventory, sector: str) -> Table | None:
    """Fuel burnt, distance travelled, material handled or waste burnt."""
    rows = inventory.activity[sector]
    if sector == "heating":
        return number_table("Homes and the fuel that they burn.", tables.fuel_use(inventory))
    make = {"traffic": _travel, "industry": _sites, "outdoor_burning": _fires}.get(sector)
    return make(rows) if make else None


def factor_table(inventory: Inventory, sector: str) -> Table | None:
    """The factors of the sources that the town has, and where they are published."""
    if inventory.factors is None:
        return None
    rows, known = inventory.activity[sector], inventory.factors.query("sector == @sector")
    if sector == "industry":  # whose rows hold grams a day by now
        known = known[known["source"].isin(rows.get("factor_source", []))]
        if known.empty:
            return None
        rows = by_pollutant(known)
    rows = rows[rows["source"] != ""]
    if sector == "traffic":
        labels = _traffic_labels(rows)
    else:
        labels = list(map(source_label, rows["source"], rows["fuel"]))
    table = rows.filter(POLLUTANTS).dropna(axis="columns", how="all")
    derived = _derived(table, rows["source"] if sector != "traffic" else None, known)
    table = table.map(_as_given, na_action="ignore").astype(object) + derived.replace(
        {True: "†", False: ""}
    )
    table = table.assign(label=labels)
    units = known["unit"].map(unit_label).unique()
    if len(units) > 1:
        table["unit"] = rows["unit"].map(unit_label)
    table = table.drop_duplicates()
    cited = known["reference"].str.replace(r"(;|,) (implied by|row) .*", "", regex=True).unique()
    unit = f", in {units[0]}" * (len(units) == 1)
    note = (
        " A factor marked † is derived: it is what that report's own results imply, and not what "
        "its table prints."
    )
    shown = column_table(
        f"Emission factors for {SECTORS[sector].lower()}{unit}. From {listed(_by_report(cited))}."
        f"{note * bool(derived.any(axis=None))}{_cut(table)}",
        table.head(_ROWS_SHOWN),
        {"label": ("Source", str), "unit": ("Unit", str)}
        | {key: (label, str) for key, label in POLLUTANTS.items()},
    )
    return replace(shown, numeric=[heading in POLLUTANTS.values() for heading in shown.headings])


def _derived(factors: pd.DataFrame, sources: pd.Series | None, known: pd.DataFrame) -> pd.DataFrame:
    """Whether each factor is one that its report implies and does not print."""
    implied = known[known["implied"]]
    marks = pd.DataFrame(False, factors.index, factors.columns)
    for row in implied[implied["pollutant"].isin(factors.columns)].itertuples():
        same_source = True if sources is None else sources == row.source
        marks[row.pollutant] |= same_source & np.isclose(factors[row.pollutant], row.grams, atol=0)
    return marks


def _travel(rows: pd.DataFrame) -> Table | None:
    rows = rows[rows["process"] == rows["process"].iloc[0]]  # each process repeats the travel
    vkt = rows["vkt_per_day"].groupby(pd.Index(_joined(rows, _CONDITIONS)), sort=False).sum()
    if len(vkt) < 2:
        return None
    vkt[tables.TOTAL] = total = vkt.sum()
    table = pd.DataFrame({"Distance (km/day)": vkt, "Share (%)": 100 * vkt / (total or 1)})
    return number_table("Distance travelled.", table.rename_axis("Conditions"))


def _sites(rows: pd.DataFrame) -> Table:
    return column_table(
        f"Industrial and commercial sites.{_cut(rows)}",
        rows.assign(amount=rows.apply(_amount, axis="columns")).head(_ROWS_SHOWN),
        {
            "source": ("Site", str),
            "process": ("Process", lambda process: process or BLANK),
            "amount": ("Activity", str),
            "season": ("Season", lambda season: season.capitalize() or "All year"),
        },
    )


def _amount(site: pd.Series) -> str:
    per = "day" if pd.notna(site["amount_per_day"]) else "year"
    size, unit = site[f"amount_per_{per}"], _UNITS.get(site["unit"], site["unit"])
    if unit == "kg" and size >= 10_000:
        size, unit = size / 1000, "tonnes"
    return f"{_as_given(size)} {unit} a {per}" if pd.notna(size) else "Emissions measured"


def _fires(rows: pd.DataFrame) -> Table | None:
    rows = rows.assign(season=rows["season"].replace("", "all year").str.capitalize())
    kg = rows.groupby(["source", "season"], sort=False)["fuel_kg_per_day"].sum().unstack()
    kg = pd.concat([kg, kg.sum().to_frame(tables.TOTAL).T])[rows["season"].unique()]
    return number_table(
        "Material burnt outdoors.", kg.add_suffix(" (kg/day)").rename_axis("Material")
    )


def _traffic_labels(rows: pd.DataFrame) -> list[str]:
    """Each process, with its conditions only if its factors vary with them."""
    kinds = rows.drop_duplicates(["process", *POLLUTANTS])["process"].value_counts()
    labels = zip(rows["process"], _joined(rows, ["process", *_CONDITIONS]), strict=True)
    return [in_full if kinds[process] > 1 else process for process, in_full in labels]


def _joined(rows: pd.DataFrame, columns: list[str]) -> list[str]:
    texts = (", ".join(filter(None, row)) for row in rows[columns].to_numpy())
    return list(map(capitalised, texts))


def _by_report(references: list[str]) -> list[str]:
    """'set, table 1' and 'set, table 2' as 'set (table 1; table 2)'."""
    places: dict[str, list[str]] = {}
    for report, _, place in (reference.partition(", ") for reference in references):
        places.setdefault(report, []).extend(filter(None, [place]))
    return [
        f"{report} ({'; '.join(parts)})" if parts else report for report, parts in places.items()
    ]


def _as_given(value: float) -> str:
    """As it was published, without padding to three figures."""
    return (
        f"{value:,.0f}"
        if value >= 1000
        else np.format_float_positional(value, 5, fractional=False, trim="-")
    )


def _cut(table: pd.DataFrame) -> str:
    return f" The first {_ROWS_SHOWN} of {len(table):,} are shown." * (len(table) > _ROWS_SHOWN)
