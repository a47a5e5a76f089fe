"""Ordinary mistakes that would give a wrong inventory, and the names that must not be mistaken."""

import pandas as pd
import pytest

from airshed.errors import InputError
from airshed.inventory import checks, emission_checks
from airshed.inventory.compute import inventory_from_totals
from airshed.inventory.factors import only_match
from airshed.inventory.units import contradicts
from airshed.readers.inventory.factors import read_factors
from airshed.steps.inventory import inventory_from_activity
from builders import noted, refused, warned

TOTALS = '[inventory]\ntotals = "totals.csv"'
HEATING = '[inventory.heating]\nactivity = "heating.csv"\nfactors = "dargaville-2023"'
TRAFFIC = '[inventory.traffic]\nactivity = "travel.csv"\nfactors = "dargaville-2023"'
CENSUS = {"households": 600, "wood": 240, "coal": 10}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("heating,pm10,winter,30000", ["unusual_emission", 120000, "PM10"]),
        ("heating,pm10,winter,0.03", ["unusual_emission", 0.12]),
        ("heating,co2,winter,7", ["unusual_emission", 28, "CO2"]),
        ("industry,pm10,winter,4380", ["unusual_emission", "Industry", 7300]),
        ("heating,pm10,winter,30 | heating,pm10,annual,300", ["unlike_periods", "annual"]),
        ("heating,pm10,winter,45 | heating,pm10,worst_case,30", ["unlike_periods", "worst"]),
        ("heating,pm10,winter,30 | industry,pm10,winter,100 | traffic,pm10,winter,0", None),
    ],
)
def test_totals_beside_the_towns_homes(compute, log, rows, expected):
    compute(TOTALS, homes=CENSUS, totals=f"sector,pollutant,period,kg_per_day | {rows}")
    assert warned(log, expected)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            [("heating", "wood", "pm25"), ("traffic", "", "pm10")],
            ["source_lacks_pollutant", "heating"],
        ),
        (
            [("heating", "wood", "pm25"), ("heating", "coal", "pm10")],
            ["source_lacks_pollutant", "wood"],
        ),
        (
            [("heating", "wood", "pm10"), ("industry", "", "pm25")],
            ["source_lacks_pollutant", "industry"],
        ),
        ([("heating", "", "pm10"), ("heating", "wood", "pm25"), ("traffic", "", "nox")], None),
    ],
)
def test_the_studys_pollutant_must_be_whole(log, rows, expected):
    totals = pd.DataFrame(rows, columns=["sector", "fuel", "pollutant"]).assign(kg_per_day=1)
    emissions = inventory_from_totals(totals).emissions
    log.notes.clear()
    emission_checks.ranked_pollutant(emissions, None, "pm10")
    assert warned(log, expected)


@pytest.mark.parametrize(
    ("study", "name", "table", "expected"),
    [
        (
            TOTALS,
            "totals",
            "sector,pollutant,kg_per_day | ,,t/yr | heating,pm10,4",
            ("wrong_unit", "totals.csv", "column 'kg_per_day t/yr'", "'t/yr'"),
        ),
        (
            TOTALS,
            "totals",
            "sector,pollutant,kg_per_day,units | heating,co2,4,t/day",
            ("wrong_unit", "totals.csv", "column 'kg_per_day'", "'t/day'"),
        ),
        (
            HEATING,
            "heating",
            "source,fuel,households,kg_per_household | ,,%,kg | Open fire,wood,4,20",
            ("wrong_unit", "heating.csv", "column 'households %'", "'%'"),
        ),
        (
            HEATING,
            "heating",
            """source,fuel,fuel_kg_per_day | Open fire,wood,70 | Post 2006 wood burner,wood,300
            | 2006-2018 wood burner,wood,200 | Post 2018 wood burner,wood,100""",
            ("subtotal", "heating.csv", "row 3"),
        ),
        (
            TOTALS,
            "totals",
            """sector,source,fuel,pollutant,kg_per_day | heating,Open fire,wood,pm10,4
            | heating,Burner,wood,pm10,6 | heating,,wood,pm10,10 | heating,Range,coal,pm10,3""",
            ("subtotal", "totals.csv", "row 4"),
        ),
        (
            TOTALS,
            "totals",
            """sector,source,pollutant,kg_per_day | heating,Open fire,pm10,1
            | heating,Wood burners,pm10,9 | heating,Pre-2006 burners,pm10,4
            | heating,Post-2006 burners,pm10,5""",
            ("subtotal", "totals.csv", "row 3"),
        ),
        (
            TRAFFIC,
            "travel",
            "vehicle,vkt_per_day | Car,80 | Truck,20 | All,100",
            ("subtotal", "travel.csv", "row 4"),
        ),
    ],
)
def test_other_units_and_subtotals_are_refused(refuses, study, name, table, expected):
    refuses(expected, study, **{name: table})


