"""`airshed init`. Expected values are typed into invented files, unless a source is given."""

import re
import tomllib
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from airshed.commands.init import draft_from_files, init_study
from airshed.errors import InputError
from airshed.outputs.inputs.study_template import Block, Setting, write_study
from airshed.pipeline import calculate
from airshed.readers.recognise import files_in, recognise
from airshed.readers.study_file import read_study, read_toml
from builders import refused
from studies import command

EAST, NORTH = 1_570_000, 5_180_000
TOWNS = ["Ōhai", "Ōhai", "Bay", "Cove", "Dale", "Edge"]
HOURS = pd.date_range("2020-07-01", periods=72, freq="h").strftime("%Y-%m-%d %H:%M")
TABLES = {
    "census": "SA1_code,Wood burner,Households\n"
    + "".join(f"700{n},{n}0,90\n" for n in range(1, 7)),
    "totals": "sector,pollutant,kg_per_day\ntraffic,pm10,4\n",
    "heating": "source,fuel,fuel_kg_per_day\nOpen fire,wood,1000\n",
    "factors": "source,fuel,PM10\nOpen fire,wood,12\n",
    "survey": "respondent,source,fuel,logs_per_day\n1,Open fire,wood,9\n",
    "traffic": "congestion,vkt_per_day\nfree flow,1000\n",
    "industry": "source,pm10_kg_per_day\nMill,3\n",
    "outdoor_burning": "source,households,fires_per_household,kg_per_fire\nGarden waste,9,1,20\n",
    "sites": "name,easting,northing\nWest,1570100,5180100\nEast,1570400,5180100\n",
    "monitors": "site_name,site_type,latitude,longitude\nPark,Residential,-43.5,172.6\n",
    "weather": "time,wind_speed_ms,wind_from_deg,temperature_c\n"
    + "".join(f"{t},{1 + n % 7 / 10},{80 + n % 20},{n % 24 / 4}\n" for n, t in enumerate(HOURS)),
}


def layer(shapes, **columns):
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=2193)


def squares(count):
    return [
        shapely.box(EAST + 300 * n, NORTH, EAST + 300 * (n + 1), NORTH + 300) for n in range(count)
    ]


@pytest.fixture
def data(tmp_path):
    """A folder with a layer of five towns."""
    folder = tmp_path / "my data"
    folder.mkdir()
    codes = [f"700{n}" for n in range(1, 7)]
    layer(squares(6), SA12018_V1_00=codes, UR2018_V1_00_NAME=TOWNS).to_file(folder / "nz.gpkg")
    return folder


def add(folder, *roles):
    """Write tables under names that say nothing of their content."""
    paths = [folder / f"table {list(TABLES).index(role)}.csv" for role in roles]
    for path, role in zip(paths, roles, strict=True):
        path.write_text(TABLES[role], encoding="utf-8")
    return paths


@pytest.fixture
def init(tmp_path, capsys):
    def run(*files, town=None):
        init_study(files, tmp_path / "study.toml", town)
        text = (tmp_path / "study.toml").read_text(encoding="utf-8")
        return tomllib.loads(text), capsys.readouterr().out

    return run


def winter_pm10(folder):
    results = calculate(read_study(folder / "study.toml"))
    rows = results.inventory.query("pollutant == 'pm10' and period == 'winter'")
    return rows.groupby("sector")["kg_per_day"].sum().to_dict(), results


@pytest.mark.parametrize("role", TABLES)
def test_tables_are_known_by_their_content(tmp_path, role):
    assert [found.role for found in recognise(*add(tmp_path, role))] == [role]


def test_each_layer_of_a_file_is_recognised(tmp_path):
    layers = {
        "areas": layer(squares(2), MB2013=["1", "2"]),
        "sites": layer(squares(2), label=["North School", "South College"]),
        "boundary": layer(squares(1), label=["Ōhai"]),
        "polygons": layer(squares(2), label=["a", "b"]),
        "roads": layer([square.boundary for square in squares(2)]),
    }
    for number, frame in enumerate(layers.values()):
        frame.to_file(tmp_path / "gis.gpkg", layer=f"layer {number}")
    found = {found.layer: found.role for found in recognise(tmp_path / "gis.gpkg")}
    assert found == {f"layer {number}": role for number, role in enumerate(layers)}


def test_a_folder_gives_its_data_files_but_not_earlier_results(tmp_path):
    wanted = ["a.shp", "met/b.CSV"]
    others = ["a.dbf", "~$c.xlsx", "report.pdf", "results/summary.json", "results/inventory.csv"]
    for name in wanted + others:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert files_in([tmp_path, tmp_path / "a.shp"]) == [tmp_path / name for name in wanted]


def test_a_folder_gives_every_format_that_is_read_but_no_sidecars(tmp_path):
    wanted = ["a.geoparquet", "b.gml", "c.gpx", "d.mif", "e.xlsb", "hilltop.xml"]
    for name in [*wanted, "a.shp.xml", "photo.tif.aux.xml", "d.mid", "f.dat"]:
        (tmp_path / name).touch()
    assert files_in([tmp_path]) == [tmp_path / name for name in wanted]


