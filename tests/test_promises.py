"""Programs written against a release keep working, and what was stored with it still opens.

Each folder of tests/releases was made by scripts/pin_release.py at that commit.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import airshed
import offers
from studies import command, contents

RELEASES = sorted((Path(__file__).parent / "releases").iterdir())

# The settings that docs/upgrading.md gives for repeating a study.
AS_IT_WAS = {
    "426150a": {"dispersion": {"model": "plume"}},
    "e3344a9": {"dispersion": {"spread_ms": 0}},
}
# Defaults that were changed on purpose, as they were.
CHANGED_DEFAULTS = ["robustness.margin_percent=10.0"]


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def offer(release):
    return json.loads((release / "offer.json").read_text(encoding="utf-8"))


@pytest.fixture
def stored(release, tmp_path):
    return Path(shutil.copytree(release / "stored", tmp_path / "stored"))


def lost(then, now):
    """The files, and the names within them, that are gone."""
    gone = {file: set(names) - set(now[file]) for file, names in then.items() if file in now}
    return (then.keys() - now.keys(), {file: names for file, names in gone.items() if names})


def test_old_calls_fit_every_public_signature(offer):
    now = offers.signatures()
    for name, then in offer["signatures"].items():
        by_position = then[: then.index("*")] if "*" in then else then
        assert now[name][: len(by_position)] == by_position, name
        assert set(then) - set(now[name]) <= {old.partition(".")[2] for old in CHANGED_DEFAULTS}
        if then[0] != "*":  # for settings, the stored study shows that no new key is needed
            assert all("=" in added for added in set(now[name]) - {"*", *then}), name


def test_commands_keep_their_options_and_need_no_new_ones(offer):
    now = offers.commands()
    for name, then in offer["commands"].items():
        for option in then:
            assert {option, f"{option}?"} & set(now[name]), (name, option)
        assert all(added.endswith("?") for added in set(now[name]) - set(then)), name


def test_study_keys_and_their_defaults_stay(offer):
    now = set(offers.study_keys())
    now |= {key.partition("=")[0] for key in now}
    assert set(offer["study_keys"]) - now <= set(CHANGED_DEFAULTS)


def test_the_upgrade_note_gives_each_changed_default():
    note = (Path(__file__).parents[1] / "docs/upgrading.md").read_text(encoding="utf-8")
    for setting in CHANGED_DEFAULTS:
        assert f"`{setting.partition('.')[2].partition('=')[0]}`" in note


def test_results_keep_their_attributes(stored):
    results = airshed.run(stored / "study.toml")
    for name in (
        *("inventory", "areas", "hotspots", "sites", "density", "exposure", "weather"),
        *("mass_balance", "sensitivity", "notes", "study"),
    ):
        assert getattr(results, name) is not None, name


def test_the_demo_keeps_its_outputs(offer, demo):
    assert lost(offer["demo"], offers.outputs(demo)) == (set(), {})


def test_a_batch_keeps_its_outputs(offer, stored, tmp_path):
    out = tmp_path / "batch"
    finished = command("batch", stored / "study.toml", "--out", out, "--data-only", "--workers", 1)
    assert finished.status == 0, finished.err
    assert lost(offer["batch"], offers.outputs(out)) == (set(), {})


def test_stored_results_are_replaced_cleanly(offer, stored):
    results = stored / "results"
    (results / "my notes.txt").write_text("mine", encoding="utf-8")
    before = contents(results)

    finished = command("run", stored / "study.toml")

    assert finished.status == 0, finished.err
    assert lost(offer["stored"], offers.outputs(results)) == (set(), {})
    manifest = json.loads((results / ".airshed-files.json").read_text(encoding="utf-8"))
    assert offers.outputs(results).keys() - manifest["files"].keys() == {
        ".airshed-files.json",
        "my notes.txt",
    }
    assert not [name for name in manifest["files"] if "edited" in name]
    assert (results / "summary.json").read_bytes() != before[results / "summary.json"]


def test_a_stored_study_can_be_repeated(release, stored):
    sites = airshed.run(stored / "study.toml", AS_IT_WAS[release.name]).sites
    then = pd.read_csv(stored / "results" / "sites.csv", encoding="utf-8-sig")
    assert sites["name"].tolist() == then["name"].tolist()
    for column in ("score_ug_m3", "p_best", "highest_day_ug_m3"):
        assert sites[column].tolist() == pytest.approx(then[column].tolist(), rel=1e-4)