def test_age_classes_that_overlap_are_doubted(compute, log):
    rows = "Post 2006 wood burner,wood,350 | Post 2018 wood burner,wood,100"
    compute(HEATING, heating=f"source,fuel,fuel_kg_per_day | {rows}")
    assert noted(log, "warning", "age_classes_overlap", "Post 2006", "Post 2018")


@pytest.mark.parametrize(
    ("name", "stated", "clash"),
    [
        ("kg_per_day", "kg PM10/day (winter)", False),
        ("logs_per_day", "Q3 (a) How many pieces in a typical year, on a winter's day?", False),
        ("days_per_week", "Nights a week", False),
        ("exit_speed_ms", "m/s", False),
        ("easting", "m", False),
        ("kg_per_day", "g/s", True),
        ("vkt_per_day", "'000 km", True),
        ("exit_temperature_c", "K", True),
        ("diameter_m", "mm", True),
    ],
)
def test_units_that_clash(name, stated, clash):
    assert contradicts(name, stated) is clash


@pytest.mark.parametrize(
    ("fuel", "surveyed", "census", "differs"),
    [
        ("wood", 4000, 3500, False),
        ("wood", 4000, 2500, True),
        ("coal", 0, 100, False),  # three respondents would be expected, and none is no surprise
        ("coal", 0, 600, True),
        ("coal", 400, 60, True),
    ],
)
def test_a_survey_of_300_beside_the_census(log, fuel, surveyed, census, differs):
    rows = pd.DataFrame({"fuel": [fuel], "households": [surveyed]})
    checks.homes_beside_census(rows, {fuel: census}, sample=(300, 10_000))
    assert noted(log, "warning", "unlike_census", fuel, census) is differs


@pytest.fixture(scope="module")
def dargaville():
    return read_factors(["dargaville-2023"], "heating")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Pellet fire", "Pellet burner"),
        ("Log fire (before 2000)", "Pre 2006 wood burner"),
        ("NES-compliant burner", "Post 2006 wood burner"),
        ("Woodburner, 2019 or later", "Post 2018 wood burner"),
        ("Coal range", "Multi-fuel burner"),
        ("Unflued gas heater", "Gas"),
    ],
)
def test_appliances_by_their_usual_names(dargaville, name, expected):
    assert only_match(name, "", dargaville, "row 2")[0] == expected


@pytest.mark.parametrize("name", ["ULEB", "Ultra-low emission wood burner", "Masonry heater"])
def test_no_other_appliances_factor_is_offered(dargaville, name):
    with pytest.raises(InputError, match="Give them in a table of your own") as caught:
        only_match(name, "wood", dargaville, "row 2")
    assert "burner" not in caught.value.remedy


def test_a_set_borrows_what_it_lacks_and_says_so(kg, log):
    """Taupo 2009, table 5.1, has 2.0 g/kg. Waimate 1997 has boilers of two sizes."""
    sites = pd.DataFrame([{"source": "School", "amount_per_day": 1, "unit": "tonne"}])

    def burning(process):
        industry = {"activity": sites.assign(process=process), "factors": "dargaville-2023"}
        return inventory_from_activity(industry=industry)

    inventory = burning("Underfeed coal boiler")
    assert kg(inventory) == pytest.approx(2)
    assert noted(log, "assumed", "borrowed_factors", "taupo-thames-huntly-2009, table 5.1")
    assert set(inventory.factors.query("borrowed")["source"]) == {"Underfeed coal boiler"}
    with refused("no_factors", "'Wood boiler, 40 kW' and", file="industry_activity", place="row 2"):
        burning("Wood boiler")


@pytest.mark.parametrize(
    ("title", "is_doubted"),
    [
        ("All values in g/day", True),
        ("Emissions (t/yr)", True),
        ("Emissions in kg per day", False),
        ("Emissions for 2021 (annual total was 4.2 tonnes per year)", False),
    ],
)
def test_another_unit_in_a_title_is_warned_of(activity, log, title, is_doubted):
    table = f"{title} | sector,pollutant,kg_per_day | heating,pm10,300"
    activity('[inventory]\ntotals = "totals.csv"', totals=table)
    assert noted(log, "warning", "unit_in_title") == is_doubted


def test_a_stacks_column_in_another_unit_is_unused_and_not_refused(activity, log):
    table = "source,pm10_kg_per_day,diameter_mm | Mill,3,400"
    activity('[inventory.industry]\nactivity = "sites.csv"', sites=table)
    assert noted(log, "warning", "stack_column_unused", "'diameter_mm'")
