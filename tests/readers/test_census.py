"""Census counts. Expected values are typed into each invented table, or read by another library."""

import csv
import zipfile

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from airshed.readers.census import read_census
from airshed.readers.census.headings import Measure, meaning_of, year_in
from airshed.spatial.census import census_trend, counts_inside, published
from airshed.study.census import CensusSection
from builders import as_read, noted, refused

NAN = np.nan
HEATING = "census_2018_main_types_of_heating_total_responses_{}_occupied_private_dwellings"
NATIONAL = "national/sa1_2018_heating_fuel_2006_2013_2018.csv"


def polygons(ids, id_column="code", **columns):
    areas = gpd.GeoDataFrame(
        {"id": [str(code) for code in ids], **columns},
        geometry=[shapely.box(0, 0, 1, 1)] * len(ids),
    )
    areas.index += 100  # so that a result aligned by position alone would show
    return as_read(areas, id_column)


def read(areas, needed=("wood",), **keys):
    counts = read_census(CensusSection(**keys), areas, needed)
    assert counts.index.equals(areas.polygons.index)
    return counts


def assert_counts(counts, **expected):
    assert set(published(counts)) == set(expected)
    for name, values in expected.items():
        np.testing.assert_array_equal(counts[name], values, err_msg=name)


@pytest.fixture
def table(tmp_path):
    def write(*lines):
        path = tmp_path / "counts.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


# Headings


@pytest.mark.parametrize(
    ("heading", "count", "measure"),
    [
        ("Wood burner", "wood", Measure.BURNERS),
        ("WOODBURNERS", "wood", Measure.BURNERS),
        ("wood_burne", "wood", Measure.BURNERS),
        ("CoalBurner(4)(12)", "coal", Measure.BURNERS),
        (HEATING.format("5_wood_burner"), "wood", Measure.BURNERS),
        ("main_types_of_heating_used_total_responses_coal_burner_2023", "coal", Measure.BURNERS),
        ("Households using wood", "wood", Measure.FUEL),
        ("fuel_coal", "coal", Measure.FUEL),
        ("No. of households", "households", Measure.HOUSEHOLDS),
        ("HH", "households", Measure.HOUSEHOLDS),
        (HEATING.format("total"), "households", Measure.PRIVATE_DWELLINGS),
        ("total_occu", "households", Measure.DWELLINGS),
        (HEATING.format("total_stated"), "households", Measure.STATED),
    ],
)
def test_headings_are_recognised(heading, count, measure):
    assert meaning_of(heading) == (count, measure)


@pytest.mark.parametrize(
    "heading",
    [
        *("wood_pct", "Wood (%)", "wood kg", "Redwood", "wood pellets", "wood or coal", "no wood"),
        *("charcoal", "unoccupied dwellings", "Occupied non-private dwelling", "total"),
        *("households_3", "household income", "households per ha", "The Wood"),
        *(HEATING.format("0_no_heating_used"), HEATING.format("1_heat_pump")),
    ],
)
def test_other_headings_are_not_taken_for_counts(heading):
    assert meaning_of(heading) is None


def test_years_in_headings():
    headings = ["SA12018_V1_00", "SA22023_V1", "MB2013", "CEN23_GEO_012", "wood_13", "013_wood"]
    assert [year_in(heading) for heading in headings] == [2018, 2023, 2013, 2023, 2013, None]


# Flat tables and the polygons' own columns


def test_a_clean_table_is_read_without_a_note(table, log):
    file = table("SA1,wood,coal,households", "3,30,3,60", "1,9,0,21", "2,12,6,45", "4,3,3,3")
    counts = read(polygons([1, 2, 3]), file=file)
    assert_counts(counts, wood=[9, 12, 30], coal=[0, 6, 3], households=[21, 45, 60])
    assert not log.notes
    assert log.readings[0].facts["joined"] == "3 of 3 areas"


@pytest.mark.parametrize("code", ["..C", "C", "c", "*", "..", "", "-999", "-998", "-997.0", "S"])
def test_a_suppressed_cell_is_neither_a_count_nor_zero(table, code):
    file = table("code,wood,households", "1,9,21", f"2,{code},6", "3,0,3")
    assert_counts(read(polygons([1, 2, 3]), file=file), wood=[9, NAN, 0], households=[21, 6, 3])
    assert_counts(read(polygons([1, 2], wood=["9", code])), wood=[9, NAN])


