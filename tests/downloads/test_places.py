"""Towns, counts, layers and heights. Expected values are those typed into conftest.py."""

import numpy as np
import pytest
import shapely
from rasterio.transform import Affine

from airshed.downloads import census, elevation, layers
from airshed.downloads.client import ServiceError
from airshed.errors import InputError
from builders import EAST, NORTH, layer, warned
from mirror import MAINTENANCE, Reply, alias, failing, sheet

WOOD, WOOD_BEFORE, COAL, STATED = "VAR_3_517", "VAR_3_505", "VAR_3_519", "VAR_3_523"
LIDAR = "dem_1m/2193/BW25.tiff"


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        *[(typed, "Ōtaki") for typed in ("Ōtaki", "otaki ", "1001")],
        ("O’Briens Bay", "O'Brien's Bay"),
        ("Tui (South District)", "Tui (South District)"),
    ],
)
def test_a_town_is_found_however_it_is_typed(client, services, typed, name):
    assert census.fetch_town(client, services.towns, typed).iloc[0, 0] == name


@pytest.mark.parametrize(
    ("typed", "code", "offered"),
    [
        ("Otakki", "unknown_town", ["Ōtaki Beach"]),
        ("Tui", "namesakes", ["1004", "North District", "1005"]),
        ("x' OR 1=1 --", "unknown_town", []),
    ],
)
def test_a_doubtful_name_gets_the_choices(client, services, typed, code, offered):
    with pytest.raises(InputError) as caught:
        census.fetch_town(client, services.towns, typed)
    assert caught.value.code == code
    assert all(choice in caught.value.remedy for choice in offered)


def test_holes_and_islands_survive(mirror, client, services):
    lake = shapely.box(0, 0, 100, 100) - shapely.box(20, 20, 80, 80)
    shape = lake | shapely.box(40, 40, 50, 50) | shapely.box(200, 0, 210, 10)
    towns = layer(shape, UR2023_V1_00=["1"], UR2023_V1_00_NAME=["Mere"])
    mirror.world.layers["Urban_Rural_Areas_2023"] = towns
    assert census.fetch_town(client, services.towns, "Mere").area[0] == 10_000 - 3_600 + 100 + 100


def test_a_district_is_not_a_town(mirror, client, services):
    rural = layer(shapely.box(0, 0, 9e4, 9e4), UR2023_V1_00=["1"], UR2023_V1_00_NAME=["Other"])
    mirror.world.layers["Urban_Rural_Areas_2023"] = rural
    with pytest.raises(InputError) as caught:
        census.fetch_town(client, services.towns, "Other")
    assert caught.value.code == "not_a_town"


def test_degrees_passed_off_as_metres_are_refused(mirror, client, services):
    towns = mirror.world.layers["Urban_Rural_Areas_2023"]
    mislabelled = towns.to_crs(4326).set_crs(2193, allow_override=True)
    mirror.world.layers["Urban_Rural_Areas_2023"] = mislabelled
    with failing("elsewhere"):
        census.fetch_town(client, services.towns, "Otaki")


def test_the_towns_areas_come_with_both_censuses_and_their_suburbs(client, services, town, log):
    areas = census.with_suburbs(
        client, services.suburbs, census.fetch_areas(client, services.areas, town)
    )
    assert areas["wood_burner_2023"].tolist() == [30, 27, -999, 12]
    assert areas["wood_burner_2018"].tolist() == [36, 33, 30, 9]
    assert areas[["heating_total_stated_2023", "heating_total_2023"]].iloc[0].tolist() == [60, 63]
    assert areas["SA22023_V1_00_NAME"].tolist() == ["West", "West", "West", "East"]
    assert not log.notes


