"""Every expected value is worked on paper."""

import pytest
import shapely

from airshed.spatial.allocation import allocate
from airshed.spatial.balance import mass_balance
from airshed.spatial.boundary import clip_to_boundary
from airshed.spatial.sub_areas import assign_sub_areas
from builders import EAST, NORTH, gridded, inventory, layer, noted, points, refused, squares, texts

TRAFFIC = {"sector": "traffic", "fuel": ""}


@pytest.fixture
def areas():
    """One hectare, then three hectares to its east."""
    shapes = shapely.box(0, 0, 100, 100), shapely.box(100, 0, 400, 100)
    return layer(*shapes, wood=[30, 10], coal=[0, 6], households=[60, 40], pellets=[1, 9])


def kg(allocation):
    return allocation.to_geodataframe()["pm10_kg_day"].tolist()


def kg_at(result, x, y):
    density = result.density().sum("sector").sel(x=EAST + x, y=NORTH + y, method="nearest")
    return density.item() * result.grid.cell_km2


@pytest.mark.parametrize(
    ("row", "rules", "expected"),
    [
        ({"fuel": "wood"}, {}, [75, 25]),
        ({"fuel": "coal"}, {}, [0, 100]),
        ({"fuel": "gas"}, {}, [60, 40]),
        ({"fuel": "hardwood"}, {}, [75, 25]),
        ({"fuel": "coal (bituminous)"}, {}, [0, 100]),
        ({"fuel": "wood pellets"}, {}, [60, 40]),
        ({"fuel": ""}, {}, [75, 25]),
        (TRAFFIC, {}, [25, 75]),
        (TRAFFIC, {"traffic": "equal"}, [50, 50]),
        (TRAFFIC, {"traffic": "households"}, [60, 40]),
        ({}, {"heating": "pellets"}, [10, 90]),
    ],
)
def test_rules(areas, row, rules, expected):
    census = areas.drop(columns="geometry")
    assert kg(allocate(inventory(row), areas, census, rules)) == pytest.approx(expected)


def test_the_long_table_keeps_sectors_and_periods_apart(areas):
    emissions = inventory({}, {"period": "annual", "kg_per_day": 8.0}, TRAFFIC)
    table = allocate(emissions, areas).by_polygon().set_index(["id", "sector", "period"])
    assert len(table) == 6
    assert table["kg_per_day"]["0", "heating", "annual"] == pytest.approx(6)
    assert table["kg_per_day"]["1", "traffic", "winter"] == pytest.approx(75)


def test_a_weight_that_is_zero_everywhere_falls_back_and_says_so(areas, log):
    assert kg(allocate(inventory({"fuel": "coal"}), areas.assign(coal=0))) == pytest.approx(
        [75, 25]
    )
    assert noted(log, "warning", "fallback_rule", "coal")
    nobody = areas.assign(wood=0, households=0)
    assert kg(allocate(inventory(), nobody)) == pytest.approx([25, 75])


def test_a_town_with_no_coal_smoke_is_not_warned_that_it_has_no_coal_burners(areas, log):
    allocate(inventory({}, {"fuel": "coal", "kg_per_day": 0}), areas.assign(coal=0))
    assert not texts(log, "warning")


def test_a_rule_without_its_input_is_an_error(areas):
    with refused("rule_lacks_input", "[roads]", place="[allocation] traffic"):
        allocate(inventory(TRAFFIC), areas, rules={"traffic": "roads"})


def test_sub_areas_keep_their_own_emissions(areas):
    emissions = inventory(
        {"area": "Hill", "kg_per_day": 1.0}, {"area": "Flat", "kg_per_day": 9.0}, TRAFFIC
    )
    areas["suburb"] = ["HILL", "flat"]
    areas["sub_area"] = assign_sub_areas(areas, ["Hill", "Flat"])
    assert kg(allocate(emissions, areas)) == pytest.approx([1 + 25, 9 + 75])


