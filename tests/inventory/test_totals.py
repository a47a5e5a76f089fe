"""Totals, periods, sub-areas, hours and uncertainty. Expected values are worked on paper."""

import pandas as pd
import pytest

from airshed.inventory.compute import compute_inventory, inventory_from_totals
from airshed.inventory.sub_areas import TownSize
from airshed.outputs.tables.csv_files import write_csv
from builders import noted, refused, texts, warned

STUDY = '[inventory]\ntotals = "totals.csv"\n'
HEAD = "sector,source,fuel,pollutant,period,kg_per_day | "
BY_AREA = "area,sector,pollutant,kg_per_day | "
PLAIN = pd.DataFrame(
    {
        "sector": ["Domestic heating", "Motor vehicles"],
        "fuel": ["Wood", None],
        "pollutant": ["PM10", "PM₁₀"],
        "kg_per_day": [90, 2],
    }
)


def test_the_plain_table(activity, compute, kg, log):
    totals = PLAIN.to_csv(index=False) + "heating,,SO2,1\nMotor vehicles,,SO2,1"
    inventory = compute(STUDY, totals=totals)
    assert kg(inventory, sector="heating", fuel="wood") == 90
    assert kg(inventory, pollutant="sox") == 2
    assert set(inventory.emissions["period"]) == {"winter"}
    assert activity(STUDY, totals=totals).heating_fuels == {"wood", ""}
    assert {note.kind for note in log.notes} == {"assumed"}


def test_seasons_and_every_day(compute, kg):
    rows = "industry,,,pm10,every_day,1 | industry,,,pm10,summer,3 | industry,,,pm10,jan,5"
    inventory = compute(STUDY, totals=HEAD + rows)
    assert [kg(inventory, period=p) for p in ("winter", "feb", "jan")] == [1, 3, 5]
    assert kg(inventory, period="annual") == pytest.approx((275 + 59 * 3 + 31 * 5) / 365)


def test_other_sectors_join_the_worst_case(compute, kg):
    rows = "heating,,,pm10,winter,90 | heating,,,pm10,worst case,115 | traffic,,,pm10,winter,2"
    assert kg(compute(STUDY, totals=HEAD + rows), period="worst_case") == 117


def test_winter_by_appliance_and_july_for_the_sector_are_not_added(compute, kg, log):
    rows = (
        "heating,Old,wood,pm10,winter,60 | heating,New,wood,pm10,winter,30 | heating,,,pm10,jul,90"
    )
    inventory = compute(STUDY, totals=HEAD + rows)
    assert kg(inventory) == kg(inventory, period="jul") == 90
    assert not texts(log, "warning")


def test_one_site_s_winter_and_another_s_july_are_added(compute, kg):
    rows = "industry,Mill,,pm10,winter,6 | industry,Kiln,,pm10,jul,3"
    assert kg(compute(STUDY, totals=HEAD + rows)) == 9


def test_a_year_without_heating_is_not_given(compute, kg, log):
    study = STUDY + '[inventory.traffic]\nvkt_per_day = 1000\nfactors = "dargaville-2023"'
    assert kg(compute(study, totals=HEAD + "heating,,,pm10,,90"), period="annual") is None
    assert noted(log, "left out", "no_months", "the year", "the months")
    assert noted(log, "left out", "sector_not_estimated", "PM2.5, CO and NOx", "home heating")


def test_an_inventory_csv_reads_back_unchanged(compute, tmp_path, log):
    first = compute(
        """[inventory.heating]
        survey = "survey.csv"
        factors = "dargaville-2023"
        [inventory.traffic]
        vkt_per_household = 22
        factors = "dargaville-2023"
        """,
        homes={"households": 100},
        survey="respondent,source,logs_per_day,months | 1,Open fire,9,May-Aug | 2,None,,",
    )
    write_csv(first.emissions, tmp_path / "totals.csv")
    for again in (compute(STUDY), inventory_from_totals(first.emissions, "Town")):
        pd.testing.assert_frame_equal(again.emissions, first.emissions, rtol=1e-8)
        pd.testing.assert_frame_equal(again.hourly_shares, first.hourly_shares)
    assert not texts(log, "warning")


