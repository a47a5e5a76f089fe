"""Changing a study file keeps the user's own words, and never loses their work."""

import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airshed.errors import InputError
from airshed.outputs.inputs.study_edits import edit_study, open_study
from airshed.readers.study_file import read_study, read_toml
from airshed.study.keys import changed

TYPED = '''\
# My study
format = 1
name = "Bay"   # for now

# What is burnt
[inventory]
totals = 'totals.csv'
traffic.factors = "hamilton-2005"

# The polygons
[areas]
file = "areas.gpkg"
where = { town = "Bay" }  # not Cove

# [census]
# file = "counts.csv"

[inventory.heating]   # out of order
factors = [
    "dargaville-2023",  # the newest
    "mine.csv",  # from the lab
]

[report]
purpose = """
[not a heading]
# nor a comment"""

[[sites.add]]
name = "Park"
'''


@pytest.fixture
def study(tmp_path):
    (tmp_path / "study.toml").write_text(TYPED, encoding="utf-8", newline="\n")
    return tmp_path / "study.toml"


def edited(study, changes):
    edit_study(study, changes, open_study(study)[1])
    return study.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "old", "new"),
    [
        ({"name": "Cove"}, '"Bay"   #', '"Cove"   #'),
        ({"inventory": {"totals": "totals.csv"}}, "", ""),
        ({"pollutant": "pm25"}, "for now\n", 'for now\npollutant = "pm25"\n'),
        ({"areas": {"id": "code"}}, "not Cove\n", 'not Cove\nid = "code"\n'),
        ({"areas": {"where": {"town": "Dale"}}}, '"Bay" }', '"Dale" }'),
        ({"inventory": {"traffic": {"regime": "a"}}}, '2005"\n', '2005"\ntraffic.regime = "a"\n'),
        ({"inventory": {"totals": None}}, "totals = 'totals.csv'\n", ""),
        ({"areas": None}, TYPED[TYPED.index("[areas]") : TYPED.index("\n# [census]")], ""),
        ({"grid": {"cell_m": 25}}, '"Park"\n', '"Park"\n\n[grid]\ncell_m = 25\n'),
    ],
)
def test_only_what_is_asked_for_changes(study, changes, old, new):
    assert edited(study, changes) == TYPED.replace(old, new)


def test_the_items_of_a_list_keep_their_comments(study):
    text = edited(study, {"inventory": {"heating": {"factors": ["mine.csv", "more.csv"]}}})
    assert "# from the lab" in text
    assert read_toml(study)["inventory"]["heating"]["factors"] == ["mine.csv", "more.csv"]


def test_a_file_from_notepad_keeps_its_line_ends_and_its_paths(study):
    study.write_bytes('name = "Ōhai"\r\n[areas]\r\nfile = "gis\\towns.shp"'.encode("utf-16"))
    edit_study(study, {"census": {"file": study.parent / "data" / "ō.csv"}}, None)
    assert study.read_bytes().count(b"\r\n") == study.read_bytes().count(b"\n")
    assert read_toml(study) == {
        "name": "Ōhai",
        "areas": {"file": "gis\\towns.shp"},
        "census": {"file": "data/ō.csv"},
    }


def test_a_change_from_outside_is_refused_and_then_built_on(study):
    _, version = open_study(study)
    study.write_text(TYPED.replace("Bay", "Bog"), encoding="utf-8")
    with pytest.raises(InputError) as caught:
        edit_study(study, {"pollutant": "pm25"}, version)
    assert caught.value.code == "changed_outside"
    assert "pollutant" not in read_toml(study)
    version = edit_study(study, {"pollutant": "pm25"}, None)
    assert open_study(study) == (read_toml(study) | {"name": "Bog", "pollutant": "pm25"}, version)


def test_a_failed_save_leaves_the_file_whole_and_nothing_beside_it(study, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError):
        edit_study(study, {"name": "Cove"}, None)
    assert [path.read_text(encoding="utf-8") for path in study.parent.iterdir()] == [TYPED]


TEXT = st.text(st.sampled_from("a.ōt\\\"'“”#\n\t\x1b[]{}= "), max_size=6)
VALUES = st.none() | TEXT | st.integers(0, 9) | st.lists(TEXT, max_size=3) | st.booleans()
VALUES |= st.lists(st.fixed_dictionaries({"name": TEXT, "x": st.just(1.5)}), max_size=9)
PATHS = [
    *("name", "areas", "areas where", "areas where town", "inventory heating", "sites add"),
    *("inventory heating factors", "inventory traffic", "inventory traffic sulphur *"),
    *("inventory traffic factors", "report purpose", "sites leave_out", "weather stated *"),
    *("projection scenarios * bans *", "projection to_year", "inventory area_ha"),
]


def without_empty_sections(keys):
    if not isinstance(keys, dict):
        return keys
    inner = {key: without_empty_sections(value) for key, value in keys.items()}
    return {key: value for key, value in inner.items() if value != {}}


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.lists(st.tuples(st.sampled_from(PATHS), TEXT, VALUES), min_size=1, max_size=5))
def test_a_saved_change_means_what_it_means_to_a_run(tmp_path_factory, edits):
    study = Path(tmp_path_factory.mktemp("edits"), "study.toml")
    study.write_text(TYPED, encoding="utf-8")
    expected = tomllib.loads(TYPED)
    for path, own_name, change in edits:
        for name in reversed(path.split()):
            change = {own_name if name == "*" else name: change}
        expected = changed(expected, change)
        assert "# [census]" in edited(study, change)
        assert without_empty_sections(read_toml(study)) == without_empty_sections(expected)


def test_a_scenario_with_no_rules_is_saved(study):
    edited(study, {"projection": {"scenarios": {"No. 1": {}}}})
    assert read_toml(study)["projection"] == {"scenarios": {"No. 1": {}}}


@pytest.mark.parametrize(
    ("above", "line", "home"),
    [
        ("", "stated = { wind_from_deg = 90 }", "under [weather]."),
        ("[census]", "stated = { wind_from_deg = 90 }", "under [weather]."),
        ("", 'stated = "Total stated"', "under [census]."),
        ("", "months = [6, 7]", "under [episodes]."),
        ("", "from_roads_m = 30", "under [constraints] or [standard]."),
    ],
)
def test_a_key_without_its_heading_is_sent_where_its_value_fits(study, above, line, home):
    study.write_text(f'[inventory]\ntotals = "a.csv"\n{above}\n{line}', encoding="utf-8")
    with pytest.raises(InputError) as caught:
        read_study(study)
    assert home in caught.value.remedy
    assert caught.value.place.startswith("line 4")
