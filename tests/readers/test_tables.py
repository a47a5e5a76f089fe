"""Each table here is invented, and what it should give can be read off the page."""

import gzip
import zipfile
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from airshed.errors import InputError
from airshed.readers.files import check_file, limited
from airshed.readers.inventory.columns import Columns
from airshed.readers.tables import read_table, sheet_names
from airshed.settings import Limits
from builders import noted, refused

CLEAN = "code,name,kg\n007,Café,1.5\n010,NA,1234.25\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read


def write_workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "semicolons": "code;name;kg\n007;Café;1,5\n010;NA;1.234,25\n",
    "sep line": "sep=;\ncode;name;kg\n007;Café;1,5\n010;NA;1 234,25\n",
    "thousands": 'code, name, kg\n007, "Café", 1.5\n010, NA, "1,234.25"\n',
    "case": " CODE ,Name,K G,\n007,Café,1.5,\n010,NA,1234.25,\n,,,\n",
    "titles": "Emissions, by place\nExported by,Council\nDate:,1/7/2024\n\n" + CLEAN,
    "units row": "code,name,kg\n,,kg/day\n007,Café,1.5\n010,NA,1234.25\n",
    "units after a gap": "code,name,kg\n\n,,kg/day\n007,Café,1.5\n010,NA,1234.25\n",
    "text formulas": 'code,name,kg\n="007",Café,1.5\n="010",NA,1234.25',
    "ruled": "code,name,kg\n---,---,---\n007,Café,1.5\n010,NA,1234.25\n",
    "groups": "Place,,Emission\n" + CLEAN,
    "total": CLEAN + "Total,,1235.75\n",
    "footnotes": CLEAN + "\nNote: rounded, and so on\n(1) An estimate\nSource: a survey\n",
    "pasted": "code,name,kg\n007,Café,1.5\n\ncode,name,kg\n010,NA,1234.25\n",
    "comments": "# made by hand\ncode,name,kg\n007,Café,1.5\n# later\n010,NA,1234.25",
}


@pytest.mark.parametrize("expect", [(), ("code", "name", "kg")])
@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(read, way, expect):
    table = read(SAVED[way], expect=expect)
    assert table.text(table.require("code")).tolist() == ["007", "010"]
    assert table.text(table.require("name")).tolist() == ["Café", "NA"]
    assert table.numbers(table.require("kg")).tolist() == [1.5, 1234.25]


def test_macrons_survive_a_stray_byte_and_do_not_matter_in_headings(read):
    table = read("Taupō homes,name\n3,Ōtaki\n".encode() + b"6,Caf\xe9\n")
    assert table.find("taupo_homes") == "Taupō homes"
    assert table.text("name").tolist() == ["Ōtaki", "Café"]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(read):
    table = read('Title\n\nname,kg\n"two\nlines",1\n\nb,oops\n')
    assert table.text("name").index.tolist() == [4, 6]
    with refused("not_a_number", "oops", file="table.csv", place="row 6, column 'kg'"):
        table.numbers("kg")


def test_groups_spread_rightwards_and_a_shared_lower_name_is_not_guessed(read):
    table = read("Area,2013,,2018,\n,Wood,Coal,Wood,Coal\n7000001,3,6,9,12\n")
    assert table.headings == ["Area", "2013 Wood", "2013 Coal", "2018 Wood", "2018 Coal"]
    assert table.find("wood") is None


def test_a_first_row_of_suppressed_counts_is_not_taken_for_a_header(read):
    table = read("area,wood,coal\nMB 01,..C,..C\nMB 02,3,6\n")
    np.testing.assert_array_equal(table.numbers("wood", missing=["..c"]), [np.nan, 3])


def test_totals_are_left_out_and_told_but_names_that_start_with_total_stay(read, log):
    table = read("source,kg\nMill,4\nTotal Timber,7\nKiln,5\nTotal industry,16\n")
    assert table.text("source").tolist() == ["Mill", "Total Timber", "Kiln"]
    assert len(log.notes) == 1
    assert noted(log, "left out", "rows_not_data", "table.csv", 1, 5)