def test_a_dataframe_of_totals(kg, log):
    given = PLAIN.copy()
    inventory = inventory_from_totals(given)
    assert (kg(inventory, fuel="wood"), kg(inventory, sector="traffic")) == (90, 2)
    assert inventory.whole_area == "Study area"
    pd.testing.assert_frame_equal(given, PLAIN)
    assert kg(inventory_from_totals(inventory.emissions, "What if"), area="What if") == 92
    assert kg(inventory_from_totals(pd.concat([PLAIN, PLAIN.iloc[:1]]))) == 182
    assert noted(log, "warning", "repeated_source", 0, 2)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (PLAIN.drop(columns="sector"), ("no_column", None, None, "'sector'")),
        (PLAIN.assign(Period="annual"), ("unknown_column", None, None, "Did you mean 'period'?")),
        (PLAIN.iloc[:0], ("no_rows", None, None)),
        (PLAIN.assign(kg_per_day=[1, -1]), ("not_an_emission", None, "row 1, column 'kg_per_day'")),
        (
            PLAIN.assign(kg_per_day=[None, 1]),
            ("not_an_emission", None, "row 0, column 'kg_per_day'"),
        ),
        (
            PLAIN.assign(kg_per_day=["much", 1]),
            ("not_an_emission", None, "row 0, column 'kg_per_day'", "'much'"),
        ),
        (
            PLAIN.assign(sector=["heating", "trafic"]),
            ("unknown_name", None, "row 1, column 'sector'", "Did you mean 'traffic'?"),
        ),
        (
            PLAIN.assign(pollutant=[None, "pm10"]),
            ("unknown_name", None, "row 0, column 'pollutant'"),
        ),
        (
            PLAIN.assign(period="weekly"),
            ("unknown_name", None, "row 0, column 'period'", "'weekly'"),
        ),
    ],
)
def test_dataframe_refusals(table, expected):
    code, _, place, *facts = expected
    with refused(code, *facts, place=place):
        inventory_from_totals(table)


@pytest.mark.parametrize(
    ("extra", "totals", "expected"),
    [
        (
            "",
            HEAD + "heatng,,,pm10,,1",
            ("unknown_name", "totals.csv", "row 2, column 'sector'", "'heatng'"),
        ),
        (
            "",
            HEAD + "heating,,,pm1O,,1",
            ("unknown_name", "totals.csv", "row 2, column 'pollutant'", "Did you mean 'pm10'?"),
        ),
        ("", HEAD + "heating,,,pm10,,", ("blank", "totals.csv", "row 2, column 'kg_per_day'")),
        (
            "",
            "sector,pollutant,season,kg_per_day | heating,pm10,summer,1",
            ("misnamed_column", "totals.csv", "column 'season'", "'period'"),
        ),
        (
            "",
            HEAD + "heating,,,pm10,,9 | heating,,wood,pm10,,6 | heating,,coal,pm10,,3",
            ("subtotal", "totals.csv", "row 2"),
        ),
        (
            "",
            BY_AREA + "All,heating,pm10,9 | A,heating,pm10,9",
            ("subtotal", "totals.csv", "row 2, column 'area'"),
        ),
        (
            "",
            BY_AREA + ",heating,pm10,9 | A,heating,pm10,5",
            ("whole_and_parts", None, "[inventory]"),
        ),
        (
            "[inventory.sub_areas]\nNorth = {}",
            BY_AREA + "North,heating,pm10,9 | Nroth,traffic,pm10,5",
            ("unknown_sub_area", None, "[inventory.sub_areas]", "Did you mean 'North'?"),
        ),
        (
            '[inventory.traffic]\nvkt_per_day = 1\nfactors = "waimate-1997"',
            HEAD + "traffic,,,pm10,,1",
            ("sector_twice", "totals.csv", "row 2, column 'sector'", "[inventory.traffic]"),
        ),
        (
            "",
            "sector,source,pollutant,kg_per_day,easting,northing | heating,A,pm10,1,5,5",
            ("not_industry", "totals.csv", "row 2"),
        ),
        (
            "time_of_day.heating = { 6-12 = 50, 10-16 = 50 }",
            PLAIN.to_csv(index=False),
            ("value_error", "study.toml", "line 3, [inventory.time_of_day] heating", "overlap"),
        ),
        (
            "time_of_day.heating = { dusk = 100 }",
            PLAIN.to_csv(index=False),
            ("value_error", "study.toml", "line 3, [inventory.time_of_day] heating", "'dusk'"),
        ),
    ],
)
def test_refusals(refuses, extra, totals, expected):
    refuses(expected, STUDY + extra, totals=totals)


