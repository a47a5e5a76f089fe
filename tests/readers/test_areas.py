"""Census polygons. Areas and counts are worked on paper from squares of 100 m."""

import warnings

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from airshed.readers.areas import read_areas
from airshed.study.places import AreasSection
from builders import noted, refused


def squares(*easts_m):
    return [shapely.box(1_867_000 + m, 5_714_000, 1_867_100 + m, 5_714_100) for m in easts_m]


@pytest.fixture
def read_whole(tmp_path):
    def save_and_read(columns, shapes=None, saved_in=2193, grid=None, name="a.gpkg", **keys):
        shapes = shapes or squares(*range(0, 100 * len(pd.DataFrame(columns)), 100))
        with warnings.catch_warnings(action="ignore"):  # of headings cut short
            gpd.GeoDataFrame(columns, geometry=shapes, crs=2193).to_crs(saved_in).to_file(
                tmp_path / name
            )
        return read_areas(AreasSection(file=tmp_path / name, **keys), grid)

    return save_and_read


@pytest.fixture
def read(read_whole):
    return lambda *arguments, **keys: read_whole(*arguments, **keys).polygons


def test_clean_areas(read_whole, log, tmp_path):
    whole = read_whole(
        {"id": [1, 2], "SA22018_V1_00": ["5", "6"], "SA12018_V1_00": ["70", "71"]}, saved_in=4326
    )
    areas = whole.polygons
    assert list(areas["id"]) == ["70", "71"]
    assert list(areas["id_in_file"]) == [1, 2]
    assert list(areas.area) == pytest.approx([10_000, 10_000])
    assert isinstance(areas.index, pd.RangeIndex)
    assert (whole.source_crs, whole.id_column) == (4326, "SA12018_V1_00")
    assert whole.file == tmp_path / "a.gpkg"
    assert not log.notes
    assert len(log.readings) == 1


@pytest.mark.parametrize(
    ("heading", "written", "codes"),
    [
        ("MB2013", [383900, 2171003], ["0383900", "2171003"]),
        ("MB06", ["MB 0383900", " 100 "], ["0383900", "0000100"]),
        ("SA12023_V1_00", [7001018.0, 7001019.0], ["7001018", "7001019"]),
        ("sa1_code", ["7001018.0", "7001019"], ["7001018", "7001019"]),
        ("Area code", ["007", "7"], ["007", "7"]),
        ("Name", ["Ōtara", "NA"], ["Ōtara", "NA"]),
    ],
)
def test_codes(read, heading, written, codes):
    assert list(read({"homes": [3, 6], heading: written})["id"]) == codes


def test_headings_cut_short_by_a_shapefile(read):
    columns = {
        "SA12018_V1_00": ["70", "71"],
        "UR2018_V1_00": ["1", "2"],
        "UR2018_V1_00_NAME": ["A", "B"],
    }
    assert list(read(columns, name="a.shp")["id"]) == ["70", "71"]
    named = read(columns, name="a.shp", id="SA12018_V1_00", where={"UR2018_V1_00_NAME": "B"})
    assert list(named["id"]) == ["71"]


def test_areas_with_no_codes_are_numbered(read_whole, log):
    areas = read_whole({"Id": [0, 0], "wood": [3, 6]})
    assert list(areas.polygons["id"]) == ["1", "2"]
    assert not areas.id_column
    assert noted(log, "assumed", "areas_numbered")


def test_blank_codes_are_not_merged(read, log):
    assert len(read({"code": ["A", None, "", "B"]})) == 4
    assert noted(log, "warning", "blank_codes", 2, 3)


def test_a_choice_between_years_is_told(read, log):
    areas = read({"SA12018_V1_00": ["70", "71"], "SA12023_V1_00": ["80", "81"]})
    assert list(areas["id"]) == ["70", "71"]
    assert noted(log, "assumed", "id_chosen", "SA12018_V1_00", "SA12023_V1_00")


def test_a_coarser_code_is_not_taken_for_the_id(read):
    with refused("coarse_codes", "SA22018_V1_00", 2, 6, file="a.gpkg", place="[areas]"):
        read({"SA22018_V1_00": ["1", "2"] * 3})
    with refused("unknown_column", "'code'", file="a.gpkg", place="[areas] id"):
        read({"code": ["1", "2"]}, id="cod")


