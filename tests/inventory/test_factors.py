"""The bundled sets, users' own factors, and the command that shows them."""

import re

import pytest

from airshed.commands.factors import show_factors
from airshed.errors import InputError
from airshed.glossary import POLLUTANTS
from airshed.inventory.factors import by_pollutant
from airshed.readers.inventory.factors import factor_set_names, read_factor_set
from builders import noted

HEATING = "source,fuel,fuel_kg_per_day | Pre-2006 burners,Firewood,1000"


def study(factors):
    return f'[inventory.heating]\nactivity = "heating.csv"\nfactors = {factors}'


@pytest.mark.parametrize("name", factor_set_names())
def test_each_bundled_value_is_cited_and_sound(name):
    factors = read_factor_set(name).factors
    assert factors["reference"].str.match(rf"{name}, .*(table|section|appendix)").all()
    assert (factors["grams"] >= 0).all()
    assert factors.loc[factors["printed"] != "", "implied"].all()
    wide = by_pollutant(factors)
    assert not (wide["pm25"] > wide["pm10"]).any()


def test_five_sets_cover_all_nine_pollutants():
    sets = [read_factor_set(name).factors for name in factor_set_names()]
    assert len(sets) == 5
    assert {key for factors in sets for key in factors["pollutant"]} == set(POLLUTANTS)


def test_an_own_table_overrides_a_set_value_by_value(compute, kg, log):
    own = "source,fuel,PM10,reference | pre 2006 burner,wood,12,Our tests"
    inventory = compute(study('["dargaville-2023", "own.csv"]'), heating=HEATING, own=own)
    assert (kg(inventory), kg(inventory, pollutant="co")) == (12, 140)  # CO: table 3.2
    assert "Our tests" in set(inventory.factors["reference"])
    assert noted(log, "assumed", "factors_overridden", "1 replaced", "0 added", "own.csv")


def test_an_own_table_replaces_a_set_and_may_state_units(compute, kg):
    own = "source,fuel,PM10 (kg/tonne),BaP (mg/kg) | Pre-2006 burners,wood,12,3"
    inventory = compute(study('"own.csv"'), heating=HEATING, own=own)
    assert (kg(inventory), kg(inventory, pollutant="bap")) == pytest.approx((12, 0.003))
    assert kg(inventory, pollutant="co") is None


def test_headings_of_two_rows(compute, kg):
    own = "Appliance,,Factors, | source,fuel,PM10 (g/kg),CO | Pre-2006 burners,wood,12,90"
    inventory = compute(study('"own.csv"'), heating=HEATING, own=own)
    assert (kg(inventory), kg(inventory, pollutant="co")) == (12, 90)


def test_slips_in_factors_are_warned_of(compute, log):
    own = "source,fuel,pm10,pm2.5,co | Pre-2006 burners,wood,10,11,10"
    compute(study('"own.csv"'), heating=HEATING, own=own)
    assert noted(log, "warning", "unusual_factor", "CO", 10, "Pre-2006 burners")
    assert noted(log, "warning", "pm25_over_pm10")


@pytest.mark.parametrize(
    ("factors", "own", "expected"),
    [
        (
            '"dargavile"',
            "",
            (
                "no_factor_set",
                None,
                "[inventory.heating] factors",
                "Did you mean 'dargaville-2023'?",
            ),
        ),
        ('"own.csv"', "source,fuel,dust | A,wood,1", ("no_factors", "own.csv", None)),
        (
            '"own.csv"',
            "source,fuel,pm10 | A,wood,1 | a,wood,2",
            ("factors_twice", "own.csv", "row 3"),
        ),
        (
            '"own.csv"',
            "source,fuel,co,co | A,wood,1,2",
            ("column_twice", "own.csv", "column 'co [2]'", "CO"),
        ),
        (
            '"own.csv"',
            "source,fuel,SO2,SOx | A,wood,1,2",
            ("column_twice", "own.csv", "column 'SOx'", "SOx"),
        ),
        (
            '"own.csv"',
            "source,fuel,pm10 (g/km) | A,wood,1",
            ("wrong_unit", "own.csv", "row 2", "home heating", "g/km"),
        ),
        (
            '"own.csv"',
            "source,fuel,pm10 | A,wood,-1",
            ("too_low", "own.csv", "row 2, column 'pm10'"),
        ),
    ],
)
def test_refusals(refuses, factors, own, expected):
    refuses(expected, study(factors), heating=HEATING, own=own)


