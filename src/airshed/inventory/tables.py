"""The tables that an inventory report prints.

Each has row labels as its index, headings that carry their units, NaN for what was not estimated
and, last, a row of totals. A function returns None where the study has nothing for its table.
"""

import pandas as pd

from airshed.glossary import DAYS_PER_YEAR, MONTHS, PERIODS, POLLUTANTS, SECTORS
from airshed.inventory.emissions import DAYS_IN_MONTH
from airshed.inventory.names import sectors_among, source_label
from airshed.inventory.result import Inventory
from airshed.inventory.time_of_day import PARTS_OF_DAY, hours_of

TOTAL = "Total"
WHOLE_YEAR = "Whole year"
ALL_SECTORS = "All sectors"

_TONNES_A_YEAR = DAYS_PER_YEAR / 1000  # for each kg/day


def by_sector(inventory: Inventory, period: str = "winter") -> pd.DataFrame | None:
    """Sectors by pollutants in kg/day, or in t/year for the period "annual"."""
    rows = _rows(inventory, period=period)
    if rows.empty:
        return None
    table = _crossed(rows, "sector", "pollutant").reindex(_sectors(inventory))
    table = table[[key for key in POLLUTANTS if key in table]].rename(SECTORS, axis="index")
    scale, unit = _unit(period)
    table = table.rename(columns=lambda key: f"{POLLUTANTS[key]} ({unit})")
    return _with_total(table * scale, "Sector")


