"""Surveys as survey companies deliver them. Each sum is worked on paper."""

import math

import pandas as pd
import pytest

from airshed.commands.init import init_study
from airshed.inventory.drafting import draft_questions
from airshed.inventory.questions import as_number, hours_used, months_used, years_installed
from airshed.readers.study_file import read_study
from builders import noted, texts

FACTORS = """source,fuel,pm10 | Pre 2006 wood burner,wood,10 | 2006-2018 wood burner,wood,5
    | Post 2018 wood burner,wood,3 | Multi-fuel burner,wood,10 | Multi-fuel burner,coal,20
    | Open fire,wood,8 | Pellet burner,pellets,2 | Ultra-low-emission burner,wood,1 | Gas,gas,0.1"""
STUDY = """[inventory]
    households = 1000
    [inventory.heating]
    survey = "survey.csv"
    factors = "factors.csv"
    log_kg = 2
    bucket_kg = 10
"""
HEADINGS = {
    "respondent": "Case no.",
    "source": "Q1 How is the lounge heated?",
    "year_installed": "Q2 When was it installed?",
    "logs_per_day": "Q3 Pieces of wood on a winter day",
    "buckets_per_day": "Q4 Buckets of coal a day",
    "pellets_kg_per_day": "Q5 Kilograms of pellets a day",
    "days_per_week": "Q6 Days a week",
    "weight": "Final weight",
}
ONE_BLOCK = f"""{",".join(HEADINGS.values())}
    | 1,Log burner,Before 2006,10,0,,7,2
    | 2,Heat pump; Gas; Wood burner,2019 or later,4-6,,,Every day,1
    | 3,Wood burner,Don't know,5,,,7,1.5
    | 4,Multifuel,,5,1,,3.5,1
    | 5,Pellet fire,,,,5,7,0.5
    | 6,ULEB,2021,Don't know,,,7,1
    | 7,Flued gas heater,,,,,7,1
    | 8,Heat pump,,,,,,2
    | 9,Refused,,,,,,5"""


def asking(**headings):
    lines = (f'{key} = "{heading}"' for key, heading in headings.items())
    return "\n".join(["[inventory.heating.questions]", *lines])


def cells(text):
    head, *rows = ([cell.strip() for cell in row.split(",")] for row in text.split("|"))
    return pd.DataFrame(rows, columns=head)


def test_a_row_for_each_home(compute, kg, log):
    """The weights of those who answered add up to 10, so each 1 is 100 homes."""
    study = STUDY + asking(**HEADINGS | {"logs_per_day": "Q3"})
    inventory = compute(study, survey=ONE_BLOCK, factors=FACTORS)
    mean_kg = (2 * 20 + 10 + 1.5 * 10 + 10) / 5.5
    expected = {
        "Pre 2006 wood burner": (200 * 20 + 100 * 10) * 10,  # two thirds of the third home
        "Post 2018 wood burner": (100 * 10 + 50 * 10) * 3,
        "Multi-fuel burner": 100 * (10 * 10 + 10 * 20) / 2,
        "Pellet burner": 50 * 5 * 2,
        "Ultra-low-emission burner": 100 * mean_kg,
    }
    assert {name: 1000 * kg(inventory, source=name) for name in expected} == pytest.approx(expected)
    assert kg(inventory) == pytest.approx(sum(expected.values()) / 1000)
    effective = 10**2 / 14.5
    assert inventory.sample_error_percent == pytest.approx(98 * math.sqrt(992 / 999 / effective))
    assert noted(log, "left out", "fuel_not_asked", "gas")
    assert noted(log, "left out", "silent_homes", 1)
    assert not texts(log, "warning")


def test_its_questions_are_drafted():
    assert draft_questions(cells(ONE_BLOCK)) == {"": HEADINGS}
    assert draft_questions(cells("SA1,Wood burner,Coal burner,Heat pump | 7000001,12,3,30")) == {}


def test_init_drafts_its_study(tmp_path, log):
    """The bundled set lacks an ultra-low-emission burner, so the user's table goes after it."""
    cells(ONE_BLOCK).to_csv(tmp_path / "survey.csv", index=False)
    (tmp_path / "own.csv").write_text("source,fuel,pm10\nULEB,wood,1\n", encoding="utf-8")
    init_study([tmp_path], tmp_path / "study.toml", None)
    heating = read_study(tmp_path / "study.toml").inventory.heating
    assert heating.questions.by_appliance() == {"": HEADINGS}
    assert heating.factors == ["dargaville-2023", tmp_path / "own.csv"]
    assert "# households = " in (tmp_path / "study.toml").read_text(encoding="utf-8")


BLOCKS = """ID,Q3a Do you use a log burner?,Q3b Used in June,Q3b Used in July,Q3c Days per week,\
Q3d How old is your log burner?,Q3e Pieces of wood per day,Q5a Do you use an open fire?,\
Q5c Days per week in July,Q5e How much wood do you use per day?,D6 How old is your home?
    | 1,Yes,1,1,7,More than 20 years,10,No,,,50
    | 2,Yes,1,0,7,Less than 5 years,10,Yes,3.5,5,10
    | 3,Yes,0,1,3.5,3-6 years,99,No,,,30
    | 4,No,,,,,,No,,,30"""