def test_refusals_of_sets_that_do_not_fit(refuses):
    refuses(
        ("sector_not_in_set", None, "[inventory.other] factors", "other sources"),
        '[inventory.other]\nfactors = "waimate-1997"',
    )
    refuses(
        ("mixed_units", "own.csv", None, "kg", "litre"),
        '[inventory.industry]\nactivity = "sites.csv"\nfactors = ["hamilton-2005", "own.csv"]',
        sites="source,process,amount_per_day,unit | A,Diesel boiler,1,kg",
        own="process,unit,pm10 | Diesel boiler,g/litre,1",
    )


def test_problems_in_several_files_are_told_together(compute):
    with pytest.raises(InputError) as caught:
        compute(study('"own.csv"'), heating=HEATING.replace("1000", "x"), own="source,pm10 | A,y")
    assert {(problem.file.name, problem.place) for problem in caught.value.problems} == {
        ("heating.csv", "row 2, column 'fuel_kg_per_day'"),
        ("own.csv", "row 2, column 'pm10'"),
    }


def test_the_command_lists_and_shows(capsys):
    show_factors(None)
    listing = capsys.readouterr().out
    assert all(name in listing for name in factor_set_names())
    show_factors("Waimate 1997")
    shown = capsys.readouterr().out
    assert re.search(r"Old wood burner +wood +12.8 +102 ", shown)
    assert "CO (printed as 10): table 2.7; implied by table 2.8" in " ".join(shown.split())
    with pytest.raises(InputError, match="Did you mean 'hamilton-2005'"):
        show_factors("hamilton")


OWN = (
    "source,fuel,pm10 | Burner <1.5 g/kg,wood,3 | Burner >1.5 g/kg,wood,7 | Wood burner,wood,10"
    "| Pellet burner,pellets,1.4 | Total Heat 3000,wood,2"
)


@pytest.mark.parametrize(
    ("source", "kg_per_day"),
    [("burner <1.5 g/kg", 3), ("burner > 1.5 g/kg", 7), ("Total Heat 3000", 2)],
)
def test_names_that_differ_only_in_a_sign_have_their_own_factors(compute, kg, source, kg_per_day):
    heating = f"source,fuel,fuel_kg_per_day | {source},wood,1000"
    assert kg(compute(study('"own.csv"'), own=OWN, heating=heating)) == pytest.approx(kg_per_day)


@pytest.mark.parametrize("source", ["Burner <15 g/kg", "Pellet burner", "Wood pellet burner"])
def test_an_appliance_never_takes_anothers_factors(refuses, source):
    heating = f"source,fuel,fuel_kg_per_day | {source},wood,1000"
    expected = ("no_factors", "heating.csv", "row 2", source)
    refuses(expected, study('"own.csv"'), own=OWN, heating=heating)


def test_a_loose_match_is_told(compute, log):
    compute(study('"dargaville-2023"'), heating=HEATING)
    assert noted(log, "assumed", "loose_match", "'Pre-2006 burners'", "'Pre 2006 wood burner'")


@pytest.mark.parametrize(("census", "warned"), [(120, False), (4_000, True)])
def test_activity_far_from_the_census_is_doubted(compute, log, census, warned):
    heating = "source,fuel,households,kg_per_household | Open fire,wood,100,20"
    compute(study('"dargaville-2023"'), homes={"wood": census}, heating=heating)
    assert (noted(log, "warning", "unlike_census")) is warned