@pytest.mark.parametrize(
    "form",
    [
        "Year: 2023, Measure: Count, Var1: Main types of heating used to heat dwellings ({})",
        "Year: 2023, Measure: Count, Var1: Main types of heating ({} - main types of heating used)",
        "2023 Main types of heating: {}",
    ],
)
def test_aliases_may_be_worded_in_several_ways(form):
    categories = ["Heat pump", "Wood burner", "Coal burner", "Total", "Total stated"]
    aliases = {f"V{n}": form.format(category) for n, category in enumerate(categories)}
    aliases["V8"] = alias(2023, "Wood burner").replace("Count", "Percentage")
    assert list(census.heating_fields(aliases, {})[0].values()) == ["V1", "V2", "V4", "V3"]


@pytest.mark.parametrize(
    ("change", "facts"),
    [
        ({WOOD: WOOD}, ["none", "wood_burner_2023"]),
        ({"V": alias(2023, "Wood burner")}, [WOOD, "V all"]),
    ],
)
def test_a_column_in_doubt_is_never_guessed(mirror, change, facts):
    aliases = mirror.world.layers["by_SA1"].attrs["aliases"] | change
    with failing("column_in_doubt", *facts):
        census.heating_fields(aliases, {})
    assert census.heating_fields(aliases, {"wood_burner_2023": "V"})[0]["wood_burner_2023"] == "V"


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({WOOD: 90}, ["too_many_burners", "wood"]),
        ({STATED: -999}, ["no_counts"]),
        ({WOOD: "many"}, ["not_numbers"]),
        ({"SA12023_V1_00": "7000001"}, ["area_twice"]),
    ],
)
def test_impossible_counts_are_refused(mirror, client, services, town, columns, expected):
    mirror.world.layers["by_SA1"] = mirror.world.layers["by_SA1"].assign(**columns)
    with failing(*expected):
        census.fetch_areas(client, services.areas, town)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda areas: areas.assign(**{WOOD: 0}), ["unlikely_shares", 0]),
        (lambda areas: areas.assign(**{COAL: 54}), ["unlikely_shares", 90]),
        (lambda areas: areas.assign(**{WOOD: 45, WOOD_BEFORE: 15}), ["unlikely_change", 25, 75]),
        (lambda areas: areas.iloc[:1], ["outline_not_covered", 25]),
    ],
)
def test_unlikely_counts_get_a_warning(mirror, client, services, town, log, change, expected):
    mirror.world.layers["by_SA1"] = change(mirror.world.layers["by_SA1"])
    census.fetch_areas(client, services.areas, town)
    assert warned(log, expected)


def unlabelled(mirror, shift):
    """The same counts with no aliases, `shift` columns from where they are known to be."""
    areas = mirror.world.layers["by_SA1"]
    moved = areas.rename(
        columns={f"VAR_3_{500 + n}": f"VAR_3_{123 + shift + n}" for n in range(24)}
    )
    others = {f"VAR_3_{n}": 9 for n in range(120, 150) if f"VAR_3_{n}" not in moved}
    mirror.world.layers["by_SA1"] = moved.assign(**others)
    mirror.world.layers["by_SA1"].attrs = {}


def test_without_aliases_the_known_numbers_are_used_and_said(mirror, client, services, town, log):
    unlabelled(mirror, 0)
    areas = census.fetch_areas(client, services.areas, town)
    assert areas["wood_burner_2023"].tolist() == [30, 27, -999, 12]
    assert areas["wood_burner_2018"].tolist() == [36, 33, 30, 9]
    assert [(note.kind, note.code) for note in log.notes] == [("warning", "census_by_number")]
    assert warned(log, ["census_by_number", 252])


@pytest.mark.parametrize("shift", [-1, 1])
def test_known_numbers_that_have_moved_are_refused(mirror, client, services, town, shift):
    unlabelled(mirror, shift)
    with failing("columns_moved"):
        census.fetch_areas(client, services.areas, town)


def test_only_the_towns_schools_are_kept(client, services, outline):
    schools = layers.fetch_grounds(client, services.grounds, outline)
    assert schools["name"].tolist() == ["West School", "St Mary's"]


def test_roads_keep_their_names_and_end_a_kilometre_out(client, services, outline):
    roads = layers.fetch_roads(client, services.roads, outline)
    assert (roads["full_road_name"].tolist(), roads.length.sum()) == (["Main Road"], 2_800)


