"""Towns small enough to follow on paper. Each home burns 10 kg, so 100 homes emit their g/kg."""

from functools import cache

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airshed import notes
from airshed.inventory.compute import inventory_from_totals
from airshed.projection.leaving import leaving_rates
from airshed.projection.sites import later_scores
from airshed.steps.inventory import inventory_from_activity
from airshed.steps.projection import project_emissions
from builders import noted, refused, texts, warned

pytestmark = pytest.mark.usefixtures("log")

FACTORS = pd.DataFrame(
    [
        ("Pre 2006 wood burner", "wood", 10),
        ("2006-2018 wood burner", "wood", 5),
        ("Post 2018 wood burner", "wood", 3),
        ("Ultra-low-emission burner", "wood", 1),
        ("Open fire", "wood", 8),
        ("Multi-fuel burner", "wood", 10),
        ("Multi-fuel burner", "coal", 20),
    ],
    columns=["source", "fuel", "pm10"],
)
OTHERS = pd.DataFrame(
    {"sector": ["traffic", "outdoor_burning"], "pollutant": "pm10", "kg_per_day": [2, 4]}
)


@cache
def town(*burners, others=False):
    """100 homes for each (appliance, fuel)."""
    rows = pd.DataFrame(burners, columns=["source", "fuel"])
    heating = {"activity": rows.assign(households=100, kg_per_household=10), "factors": FACTORS}
    with notes.collecting():
        return inventory_from_activity(heating=heating, totals=OTHERS if others else None)


def three_burners():
    return town(*((f"Wood burner {year}", "wood") for year in (2005, 2008, 2020)))


def project(inventory, to_year=2030, shared=None, **scenario):
    return project_emissions(
        inventory, base_year=2023, to_year=to_year, scenarios={"A": scenario}, **shared or {}
    )


def course(*arguments, **keys):
    return pytest.approx(project(*arguments, **keys).years["kg_per_day"].to_list())


def test_three_burners_year_by_year():
    """They go in 2025, 2028 and 2040. Four homes in five stay, with a burner of 3 g/kg.

    In 2045 the one installed in 2025 goes in its turn.
    """
    projection = project(three_burners(), 2045, burner_life_years=20, stay_percent=80)
    kg = [10 + 5 + 3] * 2 + [2.4 + 5 + 3] * 3 + [2.4 + 2.4 + 3] * 12 + [7.2] * 5 + [1.92 + 4.8]
    homes = [300] * 2 + [280] * 3 + [260] * 12 + [240] * 5 + [224]
    assert projection.years["kg_per_day"].to_list() == pytest.approx(kg)
    assert projection.years["solid_fuel_homes"].to_list() == pytest.approx(homes)
    in_2026 = projection.emissions.query("year == 2026").set_index("source")["kg_per_day"]
    assert in_2026.to_dict() == pytest.approx(
        {"2006-2018 wood burner": 5, "Post 2018 wood burner": 5.4}
    )


def test_a_survey_gives_each_burner_its_own_year_and_fuel():
    """Both are in one class. Each stands for 100 homes, and they go in 2026 and 2028."""
    answers = pd.DataFrame(
        {
            "respondent": [1, 2, 3],
            "source": ["Wood burner", "Wood burner", "Heat pump"],
            "year_installed": [2006, 2008, None],
            "kg_per_day": [30, 10, None],
        }
    )
    inventory = inventory_from_activity(
        households=300, heating={"survey": answers, "factors": FACTORS}
    )
    assert course(inventory, 2028, burner_life_years=20) == [20, 20, 20, 9 + 5, 14, 9 + 3]


OLD, FIRE = ("Pre 2006 wood burner", "wood"), ("Open fire", "wood")
BOTH = ("Multi-fuel burner", "wood"), ("Multi-fuel burner", "coal")
LEAVING = {"leaving_percent_per_year": {"wood": 2, "coal": 10}}
DUE_2025 = ("Wood burner 2005", "wood")


