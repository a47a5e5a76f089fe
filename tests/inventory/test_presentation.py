"""The tables, workbook and charts of an invented town. Expected values are worked on paper."""

import io
from dataclasses import replace

import matplotlib
import openpyxl
import pandas as pd
import pytest

from airshed import notes
from airshed.inventory import tables
from airshed.inventory.compute import inventory_from_totals
from airshed.outputs.figures.inventory import months_chart, source_shares_chart
from airshed.outputs.figures.style import STYLE
from airshed.outputs.tables.workbook import write_workbook

NAN = float("nan")
COLUMNS = ["area", "sector", "source", "fuel", "pollutant", "period", "kg_per_day"]


def inventory_of(*rows):
    with notes.collecting():
        return inventory_from_totals(pd.DataFrame(rows, columns=COLUMNS), "Town")


@pytest.fixture(scope="module")
def town():
    inventory = inventory_of(
        ("North", "heating", "Old burner", "wood", "pm10", "every_day", 0),
        ("North", "heating", "Old burner", "wood", "pm10", "winter", 60),
        ("South", "heating", "Coal range", "coal", "pm10", "every_day", 20),
        ("South", "heating", "Coal range", "coal", "co", "every_day", 100),
        ("", "industry", "=1+1 $a^$", "", "pm10", "every_day", 20),
    )
    return replace(inventory, households={"Town": 1000, "North": 200}, area_ha={"Town": 500})


@pytest.fixture(scope="module")
def bare():
    return inventory_of(("", "heating", "", "", "pm10", "winter", 0))


def same(values, expected):
    return list(values) == pytest.approx(expected, nan_ok=True)


def test_by_sector(town):
    table = tables.by_sector(town)
    assert list(table.index) == ["Home heating", "Industry", "Total"]
    assert same(table["PM10 (kg/day)"], [80, 20, 100])
    assert same(table["CO (kg/day)"], [100, NAN, 100])
    annual = tables.by_sector(town, "annual")
    assert annual.loc["Total", "PM10 (t/year)"] == pytest.approx((60 * 92 + 40 * 365) / 1000)


def test_shares_and_sources(town):
    heating = tables.sector_shares(town, "pm10").loc["Home heating"]
    assert heating.to_dict() == pytest.approx(
        {
            "Winter day (kg/day)": 80,
            "Winter day (g/ha)": 160,
            "Winter day (g/household)": 80,
            "Winter share (%)": 80,
            "Annual (t/year)": 5.52 + 7.3,
        }
    )
    sources = tables.by_source(town, "heating", "co")
    assert list(sources.index) == ["Old burner (wood)", "Coal range", "Total"]
    assert same(sources["Winter share (%)"], [NAN, 100, 100])


def test_by_month(town):
    table = tables.by_month(town, "pm10")
    assert same(table.loc["July"], [80, 20, 100, 3.1, 100 * 3.1 / 20.12])
    assert table.loc["Whole year", "All sectors (t)"] == pytest.approx(20.12)


def test_by_time_of_day(town):
    table = tables.by_time_of_day(town, "pm10")
    assert same(table.loc["4pm-10pm"], [80 * 0.65, 20 / 4, 57, 114, 57, 57])
    assert table.loc["Total", "All sectors (kg)"] == pytest.approx(100)
    assert tables.by_time_of_day(town, "co")["Industry (kg)"].isna().all()


def test_by_sub_area(town):
    table = tables.by_sub_area(town, "pm10")
    assert list(table.index) == ["North", "South", "Not given by sub-area", "Total"]
    assert same(table["All sectors (kg/day)"], [60, 20, 20, 100])
    assert same(table["Winter day (g/household)"], [300, NAN, 20, 100])


def test_uncertainty(town):
    assert same(tables.uncertainty(town, "pm10").loc["Industry"], [20, 40, 40])
    assert tables.uncertainty(town, "co").loc["Industry"].isna().all()


def test_nothing_to_show(bare):
    assert tables.by_sector(bare, "annual") is None
    assert tables.fuel_use(bare) is None
    assert tables.by_source(bare, "traffic", "pm10") is None
    for make in (tables.by_month, tables.by_sub_area, months_chart, source_shares_chart):
        assert make(bare, "pm10") is None
    for make in (tables.sector_shares, tables.by_time_of_day, tables.uncertainty):
        assert make(bare, "co") is None
        assert make(bare, "pm10").notna().all(axis=None)


def read_workbook(inventory, folder, told=(), notice=None):
    write_workbook(inventory, folder / "inventory.xlsx", list(told), notice)
    return openpyxl.load_workbook(folder / "inventory.xlsx")


def rows_of(sheet):
    return list(sheet.iter_rows(min_row=4, values_only=True))


def test_workbook(town, tmp_path):
    told = [notes.Note("warning", "inventory", "=SUM(A1)"), notes.Note("assumed", "weather", "No.")]
    book = read_workbook(town, tmp_path, told, "=Draft")
    assert book.sheetnames == [
        *("About", "Winter day", "Annual", "Sectors", "Home heating", "Industry", "Months"),
        *("Time of day", "Sub-areas", "Uncertainty", "Notes"),
    ]
    assert rows_of(book["Winter day"])[2] == ("Industry", 20, "not estimated")
    assert rows_of(book["Industry"])[1][1] == "=1+1 $a^$"
    assert rows_of(book["Notes"]) == [("Kind", "Note"), ("Warning", "=SUM(A1)")]
    for sheet in book:
        assert (sheet["A2"].value, sheet.freeze_panes) == ("=Draft", "A5")
        assert "f" not in {cell.data_type for row in sheet.iter_rows() for cell in row}


def test_workbook_gives_fuel_and_cites_factors(compute, tmp_path):
    inventory = compute(
        '[inventory.heating]\nactivity = "heating.csv"\nfactors = "waimate-1997"',
        heating="source,fuel,households,kg_per_household | Old wood burner,wood,10,20",
    )
    book = read_workbook(inventory, tmp_path)
    assert rows_of(book["Heating fuel"])[1] == ("Old wood burner", 10, 200, 20, 100)
    reference = "waimate-1997, table 2.7; implied by table 2.8"
    assert ("CO", 102, "g/kg", reference, "10") in [row[3:] for row in rows_of(book["Factors"])]


@matplotlib.rc_context(STYLE)
def test_charts(town):
    shares, months = source_shares_chart(town, "pm10"), months_chart(town, "pm10")
    assert [bar.get_width() for bar in shares.axes[0].patches] == [60, 20, 20]
    assert [text.get_text() for text in shares.legends[0].texts] == [
        "Home heating 80%",
        "Industry 20%",
    ]
    tops = [bar.get_y() + bar.get_height() for bar in months.axes[0].containers[-1]]
    assert tops == [40] * 5 + [100] * 3 + [40] * 4
    for figure in (shares, months):
        figure.savefig(io.BytesIO(), dpi=30)  # fails if "$a^$" is taken for mathematics


def test_a_chart_of_many_sources_keeps_their_sum():
    sites = [("", "industry", f"Site {n} " * 20, "", "pm10", "winter", n) for n in range(1, 11)]
    axes = source_shares_chart(inventory_of(*sites), "pm10").axes[0]
    assert [bar.get_width() for bar in axes.patches] == [10, 9, 8, 7, 6, 5, 4 + 3 + 2 + 1]
    assert axes.get_yticklabels()[-1].get_text() == "4 others"