def test_numbers_on_the_polygons_may_be_null_or_coded():
    assert_counts(read(polygons([1, 2, 3], wood=[6.0, None, -999])), wood=[6, NAN, NAN])


@pytest.mark.parametrize(("cell", "code"), [("-3", "too_low"), ("six", "not_a_number")])
def test_a_bad_count_is_named_by_its_place(table, cell, code):
    with refused(code, cell, file="counts.csv", place="row 3, column 'wood'"):
        read(polygons([1, 2]), file=table("code,wood", "1,9", f"2,{cell}", "3,6"))
    with refused(code, cell, file="areas.gpkg", place="area 8, column 'wood'"):
        read(polygons([7, 8], wood=["9", cell]))


def test_an_upper_header_row_may_group_the_counts_but_not_change_them(table):
    rows = ("code,Wood burner,Households", "1,3,9", "2,6,12")
    counts = read(polygons([1, 2]), file=table(",Our figures,", *rows))
    assert_counts(counts, wood=[3, 6], households=[9, 12])
    with refused("no_column", "wood", file="counts.csv"):
        read(polygons([1, 2]), file=table(",Per cent,", *rows))


def test_a_missing_count_is_an_error_only_if_needed(table, log):
    file = table("code,households,burnt", "1,9,3", "2,6,3")
    assert_counts(read(polygons([1, 2]), needed=(), file=file), households=[9, 6])
    assert not log.notes
    with refused("no_column", "wood = ", "[census]", file="counts.csv"):
        read(polygons([1, 2]), file=file)


def test_a_table_with_no_counts_at_all_is_refused(table):
    with refused("no_column", "VAR", file="counts.csv"):
        read(polygons([1, 2]), needed=(), file=table("code,VAR_3_1", "1,9", "2,6"))


def test_a_misspelt_column_is_an_error_even_if_only_wanted():
    with refused("unknown_column", "[census] coal", "coal_burner", file="areas.gpkg"):
        read(polygons([1], wood=[3], coal_burner=[0]), coal="coal_bruner")


def test_a_named_column_may_differ_in_case_or_be_cut_by_a_shapefile():
    areas = polygons([1], log_burner=[3], VAR_7=[6], wood=[99])
    assert_counts(read(areas, wood="log_burners_2018", coal="var 7"), wood=[3], coal=[6])


def test_an_allocation_column_comes_from_the_table_or_else_the_polygons(table):
    file = table("code,wood,Jobs", "1,9,40", "2,6,..C")
    counts = read(polygons([1, 2], sheep=[5, 7]), needed=("jobs", "sheep"), file=file)
    assert_counts(counts, wood=[9, 6], jobs=[40, NAN], sheep=[5, 7])
    with refused("unknown_column", "[allocation]", "Jobs", file="counts.csv"):
        read(polygons([1, 2]), needed=("job",), file=file)


def test_a_wholly_blank_count_is_refused_unless_it_is_coal():
    with refused("blank", "wood", file="areas.gpkg"):
        read(polygons([1, 2], wood=["C", "C"]))
    assert_counts(read(polygons([1], wood=[3], coal=["C"], homes=[""])), wood=[3], coal=[NAN])


def test_a_named_column_of_percentages_is_obeyed_but_doubted(log):
    assert_counts(read(polygons([1, 2], wood_pct=[30, 60]), wood="wood_pct"), wood=[30, 60])
    assert noted(log, "warning", "headed_as_share", "wood_pct")


@pytest.mark.parametrize("named", [None, "wood_burner_2018"])
def test_headings_that_a_shapefile_cut_alike_are_not_chosen_between(named):
    areas = polygons([1], wood_burne=[3], wood_bur_1=[6])
    with refused("several_columns", "wood_burne", "wood_bur_1"):
        read(areas, wood=named)
    assert_counts(read(areas, wood="wood_bur_1"), wood=[6])
    assert_counts(read(areas, wood="WOOD_BURNE"), wood=[3])