def test_questions_for_each_appliance(compute, kg):
    """The third burner is from 2017 to 2020: half in one class and half in the next."""
    draft = draft_questions(cells(BLOCKS))
    assert list(draft) == ["", "Wood burner", "Open fire"]
    study = STUDY + 'survey_year = 2023\nanswers.logs_per_day = { 99 = "don\'t know" }\n'
    for appliance, headings in draft.items():
        section = f'questions.appliances."{appliance}"]' if appliance else "questions]"
        study += asking(**headings).replace("questions]", section) + "\n"
    inventory = compute(study, survey=BLOCKS, factors=FACTORS)
    assert kg(inventory) == pytest.approx(0.25 * (20 * 10 + 10 * 8 / 2 + 20 * (5 + 3) / 2 / 2))
    assert kg(inventory, period="jun") == pytest.approx(0.25 * (20 * 10 + 20 * 3))


@pytest.mark.parametrize(
    ("answer", "years"),
    [
        ("Pre-2006", (-math.inf, 2005)),
        ("2005 or earlier", (-math.inf, 2005)),
        ("After 2018", (2019, math.inf)),
        ("2019+", (2019, math.inf)),
        ("Between 2006 and 2018", (2006, 2018)),
        ("1999–04", (1999, 2004)),
        ("1990s", (1990, 1999)),
        ("2012.0", (2012, 2012)),
        ("5 to 10 years old", (2013, 2018)),
        ("10+ years", (-math.inf, 2013)),
        ("Don’t know/Refused", (-math.inf, math.inf)),
    ],
)
def test_bands_of_years(answer, years):
    assert years_installed(answer, 2023) == years


def test_hours_by_word_or_by_the_clock():
    assert hours_used("Morning; Evening (5pm-7pm)") == (6, 7, 8, 9, 17, 18)


@pytest.mark.parametrize(
    ("meaning", "answer", "plain"),
    [
        (hours_used, "Mornings and evenings", "6-10; 16-22"),
        (hours_used, "24 hours", "0-24"),
        (months_used, "Winter", "May-Aug"),
        (as_number, "5 days a week", "5"),
        (as_number, "It varies", ""),
    ],
)
def test_answers_in_a_questionnaires_words(meaning, answer, plain):
    assert meaning(answer) == meaning(plain)


def test_glosses_are_dropped_and_other_heating_burns_nothing(compute, kg):
    survey = """respondent,source,logs_per_day,buckets_per_day
        | 1,Multi fuel burner (wood and coal),5,1 | 2,Other (please specify),,"""
    assert kg(compute(STUDY, survey=survey, factors=FACTORS)) == pytest.approx(5 * (10 + 20))


def test_wood_by_the_kilogram_is_drafted():
    cells = pd.DataFrame({"Heating": ["Log burner"], "How much wood a day (kg)?": ["12"]})
    assert draft_questions(cells)[""]["kg_per_day"] == "How much wood a day (kg)?"


def test_a_burner_with_no_amount_keeps_its_age(compute, kg):
    survey = """respondent,source,year_installed,logs_per_day
        | 1,Wood burner,2000,10 | 2,Wood burner,2012,"""
    assert kg(compute(STUDY, survey=survey, factors=FACTORS)) == pytest.approx(10 * (10 + 5))


def test_a_wood_burner_that_burns_coal_is_multi_fuel(compute, kg):
    survey = "respondent,source,logs_per_day,buckets_per_day | 1,Wood burner,5,1 | 2,None,,"
    inventory = compute(STUDY, survey=survey, factors=FACTORS)
    assert kg(inventory, source="Multi-fuel burner") == pytest.approx(5 * (10 + 20))


PLAIN = "respondent,source,year_installed,logs_per_day,weight | 1,Open fire,{},5,{} | 2,None,,,1"


@pytest.mark.parametrize(
    ("extra", "survey", "expected"),
    [
        ("", ONE_BLOCK, ("no_questions", "survey.csv", None, "[inventory.heating.questions]")),
        (asking(source="Q9"), ONE_BLOCK, ("no_column", "survey.csv", None, "Q9")),
        (
            asking(source="Q1", logs_per_day="Q2"),
            "Q1 Fire,Q2 Logs per week | Open fire,70",
            ("wrong_unit", "survey.csv", "column 'Q2 Logs per week'", "Logs per week"),
        ),
        (
            "",
            "respondent,source,kg_per_day | 1,Wood burner; Open fire,9",
            ("several_fires", "survey.csv", "row 2, column 'source'"),
        ),
        ("", PLAIN.format("", ""), ("no_weight", "survey.csv", "row 2")),
        (
            "",
            PLAIN.format("3", 1),
            ("not_a_year", "survey.csv", "row 2, column 'year_installed'", "'3'"),
        ),
        (
            "",
            PLAIN.format("3 years", 1),
            ("no_survey_year", "survey.csv", "row 2, column 'year_installed'", "survey_year"),
        ),
    ],
)
def test_refusals(refuses, extra, survey, expected):
    refuses(expected, STUDY + extra, survey=survey, factors=FACTORS)


def test_weights_are_not_passed_over_in_silence(compute, kg, log):
    survey = PLAIN.format("", 3)
    assert kg(compute(STUDY + asking(weight=""), survey=survey, factors=FACTORS)) == 40
    assert not texts(log, "warning")
    compute(STUDY, survey=survey.replace("weight", "Sample wt"), factors=FACTORS)
    assert noted(log, "warning", "weights_unused", "'Sample wt'")
