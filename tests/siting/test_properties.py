"""What must not matter to a decision, on generated towns."""

import json
from dataclasses import replace
from functools import cache

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import airshed
from airshed.outputs.report.content import compose_report
from airshed.outputs.report.model import Paragraph, Table
from airshed.outputs.wording.numbers import percent
from airshed.outputs.wording.options import option_name
from airshed.siting.air import SitingOptions, model_air
from airshed.siting.constraints import Constraints
from airshed.siting.ranking import choose_site
from airshed.siting.settings import Robustness
from airshed.spatial.sampling import centres
from airshed.spatial.terrain import Terrain, terrain_grid
from builders import EAST, NORTH, gridded, inventory, layer, mixed_hours, points, squares
from studies import command, village

SEEDS = range(6)
SIZE_M = np.array([1_500, 900])
STANDING = ["share_of_highest", "share_low", "share_high", "chance_good_enough"]

pytestmark = pytest.mark.filterwarnings("ignore::airshed.AirshedWarning")


def blocks(seed):
    corners = [(x, y) for x in range(0, SIZE_M[0], 300) for y in range(0, SIZE_M[1], 300)]
    wood = 3 * np.random.default_rng(seed).integers(3, 30, len(corners))
    return squares(*corners, side=300, wood=wood)


def ground(seed, slope):
    grid = terrain_grid(blocks(seed))
    x, y = (centres(grid, np.ones(grid.shape, bool)) - (EAST, NORTH)).T
    heights = 50 + slope * (abs(x - 300 * seed) + 0.3 * abs(y))
    return Terrain.of(grid.label(heights, "elevation", "m"), np.array([[EAST, NORTH]]) + 400)


@cache
def air_of(seed, slope=None, stack_kg=None):
    """Uneven blocks under mixed winds, with a road across them."""
    emissions = None
    if stack_kg is not None:
        stacks = layer(shapely.Point(700, 400), area="Town", source="Mill", release_height_m=10.0)
        mill = {"sector": "industry", "source": "Mill", "kg_per_day": stack_kg}
        emissions = inventory({}, mill, stacks=stacks)
    road = layer(shapely.LineString([(0, 130 * seed), (1_500, 450)]))
    options = SitingOptions(
        robustness=Robustness(draws=300), constraints=Constraints(roads=road, from_roads_m=40)
    )
    terrain = None if slope is None else ground(seed, slope)
    return model_air(gridded(blocks(seed), emissions), mixed_hours(6, seed), options, terrain)


def scattered(seed, count, name="Site"):
    xy = np.random.default_rng([seed, count]).uniform(10, SIZE_M - 10, (count, 2))
    return points(**{f"{name} {n}": position for n, position in enumerate(xy)})


def verdict(siting):
    decision = siting.decision
    return decision.action, decision.site, decision.doubts, decision.confidence


def test_a_site_that_is_not_chosen_has_no_say():
    actions = set()
    for seed in SEEDS:
        air = air_of(seed, 0.04 if seed % 2 else None)
        sites = scattered(seed, 2 + 2 * (seed % 3))
        for monitors in (None, scattered(seed, 1, "Monitor")):
            whole = choose_site(air, sites, monitors)
            actions.add(whole.decision.action)
            chosen = sites["name"] == whole.decision.site
            for kept in (chosen | (sites.index == 0), chosen | (sites.index != 0)):
                *same, confidence = verdict(choose_site(air, sites[kept], monitors))
                assert (*same, pytest.approx(confidence, abs=0.005)) == verdict(whole)
    assert actions >= {"keep", "establish", "look_elsewhere"}


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_a_monitor_and_a_site_at_one_point_get_the_same_figures(seed):
    places = scattered(seed, 12)
    siting = choose_site(air_of(seed, 0.15), places, places)
    sites, monitors = (
        table.set_index("name").sort_index().drop(columns=["chosen", "geometry"])
        for table in (siting.sites, siting.monitors)
    )
    shared = monitors.columns.intersection(sites.columns)
    assert {*STANDING, "meets_constraints", "reason", "terrain_disagrees"} <= set(shared)
    pd.testing.assert_frame_equal(monitors[shared], sites[shared], atol=0.005)


@pytest.mark.parametrize("seed", SEEDS[:2])
@pytest.mark.parametrize("vanishing", [{"slope": 1e-7}, {"stack_kg": 1e-7}], ids=str)
def test_a_vanishing_slope_or_stack_has_a_vanishing_effect(seed, vanishing):
    places = scattered(seed, 6), scattered(seed, 1, "Monitor")
    plain, changed = (
        choose_site(air, *places) for air in (air_of(seed), air_of(seed, **vanishing))
    )
    assert verdict(changed)[:3] == verdict(plain)[:3]
    assert changed.sites[STANDING].to_numpy() == pytest.approx(plain.sites[STANDING], abs=0.02)