def test_non_response_is_judged_by_the_totals_of_the_same_question(table):
    file = table(
        "code,fuel wood,fuel total stated,fuel total,heating wood burner,heating total stated,"
        "heating total,households",
        "1,12,45,60,30,60,90,99",
    )
    areas = polygons([1])
    for keys, wood in [
        ({}, 30 * 90 / 60),
        ({"wood": "fuel wood"}, 12 * 60 / 45),
        ({"allow_for_non_response": False}, 30),
    ]:
        counts = read(areas, file=file, **keys)
        assert counts_inside(areas.polygons, counts, CensusSection(**keys))["wood"].item() == wood


def test_coded_headings_can_name_the_homes_that_answered():
    areas = polygons([1], VAR_1=[30], VAR_2=[60], VAR_3=[90])
    counts = read(areas, wood="VAR_1", stated="VAR_2", households="VAR_3")
    assert counts_inside(areas.polygons, counts, CensusSection()).iloc[0].to_dict() == {
        "wood": 45,
        "households": 90,
    }


def test_the_trend_compares_like_with_like_and_allows_for_non_response(table):
    file = table(
        "code,2013 fuel wood,2013 total stated,2013 dwellings,2018 wood burner,2018 fuel wood,"
        "2018 fuel coal,2018 total stated,2018 dwellings",
        "1,30,60,60,3,12,6,30,60",
        "2,15,30,30,3,15,0,60,60",
    )
    areas = polygons([1, 2])
    trend = census_trend(areas.polygons, read(areas, file=file), CensusSection())
    assert trend.fillna(-1).to_dict("list") == {
        "year": [2013, 2018],
        "question": ["fuel types", "fuel types"],
        "households": [90, 120],
        "wood_homes": [45, 24 + 15],
        "coal_homes": [-1, 12],
        "wood_percent": [50, 32.5],
        "coal_percent": [-1, 10],
    }
    assert (
        census_trend(areas.polygons, read(polygons([1, 2], wood_2018=[3, 6])), CensusSection())
        is None
    )


def test_a_fault_in_another_year_does_not_stop_the_study(log):
    assert_counts(read(polygons([1], wood_2013=["six"], wood_2018=[9])), wood=[9])
    assert noted(log, "left out", "column_passed_over", "six", "wood_2013")


# Years and questions


def two_censuses(id_column):
    return polygons(
        [1],
        id_column,
        fuel_wood_2013=[3],
        fuel_wood_2018=[6],
        wood_burner_2018=[9],
        fuel_coal_2013=[12],
        fuel_coal_2018=[15],
        coal_burner_2018=[18],
        households_2013=[60],
        households_2018=[90],
    )


@pytest.mark.parametrize(
    ("id_column", "keys", "expected", "told"),
    [
        ("code", {}, (9, 18, 90), "Those for 2018 were used.*main types of heating .burners. were"),
        ("MB2013", {}, (3, 12, 60), "2013, the year of the boundaries,"),
        ("SA12023_V1", {}, (9, 18, 90), "Those for 2018 were used"),
        ("MB2013", {"year": 2018}, (9, 18, 90), "^Homes that burn wood or coal"),
        ("code", {"wood": "fuel_wood_2018"}, (6, 15, 90), "counts by fuel types were used"),
        ("code", {"wood": "fuel_wood_2013"}, (3, 12, 60), "Those for 2013 were used"),
    ],
)
def test_a_choice_of_year_or_question_is_told_in_one_note(id_column, keys, expected, told, log):
    counts = read(two_censuses(id_column), **keys)
    assert tuple(counts[["wood", "coal", "households"]].iloc[0]) == expected
    (note,) = log.notes
    assert pd.Series([note.text]).str.contains(told).all()


def test_the_year_key_leaves_nothing_to_tell(log):
    assert_counts(read(two_censuses("code"), year=2013), wood=[3], coal=[12], households=[60])
    assert not log.notes


def test_a_year_that_is_not_there():
    with refused("no_such_year", 2023, 2013, 2018):
        read(two_censuses("code"), year=2023)


def test_counts_from_different_years_warn(log):
    read(polygons([1], wood_2018=[3], coal_2013=[6]))
    assert noted(log, "warning", "mixed_years", 2018, 2013)


@pytest.mark.parametrize("other", ["wood_2", "wood_2013"])
def test_columns_that_cannot_be_told_apart(other, log):
    areas = polygons([1], wood=[3], **{other: [6]})
    with refused("several_columns", other, "wood = "):
        read(areas)
    assert read(areas, needed=()).columns.empty
    assert noted(log, "left out", "several_columns", other)


