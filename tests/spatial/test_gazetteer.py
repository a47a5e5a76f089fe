"""Places in words. Expected values are worked on paper."""

import geopandas as gpd
import pytest
from shapely import LineString, Point

import builders
from airshed.spatial.gazetteer import Gazetteer, is_water


def town(**columns):
    """Three squares of 1 km in a row, whose centre is at (1500, 500)."""
    return builders.squares((0, 0), (1000, 0), (2000, 0), side=1000, **columns)


def streets(**columns):
    """Two streets that run north, 200 m apart, and one that crosses them."""
    lines = [(100, 0), (100, 900)], [(300, 0), (300, 900)], [(0, 500), (900, 500)]
    return builders.layer(*map(LineString, lines), **columns)


def at(x, y):
    return Point(builders.EAST + x, builders.NORTH + y)


NAMED = Gazetteer.of(
    town(SA22023_V1_00_NAME=["Parkside (Timaru District)", "Kōwhai", None]),
    streets(full_road_name=["Otipua Road", "KING'S  STREET", "Cross Lane"]),
)


@pytest.mark.parametrize(
    ("x", "y", "words"),
    [
        (120, 100, "in Parkside, by Otipua Road"),
        (280, 100, "in Parkside, by King's Street"),
        (-40, 100, "near Parkside, by Otipua Road"),
        (1500, 900, "in the north of Kōwhai"),
        (1510, 510, "in the middle of Kōwhai"),
        (2700, 500, "1.2 km east of the middle of town"),
    ],
)
def test_a_place_has_the_best_names_that_are_near_it(x, y, words):
    assert NAMED.places([at(x, y)]) == [words]


def test_a_block_lies_between_streets_on_opposite_sides():
    # Cross Lane is nearer than King's Street, but is round the corner.
    assert NAMED.block(at(150, 420)) == "in Parkside, between Otipua Road and King's Street"
    assert NAMED.block(at(350, 100)) == "in Parkside, by King's Street"


@pytest.mark.parametrize("columns", [{}, {"suburb": ["Town"] * 3}, {"SA2": [1, 2, 3]}])
def test_without_names_that_tell_places_apart_there_are_directions(columns):
    gazetteer = Gazetteer.of(town(**columns), streets(name=["", None, "Unnamed Road"]))
    assert gazetteer.block(at(1075, 75)) == "600 m south-west of the middle of town"


@pytest.mark.parametrize(
    "heading", ["SA22018_V1_00_NAME", "SA22018__1", "SA2_name", "AU2013_NAM", "Suburb", "locality"]
)
def test_suburbs_are_recognised_beside_their_codes(heading):
    areas = town(SA22018_V1_00=["100100", "100200", "100300"], **{heading: ["Aro", "Tawa", "Ōre"]})
    assert list(Gazetteer.of(areas).suburbs["name"]) == ["Aro", "Tawa", "Ōre"]


def test_the_column_that_the_study_chose_comes_first():
    chosen, others = ["Aro", "Tawa", "Ōre"], ["One", "Two", "Three"]
    areas = town(locality=others, suburb=chosen)
    gazetteer = Gazetteer.of(areas, streets(full_road_name=others, road_name=chosen))
    assert list(gazetteer.suburbs["name"]) == list(gazetteer.streets["name"]) == chosen


def test_only_what_is_marked_as_water_is_water():
    areas = town(LANDWATER=[12, 21, 23], LANDWATER_NAME=["Mainland", "Inland Water", None])
    assert is_water(areas).tolist() == [False, True, False]
    assert not is_water(town(suburb=["Inlet", "Lake Hayes", "Oceanic"])).any()


def test_wellingtons_parliament_is_in_thorndon(real_data):
    areas = gpd.read_file(real_data / "meshblocks/wellington_city_mb2013_fuel_2013.gpkg")
    parliament = gpd.GeoSeries([Point(174.7767, -41.2778)], crs=4326).to_crs(areas.crs)
    assert Gazetteer.of(areas).places(parliament)[0].startswith("in the south of Thorndon")
