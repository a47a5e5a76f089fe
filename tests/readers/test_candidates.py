"""[sites] with several files, `add` and `leave_out`."""

import pytest

import airshed
from airshed.errors import InputError
from builders import points
from studies import village

PARK = {"name": "The Domain", "longitude": 173.005, "latitude": -43.352}

pytestmark = pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")


@pytest.fixture
def run(tmp_path):
    study = village(tmp_path, weather={"stated": {"wind_from_deg": 90}}, sites=None)
    parks = points(Reserve=(300, 50), Dump=(500, 50), West=(400, 150))
    parks.rename(columns={"name": "title"}).assign(use=["park", "tip", "park"]).to_file(
        tmp_path / "parks.gpkg"
    )
    return lambda **sites: airshed.run(study, {"sites": sites})


def names(results):
    return set(results.sites["name"])


def test_keys_apply_to_the_files_that_have_their_columns(run):
    results = run(file=["sites.gpkg", "parks.gpkg"], name="title", where={"use": "park"})
    assert names(results) == {"West", "East", "Reserve", "West (parks.gpkg)"}


def test_sites_are_added_and_left_out_in_any_spelling(run):
    results = run(file="sites.gpkg", add=[PARK], leave_out=["WEST"])
    assert names(results) == {"East", "The Domain"}
    assert results.study.sites.file.name == "sites.gpkg"
    added = results.sites.set_index("name").loc["The Domain"]
    assert (added["longitude"], added["latitude"]) == pytest.approx((173.005, -43.352))


def test_added_sites_need_no_file(run):
    assert names(run(add=[PARK])) == {"The Domain"}


def test_with_every_site_left_out_peaks_are_proposed(run):
    assert "Peak 1" in names(run(file="sites.gpkg", leave_out=["West", "East"]))


def test_an_added_site_that_misses_the_town_is_named_beside_a_national_list(run, tmp_path):
    far = {f"School {n}": (50_000 + 999 * n, 0) for n in range(40)}
    points(West=(100, 100), **far).to_file(tmp_path / "nation.gpkg")
    results = run(file="nation.gpkg", add=[PARK | {"latitude": -43.452}])
    assert any("The Domain" in note.text for note in results.notes if note.kind == "warning")


@pytest.mark.parametrize(
    ("sites", "key"),
    [
        ({"file": "sites.gpkg", "leave_out": ["Wset"]}, "sites.leave_out"),
        ({"file": ["sites.gpkg", "parks.gpkg"], "name": "label"}, "sites.name"),
        ({"file": ["sites.gpkg", "parks.gpkg"], "layer": "parks"}, "sites"),
        ({"file": 3}, "sites.file"),
        ({"name": "title"}, "sites"),
        ({"add": [PARK | {"latitude": 173}]}, "sites.add"),
    ],
)
def test_slips_are_refused_at_their_key(run, sites, key):
    with pytest.raises(InputError) as caught:
        run(**sites)
    assert caught.value.problems[0].key.startswith(key)