def test_one_heading_over_two_columns(table):
    with refused("several_columns", "wood", file="counts.csv"):
        read(polygons([1, 2]), file=table("code,wood,wood", "1,3,6", "2,9,9"))


def test_years_stacked_in_rows_are_never_added(table, log):
    file = table("code,Year,wood", "1,2013,3", "2,2013,6", "1,2018,9", "2,2018,12")
    assert_counts(read(polygons([1, 2]), file=file, year=2013, wood="wood"), wood=[3, 6])
    assert not log.notes
    assert_counts(read(polygons([1, 2]), file=file), wood=[9, 12])
    assert noted(log, "assumed", "census_chosen", 2013, 2018)


# Codes and the join


@pytest.mark.parametrize(
    ("own", "written"),
    [
        *(("0383900", text) for text in ("383900", "MB 0383900", "mb0383900", "383900.0")),
        *(("0383900", text) for text in ("'0383900", '"=""0383900"""', '"383,900"')),
        *(("7001018", text) for text in ("7001018.0", '"7,001,018"', "7 001 018", "7.001018E+06")),
        ("7001018", "SA1 7001018"),
        ("383900", "0383900"),
        ("7001018.0", "7001018"),
        ("109300", "109300 Dargaville"),
        ("Taupō Central", "TAUPO  CENTRAL"),
    ],
)
def test_mangled_codes_are_matched_and_told(table, own, written, log):
    file = table("code,wood", "7000001,3", f"{written},9", "7000002,6")
    assert_counts(read(polygons([own, 7000001]), file=file), wood=[9, 3])
    assert noted(log, "repaired", "codes_mended", own)


def test_rounded_codes_match_nothing(table):
    with refused("codes_rounded", place="column 'code'"):
        read(polygons([7000000]), file=table("code,wood", "7.00E+06,3", "7.01E+06,9"))


def test_codes_that_differ_only_in_zeros_stay_apart(table):
    assert_counts(read(polygons(["01", "1"]), file=table("id,wood", "1,3", "01,9")), wood=[9, 3])


@pytest.mark.parametrize(
    ("ids", "wood"), [([514900, 383900], [3, 6]), ([514900, 505300], [300, 600])]
)
def test_meshblocks_and_area_units_in_one_table(table, ids, wood):
    file = table(
        "Area_Code_and_Description,Code,wood",
        *("MB 0514900,514900,3", "MB 0383900,383900,6"),
        *("514900 Upper,514900,300", "505300 Lower,505300,600"),
    )
    for id_column, key in (("code", None), ("other", None), ("other", "Code")):
        assert_counts(read(polygons(ids, id_column), file=file, id=key), wood=wood)


def test_the_column_of_codes_is_the_one_that_matches(table):
    file = table("OBJECTID,SA2_code,SA1_code,wood", "1,100,7001,3", "2,100,7002,6")
    assert_counts(read(polygons([7002, 7001]), file=file), wood=[6, 3])


def test_two_columns_that_both_match_need_the_id_key(table):
    file = table("id,area_code,wood", "1,2,3", "2,1,6")
    with refused("several_columns", "area_code", "id = ", file="counts.csv"):
        read(polygons([1, 2]), file=file)
    assert_counts(read(polygons([1, 2]), file=file, id="Area code"), wood=[6, 3])


def test_a_few_unmatched_areas_warn_with_their_codes(table, log):
    file = table("code,wood", *(f"{code},3" for code in range(700, 725)))
    assert_counts(read(polygons(range(700, 728)), file=file), wood=[3] * 25 + [NAN] * 3)
    assert noted(log, "warning", "areas_unmatched", 3, 28, 725, 726, 727)


def test_a_poor_join_stops_and_names_mixed_years(table):
    file = table("SA12018_V1_00,wood", *(f"{code},3" for code in range(700, 724)))
    areas = polygons(range(700, 728), "SA12023_V1_00")
    with refused("poor_join", 24, 28, 2023, 2018):
        read(areas, file=file)
    assert read(areas, file=file, max_unmatched_percent=15)["wood"].isna().sum() == 4


