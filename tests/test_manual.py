"""The manual describes the product as it is."""

import json
import re
import runpy
import shutil
import tomllib
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import airshed
from airshed.downloads.services import load_services
from airshed.study.keys import study_keys
from studies import command, write_study

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8")
    for pattern in ("README.md", "*/README.md", "docs/*.md")
    for path in ROOT.glob(pattern)
    if not path.parent.name.startswith(".")
}
EXAMPLE = ROOT / "examples/siting/study.toml"


def page(name):
    return PAGES[ROOT / "docs" / f"{name}.md"]


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def anchors_of(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def is_named(key, reference):
    """A survey's questions are named where its columns are described."""
    name = key.path[-1]
    return key.is_section or "questions" in key.path or f"`{name}`" in reference


def warnings_of(results):
    return [note.text for note in results.notes if note.kind == "warning"]


@pytest.fixture(scope="module")
def example():
    return airshed.Workspace(EXAMPLE)


@pytest.fixture
def folder(tmp_path):
    """The demo's inputs, under the names that the manual's whole studies give them."""
    layers = ROOT / "data/boundaries"
    areas = gpd.read_file(layers / "invented_areas.geojson")
    areas = areas.merge(pd.read_csv(layers / "invented_census.csv"), on="code")
    areas.assign(UR2018_V1_00_NAME="Dargaville").to_file(tmp_path / "sa1.gpkg")
    schools = gpd.read_file(layers / "invented_schools.geojson")
    schools.to_file(tmp_path / "schools.gpkg")
    middles = schools.centroid.to_crs(4326)
    directory = {"name": schools["name"], "longitude": middles.x, "latitude": middles.y}
    directory["School Type"] = ["Full Primary", "Contributing", *["Secondary"] * 3]
    pd.DataFrame(directory).to_csv(tmp_path / "directory.csv", index=False)
    shutil.copy(ROOT / "data/dargaville_totals.csv", tmp_path / "totals.csv")
    shutil.copy(ROOT / "data/met/invented_weather.csv", tmp_path / "weather.csv")
    (tmp_path / "study.toml").write_text(blocks(page("study-file"), "toml")[0], encoding="utf-8")
    return tmp_path


def test_every_key_has_a_title_and_help():
    keys = study_keys()
    assert keys["inventory.heating.log_kg"].unit == "kg"
    assert not [name for name, key in keys.items() if not (key.title and key.help.endswith("."))]


def test_the_reference_of_keys_is_up_to_date():
    reference = runpy.run_path(str(ROOT / "scripts/write_keys.py"))["reference"]()
    assert "- `cell_m` (`50`): " in reference
    assert not [key for key in study_keys().values() if not is_named(key, reference)]
    assert page("keys") == reference, "Run python scripts/write_keys.py"


def test_the_siting_example_moves_its_monitor_and_writes_a_report(example, tmp_path):
    """Its monitor stands upwind of most of the homes, and its stack has a rate but no factors."""
    results = example.run()
    assert (results.decision.action, results.decision.site) == ("establish", "Invented West School")
    assert not warnings_of(results)
    airshed.write_results(results, tmp_path)
    assert "Cautions." not in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "recipe",
    [block for name in ("recipes", "sensors", "upgrading") for block in blocks(page(name), "toml")],
    ids=lambda recipe: recipe.split()[0],
)
def test_each_recipe_runs_on_the_siting_example_without_a_warning(example, recipe):
    changes = tomllib.loads(recipe)
    if "stated" in changes.get("weather", {}):
        changes["weather"]["files"] = None
    results = example.run(changes)
    assert results.decision.site
    assert not warnings_of(results)


def test_of_the_other_examples_only_hamilton_warns():
    """Its report prints two odd figures, as examples/README.md says."""
    studies = set(ROOT.glob("examples/*/study.toml")) - {EXAMPLE}
    counts = {study.parent.name: len(warnings_of(airshed.run(study))) for study in studies}
    assert {name: count for name, count in counts.items() if count} == {"hamilton": 2}


def test_the_plainest_study_runs_and_can_pick_its_sites(folder):
    workspace = airshed.Workspace(folder / "study.toml")
    primary_schools = tomllib.loads(*blocks(page("gis-files"), "toml"))
    whole, picked = workspace.run(), workspace.run(primary_schools)
    assert (len(whole.sites), len(picked.sites)) == (5, 2)
    assert not warnings_of(whole) + warnings_of(picked)


def test_the_batch_runs_on_its_station(folder):
    (folder / "country.toml").write_text(*blocks(page("batch"), "toml"), encoding="utf-8")
    (folder / "stations.csv").write_text(*blocks(page("batch"), "csv"), encoding="utf-8")
    options = ("--out", folder / "out", "--data-only", "--workers", 1)
    assert command("batch", folder / "country.toml", *options).status == 0
    [town] = pd.read_csv(folder / "out/towns.csv").itertuples()
    assert town.comparable
    assert not json.loads((folder / "out/towns/dargaville/summary.json").read_bytes())["warnings"]


def test_the_corrections_to_the_services_are_taken(tmp_path):
    (tmp_path / "mine.toml").write_text(*blocks(page("downloads"), "toml"), encoding="utf-8")
    services = load_services(tmp_path / "mine.toml")
    assert services.client.timeout_s == 180
    assert "mine" in services.councils


@pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")  # that two hours are too few
def test_the_plainest_weather_starts_at_midnight(tmp_path):
    (tmp_path / "wind.csv").write_text(*blocks(page("weather-files"), "csv"), encoding="utf-8")
    hours = airshed.run(write_study(tmp_path, weather={"files": ["wind.csv"]})).weather
    assert hours.index.hour.tolist() == [0, 1]


def test_the_index_leads_to_every_page():
    pages = {path.name for path in (ROOT / "docs").glob("*.md")} - {"README.md"}
    assert pages == set(re.findall(r"\(([\w-]+\.md)", page("README")))


def test_the_python_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    for code in blocks(page("python"), "python"):
        exec(code, {})
    printed = capsys.readouterr().out
    assert "Invented West School" in printed
    assert "Peak 1" in printed


def test_every_public_name_is_in_the_manual():
    assert not set(airshed.__all__) - set(re.findall(r"`(\w+)", page("python")))


def test_links_lead_somewhere():
    links = [
        ((path.parent / file).resolve() if file else path, anchor)
        for path, text in PAGES.items()
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text)
    ]
    assert len(links) > 50
    assert not [file for file, _ in links if not file.exists()]
    assert not [link for link in links if link[1] and link[1] not in anchors_of(PAGES[link[0]])]