@pytest.mark.parametrize(
    ("typed", "name"),
    [("arthur's pass", "Arthur's Pass"), ("ōtaki-te horo", "Ōtaki-Te Horo"), ("McLean", "McLean")],
)
def test_a_town_in_lower_case_gets_its_capitals(tmp_path, init, typed, name):
    study, _ = init(*add(tmp_path, "totals"), town=typed)
    assert study["name"] == name


def test_a_whole_study_runs_as_it_stands(tmp_path, data, init):
    add(data, "census", "totals", "heating", "factors", "sites", "weather")
    study, printed = init(data, town="ohai")
    assert study["areas"]["file"] == "my data/nz.gpkg"
    assert study["areas"]["where"] == {"UR2018_V1_00_NAME": "Ōhai"}
    assert "table 0.csv: census counts" in printed
    assert "not used" not in printed
    kg, results = winter_pm10(tmp_path)
    assert kg == pytest.approx({"heating": 12, "traffic": 4})  # 1,000 kg at 12 g/kg
    assert set(results.stages.siting.sites["name"]) == {"West", "East"}


def test_with_no_inventory_heating_comes_from_the_census(tmp_path, data, init):
    add(data, "census")
    study, printed = init(data, town="Ōhai")
    assert study["inventory"]["heating"]["kg_per_household"] == {"wood": 16.7}
    assert "Dargaville" in printed
    # 30 homes. Dargaville's tables 3.2 and 3.3, with 3.25 g/kg for the newest burners.
    g_per_kg = (15 * 7.5 + 260 * 10 + 346 * 4.5 + 173 * 3.25 + 3 * 10) / 797
    assert winter_pm10(tmp_path)[0] == pytest.approx({"heating": 30 * 16.7 * g_per_kg / 1000})


def test_borrowed_heating_is_only_offered_beside_a_users_own_inventory(data, init):
    add(data, "census", "totals")
    study, printed = init(data, town="Bay")
    assert list(study["inventory"]) == ["totals"]
    assert "set up [inventory.heating]" in printed


def test_activity_with_no_factors_takes_a_bundled_set_and_says_so(data, init):
    study, printed = init(*add(data, "heating"))
    assert study["inventory"]["heating"]["factors"] == "dargaville-2023"
    assert "airshed factors dargaville-2023" in printed


def test_a_layer_of_many_towns_asks_for_one(data, init):
    study, printed = init(data)
    assert "where" not in study["areas"]
    assert "covers many towns" in printed
    assert "--town NAME" in printed


def test_a_misspelt_town_writes_nothing(tmp_path, data, init):
    with pytest.raises(InputError, match="'Cove'") as caught:
        init(data, town="Cvoe")
    assert (caught.value.code, caught.value.file.name) == ("unknown_town", "nz.gpkg")
    assert not (tmp_path / "study.toml").exists()


def test_an_airshed_outline_takes_the_place_of_the_town_column(data, init):
    layer([shapely.union_all(squares(3)), squares(6)[5]], name=["Ōhai", "Edge"]).to_file(
        data / "airsheds.geojson"
    )
    study, _ = init(data, town="Ōhai")
    assert "where" not in study["areas"]
    assert study["boundary"] == {"file": "my data/airsheds.geojson", "where": {"name": "Ōhai"}}


def test_the_census_table_that_joins_is_used(data, init):
    (data / "older.csv").write_text("MB2013,wood\n1,3\n2,6\n", encoding="utf-8")
    add(data, "census")
    study, printed = init(data, town="Ōhai")
    assert study["census"] == {"file": "my data/table 0.csv"}
    assert "older.csv: census counts, not used" in printed


def test_a_poor_join_is_passed_on(data, init):
    (data / "older.csv").write_text("MB2013,wood\n1,3\n2,6\n", encoding="utf-8")
    assert "different census years" in init(data, town="Ōhai")[1]


@pytest.mark.parametrize(("town", "files"), [("Bay", None), ("Cove", ["my data/Cove met.csv"])])
def test_weather_from_different_stations_is_not_merged(data, init, town, files):
    add(data, "weather")
    other = TABLES["weather"].replace("wind_speed_ms", "ws").replace("2020", "2021")
    (data / "Cove met.csv").write_text(other, encoding="utf-8")
    study, printed = init(data, town=town)
    assert study.get("weather", {}).get("files") == files
    assert ("different stations" in printed) == (files is None)


def test_files_that_are_of_no_use_are_named(data, init):
    (data / "empty.csv").touch()
    (data / "rolls.csv").write_text("room,pupils\nA,20\nB,25\n", encoding="utf-8")
    printed = init(data, town="Bay")[1]
    assert "empty.csv: not read. The file is empty." in printed
    assert "rolls.csv: not recognised" in printed


