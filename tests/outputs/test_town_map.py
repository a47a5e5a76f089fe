"""What the printed maps show. Expected values are worked on paper."""

from dataclasses import replace
from itertools import combinations

import matplotlib
import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

import airshed
import builders
from airshed.outputs.figures.maps import close_up_map
from airshed.outputs.figures.marks import mark_decision
from airshed.outputs.figures.name_spots import street_spots
from airshed.outputs.figures.scene import Relief, Scene, built_up_bounds, is_favoured
from airshed.outputs.figures.style import ACCENT, INK, OUTSIDE, STYLE, WATER
from airshed.outputs.figures.town_map import TownMap
from airshed.spatial.terrain import Terrain, terrain_grid
from studies import village

ORIGIN = np.array([builders.EAST, builders.NORTH])


@pytest.fixture(autouse=True)
def style():
    with matplotlib.rc_context(STYLE):
        yield


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Two suburbs with a gap between them, a lake, two streets, and a farm 4 km away."""
    folder = tmp_path_factory.mktemp("town")
    study = village(folder, weather={"stated": {"wind_from_deg": 90}}, roads={"file": "roads.gpkg"})
    builders.layer(
        *(shapely.box(x, 0, x + 400, 400) for x in (0, 500, 900)),
        shapely.box(1300, 0, 4300, 400),
        id=list("abcd"),
        wood_burner=[90, 60, 0, 3],
        suburb=["Westend", "Kōwhai", None, "Farmland"],
        LANDWATER_NAME=["Mainland", "Mainland", "Inland Water", "Mainland"],
    ).to_file(folder / "areas.gpkg")
    lines = map(shapely.LineString, [[(0, 300), (900, 300)], [(700, 0), (700, 280)]])
    builders.layer(*lines, name=["Long Street", "Rimu Road"]).to_file(folder / "roads.gpkg")
    builders.points(Near=(50, 50), Far=(4_050, 50)).to_file(folder / "sites.gpkg")
    return airshed.run(study)


@pytest.fixture(scope="module")
def scene(results):
    return Scene.of(results)


def words(axes):
    return [" ".join(text.get_text().split()) for text in axes.texts]


def test_the_frame_leaves_out_paddocks(scene):
    assert scene.built_up == (*ORIGIN, *np.add(ORIGIN, (900, 400)))


def test_with_no_counts_of_homes_the_small_areas_are_the_town():
    areas = builders.layer(
        *(shapely.box(x, 0, x + 100, 100) for x in (0, 100)), shapely.box(200, 0, 900, 900)
    )
    assert built_up_bounds(areas) == (*ORIGIN, *np.add(ORIGIN, (200, 100)))


def test_suburbs_and_streets_in_view_are_named(scene):
    axes = TownMap(scene).finish().axes[0]
    assert set(words(axes)) == {"Westend", "Kōwhai", "Long Street", "Rimu Road"}
    angles_deg = {text.get_text(): text.get_rotation() % 180 for text in axes.texts}
    assert (angles_deg["Long Street"], angles_deg["Rimu Road"]) == (0, 90)


def test_a_street_in_pieces_is_one_stretch_and_is_never_named_upside_down():
    pieces = [(200, 200), (100, 100)], [(100, 100), (0, 0)]
    streets = builders.layer(*map(shapely.LineString, pieces), origin=(0, 0), name=["A"] * 2)
    spot = street_spots(streets, (-1, -1, 999, 999), 5, 999).iloc[0]
    assert (spot.x, spot.y, spot.angle_deg, spot.room_m) == pytest.approx(
        (100, 100, 45, 200 * 2**0.5)
    )


def test_a_lake_is_water_and_a_gap_between_areas_is_not(scene):
    figure = TownMap(scene, view=(*ORIGIN, *np.add(ORIGIN, (1300, 400)))).finish()
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1] / 255
    places = figure.axes[0].transData.transform(np.add(ORIGIN, [(1100, 50), (450, 50), (50, 50)]))
    assert [to_hex(pixels[y, x]) for x, y in places.astype(int)] == [WATER, OUTSIDE, "#ffffff"]
    keyed = [text.get_text() for text in figure.axes[0].get_legend().texts]
    assert keyed == ["Roads", "Census areas", "Water", "Outside the study"]


def test_crowded_numbers_and_names_do_not_overlap(scene):
    town_map = TownMap(scene)
    points = shapely.points(ORIGIN + np.random.default_rng(1).normal(300, 15, (8, 2)))
    for number, point in enumerate(points, 1):
        town_map.number(point, number, f"School {number}", "white", INK)
    town_map.name(points, ["A School With A Name"] * 8)
    axes, key = town_map.finish().axes
    assert {"1", "8", "A School With A Name"} <= set(words(axes))
    assert {"8", "School 8"} <= set(words(key))
    boxes = [text.get_window_extent() for text in axes.texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize("size_m", [(800, 300), (5_000, 30_000)])
def test_the_scale_bar_is_as_long_as_it_says(scene, size_m):
    axes, key = TownMap(replace(scene, built_up=(*ORIGIN, *ORIGIN + size_m))).finish().axes
    origin, unit = axes.transData.transform([(0, 0), (1, 1)])
    assert unit[0] - origin[0] == pytest.approx(unit[1] - origin[1])
    bar_m = 2 * key.patches[0].get_window_extent().width / (unit[0] - origin[0])
    length, units = key.texts[1].get_text().split()
    assert bar_m == pytest.approx(float(length) * {"m": 1, "km": 1000}[units], rel=1e-4)


def test_the_close_up_keys_only_the_sites_in_it(results, scene):
    _, key = close_up_map(scene.surfaces[0], scene, results.stages).axes
    assert "Near" in words(key)
    assert "Far" not in words(key)


@pytest.mark.parametrize(
    ("action", "call", "blue"),
    [
        ("keep", "Keep this monitor", False),
        ("establish", "Put a monitor here", True),
        ("look_elsewhere", "Look for a site here", False),
    ],
)
def test_the_map_marks_the_one_decision(results, scene, action, call, blue):
    decision = results.stages.siting.decision
    decision = replace(decision, action=action, leaning=action, choice=decision.best_site)
    town_map = TownMap(scene)
    mark_decision(town_map, decision)
    axes, key = town_map.finish().axes
    assert call in words(axes)
    assert "peak" in " ".join(words(key)).lower()
    (ring,) = (line for line in axes.lines if line.get_markeredgecolor() == ACCENT)
    assert ring.get_xydata() - ORIGIN == pytest.approx(np.array([[50, 50]]))
    assert is_favoured(results.sites, decision).tolist() == [blue, False]


def test_level_ground_is_clear_and_a_slope_is_darker_away_from_the_north_west(scene):
    grid = scene.grid
    rising_east = np.tile(0.2 * (grid.x - grid.west_m), (grid.rows, 1))
    level, facing_west, facing_east = (
        Relief.of(grid.label(height_m, "elevation", "m")).shade.mean()
        for height_m in (0 * rising_east, rising_east, -rising_east)
    )
    assert 0 == level < facing_west < facing_east


def test_a_star_that_the_choice_would_hide_is_told_of_in_the_key(results, scene):
    decision = results.stages.siting.decision
    site = decision.best_site
    worst = site._replace(name="", point=shapely.Point(ORIGIN + np.array([47, 54])))
    town_map = TownMap(scene)
    mark_decision(town_map, replace(decision, action="establish", choice=site, worst=worst))
    assert "Recommended site. The peak is 5 m to the north-west" in words(town_map.key.axes)
    assert "*" not in [line.get_marker() for line in town_map.axes.lines]


def test_the_score_is_drawn_in_tenths_of_the_peak(results, scene):
    score, peak_ug_m3 = scene.surfaces[0], results.stages.siting.highest_ug_m3
    assert score.values == pytest.approx(100 * results.exposure.to_numpy() / peak_ug_m3)
    assert score.classes.edges == list(range(0, 100, 10))


def test_ground_at_sea_level_outside_the_areas_is_water(results):
    grid = terrain_grid(results.areas)
    shore_m = results.areas.total_bounds[2] - 100  # which the areas overlap
    heights = np.tile(0.01 * (shore_m - grid.x).clip(min=0), (grid.rows, 1))
    terrain = Terrain.of(grid.label(heights, "elevation", "m"), np.array([ORIGIN]))
    stages = replace(results.stages, terrain=terrain, town=replace(results.stages.town, water=None))
    water = shapely.union_all(Scene.of(replace(results, stages=stages)).water)
    assert water.contains(shapely.Point(shore_m + 800, ORIGIN[1]))
    assert not water.contains(shapely.Point(ORIGIN))