@pytest.mark.parametrize(
    ("saved_in", "grid", "worked_in"),
    [
        (27200, None, 27200),
        (3857, None, 2193),
        (4167, None, 2193),
        (32755, None, 2193),
        (2193, "EPSG:32760", 32760),
    ],
)
def test_working_crs(read, saved_in, grid, worked_in):
    assert read({"code": ["A"]}, saved_in=saved_in, grid=grid).crs == worked_in


@pytest.mark.parametrize("grid", ["EPSG:3857", "EPSG:4326", "EPSG:27700", "EPSG:2263", "metres"])
def test_an_unsound_grid_crs_is_refused(read, grid):
    with refused("unknown_crs" if grid == "metres" else "unsound_crs", place="[grid] crs"):
        read({"code": ["A"]}, grid=grid)


@pytest.mark.parametrize(
    ("longitude", "latitude", "saved_in", "zone"),
    [
        (147.1, -41.4, 4326, 32755),
        (103.8, 1.3, 3857, 32648),
        (-74, 40.7, 2263, 32618),
        (183.4, -44, 4167, 32701),
    ],
    ids=["Launceston", "Singapore", "New York in feet", "Chatham Islands"],
)
def test_elsewhere_the_utm_zone_is_used(tmp_path, log, longitude, latitude, saved_in, zone):
    shape = shapely.Point(longitude, latitude).buffer(0.01)
    frame = gpd.GeoDataFrame({"code": ["A"]}, geometry=[shape], crs=4326).to_crs(saved_in)
    frame.to_file(tmp_path / "a.gpkg")
    assert read_areas(AreasSection(file=tmp_path / "a.gpkg")).crs == zone
    assert not log.notes


@pytest.mark.parametrize("name", ["a.gpkg", "a.geojson"])
def test_repeated_counts_are_kept_once(read, log, name):
    columns = {
        "id": [1, 2, 3],
        "code": list("BAB"),
        "wood": [12, 3, 12],
        "coal": [None, 0, 6],
        "Shape_Area": [1, 2, 3],
    }
    areas = read(columns, name=name)
    assert list(areas["id"]) == ["B", "A"]
    assert list(areas["wood"]) == [12, 3]
    assert list(areas["coal"]) == [6, 0]
    assert list(areas.area) == pytest.approx([20_000, 10_000])
    assert [note.kind for note in log.notes] == ["repaired"]


def test_differing_counts_are_added_unless_one_is_suppressed(read, log):
    areas = read(
        {
            "code": list("AABB"),
            "wood": [9, 3, 6, 6],
            "coal": [-999, 3, 0, 3],
            "homes": ["12", "6", "..C", "9"],
            "UR2018_V1_00": [1055, 1056, 1055, 1055],
        }
    )
    assert list(areas["wood"]) == [12, 12]
    assert list(areas["coal"]) == [-999, 3]
    assert list(areas["homes"]) == ["18", "..C"]
    assert list(areas["UR2018_V1_00"]) == [1055, 1055]
    assert noted(log, "warning", "parts_added", "wood", "coal", "homes")


def test_one_area_drawn_twice(read):
    twice = read({"code": ["A", "A"], "wood": [9, 9]}, squares(0, 0), id="code")
    assert (list(twice["wood"]), list(twice.area)) == ([9], [10_000])
    years = {"code": ["A", "A"], "year": [2013, 2018], "wood": [9, 12]}
    with refused("drawn_twice", "wood", file="a.gpkg"):
        read(years, squares(0, 0), id="code")
    assert list(read(years, squares(0, 0), where={"year": 2018})["wood"]) == [12]


def test_an_area_drawn_twice_is_not_doubled_where_anothers_parts_are_added(read):
    areas = read({"code": list("AABB"), "wood": [30, 30, 9, 3]}, squares(0, 0, 100, 200), id="code")
    assert list(areas["wood"]) == [30, 12]


def test_a_column_of_the_files_own_cannot_scale_the_counts(read):
    assert "share_inside" not in read({"code": ["A", "B"], "share_inside": [1, 0.1]})


def test_an_empty_area_is_named(read, log):
    assert list(read({"code": ["A", "B"]}, [None, *squares(0)])["id"]) == ["B"]
    assert noted(log, "left out", "empty_shapes", "(A)")


def test_dargaville_from_the_national_file(real_data, log):
    """Its inventory reports 28 SA1s and 1,256 ha."""
    path = real_data / "national" / "sa1_2018_polygons.gpkg"
    areas = read_areas(AreasSection(file=path, where={"UR2018_V1_00_NAME": "Dargaville"})).polygons
    assert len(areas) == 28
    assert areas.area.sum() / 1e4 == pytest.approx(1_256, abs=1)
    assert not log.notes