def test_one_spoilt_code_is_blamed_and_not_the_year(table):
    with refused("codes_spoilt", "row 3"):
        read(polygons([1, 2, 3]), file=table("code,wood", "1,3", ",6", "3,9"))


def test_a_repeated_row_counts_once(table, log):
    file = table("code,wood", "1,3", "2,6", "1,3")
    assert_counts(read(polygons([1, 2]), file=file), wood=[3, 6])
    assert noted(log, "repaired", "rows_repeated", 1)


def test_a_repeated_code_with_other_counts_is_refused(table):
    with refused("counts_differ", "2 and 4", place="column 'wood'"):
        read(polygons([1, 2]), file=table("code,wood", "1,3", "2,6", "1,9"))


def test_the_parts_of_a_split_meshblock_are_added(table, log):
    file = table(
        "MB2013,MB2006,wood,households",
        *("11,10,9,18", "12,10,..C,6", "20,20,6,12", "31,30,..C,3", "32,30,..C,3"),
    )
    # The known rate is 15 of 30 homes, so the suppressed part with 6 homes adds 3.
    counts = read(polygons([10, 20, 30], "MB2006"), file=file)
    assert_counts(counts, wood=[12, 6, NAN], households=[24, 12, 6])
    assert noted(log, "assumed", "parts_added", 2, 1)


def test_counts_copied_to_each_meshblock_are_not_added(table, log):
    file = table("MB2018,SA1,wood", "11,1,9", "12,1,9", "21,2,6", "22,2,6")
    assert_counts(read(polygons([1, 2]), file=file), wood=[9, 6])
    assert noted(log, "warning", "parts_not_added", 2)


# Workbooks and long tables


def published_sheet(kind, rows):
    return [
        ["Table 1"],
        [],
        ["Invented data about dwellings"],
        [],
        [
            f"{kind} code",
            "2013 Census, fuel types(2)",
            "",
            "2018 Census, main types of heating",
            "",
        ],
        ["Area_Code", "Wood", "Total", "Wood burner", "Total"],
        *rows,
        ["Total", 99, 99, 99, 99],
        [],
        ["Source: invented"],
    ]


def test_the_sheet_with_these_areas_is_found(tmp_path, log):
    file = workbook(
        tmp_path / "census.xlsx",
        Contents=[["Tables"], ["SA1"], ["SA2"]],
        Key=[["SA1 code", "SA2 code"], ["7001", "100"], ["7002", "100"]],
        SA2=published_sheet("SA2", [["100", 9, 51, 12, 60], ["200", 9, 51, 12, 60]]),
        SA1=published_sheet("SA1", [["7001", 3, 21, "C", 6], ["7002", 6, 30, 12, 54]]),
    )
    areas = polygons([7002, 7001])
    assert_counts(read(areas, file=file), wood=[12, NAN], households=[54, 6])
    assert [reading.facts["sheet"] for reading in log.readings] == ["SA1"]
    assert_counts(read(areas, file=file, wood="Wood"), wood=[6, 3], households=[30, 21])


def test_two_sheets_with_counts_need_the_sheet_key(tmp_path):
    old, new = ([["code", "wood"], ["1", wood], ["2", 0]] for wood in (3, 9))
    file = workbook(tmp_path / "census.xlsx", old=old, new=new)
    with refused("several_sheets", "old", "new", file="census.xlsx"):
        read(polygons([1]), file=file)
    assert_counts(read(polygons([1]), file=file, sheet="new"), wood=[9])


def test_the_dwellings_table_is_found_in_a_zip_file(tmp_path):
    with zipfile.ZipFile(file := tmp_path / "census.zip", "w") as archive:
        archive.writestr("households.csv", "code,households\n1,33\n2,36")
        archive.writestr("dwellings.csv", "code,wood,dwellings\n1,3,30\n2,6,39")
    assert_counts(read(polygons([1, 2]), file=file), wood=[3, 6], households=[30, 39])