def test_nothing_is_written_for_a_missing_or_unknown_file(tmp_path, init):
    with refused("no_file", file="rolls.csv"):
        init(tmp_path / "rolls.csv")
    (tmp_path / "rolls.csv").write_text("room,pupils\nA,20\n", encoding="utf-8")
    with pytest.raises(InputError) as caught:
        init(tmp_path / "rolls.csv")
    assert caught.value.code == "no_inputs"
    assert not (tmp_path / "study.toml").exists()


def test_a_study_file_is_never_replaced(tmp_path, data, init):
    (tmp_path / "study.toml").write_text("mine", encoding="utf-8")
    with pytest.raises(InputError) as caught:
        init(data)
    assert (caught.value.code, caught.value.file) == ("already_here", tmp_path / "study.toml")
    assert (tmp_path / "study.toml").read_text(encoding="utf-8") == "mine"


@given(
    st.text(st.sampled_from("a.ōtn\\\"'“”‘’#\n\r\t\x7f\u00a0[]{}=") | st.characters(codec="utf-8"))
)
def test_any_text_comes_back_from_the_study_file(tmp_path_factory, text):
    path = tmp_path_factory.mktemp("study") / "study.toml"
    settings = [Setting("name", text, remark=text), Setting("where", {text: [text]})]
    write_study(path, [Block("", text, settings), Block("off", "", settings, used=False)])
    expected = {"name": text, "where": {text: [text]}}
    assert tomllib.loads(path.read_text(encoding="utf-8")) == expected
    assert read_toml(path) == expected


def test_the_real_files_are_recognised(real_data):
    roles = {
        "layouts/statsnz_2006_meshblock_dwellings.xls": "census",
        "layouts/statsnz_data_explorer_heating_by_region.csv": "census",
        "meshblocks/taupo_mb_fuel_2006.csv": "census",
        "meshblocks/wellington_city_mb2013_fuel_2013.gpkg": "areas",
        "roads/wellington_roads.gpkg": "roads",
        "sites/existing_monitors.csv": "monitors",
        "sites/linz_facilities_schools_hospitals.gpkg": "sites",
        "sites/schools_directory.csv": "sites",
        "layouts/sample_cliflo_tab.txt": "weather",
    }
    assert {name: recognise(real_data / name)[0].role for name in roles} == roles


def test_dargaville_from_the_national_files(tmp_path, real_data, init):
    init(real_data / "national", town="Dargaville")
    _, results = winter_pm10(tmp_path)
    town = results.stages.town
    assert (len(town.areas), town.census["wood"].sum()) == (28, 735)  # as in its 2023 report


def test_a_want_of_memory_is_explained(data, monkeypatch):
    def exhaust(path):
        raise MemoryError

    monkeypatch.setattr("airshed.commands.init.draft.recognise", exhaust)
    finished = command("init", data, "--out", data / "study.toml")
    assert (finished.status, finished.err[:37]) == (2, "Error: The computer ran out of memory")


def test_a_survey_whose_answers_look_like_dates_is_no_weather_record(tmp_path):
    (path := tmp_path / "answers.csv").write_text(
        "Respondent ID,Q1 Main heating,Q2 When was it installed?,Q3 Pieces of wood per day\n"
        "1,Wood burner,Since 2019,12\n2,Wood burner,2005 or earlier,8\n3,Open fire,Since 2019,9\n",
        encoding="utf-8",
    )
    assert [found.role for found in recognise(path)] == ["survey"]


def test_the_user_can_correct_what_a_file_was_taken_for(tmp_path, data):
    sites, totals, _ = add(data, "sites", "totals", "weather")
    (rolls := data / "rolls.csv").write_text("room,pupils\nA,20\n", encoding="utf-8")
    first = draft_from_files([data])
    assert first.towns == sorted(set(TOWNS))
    assert {(one.path, one.role) for one in first.found} >= {(sites, "sites"), (rolls, "")}
    assert "areas" in dict(first.steps)

    roles = {(sites, None): "monitors", (totals, None): "", (rolls, None): "census"}
    draft = draft_from_files([data], "Bay", roles)
    draft.write(tmp_path / "study.toml")
    study = read_toml(tmp_path / "study.toml")
    assert (study["monitors"]["file"], "sites" in study) == (f"my data/{sites.name}", False)
    assert study["census"]["file"] == "my data/rolls.csv"
    assert [one.path for one in draft.found if one not in draft.used] == [totals]


def test_dargavilles_example_is_rebuilt_by_filling_in_the_lines_on_offer(tmp_path, init):
    example = Path(__file__).parents[1] / "examples/dargaville"
    init(example, town="Dargaville 2023")
    own = (example / "study.toml").read_text(encoding="utf-8")
    text = (tmp_path / "study.toml").read_text(encoding="utf-8")
    for key in ("households", "area_ha", "sample_size", "months", "vkt_per_day"):
        text = re.sub(rf"(?m)^# {key} = .*", re.search(rf"(?m)^{key} = .*", own)[0], text)
    text = re.sub(r"(?m)^# (\[inventory.traffic\]|factors)", r"\1", text)
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    rebuilt, published = (calculate(read_study(f / "study.toml")) for f in (tmp_path, example))
    pd.testing.assert_frame_equal(rebuilt.inventory, published.inventory)