@pytest.mark.parametrize(
    ("burners", "scenario", "expected"),
    [
        # Of 1986 to 2005, 18 years are overdue; each twentieth that goes saves 0.35 kg.
        ([OLD], {"burner_life_years": 20}, [10, 3.35, 3, 3]),
        ([OLD], {"burner_life_years": 20, "catch_up_years": 3}, [10, 7.55, 5.1, 3]),
        ([OLD], {"bans": {"Wood burners before 1996": 2025}}, [10, 10, 6.5, 6.5]),
        ([OLD, FIRE], {"burner_life_years": 1}, [18, 11, 11, 11]),
        ([OLD, FIRE], {"bans": {"open fires": 2025}, "stay_percent": 50}, [18, 18, 11.5, 11.5]),
        ([FIRE], {"bans": {"Open fire": 2025}, "non_compliance_percent": 20}, [8, 8, 4, 4]),
        ([FIRE], {"bans": {"wood": 2026}}, [8, 8, 8, 0]),
        (BOTH, {"bans": {"coal": 2024}}, [30, 13, 13, 13]),
        ([DUE_2025], {"burner_life_years": 20, "install": "ULEB"}, [10, 10, 1, 1]),
        (
            [DUE_2025],
            {"burner_life_years": 20, "install": {"ULEB": 50, "Wood burner": 50}},
            [10, 10, 2, 2],
        ),
        (
            [DUE_2025],
            {"burner_life_years": 20, "install": "ULEB", "start_year": 2026},
            [10, 10, 3, 3],
        ),
        (
            [DUE_2025],
            {"burner_life_years": 20, "non_compliance_percent": 50, "overrun_years": 1},
            [10, 10, 6.5, 3],
        ),
        ([("ULEB", "wood")], {"burner_life_years": 1, "stay_percent": 50}, [1, 0.5, 0.25, 0.125]),
        ([FIRE], {"better_burning_percent": 25, "start_year": 2025}, [8, 8, 6, 6]),
        (
            [FIRE],
            {"new_homes_per_year": 40, "new_homes_with_burner_percent": 25},
            [8, 8.3, 8.6, 8.9],
        ),
    ],
)
def test_each_rule(burners, scenario, expected):
    assert course(town(*burners), 2026, **scenario) == expected


def test_other_sectors():
    scenario = {
        "outdoor_burning_ban_year": 2025,
        "non_compliance_percent": 25,
        "growth_percent_per_year": {"Motor vehicles": 10},
    }
    assert course(town(FIRE, others=True), 2025, **scenario) == [14, 8 + 2.2 + 4, 8 + 2.42 + 1]


def test_a_fire_that_burns_two_fuels_is_one_home():
    projection = project(town(*BOTH), 2024, {"wood_kg_per_kg_coal": 2}, bans={"multifuel": 2024})
    assert projection.years["solid_fuel_homes"].to_list() == pytest.approx([100, 100])
    assert projection.years["kg_per_day"].to_list() == pytest.approx([30, 3 + 2 * 3])


@pytest.mark.parametrize(
    ("wood_homes", "coal_homes", "scenario", "homes", "kg"),
    [
        (100, 100, {"bans": {"coal": 2024}, "stay_percent": 0}, 100, 10),
        (100, 100, {"bans": {"wood": 2024}}, 100, 20),
        (100, 40, {"bans": {"wood": 2024}}, 40, 8),
        (100, 100, {"bans": {"multifuel": 2024}, "stay_percent": 30}, 30, 0.3 * (3 + 3)),
        # Of the 50 that burn only coal, 25 turn to wood. So does half of all the coal.
        (100, 150, {"bans": {"coal": 2024}, "stay_percent": 50}, 125, 10 + 0.75 * 3),
    ],
)
def test_a_home_that_burns_both_fuels_stays_while_it_burns_either(
    wood_homes, coal_homes, scenario, homes, kg
):
    rows = pd.DataFrame(BOTH, columns=["source", "fuel"])
    rows = rows.assign(households=[wood_homes, coal_homes], kg_per_household=10)
    inventory = inventory_from_activity(heating={"activity": rows, "factors": FACTORS})
    projection = project(inventory, 2024, **scenario)
    at_first = max(wood_homes, coal_homes)
    assert projection.years["solid_fuel_homes"].to_list() == pytest.approx([at_first, homes])
    assert projection.years["kg_per_day"].iloc[-1] == pytest.approx(kg)
    assert projection.homes.query("year == 2024")["homes"].sum() == pytest.approx(at_first)


def open_fires_banned_in(year, factors, **keys):
    """1,000 kg of wood, so that the emission in kg is the new burner's g/kg."""
    fuel = pd.DataFrame({"source": ["Open fire"], "fuel": "wood", "fuel_kg_per_day": 1000})
    inventory = inventory_from_activity(heating={"activity": fuel, "factors": factors})
    scenarios = {"A": {"bans": {"Open fire": year}}}
    projection = project_emissions(
        inventory, base_year=2003, to_year=year, scenarios=scenarios, **keys
    )
    return projection.emissions.query(f"year == {year}").set_index("pollutant")["kg_per_day"]


@pytest.mark.parametrize(
    ("factors", "year", "g_kg"),
    [
        ("hamilton-2005", 2005, 6),  # its own newest, before the design standard
        ("hamilton-2005", 2006, 4.5),  # Dargaville's table 3.2
        ("hamilton-2005", 2019, 3.25),
        ("waimate-1997", 2010, 4.5),
        ("taupo-thames-huntly-2009", 2010, 3),  # its own newest is lawful
        ("dargaville-2023", 2004, 10),
        ("dargaville-2023", 2018, 4.5),  # not yet a 'Post 2018' burner
    ],
)
def test_a_replacement_is_a_burner_of_its_year(factors, year, g_kg):
    assert open_fires_banned_in(year, factors)["pm10"] == pytest.approx(g_kg)