@pytest.mark.parametrize(
    ("extra", "totals", "expected"),
    [
        ("", HEAD + "traffic,,,pm10,,0.8 | traffic,,,pm25,,1.2", ["pm25_over_pm10", "Traffic"]),
        ("", HEAD + "traffic,A,,pm10,,0.8 | traffic,B,,pm25,,1.2", ["pm25_over_pm10", "Traffic"]),
        ("", HEAD + "heating,,,pm10,,5 | heating,,wood,pm10,,9", ["possible_subtotal", 2]),
        ("", HEAD + "heating,,,pm10,,5 | heating,,,pm10,,9", ["repeated_source", 2, 3]),
        (
            "",
            HEAD + "heating,,,pm10,,5 | traffic,,,pm10,annual,9",
            ["period_lacks_source", "Traffic"],
        ),
        (
            "",
            HEAD + "industry,A,,pm10,every_day,5 | industry,B,,pm10,,9",
            ["period_lacks_source", "'B'"],
        ),
        (
            "",
            "area,sector,source,pollutant,kg_per_day | ,industry,A,pm10,9 | N,industry,B,pm10,5",
            ["whole_and_parts"],
        ),
        (
            "area_ha = 100\nsub_areas = { A = { area_ha = 60 }, B = { area_ha = 60 } }",
            BY_AREA + "A,heating,pm10,9 | B,heating,pm10,5",
            ["sub_areas_sum", 120],
        ),
        (
            "time_of_day.heating = { evening = 80, overnight = 10 }",
            HEAD + "heating,,,pm10,,5",
            ["shares_scaled", 90],
        ),
    ],
)
def test_warnings(compute, log, extra, totals, expected):
    compute(STUDY + extra, totals=totals)
    assert warned(log, expected)


def test_sub_areas_have_one_spelling(compute, kg, log):
    totals = BY_AREA + "Te Rapa,heating,pm10,9 | te rapa,traffic,pm10,5 | Town,industry,pm10,1"
    assert kg(compute(STUDY, totals=totals), area="Te Rapa") == 14
    assert noted(log, "assumed", "undeclared_sub_areas", "'Te Rapa'")


def test_hours_as_stated_and_by_default(compute):
    study = STUDY + 'time_of_day.traffic = { "7am-9am" = 40, "22-4" = 60 }'
    shares = compute(study, totals=PLAIN.to_csv(index=False)).hourly_shares
    assert shares.loc["traffic", [7, 9, 23, 3, 4]].to_list() == pytest.approx([0.2, 0, 0.1, 0.1, 0])
    assert shares.loc["heating", 16:21].sum() == pytest.approx(0.65)  # Hamilton 2005, table 3-16
    assert shares.sum(axis="columns").to_list() == pytest.approx([1, 1])


def test_uncertainty_both_ways(compute):
    """Heating is ±√(40² + 30²) = ±50%: 30 and 40 kg on its two appliances. Traffic is ±120 kg."""
    inventory = compute(
        STUDY + "uncertainty = { heating_factor_percent = 40, sample_percent = 0 }",
        totals="""area,sector,source,pollutant,kg_per_day | N,heating,Old,pm10,20
        | S,heating,Old,pm10,40 | S,heating,New,pm10,80 | ,traffic,,pm10,300""",
    )
    table = inventory.uncertainty.set_index("sector").drop(columns="pollutant")
    assert table.loc["heating"].to_list() == pytest.approx([140, 5000 / 140, 50])
    assert table.loc["traffic"].to_list() == pytest.approx([300, 40, 40])
    assert table.loc["total"].to_list() == pytest.approx(
        [440, 130 / 4.4, (70**2 + 120**2) ** 0.5 / 4.4]
    )


def test_a_mark_between_digits_tells_areas_apart(compute, kg, log):
    totals = BY_AREA + "1.1,heating,pm10,9 | 11,heating,pm10,5"
    inventory = compute(STUDY, totals=totals)
    assert (kg(inventory, area="1.1"), kg(inventory, area="11")) == (9, 5)
    assert warned(log, None)
    with refused("unknown_sub_area", "'1.1'"):
        compute(STUDY + "[inventory.sub_areas]\n11 = {}", totals=totals)


def test_areas_that_differ_by_a_mark_keep_their_own_sizes(activity):
    sizes = '[inventory.sub_areas]\n"1.1" = { households = 30 }\n11 = { households = 70 }'
    read = activity(STUDY + sizes, totals=BY_AREA + "1.1,heating,pm10,9 | 11,heating,pm10,5")
    inventory = compute_inventory(read, name="Town", area_ha={"1.1": 2, "11": 8})
    assert (inventory.area_ha["1.1"], inventory.area_ha["11"]) == (2, 8)
    town = TownSize(read.settings, {})
    assert (town.households("1.1"), town.households("11")) == (30, 70)


def test_a_misspelt_heading_is_refused_and_not_ignored(refuses):
    totals = "sector,pollutant,peroid,kg_per_day | heating,pm10,annual,30"
    refuses(
        ("misnamed_column", "totals.csv", "column 'peroid'", "Did you mean 'period'?"),
        STUDY,
        totals=totals,
    )


def test_a_july_that_differs_from_winter_is_doubted(compute, log):
    totals = "sector,pollutant,period,kg_per_day | heating,pm10,winter,100 | heating,pm10,jul,50"
    compute('[inventory]\ntotals = "totals.csv"', totals=totals)
    assert noted(log, "warning", "winter_not_july")