LONG_STYLES = {
    "labels beside codes": (
        "CEN23_YEAR_001,CEN23_GEO_012,CEN23_HED_003,Main types of heating used,CEN23_DTD_004,"
        "OBS_VALUE",
        "{year},{area},{code},{label},{dwelling},{count}",
    ),
    "codes alone": (
        "CEN23_YEAR_001,CEN23_GEO_012,CEN23_HED_003,CEN23_DTD_004,OBS_VALUE",
        "{year},{area},{code},{dwelling},{count}",
    ),
    "labels after codes": (
        "CEN23_YEAR_001: Census year,CEN23_GEO_012: Area,CEN23_HED_003: Main types of heating used,"
        "CEN23_DTD_004: Private dwelling type,OBS_VALUE",
        "{year}: {year},{area}: Somewhere,{code}: {label},{dwelling}: Some type,{count}",
    ),
}


def long_lines(style, wood, dwellings=(11, 999)):
    heading, row = LONG_STYLES[style]
    yield heading
    for area, count in wood.items():
        for year in (2018, 2023):
            for code, label in ((1, "Heat pump"), (5, "Wood burner"), (7, "Coal burner")):
                for dwelling in dwellings:
                    value = {5: count, 7: 0}.get(code, 1) if (year, dwelling) == (2023, 999) else 2
                    yield row.format(
                        year=year, area=area, code=code, label=label, dwelling=dwelling, count=value
                    )


@pytest.mark.parametrize("style", LONG_STYLES)
def test_a_long_table_gives_its_totals_for_the_latest_year(table, style):
    file = table(*long_lines(style, {"100100": 30, "100200": "", "9999": 900}))
    assert_counts(read(polygons([100200, 100100]), file=file), wood=[NAN, 30], coal=[0, 0])
    counts = read(polygons([100100]), file=file, year=2018, wood="Wood burner")
    assert_counts(counts, wood=[2], coal=[2])


def test_a_long_table_after_a_spreadsheet_and_a_second_header_row(table):
    lines = long_lines("labels beside codes", {"100100": 30, "100200": 6}, (11.0, 999.0))
    file = table("Details,,,,,Values", *lines)
    assert_counts(read(polygons([100100, 100200]), file=file), wood=[30, 6], coal=[0, 0])


@pytest.mark.parametrize("dwellings", [(11,), (11, 12)])
def test_a_long_table_of_some_dwelling_types_is_refused(table, dwellings):
    with refused("no_total", place="column 'CEN23_DTD_004'"):
        read(polygons([1]), file=table(*long_lines("codes alone", {"1": 30}, dwellings)))


def test_a_plain_long_table(table):
    file = table("area,category,value", "1,wood,3", "1,households,9", "2,wood,6", "3,wood,0")
    assert_counts(read(polygons([1, 2]), file=file), wood=[3, 6], households=[9, NAN])


@given(
    wood=st.dictionaries(
        st.integers(100_000, 3_000_000), st.none() | st.integers(0, 900), min_size=2, max_size=12
    ).filter(lambda wood: any(wood.values())),
    code=st.sampled_from(["{}", "{:07}", "MB {:07}", "{}.0"]),
    blank=st.sampled_from(["..C", "C", "*", "", "-999"]),
    layout=st.sampled_from(["flat", "workbook", "labels beside codes"]),
)
def test_random_counts_come_back_from_each_layout(tmp_path, table, wood, code, blank, layout):
    cells = {code.format(area): blank if count is None else count for area, count in wood.items()}
    if layout == "flat":
        file = table("Meshblock,Wood", *(f"{area},{count}" for area, count in cells.items()))
    elif layout == "workbook":
        rows = [[area, 1, 999, count, 999] for area, count in cells.items()]
        file = workbook(tmp_path / "census.xlsx", MB=published_sheet("Meshblock", rows))
    else:
        file = table(*long_lines(layout, cells))
    counts = read(polygons([f"{area:07}" for area in sorted(wood)]), file=file)
    expected = [NAN if wood[area] is None else wood[area] for area in sorted(wood)]
    np.testing.assert_array_equal(counts["wood"], expected)


# Real files


def real_areas(path, id_column):
    areas = gpd.read_file(path)
    areas["id"] = areas[id_column]
    return as_read(areas, id_column)


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("file", [None, "towns/dargaville_sa1_counts.csv", NATIONAL])
def test_dargaville_has_the_burners_in_its_report(real_data, file):
    areas = real_areas(real_data / "towns/dargaville_sa1_2018.gpkg", "SA12018_V1_00")
    counts = read(areas, file=file and real_data / file)
    assert counts[["wood", "coal"]].sum().tolist() == [735, 6]  # published, Dargaville 2023