def test_a_lawful_burner_loses_no_pollutant_and_can_be_overruled():
    assert open_fires_banned_in(2010, "hamilton-2005")["co2"] == pytest.approx(1600)
    old = open_fires_banned_in(2010, "hamilton-2005", new_burner="Post 2000 wood burner")
    assert old["pm10"] == pytest.approx(6)


def test_a_base_year_holds_no_later_burner(log):
    """The 100 homes of 2019 on are shared between two classes, and the total stays at 18 kg."""
    classes = [(name, "wood") for name in FACTORS["source"][:3]]
    projection = project_emissions(town(*classes), base_year=2018, to_year=2019)
    homes = projection.homes.query("year == 2018").set_index("appliance")["homes"]
    assert homes.to_dict() == pytest.approx(dict.fromkeys(FACTORS["source"][:2], 150))
    assert projection.years["kg_per_day"].to_list() == pytest.approx([18, 18])
    assert [note.kind for note in log.notes if note.code == "later_burners"] == ["warning"]
    with refused("later_burners", 2019, place="[projection] base_year"):
        project_emissions(town(*classes), base_year=2010, to_year=2019)


def test_a_borrowed_mix_is_cut_back_to_any_base_year():
    totals = pd.DataFrame({"sector": ["heating"], "pollutant": "pm10", "kg_per_day": 90})
    keys = {"base_year": 2013, "to_year": 2014, "factors": "dargaville-2023"}
    emissions = project_emissions(inventory_from_totals(totals), **keys).emissions
    assert not emissions["source"].str.contains("Post 2018").any()
    assert emissions.query("year == 2013")["kg_per_day"].sum() == pytest.approx(90)


def test_homes_give_up_each_fuel_at_its_own_rate(log):
    """Those that give up coal still burn wood, so only wood's rate shows in the homes."""
    shared = {"leaving_percent_per_year": {"wood": 10, "coal": 50}}
    years = project(town(*BOTH), 2025, shared, install="ULEB").years
    assert years["kg_per_day"].to_list() == pytest.approx([30, 9 + 10, 8.1 + 5])
    assert years["solid_fuel_homes"].to_list() == pytest.approx([100, 90, 81])
    assert noted(log, "warning", "idle_scenario")  # the fall is not the scenario's doing


@pytest.mark.parametrize(
    ("censuses", "stated", "expected"),
    [
        # Stats NZ's national counts, which fall by 1.3% and 10% a year.
        ({2018: (494_841, 18_813), 2023: (462_549, 11_037)}, {}, {"wood": 1.34, "coal": 10.12}),
        (
            {2018: (494_841, 18_813), 2023: (462_549, 11_037)},
            {"wood": 0},
            {"wood": 0, "coal": 10.12},
        ),
        ({2013: (1000, 100), 2018: (500, 50)}, {}, {}),  # the question changed
        ({2006: (1280, 12), 2013: (10, 0), 2018: (900, 0)}, {}, {"wood": 50}),  # too little coal
        ({2018: (500, 96), 2023: (600, 0)}, {}, {"wood": 0, "coal": 50}),  # 0 may be rounded
    ],
)
def test_the_rate_comes_from_comparable_censuses(censuses, stated, expected):
    trend = pd.DataFrame(censuses, index=["wood_homes", "coal_homes"]).T
    trend = trend.rename_axis("year").reset_index().assign(question="fuel types")
    assert leaving_rates(stated, trend).percent_per_year == pytest.approx(expected, abs=0.01)


@settings(max_examples=8)
@given(
    st.fixed_dictionaries(
        {
            "burner_life_years": st.integers(1, 30),
            "catch_up_years": st.integers(1, 8),
            "bans": st.dictionaries(
                st.sampled_from(["coal", "wood", "Open fire", "Pre 2010 wood burner"]),
                st.integers(2020, 2035),
            ),
            "install": st.sampled_from(["ULEB", {"ULEB": 30, "Wood burner": 70}]),
            "stay_percent": st.floats(0, 100),
            "non_compliance_percent": st.floats(0, 100),
            "new_homes_per_year": st.integers(1, 50),
            "new_homes_with_burner_percent": st.just(50),
        }
    )
)
def test_homes_are_conserved(scenario):
    homes = project(town(OLD, FIRE, *BOTH), 2035, LEAVING, **scenario).homes
    built = scenario["new_homes_per_year"] / 2
    assert (homes["homes"] >= 0).all()
    assert homes.groupby("year")["homes"].sum().to_list() == pytest.approx(
        [300 + built * year for year in range(13)]
    )


