"""The tables that an inventory report prints.

Each has row labels as its index, headings that carry their units, NaN for what was not estimated
and, last, a row of totals. A function returns None where the study has nothing for its table.
"""

from collections.abc import Collection, Sequence
from itertools import product

import numpy as np
import pandas as pd

from airshed.glossary import DAYS_PER_YEAR, MONTHS, PERIODS, POLLUTANTS, SECTORS
from airshed.inventory.emissions import DAYS_IN_MONTH, kg_by
from airshed.inventory.names import sectors_among, source_label
from airshed.inventory.result import Inventory
from airshed.inventory.time_of_day import PARTS_OF_DAY, hours_of

TOTAL = "Total"
WHOLE_YEAR = "Whole year"
ALL_SECTORS = "All sectors"
HOMES = "Homes"

_TONNES_A_YEAR = DAYS_PER_YEAR / 1000  # for each kg/day
_HEADLINES = ("winter", "worst_case", "annual")

Columns = dict[str, np.ndarray]


def headed(label: str, unit: str = "kg/day") -> str:
    """The heading of a column of amounts."""
    return f"{label} ({unit})"


def by_sector(inventory: Inventory, period: str = "winter") -> pd.DataFrame | None:
    """Sectors by pollutants in kg/day, or in t/year for the period "annual"."""
    sectors = _sectors(inventory)
    kg = _sums(inventory.emissions, period=[period], sector=sectors, pollutant=POLLUTANTS)[0]
    scale, unit = _unit(period)
    columns = {
        headed(label, unit): amounts * scale
        for label, amounts in zip(POLLUTANTS.values(), _with_total(kg).T, strict=True)
        if not np.isnan(amounts[-1])
    }
    return _table(columns, "Sector", [*map(SECTORS.get, sectors), TOTAL])


