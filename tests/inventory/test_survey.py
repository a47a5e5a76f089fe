"""Survey responses few enough to work on paper. Each test shows its sum."""

import pytest

from airshed.inventory.sampling import sample_error_percent
from builders import noted, texts

FACTORS = """source,fuel,pm10 | Pre 2006 wood burner,wood,10 | Post 2005 wood burner,wood,4
    | Open fire,wood,10 | Open fire,coal,20 | Pellet burner,pellets,2 | Wood cooker,wood,10
    | Gas,gas,0.1 | Oil,oil,1"""
STUDY = """[inventory]
    households = 100
    [inventory.heating]
    survey = "survey.csv"
    factors = "factors.csv"
"""
HEAD = "respondent,source,fuel,logs_per_day,months,days_per_week | "


@pytest.fixture
def survey(compute):
    return lambda rows, extra="", **more: compute(
        STUDY + extra, survey=rows, factors=FACTORS, **more
    )


def fuel(inventory, column="winter"):
    return inventory.fuel_use.groupby("fuel")[column].sum().to_dict()


def test_every_kind_of_answer(survey, kg):
    """Five respondents, so each stands for 20 homes. May to August has 123 days."""
    inventory = survey(
        """respondent,source,fuel,logs_per_day,buckets_per_day,kg_per_day,bottle_kg,\
bottles_per_winter,litres_per_year,months,days_per_week
        | 1,Open fire,wood,10,,,,,,May-Aug,7
        | 1,Open fire,coal,,2,,,,,Jun-Jul,3.5
        | 2,Pellet burner,,,,5,,,,May-Sep,7
        | 2,Wood cooker,,5,,,,,,all year,7
        | 3,Gas,,,,,9,4.1,,May-Aug,7
        | 4,Oil,,,,,,,365,all year,7
        | 5,Heat pump,,,,,,,,,"""
    )
    each = {"wood": 16 + 8, "coal": 18 / 2, "pellets": 5, "gas": 9 * 4.1 / 123, "oil": 0.84}
    assert fuel(inventory) == pytest.approx({name: 20 * kg for name, kg in each.items()})
    assert fuel(inventory, "worst_case")["coal"] == pytest.approx(20 * 18)
    assert kg(inventory) == pytest.approx(20 * (240 + 180 + 10 + 0.03 + 0.84) / 1000)
    assert kg(inventory, period="jan") == pytest.approx(20 * (80 + 0.84) / 1000)
    year_g = 160 * 123 + 180 * 61 + 10 * 153 + 80 * 365 + 3.69 + 0.84 * 365
    assert kg(inventory, period="annual") == pytest.approx(20 * year_g / 365 / 1000)
    assert inventory.sample_error_percent == pytest.approx(98 / 5**0.5 * (95 / 99) ** 0.5)


def test_log_and_bucket_weights_are_settings(survey):
    rows = """respondent,source,logs_per_day,buckets_per_day | 1,Open fire,10, | 1,Open fire,,1
        | 2,None,,"""
    assert fuel(survey(rows, "log_kg = 1.9\nbucket_kg = 8")) == pytest.approx(
        {"wood": 950, "coal": 400}
    )


def test_days_a_week_by_month_and_less_fuel_outside_winter(survey, kg):
    rows = """respondent,source,logs_per_day,other_months_per_day,Apr,Jul
        | 1,Open fire,10,5,3.5,7 | 2,None,,,,"""
    inventory = survey(rows)
    assert kg(inventory, period="jul") == pytest.approx(50 * 16 * 10 / 1000)
    assert kg(inventory, period="apr") == pytest.approx(50 * 8 / 2 * 10 / 1000)
    assert kg(inventory, period="jun") == 0


def test_a_survey_of_a_winter_day_gives_no_year(survey):
    inventory = survey("respondent,source,logs_per_day | 1,Open fire,10 | 2,None,")
    assert set(inventory.emissions["period"]) == {"winter", "worst_case"}


def test_unknown_answers_take_the_mean_of_the_others(survey, log):
    inventory = survey(
        HEAD + "1,Open fire,wood,5,Jul,7 | 2,Open fire,wood,15,Jul,3 "
        "| 3,Open fire,wood,don't know,Jul, | 4,None,,,,"
    )
    assert fuel(inventory)["wood"] == pytest.approx(25 * 1.6 * (5 + 15 * 3 / 7 + 10 * 5 / 7))
    assert noted(log, "assumed", "usual_amount", 1)
    assert noted(log, "assumed", "usual_days", 5)


def test_age_classes_and_burners_of_unknown_age(survey, kg):
    rows = """respondent,source,year_installed,logs_per_day | 1,Wood burner,2005,10
        | 2,Wood burner,2006,10 | 3,Log burner,2020,10 | 4,Wood burner,?,10 | 5,None,,"""
    inventory = survey(rows)  # the fourth is a third old and two thirds new
    assert kg(inventory, source="Pre 2006 wood burner") == pytest.approx(
        20 * 4 / 3 * 16 * 10 / 1000
    )
    assert kg(inventory, source="Post 2005 wood burner") == pytest.approx(
        20 * 8 / 3 * 16 * 4 / 1000
    )


def test_scaling_to_the_census_with_growth(compute):
    study = STUDY.replace("households = 100", "growth_percent = 10")
    inventory = compute(
        study + 'scale_to = { wood = "census" }',
        homes={"households": 100, "wood": 30},
        survey=HEAD + "1,Open fire,wood,5,Jul,7 | 2,Open fire,wood,15,Jul,7",
        factors=FACTORS,
    )
    assert fuel(inventory)["wood"] == pytest.approx(33 * 16)
    assert inventory.households == pytest.approx({"Town": 110})


