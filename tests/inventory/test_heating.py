"""Home heating from a table or the census. Expected values are worked on paper, as shown."""

import pandas as pd
import pytest

from airshed.errors import InputError
from airshed.inventory.heating import rows_to_scale
from builders import noted, texts, warned

FACTORS = """source,fuel,pm10,co | Old burner,wood,10,100 | New burner,wood,4,40
    | Open fire,coal,20,80"""
STUDY = '[inventory.heating]\nactivity = "heating.csv"\nfactors = "factors.csv"\n'
PLAIN = "source,fuel,fuel_kg_per_day | Old burner,wood,1000 | Open fire,coal,100"
HOMES = """source,fuel,households,kg_per_household,days_per_week
    | Old burner,wood,30,20,7 | New burner,wood,70,10,3.5 | Open fire,coal,10,10,7"""
CENSUS = """[inventory.heating]
    kg_per_household = { wood = 20, coal = 10 }
    factors = "dargaville-2023"
"""


def months(**given):
    names = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
    return "months = { " + ", ".join(f"{name} = {given.get(name, 0)}" for name in names) + " }"


def test_fuel_times_factor(compute, kg, log):
    inventory = compute(STUDY, heating=PLAIN, factors=FACTORS)
    assert kg(inventory) == pytest.approx(10 + 2)
    assert kg(inventory, pollutant="co", fuel="coal") == pytest.approx(8)
    assert set(inventory.emissions["period"]) == {"winter"}
    assert set(inventory.emissions["area"]) == {"Town"}
    assert {note.kind for note in log.notes} == {"assumed"}


def test_households_times_fuel_with_a_worst_case(compute, kg):
    inventory = compute(STUDY, heating=HOMES, factors=FACTORS)
    assert kg(inventory) == pytest.approx(6 + 2.8 / 2 + 2)
    assert kg(inventory, period="worst_case") == pytest.approx(6 + 2.8 + 2)


def test_average_fuel_stands_in_for_a_missing_worst_case(compute, kg, log):
    heating = """source,fuel,fuel_kg_per_day,worst_case_kg_per_day
        | Old burner,wood,1000,1500 | Open fire,coal,100,"""
    assert kg(
        compute(STUDY, heating=heating, factors=FACTORS), period="worst_case"
    ) == pytest.approx(17)
    assert noted(log, "assumed", "no_worst_case", "'Open fire (coal)'")


def test_months_and_the_year(compute, kg):
    inventory = compute(STUDY + months(jun=50, jul=100), heating=PLAIN, factors=FACTORS)
    assert [kg(inventory, period=month) for month in ("jan", "jun", "jul")] == pytest.approx(
        [0, 6, 12]
    )
    assert kg(inventory, period="annual") == pytest.approx((6 * 30 + 12 * 31) / 365)


def test_scaling_to_counts_with_growth(compute, kg):
    study = f'[inventory]\ngrowth_percent = 10\n{STUDY}scale_to = {{ wood = "census", coal = 20 }}'
    inventory = compute(study, homes={"wood": 200}, heating=HOMES, factors=FACTORS)
    assert kg(inventory, fuel="wood") == pytest.approx(7.4 * 220 / 100)
    assert kg(inventory, fuel="coal") == pytest.approx(2 * 22 / 10)
    assert inventory.fuel_use["households"].to_list() == pytest.approx([66, 154, 22])


def test_scaling_one_kind_of_appliance(compute, kg):
    inventory = compute(STUDY + 'scale_to = { "old burner" = 60 }', heating=HOMES, factors=FACTORS)
    assert kg(inventory, fuel="wood") == pytest.approx(12 + 1.4)