def test_sub_areas_can_list_their_members(areas):
    areas["sa2"] = [101, 102]
    members = {"Hill": ["102"], "Flat": ["101"]}
    assert assign_sub_areas(areas, ["Hill", "Flat"], "sa2", members).tolist() == ["Flat", "Hill"]


@pytest.mark.parametrize(
    ("column", "members", "expected"),
    [
        (None, {}, ["no_column", "Hill", "Flat"]),
        ("suburbs", {}, ["unknown_column", "'suburb'"]),
        ("suburb", {}, ["empty_sub_area", "Flat"]),
        ("suburb", {"Flta": ["Dale"]}, ["unknown_sub_area", "'Flat'"]),
        ("suburb", {"Flat": ["Dale", "Dail"]}, ["unknown_value", "Dail"]),
        ("suburb", {"Flat": ["Hill"]}, ["value_twice", "Hill", "Flat"]),
    ],
)
def test_sub_areas_that_cannot_be_placed(areas, column, members, expected):
    with refused(*expected):
        assign_sub_areas(areas.assign(suburb=["Hill", "Dale"]), ["Hill", "Flat"], column, members)


def test_homes_go_on_address_points(areas, log):
    homes = points(a=(10, 10), b=(20, 20), c=(60, 60))
    result = gridded(areas, homes=homes)
    assert [kg_at(result, 25, 25), kg_at(result, 75, 75), kg_at(result, 25, 75)] == pytest.approx(
        [50, 25, 0]
    )
    assert kg_at(result, 125, 25) == pytest.approx(25 / 12)
    assert noted(log, "assumed", "no_addresses", 1)


def test_homes_keep_off_empty_land_but_traffic_does_not(areas):
    park = layer(shapely.box(0, 0, 50, 100))
    result = gridded(areas, inventory({}, TRAFFIC), empty_land=park)
    assert kg_at(result, 25, 25) == pytest.approx(100 / 16)
    assert kg_at(result, 75, 25) == pytest.approx(75 / 2 + 100 / 16)


def test_an_area_that_is_all_empty_land_keeps_its_emissions(areas, log):
    result = gridded(areas, empty_land=squares((0, 0)))
    assert kg_at(result, 25, 25) == pytest.approx(75 / 4)
    assert noted(log, "assumed", "all_empty_land", 1)


def test_traffic_follows_roads_by_length_times_count(areas):
    roads = layer(
        shapely.LineString([(-500, 25), (400, 25)]),  # 400 m inside
        shapely.LineString([(25, 50), (25, 100)]),
        vehicles_per_day=[100, 1200],
    )
    result = gridded(areas, inventory(TRAFFIC), roads=roads)
    assert kg(result.allocation) == pytest.approx([70, 30])
    assert [kg_at(result, 25, 75), kg_at(result, 375, 25), kg_at(result, 375, 75)] == pytest.approx(
        [60, 5, 0]
    )


def test_a_road_on_a_shared_edge_counts_once(areas):
    roads = layer(*map(shapely.LineString, [[(100, 0), (100, 100)], [(300, 25), (400, 25)]]))
    assert kg_at(gridded(areas, inventory(TRAFFIC), roads=roads), 375, 25) == pytest.approx(25)


def mill_at(x, y):
    stacks = layer(shapely.Point(x, y), area=["Town"], source=["Mill"], release_height_m=[20.0])
    mill = {"sector": "industry", "source": "Mill", "fuel": ""}
    return inventory(mill, mill | {"source": "Small works", "kg_per_day": 16.0}, stacks=stacks)


def test_a_stack_stays_at_its_place_and_height(areas):
    result = gridded(areas, mill_at(330, 80))
    assert kg(result.allocation) == pytest.approx([4, 112])
    assert kg_at(result, 325, 75) == pytest.approx(101)
    assert result.sources()["release_height_m"].fillna(-1).to_numpy().tolist() == [20, -1]