def test_a_last_row_with_only_a_name_is_data_and_is_told_of(read, log):
    assert len(read("name,x,y\nA School,1,2\nB School,3,4\nC School\n")) == 3
    assert noted(log, "warning", "short_rows", 4)


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ('a,kg\nx,"1,234"\n', 1234),
        ("a,kg\nx,1.234\n", 1.234),
        ("a;kg\nx;1,234\ny;2,5\n", 1.234),
        ("a;kg\nx;1.234\ny;2,5\n", 1234),
        ("a;kg;b\nx;1,234;0.5\n", 1234),
        ("a,kg\nx,−１２\n", -12),  # noqa: RUF001
        ("a,kg\nx,1.5E+03\n", 1500),
    ],
)
def test_other_numbers_settle_what_a_mark_means(read, content, value):
    assert read(content).numbers("kg").iloc[0] == value


@pytest.mark.parametrize("content", ["a;kg\nx;1,234\n", "a;kg\nx;1.234\n", "a\tkg\nx\t1,234\n"])
def test_a_number_with_two_readings_is_refused(read, content):
    with refused("decimal_mark", 1234, place="row 2, column 'kg'"):
        read(content).numbers("kg")


@pytest.mark.parametrize(
    ("cell", "options", "code"),
    [
        ("-1", {"minimum": 0}, "too_low"),
        ("101", {"maximum": 100}, "too_high"),
        ("n/a", {"required": True}, "blank"),
        ("inf", {}, "not_a_number"),
        ("1e999", {}, "not_a_number"),
        ("#DIV/0!", {}, "failed_formula"),
        ("{0}", {}, "not_a_number"),
    ],
)
def test_a_bad_number_is_named_with_its_place(read, cell, options, code):
    with refused(code, file="table.csv", place="row 3, column 'kg'"):
        read(f"a,kg\nx,1\ny,{cell}\n").numbers("kg", **options)


@pytest.mark.parametrize(
    ("content", "problem", "place"),
    [
        ("\n \n", ["no_table"], None),
        ("a,b\n", ["no_table", "rows"], None),
        ("1,2\n3,4\n", ["no_table", "first row"], None),
        ("a,kg\nx,1\ny,1,234\nz,2\n", ["damaged_rows", 3, 2], "row 3"),
        ('a,kg\nx,1\n"y,2\nz,3\nw,4\n', ["damaged_rows", '(")'], "row 3"),
        ('kg,a\n1,x\n2,"y\n3,z\n4,w\n', ["damaged_rows", '(")'], "row 3"),
        ('kg,a\n1,x\n2,"y\n3,z\n4,w 6"\n', ["damaged_rows", '(")'], "row 3"),
        ('a,kg\n"x","1"\n"y","2', ["damaged_rows", '(")'], "row 3"),
        ("a,kg,t\nx,1,2\nkg,a,t\n3,y,4\n", ["second_table"], "row 3"),
        ("<!DOCTYPE html><html>", ["web_page"], None),
    ],
)
def test_text_that_is_no_sound_table_is_refused(read, content, problem, place):
    with refused(*problem, file="table.csv", place=place):
        read(content)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not_text"),
        (b"PK\x03\x04 cut short", "damaged"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
    ],
)
def test_a_file_that_is_no_table_is_refused(read, content, code):
    with refused(code, file="table.csv"):
        read(content)


def test_headings_that_are_absent_or_doubled_are_errors(read):
    table = read("pollutent,kg,kg\npm10,1,2\n")
    with refused("no_column", "mean 'pollutent'"):
        table.require("pollutant")
    with refused("several_columns", 2, "kg"):
        table.require("kg")


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "totals.csv").touch()
    with refused("no_file", "totals.csv", file="total.csv"):
        check_file(tmp_path / "total.csv")
    with refused("folder"):
        check_file(tmp_path)


def test_limits_apply_before_and_after_unzipping(read, tmp_path):
    large, limits = "a,b\n" + "1,2\n" * 10_000, Limits(max_file_mb=0.01)
    for content in (large, gzip.compress(large.encode())):
        with limited(limits), refused("too_large", "max_file_mb"):
            read(content)
    with limited(limits), refused("too_large", 0.04, "max_file_mb"):
        check_file(write_zip(tmp_path / "a.zip", {"a.csv": large}))
    with limited(Limits(max_rows=9_999)), refused("too_many_rows", "max_rows"):
        read(large)
    with limited(Limits(max_rows=10_000)):
        assert len(read(large)) == 10_000


