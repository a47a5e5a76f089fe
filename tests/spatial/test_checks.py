"""Each check fires on an invented fault, and is silent on the sound town beside it."""

import numpy as np
import pandas as pd
import pytest
import shapely

from airshed.readers.layers import read_homes
from airshed.spatial.allocation import allocate
from airshed.spatial.boundary import clip_to_boundary
from airshed.spatial.checks.areas import far_apart, overlaps
from airshed.spatial.checks.counts import check_counts
from airshed.spatial.checks.ranking import areas_too_coarse, check_sites, sites_in_areas, twins
from airshed.study.places import LayerSection
from builders import as_read, gridded, inventory, layer, noted, points, squares, texts, warned

TRAFFIC = inventory({"sector": "traffic", "fuel": ""})
HOUSEHOLDS = [60, 75, 48, 90, 99]


def town(side=400, count=4, **columns):
    corners = [(side * at, 0) for at in range(count)]
    return squares(*corners, side=side, id=list("ABCDEFGH"[:count]), wood=[12] * count, **columns)


def lines(*spans, **columns):
    return layer(*(shapely.LineString([(x1, y), (x2, y)]) for x1, x2, y in spans), **columns)


@pytest.mark.parametrize(
    ("wood", "expected"),
    [
        ([12, 30, 9, 45, np.nan], None),
        ([20, 40, 18.8, 50, 60.6], ["shares_as_counts", 60.6]),
        ([0.2, 0.4, 0.1, 0.5, 0.6], ["shares_as_counts", 0.6]),
        ([20, 40, 19, 50, 61], ["shares_as_counts", 3]),
        ([90, 30, 9, 45, 60], ["more_than_households", 1]),
    ],
)
def test_counts_that_cannot_be_homes(log, wood, expected):
    check_counts(pd.DataFrame({"wood": wood, "households": HOUSEHOLDS}))
    assert warned(log, expected)


@pytest.mark.parametrize(
    ("first_id", "wood", "codes"),
    [
        (7_012_340, [62, 64, 31, 50, 45], ["shares_as_counts"]),
        (7_012_340, [63, 66, 30, 51, 45], []),
        (7_012_340, [62, 164, 31, 50, 45], []),
        (1, [62, 64, 31, 50, 45], []),  # a council's own zones, whose counts need not be rounded
        (7_012_340, [63, 999, 30, 51, 45], ["code_as_count"]),
        (312_340, [630, 999, 300, 510, 450], []),
    ],
)
def test_counts_with_no_households_beside_them(log, first_id, wood, codes):
    check_counts(pd.DataFrame({"wood": wood}), pd.Series(range(first_id, first_id + 5)))
    assert [note.code for note in log.notes] == codes


@pytest.mark.parametrize(
    ("east_m", "expected"),
    [(0, ["overlap", 1, "A", "B"]), (50, ["overlap", 0.5]), (97, ["overlap", 0.03]), (99.9, None)],
)
def test_overlaps(log, east_m, expected):
    overlaps(squares((0, 0), (east_m, 0), id=["A", "B"]))
    assert warned(log, expected)


@pytest.mark.parametrize(
    ("east_m", "expected"), [(3_000, None), (40_200, ["two_towns", 40, 2, 1, "A", "C"])]
)
def test_two_towns(log, east_m, expected):
    far_apart(squares((0, 0), (100, 0), (east_m, 0), id=list("ABC")))
    assert warned(log, expected)


@pytest.mark.parametrize(("side_m", "expected"), [(10, None), (900, ["two_towns", 2])])
def test_an_islet_is_no_town_but_a_namesake_merged_into_one_polygon_is(log, side_m, expected):
    parts = [shapely.box(0, 0, 1_000, 1_000), shapely.box(9_000, 0, 9_000 + side_m, side_m)]
    far_apart(layer(shapely.MultiPolygon(parts), id=["A"]))
    assert warned(log, expected)


@pytest.mark.parametrize(
    ("east_m", "expected"), [(2_000, None), (6_400, ["boundary_uncovered", 25])]
)
def test_areas_that_fill_little_of_the_airshed(log, east_m, expected):
    clip_to_boundary(town(), layer(shapely.box(0, 0, east_m, 400)))
    assert warned(log, expected)


@pytest.mark.parametrize(
    ("last_m", "expected"), [(800, None), (440, ["few_addresses", "B", 2, 20])]
)
def test_addresses_that_stop_part_way_across_a_polygon(log, last_m, expected):
    homes = layer(*(shapely.Point(x, 50) for x in range(10, last_m, 20)))
    allocate(inventory(), town(count=2, households=[20, 20]), homes=homes)
    assert warned(log, expected)


@pytest.mark.parametrize(("count", "expected"), [(2, None), (3, ["few_addresses", "B", 13, 20])])
def test_fewer_missing_addresses_tell_beside_a_polygon_with_none(log, count, expected):
    homes = layer(*(shapely.Point(x, 50) for x in range(10, 660, 20)))
    allocate(inventory(), town(count=count, households=[20] * count), homes=homes)
    assert warned(log, expected)


@pytest.mark.parametrize(("flats", "expected"), [(12, None), (60, ["piled_addresses", 60, 80])])
def test_addresses_piled_at_one_point(log, flats, expected):
    houses = [shapely.Point(x, 50) for x in range(10, 400, 20)]
    allocate(inventory(), town(count=1), homes=layer(*houses, *[shapely.Point(5, 5)] * flats))
    assert warned(log, expected)