def test_totals_take_the_mix_of_a_published_town(log):
    """Dargaville's homes (table 3.3) times its factors; in the end only the open fires are left."""
    totals = pd.DataFrame(
        {"sector": "heating", "pollutant": ["pm10", "co"], "kg_per_day": [90, 700]}
    )
    projection = project(inventory_from_totals(totals), 2045, burner_life_years=20)
    now, then = 15 * 7.5 + 263 * 10 + 346 * 4.5 + 173 * 3.25, 15 * 7.5 + 782 * 3.25
    kg = projection.emissions.groupby(["year", "pollutant"])["kg_per_day"].sum()
    assert kg[2023].to_dict() == pytest.approx({"pm10": 90, "co": 700})
    assert kg[2045, "pm10"] == pytest.approx(90 * then / now)
    assert noted(log, "warning", "borrowed_mix")


def test_totals_that_name_their_burners_keep_them(log):
    totals = pd.DataFrame(
        {
            "sector": "heating",
            "source": ["Pre-2006 burners", "Gas heater"],
            "pollutant": "pm10",
            "kg_per_day": [20, 1],
        }
    )
    assert course(inventory_from_totals(totals), 2024, burner_life_years=5) == [21, 6.5 + 1]
    assert not texts(log, "warning")


def test_the_census_alone():
    """As for totals, with 797 homes of 10 kg."""
    inventory = inventory_from_activity(
        census={"wood": 797},
        heating={"kg_per_household": {"wood": 10}, "factors": "dargaville-2023"},
    )
    years = project(inventory, 2045, burner_life_years=20).years
    assert years["kg_per_day"].iloc[-1] == pytest.approx((15 * 7.5 + 782 * 3.25) / 100)
    assert years["solid_fuel_homes"].to_list() == pytest.approx([797] * 23)


def test_a_pollutant_that_a_new_burner_lacks_is_left_out(log):
    fuel = pd.DataFrame({"source": ["Open fire"], "fuel": "wood", "fuel_kg_per_day": 1000})
    inventory = inventory_from_activity(heating={"activity": fuel, "factors": "dargaville-2023"})
    scenario = {"bans": {"Open fire": 2024}, "install": "ULEB"}
    with refused("no_factors", "'ULEB'", "a table of your own"):
        project(inventory, **scenario)
    projection = project(inventory, 2024, {"factors": FACTORS.iloc[[3]]}, **scenario)
    assert projection.emissions["kg_per_day"].to_list() == pytest.approx([7.5, 1])
    assert noted(log, "left out", "pollutant_not_followed", "PM2.5, CO, NOx and SOx")


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        ({"bans": {"Opn fire": 2030}}, ["unknown_appliance", "Did you mean 'Open fire'?"]),
        ({"install": "Heat pump"}, ["burns_nothing", "stay_percent"]),
        ({"new_homes_per_year": 5}, ["value_error", "new_homes_with_burner_percent"]),
        (
            {"growth_percent_per_year": {"heating": 1}},
            ["value_error", "heating", "new_homes_per_year"],
        ),
        ({"burner_life": 20}, ["extra_forbidden", "burner_life_years"]),
    ],
)
def test_refusals(scenario, expected):
    with refused(*expected):
        project(town(FIRE), **scenario)


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        ({"install": "ULEB"}, ["idle_scenario"]),
        ({"outdoor_burning_ban_year": 2025}, ["idle_rule"]),
        ({"bans": {"Pellet fire": 2025}}, ["idle_ban", "Pellet fire"]),
    ],
)
def test_a_rule_with_nothing_to_act_on_is_warned_of(log, scenario, expected):
    project(town(FIRE), 2026, **scenario)
    assert warned(log, expected)


@pytest.mark.parametrize(("measured", "kind"), [(60, "warning"), (500, "assumed")])
def test_overdue_burners_that_go_at_once_are_told_of(log, measured, kind):
    project(town(OLD), 2026, {"measured_ug_m3": measured}, burner_life_years=20)
    assert noted(log, kind, "sudden_catch_up", 90)


def test_a_site_among_coal_fires_is_overtaken_once_they_go():
    scores = pd.DataFrame([[2.0, 8.0], [6.0, 1.0]], index=["Coal Road", "Wood Street"])
    last_kg = pd.DataFrame({"Same": [10, 4], "No coal": [10, 1]})
    later = later_scores(scores, pd.Series([10, 4]), last_kg)
    assert later.to_dict("list") == {"Same": [10, 7], "No coal": [4, 6.25]}


def test_homes_that_give_up_coal_stay_where_they_were():
    projection = project(town(*BOTH), 2024, bans={"coal": 2024})
    assert projection.last_by_origin["A"].groupby("fuel").sum().to_dict() == {"coal": 3, "wood": 10}