def test_census_counts_times_fuel_a_home(activity, compute, kg, log):
    # Dargaville's mix: 15 at 7.5 g/kg, 260 + 3 at 10, 346 at 4.5 and 173 at 3.25, of 797 homes.
    inventory = compute(CENSUS, homes={"wood": 797, "coal": 10})
    assert kg(inventory, fuel="wood") == pytest.approx(20 * (112.5 + 2630 + 1557 + 562.25) / 1000)
    assert kg(inventory, fuel="coal") == pytest.approx(10 * 10 * 19 / 1000)
    assert noted(log, "assumed", "usual_homes", "Dargaville, table 3.3")
    assert activity(CENSUS).needs_census == activity(CENSUS).heating_fuels == {"wood", "coal"}


@pytest.mark.parametrize("wood", [0, 100])
def test_a_town_with_no_coal_burners(compute, kg, log, wood):
    inventory = compute(CENSUS, homes={"wood": wood, "coal": 0, "households": 300})
    assert kg(inventory, fuel="coal") == 0
    assert inventory.uncertainty.notna().all(axis=None)
    assert not texts(log, "warning")


def test_fuel_use_pooled_across_sub_areas(compute, kg):
    heating = """area,source,fuel,households,kg_per_household,fuel_kg_per_day
        | North,Old burner,wood,30,, | South,Old burner,wood,10,, | ,Old burner,wood,,20,
        | North,Open fire,coal,1,, | South,Open fire,coal,4,, | ,Open fire,coal,,,50"""
    inventory = compute(STUDY, heating=heating, factors=FACTORS)
    assert kg(inventory, area="North") == pytest.approx(6 + 0.2)
    assert kg(inventory, area="South") == pytest.approx(2 + 0.8)
    assert kg(inventory, area="Town") is None


def test_a_missing_factor_is_not_estimated(compute, kg, log):
    factors = "source,fuel,pm10,co | Old burner,wood,10,100 | Open fire,coal,20,"
    inventory = compute(STUDY, heating=PLAIN, factors=factors)
    assert kg(inventory, pollutant="co", fuel="coal") is None
    assert kg(inventory, pollutant="nox") is None
    assert noted(log, "left out", "source_not_estimated", "CO", "'Open fire (coal)'")


HEAD = "source,fuel,households,fuel_kg_per_day,kg_per_household,days_per_week | "


@pytest.mark.parametrize(
    ("extra", "heating", "expected"),
    [
        (
            "",
            HEAD + "Old burnr,wood,,5,,",
            ("no_factors", "heating.csv", "row 2", "'Old burnr'"),
        ),
        (
            "",
            HEAD + "Old burnr,wood,,5,,",
            ("no_factors", "heating.csv", "row 2", "Did you mean 'Old burner'?"),
        ),
        ("", HEAD + "Open fire,wood,,5,,", ("no_factors", "heating.csv", "row 2", "coal")),
        (
            "",
            HEAD + "Old burner,wood,,-5,,",
            ("too_low", "heating.csv", "row 2, column 'fuel_kg_per_day'"),
        ),
        ("", HEAD + "Old burner,wood,5,,,", ("no_fuel_use", "heating.csv", "row 2")),
        ("", HEAD + "Old burner,wood,5,50,10,", ("fuel_twice", "heating.csv", "row 2")),
        ("", HEAD + "Old burner,wood,5,50,,0", ("no_days", "heating.csv", "row 2")),
        (
            "",
            HEAD + "Old burner,wood,5,50,,8",
            ("too_high", "heating.csv", "row 2, column 'days_per_week'", "7"),
        ),
        (
            "",
            HEAD + "Total wood,wood,,5,, | Old burner,wood,,5,,",
            ("subtotal", "heating.csv", "row 2, column 'source'"),
        ),
        (
            "",
            "source,fuel,fuel_t_per_day | Old burner,wood,5",
            ("no_column", "heating.csv", None, "fuel_kg_per_day"),
        ),
        (
            "",
            "area,source,fuel,fuel_kg_per_day | A,Old burner,wood,5 | ,Old burner,wood,5",
            ("whole_and_parts", "heating.csv", "row 3"),
        ),
        (
            "",
            "area,source,fuel,fuel_kg_per_day | A,Old burner,wood, | ,Old burner,wood,5",
            ("no_households", "heating.csv", "row 3"),
        ),
        (
            "scale_to = { wod = 5 }",
            HOMES,
            ("unknown_name", None, "[inventory.heating] scale_to", "Did you mean 'wood'?"),
        ),
        ("scale_to = { wood = 5 }", PLAIN, ("no_homes", None, "[inventory.heating] scale_to")),
        (
            "scale_to = { wood = 5, old = 2 }",
            HOMES,
            ("scaled_twice", None, "[inventory.heating] scale_to"),
        ),
        ("scale_to = { e = 5 }", HOMES, ("several_fuels", None, "[inventory.heating] scale_to")),
        ('scale_to = { wood = "census" }', HOMES, ("no_census_count", None, "[inventory]", "wood")),
        (
            "months = { jul = 100 }",
            PLAIN,
            ("value_error", "study.toml", "line 4, [inventory.heating] months", "jan, feb", "dec"),
        ),
        (
            "months = { juli = 100 }",
            PLAIN,
            (
                "value_error",
                "study.toml",
                "line 4, [inventory.heating] months",
                "Did you mean 'jul'?",
            ),
        ),
        (
            months(jun=100),
            PLAIN,
            ("value_error", "study.toml", "line 4, [inventory.heating] months", "July", "100"),
        ),
        (
            'survey = "heating.csv"',
            PLAIN,
            ("value_error", "study.toml", "line 1, [inventory.heating]", "activity and survey"),
        ),
    ],
)
def test_refusals(refuses, extra, heating, expected):
    refuses(expected, STUDY + extra, heating=heating, factors=FACTORS)


