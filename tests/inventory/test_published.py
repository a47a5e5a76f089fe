"""The example studies against their reports. Every expected value here is published."""

import runpy
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

import airshed
from airshed.inventory.factors import with_factors

ROOT = Path(__file__).parents[2]
script = SimpleNamespace(**runpy.run_path(str(ROOT / "scripts" / "compare_inventories.py")))

WINTER_PM10 = {
    "dargaville": (90, 139),
    "taupo": (683, 747),
    "thames": (288, 326),
    "huntly": (468, 512),
    "wainuiomata": (351, 385),
    "upper-hutt": (887, 1019),
    "hamilton": (1569, 2200),
    "waimate": (291, 299),
}


@pytest.fixture(scope="module")
def towns():
    return {town: script.example(town) for town in script.PUBLISHED}


def rounding_kg(inventory, pollutant, period, **wanted):
    """How far heating can be out when each row's fuel is printed to 0.1 t."""
    fuel = inventory.fuel_use
    for column, value in wanted.items():
        fuel = fuel[fuel[column] == value]
    if period == "worst_case":  # Hamilton's is printed for the whole city
        fuel = fuel.drop_duplicates(["source", "fuel"])
    factors = with_factors(fuel, inventory.factors[inventory.factors["sector"] == "heating"])
    to_the_tonne = (period, inventory.whole_area) == ("worst_case", "Hamilton 2005")  # its oil
    half_kg = [500 if to_the_tonne and name == "oil" else 50 for name in factors["fuel"]]
    return (factors[pollutant] * half_kg).sum() / 1000


@pytest.mark.parametrize("town", WINTER_PM10)
def test_winter_pm10(towns, kg, town):
    heating, total = WINTER_PM10[town]
    assert kg(towns[town], sector="heating") == pytest.approx(heating, rel=0.01)
    assert kg(towns[town]) == pytest.approx(total, rel=0.02)


@pytest.mark.parametrize("row", ["heating", "worst_case"])
@pytest.mark.parametrize("town", [town for town in WINTER_PM10 if town != "waimate"])
def test_every_heating_pollutant_is_within_the_rounding_of_the_fuel(towns, town, row):
    inventory = towns[town]
    if row == "worst_case" and town in ("wainuiomata", "upper-hutt"):
        # Their tables 4.1 and 4.4 leave out pellets and oil, which airshed keeps.
        rows = inventory.emissions
        inventory = replace(inventory, emissions=rows[~rows["fuel"].isin(["pellets", "oil"])])
    for pollutant, figure in script.figures(town, row, inventory).items():
        in_unit = 1000 if figure.printed.endswith(" t") else 1
        allowed = rounding_kg(towns[town], pollutant, row) / in_unit + 0.5 * 10**-figure.decimals
        assert figure.computed == pytest.approx(figure.published, abs=allowed), pollutant


def test_waimate_heating_is_within_the_rounding_of_the_factors(towns):
    # Table 2.8 has 23,592 kg of fuel, gas and oil included. Table 2.7 has CO and VOC to 1 g/kg,
    # and PM10 and NOx to 0.1. CO2 and SOx factors are round numbers, so only fuel (14 rows, each
    # to 1 kg) is rounded.
    allowed = {"pm10": 1.2, "nox": 1.2, "co": 12, "voc": 12, "sox": 0.1, "co2": 16}
    for pollutant, figure in script.figures("waimate", "heating", towns["waimate"]).items():
        assert figure.computed == pytest.approx(figure.published, abs=allowed[pollutant] + 0.5), (
            pollutant
        )


def test_hamilton_has_seven_sub_areas(towns, kg):
    hamilton, published = towns["hamilton"], script.PUBLISHED["hamilton"]["sub_areas"]
    assert set(hamilton.emissions["area"]) == set(published)
    assert len(published) == 7
    for area, printed in published.items():
        allowed = rounding_kg(hamilton, "pm10", "winter", area=area) + 0.5
        assert kg(hamilton, area=area, sector="heating") == pytest.approx(printed, abs=allowed)