def test_respondents_who_burn_nothing_may_be_given_as_a_sample_size(survey, log):
    assert fuel(survey(HEAD + "1,Open fire,wood,10,Jul,7", "sample_size = 4")) == {"wood": 400}
    assert not texts(log, "warning")


@pytest.mark.parametrize(("stated", "answered"), [(2, 2), (3, 2), (5, 4)])
def test_a_sample_size_does_not_turn_a_refusal_into_a_home_with_no_fire(survey, stated, answered):
    rows = HEAD + "1,Open fire,wood,10,Jul,7 | 2,None,,,, | 3,Refused,,,,"
    assert fuel(survey(rows, f"sample_size = {stated}")) == {"wood": 100 / answered * 16}


@pytest.mark.parametrize(("pool", "north", "south"), [("false", 8, 24), ("true", 16, 16)])
def test_sub_areas_with_and_without_pooling(survey, kg, pool, north, south):
    inventory = survey(
        """area,respondent,source,logs_per_day | North,1,Open fire,5 | North,2,None,
        | South,1,Open fire,15 | South,2,None,""",
        f"""pool_fuel_use = {pool}
        [inventory.sub_areas]
        North = {{ households = 80 }}
        South = {{ households = 20 }}""",
    )
    assert kg(inventory, area="North") == pytest.approx(40 * north * 10 / 1000)
    assert kg(inventory, area="South") == pytest.approx(10 * south * 10 / 1000)
    assert inventory.sample_error_percent == sample_error_percent(4, 100)


def test_fuel_is_split_over_the_hours_that_a_home_heats(survey):
    """Waimate's equation 3: of 20 kg burnt from 10am to 10pm, 10 kg are after 4pm."""
    rows = """respondent,source,fuel,kg_per_day,hours | 1,Open fire,wood,20,"daytime, evening"
        | 2,Open fire,coal,10,10pm-6am | 3,None,,,"""
    shares = survey(rows).hourly_shares.loc["heating"]  # each home emits 200 g
    assert shares.loc[16:21].sum() == pytest.approx(0.25)
    assert shares.loc[6:9].sum() == 0
    assert shares[3] == pytest.approx(0.5 / 8)


@pytest.mark.parametrize(
    ("rows", "extra", "expected"),
    [
        (
            HEAD + "1,Open fire,wood,lots,Jul,7",
            "",
            ("not_a_number", "survey.csv", "row 2, column 'logs_per_day'", "'lots'"),
        ),
        (
            HEAD + "1,Open fire,coal,5,Jul,7",
            "",
            ("other_fuel", "survey.csv", "row 2, logs_per_day", "wood"),
        ),
        (
            HEAD + "1,None,,5,Jul,7 | 2,Open fire,wood,5,Jul,7",
            "",
            ("no_appliance", "survey.csv", "row 2"),
        ),
        (HEAD + "1,None,,,,", "", ("nobody_burns", "survey.csv", None)),
        (
            HEAD + "1,Open fire,wood,5,4,7",
            "",
            ("not_months", "survey.csv", "row 2, column 'months'", "'4'"),
        ),
        (HEAD + "1,Open fire,wood,,Jul,7", "", ("no_fuel_use", "survey.csv", "row 2")),
        (HEAD + "1,Wood burner,wood,5,Jul,7", "", ("no_age", "survey.csv", "row 2")),
        (
            HEAD + "1,Opn fire,wood,5,Jul,7",
            "",
            ("no_factors", "survey.csv", "row 2", "Did you mean 'Open fire'?"),
        ),
        (
            HEAD + "1,Open fire,wood,5,Jul,7 | 2,None,,,,",
            "sample_size = 1",
            ("sample_size", "survey.csv", None, "2"),
        ),
        (
            HEAD + "1,Open fire,wood,5,Jul,7",
            "sample_size = 101",
            ("too_many_respondents", None, "[inventory]"),
        ),
        (
            "respondent,source,bottles_per_winter | 1,Gas,4",
            "",
            ("no_bottle_size", "survey.csv", "row 2", "bottle_kg"),
        ),
        (
            "respondent,source,logs_per_day,kg_per_day | 1,Open fire,4,4",
            "",
            ("fuel_twice", "survey.csv", "row 2"),
        ),
        (
            "respondent,source,logs_per_day,months,jul | 1,Open fire,4,Jul,7",
            "",
            ("months_twice", "survey.csv", "row 2"),
        ),
        (
            "respondent,source,logs_per_day,hours | 1,Open fire,4,late",
            "",
            ("not_hours", "survey.csv", "row 2, column 'hours'"),
        ),
        (
            "respondent,source,logs_per_day,area | 1,Open fire,4,A | 2,None,,",
            "",
            ("no_sub_area", "survey.csv", "row 3"),
        ),
        (
            "respondent,source,logs_per_day,area | 1,Open fire,4,A",
            "",
            ("no_households", None, "[inventory.sub_areas]", "'A'"),
        ),
        (
            "respondent,source,kg_per_day | 1,Gas,1",
            'scale_to = { gas = "census" }',
            ("not_a_census_fuel", None, "[inventory.heating] scale_to", "gas"),
        ),
    ],
)
def test_refusals(refuses, rows, extra, expected):
    refuses(expected, STUDY + extra, survey=rows, factors=FACTORS)


def test_warnings(survey, log):
    survey(HEAD + "1,Open fire,wood,999,Jul,7")
    assert noted(log, "warning", "unusual_answer", 2)
    assert noted(log, "warning", "everyone_burns", "survey.csv")