def test_census_heating_needs_a_mix_of_appliances(refuses):
    study = CENSUS.replace("dargaville-2023", "factors.csv")
    refuses(("no_mix", None, "[inventory.heating] kg_per_household"), study, factors=FACTORS)
    refuses(
        (
            "value_error",
            "study.toml",
            "line 2, [inventory.heating] kg_per_household",
            "wood",
            "coal",
        ),
        CENSUS.replace("coal", "gas"),
    )


@pytest.mark.parametrize(
    ("settings", "heating", "expected"),
    [
        (
            "",
            HEAD + "Old burner,wood,100,2,,",
            ["unusual_fuel_use", "Old burner"],
        ),
        ("households = 1000", HEAD + "Old burner,wood,,12,,", ["unusual_town_fuel", 0.012]),
        ("households = 50", HEAD + "Old burner,wood,60,,10,", ["too_many_appliances"]),
        ("", PLAIN + "| old burners,wood,5", ["repeated_source", 2, 4, "heating.csv"]),
        ("growth_percent = 5", PLAIN, ["growth_unused"]),
        (
            "",
            "source,fuel,fuel_kg_per_day,worst_case_kg_per_day | Old burner,wood,100,90",
            ["mild_worst_case"],
        ),
    ],
)
def test_warnings(compute, log, settings, heating, expected):
    compute(f"[inventory]\n{settings}\n{STUDY}", heating=heating, factors=FACTORS)
    assert warned(log, expected)


def test_unused_columns_and_settings_are_told(compute, log):
    heating = "source,fuel,fuel_kg_per_day,worst,note | Old burner,wood,100,120,Table 1"
    compute(STUDY + "log_kg = 1.9", heating=heating, factors=FACTORS)
    assert noted(log, "left out", "unused", "'worst'")
    assert noted(log, "left out", "survey_keys_unused", "log_kg")


def test_the_choices_for_scale_to_come_in_the_order_of_the_table():
    sources = [f"Appliance {letter}" for letter in "ABCDEF"]
    with pytest.raises(InputError, match=f"wood, {', '.join(sources[:-1])} and"):
        rows_to_scale(pd.DataFrame({"source": sources, "fuel": "wood"}), "zzz")