def test_a_stack_outside_the_polygons_is_in_the_raster_and_the_balance(areas, log):
    balance = mass_balance(gridded(areas, mill_at(900, 50))).iloc[0]
    assert balance[["polygons_kg_day", "outside_polygons_kg_day", "raster_kg_day"]].tolist() == (
        pytest.approx([16, 100, 116])
    )
    assert noted(log, "warning", "stack_outside", "Mill", 0.5)
    with refused("stack_far_away", "Mill", place="[inventory.industry]"):
        gridded(areas, mill_at(90_000, 50))


def test_a_boundary_shares_a_cut_polygon_by_area(areas):
    clipped = clip_to_boundary(areas, layer(shapely.box(-50, -50, 250, 150)))
    assert clipped.area.tolist() == pytest.approx([10_000, 15_000])
    assert kg(allocate(inventory({"kg_per_day": 35.0}), clipped)) == pytest.approx([30, 5])


def test_a_boundary_shares_a_cut_polygon_by_address_points(areas):
    homes = points(a=(110, 10), b=(120, 10), c=(130, 10), d=(390, 10))
    clipped = clip_to_boundary(areas, layer(shapely.box(50, -50, 250, 150)), homes)
    assert clipped["share_inside"].tolist() == pytest.approx([0.5, 0.75])


def test_polygons_beyond_the_boundary_are_left_out(areas, log):
    assert len(clip_to_boundary(areas, squares((0, 0)))) == 1
    assert noted(log, "left out", "outside_boundary", 1)
    with refused("boundary_elsewhere", place="[boundary]"):
        clip_to_boundary(areas, squares((900, 900)))


def test_an_unknown_heating_fuel_is_not_placed_quietly(areas, log):
    assert kg(allocate(inventory({"fuel": "peat"}), areas)) == pytest.approx([60, 40])
    assert noted(log, "warning", "unknown_fuel", "peat")


def test_two_columns_that_divide_the_sub_areas_differently_are_not_chosen_between(areas):
    areas = areas.assign(ward=["Hill", "Flat"], parish=["HILL", "FLAT"], suburb=["Flat", "Hill"])
    with refused("several_columns", "ward", "parish", "suburb", place="[areas] sub_area"):
        assign_sub_areas(areas, ["Hill", "Flat"])
    assert assign_sub_areas(areas.drop(columns="suburb"), ["Hill", "Flat"])[0] == "Hill"


def test_a_mark_between_digits_tells_sub_areas_apart(areas, log):
    wards = areas.assign(ward=["1.1", "11"])
    assert assign_sub_areas(wards, ["Hill"], "ward", {"Hill": ["11"]}).tolist() == ["", "Hill"]
    assert noted(log, "warning", "in_no_sub_area", 1)
    members = {"1.1": ["Hill"], "11": ["Flat"]}
    wards = areas.assign(ward=["Hill", "Flat"])
    assert assign_sub_areas(wards, list(members), "ward", members).tolist() == ["1.1", "11"]


@pytest.mark.parametrize("column", ["wood", "households", "pellets"])
def test_a_programs_suppression_code_is_not_taken_for_a_count(areas, column):
    census = areas.drop(columns="geometry").assign(**{column: [3_000, -999]})
    with refused("too_low", column, -999):
        allocate(inventory(), areas, census, {"heating": "pellets"})


def test_a_programs_rule_for_a_misspelt_sector_is_not_ignored(areas):
    with refused("unknown_sector", "heatng", "heating"):
        allocate(inventory(), areas, rules={"heatng": "area"})


def test_a_programs_negative_count_of_vehicles_takes_no_traffic_away(areas):
    lines = [(0, 25), (400, 25)], [(0, 75), (90, 75)]
    roads = layer(*map(shapely.LineString, lines), vehicles_per_day=[100, -99])
    assert kg(allocate(inventory(TRAFFIC), areas, roads=roads)) == pytest.approx([25, 75])


def test_a_program_can_join_the_amounts_to_the_sources_by_layer(areas):
    allocation = allocate(inventory(), areas)
    amounts = allocation.kg_per_day["pm10"].reset_index()
    assert allocation.sources.merge(amounts, on="layer")["winter"].tolist() == [100]
