"""PM1.0 is not PM10, and PM10.0 is, in every table. The amounts are worked on paper."""

import pytest

from airshed.glossary import pollutant_key

HEATING = '[inventory.heating]\nactivity = "heating.csv"\nfactors = "factors.csv"'


@pytest.mark.parametrize(
    ("key", "spellings"),
    [
        ("pm10", ["PM10", "PM 10", "PM₁₀", "PM10.0", "pm10_0", "PM<10", "PM-10"]),
        ("pm25", ["PM2.5", "pm25", "PM₂.₅", "pm2_5", "PM2,5", "pm2p5", "PM2.50"]),
        (None, ["PM1", "PM1.0", "pm1_0", "PM 1,0", "PM₁.₀", "PM100", "PM>10", "PM10-2.5"]),
    ],
)
def test_spellings(key, spellings):
    assert {text: pollutant_key(text) for text in spellings} == dict.fromkeys(spellings, key)


@pytest.mark.parametrize(
    "headings", ["PM1.0,PM2.5,PM10", "pm1_0,pm2_5,pm10_0", "PM1.0 (g/kg),PM2.5 (g/kg),PM10 (g/kg)"]
)
def test_factors(compute, kg, headings):
    heating = "source,fuel,fuel_kg_per_day | Stove,wood,1000"
    found = compute(HEATING, heating=heating, factors=f"source,fuel,{headings} | Stove,wood,3,5,6")
    assert (kg(found), kg(found, pollutant="pm25")) == (6, 5)


def test_factors_with_no_pm10_give_none(compute, kg):
    heating = "source,fuel,fuel_kg_per_day | Stove,wood,1000"
    found = compute(HEATING, heating=heating, factors="source,fuel,PM1.0,PM2.5 | Stove,wood,3,5")
    assert kg(found) is None


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        ("PM1.0 kg/day,PM10 kg/day", 6),
        ("pm1_0_kg_per_day,pm10_0_kg_per_day", 6),
        ("PM1.0 (kg/day),PM2.5 (kg/day)", None),
    ],
)
def test_industry(compute, kg, headings, expected):
    study = '[inventory.industry]\nactivity = "industry.csv"'
    assert kg(compute(study, industry=f"source,{headings} | Mill,3,6")) == expected


def test_totals_are_refused_without_the_advice_to_call_it_pm10(refusal):
    totals = "sector,pollutant,kg_per_day | heating,PM1.0,30 | heating,PM10,60"
    message = refusal('[inventory]\ntotals = "totals.csv"', totals=totals)
    assert "row 2" in message
    assert "Did you mean" not in message