@pytest.mark.parametrize("town", ["taupo", "thames", "huntly", "hamilton", "waimate"])
def test_traffic_gases_are_within_the_rounding_of_the_factors(towns, town):
    allowed = 0.005 * towns[town].vkt_per_day / 1000 + 0.5  # factors are printed to 0.01 g/km
    figures = script.figures(town, "traffic", towns[town])
    for pollutant in ("co", "nox", "voc"):
        figure = figures[pollutant]
        # Taupo's 642,000 km is itself rounded to the thousand.
        rounded_km = figure.published * 500 / 642_000 * (town == "taupo")
        assert figure.computed == pytest.approx(figure.published, abs=allowed + rounded_km), (
            pollutant
        )


@pytest.mark.parametrize(
    ("town", "fires"),
    [("taupo", 11), ("thames", 17), ("huntly", 27), ("wainuiomata", 7), ("upper-hutt", 39)],
)
def test_outdoor_burning_is_within_the_rounding_of_the_fires(towns, town, fires):
    figures = script.figures(town, "outdoor_burning", towns[town])
    for pollutant in ("pm10", "co", "nox", "sox"):
        figure = figures[pollutant]
        allowed = figure.computed * 0.5 / fires + 0.5
        assert figure.computed == pytest.approx(figure.published, abs=allowed), pollutant


def test_upper_hutt_uncertainty(towns):
    total = towns["upper-hutt"].uncertainty.set_index(["pollutant", "sector"]).loc["pm10", "total"]
    assert round(total["independent_percent"]) == 28  # section 9.3
    assert round(total["shared_percent"]) == 51  # on paper: √((0.585 × 888)² + 19² + 52²) / 1,023


def test_sample_errors_and_waimate_travel(towns):
    assert round(towns["hamilton"].sample_error_percent, 1) == 3.8  # table 3-1
    assert round(towns["waimate"].sample_error_percent, 1) == 7.0  # table 2.1
    # Appendix 2. Distances are printed to 0.01 km or worse, over 10,756 trips.
    assert towns["waimate"].vkt_per_day == pytest.approx(14_349, abs=0.005 * 10_756)


def test_each_notable_difference_is_explained(towns):
    for town, report in script.PUBLISHED.items():
        for row in report.keys() & script.ROWS:
            differs = any(one.differs for one in script.figures(town, row, towns[town]).values())
            assert "why" in report[row] or not differs, (town, row)


def test_the_page_is_what_the_command_writes(towns):
    assert script.PAGE.read_text(encoding="utf-8") == script.page(towns)


def test_the_command_prints_every_explanation(towns):
    printed = script.details(towns)
    rows = [
        report[row] for report in script.PUBLISHED.values() for row in report.keys() & script.ROWS
    ]
    assert all(row.get("why", "") in printed for row in rows)
    assert "**6,818 / 4,922**" in printed  # Upper Hutt's CO from traffic, the widest gap


@pytest.mark.parametrize(
    ("town", "source", "printed", "expected"),
    [
        ("dargaville", "Post 2018 wood burner", 4.5, 93.5),
        ("wainuiomata", "1996-2001 wood burner", 6.5, 349.3),
        ("upper-hutt", "1996-2001 wood burner", 6.5, 876.0),
    ],
)
def test_what_the_notes_say_of_the_printed_factors(
    towns, compute, kg, town, source, printed, expected
):
    """On paper: the example's total, plus the burner's fuel times the change in its factor."""
    bundled = towns[town].factors["reference"][0].partition(",")[0]
    inventory = compute(
        f'[inventory.heating]\nactivity = "heating.csv"\nfactors = ["{bundled}", "own.csv"]',
        heating=(ROOT / "examples" / town / "heating.csv").read_text(encoding="utf-8"),
        own=f"source,fuel,pm10 | {source},wood,{printed}",
    )
    assert kg(inventory) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("town", ["hamilton", "waimate", "survey"])
def test_examples_run_through_the_whole_pipeline(town):
    results = airshed.run(ROOT / "examples" / town / "study.toml")
    assert isinstance(results.inventory, pd.DataFrame)
    assert {"heating", "traffic"} <= set(results.inventory["sector"])