def test_the_national_table_agrees_with_the_join_already_made(real_data):
    areas = real_areas(real_data / "towns/christchurch_sa1_2018.gpkg", "SA12018_V1_00")
    assert_counts(
        read(areas, file=real_data / NATIONAL),
        wood=areas.polygons["wood_burner"],
        coal=areas.polygons["coal_burner"],
        households=areas.polygons["households"],
    )


def test_wellington_meshblocks(real_data):
    areas = real_areas(real_data / "meshblocks/wellington_city_mb2013_fuel_2013.gpkg", "MB2013")
    homes = areas.polygons["total_occupied_private_dwellings"]
    assert_counts(
        read(areas), wood=areas.polygons["wood"], coal=areas.polygons["coal"], households=homes
    )
    with refused("poor_join"):
        read(areas, file=real_data / NATIONAL)


def test_taupo_is_grouped_by_its_2006_meshblocks(real_data):
    file = real_data / "meshblocks/taupo_mb_fuel_2006.csv"
    groups = pd.read_csv(file).groupby("MB2006")
    homes = groups["total_occupied_private_dwellings"].sum()
    wood = groups["wood"].agg(lambda counts: counts.sum(skipna=False))
    counts = read(polygons(homes.index, "MB2006"), file=file).set_axis(homes.index)
    assert counts["households"].tolist() == homes.tolist()
    assert counts["wood"][wood.notna()].tolist() == wood.dropna().tolist()
    assert (counts["wood"].fillna(0) >= groups["wood"].sum()).all()


@pytest.mark.parametrize(("sheet", "prefix"), [("Dwelling - MB", "MB "), ("Dwelling - AU", "")])
def test_the_2006_workbook(real_data, sheet, prefix):
    file = real_data / "layouts/statsnz_2006_meshblock_dwellings.xls"
    _, names, *rows = CalamineWorkbook.from_path(file).get_sheet_by_name(sheet).to_python()
    last = max(at for at, name in enumerate(names) if name == "Wood")  # 1996, 2001, then 2006
    wood = {row[0].removeprefix(prefix): row[last] for row in rows}
    wood = {int(code): count for code, count in wood.items() if code.isdigit()}
    expected = [NAN if isinstance(count, str) else count for count in wood.values()]
    np.testing.assert_array_equal(read(polygons(wood), file=file)["wood"], expected)


def test_the_2018_workbook_of_people(real_data):
    file = real_data / "layouts/statsnz_2018_sa1_workbook_individuals.xlsx"
    rows = CalamineWorkbook.from_path(file).get_sheet_by_name("SA1").to_python()
    people = {row[0]: row[3] for row in rows if str(row[0]).startswith("70")}
    name = "Census usually resident population count 2018 Census"
    counts = read(polygons(people), needed=(name,), file=file, sheet="SA1")
    assert_counts(counts, **{name: list(people.values())})


@pytest.mark.parametrize("year", [2018, 2023])
def test_the_data_explorer_export(real_data, year):
    file = real_data / "layouts/statsnz_data_explorer_heating_by_region.csv"
    wood = {
        int(row["CEN23_GEO_012"]): float(row["OBS_VALUE"])
        for row in csv_rows(file)
        if (row["Census year"], row["CEN23_HED_003"], row["CEN23_DTD_004"])
        == (str(year), "5", "999")
    }
    del wood[9999]  # the national total
    assert read(polygons(wood), file=file, year=year)["wood"].tolist() == list(wood.values())


@pytest.mark.parametrize(
    "header",
    ["code,Wood burner,Not elsewhere included,Total", "code,wood_burner,not_stated,households"],
)
def test_the_homes_that_answered_are_those_asked_less_those_not_stated(table, header):
    counts = read(polygons([1, 2]), file=table(header, "1,45,0,90", "2,30,30,90"))
    assert (counts["answered"].tolist(), counts["asked"].tolist()) == ([90, 60], [90, 90])


def test_another_questions_not_stated_is_left_alone(table):
    file = table("code,wood,tenure_not_stated,households", "1,45,0,90", "2,<6,30,90")
    counts = read(polygons([1, 2]), file=file)
    assert "answered" not in counts
    assert_counts(counts, wood=[45, NAN], households=[90, 90])