def test_hills_add_to_the_error_and_widen_the_ranges():
    airs = [air_of(0, slope) for slope in (0.0, 0.03, 0.15)]
    errors = [air.doubts.error_percent for air in airs]
    assert errors == sorted(set(errors))
    assert ["hilly" in air.doubts.codes for air in airs] == [False, False, True]
    # The error alone, on the same ground.
    level, hilly = airs[0], replace(airs[0], flat=replace(airs[0].flat, error_percent=errors[2]))
    lows = [choose_site(air, None, None).decision.worst.share_low for air in (level, hilly)]
    assert lows[1] < lows[0] - 0.05


def generated_study(folder, seed, **changes):
    study = village(folder, robustness={"draws": 500}, **changes)
    blocks(seed).assign(SA12018_V1_00=range(7_000_001, 7_000_016)).rename(
        columns={"wood": "wood_burner"}
    ).to_file(folder / "areas.gpkg")
    scattered(seed, 3).to_file(folder / "sites.gpkg")
    scattered(seed, 1, "Monitor").to_file(folder / "monitors.gpkg")
    sensors = scattered(seed, 9, "Sensor").set_index("name").get_coordinates()
    sensors["pm10_ug_m3"] = np.random.default_rng(seed).uniform(10, 40, 9).round(1)
    sensors.rename(columns={"x": "easting", "y": "northing"}).to_csv(folder / "readings.csv")
    return study


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_very_uncertain_sensors_have_a_vanishing_effect(tmp_path, seed):
    study = generated_study(tmp_path, seed, monitors={"file": "monitors.gpkg"})
    doubtful = {f"Sensor {n}": 10_000 for n in range(9)}
    sensors = {"file": "readings.csv", "uncertainty_percent": doubtful}
    plain, surveyed = (airshed.run(study, changes) for changes in ({}, {"sensors": sensors}))
    assert surveyed.decision.basis == "corrected"
    assert verdict(surveyed)[:3] == verdict(plain)[:3]
    assert surveyed.sites[STANDING].to_numpy() == pytest.approx(plain.sites[STANDING], abs=0.04)


@pytest.mark.parametrize(
    ("seed", "changes"),
    [
        (0, {}),
        (1, {}),
        (2, {"monitors": {"file": "monitors.gpkg"}}),
        (3, {"monitors": {"file": "monitors.gpkg"}, "sensors": {"file": "readings.csv"}}),
        (4, {"sensors": {"file": "readings.csv"}, "sites": None}),
    ],
)
def test_every_table_and_sentence_names_the_same_choice_with_the_same_share(
    tmp_path, seed, changes
):
    study, out = generated_study(tmp_path, seed, **changes), tmp_path / "results"
    printed = command("run", study, "--data-only")
    results = airshed.run(study)
    choice = results.decision.choice
    name, share = choice.name or "Modelled peak", pytest.approx(choice.share_of_worst)

    tables = [pd.read_csv(path) for path in out.glob("*.csv") if path.stem != "option_tests"]
    tables += [gpd.read_file(out / file) for file in ("options.geojson", "sites.geojson")]
    chosen = pd.concat([table[table["chosen"]] for table in tables if "chosen" in table])
    assert len(chosen) >= 2
    for row in chosen.itertuples():
        assert (row.name, row.share_of_highest) == (name, share)
        assert row.chance_good_enough == pytest.approx(results.decision.confidence)
    assert pd.read_csv(out / "network.csv")["name"][0] == name
    assert set(pd.read_csv(out / "option_tests.csv").query("chosen")["name"]) == {name}
    told = json.loads((out / "summary.json").read_text(encoding="utf-8"))["recommendation"]
    assert (told["site"], told["choice"]["share_of_worst"]) == (choice.name or None, share)
    assert percent(choice.share_of_worst) in printed.out.partition("The options")[2]

    blocks = compose_report(results, {}).blocks
    lead = next(one for one in blocks if isinstance(one, Paragraph) and one.style == "lead")
    assert lead.text in printed.out
    rows = [row for one in blocks if isinstance(one, Table) for row in one.rows]
    shown = [
        " ".join(row) for row in rows if row[0] in (option_name(choice), "As this study has it")
    ]
    with_shares = [row for row in shown if "%" in row]
    assert len(with_shares) == 2
    assert all(percent(choice.share_of_worst) in row for row in with_shares)