def test_a_stray_cell_in_a_far_corner_is_refused_before_the_sheet_is_loaded(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", "name")
        sheet.write("XFD20000", "stray")
    with refused("too_many_cells", "20,000", "16,384", "max_rows", file="a.xlsx"):
        read_table(tmp_path / "a.xlsx")


def test_the_sheet_is_found_by_its_headings_or_its_name(tmp_path):
    path = write_workbook(
        tmp_path / "book.xlsx",
        About=[["A survey"], ["by", "the council", "in", "winter"]],
        Data=[["Table 1"], [], ["code", "kg"], [7001018, 1.234], ["007", "2"]],
    )
    assert sheet_names(path) == ["About", "Data"]
    for table in (read_table(path, expect=["code", "kg"]), read_table(path, sheet="data")):
        assert table.text("code").to_dict() == {4: "7001018", 5: "007"}
        assert table.numbers("kg").tolist() == [1.234, 2]
    with refused("unknown_sheet", "mean 'Data'", file="book.xlsx"):
        read_table(path, sheet="Date")


def test_a_choice_between_like_tables_in_a_zip_file_is_warned_of(tmp_path, log):
    path = write_zip(tmp_path / "a.zip", {"2023.csv": CLEAN, "2018.csv": CLEAN, "notes.pdf": "x"})
    assert read_table(path, expect=["kg"]).facts["file inside"] == "2023.csv"
    assert noted(log, "warning", "several_tables", "2023.csv")


@given(
    values=st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=20),
    name=st.text("abāō ,;\"'é", min_size=1, max_size=12),
    marks=st.sampled_from([",.,", ";,.", ";, ", "\t.,", "\t,.", "|.'"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_random_tables_come_back_as_written(read, values, name, marks, encoding):
    separator, decimal, thousands = marks
    name = f"x{name}x"
    rows = [["name", "kg"]] + [
        [name, f"{value / 100:,.2f}".translate({ord("."): decimal, ord(","): thousands})]
        for value in values
    ]
    lines = [separator.join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows]
    table = read("\r\n".join(lines).encode(encoding))
    assert table.numbers("kg").tolist() == [value / 100 for value in values]
    assert set(table.text("name")) == {name}


def test_stats_nz_files_as_published(real_data):
    """The expected cells were read from the files themselves, without this reader."""
    old = read_table(
        real_data / "layouts/statsnz_2006_meshblock_dwellings.xls", sheet="Dwelling - MB"
    )
    assert old.text("Meshblock (2006 Areas)")[3] == "MB 0383900"
    assert old.text("1996 Census, Total Private Occupied Dwellings Separate House")[3] == "45"
    new = read_table(real_data / "layouts/statsnz_2018_sa1_workbook_individuals.xlsx", sheet="SA1")
    assert (new.header_rows, len(new), new.text(new.require("Area_Code"))[11]) == (
        [9, 10],
        1038,
        "7013477",
    )
    national = read_table(real_data / "national/sa1_2018_heating_fuel_2006_2013_2018.csv")
    assert len(national) == 29_889  # the number of SA1s in 2018


@pytest.mark.parametrize(
    "content",
    [
        "name,kg,note\nx,1,Smith 2023; table 8\ny,2,Smith 2023; table 9\n",
        'Stock; by place\nname,kg,note\nx,1,"a; b; c; d"\ny,2,a; b\n',
        "name,kg,note; or source\nx,1,a; b\ny,2,a; b\n",
        "name,kg,note\nx,1,a | b\ny,2,a | b\n",
        "name|kg|note\nx|1|a; b\ny|2|a; b\n",
        "name;kg;note\nx;1,0;a, b, c\ny;2,0;a, b, c\n",
        "Stock, by place\nname;kg\nx;1,0\ny;2,0\n",
    ],
)
def test_a_mark_in_the_notes_is_not_the_separator(read, content):
    assert read(content, expect=["name", "kg"]).numbers("kg").tolist() == [1, 2]


@pytest.mark.parametrize("expect", [(), ("name", "kg")])
@pytest.mark.parametrize("line", ["about,field {},1", "Remark number {}"])
def test_the_header_is_found_under_hundreds_of_lines(read, line, expect):
    above = [line.format(number) for number in range(500)]
    rows = ["name,kg,a,b,c", *["x,2,0,0,0"] * 300, "end data"]
    assert read("\n".join(above + rows), expect=expect).numbers("kg").tolist() == [2] * 300


def test_a_header_that_is_out_of_reach_is_blamed_and_not_the_quotation_marks(read):
    with pytest.raises(InputError, match="If the headings are not in row 1, delete the rows above"):
        read("about,field\n" * 2_500 + "name,kg,a\n" + "x,2,0\n" * 9)


@pytest.mark.parametrize("unit", ["t/yr", "tonnes per year", "annual tonnes", "(kg/h)", "1000 kg"])
def test_a_row_of_units_is_kept_and_another_unit_refused(read, unit):
    table = read(f"sector,kg_per_day\n,{unit}\nheating,4\ntraffic,1\n")
    heading = table.require("kg_per_day")
    assert (table.units.get(heading, ""), table.parts[heading][0]) == (unit, "kg_per_day")
    columns = Columns(table.path, [])
    columns.numbers("kg_per_day")
    with refused("wrong_unit", place=f"column '{heading}'"):
        columns.check()


@pytest.mark.parametrize("unit", ["kg/d", "(kg day-1)", "Kilograms per day", "kg", "-"])
def test_a_unit_that_agrees_with_its_heading_passes(read, unit):
    table = read(f"sector,kg_per_day,share_percent\n,{unit},%\nheating,4,80\ntraffic,1,20\n")
    rows = Columns(table.path, []).frame([], ["kg_per_day", "share_percent"])
    assert rows.to_numpy().tolist() == [[4, 80], [1, 20]]
    assert len(table) == 2


def test_units_may_stand_over_the_headings_but_groups_are_not_units(read):
    table = read(",t/yr\nsector,kg_per_day\nheating,4\n", expect=["sector", "kg_per_day"])
    assert table.units[table.require("kg_per_day")] == "t/yr"
    table = read("Area,2013,,2018,\n,Wood,Coal,Wood,Coal\n7000001,3,6,9,12\n")
    assert not any(table.units.values())
    with refused("several_columns", "2013 Wood", "2018 Wood"):
        table.require("wood")


def workbook_with_a_formula(path, result):
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate([["area", "name", "kg"], ["", "x"], ["", "y", 2]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C2", "=1/0", None, result)
    return path


@pytest.mark.parametrize(
    ("result", "shown"), [("#DIV/0!", "#DIV/0!"), ("#REF!", "#REF!"), ("", "#UNCALCULATED!")]
)
def test_a_failed_formula_is_not_a_blank(tmp_path, result, shown):
    table = read_table(workbook_with_a_formula(tmp_path / "a.xlsx", result))
    with refused("failed_formula", shown, place="sheet 'Sheet1', row 2, column 'kg'"):
        table.numbers("kg")


def test_a_failed_lookup_is_blank_but_warned_of(tmp_path, log):
    table = read_table(workbook_with_a_formula(tmp_path / "a.xlsx", "#N/A"))
    np.testing.assert_array_equal(table.numbers("kg"), [np.nan, 2])
    assert noted(log, "warning", "failed_lookup", "kg", 2)


def test_a_failed_formula_in_an_old_workbook():
    table = read_table(Path(__file__).with_name("failed_formula.xls"))
    with refused(
        "failed_formula", "#DIV/0!", place=f"sheet '{table.sheet.name}', row 3, column 'kg'"
    ):
        table.numbers("kg")


def test_formulas_filled_down_past_the_data_are_told_and_do_not_stop_it(read, log):
    assert read("name,kg\nx,1\n,#DIV/0!\n#N/A,#N/A\n").numbers("kg").tolist() == [1]
    assert noted(log, "warning", "failed_formula", 3, 4)