def sector_shares(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """Each sector's winter day in kg, g/ha, g/household and per cent; its worst case and year."""
    table = _crossed(_rows(inventory, pollutant=pollutant), "sector", "period")
    return _by_period(inventory, table.reindex(_sectors(inventory)).rename(SECTORS), "Sector")


def by_source(inventory: Inventory, sector: str, pollutant: str) -> pd.DataFrame | None:
    """As `sector_shares`, for the appliances, sites or other sources within one sector."""
    rows = _labelled(_rows(inventory, sector=sector))
    table = _crossed(rows[rows["pollutant"] == pollutant], "label", "period")
    heading = "Appliance" if sector == "heating" else "Source"
    return _by_period(inventory, table.reindex(rows["label"].unique()), heading)


def by_month(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """Each month's mean day by sector, and its tonnes. The last row is the year's mean day."""
    rows = _rows(inventory, pollutant=pollutant)
    rows = rows[rows["period"].isin(list(MONTHS))]
    if rows.empty:
        return None
    table = _across_sectors(inventory, _crossed(rows, "period", "sector").reindex(list(MONTHS)))
    tonnes = table.iloc[:, -1] * DAYS_IN_MONTH / 1000
    year = table.mul(DAYS_IN_MONTH, axis="index").sum(skipna=False) / DAYS_PER_YEAR
    table.loc[WHOLE_YEAR], tonnes[WHOLE_YEAR] = year, tonnes.sum(skipna=False)
    table[f"{ALL_SECTORS} (t)"] = tonnes
    table["Share of year (%)"] = _percent_of_last(tonnes)
    return table.rename(MONTHS, axis="index").rename_axis("Month")


def by_time_of_day(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """The kilograms from each sector in four parts of a winter day."""
    rows = _rows(inventory, pollutant=pollutant, period="winter")
    if rows.empty:
        return None
    kg = inventory.hourly_shares.mul(rows.groupby("sector")["kg_per_day"].sum(), axis="index")
    parts = {span: kg[hours_of(span)].sum(axis=1, skipna=False) for span in PARTS_OF_DAY.values()}
    table = _with_total(_across_sectors(inventory, pd.DataFrame(parts).T, "kg"), "Time of day")
    return table.assign(**_in_proportion(inventory, table.iloc[:, -1], inventory.whole_area))


def by_sub_area(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """Each sub-area's winter day by sector. What is given for the whole area has its own row."""
    rows = _rows(inventory, pollutant=pollutant, period="winter")
    whole = inventory.whole_area
    parts = [area for area in inventory.emissions["area"].unique() if area != whole]
    if rows.empty or not parts:
        return None
    unplaced = [whole] * bool((rows["area"] == whole).any())
    table = _crossed(rows, "area", "sector").reindex(parts + unplaced)
    table = _with_total(_across_sectors(inventory, table), "Sub-area")
    table = table.assign(**_in_proportion(inventory, table.iloc[:, -1], *parts, *unplaced, whole))
    return table.rename({whole: "Not given by sub-area"}, axis="index")


def uncertainty(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """The winter day's 95% half-widths, with appliances independent and with one shared error."""
    rows = inventory.uncertainty[inventory.uncertainty["pollutant"] == pollutant]
    if rows.empty:
        return None
    headings = {
        "kg_per_day": "Winter day (kg/day)",
        "independent_percent": "Errors independent (%)",
        "shared_percent": "Errors shared within a sector (%)",
    }
    table = rows.set_index("sector")[list(headings)].reindex([*_sectors(inventory), "total"])
    return table.rename(index=SECTORS | {"total": TOTAL}, columns=headings).rename_axis("Sector")


def fuel_use(inventory: Inventory) -> pd.DataFrame | None:
    """The fuel that each appliance burns. Homes have no total, as one may burn several fuels."""
    if inventory.fuel_use is None:
        return None
    groups = _labelled(inventory.fuel_use).groupby("label", sort=False)
    table = _with_total(groups[["winter", "worst_case"]].sum(min_count=1), "Appliance")
    homes = groups["households"].agg(lambda homes: homes.sum(skipna=False)).to_list()
    table = table.assign(homes=[*homes, float("nan")])
    columns = {
        "Homes": table["homes"],
        "Winter day (kg/day)": table["winter"],
        "Winter day (kg/home)": table["winter"] / table["homes"].where(table["homes"] > 0),
        "Share of fuel (%)": _percent_of_last(table["winter"]),
        "Worst-case day (kg/day)": table["worst_case"],
    }
    return table[[]].assign(**columns).dropna(axis="columns", how="all")


def _rows(inventory: Inventory, **wanted: str) -> pd.DataFrame:
    rows = inventory.emissions
    for column, value in wanted.items():
        rows = rows[rows[column] == value]
    return rows


def _sectors(inventory: Inventory) -> list[str]:
    return sectors_among(inventory.emissions["sector"].unique())


def _labelled(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(label=list(map(source_label, rows["source"], rows["fuel"])))


def _crossed(rows: pd.DataFrame, down: str, across: str) -> pd.DataFrame:
    sums = rows.groupby([down, across])["kg_per_day"].sum()
    return sums.unstack().rename_axis(columns=None)


def _unit(period: str) -> tuple[float, str]:
    return (_TONNES_A_YEAR, "t/year") if period == "annual" else (1.0, "kg/day")


def _with_total(table: pd.DataFrame, heading: str) -> pd.DataFrame:
    return pd.concat([table, table.sum(min_count=1).to_frame(TOTAL).T]).rename_axis(heading)


def _across_sectors(inventory: Inventory, kg: pd.DataFrame, unit: str = "kg/day") -> pd.DataFrame:
    """A headed column for each sector of the inventory, and a last one for their sum."""
    table = kg.reindex(columns=_sectors(inventory)).rename(columns=SECTORS)
    table[ALL_SECTORS] = table.sum(axis="columns", min_count=1)
    return table.add_suffix(f" ({unit})")


def _by_period(inventory: Inventory, kg: pd.DataFrame, heading: str) -> pd.DataFrame | None:
    kg = _with_total(kg, heading)
    table = kg[[]].copy()
    for period in ("winter", "worst_case", "annual"):
        if period in kg:
            scale, unit = _unit(period)
            table[f"{PERIODS[period]} ({unit})"] = kg[period] * scale
            if period == "winter":
                table = table.assign(**_in_proportion(inventory, kg[period], inventory.whole_area))
    return None if table.empty else table


def _in_proportion(inventory: Inventory, kg: pd.Series, *areas: str) -> dict[str, pd.Series]:
    """Winter kilograms beside the size of their one area, or of an area for each row."""
    columns = {}
    for unit, sizes in (("g/ha", inventory.area_ha), ("g/household", inventory.households)):
        if any(area in sizes for area in areas):
            size = pd.Series([sizes.get(area) for area in areas], dtype=float).to_numpy()
            columns[f"Winter day ({unit})"] = 1000 * kg / size
    return columns | {"Winter share (%)": _percent_of_last(kg)}


def _percent_of_last(amounts: pd.Series) -> pd.Series:
    """Where the total is nothing, so is each share."""
    return 100 * amounts / (amounts.iloc[-1] or 1)
