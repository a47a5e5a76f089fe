"""Study files as Windows users save and type them. Expected values are those typed in."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from airshed.errors import InputError
from airshed.readers.study_file import mend, read_study
from builders import refused

STUDY = """\
# A comment with an apostrophe's mark and a "quote
name = "Taupō – winter"

[inventory]
totals = "data/totals.csv"

[weather]
files = ["met/temperature.csv", "met/rain and wind.csv"]
latitude = -38.7
keep_stuck = true
"""


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8"):
        (tmp_path / "study.toml").write_bytes(text.encode(encoding))
        return read_study(tmp_path / "study.toml")

    return write_and_read


def problems(read, text):
    with pytest.raises(InputError) as caught:
        read(text)
    assert {problem.file.name for problem in caught.value.problems} == {"study.toml"}
    return [f"{p.place}: {p.cause} {p.remedy}" for p in caught.value.problems]


def test_paths_start_from_the_study_file(read, tmp_path):
    study = read(STUDY)
    assert (study.name, study.file) == ("Taupō – winter", tmp_path / "study.toml")
    assert study.inventory.totals == tmp_path / "data" / "totals.csv"
    assert (study.weather.latitude, study.weather.keep_stuck) == (-38.7, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(read, encoding, line_end):
    assert read(STUDY.replace("\n", line_end), encoding) == read(STUDY)


def test_the_windows_code_page(read):
    assert read(STUDY.replace("ō", "ö"), "cp1252").name == "Taupö – winter"


@pytest.mark.parametrize(
    ("plain", "typed"),
    [
        ("/", "\\"),  # which makes \t and \r, though no tab or return is meant
        ("/", "\\\\"),
        ('"data/totals.csv"', "'data\\totals.csv'"),
        ('"data/totals.csv"', "“data\\totals.csv”"),
        ('"data/totals.csv"', '"data/totals.csv”'),
        ('"data/totals.csv"', "‘data/totals.csv’"),
        ('"data/totals.csv"', '" .\\data\\totals.csv "'),
        ('"data/totals.csv"', '""data\\totals.csv""'),  # pasted from Explorer's "Copy as path"
        ("[inventory]", "```toml\n[inventory]"),
        ("-38.7", "−38.7"),
        ("true", "TRUE"),
        (" = ", "\u00a0=\u00a0"),
    ],
)
def test_what_windows_and_word_do_to_typing(read, plain, typed):
    assert read(STUDY.replace(plain, typed)) == read(STUDY)


@pytest.mark.parametrize(
    "path",
    [
        r"C:\Users\new\totals.csv",
        r"\\server\air\totals.csv",
        r"data\u2018\totals.csv",
        "D:\\gis\\",
        r"gis\towns.gdb",
    ],
)
def test_windows_paths_keep_their_backslashes(path):
    assert tomllib.loads(mend(f'file = "{path}"  # a note')) == {"file": path}


def test_deliberate_escapes_still_work():
    text = r'notice = "Draft\nTaup\u014d said \"no\""'
    assert tomllib.loads(mend(text)) == {"notice": 'Draft\nTaupō said "no"'}


@given(st.text(st.sampled_from("ab ō#='’‘“”–5\u00a0[]") | st.sampled_from("TRUE")))
def test_text_inside_plain_quotes_is_left_alone(name):
    assert tomllib.loads(mend(f'name = "{name}"')) == {"name": name}


@pytest.mark.parametrize(
    ("plain", "typed", "start", "end"),
    [
        ("latitude", "lattitude", "line 9, [weather] lattitude", "Did you mean 'latitude'?"),
        ("latitude", "Latitude", "line 9, [weather] Latitude", "Did you mean 'latitude'?"),
        ("[weather]", "[wether]", "line 7, wether", "Did you mean 'weather'?"),
        ("keep_stuck = true", "cell_m = 5", "line 10, [weather] cell_m", "belongs under [grid]."),
        ("keep_stuck = true", 'stamp = "ends"', "line 10, [weather] stamp", "Did you mean 'end'?"),
        ("-38.7", "-138.7", "line 9, [weather] latitude", "a number of at least -90."),
        ("-38.7", '"south"', "line 9, [weather] latitude", "and no unit."),
        ("-38.7", "true", "line 9, [weather] latitude", "and no unit."),
        ("-38.7", "nan", "line 9, [weather] latitude", "an ordinary number."),
        ("-38.7", "-38,7", "line 9", "thousands with no comma."),
        ("-38.7", "", "line 9", "or remove the line."),
        ("keep_stuck = true", "latitude = 1", "line 10", "given twice. Keep one."),
        ('totals.csv"', "totals.csv", "line 5", "Close the quotation marks."),
        ('"data/totals.csv"', "data/totals.csv", "line 5", "commas between the items."),
        ("name =", "format = 2\nname =", "line 2, format", "Install a newer airshed."),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_fault_is_told_with_its_line_key_and_remedy(read, plain, typed, start, end, line_end):
    (problem,) = problems(read, STUDY.replace(plain, typed).replace("\n", line_end))
    assert problem.startswith(f"{start}: ")
    assert problem.endswith(end)


def test_a_misspelt_key_is_not_also_told_as_missing(read):
    (problem,) = problems(read, STUDY + '[areas]\nfiel = "a.gpkg"')
    assert problem.startswith("line 12, [areas] fiel")
    assert problem.endswith("Did you mean 'file'?")


def test_all_problems_are_told_together_in_order(read):
    found = problems(read, STUDY.replace("name", "nmae") + "[grid]\ncell_m = 0\n[sites]\n")
    places = ["line 2, nmae", "line 12, [grid] cell_m", "line 13, [sites]"]
    assert [problem.partition(":")[0] for problem in found] == places


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", "empty"),
        ("# nothing\n", "empty"),
        ("PK\x03\x04\x14\x00\x00word/document.xml", "not_text"),
        (r"{\rtf1 name = 1}", "not_text"),
    ],
)
def test_files_that_are_not_studies(read, text, code):
    with refused(code, file="study.toml"):
        read(text)


def test_a_study_with_no_sections(read):
    with refused("value_error", "[inventory]", "[weather]", "[measurements]", file="study.toml"):
        read('name = "x"')


def test_a_folder_or_a_missing_file(tmp_path):
    (tmp_path / "study.toml.txt").write_text(STUDY, encoding="utf-8")
    with refused("no_file", "study.toml.txt", file="study.toml"):
        read_study(tmp_path / "study.toml")
    with refused("folder", file=tmp_path.name):
        read_study(tmp_path)


@pytest.mark.parametrize("value", ["[" * 2_000 + "]" * 2_000, "9" * 5_000], ids=["deep", "long"])
def test_what_the_parser_cannot_hold_is_bad_input(tmp_path, value):
    (path := tmp_path / "study.toml").write_text(f"name = {value}", encoding="utf-8")
    with pytest.raises(InputError, match=r"study\.toml"):
        read_study(path)
