"""A section for each sector of an inventory: its activity, its factors and its results."""

import pandas as pd

from airshed.errors import counted
from airshed.glossary import POLLUTANTS, SECTORS
from airshed.inventory import tables
from airshed.inventory.names import sectors_among, source_label
from airshed.inventory.result import Inventory
from airshed.outputs.report.activity import activity_table, factor_table
from airshed.outputs.report.model import Blocks, Heading, Paragraph, number_table
from airshed.outputs.wording.numbers import percent, rounded
from airshed.study.inventory import HeatingSection, InventorySection, TrafficSection

_SOURCES_SHOWN = 20
_HOW = {
    "industry": "A site's emission is its measured rate where it has one. Otherwise it is the "
    "site's fuel or output times the factor for its process.",
    "outdoor_burning": "Emissions are the weight of material burnt in each season times the factor "
    "for that material.",
    "other": "These minor sources are estimated from the number of households.",
}


def sector_sections(inventory: Inventory, section: InventorySection, pollutant: str) -> Blocks:
    """Nothing for an inventory that is only totals, which its one section covers."""
    if not inventory.activity:
        return
    for sector in sectors_among(inventory.emissions["sector"].unique()):
        yield Heading(SECTORS[sector])
        if sector not in inventory.activity:
            given = "These emissions were worked out elsewhere, and are used as given."
            yield Paragraph(f"{given} {_finding(inventory, sector, pollutant)}")
            yield from _results(inventory, sector, pollutant)
            continue
        yield Heading("Activity and factors", 2)
        if sector == "heating" and section.heating:
            yield Paragraph(_how_heating(inventory, section.heating))
        elif sector == "traffic" and section.traffic:
            yield Paragraph(_how_traffic(inventory, section.traffic))
        else:
            yield Paragraph(_HOW[sector])
        yield activity_table(inventory, sector)
        yield factor_table(inventory, sector)
        yield Heading("Emissions", 2)
        yield Paragraph(_finding(inventory, sector, pollutant))
        yield from _results(inventory, sector, pollutant)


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


def _finding(inventory: Inventory, sector: str, pollutant: str) -> str:
    label, table = POLLUTANTS[pollutant], tables.by_source(inventory, sector, pollutant)
    if table is None or "Winter day (kg/day)" not in table:
        return f"Their {label} on a winter day was not estimated."
    kg_per_day = table["Winter day (kg/day)"]
    sources, total = kg_per_day.iloc[:-1], kg_per_day.iloc[-1]
    text = f"On an average winter day this sector emits {rounded(total)} kg of {label}."
    if sources.count() > 1 and total > 0:
        text += f" The largest part, {percent(sources.max() / total)}, is '{sources.idxmax()}'."
    return text


def _results(inventory: Inventory, sector: str, pollutant: str) -> Blocks:
    name, rows = SECTORS[sector].lower(), inventory.emissions
    by_source = tables.by_source(inventory, sector, pollutant)
    if by_source is not None and len(by_source) > 2:
        yield number_table(f"{POLLUTANTS[pollutant]} from {name}.", _largest(by_source))
    rows = rows[(rows["sector"] == sector) & (rows["period"] == "winter")]
    if rows["pollutant"].nunique() < 2:
        return
    labels = pd.Series(map(source_label, rows["source"], rows["fuel"]), rows.index)
    table = rows.groupby([labels, "pollutant"])["kg_per_day"].sum().unstack()
    table = table.reindex(labels.unique()).filter(POLLUTANTS).rename(columns=POLLUTANTS)
    if totalled := len(table) > 1:
        table.loc[tables.TOTAL] = table.sum(min_count=1)
    yield number_table(
        f"All pollutants from {name} on an average winter day, in kg.",
        _largest(table.rename_axis("Source")),
        totalled,
    )


def _largest(table: pd.DataFrame) -> pd.DataFrame:
    """A long table cut to its largest sources, with the rest in one row above the total."""
    if len(table) <= _SOURCES_SHOWN + 2:
        return table
    sources = table.iloc[:-1].sort_values(table.columns[0], ascending=False)
    rest = sources.iloc[_SOURCES_SHOWN:]
    others = rest.sum(min_count=1).to_frame(counted(len(rest), "other source")).T
    cut = pd.concat([sources.head(_SOURCES_SHOWN), others, table.tail(1)])
    return cut.rename_axis(table.index.name)