def test_school_buildings_are_not_homes_unless_they_are_asked_for(tmp_path, log):
    homes = squares((10, 10), (60, 10), (300, 300), side=10, use=["Unknown", None, "School"])
    assert len(allocate(inventory(), town(count=1), homes=homes).places["homes"]) == 2
    assert noted(log, "left out", "not_homes", 1, "School")
    homes.to_file(path := tmp_path / "homes.gpkg")
    section = LayerSection(file=path, where={"use": ["Unknown", "School"]})
    picked = read_homes(section, as_read(town(count=1)))
    assert len(allocate(inventory(), town(count=1), homes=picked).places["homes"]) == 2


@pytest.mark.parametrize(("east_m", "expected"), [(5, None), (50, ["homes_in_grounds", "Kura", 5])])
def test_unmarked_buildings_inside_a_sites_grounds(log, east_m, expected):
    homes = layer(*(shapely.Point(x, 50) for x in range(2, 400, 10)))
    grounds = layer(shapely.box(0, 0, east_m, 100), name=["Kura"])
    check_sites(grounds, gridded(town(count=1), homes=homes), "pm10")
    assert warned(log, expected)


@pytest.mark.parametrize(
    ("spans", "counts", "expected"),
    [
        ([(0, 1_600, 50), (0, 100, 90)], [900, np.nan], None),
        ([(0, 1_500, 50), (0, 500, 90)], [np.nan, 300], ["roads_uncounted", 75]),
        ([(0, 1_500, 50), (0, 500, 90)], [0, 300], ["roads_uncounted", 75]),
        ([(0, 1_600, 50), (0, 400, 90), (400, 0, 90)], [9, 9, 9], ["roads_drawn_twice", 0.4]),
        ([(0, 1_600, 50)] * 2, [9, 9], None),
        ([(0, 1_600, 90)] + [(0, 1_600, 50)] * 4, [9] * 5, ["roads_drawn_twice", 4.8]),
        ([(0, 1_600, 50), (0, 400, 90)], [9, 999_999], ["road_count", 999999]),
        ([(0, 100, 50)], [900], ["roads_cover_part", 25]),
    ],
)
def test_roads(log, spans, counts, expected):
    allocate(TRAFFIC, town(), roads=lines(*spans, vehicles_per_day=counts))
    assert warned(log, expected)


def test_roads_that_carry_no_emissions_are_not_checked(log):
    allocate(inventory(), town(), roads=lines((0, 100, 50), vehicles_per_day=[np.nan]))
    assert not log.notes


def test_traffic_shared_onto_the_harbour(log):
    allocate(TRAFFIC, town(LANDWATER_NAME=["Mainland"] * 3 + ["Inlet"]))
    assert warned(log, ["on_water", 25])


@pytest.mark.parametrize(
    ("side_m", "count", "expected"),
    [
        (400, 4, None),
        (400, 1, ["coarse_areas", 100]),
        (400, 2, None),
        (800, 2, ["coarse_areas", 100]),
        (1_200, 4, ["coarse_areas", 100, 1]),
    ],
)
def test_coarse_polygons(log, side_m, count, expected):
    assert areas_too_coarse(gridded(town(side_m, count), cell_m=100), "pm10") == bool(expected)
    assert warned(log, expected)


def test_addresses_mend_coarse_polygons():
    assert not areas_too_coarse(gridded(town(count=1), homes=points(a=(10, 10))), "pm10")


@pytest.mark.parametrize(
    ("cell_m", "gap_m", "expected"),
    [
        (100, 60, None),
        (150, 900, None),
        (600, 900, ["coarse_cells", 600, 400]),
        (150, 90, ["coarse_cells", 150, 90]),
    ],
)
def test_coarse_cells(log, cell_m, gap_m, expected):
    sites = points(West=(100, 100), East=(100 + gap_m, 100))
    check_sites(sites, gridded(town(), cell_m=cell_m), "pm10")
    assert warned(log, expected)


@pytest.mark.parametrize(
    ("sites", "expected"),
    [
        (points(**{"Kura": (0, 0), "Te Kura": (3, 0)}), ["site_twice", "'Kura'", "Te Kura"]),
        (points(**{"Kura (row 2)": (0, 0), "KURA": (90, 0)}), ["site_twice", "row 2", "KURA"]),
        (points(Kura=(0, 0), College=(90, 0)), None),
        (points(**{"St Ann's Sch.": (0, 0), "Saint Anns Primary": (90, 0)}), ["site_twice"]),
        (points(**{"Totara School": (0, 0), "Totara High School": (90, 0)}), None),
        (squares((0, 0), (10, 0), name=["Kura", "College"]), ["site_twice", "Kura", "College"]),
        (squares((0, 0), (100, 0), name=["Kura", "College"]), None),
    ],
)
def test_one_place_listed_twice(log, sites, expected):
    twins(sites)
    assert warned(log, expected)


def test_a_short_list_names_every_site_that_it_loses(log):
    kept = sites_in_areas(points(In=(10, 10), Typo=(11_600, 10), Near=(-80, 10)), town())
    assert kept["name"].tolist() == ["In"]
    assert warned(log, ["sites_outside", "Near", 80, "Typo", 10])


def test_a_national_list_names_only_the_near_misses(log):
    far = {f"Far {at}": (9_000 * at, 0) for at in range(1, 60)}
    sites_in_areas(points(In=(10, 10), Near=(-80, 10), **far), town())
    assert warned(log, ["sites_outside", "Near", 80])
    assert "Far" not in texts(log)
