"""A section for each sector of an inventory: its activity, its factors and its results."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airshed.errors import capitalised, counted, listed
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory import tables
from airshed.inventory.factors import by_pollutant, unit_label
from airshed.inventory.names import sectors_among, source_label
from airshed.inventory.result import Inventory
from airshed.outputs.report.model import (
    Blocks,
    Heading,
    Paragraph,
    Table,
    column_table,
    number_table,
)
from airshed.outputs.wording.numbers import BLANK, percent, rounded
from airshed.study.inventory import HeatingSection, InventorySection, TrafficSection

_SOURCES_SHOWN = 20
_HOW = {
    "industry": "A site's emission is its measured rate where it has one. Otherwise it is the "
    "site's fuel or output times the factor for its process.",
    "outdoor_burning": "Emissions are the weight of material burnt in each season times the factor "
    "for that material.",
    "other": "These minor sources are estimated from the number of households.",
}
_ROWS_SHOWN = 30
_UNITS = {"m3": "m³", "hour": "hours", "litre": "litres"}
_CONDITIONS = ["regime", "congestion", "vehicle", "fuel"]


def sector_sections(inventory: Inventory, section: InventorySection, pollutant: str) -> Blocks:
    """Nothing for an inventory that is only totals, which its one section covers."""
    if not inventory.activity:
        return
    for sector in sectors_among(inventory.emissions["sector"].unique()):
        yield Heading(SECTORS[sector])
        winter = _winter_by_source(inventory, sector)
        if sector in inventory.activity:
            yield Heading("Activity and factors", 2)
            yield Paragraph(_how(inventory, section, sector))
            yield _activity_table(inventory, sector)
            yield _factor_table(inventory, sector)
            yield Heading("Emissions", 2)
            yield Paragraph(_finding(winter, pollutant))
        else:
            given = "These emissions were worked out elsewhere, and are used as given."
            yield Paragraph(f"{given} {_finding(winter, pollutant)}")
        yield from _results(inventory, winter, sector, pollutant)


def _how(inventory: Inventory, section: InventorySection, sector: str) -> str:
    if sector == "heating" and section.heating:
        return _how_heating(inventory, section.heating)
    if sector == "traffic" and section.traffic:
        return _how_traffic(inventory, section.traffic)
    return _HOW[sector]


def _survey(inventory: Inventory) -> str | None:
    """The size of the heating survey, and its margin."""
    if not inventory.homes_asked:
        return None
    households = inventory.households.get(inventory.whole_area)
    among = f" of the {households:,.0f}" if households else ""
    text = f"The heating survey covered {inventory.homes_asked:,}{among} households"
    if (margin := inventory.sample_error_percent) is None:
        return f"{text}."
    return f"{text}, which gives a sampling error of ±{margin:.1f}% at 95% confidence."


def _how_heating(inventory: Inventory, heating: HeatingSection) -> str:
    if heating.kg_per_household:
        amounts = " or ".join(
            f"{kg:g} kg of {fuel}" for fuel, kg in heating.kg_per_household.items()
        )
        source = (
            "No survey was made. The census gives the number of homes that burn each fuel, and "
            f"each is taken to burn {amounts} on an average winter day."
        )
    else:
        source = _survey(inventory) or (
            "Fuel use is as the study gives it. The size of the survey behind it is not stated."
        )
    return f"{source} Emissions are the fuel burnt in each kind of appliance times its factor."


def _how_traffic(inventory: Inventory, traffic: TrafficSection) -> str:
    if traffic.vkt_per_household is not None:
        source = f", at {traffic.vkt_per_household:g} km for each household"
    elif traffic.district_percent is not None:
        source = f", which is {traffic.district_percent:g}% of the district's travel"
    elif traffic.trips:
        source = ", from the trips between zones and their lengths"
    else:
        source = ", from the length and daily count of each road" * traffic.from_roads
    return (
        f"Vehicles travel {rounded(inventory.vkt_per_day or 0)} km a day in the area{source}. "
        "Emissions are that distance times a factor for each kilometre."
    )


def _winter_by_source(inventory: Inventory, sector: str) -> pd.DataFrame:
    """kg/day by (source, pollutant)."""
    rows = inventory.emissions.query("sector == @sector and period == 'winter'")
    labels = pd.Series(map(source_label, rows["source"], rows["fuel"]), rows.index, name="Source")
    table = rows.groupby([labels, "pollutant"])["kg_per_day"].sum().unstack()
    return table.reindex(labels.unique()).filter(POLLUTANTS)


def _finding(winter: pd.DataFrame, pollutant: str) -> str:
    label = POLLUTANTS[pollutant]
    if pollutant not in winter:
        return f"Their {label} on a winter day was not estimated."
    sources, total = winter[pollutant], winter[pollutant].sum()
    text = f"On an average winter day this sector emits {rounded(total)} kg of {label}."
    if sources.count() > 1 and total > 0:
        text += f" The largest part, {percent(sources.max() / total)}, is '{sources.idxmax()}'."
    return text


def _results(inventory: Inventory, winter: pd.DataFrame, sector: str, pollutant: str) -> Blocks:
    name, by_source = SECTORS[sector].lower(), tables.by_source(inventory, sector, pollutant)
    if by_source is not None and len(by_source) > 2:
        yield number_table(f"{POLLUTANTS[pollutant]} from {name}.", _largest(by_source))
    if len(winter.columns) > 1:
        table = winter.rename(columns=POLLUTANTS)
        if totalled := len(table) > 1:
            table.loc[tables.TOTAL] = table.sum(min_count=1)
        caption = f"All pollutants from {name} on an average winter day, in kg."
        yield number_table(caption, _largest(table), totalled)


def _largest(table: pd.DataFrame) -> pd.DataFrame:
    """A long table cut to its largest sources, with the rest in one row above the total."""
    if len(table) <= _SOURCES_SHOWN + 2:
        return table
    sources = table.iloc[:-1].sort_values(table.columns[0], ascending=False)
    rest = sources.iloc[_SOURCES_SHOWN:]
    others = rest.sum(min_count=1).to_frame(counted(len(rest), "other source")).T
    cut = pd.concat([sources.head(_SOURCES_SHOWN), others, table.tail(1)])
    return cut.rename_axis(table.index.name)


def _activity_table(inventory: Inventory, sector: str) -> Table | None:
    """Fuel burnt, distance travelled, material handled or waste burnt."""
    rows = inventory.activity[sector]
    if sector == "heating":
        caption = "Homes and the fuel that they burn."
        return number_table(caption, tables.fuel_use(inventory), counts=tables.HOMES)
    make = {"traffic": _travel, "industry": _sites, "outdoor_burning": _fires}.get(sector)
    return make(rows) if make else None


def _factor_table(inventory: Inventory, sector: str) -> Table | None:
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
    marks = derived.replace({True: "†", False: ""})
    table = (table.map(_as_given, na_action="ignore").astype(object) + marks).assign(label=labels)
    units = known["unit"].map(unit_label).unique()
    if len(units) > 1:
        table["unit"] = rows["unit"].map(unit_label)
    table = table.drop_duplicates()
    unit = f", in {units[0]}" * (len(units) == 1)
    note = (
        " A factor marked † is derived: it is what that report's own results imply, and not what "
        "its table prints."
    )
    shown = column_table(
        f"Emission factors for {SECTORS[sector].lower()}{unit}. From {listed(_by_report(known))}."
        f"{note * bool(derived.any(axis=None))}{_cut(table)}",
        table.head(_ROWS_SHOWN),
        {"label": ("Source", str), "unit": ("Unit", str)}
        | {key: (label, str) for key, label in POLLUTANTS.items()},
    )
    return replace(shown, numeric=range(2 if "unit" in table else 1, len(shown.headings)))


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


def _by_report(factors: pd.DataFrame) -> list[str]:
    """Each report that is cited, as in 'set (table 1; table 2)'."""
    places = factors.groupby("report", sort=False)["in_report"].unique()
    within = places.map(lambda each: "; ".join(filter(None, each)))
    return [f"{report} ({where})" if where else str(report) for report, where in within.items()]


def _as_given(value: float) -> str:
    """As it was published, without padding to three figures."""
    if value >= 1000:
        return f"{value:,.0f}"
    return np.format_float_positional(value, 5, fractional=False, trim="-")


def _cut(table: pd.DataFrame) -> str:
    return f" The first {_ROWS_SHOWN} of {len(table):,} are shown." * (len(table) > _ROWS_SHOWN)