def test_shapes_from_somewhere_else_are_refused(mirror, client, services, outline):
    mirror.misbehave(
        "resultOffset", lambda right: Reply(right.body.replace(b"5200100", b"6000000"))
    )
    with failing("elsewhere"):
        layers.fetch_roads(client, services.roads, outline)


def test_a_field_that_has_gone_is_named(mirror, client, services, outline):
    mirror.world.layers["Facilities"] = mirror.world.layers["Facilities"].drop(columns="use_")
    with pytest.raises(ServiceError, match=r"use_$"):
        layers.fetch_grounds(client, services.grounds, outline)


def test_sheets_are_named_as_linz_names_them():
    """CG10's top left corner is at 1,228,000 E, 4,866,000 N (LINZ's topo-imagery)."""
    assert elevation.sheets_over((1_228_000, 4_830_000, 1_252_000, 4_866_000)) == ["CG10"]
    corner = (1_227_999, 4_865_999, 1_228_001, 4_866_001)
    assert elevation.sheets_over(corner) == ["CF09", "CF10", "CG09", "CG10"]


def test_heights_land_in_the_right_cells(client, services, outline):
    """The ground is z = 100 + x / 100, and the first cell's middle is at x = -2,990."""
    ground = elevation.ground_around(outline)
    assert elevation.fill_gaps(client, services.lidar, ground)
    expected = 100 + np.arange(-2_990, 3_800, 20) / 100
    np.testing.assert_allclose(ground.heights_m[100], expected, atol=0.01)


def test_only_an_overview_of_a_fine_sheet_is_fetched(mirror, client, services, outline):
    rough = np.random.default_rng(0).normal(50, 1, (1_100, 1_100))
    mirror.world.sheets[LIDAR] = sheet(rough, Affine(1, 0, EAST - 100, 0, -1, NORTH + 600))
    ground = elevation.ground_around(outline)
    elevation.fill_gaps(client, services.lidar, ground)
    assert ground.heights_m[ground.in_town].mean() == pytest.approx(50, abs=0.02)
    assert mirror.bytes_sent < len(mirror.world.sheets[LIDAR]) / 5


def test_a_server_may_ignore_the_range(mirror, client, services, outline):
    mirror.misbehave("tiff", Reply(mirror.world.sheets[LIDAR]))
    assert elevation.fill_gaps(client, services.lidar, elevation.ground_around(outline))


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (Reply(MAINTENANCE, headers={"Content-Type": "text/html"}), "web_page"),
        (Reply(MAINTENANCE), "bad_sheet"),
        (lambda right: Reply(right.body[:-200]), "bad_sheet"),
        (lambda right: Reply(right.body[:-200], 206, right.headers), "garbled"),
    ],
)
def test_a_bad_sheet_is_not_taken_for_the_sea(mirror, client, services, outline, fault, code):
    mirror.misbehave("tiff", fault)
    with failing(code):
        elevation.fill_gaps(client, services.lidar, elevation.ground_around(outline))


def test_a_fault_in_the_middle_of_a_sheet_reaches_the_caller(mirror, client, services, outline):
    rough = np.random.default_rng(0).normal(50, 1, (600, 600))
    mirror.world.sheets[LIDAR] = sheet(rough, Affine(20, 0, EAST - 6000, 0, -20, NORTH + 6000))
    mirror.misbehave("tiff", lambda right: right, times=1)
    mirror.misbehave("tiff", Reply(status=500))
    with pytest.raises(ServiceError, match="status 500"):
        elevation.fill_gaps(client, services.lidar, elevation.ground_around(outline))


def test_impossible_heights_are_refused(mirror, client, services, outline):
    mirror.world.sheets[LIDAR] = sheet(np.full((9, 9), 9000), Affine(40, 0, EAST, 0, -40, NORTH))
    with pytest.raises(ServiceError, match="9,000 m"):
        elevation.fill_gaps(client, services.lidar, elevation.ground_around(outline))