def sector_shares(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """Each sector's winter day in kg, g/ha, g/household and per cent; its worst case and year."""
    sectors = _sectors(inventory)
    kg = _sums(inventory.emissions, pollutant=[pollutant], sector=sectors, period=_HEADLINES)[0]
    return _table(_by_period(inventory, kg), "Sector", [*map(SECTORS.get, sectors), TOTAL])


def by_source(inventory: Inventory, sector: str, pollutant: str) -> pd.DataFrame | None:
    """As `sector_shares`, for the appliances, sites or other sources within one sector."""
    rows = _labelled(inventory.emissions[inventory.emissions["sector"] == sector])
    labels = list(rows["label"].unique())
    kg = _sums(rows, pollutant=[pollutant], label=labels, period=_HEADLINES)[0]
    heading = "Appliance" if sector == "heating" else "Source"
    return _table(_by_period(inventory, kg), heading, [*labels, TOTAL])


def by_month(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """Each month's mean day by sector, and its tonnes. The last row is the year's mean day."""
    sectors = _sectors(inventory)
    kg = _sums(inventory.emissions, pollutant=[pollutant], period=MONTHS, sector=sectors)[0]
    if np.isnan(kg).all():
        return None
    days = DAYS_IN_MONTH.to_numpy()
    columns = {
        heading: np.append(months, months @ days / DAYS_PER_YEAR)
        for heading, months in _across_sectors(sectors, kg).items()
    }
    tonnes = _total(kg.T) * days / 1000
    tonnes = np.append(tonnes, tonnes.sum())
    columns |= {f"{ALL_SECTORS} (t)": tonnes, "Share of year (%)": _percent_of_last(tonnes)}
    return _table(columns, "Month", [*MONTHS.values(), WHOLE_YEAR])


def by_time_of_day(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """The kilograms from each sector in four parts of a winter day."""
    sectors = _sectors(inventory)
    daily = _sums(inventory.emissions, pollutant=[pollutant], period=["winter"], sector=sectors)
    if np.isnan(daily).all():
        return None
    hourly = inventory.hourly_shares.reindex(sectors).to_numpy() * daily.reshape(-1, 1)
    spans = list(PARTS_OF_DAY.values())
    kg = _with_total(np.array([hourly[:, hours_of(span)].sum(axis=1) for span in spans]))
    columns = _across_sectors(sectors, kg, "kg")
    columns |= _in_proportion(inventory, _total(kg.T), inventory.whole_area)
    return _table(columns, "Time of day", [*spans, TOTAL])


def by_sub_area(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """Each sub-area's winter day by sector. What is given for the whole area has its own row."""
    rows, whole = inventory.emissions, inventory.whole_area
    areas = [area for area in rows["area"].unique() if area != whole]
    if not areas:
        return None
    sectors, labels = _sectors(inventory), [*areas, "Not given by sub-area"]
    areas.append(whole)
    kg = _sums(rows, pollutant=[pollutant], period=["winter"], area=areas, sector=sectors)[0, 0]
    if np.isnan(kg).all():
        return None
    if np.isnan(kg[-1]).all():
        kg, areas, labels = kg[:-1], areas[:-1], labels[:-1]
    kg = _with_total(kg)
    columns = _across_sectors(sectors, kg) | _in_proportion(inventory, _total(kg.T), *areas, whole)
    return _table(columns, "Sub-area", [*labels, TOTAL])


def uncertainty(inventory: Inventory, pollutant: str) -> pd.DataFrame | None:
    """The winter day's 95% half-widths, with appliances independent and with one shared error."""
    rows = inventory.uncertainty[inventory.uncertainty["pollutant"] == pollutant]
    if rows.empty:
        return None
    headings = {
        "kg_per_day": headed(PERIODS["winter"]),
        "independent_percent": "Errors independent (%)",
        "shared_percent": "Errors shared within a sector (%)",
    }
    sectors = _sectors(inventory)
    rows = rows.set_index("sector").reindex([*sectors, "total"])
    columns = {heading: rows[name].to_numpy() for name, heading in headings.items()}
    return _table(columns, "Sector", [*map(SECTORS.get, sectors), TOTAL])


def fuel_use(inventory: Inventory) -> pd.DataFrame | None:
    """The fuel that each appliance burns. Homes have no total, as one may burn several fuels."""
    if inventory.fuel_use is None:
        return None
    groups = _labelled(inventory.fuel_use).groupby("label", sort=False)
    kg = groups[["winter", "worst_case"]].sum(min_count=1)
    winter, worst_case = _with_total(kg.to_numpy(float)).T
    homes = np.append(groups["households"].agg(lambda homes: homes.sum(skipna=False)), np.nan)
    columns = {
        HOMES: homes,
        headed(PERIODS["winter"]): winter,
        "Winter day (kg/home)": winter / np.where(homes > 0, homes, np.nan),
        "Share of fuel (%)": _percent_of_last(winter),
        "Worst-case day (kg/day)": worst_case,
    }
    known = {heading: values for heading, values in columns.items() if not np.isnan(values).all()}
    return _table(known, "Appliance", [*kg.index, TOTAL])


def _sectors(inventory: Inventory) -> list[str]:
    return sectors_among(inventory.emissions["sector"].unique())


def _labelled(rows: pd.DataFrame) -> pd.DataFrame:
    labels = map(source_label, rows["source"].tolist(), rows["fuel"].tolist())
    return rows.assign(label=list(labels))


def _sums(rows: pd.DataFrame, **sides: Collection[str]) -> np.ndarray:
    """kg/day with an axis for each named column, along the labels given. NaN has no row."""
    kg = kg_by(rows, *sides)
    cells = [kg.get(labels, np.nan) for labels in product(*sides.values())]
    return np.reshape(cells, [len(side) for side in sides.values()])


def _table(columns: Columns, heading: str, labels: Sequence[str | None]) -> pd.DataFrame | None:
    return pd.DataFrame(columns, pd.Index(labels, name=heading)) if columns else None


def _unit(period: str) -> tuple[float, str]:
    return (_TONNES_A_YEAR, "t/year") if period == "annual" else (1.0, "kg/day")


def _total(amounts: np.ndarray) -> np.ndarray:
    """The sum of the rows, which is NaN only where all of them are."""
    return np.where(np.isnan(amounts).all(axis=0), np.nan, np.nansum(amounts, axis=0))


def _with_total(amounts: np.ndarray) -> np.ndarray:
    return np.concatenate([amounts, [_total(amounts)]])


def _across_sectors(sectors: Sequence[str], kg: np.ndarray, unit: str = "kg/day") -> Columns:
    """A headed column for each sector, and a last one for their sum."""
    headings = [headed(label, unit) for label in (*(SECTORS[key] for key in sectors), ALL_SECTORS)]
    return dict(zip(headings, _with_total(kg.T), strict=True))


def _by_period(inventory: Inventory, kg: np.ndarray) -> Columns:
    columns = {}
    for period, amounts in zip(_HEADLINES, _with_total(kg).T, strict=True):
        if not np.isnan(amounts[-1]):
            scale, unit = _unit(period)
            columns[headed(PERIODS[period], unit)] = amounts * scale
            if period == "winter":
                columns |= _in_proportion(inventory, amounts, inventory.whole_area)
    return columns


def _in_proportion(inventory: Inventory, kg: np.ndarray, *areas: str) -> Columns:
    """Winter kilograms beside the size of their one area, or of an area for each row."""
    columns = {}
    for unit, sizes in (("g/ha", inventory.area_ha), ("g/household", inventory.households)):
        if any(area in sizes for area in areas):
            size = np.array([sizes.get(area) or np.nan for area in areas])
            columns[f"Winter day ({unit})"] = 1000 * kg / size
    return columns | {"Winter share (%)": _percent_of_last(kg)}


def _percent_of_last(amounts: np.ndarray) -> np.ndarray:
    """Where the total is nothing, so is each share."""
    return 100 * amounts / (amounts[-1] or 1)
